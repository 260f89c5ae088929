//! The memory that a case needs, reckoned before any of it is taken.

use crate::case::{Case, Span};
use crate::error::Error;
use crate::initial::settle;
use crate::simulation::built_in_operators;
use crate::state::fields::Fields;
use crate::thermal;

/// The bytes of the arrays that span the grid: in a run, or with [`Span::Unused`], in the search for a steady state.
pub fn for_grid(case: &Case, span: Span) -> Result<f64, Error> {
    let mut case = case.clone();
    let mut per_cell = Fields::built_in_count(case.layout());
    if matches!(span, Span::Unused) {
        case.tables.physics.hydro = false;
        per_cell += settle::SCRATCH_PER_CELL;
    }
    for operator in built_in_operators(&case, &*thermal::named_in(&case))? {
        per_cell += operator.fields().len() + operator.scratch_per_cell();
    }
    Ok(case.grid.cells().iter().fold(8.0 * per_cell as f64, |bytes, &count| bytes * count as f64))
}

/// The bytes that writing out the resolved case takes.
pub fn for_text(case: &Case) -> f64 {
    /// For a region, source, particle or supernova.
    const PER_ENTRY: f64 = 8e3;
    PER_ENTRY * (case.zones.len() + case.stars.len() + case.particles.len() + case.supernovae.len()) as f64
}
