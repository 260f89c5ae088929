//! The gravitational field.

use photism_gravity::{External, Poisson};
use photism_mesh::{Block, Grid, Padded};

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

    /// What gives the whole potential in and around each of this rank's blocks. Collective.
    pub fn around_blocks<'a>(&'a self, grid: &'a Grid) -> impl Fn(&Block) -> Padded + Sync + 'a {
        let own = self.poisson.as_ref().map(|poisson| (poisson, poisson.with_ghosts()));
        move |block| {
            let mut padded =
                own.as_ref().map_or_else(|| Padded::new(block), |(poisson, near)| poisson.padded(near, block));
            let [first, spacing] = [grid.centre(block.origin), grid.spacing()];
            let place = |axis: usize, index: isize| first[axis] + index as f64 * spacing[axis];
            let [_, rows, planes] = block.cells.map(|count| -1..=count as isize);
            for k in planes.filter(|_| self.external.exists()) {
                for j in rows.clone() {
                    let along_row = self.external.along_row(place(1, j), place(2, k));
                    (-1..).zip(padded.row_mut(j, k)).for_each(|(i, value)| *value += along_row(place(0, i)).potential);
                }
            }
            padded
        }
    }

    /// The whole potential in one of this rank's blocks, erg/g.
    pub fn potential(&self, grid: &Grid, block: &Block) -> Vec<f64> {
        let own = self.poisson.as_ref().map(|poisson| poisson.potential().block(block.index));
        let external = |offset| self.external.at(grid.centre(block.cell_at(offset))).potential;
        (0..block.count()).map(|offset| own.map_or(0.0, |own| own[offset]) + external(offset)).collect()
    }
}
