//! What a uniform cloud emits (van der Tak et al. 2007, section 3).

use libm::{expm1, log};

use crate::colliders::Colliders;
use crate::escape::Geometry;
use crate::solver::{Failure, Populations, Solver};

/// `√(π / ln 16)`: a Gaussian's area over its height and its FWHM.
pub const GAUSSIAN_AREA: f64 = 1.064_467_019_431_226_2;
/// Masers saturate, which is not modelled. Their gain is held at that of this depth, so that it stays finite.
const STRONGEST_MASER: f64 = -1.0;

/// One line of a cloud.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Emission {
    /// `T_ex`, K. It is negative in a maser, and 0 where the upper level is empty.
    pub excitation_temperature: f64,
    /// τ at the line's centre.
    pub optical_depth: f64,
    /// `T_R = [J(T_ex) - J(T_CMB)] (1 - exp(-τ))`, K.
    pub radiation_temperature: f64,
    /// `W = 1.0645 Δv T_R`, K cm/s.
    pub integrated: f64,
    /// erg/s/cm²/sr.
    pub intensity: f64,
}

/// `(1 - exp(-τ)) / τ`: the part of a uniform layer's own light that leaves it along a ray.
pub(crate) fn emerging_part(tau: f64) -> f64 {
    if tau.abs() < 1e-5 { 1.0 - 0.5 * tau } else { -expm1(-tau) / tau }
}

fn emission(populations: Populations, index: usize, column_per_velocity: f64, fwhm: f64) -> Emission {
    let line = &populations.species.lines[index];
    let (upper, lower) = (populations.fractions[line.upper], populations.fractions[line.lower]);
    let optical_depth = populations.opacity(index) * column_per_velocity;
    let thin = populations.emissivity(index) * column_per_velocity - line.background() * optical_depth;
    let radiation_temperature = thin * emerging_part(optical_depth.max(STRONGEST_MASER));
    let integrated = GAUSSIAN_AREA * fwhm * radiation_temperature;
    let filled = upper >= f64::MIN_POSITIVE;
    Emission {
        excitation_temperature: if filled { line.energy / log(line.weight_ratio * lower / upper) } else { 0.0 },
        optical_depth,
        radiation_temperature,
        integrated,
        intensity: line.intensity(integrated),
    }
}

impl Solver<'_> {
    /// Each line of a cloud with this `column` of the species, 1/cm², and this `fwhm`, cm/s.
    pub fn one_zone(
        &mut self,
        gas: &Colliders,
        column: f64,
        fwhm: f64,
        geometry: Geometry,
    ) -> Result<impl Iterator<Item = Emission>, Failure> {
        let column_per_velocity = column / (GAUSSIAN_AREA * fwhm);
        let populations = self.solve(gas, column_per_velocity, geometry)?;
        let lines = 0..populations.species.lines.len();
        Ok(lines.map(move |index| emission(populations, index, column_per_velocity, fwhm)))
    }
}
