//! Both stages of the van Leer integrator (Stone & Gardiner 2009), for a box of cells.
//!
//! The stages move up through the box together, a plane at a time, so the half step is never stored, and a step reads
//! its neighbours once. For that, the predictor covers the corrector's ghost cells too. A cell's result depends on no
//! box that it is swept in.
//!
//! `S` is the precision of the primitive states, the whole predictor and the corrector's fluxes. The conserved states, and
//! what the corrector adds to them, are always in `f64`.

use photism_mesh::Ghosted;
use photism_simd::{Kernel, Real, Scalar};

use crate::block_io::{BlockRow, RowsReader};
use crate::bounds::Bounds;
use crate::buffers::{Line, Plane, Row, Stencil, new_row};
use crate::patch::BlockUpdate;
use crate::read_ahead::ReadAhead;
use crate::region::{PLM_GHOSTS, Region};
use crate::scheme::Scheme;
use crate::shear::flow::Flow;
use crate::stage::{DONOR_CELL, PLM, Stage};
use crate::state::{Layout, MOTION};
use crate::{boundary, corrector, predictor, primitives};

/// So many rows are read at a time, and are still in the cache when they become primitive.
const ROWS_AT_A_TIME: usize = 8;

/// A sweep's scratch, for boxes of up to some number of rows.
pub(crate) struct Workspace<S> {
    /// What it was made for.
    pub shape: (Layout, usize),
    u_old: Plane<f64>,
    /// The last planes of primitive states, the lowest first: at the start of the step, and at the half step.
    w_old: [Plane<S>; 2],
    w_half: [Plane<S>; 3],
    predictor: Stage<S, S>,
    corrector: Corrector<S>,
}

impl<S: Scalar> Workspace<S> {
    pub fn new(layout: Layout, rows: usize) -> Self {
        let variables = layout.variables();
        let predictor_rows = rows + 2 * PLM_GHOSTS;
        Self {
            shape: (layout, rows),
            u_old: Plane::new(ROWS_AT_A_TIME, variables),
            w_old: [(); 2].map(|()| Plane::new(predictor_rows, variables)),
            w_half: [(); 3].map(|()| Plane::new(rows, variables + 1)),
            predictor: Stage::new(layout, predictor_rows),
            corrector: Corrector {
                stage: Stage::new(layout, rows),
                u: new_row(variables),
                added_energy: Line::default(),
                whole_momentum: Line::default(),
            },
        }
    }
}

/// The second stage, and the row that it is updating.
struct Corrector<S> {
    stage: Stage<S, f64>,
    u: Row,
    added_energy: Line,
    /// Along y, with the shear.
    whole_momentum: Line,
}

/// What all sweeps of a step share.
#[derive(Clone, Copy)]
pub(crate) struct Step<'a> {
    /// [In its own units](Scheme::in_own_units).
    pub scheme: &'a Scheme,
    /// Those of each conserved variable, and their reciprocals.
    pub units: &'a [f64],
    pub per_unit: &'a [f64],
    pub u_old: &'a Ghosted<'a>,
    /// Positive in the cells that take a [first-order step](crate::flux_correction).
    pub first_order: Option<&'a Ghosted<'a>>,
    pub dt: f64,
    pub has_gravity: bool,
}

/// Steps the cells within `bounds`, which lie in the blocks of `updates` and are at most
/// [`WIDTH`](crate::buffers::WIDTH) wide.
pub(crate) struct Sweep<'a, 'b, S, const MAGNETIC: bool> {
    pub step: Step<'a>,
    pub bounds: Bounds,
    pub updates: &'a mut [BlockUpdate<'b>],
    pub workspace: &'a mut Workspace<S>,
}

impl<S: Scalar, const MAGNETIC: bool> Kernel<S> for Sweep<'_, '_, S, MAGNETIC> {
    type Output = ();

