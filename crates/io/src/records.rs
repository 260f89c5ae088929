//! A checkpoint's array: a record for each block in order, which has its cells' values and then their CRC-32. So a rank writes a
//! block in one piece, and damage is found.

use ndarray::s;
use photism_mesh::{Block, Grid};
use photism_sim::Error;

use crate::hdf::arrays::Arrays;
use crate::hdf::blocks::Extent;
use crate::hdf::open::in_plain_words;

/// The values in the array.
pub(crate) fn length(grid: &Grid) -> usize {
    grid.count() + grid.block_count()
}

/// Those before a block's record.
fn start(grid: &Grid, block: &Block) -> usize {
    let ([nx, ny, _], [x, y, z], [_, rows, planes]) = (grid.cells(), block.origin, block.cells);
    z * ny * nx + planes * (y * nx + rows * x) + block.index
}

fn checksum(values: &[f64]) -> f64 {
    let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
    crc32fast::hash(&bytes).into()
}

/// The record of a block, for an array that begins at `place` in its file.
pub(crate) fn encoded(grid: &Grid, block: &Block, place: u64, values: &[f64]) -> Extent {
    let bytes = [bytemuck::cast_slice(values), &checksum(values).to_ne_bytes()[..]].concat();
    (place + (size_of::<f64>() * start(grid, block)) as u64, bytes)
}

/// The `wanted` cells of an array whose records are those of the blocks of `stored`.
pub(crate) fn read(file: &Arrays, stored: &Grid, name: &str, wanted: &Block) -> Result<Vec<f64>, Error> {
    let array = file.plain(name)?;
    let damaged = |cause: &str| file.mistake(format!("`{name}`: the file is damaged: {cause}"));
    if array.shape() != [length(stored)] {
        return Err(damaged("the array does not fit the grid"));
    }
    let mut values = vec![0.0; wanted.count()];
    for part in stored.parts_around(wanted.origin, wanted.cells, 0) {
        let block = stored.block(part.index);
        let first = start(stored, &block);
        let record = array.read_slice_1d::<f64, _>(s![first..=first + block.count()]);
        let record = record.map_err(|error| file.mistake(format!("`{name}`: {}", in_plain_words(&error))))?.to_vec();
        let (own, sum) = record.split_at(block.count());
        if sum != [checksum(own)] {
            return Err(damaged("a checksum does not match"));
        }
        for (row, cells) in block.part(own, &part).chunks(part.cells[0]).enumerate() {
            values[wanted.offset_of(part.cell_at(row * cells.len()))..][..cells.len()].copy_from_slice(cells);
        }
    }
    Ok(values)
}

#[cfg(test)]
mod tests {
    use photism_mesh::Boundary::Outflow;

    use super::*;

    #[test]
    fn records_follow_each_other_without_a_gap() {
        let grid = Grid::new([7, 5, 8], [0.0; 3], [1.0; 3], [[Outflow; 2]; 3]).with_block_side(3);
        let end = grid.blocks().fold(0, |before, block| {
            assert_eq!(start(&grid, &block), before);
            before + block.count() + 1
        });
        assert_eq!(end, length(&grid));
        // The check value of CRC-32 is that of "123456789"; these are its first eight bytes.
        assert_eq!(checksum(&[f64::from_le_bytes(*b"12345678")]), f64::from(0x9ae0_daaf_u32));
    }
}
