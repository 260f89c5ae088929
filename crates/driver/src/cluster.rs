//! The ranks that a launcher such as `mpirun` has started, and their threads.

use photism_mesh::Team;

use photism_io::machine;
use photism_sim::Error;

/// What Open MPI, and MPICH and its kin, call the number of ranks.
const MPI_SIZES: [&str; 3] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE"];
const SLURM_TASKS: &str = "SLURM_STEP_NUM_TASKS";
/// For errors of ranks that may have been meant as a sweep.
pub(crate) const SWEEP_ADVICE: &str = "to give each its own run, add --serial";

fn count_in(variable: &str) -> Option<usize> {
    std::env::var(variable).ok()?.parse().ok()
}

fn launched_ranks() -> usize {
    MPI_SIZES.into_iter().chain([SLURM_TASKS]).find_map(count_in).unwrap_or(1)
}

/// Whether `srun` started this process itself. It may set `PMI_SIZE` for any program; MPICH's `mpirun` sets more.
#[cfg(not(feature = "mpi"))]
fn is_task_of_slurm() -> bool {
    let by_mpirun = ["OMPI_COMM_WORLD_SIZE", "MV2_COMM_WORLD_SIZE", "MPI_LOCALNRANKS"].map(count_in);
    by_mpirun == [None; 3] && count_in(SLURM_TASKS) == Some(launched_ranks())
}

/// Does `work` in this process alone.
#[cfg(not(feature = "mpi"))]
pub(crate) fn with_team<T>(work: impl FnOnce(&Team) -> T) -> Result<T, Error> {
    let ranks = launched_ranks();
    if ranks > 1 && !is_task_of_slurm() {
        return Err(Error::Input(format!(
            "this program was built without MPI, so its {ranks} ranks would all do the same work; \
             build it with `--features mpi`, or, {SWEEP_ADVICE}"
        )));
    }
    if ranks > 1 {
        photism_sim::remark!("this program was built without MPI, so each of Slurm's {ranks} tasks makes its own run");
    }
    Ok(work(&Team::default()))
}

/// Does `work` on every rank.
#[cfg(feature = "mpi")]
pub(crate) fn with_team<T>(work: impl FnOnce(&Team) -> T) -> Result<T, Error> {
    // Some launchers name only the rank. Without any, starting MPI would take time for nothing.
    let is_launched = launched_ranks() > 1
        || ["PMIX_RANK", "PMI_RANK", "PALS_RANKID"].iter().any(|name| std::env::var_os(name).is_some());
    if is_launched { crate::mpi::with_team(launched_ranks(), SWEEP_ADVICE, work) } else { Ok(work(&Team::default())) }
}

/// This rank's share of the cores that it may run on. Collective.
pub(crate) fn threads(team: &Team) -> Option<u16> {
    if team.ranks() == 1 {
        return None;
    }
    let bound_to = machine::reported("status", "Cpus_allowed_list:").unwrap_or_default();
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    u16::try_from((cores / machine::ranks_sharing(team, bound_to)).max(1)).ok()
}
