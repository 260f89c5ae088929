//! A zone's density or temperature, where a formula gives it.

use photism_core::constants::PC;
use photism_mesh::Grid;

use super::document::Mistake;
use super::formula::Formula;

/// Along each axis, the cells that [`Profile::mean`] looks at.
const SAMPLES: usize = 9;

#[derive(Clone, Debug)]
pub(crate) struct Profile {
    /// Where the case has it.
    pub key: String,
    pub formula: Formula,
    /// The point that `r` is measured from, cm.
    pub centre: [f64; 3],
    /// For a density.
    pub floor: f64,
}

impl Profile {
    /// At a cell's centre.
    pub(super) fn in_cell(&self, grid: &Grid, cell: [usize; 3]) -> Result<f64, Mistake> {
        let point = grid.centre(cell);
        let offsets = (0..3).filter(|&axis| grid.active()[axis]).map(|axis| point[axis] - self.centre[axis]);
        let value = self.formula.at(point, offsets.map(|offset| offset * offset).sum::<f64>().sqrt());
        let cause = if !(value.is_finite() && value > 0.0) {
            "but it must be positive and finite"
        } else if value < self.floor {
            "which is below physics.density_floor"
        } else {
            return Ok(value);
        };
        let place = point.map(|x| x / PC);
        Err(Mistake::new(&self.key, format!("it is {value:e} at {place:.4?} pc, {cause}; max(a, b) can bound it")))
    }

    /// Over some of the cells between two corners whose centres pass a test, or `None` if it meets none. It is an error
    /// only if no value is valid, since a later region may cover the others.
    pub(super) fn mean(
        &self,
        grid: &Grid,
        [lower, upper]: [[f64; 3]; 2],
        holds: impl Fn([f64; 3]) -> bool,
    ) -> Result<Option<f64>, Mistake> {
        let sample = |number: usize| {
            let place = [number % SAMPLES, number / SAMPLES % SAMPLES, number / (SAMPLES * SAMPLES)];
            grid.cell_holding([0, 1, 2].map(|axis| {
                let [lower, upper] = [lower[axis], upper[axis]].map(|x| x.clamp(grid.min()[axis], grid.max()[axis]));
                lower + (upper - lower) * (place[axis] as f64 + 0.5) / SAMPLES as f64
            }))
        };
        let cells = (0..SAMPLES.pow(3)).map(sample).filter(|&cell| holds(grid.centre(cell)));
        let mut values: Vec<_> = cells.map(|cell| self.in_cell(grid, cell)).collect();
        match values.iter().flatten().count() {
            0 => values.pop().transpose(),
            count => Ok(Some(values.iter().flatten().map(|value| value / count as f64).sum())),
        }
    }
}
