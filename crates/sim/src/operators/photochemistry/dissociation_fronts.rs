//! Dissociation fronts on time: `time.step = "auto"`.
//!
//! One trace holds the columns that shield H2 through the step, so a front lags where light takes much of a cell's H2
//! in one step. The step is kept short enough that it takes little.

use photism_core::constants::DRAINE_J_LW;

use crate::state::chunk::Chunk;

/// The most by which light may change a cell's H2 in a step, as a share of that in the gas which it works on.
const LARGEST_CHANGE: f64 = 0.1;
/// Changes are measured against at least this x_H2. Traces of H2 follow the noise of the rays, however short the step.
const LEAST_X_H2: f64 = 0.01;

/// What the Lyman-Werner light of rays has done to a block's H2 in a step.
#[derive(Default)]
pub(super) struct Dissociation {
    /// In x_H2.
    largest: f64,
    /// Molecules per cm³, summed over cells; and the same times each cell's x_H2.
    molecules: f64,
    weighted_x_h2: f64,
}

impl Dissociation {
    /// Adds a chunk that has reacted for `dt`, where one Draine field dissociates at this `rate`.
    pub fn count(&mut self, chunk: &Chunk, rate: f64, dt: f64) {
        let per_flux = rate * dt / (4.0 * std::f64::consts::PI * DRAINE_J_LW);
        for i in 0..chunk.count {
            let before = chunk.before(i);
            let gain = chunk.gas.x_h2[i] - before.x_h2;
            // What has gone on to H+ is the ionization front's.
            let change = if gain > 0.0 { gain } else { (-gain).min(0.5 * (chunk.gas.x_hi[i] - before.x_hi)).max(0.0) };
            let x_h2 = before.x_h2.max(chunk.gas.x_h2[i]);
            // Where light dissociates less than that, its shielding matters less.
            let change = change.min(x_h2 * chunk.light(i).lw_for_h2 * per_flux);
            self.largest = self.largest.max(change);
            self.molecules += change * chunk.conditions.n_h[i];
            self.weighted_x_h2 += change * chunk.conditions.n_h[i] * x_h2;
        }
    }

    /// The largest change over the one that is allowed.
    pub fn excess(&self) -> f64 {
        let typical = if self.molecules > 0.0 { self.weighted_x_h2 / self.molecules } else { 0.0 };
        self.largest / (LARGEST_CHANGE * typical.max(LEAST_X_H2))
    }
}
