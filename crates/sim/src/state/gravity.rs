//! The gravitational field.

use photism_gravity::{External, Poisson};
use photism_mesh::{Block, Grid};

use crate::case::Case;

/// That of the mass as it was at the end of the last step. No checkpoint has it, since it follows from the mass.
pub(crate) struct GravityField {
    pub external: External,
    /// With self-gravity.
    pub poisson: Option<Poisson>,
    /// Of gas and particles, erg: half of `Σ m Φ` for their own potential, and all of it for the external ones.
    pub energy: f64,
}

impl GravityField {
    pub fn new(case: &Case) -> Self {
        let poisson = case.has_self_gravity().then(|| Poisson::new(&case.grid));
        Self { external: case.external_gravity, poisson, energy: 0.0 }
    }

    pub fn exists(&self) -> bool {
        self.poisson.is_some() || self.external.exists()
    }

    /// The whole potential in one of this rank's blocks, erg/g.
    pub fn potential(&self, grid: &Grid, block: &Block) -> Vec<f64> {
        let own = self.poisson.as_ref().map(|poisson| poisson.potential().block(block.index));
        let external = |offset| self.external.at(grid.centre(block.cell_at(offset))).potential;
        (0..block.count()).map(|offset| own.map_or(0.0, |own| own[offset]) + external(offset)).collect()
    }
}
