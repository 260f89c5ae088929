//! `photism validate`: the tests of Kim et al. (2023, section 7), and those of gravity, stars and shear, rerun and judged.

mod check;
mod gravity;
mod jobs;
mod one_zone;
mod pace;
mod radial;
mod regions;
mod remnants;
mod report;
mod section;
mod shear;
mod shells;
mod size;
mod stars;
mod trial;

use std::path::PathBuf;
use std::time::Instant;

use clap::{Args, ValueEnum};

use self::check::Verdict;
use self::jobs::{Job, Outcomes};
use self::section::Section;
use self::size::{Plan, Size};
use crate::console::say;
use crate::signals;
use crate::threads::with_threads;
use photism_io::draft;
use photism_io::folder::Folder;
use photism_sim::{Error, remarks};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// One zone, slabs, and the transition to H2
    Equilibria,
    /// Supernova remnants
    Remnants,
    /// H II regions
    Regions,
    /// Shells that light drives
    Shells,
    /// Self-gravity, isothermal gas and driving
    Gravity,
    /// Particles and their feedback
    Stars,
    /// The shearing box
    Shear,
}

#[derive(Args)]
pub(crate) struct Validate {
    #[command(flatten)]
    plan: Plan,
    /// The folder for the report and its runs [default: runs/validation, or runs/validation-SIZE]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Runs only these parts
    #[arg(long, value_name = "PART,...", value_delimiter = ',')]
    only: Vec<Part>,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

/// A part that runs simulations: what they are, and what they show.
type Suite = (Part, fn(Size) -> Vec<Job>, fn(Size, &Outcomes) -> Result<Vec<Section>, Error>);

const SUITES: [Suite; 3] = [
    (Part::Remnants, remnants::jobs, remnants::sections),
    (Part::Regions, regions::jobs, regions::sections),
    (Part::Shells, shells::jobs, shells::sections),
];

/// A part whose small simulations run in memory.
type Trials = (Part, fn() -> Result<Section, Error>);

const TRIALS: [Trials; 3] =
    [(Part::Gravity, gravity::section), (Part::Stars, stars::section), (Part::Shear, shear::section)];

impl Validate {
    pub fn run(self) -> Result<(), Error> {
        let (started, is_wanted) = (Instant::now(), |part: Part| self.only.is_empty() || self.only.contains(&part));
        let (size, resumes) = (self.plan.size(), self.plan.resumes());
        let out = self.out.clone().unwrap_or_else(|| size.folder().into());
        remarks::hush();

        let suites: Vec<&Suite> = SUITES.iter().filter(|suite| is_wanted(suite.0)).collect();
        let jobs: Vec<Job> = suites.iter().flat_map(|suite| suite.1(size)).collect();
        if self.plan.estimate {
            return jobs::estimate(&jobs, &out.join("runs"), self.threads, resumes);
        }
        let _claimed = Folder::claim(&out, photism_mesh::Team::default())?;
        signals::listen()?;
        let outcomes = jobs::run(&jobs, &out.join("runs"), self.threads, resumes)?;
        let mut sections = if is_wanted(Part::Equilibria) { one_zone::sections()? } else { Vec::new() };
        for suite in suites {
            sections.extend(suite.2(size, &outcomes)?);
        }
        for (_, section) in TRIALS.into_iter().filter(|trial| is_wanted(trial.0)) {
            sections.push(with_threads(self.threads, section)?);
        }

        let (path, form) =
            (out.join("report.html"), report::Form { size, is_whole: self.only.is_empty(), took: started.elapsed() });
        draft::write_bytes(&path, report::page(&sections, &form, &out)?)?;
        let checks = || sections.iter().flat_map(|section| &section.checks);
        for check in checks().filter(|check| check.verdict() != Verdict::Holds) {
            say!(
                "{}: {} is {:.4e}, {:+.1}% from {:.4e}, where {}% is allowed",
                check.verdict().words(),
                check.name,
                check.ours,
                100.0 * check.deviation(),
                check.expected,
                100.0 * check.tolerance
            );
        }
        let verdict = format!("{}; see {}", check::tally(checks()), path.display());
        if checks().any(|check| check.verdict() == Verdict::Misses) {
            return Err(Error::Failure(verdict));
        }
        say!("{verdict}");
        Ok(())
    }
}
