//! The H II regions' runs: at each metallicity, one for each of the paper's models, and one with Photism's own step.

use super::theory::Expansion;
use crate::validation::jobs::{Job, Outcome, Outcomes, at};
use crate::validation::radial::Profile;
use crate::validation::size::Size;
use photism_io::history::Course;
use photism_sim::Error;

pub(super) const END_MYR: f64 = 2.93;
/// The reference model writes so many snapshots after the first.
pub(super) const SNAPSHOTS: u32 = 10;
pub(super) const PAPERS_CELL_PC: f64 = 80.0 / 256.0;

/// A rule for the time step.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step {
    /// The paper's: 10% and 100% of the chemical time, and the Courant time.
    A,
    B,
    C,
    Auto,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Model {
    pub step: Step,
    /// Whether light pushes the gas, which the paper marks with a prime.
    pub is_pushed: bool,
}

impl Model {
    pub fn name(self) -> String {
        ["A", "B", "C", "auto"][self.step as usize].to_owned() + if self.is_pushed { "′" } else { "" }
    }

    fn folder(self, z: f64) -> String {
        format!("region_{}_Z{z}", self.name().replace('′', "_pushed"))
    }

    /// With its own settings, on an octant that is at least `side_pc` long.
    pub fn job(self, z: f64, cell_pc: f64, side_pc: f64) -> Job {
        let (step, factor) = match self.step {
            Step::A => ("chemical", Some(0.1)),
            Step::B => ("chemical", Some(1.0)),
            Step::C => ("cfl", None),
            Step::Auto => ("auto", None),
        };
        let mut settings = vec![format!("time.step={step}"), format!("gas.z_gas={z}"), format!("gas.z_dust={z}")];
        settings.extend(factor.map(|factor| format!("time.chemical_factor={factor}")));
        settings.push(format!("physics.radiation_force={}", self.is_pushed));
        // The paper traces rays in every step (its section 6).
        settings.extend((self.step != Step::Auto).then(|| "rays.reuse=false".into()));
        let cells = (side_pc / cell_pc).ceil();
        let (name, (steps, cost)) = (self.folder(z), self.work(z, cell_pc, side_pc));
        Job { name, example: "hii_region", cells: cells as usize, side_pc: cells * cell_pc, settings, steps, cost }
    }

    /// A [`Job`]'s steps and cost, from fits to runs with cells of 1.25 to 0.3125 pc. Model A's power is the least sure: it is
    /// 1.4 in the first 0.2 Myr, and falls later if it does as B's.
    fn work(self, z: f64, cell_pc: f64, side_pc: f64) -> (f64, f64) {
        /// Of a cell that the light does not reach, ns.
        const DARK: f64 = 370.0;
        // With cells of 1.25 pc: the steps at Z = 1 and 0.1, their power of the resolution, and what light adds to the cost.
        let (steps, power, lit) = match self.step {
            Step::A => ([5700.0, 4400.0], 0.9, 1100.0),
            Step::B => ([960.0, 780.0], 0.6, 1100.0),
            Step::C => ([125.0, 170.0], 1.0, 800.0),
            Step::Auto => ([170.0, 285.0], 0.95, 1300.0),
        };
        let (resolution, reached) = (1.25 / cell_pc, (reach_pc(z) / side_pc).min(1.0).powi(3));
        (steps[usize::from(z != 1.0)] * resolution.powf(power), DARK + lit * reached * resolution.powf(-0.4))
    }
}

/// The first is the reference, and the second the same with the light's force. The small form cannot afford A.
fn models(size: Size) -> Vec<Model> {
    let steps = &[Step::A, Step::B, Step::C, Step::Auto][usize::from(size == Size::Small)..];
    let mut models: Vec<Model> = steps.iter().map(|&step| Model { step, is_pushed: false }).collect();
    models.insert(1, Model { is_pushed: true, ..models[0] });
    models
}

fn metals(size: Size) -> &'static [f64] {
    if size == Size::Small { &[1.0] } else { &[1.0, 0.1] }
}

pub(super) fn cell_pc(size: Size) -> f64 {
    PAPERS_CELL_PC * size.coarsening() as f64
}

/// A little more than the shell's last radius.
fn reach_pc(z: f64) -> f64 {
    if z == 1.0 { 22.5 } else { 32.5 }
}

/// The paper's octant is 40 pc long. The other forms leave out gas that the shell never reaches.
fn side_pc(size: Size, z: f64) -> f64 {
    if size == Size::Full { 40.0 } else { reach_pc(z) }
}

pub(super) fn jobs(size: Size) -> Vec<Job> {
    let mut jobs = Vec::new();
    for &z in metals(size) {
        let first = jobs.len();
        jobs.extend(models(size).into_iter().map(|model| model.job(z, cell_pc(size), side_pc(size, z))));
        let fields = "['n_H','temperature','T_dust','x_HI','x_H2','x_HII','x_e','chi_PE','chi_LW']";
        jobs[first].settings.push(format!("output={{snapshots={SNAPSHOTS},precision='f32',fields={fields}}}"));
    }
    jobs
}

pub(super) struct Run<'a> {
    pub model: Model,
    pub outcome: &'a Outcome,
    pub history: Course,
}

/// The runs of one metallicity.
pub(super) struct Region<'a> {
    pub z: f64,
    /// In the order of [`models`].
    pub runs: Vec<Run<'a>>,
    /// At the temperature that the reference's ionized gas has in the end.
    pub theory: Expansion,
}

impl<'a> Region<'a> {
    pub fn reference(&self) -> &Run<'a> {
        &self.runs[0]
    }

    pub fn pushed(&self) -> &Run<'a> {
        &self.runs[1]
    }

    /// The paper's blue and red.
    pub fn colour(&self) -> usize {
        usize::from(self.z != 1.0)
    }
}

pub(super) fn regions(size: Size, outcomes: &Outcomes) -> Result<Vec<Region<'_>>, Error> {
    let region = |&z: &f64| {
        let run = |model: Model| {
            let outcome = &outcomes[&model.folder(z)];
            Ok(Run { model, outcome, history: outcome.history()? })
        };
        let runs: Vec<Run> = models(size).into_iter().map(run).collect::<Result<_, Error>>()?;
        let inside = 0.7 * at(&runs[0].history, "front_radius_pc", END_MYR);
        let temperature = Profile::of(&runs[0].outcome.snapshot(SNAPSHOTS)?, "temperature")?.at(inside);
        Ok(Region { z, runs, theory: Expansion::new(z, temperature) })
    };
    metals(size).iter().map(region).collect()
}
