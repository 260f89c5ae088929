//! The seam between the step and its physics.

use crate::case::{Case, OperatorTable};
use crate::checkpoint::Checkpoint;
use crate::diagnostics::row::Row;
use crate::error::Error;
use crate::state::State;
use crate::state::fields::OwnField;
use crate::thermal::model::ThermalModel;

/// One part of the operator-split step, with its own settings and state. Times are in seconds.
pub trait Operator: Send + Sync {
    /// What the summary's `seconds` and a checkpoint call it.
    fn name(&self) -> &str;

    /// Advances the gas by `dt`, from [`State::time`] on.
    fn advance(&mut self, state: &mut State, dt: f64) -> Result<(), Error>;

    /// The longest that the next step may be.
    fn time_step(&self, _state: &State) -> f64 {
        f64::INFINITY
    }

    /// The times at which something sudden happens. A step ends at each, and the next is chosen afresh.
    fn events(&self, _state: &State) -> Vec<f64> {
        Vec::new()
    }

    /// Names what it carries from step to step. The one call serves to save and to resume.
    fn checkpoint(&mut self, _checkpoint: &mut Checkpoint) {}

    /// Adds its columns to a row of the history.
    fn report(&self, _state: &State, _row: &mut Row) {}

    /// The arrays that the state is to hold for it. Checkpoints, load balancing and the memory estimate cover them.
    #[doc(hidden)]
    fn fields(&self) -> &[OwnField] {
        &[]
    }

    /// The `f64` that it holds for each cell besides, for the memory estimate.
    #[doc(hidden)]
    fn scratch_per_cell(&self) -> usize {
        0
    }

    /// Drops that scratch, before blocks move to other ranks.
    #[doc(hidden)]
    fn drop_scratch(&mut self) {}

    /// Derives what follows from gas that no step has made: that of the start, of a checkpoint, or of an edit.
    #[doc(hidden)]
    fn refresh(&mut self, _state: &mut State) {}

    /// Sets off those of its events that are due.
    #[doc(hidden)]
    fn meet_events(&mut self, _state: &mut State) {}

    /// Shortens `dt`, the first step after the start or an event, of which no earlier step tells anything.
    #[doc(hidden)]
    fn first_step(&mut self, state: &mut State, dt: f64) -> Result<f64, Error> {
        Ok(dt.min(self.time_step(state)))
    }

    /// Looks at the state that all operators together have made, at the step's end.
    #[doc(hidden)]
    fn end_step(&mut self, _state: &mut State) -> Result<(), Error> {
        Ok(())
    }

    /// Adds its values to the summary of a run, and makes its closing remarks.
    #[doc(hidden)]
    fn conclude(&self, _state: &State, _summary: &mut toml::Table) {}
}

/// The operator for a case, if that has any use for it.
pub(crate) type Built = Result<Option<Box<dyn Operator>>, Error>;

/// A built-in operator, as the step's list knows it.
pub(crate) struct Declaration {
    /// The table of a case file that is its alone.
    pub table: Option<OperatorTable>,
    /// It takes no memory for the grid, so that `photism check` can call it.
    pub build: fn(&Case, &dyn ThermalModel) -> Built,
}
