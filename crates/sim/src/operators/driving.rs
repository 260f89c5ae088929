//! `[driving]`: turbulence that a random force keeps up, at a given power.

use photism_calculators::units::{Age, Distance, Duration, Exponent, Power, Ratio};
use photism_hydro::state::{DENSITY, MOTION};
use photism_mesh::Block;
use rayon::prelude::*;

use crate::case::quantity::Quantity;
use crate::case::schema::{self, natural_mixture, slope_of_shocks};
use crate::case::table::tables;
use crate::case::{Case, Fade, OperatorTable, Turbulence};
use crate::checkpoint::Checkpoint;
use crate::diagnostics::row::Row;
use crate::error::Error;
use crate::operator::{Built, Declaration, Operator};
use crate::schedule::has_reached;
use crate::state::State;
use crate::state::cells::add_velocities;
use crate::thermal::model::ThermalModel;
use crate::waves::Waves;

const NAME: &str = "driving";
/// The most waves across the grid. Each is drawn anew in every step.
const MAX_WAVES: f64 = 32.0;
/// A step is at most this share of the correlation time.
const LONGEST_STEP: f64 = 0.1;

tables! {
    Keys {
        power: Quantity<Power> => changes_step,
        correlation_time: Quantity<Duration>,
        fade_from: Option<Quantity<Age>> => may_change,
        until: Option<Quantity<Duration>> => changes_step,
        #[serde(default = "slope_of_shocks")]
        slope: Quantity<Exponent>,
        #[serde(default = "natural_mixture")]
        solenoidal: Quantity<Ratio>,
        smallest_scale: Option<Quantity<Distance>>,
        largest_scale: Option<Quantity<Distance>>,
        #[serde(default)]
        seed: u64,
    }
}

pub(crate) const DECLARATION: Declaration = Declaration { table: Some(OperatorTable::of::<Keys>(NAME)), build };

struct Driving {
    /// erg/s.
    power: f64,
    /// s.
    correlation_time: f64,
    fade: Fade,
    spectrum: Turbulence,
    waves: Waves,
    /// Since the start, erg.
    added: f64,
}

fn build(case: &Case, _: &dyn ThermalModel) -> Built {
    let Some(keys) = case.operator_table::<Keys>(NAME).filter(|_| case.tables.physics.hydro) else { return Ok(None) };
    if keys.power.cgs > 1e50 {
        return Err(case.mistake("driving.power", "it must be at most 1e50 erg/s"));
    }
    let fade = Fade::of(&keys.fade_from, keys.until.as_ref().map_or(f64::INFINITY, |until| until.cgs));
    if keys.fade_from.is_some() && !(keys.until.is_some() && fade.is_in_order()) {
        return Err(
            case.mistake("driving.fade_from", "it needs a later until, at which the power has fallen to nothing")
        );
    }
    let longest = case.grid.longest_active_length();
    let half = 0.5 * keys.largest_scale.as_ref().map_or(longest, |scale| scale.cgs.min(longest));
    let spectrum = case.spectrum(
        NAME,
        schema::Turbulence {
            dispersion: Quantity::bare(1.0),
            slope: keys.slope,
            solenoidal: keys.solenoidal,
            smallest_scale: keys.smallest_scale.or(Some(Quantity::bare(half))),
            largest_scale: keys.largest_scale,
            seed: keys.seed,
        },
    )?;
    if spectrum.scales[0] * (1.0 + 1e-9) < longest / MAX_WAVES {
        return Err(case.mistake("driving.smallest_scale", format!("it must be at least 1/{MAX_WAVES} of the grid")));
    }
    let waves = Waves::draw(&case.grid, &spectrum, Some(0));
    if !waves.exist() {
        return Err(case.mistake(NAME, "no wave between its scales fits the grid"));
    }
    Ok(Some(Box::new(Driving {
        power: keys.power.cgs,
        correlation_time: keys.correlation_time.cgs,
        fade,
        spectrum,
        waves,
        added: 0.0,
    })))
}

/// Sums over cells, of the gas's density `ρ` and momentum `m` and the waves' velocity `u`.
#[derive(Clone, Copy, Default, serde::Serialize, serde::Deserialize)]
struct Moments {
    rho: f64,
    m: [f64; 3],
    rho_u: [f64; 3],
    rho_u_squared: f64,
    m_dot_u: f64,
}

impl Moments {
    fn plus(self, other: Self) -> Self {
        Self {
            rho: self.rho + other.rho,
            m: [0, 1, 2].map(|axis| self.m[axis] + other.m[axis]),
            rho_u: [0, 1, 2].map(|axis| self.rho_u[axis] + other.rho_u[axis]),
            rho_u_squared: self.rho_u_squared + other.rho_u_squared,
            m_dot_u: self.m_dot_u + other.m_dot_u,
        }
    }
}

