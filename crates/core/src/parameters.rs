//! The model's adjustable numbers and choices.

use crate::Error;
use crate::error::{NOT_NEGATIVE, POSITIVE, require};

/// The rate coefficient of H2 formation on grains.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum H2Formation {
    /// Depends on temperature, after Hollenbach & McKee (1979).
    #[default]
    Temperature,
    /// `3e-17 Z_d` cm³/s, as in the paper's tests.
    Constant,
}

/// How hydrogen cools hot gas.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum HydrogenCooling {
    /// From its actual ionization.
    #[default]
    Nonequilibrium,
    /// As in collisional ionization equilibrium.
    Cie,
}

/// The settings of a [`Model`](crate::Model). Start from the default, which is the paper's model.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct Parameters {
    /// Mass per H nucleus, in hydrogen masses.
    #[cfg_attr(feature = "serde", serde(rename = "mu_H"))]
    pub mu_h: f64,
    /// Dust cross section per H nucleus at `z_dust` = 1 in the photoelectric band, cm².
    #[cfg_attr(feature = "serde", serde(rename = "sigma_dust_PE"))]
    pub sigma_dust_pe: f64,
    /// The same in the Lyman-Werner band.
    #[cfg_attr(feature = "serde", serde(rename = "sigma_dust_LW"))]
    pub sigma_dust_lw: f64,
    /// The same in the Lyman continuum.
    #[cfg_attr(feature = "serde", serde(rename = "sigma_dust_LyC"))]
    pub sigma_dust_lyc: f64,
    /// Photoionization cross section of H, cm².
    #[cfg_attr(feature = "serde", serde(rename = "sigma_HI"))]
    pub sigma_hi: f64,
    /// Photoionization cross section of H2, cm².
    #[cfg_attr(feature = "serde", serde(rename = "sigma_H2"))]
    pub sigma_h2: f64,
    /// Mean energy of an ionizing photon, eV.
    #[cfg_attr(feature = "serde", serde(rename = "photon_energy_eV"))]
    pub photon_energy_ev: f64,
    /// Heat from one photoionization of H, eV.
    #[cfg_attr(feature = "serde", serde(rename = "q_HI_eV"))]
    pub q_hi_ev: f64,
    /// Heat from one photoionization of H2, eV.
    #[cfg_attr(feature = "serde", serde(rename = "q_H2_eV"))]
    pub q_h2_ev: f64,
    /// Photoionization rate of C in the unshielded Draine field, 1/s.
    #[cfg_attr(feature = "serde", serde(rename = "zeta_C"))]
    pub zeta_c: f64,
    /// Temperature of the black body that warms dust in the dark, K.
    #[cfg_attr(feature = "serde", serde(rename = "T_background"))]
    pub t_background: f64,
    /// The gas does not cool below this, K.
    #[cfg_attr(feature = "serde", serde(rename = "T_floor"))]
    pub t_floor: f64,
    /// The rate of H2 formation.
    pub h2_formation: H2Formation,
    /// Whether H2 lines cool.
    pub h2_lines: bool,
    /// How hydrogen cools hot gas.
    pub hydrogen_cooling: HydrogenCooling,
    /// Sets the step's accuracy: about the relative change in one substep. The error falls as its square.
    pub step_limit: f64,
    /// A cell that needs more substeps in one step, refused ones included, is an error.
    pub max_substeps: u32,
    /// Carbon in the gas per H nucleus at `z_gas` = 1 (the paper, section 3.2). The fits for the metals' cooling of
    /// ionized and hot gas follow `z_gas` alone.
    #[cfg_attr(feature = "serde", serde(rename = "x_C"))]
    pub x_c: f64,
    /// Oxygen, likewise.
    #[cfg_attr(feature = "serde", serde(rename = "x_O"))]
    pub x_o: f64,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            mu_h: 1.4,
            sigma_dust_pe: 1e-21,
            sigma_dust_lw: 2e-21,
            sigma_dust_lyc: 1.94e-21,
            sigma_hi: 3.1e-18,
            sigma_h2: 4.6e-18,
            photon_energy_ev: 19.4,
            q_hi_ev: 3.4,
            q_h2_ev: 4.4,
            zeta_c: 3.5e-10,
            t_background: 6.0,
            t_floor: 2.73,
            h2_formation: H2Formation::default(),
            h2_lines: true,
            hydrogen_cooling: HydrogenCooling::default(),
            step_limit: 0.1,
            max_substeps: 100_000,
            x_c: 1.6e-4,
            x_o: 3.2e-4,
        }
    }
}

impl Parameters {
    pub(crate) fn validate(&self) -> Result<(), Error> {
        for (name, value) in [("mu_H", self.mu_h), ("photon_energy_eV", self.photon_energy_ev)] {
            require(value > 0.0, name, value, POSITIVE)?;
        }
        for (name, value) in [
            ("sigma_dust_PE", self.sigma_dust_pe),
            ("sigma_dust_LW", self.sigma_dust_lw),
            ("sigma_dust_LyC", self.sigma_dust_lyc),
            ("sigma_HI", self.sigma_hi),
            ("sigma_H2", self.sigma_h2),
            ("q_HI_eV", self.q_hi_ev),
            ("q_H2_eV", self.q_h2_ev),
            ("zeta_C", self.zeta_c),
            ("T_background", self.t_background),
        ] {
            require(value >= 0.0, name, value, NOT_NEGATIVE)?;
        }
        for (name, value) in [("x_C", self.x_c), ("x_O", self.x_o)] {
            require((0.0..=1e-2).contains(&value), name, value, "from 0 to 0.01")?;
        }
        require((1.0..=1e4).contains(&self.t_floor), "T_floor", self.t_floor, "from 1 to 1e4 K")?;
        require((1e-3..=0.5).contains(&self.step_limit), "step_limit", self.step_limit, "from 0.001 to 0.5")?;
        // Lanes count in floating point, which is exact this far in `f32` too.
        let substeps = self.max_substeps;
        require((1..=10_000_000).contains(&substeps), "max_substeps", substeps.into(), "from 1 to 1e7")
    }
}
