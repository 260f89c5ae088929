//! Refuses a case that is too large for the machine, before any of its memory is taken.

use photism_mesh::Team;
use photism_sim::case::Span;
use photism_sim::memory::{for_grid, for_text};
use photism_sim::{Case, Error};

use crate::machine::{self, bytes_in_words};

/// For the program and the picture, bytes.
const FIXED: f64 = 3e7;
/// A thread's scratch, and the arrays of a snapshot's block, in values for each cell of a block.
const PER_THREAD: f64 = 64.0;

/// The bytes that a run needs in all; or with [`Span::Unused`], `postprocess`.
pub fn needed(case: &Case, span: Span) -> Result<f64, Error> {
    Ok(FIXED + for_text(case) + for_grid(case, span)?)
}

/// Refuses a case whose even shares do not fit into the ranks' machines, or under their limits. Collective.
pub fn require(case: &Case, span: Span, team: &Team) -> Result<(), Error> {
    let apart_from_grid = FIXED + for_text(case);
    let for_grid = for_grid(case, span)?;
    let ranks = team.ranks() as f64;
    let on_this_machine = (apart_from_grid + for_grid) * machine::ranks_sharing(team, String::new()) as f64 / ranks;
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
        machine::require_room(apart_from_grid + for_threads + for_grid / ranks)
            .map_err(|lack| case.mistake("grid.cells", format!("this grid {lack}")))
    }))
}

/// Refuses a case with more regions, sources and supernovae than this process may write out.
pub fn require_text(case: &Case) -> Result<(), Error> {
    machine::require_room(for_text(case)).map_err(|lack| Error::Input(format!("{}: this case {lack}", case.name())))
}
