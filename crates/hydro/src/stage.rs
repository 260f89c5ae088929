//! One stage of the integrator: reconstruction, fluxes, corner EMFs and the flux divergence.
//!
//! A stage moves up through its box a plane at a time, and through each plane a row at a time. It remembers the last
//! face along y and z, and so reconstructs each cell and solves each face once.

use std::mem::swap;

use photism_simd::{Real, Scalar};

use crate::buffers::{Line, Plane, Row, Shifted, Stencil, new_row};
use crate::constrained_transport::{self, Emf};
use crate::flux_divergence::{self, FluxPair};
use crate::read_ahead::ReadAhead;
use crate::region::Region;
use crate::riemann::Faces;
use crate::scheme::Riemann;
use crate::state::{DENSITY, Layout};
use crate::{boundary, dual_energy, gravity_work, h_correction, reconstruct, shock_detector};

/// The reconstructions, as values of `LINEAR`: the predictor's and the corrector's.
pub(crate) const DONOR_CELL: bool = false;
pub(crate) const PLM: bool = true;

/// The lines that the dual energy reads, after the H-correction's line for each axis.
const IN_SHOCK: usize = 3;
const TRUNCATION_ERROR: usize = 4;
/// That of gravity's work.
const WORK_BOUND: usize = 5;

