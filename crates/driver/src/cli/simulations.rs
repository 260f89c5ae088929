//! `run`, `check` and `postprocess`.

use std::path::PathBuf;

use clap::Args;
use photism_mesh::Team;

use crate::calculators::print;
use crate::case::Span;
use crate::output::folder;
use crate::postprocess::{self, Temperature};
use crate::simulation::{self, GasFile, Setting};
use crate::{Case, Error, Simulation, cluster, examples, machine, run, signals, thermal};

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
    /// The case, with its grid shared by `team`.
    fn load(&self, span: Span, team: &Team) -> Result<Case, Error> {
        let name = self.example.as_deref().unwrap_or_default();
        let built_in = || Case::parse(name, examples::text(name)?, &self.set);
        let mut case =
            team.agree(self.case.as_ref().map_or_else(built_in, |path| Case::read_for(span, path, &self.set)))?;
        let own = (case.to_toml(), case.model.isa().name().to_string());
        if !team.all(team.on_first(|| own.clone()) == own).into_iter().all(|is_same| is_same) {
            return Err(Error::Input(
                "the ranks differ in their case, or in their vector instructions, which PHOTISM_SIMD sets".into(),
            ));
        }
        simulation::memory_needed(&case, team)?;
        case.grid = case.grid.shared_by(team);
        Ok(case)
    }

    pub fn check(&self) -> Result<(), Error> {
        let mut case = self.load(Span::Given, &Team::default())?;
        let file = GasFile::open(&mut case)?;
        let (memory, thermal) = (simulation::memory_needed(&case, &Team::default())?, thermal::named_in(&case));
        let (setting, mut text) = (Setting::new(&case, &*thermal), case.to_toml() + "\n");
        let starts = simulation::starts(&case, &setting, &*thermal)?;
        simulation::warnings::at_start(&case, &*thermal, &starts, &vec![true; starts.len()]);
        text.extend(file.as_ref().map(GasFile::ranges));
        for (zone, start) in case.zones.iter().zip(starts).filter(|_| file.is_none()) {
            let (gas, pressure) = (start.gas, start.pressure(&setting));
            text += &format!("# {} starts with T = {:.4e} K, P_over_k = {pressure:.4e}, ", zone.key, gas.temperature);
            text += &format!("x_H2 = {:.4e} and x_HII = {:.4e}.\n", gas.x_h2, gas.x_hii);
        }
        print(&format!(
            "{text}# {} cells need about {} of memory.\n",
            case.grid.count(),
            machine::bytes_in_words(memory)
        ))
    }
}

#[derive(Args)]
struct Work {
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
        let case = self.case.load(span, team)?;
        let out = self.out.clone().unwrap_or_else(|| team.on_first(|| folder::unused(&case.title())));
        if !self.overwrite && !resumes {
            team.on_first(|| folder::require_free(&out))?;
        }
        team.agree(machine::pool(self.threads.or(cluster::threads(team))))?.install(|| work(case, out))
    }
}

#[derive(Args)]
pub(super) struct Run {
    #[command(flatten)]
    work: Work,
    /// Goes on from that folder's checkpoint
    #[arg(long, requires = "out", conflicts_with = "overwrite")]
    resume: bool,
}

impl Run {
    pub fn run(self, team: &Team) -> Result<(), Error> {
        team.agree(signals::listen())?;
        self.work.start(Span::Given, team, self.resume, |case, out| {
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
    work: Work,
    /// The gas's temperature [default: given, if the gas's file or the case has one]
    #[arg(long)]
    temperature: Option<Temperature>,
}

impl Postprocess {
    pub fn run(self, team: &Team) -> Result<(), Error> {
        self.work.start(Span::Unused, team, false, |case, out| {
            postprocess::run(case, self.temperature, &out, self.work.overwrite)
        })
    }
}
