//! The gas of single cells, for operators that move it about: accretion, winds and supernovae.

use std::ops::{Add, Mul};

use photism_hydro::state::{DENSITY, ENERGY, FRACTIONS, Layout, MOTION, PLAIN, kinetic, magnetic, thermal_energy};
use photism_simd::Single;
use serde::{Deserialize, Serialize};

use super::State;
use super::fields::WITH_SCALARS;

/// A cell's conserved variables, with the thermal energy in place of the total. The magnetic field stays in the cell.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Parcel(pub [f64; WITH_SCALARS]);

fn magnetic_energy(layout: Layout, fluid: &[f64], cells: usize, offset: usize) -> f64 {
    magnetic(layout.field::<Single<f64>>(fluid, cells, offset)).0
}

impl Parcel {
    /// At `offset` in a block of so many `cells`.
    #[inline]
    pub fn read(layout: Layout, fluid: &[f64], cells: usize, offset: usize) -> Self {
        let mut parcel =
            Self(std::array::from_fn(|v| if v < layout.faces() { fluid[v * cells + offset] } else { 0.0 }));
        parcel.0[ENERGY] -= parcel.kinetic_energy() + magnetic_energy(layout, fluid, cells, offset);
        parcel
    }

    pub fn density(&self) -> f64 {
        self.0[DENSITY]
    }

    pub fn momentum(&self) -> [f64; 3] {
        [0, 1, 2].map(|axis| self.0[MOTION + axis])
    }

    pub fn velocity(&self) -> [f64; 3] {
        self.momentum().map(|momentum| momentum / self.density())
    }

    #[inline]
    pub fn kinetic_energy(&self) -> f64 {
        kinetic(&self.0.map(Single), Single(self.density().recip())).0
    }

    /// Adds thermal energy, erg/cm³.
    pub fn heat(&mut self, energy: f64) {
        self.0[ENERGY] += energy;
    }

    /// Adds to its velocity. The thermal energy stays.
    pub fn accelerate(&mut self, gain: [f64; 3]) {
        (0..3).for_each(|axis| self.0[MOTION + axis] += self.0[DENSITY] * gain[axis]);
    }

    /// Mixes in ionized gas that is as rich in metals as its own. Their relative motion becomes heat.
    pub fn mix_in(&mut self, density: f64, velocity: [f64; 3]) {
        let growth = 1.0 + density / self.density();
        let slip_squared: f64 = self.velocity().iter().zip(velocity).map(|(own, other)| (own - other).powi(2)).sum();
        self.heat(0.5 * density / growth * slip_squared);
        self.0[PLAIN..].iter_mut().for_each(|scalar| *scalar *= growth);
        self.0[DENSITY] += density;
        self.0[FRACTIONS + 1] += density;
        (0..3).for_each(|axis| self.0[MOTION + axis] += density * velocity[axis]);
    }
}

impl Add for Parcel {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|v| self.0[v] + other.0[v]))
    }
}

impl Mul<f64> for Parcel {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self(self.0.map(|value| value * factor))
    }
}

impl State {
    /// The gas of a cell, if this rank holds it.
    pub(crate) fn parcel(&self, cell: [usize; 3]) -> Option<Parcel> {
        let block = self.case.grid.block_holding(cell);
        let fluid = self.case.grid.slot(block.index).map(|_| self.fields.gas.fluid.block(block.index))?;
        Some(Parcel::read(self.eos.layout, fluid, block.count(), block.offset_of(cell)))
    }

    /// Replaces the gas of a cell, if this rank holds it. Isothermal gas keeps its temperature.
    pub(crate) fn put_parcel(&mut self, cell: [usize; 3], mut parcel: Parcel) {
        let block = self.case.grid.block_holding(cell);
        if self.case.grid.slot(block.index).is_none() {
            return;
        }
        if let Some(isothermal) = &self.eos.isothermal {
            parcel.0[ENERGY] = thermal_energy(isothermal.pressure(&std::array::from_fn(|v| Single(parcel.0[v])))).0;
        }
        let layout = self.eos.layout;
        let fluid = self.fields.gas.fluid.block_mut(block.index);
        let offset = block.offset_of(cell);
        parcel.0[ENERGY] += parcel.kinetic_energy() + magnetic_energy(layout, fluid, block.count(), offset);
        (0..layout.faces()).for_each(|v| fluid[v * block.count() + offset] = parcel.0[v]);
    }
}
