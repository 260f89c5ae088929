//! One stage of the integrator on one block: reconstruction, fluxes and update, fused along rows.
//!
//! The sweep climbs through the block a plane at a time, so its working set stays in cache. It remembers the last
//! face along y and z, and so reconstructs each cell and solves each face once.

use photism_mesh::{Block, Field, Plane};
use photism_simd::{Kernel, Mask, Real, load_columns, store_columns};

use crate::reconstruct::faces;
use crate::repair::{centred, repair};
use crate::riemann::hllc;
use crate::state::primitive;

/// Where a stage's result goes.
pub(crate) enum Stage<'a> {
    /// First-order fluxes from the conserved state, into the primitive state at the half step.
    Predict { conserved: &'a [f64], half: &'a mut [f64] },
    /// Second-order fluxes from the half step, added to the conserved state.
    Correct { conserved: &'a mut [f64] },
}

/// `LINEAR` is true for [`Stage::Correct`]. The result is the number of cells that were repaired.
pub(crate) struct Sweep<'a, const N: usize, const LINEAR: bool> {
    /// What the fluxes come from.
    pub source: &'a Field,
    pub block: Block,
    pub stage: Stage<'a>,
    pub dt: f64,
    pub density_floor: f64,
}

/// What is known on the way along y or z: the flux through the last face, and the state below the next one.
#[derive(Clone, Copy)]
struct Front<R, const N: usize> {
    flux: [R; N],
    left: [R; N],
}

/// A plane, and the row in it.
type Row<'a> = (&'a Plane, isize);

#[inline(always)]
fn load<R: Real<Scalar = f64>, const N: usize>((plane, j): Row, i: isize) -> [R; N] {
    load_columns(plane.from(i, j), plane.pitch(), R::LANES)
}

impl<const N: usize, const LINEAR: bool> Sweep<'_, N, LINEAR> {
    /// How far a face's stencil reaches.
    const REACH: isize = if LINEAR { 2 } else { 1 };

    #[inline(always)]
    fn gather<R: Real<Scalar = f64>>(&self, k: isize, plane: &mut Plane) {
        self.source.gather(&self.block, k, Self::REACH as usize, N, plane);
        if !LINEAR {
            let pitch = plane.pitch();
            for row in plane.rows_mut() {
                // The last vector overlaps the one before, and is read before that one is written.
                let last = pitch.saturating_sub(R::LANES);
                let end = primitive::<R, N>(&load_columns(&row[last..], pitch, pitch));
                for i in (0..last).step_by(R::LANES) {
                    let w = primitive::<R, N>(&load_columns(&row[i..], pitch, R::LANES));
                    store_columns(w, &mut row[i..], pitch, R::LANES);
                }
                store_columns(end, &mut row[last..], pitch, pitch);
            }
        }
    }

    /// The fluxes through a row's faces along x, into `fluxes`; `states` is for the reconstruction.
    #[inline(always)]
    fn along_x<R: Real<Scalar = f64>>(&self, row: Row, pitch: usize, states: &mut [f64], fluxes: &mut [f64]) {
        let cells = self.block.cells[0];
        if LINEAR {
            for i in (0..cells + 2).step_by(R::LANES) {
                let at = i as isize - 1;
                let [lower, upper] = faces::<R, N>(&load(row, at - 1), &load(row, at), &load(row, at + 1));
                store_columns(lower, &mut states[i..], pitch, R::LANES);
                store_columns(upper, &mut states[N * pitch + i..], pitch, R::LANES);
            }
        }
        for i in (0..cells + 1).step_by(R::LANES) {
            let (left, right): ([R; N], [R; N]) = if LINEAR {
                (
                    load_columns(&states[N * pitch + i..], pitch, R::LANES),
                    load_columns(&states[i + 1..], pitch, R::LANES),
                )
            } else {
                (load(row, i as isize - 1), load(row, i as isize))
            };
            store_columns(hllc(&left, &right, 0), &mut fluxes[i..], pitch, R::LANES);
        }
    }

    /// Moves each front past the first of three consecutive `rows`, and takes that row's flux difference, times
    /// `factor`, from `changes`.
    #[inline(always)]
    fn across<R: Real<Scalar = f64>>(
        rows: [Row; 3],
        axis: usize,
        factor: f64,
        fronts: &mut [Front<R, N>],
        changes: &mut [[R; N]],
    ) {
        for (chunk, (front, change)) in fronts.iter_mut().zip(changes).enumerate() {
            let i = (chunk * R::LANES) as isize;
            let next = load(rows[1], i);
            let [right, left] = if LINEAR { faces(&load(rows[0], i), &next, &load(rows[2], i)) } else { [next; 2] };
            let flux = hllc(&front.left, &right, axis);
            for v in 0..N {
                change[v] = change[v] + (front.flux[v] - flux[v]) * factor;
            }
            *front = Front { flux, left };
        }
    }

    #[inline(always)]
    fn update<R: Real<Scalar = f64>>(&mut self, row: Row, first: usize, changes: &[[R; N]]) -> u64 {
        let (stride, mut repaired) = (self.block.count(), 0);
        for (chunk, change) in changes.iter().enumerate() {
            let (at, count) = (first + chunk * R::LANES, self.block.cells[0] - chunk * R::LANES);
            let conserved: &[f64] = match &self.stage {
                Stage::Predict { conserved, .. } => conserved,
                Stage::Correct { conserved } => conserved,
            };
            let old: [R; N] = load_columns(&conserved[at..], stride, count);
            let mut u = old;
            for v in 0..N {
                u[v] = u[v] + change[v];
            }
            match &mut self.stage {
                Stage::Predict { half, .. } => {
                    store_columns(centred(&load(row, (chunk * R::LANES) as isize), &u), &mut half[at..], stride, count)
                }
                Stage::Correct { conserved } => {
                    let mended = repair(&mut u, &old, self.density_floor);
                    if mended.any() {
                        repaired += u64::from((mended & R::Mask::first(count)).bits().count_ones());
                    }
                    store_columns(u, &mut conserved[at..], stride, count);
                }
            }
        }
        repaired
    }
}

