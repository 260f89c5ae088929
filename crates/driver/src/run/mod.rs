//! A whole run: the time loop with its output. All ranks go through it together, and the first writes the tables.

pub(crate) mod recorded;

use std::path::Path;
use std::time::{Duration, Instant};

use photism_core::constants::MYR;
use photism_io::folder::{self, Folder};
use photism_io::history::{History, HistoryFile};
use photism_io::summary::{Stop, Summary};
use photism_io::{checkpoint, snapshot};
use photism_sim::schedule::{has_reached, next_snapshot};
use photism_sim::{Case, Error, Simulation, remark};

use self::recorded::Recorded;
use crate::pictures::overview;
use crate::progress::Progress;
use crate::signals;

const BETWEEN_CHECKPOINTS: Duration = Duration::from_secs(15 * 60);

fn share_done(simulation: &Simulation) -> f64 {
    let time = &simulation.case().tables.time;
    let by_steps = simulation.state().steps() as f64 / time.max_steps.unwrap_or(u64::MAX) as f64;
    (simulation.state().time() / time.end.cgs).max(by_steps)
}

/// A simulation in its folder.
pub(crate) struct Run<'a> {
    recorded: &'a mut Recorded,
    folder: Folder,
    history_file: HistoryFile,
    particles_file: HistoryFile,
    /// The step of the last snapshot that it wrote.
    snapshot_step: Option<u64>,
    last_checkpoint: Instant,
}

/// Runs `case` from its start. An earlier run in the folder is an error, unless it is to be replaced; it goes only once
/// the new one is known to start.
pub(crate) fn from_start(case: Case, path: &Path, replace: bool) -> Result<Summary, Error> {
    Run::start(&mut Recorded::start(case, None)?, path, replace)?.finish()
}

/// Runs `case` from the checkpoint in the folder.
pub(crate) fn from_checkpoint(case: Case, path: &Path) -> Result<Summary, Error> {
    let file = path.join(folder::CHECKPOINT);
    let absent = || {
        let advice = if folder::is_free(path, &case) {
            "leave out --resume to start"
        } else {
            "to start anew, give --overwrite in place of --resume"
        };
        Error::Input(format!("{} does not exist, so there is nothing to resume; {advice}", file.display()))
    };
    case.grid.team().agree(if file.exists() { Ok(()) } else { Err(absent()) })?;
    let folder = Folder::claim_again(path, &case)?;
    let mut recorded = Recorded::resume(case, None, path)?;
    let run = Run::go_on_in(&mut recorded, folder)?;
    if run.stop().is_none() {
        remark!("resuming after step {}", run.steps());
    }
    run.finish()
}

impl<'a> Run<'a> {
    fn new(recorded: &'a mut Recorded, folder: Folder) -> Result<Self, Error> {
        let mut history_file = HistoryFile::new(&folder, folder::HISTORY);
        let particles_file = HistoryFile::new(&folder, folder::STARS);
        history_file.update(&recorded.record.history)?;
        Ok(Self {
            recorded,
            folder,
            history_file,
            particles_file,
            snapshot_step: None,
            last_checkpoint: Instant::now(),
        })
    }

    /// Writes the present state as the first of a new folder.
    pub fn start(recorded: &'a mut Recorded, path: &Path, replace: bool) -> Result<Self, Error> {
        recorded.simulation.require_whole()?;
        recorded.record_start()?;
        let folder = Folder::claim_empty(path, recorded.simulation.case(), replace)?;
        folder.write_case(recorded.simulation.case())?;
        recorded.record.snapshots = 0;
        recorded.record.particles = History::default();
        let mut run = Self::new(recorded, folder)?;
        run.write_snapshot(true)?;
        Ok(run)
    }

    /// In the folder that holds its checkpoint.
    pub fn go_on(recorded: &'a mut Recorded, path: &Path) -> Result<Self, Error> {
        let folder = Folder::claim_again(path, recorded.simulation.case())?;
        Self::go_on_in(recorded, folder)
    }

    /// What was written after the checkpoint is removed, unless no step is left to take.
    fn go_on_in(recorded: &'a mut Recorded, folder: Folder) -> Result<Self, Error> {
        recorded.simulation.require_whole()?;
        recorded.record_start()?;
        let mut run = Self::new(recorded, folder)?;
        if run.stop().is_none() {
            run.folder.go_back_to(run.recorded.record.snapshots)?;
            run.folder.write_case(run.case())?;
            if run.case().particle_rules().is_some() {
                run.particles_file.update(&run.recorded.record.particles)?;
            }
        }
        Ok(run)
    }

    fn case(&self) -> &Case {
        self.recorded.simulation.case()
    }

    fn time(&self) -> f64 {
        self.recorded.simulation.state().time()
    }

    fn steps(&self) -> u64 {
        self.recorded.simulation.state().steps()
    }

    /// Whether the case asks for no more steps.
    fn stop(&self) -> Option<Stop> {
        let time = &self.case().tables.time;
        if has_reached(self.time(), time.end.cgs) {
            Some(Stop::End)
        } else {
            time.max_steps.is_some_and(|most| self.steps() >= most).then_some(Stop::MaxSteps)
        }
    }