/// The velocity that a step adds is `scale (u - mean)`.
struct Push {
    mean: [f64; 3],
    scale: f64,
}

impl Driving {
    /// Collective.
    fn moments(&self, state: &State) -> Moments {
        let grid = &state.case.grid;
        let of_block = |(block, fluid): (Block, &[f64])| {
            let mut sums = Moments::default();
            self.waves.for_each_row(grid, &block, |first, u| {
                let row = |variable: usize| &fluid[variable * block.count() + first..][..block.cells[0]];
                let [rho, mx, my, mz] = [DENSITY, MOTION, MOTION + 1, MOTION + 2].map(row);
                let [ux, uy, uz] = u.each_ref().map(|u| &u[..rho.len()]);
                let of_cell = |i: usize| Moments {
                    rho: rho[i],
                    m: [mx[i], my[i], mz[i]],
                    rho_u: [rho[i] * ux[i], rho[i] * uy[i], rho[i] * uz[i]],
                    rho_u_squared: rho[i] * (ux[i] * ux[i] + uy[i] * uy[i] + uz[i] * uz[i]),
                    m_dot_u: mx[i] * ux[i] + my[i] * uy[i] + mz[i] * uz[i],
                };
                sums = (0..rho.len()).map(of_cell).fold(sums, Moments::plus);
            });
            sums
        };
        grid.reduce(state.fields.gas.fluid.par_blocks().map(of_block).collect(), Moments::plus)
    }

    /// The push without net momentum that adds this `energy`. Its scale `s` is the root nearer to zero of
    /// `s² Σ ρ u²/2 + s Σ m·u = energy / ΔV`, with `u` less its mean. The other root would turn part of the flow round,
    /// however small the energy. Collective.
    fn push(&self, state: &State, energy: f64) -> Push {
        let sums = self.moments(state);
        let mean = sums.rho_u.map(|momentum| momentum / sums.rho);
        let along_mean = |vector: [f64; 3]| (0..3).map(|axis| vector[axis] * mean[axis]).sum::<f64>();
        let quadratic = 0.5 * (sums.rho_u_squared - along_mean(sums.rho_u));
        let linear = sums.m_dot_u - along_mean(sums.m);
        let wanted = energy / state.case.grid.cell_volume();
        let root = (linear * linear + 4.0 * quadratic * wanted).sqrt();
        Push { mean, scale: 2.0 * wanted / (linear + if linear < 0.0 { -root } else { root }) }
    }

    fn is_on(&self, state: &State) -> bool {
        !has_reached(state.clock.time, self.fade.until)
    }
}

impl Operator for Driving {
    fn name(&self) -> &str {
        NAME
    }

    fn advance(&mut self, state: &mut State, dt: f64) -> Result<(), Error> {
        if !self.is_on(state) {
            return Ok(());
        }
        let fresh = Waves::draw(&state.case.grid, &self.spectrum, Some(state.clock.steps));
        self.waves.renew((-dt / self.correlation_time).exp(), &fresh);
        let energy = self.power * self.fade.share_at(state.clock.time + 0.5 * dt) * dt;
        let Push { mean, scale } = self.push(state, energy);
        let grid = &state.case.grid;
        state.fields.gas.fluid.par_blocks_mut().for_each(|(block, fluid)| {
            self.waves.for_each_row(grid, &block, |first, velocity| {
                velocity.iter_mut().zip(mean).for_each(|(row, mean)| row.iter_mut().for_each(|u| *u -= mean));
                add_velocities(fluid, block.count(), first, velocity, scale);
            });
        });
        if scale < 0.0 {
            self.waves.reverse();
        }
        self.added += energy;
        Ok(())
    }

    fn time_step(&self, state: &State) -> f64 {
        if self.is_on(state) { LONGEST_STEP * self.correlation_time } else { f64::INFINITY }
    }

    /// Gas at rest allows a long step, though the force is about to move it: `v² = 2 Ė t / M`. Collective.
    fn first_step(&mut self, state: &mut State, dt: f64) -> Result<f64, Error> {
        let drift = 0.1 * state.case.grid.longest_active_side();
        let for_drift = (drift * drift * state.integral(|cell| cell.density) / (2.0 * self.power)).cbrt();
        Ok(if self.is_on(state) { dt.min(self.time_step(state)).min(for_drift) } else { dt })
    }

    fn events(&self, _: &State) -> Vec<f64> {
        vec![self.fade.until]
    }

    fn checkpoint(&mut self, checkpoint: &mut Checkpoint) {
        checkpoint.keep("driving_waves", &mut self.waves);
        checkpoint.keep("driving_energy", &mut self.added);
    }

    fn report(&self, _: &State, row: &mut Row) {
        row.add("driving_erg", self.added);
    }
}
