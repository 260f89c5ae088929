//! A whole run: the time loop with its output. All ranks go through it together, and the first writes the files.

mod progress;
mod schedule;
mod summary;

use std::path::Path;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use self::progress::Progress;
use self::schedule::{has_reached, next_snapshot};
pub(crate) use self::summary::Summary;
use crate::error::remark;
use crate::output::checkpoint::{self, Tallies};
use crate::output::folder::{self, Folder};
use crate::output::history::History;
use crate::output::snapshot;
use crate::pictures::overview;
use crate::simulation::{lap, warnings};
use crate::{Case, Error, Simulation, signals, thermal};

const BETWEEN_CHECKPOINTS: Duration = Duration::from_secs(15 * 60);

/// Why a run ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Stop {
    End,
    MaxSteps,
    WallLimit,
    Signal,
}

pub(crate) struct Run {
    simulation: Simulation,
    folder: Folder,
    history: History,
    tallies: Tallies,
}

impl Simulation {
    /// Runs to the case's end, and writes the results into `folder`, which must not hold an earlier run.
    pub fn run(self, folder: &Path) -> Result<(), Error> {
        Run::start(self, folder, false)?.finish().map(drop)
    }
}

impl Run {
    /// Writes the state at the start. An earlier run in the folder is an error, unless it is to be replaced.
    pub fn start(simulation: Simulation, path: &Path, replace: bool) -> Result<Self, Error> {
        let folder = Folder::claim_empty(path, &simulation.case, replace)?;
        folder.write_case(&simulation.case)?;
        let mut run =
            Self { history: History::create(&folder, String::new())?, simulation, folder, tallies: Tallies::default() };
        let mut clock = Instant::now();
        run.history.append(&run.simulation)?;
        lap(&mut clock, &mut run.simulation.seconds.setup);
        run.write_snapshot(true)?;
        lap(&mut clock, &mut run.simulation.seconds.output);
        Ok(run)
    }

    /// The run in the folder, at its checkpoint. What it wrote after that is removed.
    pub fn resume(case: Case, path: &Path) -> Result<Self, Error> {
        let (file, team) = (path.join(folder::CHECKPOINT), case.grid.team());
        let absent = || {
            let advice = if folder::is_free(path, &case) {
                "leave out --resume to start"
            } else {
                "to start anew, give --overwrite in place of --resume"
            };
            Error::Input(format!("{} does not exist, so there is nothing to resume; {advice}", file.display()))
        };
        team.agree(if file.exists() { Ok(()) } else { Err(absent()) })?;
        let folder = Folder::claim_again(path, &case)?;
        let thermal = thermal::named_in(&case);
        let (simulation, tallies, rows) = checkpoint::read(&file, case, thermal)?;
        let run = Self { history: History::create(&folder, rows)?, simulation, folder, tallies };
        if run.stop().is_none() {
            run.folder.go_back_to(tallies.snapshots)?;
            run.folder.write_case(&run.simulation.case)?;
            remark!("resuming after step {}", run.simulation.steps);
        }
        Ok(run)
    }

    /// Whether the case asks for no more steps.
    fn stop(&self) -> Option<Stop> {
        let (simulation, time) = (&self.simulation, &self.simulation.case.tables.time);
        let has_its_steps = time.max_steps.is_some_and(|most| simulation.steps >= most);
        if has_reached(simulation.time, time.end.cgs) {
            Some(Stop::End)
        } else {
            has_its_steps.then_some(Stop::MaxSteps)
        }
    }

    /// A snapshot off the schedule leaves its number to the next one.
    fn write_snapshot(&mut self, is_scheduled: bool) -> Result<(), Error> {
        if self.simulation.case.tables.output.snapshots > 0 {
            snapshot::write(&self.simulation, &self.folder.join(&folder::snapshot(self.tallies.snapshots)))?;
            self.tallies.snapshots += u32::from(is_scheduled);
        }
        Ok(())
    }

