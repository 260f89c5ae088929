//! What absorbs and shields: the gas and dust of a cell.

/// Dust cross sections per H nucleus at solar dust abundance, cm².
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CrossSections {
    /// In the Lyman continuum.
    pub lyc: f64,
    /// In the photoelectric band.
    pub pe: f64,
    /// In the Lyman-Werner band.
    pub lw: f64,
}

/// What a cell holds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Absorbers {
    /// The gas's opacity to ionizing light, per cm.
    pub gas_opacity: f64,
    /// H nuclei per cm³, times the dust abundance over solar.
    pub dust: f64,
    /// H2 molecules per cm³.
    pub h2: f64,
    /// C atoms per cm³.
    pub carbon: f64,
}

impl Absorbers {
    /// Its values, in order.
    #[inline(always)]
    pub fn to_array(self) -> [f64; 4] {
        [self.gas_opacity, self.dust, self.h2, self.carbon]
    }

    /// The inverse of [`Absorbers::to_array`].
    #[inline(always)]
    pub fn from_array([gas_opacity, dust, h2, carbon]: [f64; 4]) -> Self {
        Self { gas_opacity, dust, h2, carbon }
    }

    /// The same, times a `length`.
    #[inline(always)]
    pub(crate) fn in_length(self, length: f64) -> [f64; 4] {
        self.to_array().map(|value| value * length)
    }
}
