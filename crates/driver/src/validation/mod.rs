//! `photism validate`: the figures of Kim et al. (2023), and the tests of gravity, stars and shear, rerun and judged.

mod check;
mod exhibit;
mod figures;
mod gravity;
mod jobs;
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
use self::exhibit::Exhibit;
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
    /// All that needs no simulation: Figures 1 to 12 and 17 to 22, and Table 3
    Equilibria,
    /// Supernova remnants: Figure 13
    Remnants,
    /// H II regions: Figures 14 and 15
    Regions,
    /// Shells that light drives: Figure 16
    Shells,
    /// Self-gravity, isothermal gas and driving
    Gravity,
    /// Particles and their feedback
    Stars,
    /// The shearing box
    Shear,
}

impl Part {
    fn of(exhibit: Exhibit) -> Self {
        match exhibit {
            Exhibit::Figure(13) => Self::Remnants,
            Exhibit::Figure(14 | 15) => Self::Regions,
            Exhibit::Figure(16) => Self::Shells,
            _ => Self::Equilibria,
        }
    }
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
    /// Makes only these of the paper's figures, from 1 to 22 or table3, besides the parts of --only
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = Exhibit::parse)]
    figure: Vec<Exhibit>,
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
    fn is_whole(&self) -> bool {
        self.only.is_empty() && self.figure.is_empty()
    }

    fn wants(&self, exhibit: Exhibit) -> bool {
        self.is_whole() || self.only.contains(&Part::of(exhibit)) || self.figure.contains(&exhibit)
    }

    fn needs(&self, part: Part) -> bool {
        self.is_whole() || self.only.contains(&part) || self.figure.iter().any(|&exhibit| Part::of(exhibit) == part)
    }

    /// The one that makes `section`, which is of `part`.
    fn command(&self, part: Part, section: &Section) -> String {
        let choice = match Exhibit::of_title(section.title) {
            Some(exhibit) => format!("--figure {exhibit}"),
            None => format!("--only {}", part.to_possible_value().as_ref().map_or("", |value| value.get_name())),
        };
        let size = self.plan.size().name_unless_default().filter(|_| SUITES.iter().any(|suite| suite.0 == part));
        format!("photism validate {choice}{}", size.map(|name| format!(" --size {name}")).unwrap_or_default())
    }

    /// Those that are wanted, in the report's order, each with its command.
    fn arranged(&self, mut sections: Vec<(Part, Section)>) -> Vec<(String, Section)> {
        sections.retain(|(_, section)| Exhibit::of_title(section.title).is_none_or(|exhibit| self.wants(exhibit)));
        sections.sort_by_key(|(_, section)| {
            let exhibit = Exhibit::of_title(section.title);
            (exhibit.is_none(), exhibit)
        });
        sections.into_iter().map(|(part, section)| (self.command(part, &section), section)).collect()
    }

    pub fn run(self) -> Result<(), Error> {
        let started = Instant::now();
        let (size, resumes) = (self.plan.size(), self.plan.resumes());
        let out = self.out.clone().unwrap_or_else(|| size.folder().into());
        remarks::hush();

        let suites: Vec<&Suite> = SUITES.iter().filter(|suite| self.needs(suite.0)).collect();
        let jobs: Vec<Job> = suites.iter().flat_map(|suite| suite.1(size)).collect();
        if self.plan.estimate {
            return jobs::estimate(&jobs, &out.join("runs"), self.threads, resumes);
        }
        let _claimed = Folder::claim(&out, photism_mesh::Team::default())?;
        signals::listen()?;
        let outcomes = jobs::run(&jobs, &out.join("runs"), self.threads, resumes)?;
        let mut sections = Vec::new();
        for (_, section) in figures::ALL.into_iter().filter(|figure| self.wants(figure.0)) {
            sections.push((Part::Equilibria, with_threads(self.threads, section)?));
        }
        for (part, _, sections_of) in suites {
            sections.extend(sections_of(size, &outcomes)?.into_iter().map(|section| (*part, section)));
        }
        for (part, section) in TRIALS.into_iter().filter(|trial| self.needs(trial.0)) {
            sections.push((part, with_threads(self.threads, section)?));
        }
        let sections = self.arranged(sections);

        let (path, form) =
            (out.join("report.html"), report::Form { size, is_whole: self.is_whole(), took: started.elapsed() });
        draft::write_bytes(&path, report::page(&sections, &form, &out)?)?;
        let checks = || sections.iter().flat_map(|(_, section)| &section.checks);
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