    /// A snapshot that is not to be kept leaves its number to the next one.
    fn write_snapshot(&mut self, is_kept: bool) -> Result<(), Error> {
        if self.case().particle_rules().is_some() {
            let Recorded { simulation, record, .. } = self.recorded;
            record.particles.push_particles(simulation.state());
            self.particles_file.update(&record.particles)?;
        }
        if self.case().tables.output.snapshots > 0 {
            let path = self.folder.join(&folder::snapshot(self.recorded.record.snapshots));
            self.recorded.simulation.while_writing(|simulation| snapshot::write(simulation, &path))?;
            self.recorded.record.snapshots += u32::from(is_kept);
        }
        self.snapshot_step = Some(self.steps());
        Ok(())
    }

    fn write_checkpoint(&mut self) -> Result<(), Error> {
        let path = self.folder.join(folder::CHECKPOINT);
        let Recorded { simulation, record, .. } = self.recorded;
        simulation.while_writing(|simulation| {
            let state = simulation.restart_state()?;
            checkpoint::write(simulation, state, record, &path)
        })?;
        self.last_checkpoint = Instant::now();
        Ok(())
    }

    /// Leaves a snapshot and a checkpoint of the present.
    pub fn save(mut self) -> Result<(), Error> {
        if self.snapshot_step != Some(self.steps()) {
            self.write_snapshot(true)?;
        }
        self.write_checkpoint()
    }

    /// Steps until the run stops, and writes its last files.
    pub fn finish(mut self) -> Result<Summary, Error> {
        let mut progress = Progress::new(share_done(&self.recorded.simulation));
        let mut stop = self.stop();
        if stop.is_some() {
            self.write_checkpoint()?;
        }
        let stop = loop {
            if let Some(stop) = stop {
                break stop;
            }
            stop = self.step()?;
            let state = self.recorded.simulation.state();
            let place = format!("step {}, {:.4} Myr", state.steps(), state.time() / MYR);
            progress.show(share_done(&self.recorded.simulation), place);
        };
        drop(progress);

        // The summary goes first, since it is a result and the picture is not.
        let simulation = &self.recorded.simulation;
        let summary = Summary::new(simulation, stop);
        summary.write(&self.folder)?;
        let picture = self.folder.join(folder::OVERVIEW);
        let is_drawn = overview::attempt(simulation, Some(&self.folder.join(folder::HISTORY)), &picture);
        let result = if is_drawn { picture } else { self.folder.join(folder::SUMMARY) };
        let wall = summary.seconds.total();
        remark!("{} steps to {:.4} Myr in {wall:.1} s; see {}", self.steps(), self.time() / MYR, result.display());
        self.explain(stop);
        Ok(summary)
    }

    fn explain(&self, stop: Stop) {
        let cause = match stop {
            Stop::End => return,
            Stop::MaxSteps => "time.max_steps",
            Stop::WallLimit => "time.wall_limit",
            Stop::Signal => "a signal",
        };
        let advice = if self.recorded.simulation.has_own_physics() {
            String::new()
        } else {
            format!("; --resume --out {} goes on from its checkpoint", self.folder.path().display())
        };
        remark!("{cause} has stopped the run before its end{advice}");
    }

    /// One step, and the files that are due after it. No checkpoint or stop changes the length of a step.
    fn step(&mut self) -> Result<Option<Stop>, Error> {
        let began = Instant::now();
        let before = self.time();
        let due = next_snapshot(self.case(), before);
        self.recorded.step(due).map_err(|error| self.with_evidence(error))?;
        self.history_file.update(&self.recorded.record.history)?;

        let tables = &self.case().tables;
        let after_next_step = (self.recorded.started.elapsed() + began.elapsed()).as_secs_f64();
        let is_late = tables.time.wall_limit.as_ref().is_some_and(|limit| after_next_step >= limit.cgs);
        let wish = if signals::have_asked_to_stop() { Some(Stop::Signal) } else { is_late.then_some(Stop::WallLimit) };
        let is_overdue = self.last_checkpoint.elapsed() >= BETWEEN_CHECKPOINTS;
        let (wish, is_overdue) =
            self.folder.team.reduce((wish, is_overdue), |first, later| (first.0.or(later.0), first.1));
        let stop = self.stop().or(wish);
        let spans =
            |time: f64| tables.output.checkpoint_every.as_ref().map(|every| (time / every.cgs * (1.0 + 1e-12)).floor());
        let needs_checkpoint = stop.is_some() || is_overdue || spans(self.time()) > spans(before);

        // A checkpoint counts the scheduled snapshots before it. When time is short, it comes before any other.
        let is_scheduled = has_reached(self.time(), due);
        if is_scheduled {
            self.write_snapshot(true)?;
        }
        if needs_checkpoint {
            self.write_checkpoint()?;
        }
        if stop.is_some() && !is_scheduled {
            self.write_snapshot(false)?;
        }
        Ok(stop)
    }

    /// Leaves the state in which a step failed for its user to look at.
    fn with_evidence(&self, error: Error) -> Error {
        let path = self.folder.join(folder::FAILURE);
        let evidence = snapshot::write(&self.recorded.simulation, &path)
            .map_or_else(|error| error.to_string(), |()| format!("the grid is in {}", path.display()));
        Error::Failure(format!("{error}\n{evidence}"))
    }
}
