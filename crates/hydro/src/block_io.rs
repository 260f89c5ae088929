//! Copies between the grid's blocks and a sweep's buffers.

use std::ops::Range;

use photism_mesh::{Block, Ghosted, Piece, Window};
use photism_simd::{Real, Scalar, Single};

use crate::buffers::{Line, Plane, WIDTH, copy};
use crate::gravity_work::{self, Along};
use crate::ledger::{FlaggedCell, Flags, SEGMENT};
use crate::patch::BlockUpdate;
use crate::region::{GHOSTS, Region};
use crate::shear::flow::in_moving_frame;
use crate::stage::RowUpdate;
use crate::state::{DENSITY, ENERGY, MOTION};

/// Reads some rows of a region's planes, with ghosts along x, from the blocks that hold them.
pub(crate) struct RowsReader<'a> {
    field: &'a Ghosted<'a>,
    window: Window,
    pub rows: Range<isize>,
    /// The grid's index of the region's first plane.
    first_z: isize,
    /// Where the window starts in a buffer.
    first_column: usize,
}

impl<'a> RowsReader<'a> {
    pub fn new(field: &'a Ghosted<'a>, region: &Region, ghosts: usize, rows: Range<isize>) -> Self {
        let in_grid = |axis: usize, indices: &Range<isize>| {
            region.origin[axis] + indices.start..region.origin[axis] + indices.end
        };
        Self {
            field,
            window: Window::new(field.field().grid(), in_grid(0, &region.indices(0, ghosts)), in_grid(1, &rows)),
            rows,
            first_z: region.origin[2],
            first_column: region.columns(ghosts, ghosts).start,
        }
    }

    /// Copies them from the region's plane `k`, each variable times its factor, into `plane` from a row and a variable on.
    #[inline(always)]
    pub fn read<R: Real<Scalar = f64>>(
        &self,
        k: isize,
        factors: &[f64],
        plane: &mut Plane<impl Scalar>,
        (first_row, first_variable): (isize, usize),
    ) {
        self.field.gather(
            &self.window,
            self.first_z + k,
            #[inline(always)]
            |piece: Piece| {
                let column = self.first_column + piece.place[0];
                let row = first_row + piece.place[1] as isize;
                let factor = piece.sign * factors[piece.variable];
                let lines = plane.lines_mut(first_variable + piece.variable, row).take(piece.size[1]).enumerate();
                // The ghosts along x are many short rows, which are quickest with their length known.
                if let Some(values) = piece.as_column() {
                    for ((_, line), value) in lines.zip(values) {
                        line.set(column, Single(value * factor));
                    }
                } else if piece.size[0] == GHOSTS {
                    for (j, line) in lines {
                        line.put::<Single<f64>>(column, &piece.row(j)[..GHOSTS], factor);
                    }
                } else {
                    for (j, line) in lines {
                        line.put::<R>(column, piece.row(j), factor);
                    }
                }
            },
        );
    }
}

/// The part of a region's row that lies in one block.
struct Part {
    /// The block's place among the updates.
    update: usize,
    /// The step from one variable to the next in the block's arrays.
    stride: usize,
    /// Where it starts in those, and in the buffers.
    offset: usize,
    column: usize,
    length: usize,
}

impl Part {
    /// That of the region's row from the grid's cell `start` on, if `block` has any.
    #[inline(always)]
    fn new(update: usize, block: &Block, region: &Region, start: [usize; 3]) -> Option<Self> {
        let first = [start[0].max(block.origin[0]), start[1], start[2]];
        let end = (start[0] + region.cells[0] as usize).min(block.origin[0] + block.cells[0]);
        let length = end.saturating_sub(first[0]);
        (length > 0 && block.holds(first)).then(|| Self {
            update,
            stride: block.count(),
            offset: block.offset_of(first),
            column: region.column(0) + (first[0] - start[0]),
            length,
        })
    }
}

/// One row of the corrector's region at a time, in the blocks that hold it.
pub(crate) struct BlockRow<'a, 'b> {
    updates: &'a mut [BlockUpdate<'b>],
    /// The grid's index of the row's first cell.
    start: [usize; 3],
    parts: Vec<Part>,
}

