//! Copies between the grid's blocks and a sweep's buffers.

use photism_mesh::{Block, Ghosted, Piece, Window};
use photism_simd::{Real, Single};

use crate::buffers::{Line, Plane, WIDTH, copy};
use crate::gravity_work::{self, Along};
use crate::ledger::{FlaggedCell, Flags};
use crate::patch::BlockUpdate;
use crate::region::{GHOSTS, Region};
use crate::shear::flow::in_moving_frame;
use crate::stage::RowUpdate;
use crate::state::{DENSITY, ENERGY, MOTION};

/// Reads a region's planes, with ghosts along x and y, from the blocks that hold them.
pub(crate) struct PlaneReader<'a> {
    field: &'a Ghosted<'a>,
    window: Window,
    /// The grid's index of the region's first plane.
    first_z: isize,
    /// Where the window starts in a buffer.
    first_column: usize,
    first_row: isize,
    first_variable: usize,
}

impl<'a> PlaneReader<'a> {
    /// The variables of `field` are to go to the buffers' from `first_variable` on.
    pub fn new(field: &'a Ghosted<'a>, region: &Region, ghosts: usize, first_variable: usize) -> Self {
        let in_grid = |axis: usize| {
            let indices = region.indices(axis, ghosts);
            region.origin[axis] + indices.start..region.origin[axis] + indices.end
        };
        Self {
            field,
            window: Window::new(field.field().grid(), in_grid(0), in_grid(1)),
            first_z: region.origin[2],
            first_column: region.columns(ghosts, ghosts).start,
            first_row: region.indices(1, ghosts).start,
            first_variable,
        }
    }

    /// Copies the region's plane `k` into `plane`.
    #[inline(always)]
    pub fn read<R: Real<Scalar = f64>>(&self, k: isize, plane: &mut Plane) {
        let Self { first_column, first_row, first_variable, .. } = *self;
        self.field.gather(
            &self.window,
            self.first_z + k,
            #[inline(always)]
            |piece: Piece| {
                let column = first_column + piece.place[0];
                let row = first_row + piece.place[1] as isize;
                let lines = plane.lines_mut(first_variable + piece.variable, row).take(piece.size[1]).enumerate();
                // The ghosts along x are many short rows, which are quickest with their length known.
                if let Some(values) = piece.as_column() {
                    for ((_, line), value) in lines.zip(values) {
                        line.0[column] = value * piece.sign;
                    }
                } else if piece.size[0] == GHOSTS {
                    for (j, line) in lines {
                        line.put::<Single<f64>>(column, &piece.row(j)[..GHOSTS], piece.sign);
                    }
                } else {
                    for (j, line) in lines {
                        line.put::<R>(column, piece.row(j), piece.sign);
                    }
                }
            },
        );
    }
}

/// The part of a region's row that lies in one block.
struct Segment {
    /// The block's place among the updates.
    update: usize,
    /// The step from one variable to the next in the block's arrays.
    stride: usize,
    /// Where it starts in those, and in the buffers.
    offset: usize,
    column: usize,
    length: usize,
}

impl Segment {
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
    segments: Vec<Segment>,
}

impl<'a, 'b> BlockRow<'a, 'b> {
    #[inline(always)]
    pub fn new(updates: &'a mut [BlockUpdate<'b>]) -> Self {
        Self { updates, start: [0; 3], segments: Vec::new() }
    }

    /// Moves to row `j` of plane `k`.
    #[inline(always)]
    pub fn seek(&mut self, region: &Region, j: isize, k: isize) {
        let [x, y, z] = region.origin;
        self.start = [x as usize, (y + j) as usize, (z + k) as usize];
        self.segments.clear();
        for (number, update) in self.updates.iter().enumerate() {
            if let Some(segment) = Segment::new(number, &update.block, region, self.start) {
                self.segments.push(segment);
            }
        }
    }

    /// Reads the conserved states at the start of the step.
    #[inline(always)]
    pub fn read_old<R: Real<Scalar = f64>>(&self, u: &mut [Line]) {
        for &Segment { update, stride, offset, column, length } in &self.segments {
            let u_old = self.updates[update].u_old;
            for (v, line) in u.iter_mut().enumerate() {
                line.put::<R>(column, &u_old[v * stride + offset..][..length], 1.0);
            }
        }
    }

    /// Adds gravity's work to the `update` of the row, whose `momenta` these were, from its blocks' potentials.
    #[inline(always)]
    pub fn add_gravity_work(&self, region: &Region, momenta: [&Line; 3], update: &mut RowUpdate) {
        for &Segment { update: number, offset, column, length, .. } in &self.segments {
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
                    dt_dx: region.dt_dx[axis],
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
        update: &RowUpdate,
        speeds: [f64; 2],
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
                    *kept = match item {
                        _ if item == MOTION + 1 => momentum.0,
                        ENERGY => energy.0,
                        _ if item < fluxes.len() => fluxes[item],
                        _ => emfs[item - fluxes.len()],
                    };
                }
            }
        }
    }

    /// Writes the states at the end of the step.
    #[inline(always)]
    pub fn write_new<R: Real<Scalar = f64>>(&mut self, u: &[Line]) {
        for &Segment { update, stride, offset, column, length } in &self.segments {
            let u_new = &mut *self.updates[update].u_new;
            for (v, line) in u.iter().enumerate() {
                copy::<R>(&line.0[column..][..length], &mut u_new[v * stride + offset..][..length], 1.0);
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
        for &Segment { update, offset, column, length, .. } in &self.segments {
            let BlockUpdate { block, ledger, .. } = &mut self.updates[update];
            ledger.segment_mut(block, offset).added_energy = finite_sum(&added.0[column..][..length]);
        }
    }

    /// Enters the densities that they lost through the grid's faces. `lost` starts with the row's first cell.
    #[inline(always)]
    pub fn record_outflow(&mut self, region: &Region, lost: &Line) {
        for &Segment { update, offset, column, length, .. } in &self.segments {
            let BlockUpdate { block, ledger, .. } = &mut self.updates[update];
            ledger.segment_mut(block, offset).outflow = finite_sum(&lost.0[column - region.column(0)..][..length]);
        }
    }
}

/// The sum of the finite values. Its order is fixed, and short chains of additions keep it quick.
#[inline(always)]
fn finite_sum(values: &[f64]) -> f64 {
    let mut sums = [0.0; 4];
    for values in values.chunks(4) {
        for (sum, value) in sums.iter_mut().zip(values) {
            *sum += if value.is_finite() { *value } else { 0.0 };
        }
    }
    (sums[0] + sums[1]) + (sums[2] + sums[3])
}