    #[inline(always)]
    fn run<R: Real<Scalar = S>>(self) {
        let Step { scheme, u_old, first_order, dt, has_gravity, per_unit, .. } = self.step;
        let Workspace { u_old: staged, w_old, w_half, predictor, corrector, .. } = self.workspace;
        let grid = u_old.field().grid();
        // The corrector's cells, and the predictor's.
        let mut inner = Region::corrector(scheme, grid, self.bounds, dt, first_order.is_some());
        inner.has_gravity = has_gravity;
        let mut outer = inner.predictor(grid);
        let rows = outer.indices(1, 1);
        let reader = |j: isize| RowsReader::new(u_old, &outer, 1, j..rows.end.min(j + ROWS_AT_A_TIME as isize));
        let readers: Vec<RowsReader> = rows.clone().step_by(ROWS_AT_A_TIME).map(reader).collect();
        let flags = first_order.map(|flags| RowsReader::new(flags, &inner, PLM_GHOSTS, inner.indices(1, PLM_GHOSTS)));
        let outer_flow = grid.shear().map(|shear| Flow::new(shear, grid, &outer, 0.5 * dt));
        let inner_flow = grid.shear().map(|shear| Flow::new(shear, grid, &inner, dt));
        let mut blocks = BlockRow::new(self.updates);

        // Turn k, with planes counted in the predictor's region:
        //
        //   plane    w_old   w_half
        //   k        [1]             1. is read; the predictor solves its lower faces,
        //   k - 1    [0]     [2]     2. which brings this plane to the half step.
        //   k - 2            [1]     3. The corrector reconstructs this one and solves its lower faces,
        //   k - 3            [0]     4. which brings this plane to the end of the step.
        //
        // Along a trivial z, each stage needs one more turn to finish its only plane.
        let planes = outer.cells[2];
        let has_z = outer.active[2];
        for k in outer.indices(2, 1).start..planes + 1 + isize::from(!has_z) {
            w_old.swap(0, 1);
            w_half.rotate_left(1);

            if outer.indices(2, 1).contains(&k) {
                for reader in &readers {
                    reader.read::<R::Double>(k, per_unit, staged, (0, 0));
                    for j in reader.rows.clone() {
                        let (u, w) = (staged.row(j - reader.rows.start), w_old[1].row_mut(j));
                        // This is known before any flux of a cold cell is.
                        let mut has_cold_gas = primitives::from_conserved::<R::Double, MAGNETIC>(&outer, u, w);
                        if let Some(flow) = &outer_flow {
                            has_cold_gas |= flow.add_to::<R, MAGNETIC>(&outer, w);
                        }
                        outer.dual_energy |= has_cold_gas && scheme.isothermal.is_none();
                    }
                }
                inner.dual_energy = outer.dual_energy;
                boundary::apply_at_start(&outer, &mut w_old[1], k);
            }

            // Plane k - 1, counted in the corrector's region.
            let k_half = k - 1 - inner.ghosts(2, PLM_GHOSTS);
            let has_half_step = (1..=planes).contains(&k);
            if has_half_step && let Some(flags) = &flags {
                flags.read::<R::Double>(k_half, &[1.0], &mut w_half[2], (flags.rows.start, scheme.layout.variables()));
            }
            if k <= planes {
                let ahead = ReadAhead::new(&outer, k + 1, blocks.updates(), |update| update.u_old.as_ptr());
                predict_plane::<R, MAGNETIC>(predictor, &outer, outer_flow.as_ref(), k, w_old, &ahead, &mut w_half[2]);
            }
            if has_half_step {
                boundary::apply_at_half_step(&inner, w_half, k_half);
            }

            let k_faces = k_half - isize::from(has_z);
            if k_faces >= inner.indices(2, 1).start {
                let [lowest, middle, newest] = &*w_half;
                let w = if has_z {
                    Stencil { below: lowest, here: middle, above: newest }
                } else {
                    Stencil { below: middle, here: newest, above: newest }
                };
                correct_plane::<R, MAGNETIC>(
                    corrector,
                    &self.step,
                    &inner,
                    inner_flow.as_ref(),
                    k_faces,
                    w,
                    &mut blocks,
                );
            }
        }
    }
}

/// Solves the lower faces of the predictor's plane `k`, and sets `w_half` to the plane below at the half step.
#[inline(always)]
fn predict_plane<R: Real, const MAGNETIC: bool>(
    stage: &mut Stage<R::Scalar, R::Scalar>,
    region: &Region,
    flow: Option<&Flow>,
    k: isize,
    [below, here]: &[Plane<R::Scalar>; 2],
    ahead: &ReadAhead,
    w_half: &mut Plane<R::Scalar>,
) {
    // `w_half` has the corrector's indices.
    let shift_x = region.ghosts(0, PLM_GHOSTS) as usize;
    let shift_y = region.ghosts(1, PLM_GHOSTS);
    stage.advance_plane::<R, R, MAGNETIC, DONOR_CELL>(
        region,
        k,
        Stencil { below, here, above: here },
        ahead,
        #[inline(always)]
        |j, update| {
            if let Some(flow) = flow {
                flow.add_forces::<R>(region, below.row(j), update.du);
            }
            predictor::half_step::<R, MAGNETIC>(region, below.row(j), &update, w_half.row_mut(j - shift_y), shift_x);
        },
    );
}

/// Solves the lower faces of the corrector's plane `k`, and writes the new states of the plane below to its blocks.
#[inline(always)]
fn correct_plane<R: Real, const MAGNETIC: bool>(
    Corrector { stage, u, added_energy, whole_momentum }: &mut Corrector<R::Scalar>,
    step: &Step,
    region: &Region,
    flow: Option<&Flow>,
    k: isize,
    w_half: Stencil<R::Scalar>,
    blocks: &mut BlockRow,
) {
    let ahead = &ReadAhead::new(region, k - 1, blocks.updates(), |update| update.u_new.as_ptr());
    stage.advance_plane::<R, R::Double, MAGNETIC, PLM>(
        region,
        k,
        w_half,
        ahead,
        #[inline(always)]
        |j, mut update| {
            blocks.seek(region, j, k - 1);
            blocks.read_old::<R::Double>(step.per_unit, u);
            if region.has_gravity {
                let mut momenta = [&u[MOTION], &u[MOTION + 1], &u[MOTION + 2]];
                if let Some(flow) = flow {
                    flow.whole_momentum::<R::Double>(region, u, whole_momentum);
                    momenta[1] = whole_momentum;
                }
                blocks.add_gravity_work(region, momenta, &mut update);
            }
            if let Some(flow) = flow {
                flow.add_forces::<R::Double>(region, w_half.below.row(j), update.du);
                flow.remove_from::<R::Double>(region, update.du);
                blocks.record_shearing_faces(region, j, u, &update, flow.at_faces, step.units);
            }
            let report = |index, flags| blocks.record_flags(index, flags);
            if corrector::full_step::<R::Double, _, MAGNETIC>(
                region,
                u,
                &update,
                w_half.below.row(j),
                added_energy,
                report,
            ) {
                blocks.record_added_energy(added_energy);
            }
            if region.exits.exist() {
                blocks.record_outflow(region, update.outflow);
            }
            blocks.write_new::<R::Double>(step.units, u);
        },
    );
}
