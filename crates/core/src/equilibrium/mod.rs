//! Thermal and chemical equilibrium: of one cell, along a curve in density, and through a slab.

mod balance;
mod constraints;
#[cfg(feature = "alloc")]
pub(crate) mod curve;
mod newton;
mod search;
#[cfg(feature = "alloc")]
pub(crate) mod slab;

use self::balance::{Columns, Problem};
pub use self::constraints::{Constraints, Thermal};
use crate::{Conditions, Error, Gas, Model};

impl Model {
    /// The gas in equilibrium. Of several, it is the one with the least H2. Gas that nothing heats is at the
    /// temperature floor.
    pub fn equilibrium(&self, conditions: &Conditions, constraints: &Constraints) -> Result<Gas, Error> {
        solve(self, conditions, constraints, None)
    }

    /// The equilibrium that `gas` lies near, or comes to as its H2 forms or is destroyed. From a good guess this is
    /// many times as fast as [`Model::equilibrium`].
    pub fn equilibrium_near(
        &self,
        gas: &Gas,
        conditions: &Conditions,
        constraints: &Constraints,
    ) -> Result<Gas, Error> {
        gas.validate()?;
        solve(self, conditions, constraints, Some(gas))
    }
}

fn solve(model: &Model, conditions: &Conditions, fixed: &Constraints, guess: Option<&Gas>) -> Result<Gas, Error> {
    conditions.validate()?;
    fixed.validate()?;
    let problem = Problem::new(model, *conditions, *fixed, Columns::default());
    let root = guess.and_then(|gas| problem.near(gas)).map_or_else(|| problem.least_molecular(), Ok)?;
    Ok(problem.state(&root).gas)
}
