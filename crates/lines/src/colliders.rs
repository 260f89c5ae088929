//! The gas whose collisions excite a species.

use photism_core::Gas;

/// Per H nucleus.
const HELIUM: f64 = 0.1;

/// A collision partner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Partner {
    ParaH2,
    OrthoH2,
    Electrons,
    AtomicHydrogen,
    Helium,
    Protons,
}

impl Partner {
    /// In the order of LAMDA's codes, from 2.
    pub const ALL: [Self; 6] =
        [Self::ParaH2, Self::OrthoH2, Self::Electrons, Self::AtomicHydrogen, Self::Helium, Self::Protons];

    /// What a message calls it.
    pub fn name(self) -> &'static str {
        ["para-H2", "ortho-H2", "electrons", "H", "He", "H+"][self as usize]
    }
}

/// A kinetic temperature, K, and the partners' densities, 1/cm³.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[allow(missing_docs, reason = "the names say it")]
pub struct Colliders {
    pub temperature: f64,
    pub para_h2: f64,
    pub ortho_h2: f64,
    pub electrons: f64,
    pub atomic_hydrogen: f64,
    pub helium: f64,
    pub protons: f64,
}

impl Colliders {
    /// Those of the model's `gas`, with so many H nuclei per cm³.
    pub fn of_gas(gas: &Gas, n_h: f64) -> Self {
        let without_h2 = Self {
            temperature: gas.temperature,
            electrons: n_h * gas.x_e,
            atomic_hydrogen: n_h * gas.x_hi,
            helium: n_h * HELIUM,
            protons: n_h * gas.x_hii,
            ..Self::default()
        };
        without_h2.with_h2(n_h * gas.x_h2)
    }

    /// With this density of H2, three quarters of it ortho-H2, as in the model's cooling.
    #[must_use]
    pub fn with_h2(self, density: f64) -> Self {
        Self { para_h2: 0.25 * density, ortho_h2: 0.75 * density, ..self }
    }

    /// The gas that lies this `part` of the way to `other`.
    pub(crate) fn toward(&self, other: &Self, part: f64) -> Self {
        let mix = |from: f64, to: f64| from + part * (to - from);
        let [para_h2, ortho_h2, electrons, atomic_hydrogen, helium, protons] =
            Partner::ALL.map(|partner| mix(self.density(partner), other.density(partner)));
        let temperature = mix(self.temperature, other.temperature);
        Self { temperature, para_h2, ortho_h2, electrons, atomic_hydrogen, helium, protons }
    }

    /// One partner's density, 1/cm³.
    pub fn density(&self, partner: Partner) -> f64 {
        [self.para_h2, self.ortho_h2, self.electrons, self.atomic_hydrogen, self.helium, self.protons][partner as usize]
    }
}
