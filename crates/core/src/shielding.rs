//! What passes a column of gas: light that can still dissociate H2 or ionize C, and cosmic rays.

use libm::{exp, pow};
use photism_simd::{Real, Single};

use crate::constants::PC;
use crate::error::{NOT_NEGATIVE, require};
use crate::{Conditions, Error, Model};

/// The gas between a cell and the light, per cm².
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Columns {
    /// H nuclei, whose dust dims the light, and which stop cosmic rays.
    pub h: f64,
    /// H2 molecules.
    pub h2: f64,
    /// C atoms.
    pub carbon: f64,
}

impl Columns {
    /// Columns that a host has found.
    pub fn new(h: f64, h2: f64, carbon: f64) -> Self {
        Self { h, h2, carbon }
    }

    /// For a host without radiation transfer: the cell's own gas over [`length`], half of which shields H2 and C.
    pub fn local(n_h: f64, x_h2: f64, x_ci: f64) -> Self {
        let h = n_h * length(n_h);
        Self { h, h2: 0.5 * x_h2 * h, carbon: 0.5 * x_ci * h }
    }
}

/// The depth in cm of the gas that shields a zone of `n_h` H nuclei per cm³: `5 pc (n_H / 100)^-0.7` (the paper, section
/// 7.1). It is a fit to turbulent molecular clouds, and only a rough guide elsewhere.
pub fn length(n_h: f64) -> f64 {
    5.0 * PC * pow(n_h / 100.0, -0.7)
}

impl Model {
    /// What is left of the light and cosmic rays of `outside` behind `columns`. Ionizing light is not dimmed.
    ///
    /// ```
    /// use photism_core::{Conditions, Model, shielding::Columns};
    ///
    /// let outside = Conditions::solar_neighbourhood(100.0);
    /// let inside = Model::default().shielded(&outside, &Columns::new(1e21, 1e20, 0.0))?;
    /// assert!((inside.chi_pe - (-1.0_f64).exp()).abs() < 1e-12 && inside.chi_h2 < 1e-4);
    /// # Ok::<(), photism_core::Error>(())
    /// ```
    pub fn shielded(&self, outside: &Conditions, columns: &Columns) -> Result<Conditions, Error> {
        for (name, value) in [("N_H", columns.h), ("N_H2", columns.h2), ("N_C", columns.carbon)] {
            require(value >= 0.0, name, value, NOT_NEGATIVE)?;
        }
        // Adding zero makes -0 positive.
        let dimmed = self.behind(outside, columns.h + 0.0);
        let (chi_h2, chi_c) = (dimmed.chi_h2 * h2(columns.h2), dimmed.chi_c * carbon(columns.carbon, columns.h2));
        Ok(Conditions { chi_h2, chi_c, ..dimmed })
    }

    /// `outside` behind `column` H nuclei per cm², before self-shielding.
    pub(crate) fn behind(&self, outside: &Conditions, column: f64) -> Conditions {
        let (dust, parameters) = (column * outside.z_dust, self.parameters());
        let (tau_pe, lw) = (dust * parameters.sigma_dust_pe, exp(-dust * parameters.sigma_dust_lw));
        Conditions {
            chi_pe: outside.chi_pe * exp(-tau_pe),
            chi_lw: outside.chi_lw * lw,
            chi_h2: outside.chi_h2 * lw,
            chi_c: outside.chi_c * lw,
            chi_opt: outside.chi_opt * optical_light_by_lane(Single(tau_pe)).0,
            xi_cr: outside.xi_cr * cosmic_rays(column),
            ..*outside
        }
    }
}

/// Self-shielding of H2 behind `column_h2` molecules per cm² (Kim et al. 2023, eq. 52, from Draine & Bertoldi 1996,
/// with b = 3 km/s).
pub fn h2(column_h2: f64) -> f64 {
    h2_by_lane(Single(column_h2)).0
}

/// Shielding of C by `column_c` atoms and `column_h2` molecules per cm² (Tielens & Hollenbach 1985).
pub fn carbon(column_c: f64, column_h2: f64) -> f64 {
    carbon_by_lane(Single(column_c), Single(column_h2)).0
}

/// The share of cosmic-ray ionization left behind `column_h` H nuclei per cm² (Kim et al. 2023, eq. 55).
pub fn cosmic_rays(column_h: f64) -> f64 {
    cosmic_rays_by_lane(Single(column_h)).0
}

/// The share of optical light left where dust has the optical depth `tau_pe` in the photoelectric band (the paper,
/// section 7.1).
#[doc(hidden)]
#[inline(always)]
pub fn optical_light_by_lane<R: Real>(tau_pe: R) -> R {
    (-tau_pe / 1.87).exp()
}

#[doc(hidden)]
#[inline(always)]
pub fn cosmic_rays_by_lane<R: Real>(column_h: R) -> R {
    (R::splat(9.35e20) / column_h).at_most(1.0)
}

#[doc(hidden)]
#[inline(always)]
pub fn h2_by_lane<R: Real>(column_h2: R) -> R {
    let x = column_h2 * (1.0 / 5e14);
    let (core, wings) = (x.polynomial([1.0, 1.0 / 3.0]).squared(), (x + 1.0).sqrt());
    // Both terms over one denominator.
    (wings * 0.965 + core * (wings * -8.5e-4).rough_exp() * 0.035) / (core * wings)
}

#[doc(hidden)]
#[inline(always)]
pub fn carbon_by_lane<R: Real>(column_c: R, column_h2: R) -> R {
    let overlap = column_h2 * 2.8e-22;
    (column_c * -1.6e-17 - overlap).rough_exp() / (overlap + 1.0)
}
