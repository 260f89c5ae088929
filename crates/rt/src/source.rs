//! A point source of radiation.

/// The most sources that a trace takes.
pub const MAX_SOURCES: usize = 1 << u16::BITS;

/// A point source inside the grid or on its faces.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Source {
    /// cm.
    pub position: [f64; 3],
    /// Luminosity in the Lyman continuum, erg/s.
    pub lyc: f64,
    /// In the photoelectric band.
    pub pe: f64,
    /// In the Lyman-Werner band.
    pub lw: f64,
    /// In optical light, which only pushes dust.
    pub optical: f64,
}

impl Source {
    /// Its Lyman continuum alone.
    pub(crate) fn ionizing(&self) -> Self {
        Self { position: self.position, lyc: self.lyc, ..Self::default() }
    }

    /// Its luminosities, in the order above.
    pub fn by_band(&self) -> [f64; 4] {
        [self.lyc, self.pe, self.lw, self.optical]
    }
}
