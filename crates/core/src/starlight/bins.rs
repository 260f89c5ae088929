//! The bins in wavelength, and the rows of the tables that use them.

use core::ops::Range;

use libm::pow;

/// The number of bins in wavelength.
pub const BINS: usize = 56;

/// Where the bins are laid out evenly in the logarithm: the first bin of each stretch, and its lower edge in nm.
const STRETCHES: [(usize, f64); 6] = [(0, 9.0), (1, 22.8), (16, 91.2), (20, 110.8), (36, 206.6), (BINS, 1000.0)];

/// The lower edge of a bin, nm. Bin [`BINS`] gives the upper edge of the last.
pub fn bin_edge(bin: usize) -> f64 {
    let stretch = STRETCHES.iter().rposition(|start| start.0 <= bin).unwrap_or(0);
    let (first, low) = STRETCHES[stretch];
    let Some(&(next, high)) = STRETCHES.get(stretch + 1) else { return low };
    low * pow(high / low, (bin - first) as f64 / (next - first) as f64)
}

/// A band of wavelength.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Band {
    /// The Lyman continuum, below 91.2 nm.
    LyC,
    /// The Lyman-Werner band, to 110.8 nm.
    Lw,
    /// The photoelectric band, to 206.6 nm.
    Pe,
    /// The last two together.
    Fuv,
    /// Optical and near-ultraviolet light, to 1000 nm.
    Optical,
}

impl Band {
    /// Its bins.
    pub fn bins(self) -> Range<usize> {
        let [first, last] = match self {
            Self::LyC => [0, 2],
            Self::Lw => [2, 3],
            Self::Pe => [3, 4],
            Self::Fuv => [2, 4],
            Self::Optical => [4, 5],
        };
        STRETCHES[first].0..STRETCHES[last].0
    }
}

/// A solar mass of stars at one age, in the units of the tables.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Epoch {
    pub age_myr: f32,
    /// The bolometric luminosity, L☉; ionizing photons, 1e46/s; the mean cross sections of H and H2, 1e-18 cm²; and
    /// the mean energies of their photoelectrons, eV.
    pub totals: [f32; 6],
    /// L☉ in each bin.
    pub bins: [f32; BINS],
}

/// Dust cross sections per H nucleus in each bin, 1e-21 cm²: for absorption, extinction and radiation pressure.
#[doc(hidden)]
pub type Grains = [[f32; BINS]; 3];