impl<'a, 'b> BlockRow<'a, 'b> {
    #[inline(always)]
    pub fn new(updates: &'a mut [BlockUpdate<'b>]) -> Self {
        Self { updates, start: [0; 3], parts: Vec::new() }
    }

    #[inline(always)]
    pub fn updates(&self) -> &[BlockUpdate<'b>] {
        self.updates
    }

    /// Moves to row `j` of plane `k`.
    #[inline(always)]
    pub fn seek(&mut self, region: &Region, j: isize, k: isize) {
        let [x, y, z] = region.origin;
        self.start = [x as usize, (y + j) as usize, (z + k) as usize];
        self.parts.clear();
        for (number, update) in self.updates.iter().enumerate() {
            if let Some(part) = Part::new(number, &update.block, region, self.start) {
                self.parts.push(part);
            }
        }
    }

    /// Reads the conserved states at the start of the step.
    #[inline(always)]
    pub fn read_old<R: Real<Scalar = f64>>(&self, per_unit: &[f64], u: &mut [Line]) {
        for &Part { update, stride, offset, column, length } in &self.parts {
            let u_old = self.updates[update].u_old;
            for (v, (line, &per_unit)) in u.iter_mut().zip(per_unit).enumerate() {
                line.put::<R>(column, &u_old[v * stride + offset..][..length], per_unit);
            }
        }
    }

    /// Adds gravity's work to the `update` of the row, whose `momenta` these were, from its blocks' potentials.
    #[inline(always)]
    pub fn add_gravity_work(&self, region: &Region, momenta: [&Line; 3], update: &mut RowUpdate<impl Scalar>) {
        for &Part { update: number, offset, column, length, .. } in &self.parts {
            let BlockUpdate { block, potential: Some(potential), .. } = &self.updates[number] else { continue };
            let first = offset % block.cells[0];
            let stencil = potential
                .stencil((self.start[1] - block.origin[1]) as isize, (self.start[2] - block.origin[2]) as isize);
            let work = &mut [0.0; WIDTH][..length];
            for axis in (0..3).filter(|&axis| region.active[axis]) {
                let [lower, upper] = update.mass_fluxes[axis];
                let [behind, here, ahead] = stencil[axis];
                let along = Along {
                    mass_fluxes: [&lower[column..], &upper[column..]],
                    potential: [&behind[first..], &here[first..], &ahead[first..]],
                    momentum: [&momenta[axis].0[column..], &update.du[MOTION + axis].0[column..]],
                    dt_dx: region.dt_dx[axis] / region.units.speed.powi(2),
                };
                along.add_to(work);
            }
            gravity_work::apply(work, &update.work_bound.0[column..], &mut update.du[ENERGY].0[column..]);
        }
    }

    /// Enters in the ledgers what crosses the shearing faces of row `j`, whose states were `u_old`. The background flows along
    /// them at these `speeds`.
    #[inline(always)]
    pub fn record_shearing_faces(
        &mut self,
        region: &Region,
        j: isize,
        u_old: &[Line],
        update: &RowUpdate<impl Scalar>,
        speeds: [f64; 2],
        units: &[f64],
    ) {
        let layout = region.scheme.layout;
        for side in 0..2 {
            let Some(column) = region.shearing_faces[side] else { continue };
            let cell = [self.start[0] + side * (region.cells[0] as usize - 1), self.start[1], self.start[2]];
            let fluxes = &update.face_fluxes[side];
            let whole = [Single(fluxes[DENSITY]), Single(fluxes[MOTION + 1]), Single(fluxes[ENERGY])];
            let [momentum, energy] = in_moving_frame(whole, Single(speeds[side]));
            let mut emfs = [0.0; 3];
            if layout.magnetic {
                emfs = update.emf.around_x_face(region, j, column);
                let b_x =
                    u_old[layout.faces() + 3 * side].0[column - side] + 0.5 * update.db[3 * side].0[column - side];
                emfs[2] -= speeds[side] * b_x;
            }
            for BlockUpdate { block, ledger, .. } in self.updates.iter_mut().filter(|update| update.block.holds(cell)) {
                for (item, kept) in ledger.at_face_mut(block, side, cell).enumerate() {
                    let flux = match item {
                        _ if item == MOTION + 1 => momentum.0,
                        ENERGY => energy.0,
                        _ if item < fluxes.len() => fluxes[item],
                        _ => emfs[item - fluxes.len()],
                    };
                    *kept = flux * units[item] * region.units.speed;
                }
            }
        }
    }

    /// Writes the states at the end of the step.
    #[inline(always)]
    pub fn write_new<R: Real<Scalar = f64>>(&mut self, units: &[f64], u: &[Line]) {
        for &Part { update, stride, offset, column, length } in &self.parts {
            let u_new = &mut *self.updates[update].u_new;
            for (v, (line, &unit)) in u.iter().zip(units).enumerate() {
                copy::<R>(&line.0[column..][..length], &mut u_new[v * stride + offset..][..length], unit);
            }
        }
    }

    /// Enters in its block's ledger the flags of the row's cell with this index.
    #[inline(always)]
    pub fn record_flags(&mut self, index: usize, flags: Flags) {
        let cell = [self.start[0] + index, self.start[1], self.start[2]];
        for update in self.updates.iter_mut().filter(|update| update.block.holds(cell)) {
            update.ledger.flagged.push(FlaggedCell { cell, flags });
        }
    }

    /// Enters in the ledgers the energy densities that the row's cells got beyond their fluxes.
    #[inline(always)]
    pub fn record_added_energy(&mut self, added: &Line) {
        for &Part { update, offset, column, length, .. } in &self.parts {
            let BlockUpdate { block, ledger, .. } = &mut self.updates[update];
            for (sums, values) in
                ledger.segments_mut(block, offset).iter_mut().zip(added.0[column..][..length].chunks(SEGMENT))
            {
                sums.added_energy = finite_sum(values);
            }
        }
    }

    /// Enters the densities that they lost through the grid's faces. `lost` starts with the row's first cell.
    #[inline(always)]
    pub fn record_outflow(&mut self, region: &Region, lost: &Line) {
        for &Part { update, offset, column, length, .. } in &self.parts {
            let BlockUpdate { block, ledger, .. } = &mut self.updates[update];
            let lost = &lost.0[column - region.column(0)..][..length];
            for (sums, values) in ledger.segments_mut(block, offset).iter_mut().zip(lost.chunks(SEGMENT)) {
                sums.outflow = finite_sum(values);
            }
        }
    }
}

/// The sum of a segment's finite values. Its order is fixed, and short chains of additions keep it quick.
#[inline(always)]
fn finite_sum(values: &[f64]) -> f64 {
    let finite = |value: f64| if value.is_finite() { value } else { 0.0 };
    let Ok(whole) = <&[f64; SEGMENT]>::try_from(values) else { return values.iter().copied().map(finite).sum() };
    let mut sums = [0.0; SEGMENT / 2];
    for i in 0..SEGMENT / 2 {
        sums[i] = finite(whole[i]) + finite(whole[i + SEGMENT / 2]);
    }
    (sums[0] + sums[2]) + (sums[1] + sums[3])
}
