//! `photism validate`: the figures of Kim et al. (2023), and the tests of gravity, stars and shear, rerun and judged.

mod check;
mod cloud;
mod exhibit;
mod figures;
mod gravity;
mod jobs;
mod regions;
mod remnants;
mod report;
mod section;
mod shear;
mod shells;
mod stars;
mod trial;

use std::path::PathBuf;
use std::time::Instant;

use clap::{Args, ValueEnum};

use self::check::Verdict;
use self::exhibit::Exhibit;
use self::jobs::{Job, Outcomes};
use self::section::Section;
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
    /// Uses the paper's cell sizes and all 75 remnants, and goes on where it was stopped
    #[arg(long)]
    full: bool,
    /// The folder for the report and its runs [default: runs/validation, or runs/validation-full]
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
type Suite = (Part, fn(bool) -> Vec<Job>, fn(bool, &Outcomes) -> Result<Section, Error>);

const SUITES: [Suite; 3] = [
    (Part::Remnants, remnants::jobs, remnants::section),
    (Part::Regions, regions::jobs, regions::section),
    (Part::Shells, shells::jobs, shells::section),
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
        let has_full_form = SUITES.iter().any(|suite| suite.0 == part);
        format!("photism validate {choice}{}", if self.full && has_full_form { " --full" } else { "" })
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
        let out = self.out.clone().unwrap_or(if self.full { "runs/validation-full" } else { "runs/validation" }.into());
        let _claimed = Folder::claim(&out, photism_mesh::Team::default())?;
        signals::listen()?;
        remarks::hush();

        let suites: Vec<&Suite> = SUITES.iter().filter(|suite| self.needs(suite.0)).collect();
        let jobs: Vec<Job> = suites.iter().flat_map(|suite| suite.1(self.full)).collect();
        let outcomes = jobs::run(&jobs, &out.join("runs"), self.threads, self.full)?;
        let mut sections = Vec::new();
        for (_, section) in figures::ALL.into_iter().filter(|figure| self.wants(figure.0)) {
            sections.push((Part::Equilibria, with_threads(self.threads, section)?));
        }
        for suite in suites {
            if suite.0 == Part::Regions {
                sections.push((suite.0, cloud::section()?));
            }
            sections.push((suite.0, suite.2(self.full, &outcomes)?));
        }
        for (part, section) in TRIALS.into_iter().filter(|trial| self.needs(trial.0)) {
            sections.push((part, with_threads(self.threads, section)?));
        }
        let sections = self.arranged(sections);

        let (path, form) = (
            out.join("report.html"),
            report::Form { full: self.full, is_whole: self.is_whole(), took: started.elapsed() },
        );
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