    /// Steps until the run stops, and writes its last files.
    pub fn finish(mut self) -> Result<Summary, Error> {
        let (mut progress, mut last_checkpoint, mut stop) =
            (Progress::new(&self.simulation), Instant::now(), self.stop());
        if stop.is_some() && self.simulation.steps == 0 {
            self.write_checkpoint()?;
        }
        let stop = loop {
            if let Some(stop) = stop {
                break stop;
            }
            stop = self.step(&mut last_checkpoint)?;
            progress.show(&self.simulation);
        };
        drop(progress);

        // The summary goes first, since it is a result and the picture is not.
        let summary = Summary::new(&self.simulation, stop, self.tallies.repaired);
        self.folder
            .write(folder::SUMMARY, serde_json::to_string_pretty(&summary).expect("a summary is plain data") + "\n")?;
        let picture = self.folder.join(folder::OVERVIEW);
        let is_drawn = overview::attempt(&self.simulation, Some(&self.folder.join(folder::HISTORY)), &picture);
        let result = if is_drawn { picture } else { self.folder.join(folder::SUMMARY) };
        let wall = summary.seconds.setup + summary.seconds.in_steps() + summary.seconds.output;
        remark!("{} steps to {:.4} Myr in {wall:.1} s; see {}", summary.steps, summary.time_myr, result.display());
        let cause = match stop {
            Stop::End => None,
            Stop::MaxSteps => Some("time.max_steps"),
            Stop::WallLimit => Some("time.wall_limit"),
            Stop::Signal => Some("a signal"),
        };
        if let Some(cause) = cause {
            let advice = match self.simulation.own_thermal_model {
                None => format!("; --resume --out {} goes on from its checkpoint", self.folder.path().display()),
                Some(_) => String::new(),
            };
            remark!("{cause} has stopped the run before its end{advice}");
        }
        warnings::at_end(&self.simulation, self.tallies.repaired, stop == Stop::End);
        Ok(summary)
    }

    /// One step, and the files that are due after it. No checkpoint or stop changes the length of a step.
    fn step(&mut self, last_checkpoint: &mut Instant) -> Result<Option<Stop>, Error> {
        let (began, before, due) =
            (Instant::now(), self.simulation.time, next_snapshot(&self.simulation.case, self.simulation.time));
        self.simulation.step(due).map_err(|error| self.with_evidence(error))?;
        self.tallies.repaired += self.simulation.repaired;
        let mut clock = Instant::now();
        self.history.append(&self.simulation)?;
        lap(&mut clock, &mut self.simulation.seconds.history);

        let (simulation, tables) = (&self.simulation, &self.simulation.case.tables);
        let after_next_step = (simulation.started.elapsed() + began.elapsed()).as_secs_f64();
        let is_late = tables.time.wall_limit.as_ref().is_some_and(|limit| after_next_step >= limit.cgs);
        let wish = if signals::have_asked_to_stop() { Some(Stop::Signal) } else { is_late.then_some(Stop::WallLimit) };
        let wishes = simulation.case.grid.team().all((wish, last_checkpoint.elapsed() >= BETWEEN_CHECKPOINTS));
        let stop = self.stop().or(wishes.iter().find_map(|wishes| wishes.0));
        let spans =
            |time: f64| tables.output.checkpoint_every.as_ref().map(|every| (time / every.cgs * (1.0 + 1e-12)).floor());
        let needs_checkpoint = stop.is_some() || wishes[0].1 || spans(simulation.time) > spans(before);

        // A checkpoint counts the scheduled snapshots before it. When time is short, it comes before any other.
        let is_scheduled = has_reached(simulation.time, due);
        if is_scheduled {
            self.write_snapshot(true)?;
        }
        if needs_checkpoint {
            self.write_checkpoint()?;
            *last_checkpoint = Instant::now();
        }
        if stop.is_some() && !is_scheduled {
            self.write_snapshot(false)?;
        }
        lap(&mut clock, &mut self.simulation.seconds.output);
        Ok(stop)
    }

    fn write_checkpoint(&self) -> Result<(), Error> {
        checkpoint::write(&self.simulation, self.tallies, self.history.text(), &self.folder.join(folder::CHECKPOINT))
    }

    /// Leaves the state in which a step failed for its user to look at.
    fn with_evidence(&self, error: Error) -> Error {
        let path = self.folder.join(folder::FAILURE);
        let evidence = snapshot::write(&self.simulation, &path)
            .map_or_else(|error| error.to_string(), |()| format!("the grid is in {}", path.display()));
        Error::Failure(format!("{error}\n{evidence}"))
    }
}
