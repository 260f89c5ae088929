//! Values on the grid, and their exchange between blocks.

use rayon::prelude::*;

use crate::{Block, Grid};

/// Values past a plane's last row, so that a vector may be loaded from any of its cells.
const SLACK: usize = 16;

/// Several variables in every cell. Each block holds one whole array per variable, one after another.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    grid: Grid,
    variables: usize,
    vector: Option<usize>,
    blocks: Vec<Vec<f64>>,
}

/// One plane of constant z of a block, with ghost cells around it. Each row holds its variables one after another.
#[derive(Clone, Debug, Default)]
pub struct Plane {
    values: Vec<f64>,
    ghosts: [usize; 2],
    pitch: usize,
    variables: usize,
}

impl Plane {
    /// The distance between two variables of a cell, which is the length of a row with its ghosts.
    #[inline(always)]
    pub fn pitch(&self) -> usize {
        self.pitch
    }

    /// The values from the first variable of the block's cell `(i, j)` on. Ghosts have indices outside the block.
    #[inline(always)]
    pub fn from(&self, i: isize, j: isize) -> &[f64] {
        let [i, j] = [i + self.ghosts[0] as isize, j + self.ghosts[1] as isize];
        &self.values[j as usize * self.variables * self.pitch + i as usize..]
    }

    /// Every row, ghosts included.
    #[inline(always)]
    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut [f64]> {
        let length = self.values.len() - SLACK;
        self.values[..length].chunks_exact_mut(self.variables * self.pitch)
    }
}

impl Field {
    /// Zeros. If there is a `vector`, that variable and the next two are its components, which mirrors reverse.
    pub fn new(grid: &Grid, variables: usize, vector: Option<usize>) -> Self {
        let blocks = grid.blocks().map(|block| vec![0.0; variables * block.count()]).collect();
        Self { grid: grid.clone(), variables, vector, blocks }
    }

    /// The grid.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// All of a block's arrays.
    pub fn block(&self, index: usize) -> &[f64] {
        &self.blocks[index]
    }

    /// One variable of one cell.
    pub fn at(&self, variable: usize, cell: [usize; 3]) -> f64 {
        let block = self.grid.block_holding(cell);
        self.blocks[block.index][variable * block.count() + block.offset_of(cell)]
    }

    /// Each block with its arrays, on rayon's threads.
    pub fn par_blocks(&self) -> impl IndexedParallelIterator<Item = (Block, &[f64])> {
        let blocks = self.blocks.par_iter().enumerate().with_max_len(1);
        blocks.map(|(index, values)| (self.grid.block(index), values.as_slice()))
    }

    /// [`Field::par_blocks`], to write.
    pub fn par_blocks_mut(&mut self) -> impl IndexedParallelIterator<Item = (Block, &mut [f64])> {
        let blocks = self.blocks.par_iter_mut().enumerate().with_max_len(1);
        blocks.map(|(index, values)| (self.grid.block(index), values.as_mut_slice()))
    }

    /// Calls `visit` for each row `j` of a block, in order, with the planes below, at and above it. They hold the
    /// first `variables` and one ghost cell.
    pub fn for_each_row(&self, block: &Block, variables: usize, mut visit: impl FnMut(&[Plane; 3], isize)) {
        let mut planes: [Plane; 3] = Default::default();
        for k in -2..block.cells[2] as isize {
            planes.rotate_left(1);
            self.gather(block, k + 1, 1, variables, &mut planes[2]);
            if k >= 0 {
                (0..block.cells[1] as isize).for_each(|j| visit(&planes, j));
            }
        }
    }

