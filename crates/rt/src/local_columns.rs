//! The six-ray approximation along a periodic axis, which has no face for light to enter by. Each cell is lit through
//! the gas within a given length of it.
//!
//! Past a shearing face, a column goes on in its own row.
//!
//! A line of blocks along the axis sends its gas to one of them, which sums the columns and sends them back.

use photism_mesh::{Block, Grid, Letter};
use photism_simd::{Isa, Kernel, MAX_LANES, Mask, Real, Scalar};
use rayon::prelude::*;

use crate::attenuation::{absorb, absorb_far_ultraviolet};
use crate::background::{Background, GridFace};
use crate::medium::{Arrays, FOR_H2, FORCE, Medium};
use crate::ray::{ColumnDensities, LW, PE};
use crate::units::{Number, in_precision};

/// Of dust, H2 and C, per cm².
type Columns = [f64; 3];

/// A value for each cell of a block.
#[derive(serde::Serialize, serde::Deserialize)]
struct OfBlock {
    block: usize,
    columns: Vec<Columns>,
}

/// Adds the light that comes from the side of `face`. Collective.
pub(crate) fn trace(background: &Background, face: GridFace, isa: Isa, grid: &Grid, media: &mut [Medium]) {
    let dx = grid.spacing()[face.axis];
    let to_host = |(slot, medium): (usize, &Medium)| {
        let block = grid.own(slot);
        let of_cell = |offset| {
            let [_, absorbers @ ..] = medium.absorbers_at(offset);
            absorbers.map(|absorber| absorber * dx / medium.units.length)
        };
        let content = OfBlock { block: block.index, columns: (0..block.count()).map(of_cell).collect() };
        Letter { to: host(grid, &block, face.axis), from: block.index, content }
    };
    let mut lines = grid.deliver(media.par_iter().enumerate().map(to_host).collect::<Vec<_>>()).unwrap_or_default();
    // A cell's own half is added as the light crosses it.
    let cells = (background.column_length / dx - 0.5).max(0.0);
    lines.par_iter_mut().for_each(|line| sum_upstream(grid, face, cells, line));
    let home = lines.into_iter().flatten().map(|content| Letter { to: content.block, from: 0, content });
    media.par_iter_mut().zip(grid.deliver(home).unwrap_or_default()).for_each(|(medium, inbox)| {
        let lighting = Lighting { background, face, grid, upstream: &inbox[0].columns, medium };
        in_precision!(lighting.medium.units, S => S::dispatch(isa, lighting));
    });
}

/// The block that sums for a line. It differs from line to line, which spreads the work over the ranks.
fn host(grid: &Grid, block: &Block, axis: usize) -> usize {
    let across: usize =
        (0..3).filter(|&other| other != axis).map(|other| block.origin[other] / grid.block_side()).sum();
    let mut cell = block.origin;
    cell[axis] = across % grid.cells()[axis].div_ceil(grid.block_side()) * grid.block_side();
    grid.block_holding(cell).index
}

/// Replaces each cell's own columns with those of so many `cells` upstream of it. `line` has its blocks in order.
fn sum_upstream(grid: &Grid, GridFace { axis, side }: GridFace, cells: f64, line: &mut [OfBlock]) {
    let blocks: Vec<Block> = line.iter().map(|part| grid.block(part.block)).collect();
    let Some(mut end) = blocks.first().copied() else { return };
    end.cells[axis] = 1;
    let count = grid.cells()[axis];
    let mut before = vec![[0.0; 3]; count + 1];
    for mut cell in (0..end.count()).map(|offset| end.cell_at(offset)) {
        let mut place = |step: usize| {
            cell[axis] = if side == 0 { step } else { count - 1 - step };
            let part = cell[axis] / grid.block_side();
            (part, blocks[part].offset_of(cell))
        };
        for step in 0..count {
            let (part, offset) = place(step);
            before[step + 1] = [0, 1, 2].map(|c| before[step][c] + line[part].columns[offset][c]);
        }
        for step in 0..count {
            let start = step as f64 - cells;
            let turns = (start / count as f64).floor();
            let start = start - turns * count as f64;
            let first = (start as usize).min(count - 1);
            let (part, offset) = place(step);
            line[part].columns[offset] = [0, 1, 2].map(|c| {
                let at_start = before[first][c] + (start - first as f64) * (before[first + 1][c] - before[first][c]);
                (before[step][c] - at_start - turns * before[count][c]).max(0.0)
            });
        }
    }
}

/// One beam's way through each cell of a block.
struct Lighting<'a> {
    background: &'a Background,
    face: GridFace,
    grid: &'a Grid,
    upstream: &'a [Columns],
    medium: &'a mut Medium,
}

impl<S: Number> Kernel<S> for Lighting<'_> {
    type Output = ();

    #[inline(always)]
    fn run<R: Real<Scalar = S>>(self) {
        let Self { background, face, grid, upstream, medium } = self;
        let units = medium.units;
        let dx = grid.spacing()[face.axis];
        let area = grid.cell_volume() / dx;
        let zero = R::splat(0.0);
        let places: Vec<usize> = (0..upstream.len()).map(|offset| medium.index(offset)).collect();
        let Arrays { absorbers, absorbed, .. } = medium.arrays_mut();
        for first in (0..upstream.len()).step_by(R::LANES) {
            // Spare lanes follow the last cell, and are dark.
            let mut lanes = [[S::zero(); MAX_LANES]; 4];
            for lane in 0..R::LANES {
                let offset = (first + lane).min(upstream.len() - 1);
                lanes[0][lane] = S::from_f64(places[offset] as f64);
                for c in 0..3 {
                    lanes[1 + c][lane] = S::from_f64(upstream[offset][c]);
                }
            }
            let index = R::load(&lanes[0]);
            let lit = R::Mask::first(upstream.len() - first);
            let depths = units.opacities([zero, R::load(&lanes[1]), zero, zero]);
            let mut luminosity = [zero; 4];
            for (band, flux) in [(PE, background.pe), (LW, background.lw)] {
                luminosity[band] = R::splat(flux * area / units.power).only_if(lit);
                absorb(&mut luminosity[band], depths[band]);
            }
            let mut columns = ColumnDensities { h2: R::load(&lanes[2]), carbon: R::load(&lanes[3]) };
            let cell = R::lookup(absorbers, index);
            let path = R::splat(dx / units.length);
            let mut deposit = [zero; 8];
            absorb_far_ultraviolet(&units, cell, path, R::splat(1.0), &mut luminosity, &mut columns, &mut deposit);
            if !background.dissociates_h2 {
                deposit[FOR_H2] = zero;
            }
            deposit[FORCE + face.axis] = (deposit[PE] + deposit[LW]) * if face.side == 0 { 1.0 } else { -1.0 };
            R::accumulate(absorbed, index, deposit);
        }
    }
}
