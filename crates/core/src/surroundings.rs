//! What follows from a cell's conditions alone, and so is worked out once per step.

use crate::Conditions;

#[derive(Clone, Copy)]
pub(crate) struct Surroundings<R> {
    pub given: Conditions<R>,
    pub ln_n: R,
    /// The far-ultraviolet field in Habing units, and the logarithm of that over `n_H`.
    pub g0: R,
    pub ln_g0_over_n: R,
    /// Photoionization of H and H2, and photodissociation of H2, 1/s.
    pub zeta_hi: R,
    pub zeta_h2: R,
    pub zeta_dissociation: R,
    /// The share of the available carbon that is CO in fully molecular gas.
    pub co_share: R,
    /// Heat per cosmic-ray ionization in molecular gas, K.
    pub cosmic_ray_heat_h2: R,
    pub ions: IonFit<R>,
    /// Light absorbed by dust per H nucleus at `z_dust` = 1, K/s.
    pub dust_absorption: R,
}

/// The part of the fit for molecular ions that the gas does not change.
#[derive(Clone, Copy)]
pub(crate) struct IonFit<R> {
    /// `B`, in 1e-14 cm³/s.
    pub b: R,
    /// `4 A ξ / (k n)`.
    pub supply: R,
}
