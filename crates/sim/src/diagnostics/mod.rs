//! What is measured of a state: the history's columns, and the fields of snapshots.

pub(crate) mod budget;
pub(crate) mod disc;
pub(crate) mod fields;
pub(crate) mod row;
pub(crate) mod totals;

use photism_core::constants::MYR;

use self::row::Row;
use crate::state::State;

pub(crate) fn clock_columns(state: &State, row: &mut Row) {
    row.add_count("step", state.clock.steps);
    row.add("time_Myr", state.clock.time / MYR);
    row.add("dt_Myr", state.clock.dt / MYR);
}
