//! A user's own heating, as a function of the whole grid.

use std::sync::Arc;

use photism_mesh::Block;

use super::State;
use super::cells::Cell;
use crate::error::Error;

/// Gives the net heating of a state at a time, in erg/s per H nucleus, for the whole grid with x running fastest.
pub type HeatingFunction = Arc<dyn Fn(&State, f64) -> Result<Vec<f64>, Error> + Send + Sync>;

/// What the operator and the summary's `seconds` call it.
pub(crate) const NAME: &str = "own_heating";

#[derive(Default)]
pub(crate) struct OwnHeating {
    pub function: Option<HeatingFunction>,
    /// Within a substep: the rates that the thermal model holds fixed.
    pub held: Option<Vec<f64>>,
    /// In this step, erg.
    pub added: f64,
}

impl State {
    /// All cells, as one box.
    pub(crate) fn whole(&self) -> Block {
        Block { index: 0, origin: [0; 3], cells: self.cells() }
    }

    /// What finds a cell in an array of the whole grid.
    pub(crate) fn offsets(&self) -> impl Fn(&Cell) -> usize + Sync + use<> {
        let (grid, whole) = (self.case.grid.clone(), self.whole());
        move |cell| whole.offset_of(grid.cell_holding(cell.position))
    }

    /// The function's rates for the gas as it is, `later` than the state's time. There are none without a function.
    pub(crate) fn own_heating_rates(&self, later: f64) -> Result<Vec<f64>, Error> {
        let Some(function) = &self.own_heating.function else { return Ok(Vec::new()) };
        let (whole, values) = (self.whole(), function(self, self.time() + later)?);
        let cause = match values.iter().position(|value| !value.is_finite()) {
            _ if values.len() != whole.count() => format!("has {} values for {} cells", values.len(), whole.count()),
            Some(offset) => format!("is {} in the cell {:?}", values[offset], whole.cell_at(offset)),
            None => return Ok(values),
        };
        Err(Error::Input(format!("the heating {cause}")))
    }
}
