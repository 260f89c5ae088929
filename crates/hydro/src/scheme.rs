//! The choices that a user has.

use photism_simd::{Isa, Real};

use crate::state::{FRACTIONS, Layout, PLAIN};
use crate::units::Units;

/// A Riemann solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Riemann {
    /// HLLC, or HLLD with a field; and HLLE through the faces that lie across a shock.
    Contact,
    /// Roe's, with the H-correction.
    Roe,
    /// HLLE.
    Hlle,
}

/// Gas of one temperature. Each stage resets its pressure to `P = ρ c²`.
#[derive(Clone, Copy, Debug)]
pub struct Isothermal {
    /// `c²` where all hydrogen is H, H+ or H2.
    pub sound_speeds_squared: [f64; 3],
}

impl Isothermal {
    /// Of a conserved state.
    #[inline(always)]
    pub fn pressure<R: Real>(&self, u: &[R; PLAIN]) -> R {
        let [atomic, ionized, molecular] = self.sound_speeds_squared;
        u[FRACTIONS] * atomic + u[FRACTIONS + 1] * ionized + u[FRACTIONS + 2] * molecular
    }
}

/// How a fluid is advanced.
#[derive(Clone, Copy, Debug)]
pub struct Scheme {
    /// The vector instructions.
    pub isa: Isa,
    /// The fluid's variables.
    pub layout: Layout,
    /// The Riemann solver.
    pub riemann: Riemann,
    /// A thinner cell is raised to this density.
    pub density_floor: f64,
    /// By axis and side: whether an outflow face lets no gas in (a diode boundary condition).
    pub no_inflow: [[bool; 2]; 3],
    /// `None` for adiabatic gas.
    pub isothermal: Option<Isothermal>,
    /// With these, the fluxes are in `f32`.
    pub single: Option<Units>,
}

impl Scheme {
    pub(crate) fn units(&self) -> Units {
        self.single.unwrap_or(Units::UNCHANGED)
    }

    /// With its density and speeds in those units.
    pub(crate) fn in_own_units(self) -> Self {
        let Units { density, speed } = self.units();
        let isothermal = |gas: Isothermal| Isothermal {
            sound_speeds_squared: gas.sound_speeds_squared.map(|c2| c2 / (speed * speed)),
        };
        Self { density_floor: self.density_floor / density, isothermal: self.isothermal.map(isothermal), ..self }
    }
}