    /// Copies the first `variables` of the block's plane `k`, which may lie outside it, into `plane`, with `ghosts`
    /// cells on each side of the active axes x and y.
    #[inline(always)]
    pub fn gather(&self, block: &Block, k: isize, ghosts: usize, variables: usize, plane: &mut Plane) {
        let (grid, [nx, ny, _]) = (&self.grid, block.cells);
        let [gx, gy, _] = grid.active().map(|active| if active { ghosts } else { 0 });
        let pitch = nx + 2 * gx;
        (plane.ghosts, plane.pitch, plane.variables) = ([gx, gy], pitch, variables);
        plane.values.resize((ny + 2 * gy) * variables * pitch + SLACK, 1.0);

        let image = |axis: usize, index: isize| grid.image_along(axis, block.origin[axis] as isize + index);
        let (z, z_mirrored) = image(2, k);
        let mut rows = &mut plane.values[..];
        // The rows of the block itself share their sources; each ghost row has its own.
        let (first, last) = (-(gy as isize), (ny + gy) as isize);
        for (j, count) in (first..0).map(|j| (j, 1)).chain([(0, ny)]).chain((ny as isize..last).map(|j| (j, 1))) {
            let (y, y_mirrored) = image(1, j);
            let run;
            (run, rows) = rows.split_at_mut(count * variables * pitch);
            for column in (0..=gx).chain(gx + nx..pitch) {
                let (x, x_mirrored) = image(0, column as isize - gx as isize);
                let source = grid.block_holding([x, y, z]);
                let (values, cells) = (&self.blocks[source.index][source.offset_of([x, y, z])..], source.count());
                for variable in 0..variables {
                    let axis = self.vector.and_then(|first| variable.checked_sub(first));
                    let reversed =
                        axis.is_some_and(|axis| [x_mirrored, y_mirrored, z_mirrored].get(axis) == Some(&true));
                    let (to, from) = (&mut run[variable * pitch + column..], &values[variable * cells..]);
                    let shape = [if column == gx { nx } else { 1 }, count];
                    copy_rows(
                        (to, variables * pitch),
                        (from, source.cells[0]),
                        shape,
                        if reversed { -1.0 } else { 1.0 },
                    );
                }
            }
        }
    }
}

/// Copies `sign` times some rows of one width, between arrays with their own strides. Inlined into a kernel, it
/// uses that kernel's vectors.
#[inline(always)]
fn copy_rows(
    (to, to_stride): (&mut [f64], usize),
    (from, from_stride): (&[f64], usize),
    [width, rows]: [usize; 2],
    sign: f64,
) {
    if width == 1 {
        for row in 0..rows {
            to[row * to_stride] = sign * from[row * from_stride];
        }
        return;
    }
    for row in 0..rows {
        let (to, to_rest) = to[row * to_stride..][..width].as_chunks_mut::<8>();
        let (from, from_rest) = from[row * from_stride..][..width].as_chunks::<8>();
        for (to, from) in to.iter_mut().zip(from) {
            for i in 0..8 {
                to[i] = sign * from[i];
            }
            // A barrier, so that each chunk is copied as it stands and the loop is not vectorized across chunks.
            std::hint::black_box(());
        }
        for (to, from) in to_rest.iter_mut().zip(from_rest) {
            *to = sign * from;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Boundary::{Outflow, Periodic, Reflect};

    #[test]
    fn ghosts_come_from_neighbours_and_boundaries() {
        let grid = Grid::new([5, 4, 3], [0.0; 3], [1.0; 3], [[Reflect, Outflow], [Periodic; 2], [Outflow, Reflect]]);
        let label = |[i, j, k]: [usize; 3]| (1 + i + 10 * j + 100 * k) as f64;
        // Each axis from two cells before the grid to two after it; a negative entry is a mirrored cell, less one.
        let images: [&[isize]; 3] =
            [&[-2, -1, 0, 1, 2, 3, 4, 4, 4], &[2, 3, 0, 1, 2, 3, 0, 1], &[0, 0, 0, 1, 2, -3, -2]];
        for side in [1, 2, 3, 8] {
            let mut field = Field::new(&grid.clone().with_block_side(side), 4, Some(1));
            field.par_blocks_mut().for_each(|(block, values)| {
                values.iter_mut().enumerate().for_each(|(i, value)| *value = label(block.cell_at(i % block.count())));
            });
            let mut plane = Plane::default();
            for block in field.grid().blocks() {
                let [across, along, up] = block.cells.map(|count| -2..count as isize + 2);
                for k in up {
                    field.gather(&block, k, 2, 4, &mut plane);
                    for (i, j) in along.clone().flat_map(|j| across.clone().map(move |i| (i, j))) {
                        let image =
                            [0, 1, 2].map(|a| images[a][(block.origin[a] as isize + [i, j, k][a] + 2) as usize]);
                        let value = label(image.map(|index| index.max(-1 - index) as usize));
                        let signs = [0, image[0], image[1], image[2]].map(|index| if index < 0 { -1.0 } else { 1.0 });
                        assert_eq!(
                            [0, 1, 2, 3].map(|v| plane.from(i, j)[v * plane.pitch()]),
                            signs.map(|sign| sign * value)
                        );
                    }
                }
            }
        }
    }
}
