//! Predicts a case's time on a cluster: it runs some steps on that many ranks, as threads, and replays their record.

mod magnify;
mod record;
mod replay;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use photism_io::{case_file, checkpoint, gas_file};
use photism_mesh::Team;
use photism_sim::case::Span;
use photism_sim::{Case, Error, Simulation};

use self::record::{Event, on_ranks};
use self::replay::{Network, replay};

/// Prints a case's time for a step on a simulated cluster, and its share of perfect scaling
#[derive(Parser)]
struct Options {
    /// The case file
    case: PathBuf,
    /// Overrides a key of the case
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Goes on from this checkpoint
    #[arg(long, value_name = "FILE")]
    resume: Option<PathBuf>,
    /// The numbers of ranks, of one core each
    #[arg(long, value_delimiter = ',', required = true, value_parser = clap::value_parser!(u32).range(1..))]
    ranks: Vec<u32>,
    /// Stands for a grid that is so many times finer, by blocks that are so many times smaller; one for all ranks, or one for each
    #[arg(long, value_delimiter = ',', default_value = "1", value_parser = clap::value_parser!(u32).range(1..=8))]
    magnify: Vec<u32>,
    /// Steps before those that are timed, or on full blocks before one that warms up. Blocks are dealt out by their cost before steps 3, 13 and so on
    #[arg(long, default_value_t = 3)]
    skip: u32,
    /// Steps that are timed
    #[arg(long, default_value_t = 2, value_parser = clap::value_parser!(u32).range(1..))]
    steps: u32,
    /// Each stretch of work counts with the least time of so many runs
    #[arg(long, default_value_t = 3)]
    repeats: u32,
    #[command(flatten)]
    network: Network,
}

/// On the ranks of `team`, in blocks that are so many times `smaller` than usual.
fn start(mut case: Case, team: &Team, smaller: u32, checkpoint: Option<&PathBuf>) -> Result<Simulation, Error> {
    case.grid = case.grid.clone().with_block_side(case.grid.block_side().div_ceil(smaller as usize)).shared_by(team);
    match checkpoint {
        Some(path) => checkpoint::resume(path, case, None).map(|(simulation, _)| simulation),
        None => gas_file::open(&case).and_then(|arrays| Simulation::start(case, None, arrays)),
    }
}

fn step(simulation: &mut Simulation, count: u32) -> Result<(), Error> {
    (0..count).try_for_each(|_| simulation.step(f64::INFINITY).and_then(|()| simulation.history_row().map(drop)))
}

impl Options {
    fn record(&self, case: &Case, ranks: u32, smaller: u32) -> Result<Vec<Vec<Event>>, Error> {
        let of_rank = |team: &Team| {
            let mut simulation = start(case.clone(), team, smaller, self.resume.as_ref())?;
            step(&mut simulation, self.skip)?;
            let mut once = || {
                let mut copy = simulation.copy()?;
                // The hydrodynamics takes its memory in the first step, but its time is not used of small blocks.
                step(&mut copy, u32::from(smaller == 1))?;
                record::begin(smaller);
                step(&mut copy, self.steps).map(|()| record::end())
            };
            let first = once()?;
            (1..self.repeats).try_fold(first, |record, _| Ok(record::least(record, once()?)))
        };
        on_ranks(ranks as usize, self.network.per_node as usize, of_rank).into_iter().collect()
    }

    fn run(&self) -> Result<(), Error> {
        if ![1, self.ranks.len()].contains(&self.magnify.len()) {
            return Err(Error::Input("--magnify takes one factor, or one for each of --ranks".into()));
        }
        let case = case_file::read(Span::Given, &self.case, &self.set)?;
        let points = || self.ranks.iter().copied().zip(self.magnify.iter().copied().cycle());
        // Those of full blocks set the scale of all times, so they are taken together, under one load of the machine.
        let counts: BTreeSet<u32> = points().map(|(ranks, factor)| ranks.div_ceil(factor.pow(3))).chain([1]).collect();
        let in_full = counts.into_iter().map(|ranks| Ok((ranks, self.record(&case, ranks, 1)?)));
        let in_full = in_full.collect::<Result<BTreeMap<_, _>, Error>>()?;
        let alone = replay(&in_full[&1], self.network).total;
        println!(
            "one core takes {:.1} ms a step on {:?} cells",
            1e3 * alone / f64::from(self.steps),
            case.grid.cells()
        );
        for (ranks, factor) in points() {
            let mut records = in_full[&ranks.div_ceil(factor.pow(3))].clone();
            if factor > 1 {
                let mut full = std::mem::replace(&mut records, self.record(&case, ranks, factor)?);
                magnify::magnify(&mut records, &mut full, factor);
            }
            print!("{ranks} ranks, {:?} cells: ", case.grid.cells().map(|cells| cells * factor as usize));
            self.report(&records, alone * f64::from(factor.pow(3)) / f64::from(ranks));
        }
        Ok(())
    }

    /// `perfect` is the time that perfect scaling would give.
    fn report(&self, records: &[Vec<Event>], perfect: f64) {
        let per_step = 1e3 / f64::from(self.steps);
        let timing = replay(records, self.network);
        println!("{:.1} ms a step, {:.0}% of perfect", timing.total * per_step, 100.0 * perfect / timing.total);
        let unhindered = replay(records, Network { latency: 0.0, bandwidth: f64::INFINITY, ..self.network });
        println!("  with no delay between nodes, {:.1} ms", unhindered.total * per_step);
        for ((name, [work, wait]), most) in record::stages().iter().zip(timing.by_stage).zip(timing.busiest) {
            if work + wait > 0.005 * timing.total {
                let [work, wait, most] = [work, wait, most].map(|seconds| seconds * per_step);
                println!("  {name:18} works {work:8.1} ms, waits {wait:8.1} ms; the busiest rank works {most:8.1} ms");
            }
        }
    }
}

fn main() -> ExitCode {
    log::set_logger(&record::StageLog).expect("there is no other logger");
    log::set_max_level(log::LevelFilter::Trace);
    Options::parse().run().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
