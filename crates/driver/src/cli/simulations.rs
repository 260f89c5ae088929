//! `run`, `check` and `postprocess`.

use std::path::PathBuf;

use clap::Args;
use photism_mesh::Team;

use crate::calculators::print;
use crate::case::Span;
use crate::case::schema::SteadyTemperature;
use crate::error::remark;
use crate::output::folder;
use crate::simulation::{self, GasFile, Setting, memory};
use crate::{Case, Error, Simulation, cluster, examples, machine, postprocess, run, signals, thermal};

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
            Some(path) => Case::read_for(span, path, &self.set)?,
            None => Case::parse(name, examples::text(name)?, &self.set)?,
        };
        memory::require_text(&case).map(|()| case)
    }

    /// The case, with its grid shared by `team`.
    fn load(&self, span: Span, team: &Team) -> Result<Case, Error> {
        let mut case = team.agree(self.read(span))?;
        let own = (case.to_toml(), case.model.isa().name().to_string());
        if !team.all(team.on_first(|| own.clone()) == own).into_iter().all(|is_same| is_same) {
            return Err(Error::Input(format!(
                "the ranks differ in their case, or in their vector instructions, which PHOTISM_SIMD sets; {}",
                cluster::SWEEP_ADVICE
            )));
        }
        memory::require(&case, span, team)?;
        case.grid = case.grid.shared_by(team);
        Ok(case)
    }

    /// Takes no memory for the grid, so that a login node can check the case of a whole cluster.
    pub fn check(&self) -> Result<(), Error> {
        let mut case = self.read(Span::Unused)?;
        let span = if case.tables.postprocess.is_some() { Span::Unused } else { case.span() };
        let cells = case.grid.cells().into_iter().try_fold(1, usize::checked_mul);
        let cells = cells.ok_or_else(|| case.mistake("grid.cells", "no machine has the memory for so many"))?;
        let file = GasFile::open(&mut case)?;
        let thermal = thermal::named_in(&case);
        let (setting, mut text) = (Setting::new(&case, &*thermal), case.to_toml() + "\n");
        let starts = simulation::starts(&case, &setting, &*thermal)?;
        simulation::warnings::of_ignored_keys(&case);
        simulation::warnings::at_start(&case, &*thermal, &starts, &vec![true; starts.len()]);
        text.extend(file.as_ref().map(GasFile::ranges));
        for (zone, start) in case.zones.iter().zip(starts).filter(|_| file.is_none()) {
            let (gas, pressure) = (start.gas, start.pressure(&setting));
            text += &format!("# {} starts with T = {:.4e} K, P_over_k = {pressure:.4e}, ", zone.key, gas.temperature);
            text += &format!("x_H2 = {:.4e} and x_HII = {:.4e}.\n", gas.x_h2, gas.x_hii);
        }
        if matches!(span, Span::Unused) {
            text += "# This is a case for `photism postprocess`. `photism run` needs [time], and no [postprocess].\n";
        }
        let needed = memory::needed(&case, span);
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
        team.agree(machine::pool(self.threads.or(cluster::threads(team))))?.install(|| {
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
                remark!(
                    "warning: {}",
                    case.mistake("postprocess", "it has no effect on a run; use `photism postprocess`")
                );
            }
            // An earlier run goes only once the new one is known to start.
            let run = if self.resume {
                run::Run::resume(case, &out)
            } else {
                run::Run::start(Simulation::new(case)?, &out, self.work.overwrite)
            };
            run?.finish().map(drop)
        })
    }
}

#[derive(Args)]
pub(super) struct Postprocess {
    #[command(flatten)]
    pub work: Work,
    /// The gas's temperature [default: postprocess.temperature; or given, if the gas's file or the case has one]
    #[arg(long)]
    temperature: Option<SteadyTemperature>,
}

impl Postprocess {
    pub fn run(self, team: &Team) -> Result<(), Error> {
        self.work.start(Span::Unused, team, false, |case, out| {
            postprocess::run(case, self.temperature, &out, self.work.overwrite)
        })
    }
}
