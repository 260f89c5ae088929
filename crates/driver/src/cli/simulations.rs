//! `run`, `check` and `postprocess`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use photism_mesh::Team;

use crate::{cluster, examples, postprocess, run, signals, threads};
use photism_io::tables::writer::print;
use photism_io::{case_file, folder, gas_file, limits, machine};
use photism_sim::case::Span;
use photism_sim::case::schema::SteadyTemperature;
use photism_sim::initial::preview;
use photism_sim::{Case, Error};

#[derive(Args)]
pub(super) struct CaseOptions {
    /// The case file
    #[arg(value_name = "CASE.toml", required_unless_present = "example", conflicts_with = "example")]
    case: Option<PathBuf>,
    /// A built-in case in place of a file
    #[arg(long, value_name = "NAME")]
    example: Option<String>,
    /// Overrides a key of the case, as in time.end=1Myr or source.0.Q=1e49
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

impl CaseOptions {
    fn read(&self, span: Span) -> Result<Case, Error> {
        let name = self.example.as_deref().unwrap_or_default();
        let case = match &self.case {
            Some(path) => case_file::read(span, path, &self.set)?,
            None => case_file::parse(name, examples::text(name)?, &self.set)?,
        };
        limits::require_text(&case).map(|()| case)
    }

    /// The case, with its grid shared by `team`.
    fn load(&self, span: Span, team: &Team) -> Result<Case, Error> {
        let mut case = team.agree(self.read(span))?;
        let own = (case.to_toml(), case.model.isa().name().to_string());
        if team.any(team.on_first(|| own.clone()) != own) {
            return Err(Error::Input(format!(
                "the ranks differ in their case, or in their vector instructions, which PHOTISM_SIMD sets; {}",
                cluster::SWEEP_ADVICE
            )));
        }
        limits::require(&case, span, team)?;
        case.grid = case.grid.shared_by(team);
        Ok(case)
    }

    /// Takes no memory for the grid, so that a login node can check the case of a whole cluster.
    pub fn check(&self) -> Result<(), Error> {
        let mut case = self.read(Span::Unused)?;
        let span = if case.tables.postprocess.is_some() { Span::Unused } else { case.span() };
        let cells = case.grid.cells().into_iter().try_fold(1, usize::checked_mul);
        let cells = cells.ok_or_else(|| case.mistake("grid.cells", "no machine has the memory for so many"))?;
        let arrays = gas_file::open(&case)?;
        let mut text = case.to_toml() + "\n";
        text += &preview::describe(&mut case, arrays)?;
        if matches!(span, Span::Unused) {
            text += "# This is a case for `photism postprocess`. `photism run` needs [time], and no [postprocess].\n";
        }
        let needed = limits::needed(&case, span)?;
        text += &format!("# {cells} cells need about {} of memory.\n", machine::bytes_in_words(needed));
        if let Some(there) = machine::memory().filter(|&there| needed > there) {
            text += &format!(
                "# This machine has {}, so the run needs a larger one, or MPI.\n",
                machine::bytes_in_words(there)
            );
        }
        print(&text)
    }
}

#[derive(Args)]
pub(super) struct Work {
    #[command(flatten)]
    case: CaseOptions,
    /// The folder for the results [default: a new one under runs/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replaces an earlier run in that folder
    #[arg(long, requires = "out")]
    overwrite: bool,
    /// Threads to use, on each rank [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    /// Works in this process alone, though mpirun or srun has started several, as for a sweep
    #[arg(long)]
    pub serial: bool,
}

impl Work {
    /// Gives `work` the case and the folder, on its threads. A folder that should be free is refused before any work.
    fn start(
        &self,
        span: Span,
        team: &Team,
        resumes: bool,
        work: impl FnOnce(Case, PathBuf) -> Result<(), Error> + Send,
    ) -> Result<(), Error> {
        team.agree(threads::pool(self.threads.or(cluster::threads(team))))?.install(|| {
            let case = self.case.load(span, team)?;
            let Some(out) = &self.out else {
                let out = team.on_first(|| folder::make_new(&case.title()))?;
                // A case that cannot start leaves no empty folder. One that holds anything stays.
                return work(case, out.clone()).inspect_err(|_| drop(std::fs::remove_dir(out)));
            };
            if !self.overwrite && !resumes {
                team.on_first(|| folder::require_free(out, &case, span))?;
            }
            work(case, out.clone())
        })
    }
}

#[derive(Args)]
pub(super) struct Run {
    #[command(flatten)]
    pub work: Work,
    /// Goes on from that folder's checkpoint
    #[arg(long, requires = "out", conflicts_with = "overwrite")]
    resume: bool,
}

impl Run {
    pub fn run(self, team: &Team) -> Result<(), Error> {
        team.agree(signals::listen())?;
        self.work.start(Span::Given, team, self.resume, |case, out| {
            if case.tables.postprocess.is_some() {
                case.warn("postprocess", "it has no effect on a run; use `photism postprocess`");
            }
            if self.resume {
                run::from_checkpoint(case, &out)
            } else {
                run::from_start(case, &out, self.work.overwrite)
            }
            .map(drop)
        })
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Temperature {
    /// That of the gas's file, or of the case
    Given,
    /// Where heating and cooling balance
    Balance,
}

#[derive(Args)]
pub(super) struct Postprocess {
    #[command(flatten)]
    pub work: Work,
    /// The gas's temperature [default: postprocess.temperature; or given, if the gas's file or the case has one]
    #[arg(long)]
    temperature: Option<Temperature>,
}

impl Postprocess {
    pub fn run(self, team: &Team) -> Result<(), Error> {
        self.work.start(Span::Unused, team, false, |case, out| {
            let temperature = self.temperature.map(|choice| match choice {
                Temperature::Given => SteadyTemperature::Given,
                Temperature::Balance => SteadyTemperature::Balance,
            });
            postprocess::run(case, temperature, &out, self.work.overwrite)
        })
    }
}
