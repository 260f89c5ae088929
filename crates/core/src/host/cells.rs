//! What a host holds, and how the model reaches it.

use crate::{Conditions, Error};

/// What a host holds of a cell's gas, in its [`Units`](super::Units).
///
/// Advection leaves abundances a little off, so they are mended on the way in: those down to -1e-4 count as zero,
/// and hydrogen's are scaled to sum to 1 if they are within 10% of it. Anything worse is an error.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Matter {
    /// The mass density, helium included.
    pub density: f64,
    /// The internal energy.
    pub energy: f64,
    /// H2 per H nucleus, at most 0.5.
    pub x_h2: f64,
    /// H+ per H nucleus.
    pub x_hii: f64,
    /// Electrons per H nucleus. A step finds them afresh, starting from this value.
    pub x_e: f64,
    /// H atoms per H nucleus. `None` stands for the rest of the hydrogen, which is accurate enough unless the host
    /// needs the opacity of highly ionized gas. Results always have it.
    pub x_hi: Option<f64>,
    /// C atoms per H nucleus, for the columns that shield carbon. It is a result of a step, and is never read.
    pub x_ci: f64,
}

impl Matter {
    /// Matter whose other hydrogen is atomic.
    #[inline]
    pub fn new(density: f64, energy: f64, x_h2: f64, x_hii: f64, x_e: f64) -> Self {
        Self { density, energy, x_h2, x_hii, x_e, x_hi: None, x_ci: 0.0 }
    }
}

/// A host's cells, in any layout. A cell may be read several times, and cells finish in no fixed order.
pub trait Cells {
    /// How many there are.
    fn count(&self) -> usize;
    /// A cell's gas.
    fn matter(&self, cell: usize) -> Matter;
    /// What surrounds a cell whose density is `n_h` H nuclei per cm³. The result's own `n_h` does not count.
    fn conditions(&self, cell: usize, n_h: f64) -> Conditions;
    /// Whether [`Cells::conditions`] is the same for every cell and density. Saying so saves some nanoseconds a cell.
    #[inline]
    fn has_uniform_conditions(&self) -> bool {
        false
    }
    /// Stores a cell's gas after a step. Its density has not changed.
    fn set_matter(&mut self, cell: usize, matter: &Matter);
    /// Hears of each cell's number of substeps, or of why it stays as it was.
    #[inline]
    fn note(&mut self, _cell: usize, _outcome: Result<u32, Error>) {}
}
