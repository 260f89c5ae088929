//! A species' levels, lines and collision rates.

use std::f64::consts::PI;

use libm::expm1;
use photism_core::constants::{C_LIGHT, K_B, PLANCK};

use crate::colliders::{Colliders, Partner};

/// The temperature of the background behind and around the gas, K.
pub const T_CMB: f64 = 2.73;
/// An energy of 1/cm, in K.
pub(crate) const WAVENUMBER: f64 = PLANCK * C_LIGHT / K_B;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Level {
    /// From 1, as the species' source has it.
    pub number: usize,
    /// K.
    pub energy: f64,
    pub weight: f64,
}

/// A radiative transition.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// The upper level's place in order of energy, from 0.
    pub upper: usize,
    /// The lower level's.
    pub lower: usize,
    /// Einstein's A, 1/s.
    pub einstein_a: f64,
    /// The frequency that labels the line, Hz. It may differ a little from that of `energy`.
    pub frequency: f64,
    /// `T_0 = hν/k`, from the levels, K.
    pub energy: f64,
    /// `g_u/g_l`.
    pub(crate) weight_ratio: f64,
    /// `c³A/(8πν³)`, cm³/s.
    pub(crate) strength: f64,
    /// The background's photons per mode.
    pub(crate) occupation: f64,
}

impl Line {
    /// `levels` are in order of energy. Without a listed frequency, theirs labels the line.
    pub(crate) fn new(levels: &[Level], upper: usize, lower: usize, einstein_a: f64, listed: Option<f64>) -> Self {
        let energy = levels[upper].energy - levels[lower].energy;
        let wavelength = WAVENUMBER / energy;
        Self {
            upper,
            lower,
            einstein_a,
            frequency: listed.unwrap_or(C_LIGHT / wavelength),
            energy,
            weight_ratio: levels[upper].weight / levels[lower].weight,
            strength: wavelength * wavelength * wavelength * einstein_a / (8.0 * PI),
            occupation: expm1(energy / T_CMB).recip(),
        }
    }

    /// Whether `frequency` is further from that of the levels than rounding explains: 2%, and 0.1/cm.
    pub fn is_mislabelled(&self) -> bool {
        (self.frequency * PLANCK / K_B - self.energy).abs() > 0.02 * self.energy + 0.1 * WAVENUMBER
    }

    /// The background's radiation temperature `J(T_CMB)`, where `J(T) = T_0 / (exp(T_0/T) - 1)`, K.
    pub fn background(&self) -> f64 {
        self.energy * self.occupation
    }

    /// `I = 2kν³W/c³`, erg/s/cm²/sr, from the integral W of the radiation temperature over velocity, K cm/s.
    pub fn intensity(&self, integrated: f64) -> f64 {
        let wavenumber = self.energy / WAVENUMBER;
        2.0 * K_B * wavenumber * wavenumber * wavenumber * integrated
    }
}

/// Downward rate coefficients with one partner, or with both kinds of H2.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Collisions {
    pub partners: Vec<Partner>,
    /// K, rising.
    pub temperatures: Vec<f64>,
    /// Upper and lower levels, by rising upper level.
    pub pairs: Vec<[u16; 2]>,
    /// cm³/s, by temperature and then by pair.
    pub coefficients: Vec<f64>,
}

impl Collisions {
    pub fn density(&self, gas: &Colliders) -> f64 {
        self.partners.iter().map(|&partner| gas.density(partner)).sum()
    }

    /// Hands `add` each pair within the first `levels`, and its downward rate, 1/s. As in RADEX, coefficients are
    /// linear in T, and constant beyond their table.
    pub fn downward_rates(&self, gas: &Colliders, levels: usize, mut add: impl FnMut(usize, usize, f64)) {
        let density = self.density(gas);
        if density == 0.0 {
            return;
        }
        let above = self.temperatures.partition_point(|&tabulated| tabulated < gas.temperature);
        let (cooler, warmer) = (above.saturating_sub(1), above.min(self.temperatures.len() - 1));
        let span = self.temperatures[warmer] - self.temperatures[cooler];
        let part = if span > 0.0 { (gas.temperature - self.temperatures[cooler]) / span } else { 0.0 };
        let (of_cooler, of_warmer) = (density * (1.0 - part), density * part);
        let pairs = &self.pairs[..self.pairs.partition_point(|&[upper, _]| usize::from(upper) < levels)];
        let [cooler, warmer] = [cooler, warmer].map(|index| &self.coefficients[index * self.pairs.len()..]);
        for ((&[upper, lower], cooler), warmer) in pairs.iter().zip(cooler).zip(warmer) {
            add(upper.into(), lower.into(), of_cooler * cooler + of_warmer * warmer);
        }
    }
}

/// An atom, ion or molecule.
#[derive(Clone, Debug, PartialEq)]
pub struct Species {
    pub(crate) name: String,
    pub(crate) mass_amu: f64,
    /// In order of energy.
    pub(crate) levels: Vec<Level>,
    pub(crate) lines: Vec<Line>,
    pub(crate) collisions: Vec<Collisions>,
}

impl Species {
    /// Its name, as its source gives it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A particle's mass, g.
    pub fn mass(&self) -> f64 {
        const ATOMIC_MASS_UNIT: f64 = 1.660_539_066_6e-24;
        self.mass_amu * ATOMIC_MASS_UNIT
    }

    /// In the order of their source.
    pub fn lines(&self) -> &[Line] {
        &self.lines
    }

    /// The index of the line between these levels, which count from 0 in order of energy.
    pub fn line_between(&self, upper: usize, lower: usize) -> Option<usize> {
        self.lines.iter().position(|line| (line.upper, line.lower) == (upper, lower))
    }

    /// The number, from 1, that the species' source gives to a [`Line`]'s `upper` or `lower` level.
    pub fn level_number(&self, level: usize) -> usize {
        self.levels[level].number
    }

    /// The lowest and highest temperature of the rates with a partner, K, if there are any.
    pub fn tabulated(&self, partner: Partner) -> Option<[f64; 2]> {
        let table = self.collisions.iter().find(|table| table.partners.contains(&partner))?;
        Some([*table.temperatures.first()?, *table.temperatures.last()?])
    }
}
