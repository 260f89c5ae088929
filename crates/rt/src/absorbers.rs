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
