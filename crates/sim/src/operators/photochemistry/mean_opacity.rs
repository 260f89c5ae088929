//! A cell's opacity to ionizing light, averaged over a step in which that light changes it.

use photism_core::{Conditions, Gas, Parameters};
use serde::{Deserialize, Serialize};

use crate::state::chunk::Chunk;
use crate::state::context::Context;
use crate::state::light::gas_opacity;
use crate::thermal::two_temperature::Ionization;

/// Opacities and counts of photons agree if they differ by less than this share.
pub(super) const TOLERANCE: f64 = 0.01;
/// Light that changes a cell's opacity by less than this in a step leaves it out of the iteration.
const FAINT: f64 = 1e-3;
/// The mean chord through a cube, over its side.
const CHORD: f64 = 2.0 / 3.0;
/// A cell of less optical depth does not shade itself.
const THIN: f64 = 0.1;

/// The offsets of some of a block's cells, in rising order, with their opacities per cm.
pub(super) type Opacities = Vec<(usize, f64)>;

/// Ionizing photons per cm³ and second, summed over cells.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct PhotonBudget {
    /// By the gas, as the rays met it.
    pub absorbed: f64,
    /// By the chemistry.
    pub used: f64,
    /// The largest rate at which a cell's H nuclei absorb photons beyond their recombinations, 1/s.
    pub fastest: f64,
}

impl PhotonBudget {
    pub fn plus(self, other: Self) -> Self {
        Self {
            absorbed: self.absorbed + other.absorbed,
            used: self.used + other.used,
            fastest: self.fastest.max(other.fastest),
        }
    }

    pub fn lost_share(self) -> f64 {
        if self.absorbed > 0.0 { 1.0 - self.used / self.absorbed } else { 0.0 }
    }
}

/// The mean over a step of something that relaxes from 1 to 0, `e_foldings` times in that step.
fn mean_of_decay(e_foldings: f64) -> f64 {
    if e_foldings > 1e-8 { -(-e_foldings).exp_m1() / e_foldings } else { 1.0 }
}

/// Takes the shape of a cell's course through the step from a model of hydrogen alone.
pub(crate) struct OpacityModel<'a> {
    parameters: &'a Parameters,
    /// cm³/s.
    recombination: f64,
    photons_per_erg: f64,
    /// The mean way through a cell, cm.
    chord: f64,
    /// Whether there are several sources, each of whose losses is judged apart.
    pub(super) judges_each_source: bool,
}

impl<'a> OpacityModel<'a> {
    pub fn new(context: &Context<'a>) -> Self {
        Self {
            parameters: context.case.model.parameters(),
            recombination: context.thermal.recombination(),
            photons_per_erg: context.eos.photons_per_erg,
            chord: CHORD * context.case.grid.cell_volume().cbrt(),
            judges_each_source: context.light.lighting.sources.len() > 1,
        }
    }

    pub(super) fn hydrogen_alone(&self, conditions: &Conditions) -> Ionization {
        Ionization::new(conditions.lyc_flux * self.parameters.sigma_hi, self.recombination * conditions.n_h)
    }

    fn of(&self, gas: &Gas, conditions: &Conditions) -> f64 {
        gas_opacity(self.parameters, gas.x_hi * conditions.n_h, gas.x_h2 * conditions.n_h)
    }

