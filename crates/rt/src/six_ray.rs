//! The six-ray approximation: light from outside, along the grid's axes (Kim et al. 2023, section 5.2).
//!
//! Each column of cells has one beam from each lit face. Beams are relayed from block to block, as rays do.

use photism_mesh::{Block, Boundary, Grid, Letter, Turn, Work};
use photism_simd::{Isa, Kernel, MAX_LANES, Mask, Real, Scalar};

use crate::attenuation::absorb_far_ultraviolet;
use crate::background::{Background, GridFace};
use crate::local_columns;
use crate::medium::{Arrays, FOR_H2, FORCE, Medium};
use crate::ray::{ColumnDensities, LW, PE};
use crate::units::{Number, in_precision};

/// The two other axes of each axis. Beams are in order along the first, then the second.
const TRANSVERSE: [[usize; 2]; 3] = [[1, 2], [0, 2], [0, 1]];

/// Adds the `background` to what the blocks have absorbed. Collective.
pub(crate) fn trace(background: &Background, isa: Isa, grid: &Grid, media: &mut [Medium]) {
    for face in background.lit_faces().filter(|face| face.is_periodic(grid)) {
        local_columns::trace(background, face, isa, grid, media);
    }
    let letters = grid.own_blocks().flat_map(|block| Beams::entering(background, grid, block)).collect();
    grid.relay(letters, media, |slot, medium, mut inbox: Vec<Beams>| {
        let block = grid.own(slot);
        for beams in &mut inbox {
            let dx = grid.spacing()[beams.axis];
            let dissociates_h2 = background.dissociates_h2;
            let crossing = Crossing { medium, cells: block.cells, dx, dissociates_h2, beams };
            grid.timed(Work::Light, &block, || in_precision!(crossing.medium.units, S => S::dispatch(isa, crossing)));
        }
        Turn { letters: inbox.into_iter().filter_map(|beams| beams.leaving(grid, &block)).collect(), has_more: false }
    });
}

/// The beams through one face of a block.
#[derive(serde::Serialize, serde::Deserialize)]
struct Beams {
    axis: usize,
    forwards: bool,
    /// Their luminosities in the two bands, erg/s.
    pe: Vec<f64>,
    lw: Vec<f64>,
    columns: ColumnDensities<Vec<f64>>,
}

impl Beams {
    /// Those that enter a block from outside, each with the flux times a cell's area.
    fn entering(background: &Background, grid: &Grid, block: Block) -> impl Iterator<Item = Letter<Self>> {
        let touches = move |&GridFace { axis, side }: &GridFace| {
            if side == 0 { block.origin[axis] == 0 } else { block.last()[axis] + 1 == grid.cells()[axis] }
        };
        background.lit_faces().filter(|face| !face.is_periodic(grid)).filter(touches).map(
            move |GridFace { axis, side }| {
                let area = grid.cell_volume() / grid.spacing()[axis];
                let count = block.count() / block.cells[axis];
                let beams = Self {
                    axis,
                    forwards: side == 0,
                    pe: vec![background.pe * area; count],
                    lw: vec![background.lw * area; count],
                    columns: ColumnDensities { h2: vec![0.0; count], carbon: vec![0.0; count] },
                };
                Letter { to: block.index, from: block.index, content: beams }
            },
        )
    }

    /// Sends them on from a block that they have crossed, unless they leave the grid. From a mirror they come back.
    fn leaving(mut self, grid: &Grid, block: &Block) -> Option<Letter<Self>> {
        let axis = self.axis;
        let mut cell = block.origin;
        cell[axis] = if self.forwards { block.last()[axis] + 1 } else { cell[axis].wrapping_sub(1) };
        if cell[axis] < grid.cells()[axis] {
            return Some(Letter { to: grid.block_holding(cell).index, from: block.index, content: self });
        }
        let is_mirrored = grid.boundaries(axis)[usize::from(self.forwards)] == Boundary::Reflect;
        self.forwards = !self.forwards;
        is_mirrored.then_some(Letter { to: block.index, from: block.index, content: self })
    }
}

/// The beams' way through one block, side by side in vector lanes. It adds their terms to the sums of equations 49 to
/// 51, with a cell's side as the path.
struct Crossing<'a> {
    medium: &'a mut Medium,
    cells: [usize; 3],
    /// A cell's side along the beams, cm.
    dx: f64,
    dissociates_h2: bool,
    beams: &'a mut Beams,
}

impl<S: Number> Kernel<S> for Crossing<'_> {
    type Output = ();
    const PAIRED: bool = true;

    #[inline(always)]
    fn run<R: Real<Scalar = S>>(self) {
        let Self { medium, cells, dx, dissociates_h2, beams } = self;
        let Beams { axis, forwards, .. } = *beams;
        let [a, b] = TRANSVERSE[axis];
        let count = cells[a] * cells[b];
        let strides = medium.strides;
        let units = medium.units;
        let zero = R::splat(0.0);
        let path = R::splat(dx / units.length);
        let Arrays { absorbers, absorbed, .. } = medium.arrays_mut();
        for first in (0..count).step_by(R::LANES) {
            // Spare lanes follow the last beam, and are dark.
            let mut starts = [S::zero(); MAX_LANES];
            for lane in 0..R::LANES {
                let beam = (first + lane).min(count - 1);
                starts[lane] = S::from_f64((beam % cells[a] * strides[a] + beam / cells[a] * strides[b]) as f64);
            }
            let lit = R::Mask::first(count - first);
            let mut luminosity = [zero; 4];
            luminosity[PE] = load::<R>(&beams.pe[first..], units.power).only_if(lit);
            luminosity[LW] = load::<R>(&beams.lw[first..], units.power).only_if(lit);
            let mut columns = ColumnDensities {
                h2: load::<R>(&beams.columns.h2[first..], 1.0),
                carbon: load::<R>(&beams.columns.carbon[first..], 1.0),
            };

            for step in 0..cells[axis] {
                let depth = if forwards { step } else { cells[axis] - 1 - step };
                let index = R::load(&starts) + (depth * strides[axis]) as f64;
                let cell = R::lookup(absorbers, index);
                let mut deposit = [zero; 8];
                absorb_far_ultraviolet(&units, cell, path, R::splat(1.0), &mut luminosity, &mut columns, &mut deposit);
                if !dissociates_h2 {
                    deposit[FOR_H2] = zero;
                }
                deposit[FORCE + axis] = (deposit[PE] + deposit[LW]) * if forwards { 1.0 } else { -1.0 };
                R::accumulate(absorbed, index, deposit);
            }

            store(luminosity[PE], units.power, &mut beams.pe[first..]);
            store(luminosity[LW], units.power, &mut beams.lw[first..]);
            store(columns.h2, 1.0, &mut beams.columns.h2[first..]);
            store(columns.carbon, 1.0, &mut beams.columns.carbon[first..]);
        }
    }
}

/// The first `values`, in this `unit`. Spare lanes repeat the last.
#[inline(always)]
fn load<R: Real>(values: &[f64], unit: f64) -> R {
    let mut lanes = [R::Scalar::default(); MAX_LANES];
    for lane in 0..R::LANES {
        lanes[lane] = R::Scalar::from_f64(values[lane.min(values.len() - 1)] * unit.recip());
    }
    R::load(&lanes)
}

/// The inverse of [`load`].
#[inline(always)]
fn store<R: Real>(vector: R, unit: f64, values: &mut [f64]) {
    for (value, lane) in values.iter_mut().zip(vector.lanes()) {
        *value = lane.as_f64() * unit;
    }
}
