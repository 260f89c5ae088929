//! What a run writes.

pub(crate) mod folder;
pub(crate) mod history;
pub(crate) mod overview;
pub(crate) mod snapshot;
mod totals;