impl<const N: usize, const LINEAR: bool> Kernel<f64> for Sweep<'_, N, LINEAR> {
    type Output = u64;

    #[inline(always)]
    fn run<R: Real<Scalar = f64>>(mut self) -> u64 {
        let grid = self.source.grid();
        let (active, factors) = (grid.active(), grid.spacing().map(|side| self.dt / side));
        let [nx, ny, nz] = self.block.cells;
        let (chunks, pitch) = (nx.div_ceil(R::LANES), nx + 2 + R::LANES);
        let (mut states, mut fluxes) = (vec![1.0; 2 * N * pitch], vec![0.0; N * pitch]);
        let zeros = [R::splat(0.0); N];
        let mut changes = vec![zeros; chunks];
        let start = Front { flux: zeros, left: [R::splat(1.0); N] };
        let (mut y_fronts, mut z_fronts) = (vec![start; chunks], vec![start; if active[2] { chunks * ny } else { 0 }]);
        let mut planes: [Plane; 3] = Default::default();
        let mut repaired = 0;

        // Two rows or planes before the block prime the fronts: the first their state, the second their flux.
        let [first_j, first_k] = [1, 2].map(|axis| if active[axis] { -2 } else { 0 });
        let lead = if active[2] { Self::REACH } else { 0 };
        for k in (if active[2] { -2 * Self::REACH } else { 0 })..nz as isize {
            planes[..=lead as usize].rotate_left(1);
            self.gather::<R>(k + lead, &mut planes[lead as usize]);
            if k < first_k {
                continue;
            }
            let [here, above, beyond] = &planes;
            for j in (if k < 0 { 0 } else { first_j })..ny as isize {
                let inside = j >= 0 && k >= 0;
                if inside && active[0] {
                    self.along_x::<R>((here, j), pitch, &mut states, &mut fluxes);
                    for (chunk, change) in changes.iter_mut().enumerate() {
                        let lower: [R; N] = load_columns(&fluxes[chunk * R::LANES..], pitch, R::LANES);
                        let upper: [R; N] = load_columns(&fluxes[chunk * R::LANES + 1..], pitch, R::LANES);
                        for v in 0..N {
                            change[v] = (lower[v] - upper[v]) * factors[0];
                        }
                    }
                } else {
                    changes.fill(zeros);
                }
                if k >= 0 && active[1] {
                    Self::across([(here, j), (here, j + 1), (here, j + 2)], 1, factors[1], &mut y_fronts, &mut changes);
                }
                if j >= 0 && active[2] {
                    let fronts = &mut z_fronts[j as usize * chunks..][..chunks];
                    Self::across([(here, j), (above, j), (beyond, j)], 2, factors[2], fronts, &mut changes);
                }
                if inside {
                    repaired += self.update((here, j), nx * (j as usize + ny * k as usize), &changes);
                }
            }
        }
        repaired
    }
}