    /// The mean opacity of a cell that has reacted for `dt`, and its budget.
    pub(super) fn mean_over_step(&self, chunk: &Chunk, i: usize, dt: f64) -> (f64, PhotonBudget) {
        let before = chunk.before(i);
        let (after, conditions) = chunk.at(i);
        let light = chunk.light(i);
        let e_foldings = self.hydrogen_alone(&conditions).relaxation * dt;
        // The weight of the start in the mean of an exponential between two known ends.
        let weight = if e_foldings > 1e-3 { e_foldings.recip() - e_foldings.exp_m1().recip() } else { 0.5 };
        // A molecule takes three photons, one after another, which its own cross section does not show.
        let hidden = (before.x_h2 - after.x_h2).max(0.0)
            * conditions.n_h
            * (3.0 * self.parameters.sigma_hi - self.parameters.sigma_h2).max(0.0);
        let first = self.of(&before, &conditions);
        let last = self.of(&after, &conditions);
        let mean = last + (first - last) * weight + hidden * weight * (1.0 - 2.0 * weight);
        let flux = light.lyc * self.photons_per_erg;
        let fastest = flux * first / conditions.n_h - self.recombination * conditions.n_h;
        (mean, PhotonBudget { absorbed: flux * light.gas_opacity, used: flux * mean, fastest })
    }

    fn largest_cross_section(&self) -> f64 {
        self.parameters.sigma_hi.max(self.parameters.sigma_h2)
    }

    /// The ionizing light below which a cell is [left out](FAINT) of a step of `dt`.
    pub(super) fn faintest_light(&self, dt: f64) -> f64 {
        FAINT / (dt * self.largest_cross_section() * self.photons_per_erg)
    }

    /// A cell's mean ionizing light over that which enters it, if its gas has this opacity.
    fn lit_share(&self, conditions: &Conditions, opacity: f64) -> f64 {
        let dust = conditions.n_h * conditions.z_dust * self.parameters.sigma_dust_lyc;
        mean_of_decay((opacity + dust) * self.chord)
    }

    /// How much more ionizing light a cell will have once its opacity has settled, if the last trace's has made `gas` of it.
    pub fn gain_in_steady_light(&self, chunk: &Chunk, i: usize, gas: &Gas) -> f64 {
        let conditions = chunk.at(i).1;
        let light = chunk.light(i);
        let met = light.gas_opacity;
        let opacity = self.of(gas, &conditions);
        if (opacity - met).abs() <= TOLERANCE * met || opacity.max(met) * self.chord < THIN || light.lyc == 0.0 {
            return 1.0;
        }
        self.lit_share(&conditions, self.for_next_trace(chunk, i, 1.0, opacity, f64::INFINITY))
            / self.lit_share(&conditions, met)
    }

    /// The opacity for the next trace, of a cell that starts so `neutral`, and whose `mean` opacity under the last one's
    /// light is given. A thick cell that thins gets more light, and so thins further; hydrogen alone, scaled to `mean`,
    /// shows where that ends.
    pub(super) fn for_next_trace(&self, chunk: &Chunk, i: usize, neutral: f64, mean: f64, dt: f64) -> f64 {
        let conditions = chunk.at(i).1;
        let light = chunk.light(i);
        if light.gas_opacity.max(mean) * self.chord < THIN || light.lyc == 0.0 {
            return mean;
        }
        let entering = conditions.lyc_flux / self.lit_share(&conditions, light.gas_opacity);
        let mean_neutral_share = |opacity: f64| {
            let mut lit = conditions;
            lit.lyc_flux = entering * self.lit_share(&conditions, opacity);
            let hydrogen = self.hydrogen_alone(&lit);
            let in_balance = hydrogen.balance[0];
            (in_balance + (neutral - in_balance) * mean_of_decay(hydrogen.relaxation * dt)).max(1e-300)
        };
        let scale = mean / mean_neutral_share(light.gas_opacity);
        let all_neutral = conditions.n_h * self.largest_cross_section();
        // The root lies between the plain next value and the far end of the same side.
        let [mut low, mut high] = if mean < light.gas_opacity {
            [scale * mean_neutral_share(0.0), mean]
        } else {
            [mean, all_neutral.max(mean)]
        };
        while high > low * 1.003 && low > 0.0 {
            let middle = (low * high).sqrt();
            if scale * mean_neutral_share(middle) > middle {
                low = middle;
            } else {
                high = middle;
            }
        }
        (low * high).sqrt()
    }
}
