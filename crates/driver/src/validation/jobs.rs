//! The validation's simulations, and their turns on the cores.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::pace::{self, roughly};
use crate::console::say;
use crate::threads::{pool, with_threads};
use crate::{examples, run, signals};
use photism_io::history::Course;
use photism_io::stored::Stored;
use photism_io::summary::{Stop, Summary};
use photism_io::{case_file, checkpoint, folder};
use photism_sim::{Case, Error};

/// A job of at most so many cells a side runs on one thread, beside others.
const SMALL: usize = 48;
/// What a run's start and its last files take, s.
const OVERHEAD: f64 = 0.2;

/// A built-in case, changed to one octant about its source.
pub(super) struct Job {
    pub name: String,
    pub example: &'static str,
    /// Along each side, and that side.
    pub cells: usize,
    pub side_pc: f64,
    pub settings: Vec<String>,
    /// About how many it takes.
    pub steps: f64,
    /// About what a cell and step take on one core of the machine that [`pace`] compares with, ns.
    pub cost: f64,
}

pub(super) struct Outcome {
    pub summary: Summary,
    pub folder: PathBuf,
}

pub(super) type Outcomes = HashMap<String, Outcome>;

impl Outcome {
    pub fn history(&self) -> Result<Course, Error> {
        let judged = [
            "time_Myr",
            "dt_Myr",
            "radial_momentum_Msun_kms",
            "ionized_mass_Msun",
            "front_radius_pc",
            "shell_radius_pc",
            "f_gas",
        ];
        Course::read(&self.folder.join(folder::HISTORY), &judged)
    }

    pub fn snapshot(&self, number: u32) -> Result<Stored, Error> {
        Stored::open(&self.folder.join(folder::snapshot(number)))
    }
}

/// The time in Myr and a column of a history, row by row.
pub(super) fn series<'a>(history: &'a Course, column: &str) -> impl Iterator<Item = (f64, f64)> + use<'a> {
    history.column("time_Myr").iter().copied().zip(history.column(column).iter().copied())
}

/// A column of a history at a time in Myr, between its rows.
pub(super) fn at(history: &Course, column: &str, time: f64) -> f64 {
    between(history.column("time_Myr"), history.column(column), time)
}

/// `ys` at `x`, along rising `xs`.
pub(super) fn between(xs: &[f64], ys: &[f64], x: f64) -> f64 {
    let i = xs.partition_point(|&other| other < x).min(xs.len().saturating_sub(1)).max(1);
    let (Some(&[x0, x1]), Some(&[y0, y1])) = (xs.get(i - 1..=i), ys.get(i - 1..=i)) else { return f64::NAN };
    y0 + (y1 - y0) * (x - x0) / (x1 - x0)
}

impl Job {
    fn case(&self) -> Result<Case, Error> {
        let (cells, side) = (self.cells, self.side_pc);
        let octant = [
            format!("grid.cells=[{cells},{cells},{cells}]"),
            "grid.min=['0 pc','0 pc','0 pc']".into(),
            format!("grid.max=['{side} pc','{side} pc','{side} pc']"),
            "grid.boundary={x_min='reflect',y_min='reflect',z_min='reflect'}".into(),
            "output.snapshots=0".into(),
        ];
        case_file::parse(&self.name, examples::text(self.example)?, &[&octant[..], &self.settings].concat())
    }

    /// On one core, after it has taken `done` steps.
    fn seconds(&self, done: f64) -> f64 {
        OVERHEAD + 1e-9 * self.cost * (self.cells as f64).powi(3) * (self.steps - done).max(0.0)
    }

    /// The steps that this version of the program has already taken of this very case.
    fn steps_done(&self, runs: &Path) -> Option<f64> {
        checkpoint::steps_of(&runs.join(&self.name).join(folder::CHECKPOINT), &self.case().ok()?)
            .map(|steps| steps as f64)
    }

