//! `summary.json`.

use photism_core::constants::MYR;
use photism_mesh::Traffic;
use photism_sim::{Error, Simulation, Timers};
use serde::{Deserialize, Serialize, Serializer};

use crate::folder::{self, Folder};
use crate::hdf::format::VERSION;

const FORMAT_VERSION: u32 = 1;

/// Why a run ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stop {
    /// `time.end`.
    End,
    /// `time.max_steps`.
    MaxSteps,
    /// `time.wall_limit`.
    WallLimit,
    /// Ctrl-C, or a batch system.
    Signal,
}

/// How a run went.
#[derive(Serialize)]
pub struct Summary {
    format_version: u32,
    photism_version: &'static str,
    /// Why it ended.
    pub stopped_by: Stop,
    /// Since the start.
    pub steps: u64,
    #[serde(rename = "time_Myr")]
    time_myr: f64,
    cells: usize,
    threads: usize,
    ranks: usize,
    simd: &'static str,
    cell_steps_per_second: f64,
    /// Wall time.
    #[serde(serialize_with = "by_stage")]
    pub seconds: Timers,
    /// What its operators have found.
    #[serde(flatten)]
    pub findings: toml::Table,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    by_rank: Vec<Rank>,
}

fn by_stage<S: Serializer>(timers: &Timers, serializer: S) -> Result<S::Ok, S::Error> {
    timers.by_stage().serialize(serializer)
}

/// Since the process started.
#[derive(Serialize)]
struct Rank {
    blocks: usize,
    #[serde(flatten)]
    sent: Traffic,
}

impl Summary {
    /// Collective.
    pub fn new(simulation: &Simulation, stopped_by: Stop) -> Self {
        let grid = &simulation.case().grid;
        let steps = simulation.state().steps();
        let cell_steps = grid.count() as f64 * steps as f64;
        let ranks = grid.team().all((grid.own_blocks().len(), grid.team().traffic()));
        Self {
            format_version: FORMAT_VERSION,
            photism_version: VERSION,
            stopped_by,
            steps,
            time_myr: simulation.state().time() / MYR,
            cells: grid.count(),
            threads: rayon::current_num_threads(),
            ranks: ranks.len(),
            simd: simulation.case().model.isa().name(),
            cell_steps_per_second: if steps > 0 { cell_steps / simulation.timers().in_steps() } else { 0.0 },
            seconds: simulation.timers().clone(),
            findings: simulation.conclude(),
            by_rank: ranks.iter().filter(|_| ranks.len() > 1).map(|&(blocks, sent)| Rank { blocks, sent }).collect(),
        }
    }

    /// Collective.
    pub fn write(&self, folder: &Folder) -> Result<(), Error> {
        folder.write(folder::SUMMARY, serde_json::to_string_pretty(self).expect("a summary is plain data") + "\n")
    }
}
