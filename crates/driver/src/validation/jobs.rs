//! The validation's simulations, and their turns on the cores.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use indicatif::HumanDuration;

use crate::console::say;
use crate::threads::{pool, with_threads};
use crate::{examples, run, signals};
use photism_io::history::Course;
use photism_io::summary::{Stop, Summary};
use photism_io::{case_file, checkpoint, folder};
use photism_sim::{Case, Error, Simulation};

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
        ];
        Course::read(&self.folder.join(folder::HISTORY), &judged)
    }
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

    fn cell_steps(&self) -> f64 {
        (self.cells as f64).powi(3) * self.steps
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

/// The time of one core for a cell and step, from a small H II region.
fn cost() -> Result<f64, Error> {
    let settings = vec!["time.step=cfl".into()];
    let case =
        Job { name: "trial".into(), example: "hii_region", cells: 24, side_pc: 15.0, settings, steps: 30.0 }.case()?;
    with_threads(Some(1), || {
        let end = case.tables.time.end.cgs;
        let mut simulation = Simulation::start(case, None, None)?;
        let start = Instant::now();
        (0..30).try_for_each(|_| simulation.step(end))?;
        Ok(start.elapsed().as_secs_f64() / (30.0 * simulation.case().grid.count() as f64))
    })
}

/// Runs the jobs into folders under `runs`. Small ones go side by side on one thread each, and large ones on all.
pub(super) fn run(jobs: &[Job], runs: &Path, threads: Option<u16>, resumes: bool) -> Result<Outcomes, Error> {
    const SMALL: usize = 48;
    let cores = pool(threads)?.current_num_threads();
    if !jobs.is_empty() {
        let left = |job: &Job| {
            job.cell_steps() * (1.0 - job.steps_done(runs).filter(|_| resumes).unwrap_or(0.0) / job.steps).max(0.0)
        };
        let expected = Duration::from_secs_f64(jobs.iter().map(left).sum::<f64>() * cost()? / cores as f64);
        let threads = if cores == 1 { "thread" } else { "threads" };
        say!("{} runs, which should take about {} on {cores} {threads}", jobs.len(), HumanDuration(expected));
    }
    let (done, next) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let run = |job: &Job, threads: Option<u16>| {
        let stopped = || {
            Error::Failure(format!(
                "stopped by a signal{}",
                if resumes { "; the same command goes on from here" } else { "" }
            ))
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
    small.sort_by(|a, b| b.cell_steps().total_cmp(&a.cell_steps()));
    large.sort_by(|a, b| a.cell_steps().total_cmp(&b.cell_steps()));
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