/// What a stage does to a row of cells. Its fluxes are in `S`, and their differences in `D`.
pub(crate) struct RowUpdate<'a, S, D = f64> {
    /// `-dt ∇·F`: of the variables before the field; then, with [`Region::dual_energy`], of its two fluxes.
    pub du: &'a mut [Line<D>],
    /// `-dt ∇×E`, on the three lower and the three upper faces.
    pub db: &'a [Line<D>],
    /// Positive in the cells that lie in a shock. Only the corrector sets it, and only with [`Region::dual_energy`].
    pub in_shock: &'a Line<S>,
    /// The [truncation errors](dual_energy::truncation_errors), likewise.
    pub truncation_error: &'a Line<S>,
    /// From the row's first cell on: the density that leaves the grid. Only a corrector with [`Region::exits`] sets it.
    pub outflow: &'a Line,
    /// By axis, through the lower and upper faces. Only a corrector with [`Region::has_gravity`] sets those of x and y.
    pub mass_fluxes: [[&'a [S]; 2]; 3],
    /// The [bounds](gravity_work::bounds) on gravity's work, likewise.
    pub work_bound: &'a Line<S>,
    /// By side, for [`Region::shearing_faces`]: the fluxes through them.
    pub face_fluxes: &'a [Vec<f64>; 2],
    pub emf: &'a Emf<S>,
}

/// What a row leaves to the one above it along z.
struct CarriedRow<S, D> {
    /// Its flux divergence along x and y.
    du: Row<D>,
    /// Through its lower face along z.
    z_flux: Row<S>,
    /// On its upper face, which is the left state of the next face.
    wl: Row<S>,
    outflow: Line,
    /// Through its faces along x, and its lower and upper ones along y.
    mass_fluxes: [Line<S>; 3],
    face_fluxes: [Vec<f64>; 2],
}

/// A stage's scratch, for boxes of up to some number of rows.
pub(crate) struct Stage<S, D> {
    /// Row `j` has the index `j + 1`.
    carried: Vec<CarriedRow<S, D>>,
    /// By axis, through the lower faces of this row and of the one before it.
    fluxes: [Row<S>; 3],
    last_fluxes: [Row<S>; 3],
    /// The reconstructed states left and right of this row's lower faces.
    wl: Row<S>,
    wr: Row<S>,
    /// `wl` of the next row's faces along y.
    next_wl: Row<S>,
    b_normal: Line<S>,
    /// The lines of the H-correction and the shock detector, in this plane and in the one below it.
    shocks: Plane<S>,
    shocks_below: Plane<S>,
    emf: Emf<S>,
    db: Row<D>,
}

impl<S: Scalar, D: Scalar> Stage<S, D> {
    pub fn new(layout: Layout, rows: usize) -> Self {
        let fluxes = layout.faces() + dual_energy::FLUXES;
        let flux = || new_row(fluxes);
        let state = || new_row(layout.faces() + 3 * usize::from(layout.magnetic));
        Self {
            carried: (0..rows + 2)
                .map(|_| CarriedRow {
                    du: new_row(fluxes),
                    z_flux: flux(),
                    wl: state(),
                    outflow: Line::default(),
                    mass_fluxes: Default::default(),
                    face_fluxes: [(); 2].map(|()| vec![0.0; layout.faces()]),
                })
                .collect(),
            fluxes: [flux(), flux(), flux()],
            last_fluxes: [flux(), flux(), flux()],
            wl: state(),
            wr: state(),
            next_wl: state(),
            b_normal: Line::default(),
            shocks: Plane::new(rows, WORK_BOUND + 1),
            shocks_below: Plane::new(rows, WORK_BOUND + 1),
            emf: Emf::new(if layout.magnetic { rows } else { 0 }),
            db: new_row(6),
        }
    }

    /// Solves the lower faces of plane `k`, and hands `apply` the update of each row of the plane below. `w` holds the
    /// [primitive states](crate::primitives) around `k`; only a `LINEAR` stage reads those above. `k` runs from -1, or
    /// 0 if z is trivial, to the number of planes.
    #[inline(always)]
    pub fn advance_plane<
        R: Real<Scalar = S>,
        Difference: Real<Scalar = D>,
        const MAGNETIC: bool,
        const LINEAR: bool,
    >(
        &mut self,
        region: &Region,
        k: isize,
        w: Stencil<S>,
        ahead: &ReadAhead,
        mut apply: impl FnMut(isize, RowUpdate<S, D>),
    ) {
        swap(&mut self.shocks, &mut self.shocks_below);
        self.emf.next_plane();
        if LINEAR && region.indices(2, 1).contains(&k) {
            self.find_shocks::<R, MAGNETIC>(region, w);
        }

        // Turn j, seen along x:
        //
        //                 +-------------+-------------+
        //   plane k       |      C      y      A      |    1. Row A gets the fluxes through its lower faces (y, z and
        //                 +------Z------+------z------+       those along x), in `fluxes`, and its corner EMFs.
        //   plane k - 1   |      B      |                  2. Z, from `last_fluxes`, completes row B, which is applied.
        //                 +-------------+                  3. Row C now has all faces but its top, and is `carried`.
        //                    row j - 1       row j
        //
        // A corner EMF needs the faces of the first ghost cells too.
        let ghosts = usize::from(MAGNETIC);
        let in_plane = region.indices(2, ghosts).contains(&k);
        for j in region.indices(1, 1).start..region.cells[1] + 1 {
            let in_row = region.indices(1, ghosts).contains(&j);
            swap(&mut self.fluxes, &mut self.last_fluxes);
            for axis in 0..3 {
                ahead.fetch(j, axis);
                if region.active[axis] && (in_row || axis == 1) && (in_plane || axis == 2) {
                    self.calculate_fluxes::<R, MAGNETIC, LINEAR>(region, j, k, w, axis);
                }
            }
            if MAGNETIC && in_row && in_plane {
                self.emf.compute_cell_centred::<R>(region, j, w.here.row(j));
                if j >= 0 && k >= 0 {
                    self.emf.compute_corners::<R>(region, j);
                }
            }
            if j >= 1 && k >= 0 {
                if k >= 1 {
                    apply(j - 1, self.complete_row::<Difference, MAGNETIC, LINEAR>(region, j - 1, k - 1));
                }
                self.carry_row::<Difference, LINEAR>(region, j - 1, k);
            }
        }
    }

    #[inline(always)]
    fn find_shocks<R: Real<Scalar = S>, const MAGNETIC: bool>(&mut self, region: &Region, w: Stencil<S>) {
        for j in region.indices(1, 1) {
            h_correction::transverse_jumps::<R, MAGNETIC>(region, w, j, self.shocks.row_mut(j));
            if region.dual_energy {
                let (before, errors) = self.shocks.row_mut(j).split_at_mut(TRUNCATION_ERROR);
                shock_detector::detect::<R>(region, w, j, &mut before[IN_SHOCK]);
                dual_energy::truncation_errors::<R, MAGNETIC>(region, w, j, &before[IN_SHOCK], &mut errors[0]);
            }
            if region.has_gravity {
                gravity_work::bounds::<R>(region, w, j, &mut self.shocks.row_mut(j)[WORK_BOUND]);
            }
        }
    }

    /// Reconstructs row `j` along `axis`, and solves its lower faces if they belong to the region.
    #[inline(always)]
    fn calculate_fluxes<R: Real<Scalar = S>, const MAGNETIC: bool, const LINEAR: bool>(
        &mut self,
        region: &Region,
        j: isize,
        k: isize,
        w: Stencil<S>,
        axis: usize,
    ) {
        let layout = region.scheme.layout;
        let ghosts = usize::from(MAGNETIC || axis == 0);
        let columns = region.columns(if axis == 0 { 0 } else { ghosts }, ghosts);
        let cells = Shifted::none(w.here.row(j));
        let [before, after] = w.neighbours(j, axis);

        let mut wl = before;
        let mut wr = cells;
        if LINEAR {
            let first_order = if region.has_first_order_flags { Some(&cells.row[layout.variables()]) } else { None };
            let sloped = region.columns(ghosts, ghosts);
            let normal_field = layout.faces() + axis;
            reconstruct::plm::<R>(
                cells.row,
                [before, after],
                first_order,
                normal_field,
                &sloped,
                &mut self.wr,
                &mut self.wl,
            );
            // A cell's upper state is `wl` of the next face. Along x that is a shift; along y and z it waits its turn.
            if axis > 0 {
                let waiting = if axis == 2 { &mut self.carried[(j + 1) as usize].wl } else { &mut self.next_wl };
                swap(waiting, &mut self.wl);
            }
            for face in region.open_faces[axis].iter().flatten() {
                boundary::bar_inflow(face, region, j, k, &mut self.wl, &mut self.wr);
            }
            wl = Shifted { row: &self.wl, shift: before.shift };
            wr = Shifted::none(&self.wr);
        }
        if [0, j, k][axis] < 0 {
            return;
        }

        if MAGNETIC {
            constrained_transport::normal_field::<R>(layout, axis, [before, cells], &columns, &mut self.b_normal);
        }
        let shocks = Stencil { below: &self.shocks_below, here: &self.shocks, above: &self.shocks };
        let has_h_correction = LINEAR && region.scheme.riemann != Riemann::Hlle;
        let faces = Faces {
            axis,
            columns,
            wl,
            wr,
            b_normal: &self.b_normal,
            eta: has_h_correction.then_some([shocks.neighbours(j, axis)[0], Shifted::none(shocks.here.row(j))]),
            dual_energy: region.dual_energy,
            fluxes: &mut self.fluxes[axis],
            emf: if MAGNETIC { self.emf.on_faces_mut(j, axis) } else { &mut [] },
        };
        faces.solve::<MAGNETIC>(region.scheme);
    }

    /// The update of row `j` of plane `k`, whose upper faces along z are in `last_fluxes`.
    #[inline(always)]
    fn complete_row<R: Real<Scalar = D>, const MAGNETIC: bool, const LINEAR: bool>(
        &mut self,
        region: &Region,
        j: isize,
        k: isize,
    ) -> RowUpdate<'_, S, D> {
        let carried = &mut self.carried[(j + 1) as usize];
        if region.active[2] {
            let lower = Shifted::none(&carried.z_flux);
            let upper = Shifted::none(&self.last_fluxes[2]);
            let z = FluxPair { lower, upper, dt_dx: region.dt_dx[2] };
            flux_divergence::add_z::<R, S>(region, z, &mut carried.du);
            if LINEAR && region.exits.exist() {
                region.exits.count(2, k, z.of_mass(region), &mut carried.outflow);
            }
        }
        if MAGNETIC {
            self.emf.curl::<R>(region, j, &mut self.db);
        }
        let lines = self.shocks_below.row(j);
        let [x, y_lower, y_upper] = &carried.mass_fluxes;
        RowUpdate {
            du: &mut carried.du,
            db: &self.db,
            in_shock: &lines[IN_SHOCK],
            truncation_error: &lines[TRUNCATION_ERROR],
            outflow: &carried.outflow,
            work_bound: &lines[WORK_BOUND],
            face_fluxes: &carried.face_fluxes,
            emf: &self.emf,
            mass_fluxes: [
                [&x.0, &x.0[1..]],
                [&y_lower.0, &y_upper.0],
                [&carried.z_flux[DENSITY].0, &self.last_fluxes[2][DENSITY].0],
            ],
        }
    }

    /// Keeps for the next plane what is known of row `j` of plane `k`, whose lower faces are in `last_fluxes`.
    #[inline(always)]
    fn carry_row<R: Real<Scalar = D>, const LINEAR: bool>(&mut self, region: &Region, j: isize, k: isize) {
        let carried = &mut self.carried[(j + 1) as usize];
        let [x_flux, y_flux, z_flux] = &mut self.last_fluxes;
        swap(&mut carried.z_flux, z_flux);
        if k < region.cells[2] {
            let [dt_dx, dt_dy, _] = region.dt_dx;
            let x = FluxPair { lower: Shifted::none(x_flux), upper: Shifted { row: x_flux, shift: 1 }, dt_dx };
            let y = FluxPair { lower: Shifted::none(y_flux), upper: Shifted::none(&self.fluxes[1]), dt_dx: dt_dy };
            flux_divergence::set_xy::<R, S>(region, x, y, &mut carried.du);
            if LINEAR && region.has_gravity {
                carried.mass_fluxes[0].clone_from(&x_flux[DENSITY]);
                carried.mass_fluxes[1].clone_from(&y_flux[DENSITY]);
                carried.mass_fluxes[2].clone_from(&self.fluxes[1][DENSITY]);
            }
            for side in 0..2 {
                if LINEAR && let Some(column) = region.shearing_faces[side] {
                    for (kept, flux) in carried.face_fluxes[side].iter_mut().zip(&**x_flux) {
                        *kept = flux.0[column].as_f64();
                    }
                }
            }
            if LINEAR && region.exits.exist() {
                carried.outflow.0.fill(0.0);
                region.exits.count(0, 0, x.of_mass(region), &mut carried.outflow);
                region.exits.count(1, j, y.of_mass(region), &mut carried.outflow);
            }
        }
    }
}
