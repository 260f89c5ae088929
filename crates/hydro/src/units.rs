//! The units that a sweep works in. In cgs, products such as `ρ_l ρ_r` would leave the range of `f32`.

use crate::state::{ENERGY, Layout, MOTION};

/// A density and a speed. They and all that follow from them are powers of two, so scaling by them is exact.
#[derive(Clone, Copy, Debug)]
pub struct Units {
    pub(crate) density: f64,
    pub(crate) speed: f64,
}

impl Units {
    /// The caller's own.
    pub(crate) const UNCHANGED: Self = Self { density: 1.0, speed: 1.0 };

    /// Near these. In `f32` they serve for densities and pressures within some 10¹² of their own.
    pub fn near(density: f64, speed: f64) -> Self {
        Self { density: 4_f64.powi(density.log(4.0).round() as i32), speed: 2_f64.powi(speed.log2().round() as i32) }
    }

    /// That of a conserved variable.
    pub(crate) fn of(self, layout: Layout, variable: usize) -> f64 {
        match variable {
            MOTION..ENERGY => self.density * self.speed,
            ENERGY => self.energy(),
            _ if variable >= layout.faces() => self.field(),
            _ => self.density,
        }
    }

    pub(crate) fn energy(self) -> f64 {
        self.density * self.speed * self.speed
    }

    pub(crate) fn field(self) -> f64 {
        self.density.sqrt() * self.speed
    }
}
