//! The choices that a user has.

use photism_simd::Isa;

use crate::state::Layout;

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
}
