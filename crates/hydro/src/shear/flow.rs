//! The background flow in a sweep. Fluxes are those of the whole velocity, and updates go back to the local frame.

use photism_mesh::{Grid, Shear};
use photism_simd::{Mask, Real, Scalar};

use crate::buffers::{Line, get, magnetic_energy, vectors};
use crate::dual_energy;
use crate::region::Region;
use crate::state::{DENSITY, ENERGY, FRACTIONS, MOTION, conserved};

const ALONG_X: usize = MOTION;
const ALONG_Y: usize = MOTION + 1;

/// Over the columns of a stage's region.
pub(crate) struct Flow {
    /// `V`, with a ghost on each side. Past the grid it goes on in a straight line, which is the jump of `qΩ L_x`.
    speeds: Line,
    /// `V` on the grid's lower and upper face.
    pub at_faces: [f64; 2],
    /// `2Ω` times the stage's step.
    turn: f64,
}

/// The change `[mass, momentum along y, energy]`, or its flux, as the frame that moves at `speed` along y has it.
#[inline(always)]
pub(crate) fn in_moving_frame<R: Real>([mass, momentum, energy]: [R; 3], speed: R) -> [R; 2] {
    let carried = mass * speed;
    [momentum - carried, energy - speed * (momentum - carried * 0.5)]
}

impl Flow {
    /// For a stage of length `dt`.
    pub fn new(shear: Shear, grid: &Grid, region: &Region, dt: f64) -> Self {
        let flow_at = |x: f64| shear.flow_at(x) / region.units.speed;
        let mut speeds = Line::default();
        for index in region.indices(0, 1) {
            let cells = (region.origin[0] + index) as f64 + 0.5 - 0.5 * grid.cells()[0] as f64;
            speeds.0[region.column(index)] = flow_at(0.5 * (grid.min()[0] + grid.max()[0]) + cells * grid.spacing()[0]);
        }
        Self { speeds, at_faces: [grid.min()[0], grid.max()[0]].map(flow_at), turn: 2.0 * shear.omega * dt }
    }

    /// Adds it to the primitive states of a row and its ghosts. Returns whether any may now need the dual energy.
    #[inline(always)]
    pub fn add_to<R: Real, const MAGNETIC: bool>(&self, region: &Region, w: &mut [Line<R::Scalar>]) -> bool {
        let columns = region.columns(1, 1);
        let mut has_cold_gas = false;
        for i in vectors::<R>(&columns) {
            let mut state: [R; FRACTIONS] = get(w, i);
            state[ALONG_Y] = state[ALONG_Y] + self.speeds.get::<R>(i);
            w[ALONG_Y].set(i, state[ALONG_Y]);
            let u = conserved(&state, magnetic_energy::<R, MAGNETIC>(w, region.scheme.layout.faces(), i));
            let may_be_cold = dual_energy::may_be_cold(state[ENERGY], u[ENERGY]);
            has_cold_gas |= may_be_cold.any() && (may_be_cold & R::Mask::first(columns.end - i)).any();
        }
        has_cold_gas
    }

    /// Adds to `du` the Coriolis force and the tide on the states `w`. Together they are `2Ωρ (v_y - V, -v_x, 0)`, with the
    /// power `-2Ωρ v_x V`.
    #[inline(always)]
    pub fn add_forces<R: Real>(&self, region: &Region, w: &[Line<impl Scalar>], du: &mut [Line<R::Scalar>]) {
        for i in vectors::<R>(&region.columns(0, 0)) {
            let [density, v_x, v_y]: [R; 3] = get(w, i);
            let speed: R = self.speeds.get(i);
            let turned = density * self.turn;
            du[ALONG_X].set(i, du[ALONG_X].get::<R>(i) + turned * (v_y - speed));
            du[ALONG_Y].set(i, du[ALONG_Y].get::<R>(i) - turned * v_x);
            du[ENERGY].set(i, du[ENERGY].get::<R>(i) - turned * v_x * speed);
        }
    }

    /// Sets `momentum` to the whole one along y, of the local states `u`.
    #[inline(always)]
    pub fn whole_momentum<R: Real<Scalar = f64>>(&self, region: &Region, u: &[Line], momentum: &mut Line) {
        for i in vectors::<R>(&region.columns(0, 0)) {
            momentum.set(i, u[ALONG_Y].get::<R>(i) + u[DENSITY].get::<R>(i) * self.speeds.get::<R>(i));
        }
    }

    /// Brings `du` to the local frame.
    #[inline(always)]
    pub fn remove_from<R: Real<Scalar = f64>>(&self, region: &Region, du: &mut [Line]) {
        for i in vectors::<R>(&region.columns(0, 0)) {
            let whole = [du[DENSITY].get::<R>(i), du[ALONG_Y].get(i), du[ENERGY].get(i)];
            let [momentum, energy] = in_moving_frame(whole, self.speeds.get(i));
            du[ALONG_Y].set(i, momentum);
            du[ENERGY].set(i, energy);
        }
    }
}
