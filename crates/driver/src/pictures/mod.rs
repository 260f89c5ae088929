//! Pictures of a run, from its files or its state: `photism plot`, and the overview that every run leaves.

pub(crate) mod command;
mod equilibria;
pub(crate) mod files;
pub(crate) mod marks;
pub(crate) mod overview;
