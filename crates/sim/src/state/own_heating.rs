//! A user's own heating, as a function of the whole grid.

use std::sync::Arc;

use photism_mesh::{Block, Grid};

use super::State;
use crate::error::Error;

/// Gives the net heating of a state at a time, in erg/s per H nucleus, for the whole grid with x running fastest.
pub type HeatingFunction = Arc<dyn Fn(&State, f64) -> Result<Vec<f64>, Error> + Send + Sync>;

/// What the operator and the summary's `seconds` call it.
pub(crate) const NAME: &str = "own_heating";

/// What the function gave.
pub(crate) struct HeatingRates {
    whole: Block,
    values: Vec<f64>,
}

impl HeatingRates {
    pub fn of_cell(&self, cell: [usize; 3]) -> f64 {
        self.values[self.whole.offset_of(cell)]
    }

    pub fn at(&self, grid: &Grid, position: [f64; 3]) -> f64 {
        self.of_cell(grid.cell_holding(position))
    }
}

#[derive(Default)]
pub(crate) struct OwnHeating {
    pub function: Option<HeatingFunction>,
    /// Within a step: the rates that the thermal model holds fixed.
    pub held: Option<HeatingRates>,
}

impl State {
    /// Of the gas as it is, for the middle of a step of `dt`; if there is a function.
    pub(crate) fn own_heating_rates(&self, dt: f64) -> Result<Option<HeatingRates>, Error> {
        let Some(function) = &self.own_heating.function else { return Ok(None) };
        let whole = Block { index: 0, origin: [0; 3], cells: self.cells() };
        let values = function(self, self.time() + 0.5 * dt)?;
        let cause = match values.iter().position(|value| !value.is_finite()) {
            _ if values.len() != whole.count() => format!("has {} values for {} cells", values.len(), whole.count()),
            Some(offset) => format!("is {} in the cell {:?}", values[offset], whole.cell_at(offset)),
            None => return Ok(Some(HeatingRates { whole, values })),
        };
        Err(Error::Input(format!("the heating {cause}")))
    }
}