    fn run(&self, runs: &Path, resumes: bool) -> Result<Outcome, Error> {
        let (case, folder) = (self.case()?, runs.join(&self.name));
        let resumes = resumes && self.steps_done(runs).is_some();
        let summary = if resumes { run::from_checkpoint(case, &folder) } else { run::from_start(case, &folder, true) }?;
        Ok(Outcome { summary, folder })
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Says how long the jobs should take on idle cores: those of each example, and all.
pub(super) fn estimate(jobs: &[Job], runs: &Path, threads: Option<u16>, resumes: bool) -> Result<(), Error> {
    if jobs.is_empty() {
        return Ok(());
    }
    let (cores, slowness) = (pool(threads)?.current_num_threads(), pace::slowness()?);
    let left = |job: &Job| {
        let done = if resumes { job.steps_done(runs) } else { None };
        slowness * job.seconds(done.unwrap_or(0.0))
    };
    let mut all = Vec::new();
    for alike in jobs.chunk_by(|a, b| a.example == b.example) {
        let times: Vec<(bool, f64)> = alike.iter().map(|job| (job.cells <= SMALL, left(job))).collect();
        let sum = times.iter().map(|time| time.1).sum();
        say!("{}: {}, about {} of one core", alike[0].example, counted(alike.len(), "run"), roughly(sum));
        all.extend(times);
    }
    let of = |is_small: bool| all.iter().filter(move |time| time.0 == is_small).map(|time| time.1);
    // Small jobs take at least as long as the longest of them.
    let small = of(true).fold(of(true).sum::<f64>() / cores as f64, f64::max);
    let expected = roughly(small + of(false).sum::<f64>() / cores as f64);
    say!("{}, which should take about {expected} on {}", counted(jobs.len(), "run"), counted(cores, "thread"));
    Ok(())
}

/// Runs the jobs into folders under `runs`. Small ones go side by side on one thread each, and large ones on all.
pub(super) fn run(jobs: &[Job], runs: &Path, threads: Option<u16>, resumes: bool) -> Result<Outcomes, Error> {
    estimate(jobs, runs, threads, resumes)?;
    let cores = pool(threads)?.current_num_threads();
    let (done, next) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let run = |job: &Job, threads: Option<u16>| {
        let stopped = || {
            let how = if resumes { "the same command" } else { "--resume" };
            Error::Failure(format!("stopped by a signal; {how} goes on from here"))
        };
        if signals::have_asked_to_stop() {
            return Err(stopped());
        }
        let outcome = with_threads(threads, || job.run(runs, resumes))
            .map_err(|error| Error::Failure(format!("{}: {error}", job.name)))?;
        if outcome.summary.stopped_by != Stop::End {
            return Err(stopped());
        }
        say!(
            "{:3} of {}: {}, {} steps",
            done.fetch_add(1, Ordering::Relaxed) + 1,
            jobs.len(),
            job.name,
            outcome.summary.steps
        );
        Ok((job.name.clone(), outcome))
    };
    let (mut small, mut large): (Vec<&Job>, Vec<&Job>) = jobs.iter().partition(|job| job.cells <= SMALL);
    small.sort_by(|a, b| b.seconds(0.0).total_cmp(&a.seconds(0.0)));
    large.sort_by(|a, b| a.seconds(0.0).total_cmp(&b.seconds(0.0)));
    let worker = || {
        std::iter::from_fn(|| small.get(next.fetch_add(1, Ordering::Relaxed)))
            .map(|job| run(job, Some(1)))
            .collect::<Vec<_>>()
    };
    let outcomes: Vec<_> = std::thread::scope(|scope| {
        let workers: Vec<_> = (0..cores.min(small.len())).map(|_| scope.spawn(worker)).collect();
        workers
            .into_iter()
            .flat_map(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    });
    outcomes.into_iter().chain(large.into_iter().map(|job| run(job, threads))).collect()
}
