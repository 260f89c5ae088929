//! The dual energy formalism (after Bryan et al. 1995).
//!
//! In cold gas the thermal energy is a small difference of large energies, and their truncation errors swamp it.
//! There the pressure is advanced on its own, adiabatically, and the total energy follows. A cell in a
//! [shock](crate::shock_detector) keeps its total energy, and so its heat, unless that would leave it below its
//! adiabat.

use photism_core::constants::GAMMA;
use photism_simd::Real;

use crate::buffers::{Line, get};
use crate::state::{Layout, thermal_energy};

/// It adds two fluxes after those of the passive scalars: of volume, `v`, and of pressure, `P v`.
pub(crate) const FLUXES: usize = 2;

/// Gas is cold if it has less thermal energy than this share of its kinetic and magnetic energy, both before and
/// after a step.
const COLD: f64 = 1e-3;

/// Where the `pressure`, which is what the total `energy` leaves, cannot be trusted.
#[inline(always)]
pub(crate) fn is_cold<R: Real>(pressure: R, energy: R) -> R::Mask {
    has_less_heat_than(COLD, pressure, energy)
}

/// The same with a margin, so that no rounding makes gas cold whose fluxes are missing.
#[inline(always)]
pub(crate) fn may_be_cold<R: Real>(pressure: R, energy: R) -> R::Mask {
    has_less_heat_than(2.0 * COLD, pressure, energy)
}

#[inline(always)]
fn has_less_heat_than<R: Real>(share: f64, pressure: R, energy: R) -> R::Mask {
    thermal_energy(pressure).abs().lt((energy - thermal_energy(pressure)) * share)
}

/// The pressure after `∂P/∂t + ∇·(P v) = (1 - γ) P ∇·v`, with `p_work` as the `P` on the right. `du` is the flux
/// divergence of a row.
#[inline(always)]
pub(crate) fn adiabatic_pressure<R: Real<Scalar = f64>>(
    layout: Layout,
    du: &[Line],
    i: usize,
    p_old: R,
    p_work: R,
) -> R {
    // -dt ∇·v and -dt ∇·(P v).
    let [compression, advection]: [R; FLUXES] = get(&du[layout.faces()..], i);
    p_old + advection + p_work * compression * (GAMMA - 1.0)
}
