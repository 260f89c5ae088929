//! Between a host's density and energy and the model's gas.

use photism_simd::Single;

use super::cells::Matter;
use super::units::{Scales, Units};
use crate::constants::GAMMA;
use crate::error::{POSITIVE, require};
use crate::{Error, Gas, Model};

/// A [`Model`] in a host's [`Units`]. It costs next to nothing to make, so units may change with every step.
#[derive(Clone, Copy, Debug)]
pub struct Host<'a> {
    pub(super) model: &'a Model,
    pub(super) scales: Scales,
}

impl<'a> Host<'a> {
    /// Fails if a unit is not positive.
    pub fn new(model: &'a Model, units: Units) -> Result<Self, Error> {
        Ok(Self { model, scales: Scales::new(units, model.parameters())? })
    }

    /// H nuclei per cm³ at this density.
    #[inline]
    pub fn n_h(&self, density: f64) -> f64 {
        density * self.scales.n_h
    }

    /// The temperature, in kelvin, and the abundances.
    pub fn gas(&self, matter: &Matter) -> Result<Gas, Error> {
        require(matter.density > 0.0, "density", matter.density, POSITIVE)?;
        require(matter.energy > 0.0, "energy", matter.energy, POSITIVE)?;
        let gas = self.unchecked_gas(matter);
        // A bad abundance spoils the temperature, and is the one to name.
        Gas { temperature: 1.0, ..gas }.validate()?;
        gas.validate().map(|()| gas)
    }

    /// The thermal pressure, in the host's units.
    pub fn pressure(&self, matter: &Matter) -> f64 {
        (GAMMA - 1.0) * matter.energy * if self.scales.energy_per_volume { 1.0 } else { matter.density }
    }

    /// The inverse of [`Host::gas`], for initial conditions from [`Model::gas`] or [`Model::equilibrium`].
    #[inline]
    pub fn matter(&self, density: f64, gas: &Gas) -> Matter {
        self.matter_with(density, gas, 0.0)
    }

    #[inline(always)]
    pub(super) fn unchecked_gas(&self, matter: &Matter) -> Gas {
        let Scales { kelvin, energy_per_volume, abundances_times_density, .. } = self.scales;
        let per_density = if energy_per_volume || abundances_times_density { 1.0 / matter.density } else { 1.0 };
        let per_density_if = |wanted: bool| if wanted { per_density } else { 1.0 };
        let factor = per_density_if(abundances_times_density);
        let (x_h2, x_hii, x_e) = (matter.x_h2 * factor, matter.x_hii * factor, matter.x_e * factor);
        let x_hi = matter.x_hi.map(|held| held * factor);
        let mut gas = abundances(x_h2, x_hii, x_e, x_hi);
        // The rounding of `f32` needs no mending, since a step normalizes its result.
        if (x_h2 < 0.0) | (x_hii < 0.0) | (x_e < 0.0) | (gas.x_hi < 0.0) | ((nuclei(&gas) - 1.0).abs() > 3e-7) {
            // Taken apart, so that `gas` needs no place in memory.
            Gas { x_h2: gas.x_h2, x_hii: gas.x_hii, x_e: gas.x_e, x_hi: gas.x_hi, .. } = mended(x_h2, x_hii, x_e, x_hi);
        }
        Gas { temperature: matter.energy * per_density_if(energy_per_volume) * kelvin / gas.particles(), ..gas }
    }

    /// The host's energy where `T` times the particles per H nucleus is `kelvin`.
    #[inline(always)]
    pub(super) fn energy(&self, density: f64, kelvin: f64) -> f64 {
        kelvin * self.scales.per_kelvin * if self.scales.energy_per_volume { density } else { 1.0 }
    }

    #[inline]
    pub(super) fn matter_with(&self, density: f64, gas: &Gas, x_ci: f64) -> Matter {
        let energy = self.energy(density, gas.temperature * gas.particles());
        let factor = if self.scales.abundances_times_density { density } else { 1.0 };
        let Gas { x_h2, x_hii, x_e, x_hi, .. } = gas.map(|x| x * factor);
        Matter { density, energy, x_h2, x_hii, x_e, x_hi: Some(x_hi), x_ci: x_ci * factor }
    }
}

/// Gas that has no temperature yet.
#[inline(always)]
fn abundances(x_h2: f64, x_hii: f64, x_e: f64, x_hi: Option<f64>) -> Gas {
    let gas = Gas::new(0.0, x_h2, x_hii);
    Gas { x_e, x_hi: x_hi.unwrap_or(gas.x_hi), ..gas }
}

#[inline(always)]
fn nuclei(gas: &Gas) -> f64 {
    gas.map(Single).nuclei().0
}

/// [`abundances`] as [`Matter`] says they are mended. Out of line, it does not slow the cells that need none of it.
#[cold]
fn mended(x_h2: f64, x_hii: f64, x_e: f64, x_hi: Option<f64>) -> Gas {
    const UNDERSHOOT: f64 = -1e-4;
    const EXCESS: f64 = 0.1;
    let lifted = |x: f64| if (UNDERSHOOT..0.0).contains(&x) { 0.0 } else { x };
    let gas = abundances(lifted(x_h2), lifted(x_hii), lifted(x_e), x_hi.map(lifted));
    let sum = nuclei(&gas);
    if (sum - 1.0).abs() <= EXCESS { Gas { x_e: gas.x_e, ..gas.map(|x| x / sum) } } else { gas }
}
