//! The memory that a case needs, reckoned before any of it is taken.

use photism_mesh::Team;

use super::{cells, steady};
use crate::case::Span;
use crate::machine::{self, bytes_in_words};
use crate::{Case, Error, cluster};

/// For the program and the picture, bytes.
const FIXED: f64 = 3e7;
/// A thread's scratch, and the arrays of a snapshot's block, in values for each cell of a block.
const PER_THREAD: f64 = 64.0;
/// To write a region, source or supernova into the resolved case, bytes.
const PER_ENTRY: f64 = 8e3;

/// The bytes that writing out the resolved case takes.
fn for_text(case: &Case) -> f64 {
    PER_ENTRY * (case.zones.len() + case.stars.len() + case.supernovae.len()) as f64
}

/// The bytes of the arrays that span the grid.
fn for_grid(case: &Case, span: Span) -> f64 {
    let physics = &case.tables.physics;
    let variables = cells::layout(case).variables();
    let scratch = match span {
        Span::Given if physics.hydro => variables + 1,
        Span::Given => 0,
        Span::Unused => steady::MEMORY,
    };
    // Absorbers and absorbed light, and an allowance for rays under way.
    let for_rays = (4 + 8) / if case.rays.is_single(&case.grid) { 2 } else { 1 } + 4;
    let extras = if case.rays.unattenuated || physics.optical_boost { 2 } else { 0 };
    let per_cell = variables + cells::KEPT + 1 + scratch + if case.has_rays() { for_rays + extras } else { 0 };
    case.grid.cells().iter().fold(8.0 * per_cell as f64, |bytes, &count| bytes * count as f64)
}

/// The bytes that a run needs in all; or with [`Span::Unused`], `postprocess`.
pub(crate) fn needed(case: &Case, span: Span) -> f64 {
    FIXED + for_text(case) + for_grid(case, span)
}

/// Refuses a case whose even shares do not fit into the ranks' machines, or under their limits. Collective.
pub(crate) fn require(case: &Case, span: Span, team: &Team) -> Result<(), Error> {
    let on_this_machine = needed(case, span) * cluster::ranks_on_this_machine(team) as f64 / team.ranks() as f64;
    let fits_machine = match machine::memory() {
        Some(there) if on_this_machine > there => {
            let [here, there] = [on_this_machine, there].map(bytes_in_words);
            Err(case.mistake("grid.cells", format!("this grid needs {here} of memory, and the machine has {there}")))
        }
        _ => Ok(()),
    };
    team.agree(fits_machine.and_then(|()| require_text(case)).and_then(|()| {
        let busy_threads = rayon::current_num_threads().min(case.grid.block_count());
        let for_threads = 8.0 * PER_THREAD * (busy_threads * case.grid.block(0).count()) as f64;
        let on_this_rank = FIXED + for_text(case) + for_threads + for_grid(case, span) / team.ranks() as f64;
        machine::require_room(on_this_rank).map_err(|lack| case.mistake("grid.cells", format!("this grid {lack}")))
    }))
}

/// Refuses a case with more regions, sources and supernovae than this process may write out.
pub(crate) fn require_text(case: &Case) -> Result<(), Error> {
    machine::require_room(for_text(case)).map_err(|lack| Error::Input(format!("{}: this case {lack}", case.name())))
}
