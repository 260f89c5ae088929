//! Figure 16 and section 7.5.2: shells that light alone drives.

use std::f64::consts::PI;

use photism_core::constants::{C_LIGHT, KM, L_SUN, M_H, M_SUN, MYR, PC};
use photism_core::{Conditions, Constraints};

use super::check::{Check, KnownDifference};
use super::jobs::{Job, Outcome, Outcomes, at, series};
use super::radial::Profile;
use super::section::Section;
use super::size::Size;
use photism_plot::{Axis, Chart, Curve, Figure, Stroke};
use photism_sim::Error;

const END_MYR: f64 = 0.7;
/// dyn.
const FORCE: f64 = 2.28e7 * L_SUN / C_LIGHT;

const EMPTIED: KnownDifference = KnownDifference {
    bound: -1.0,
    cause: "Gas that the light has pushed coasts on when its grains fail, so the cavity holds only what the scheme leaks from the shell, \
        or the case's density floor. With Roe's solver, which the paper uses, it passes through 0.2 cm⁻³ and 6000 to 10,000 K on the \
        quick form's cells, but not on smaller ones. The paper's cavity holds 10⁻⁴ of the swept mass, which the shell does not feel.",
};
const UNHEATED: KnownDifference = KnownDifference {
    bound: -0.995,
    cause: "The gas cools as it expands. Light cannot give the paper's temperature at the paper's density: see the next row. Its authors' \
        program takes such gas from about 100 K to only 1150 K in 0.7 Myr. So the model's heating is not what warms the paper's cavity.",
};

struct Run {
    z: f64,
    /// Across the paper's box of 12 pc.
    cells: usize,
    /// The finer of the two grids has the solid lines.
    stroke: Stroke,
}

impl Run {
    fn name(&self) -> String {
        format!("shell_{}_Z{}", self.cells, self.z)
    }

    fn label(&self) -> String {
        format!("Z = {}, Δx = {:.3} pc", self.z, 12.0 / self.cells as f64)
    }
}

/// The first is the finer one at Z = 1, and the small form's only one.
fn runs(size: Size) -> Vec<Run> {
    let grids = [(128, Stroke::Solid), (64, Stroke::Dotted)];
    let of = |z: f64| grids.map(|(octant, stroke)| Run { z, cells: 2 * (octant / size.coarsening()), stroke });
    [1.0, 0.1].into_iter().flat_map(of).take(if size == Size::Small { 1 } else { 4 }).collect()
}

pub(super) fn jobs(size: Size) -> Vec<Job> {
    let job = |run: Run| {
        let mut settings =
            vec![format!("gas.z_gas={}", run.z), format!("gas.z_dust={}", run.z), "time.step=cfl".into()];
        settings.push("output={snapshots=1,precision='f32',fields=['n_H','temperature']}".into());
        settings.extend((size == Size::Full).then(|| "rays.per_cell=20".into()));
        // Rays go farther in less dust, and cost more.
        let (steps, rays) = if run.z == 1.0 { (7.2, 70.0) } else { (3.5, 350.0) };
        let (steps, cost) = (steps * run.cells as f64, 530.0 + rays * if size == Size::Full { 5.0 } else { 1.0 });
        Job { name: run.name(), example: "radiation_shell", cells: run.cells / 2, side_pc: 6.0, settings, steps, cost }
    };
    runs(size).into_iter().map(job).collect()
}

/// pc (Krumholz & Matzner 2009; the paper's r_sh in section 7.5.2).
fn radius(time_myr: f64) -> f64 {
    (3.0 * FORCE * (time_myr * MYR).powi(2) / (2.0 * PI * 1.4 * M_H * 1e4)).powf(0.25) / PC
}

/// Solar masses times km/s.
fn momentum(time_myr: f64) -> f64 {
    FORCE * time_myr * MYR / (M_SUN * KM)
}

/// The gas within half of the shell's radius, in the end. The paper gives only its orders of magnitude.
fn cavity(run: &Run, outcome: &Outcome) -> Result<[Check; 3], Error> {
    let stored = outcome.snapshot(1)?;
    let check = |field: &str, label: &str, stated: f64| {
        let mean = Profile::of(&stored, field)?.mean_within(0.5 * radius(END_MYR));
        Ok::<_, Error>(Check::new(
            format!("{}: the cavity's {label}", run.label()),
            mean,
            (stated, "the paper's text"),
            0.5,
        ))
    };
    // The source's field is about this at the shell. Ten times more or less changes the temperature by about 10% at most.
    let lit = Conditions::solar_neighbourhood(1.0).with_chi(1e4);
    let balanced = stored.case.model.equilibrium(&lit, &Constraints::default());
    let balanced = balanced.map_err(|cause| Error::Failure(cause.to_string()))?.temperature;
    Ok([
        check("n_H", "density [cm⁻³]", 1.0)?.differing(EMPTIED),
        check("temperature", "temperature [K]", 1e4)?.differing(UNHEATED),
        Check::new("T in thermal balance at 1 cm⁻³ and χ = 10⁴ [K]", balanced, (3692.0, "the authors' program"), 0.01),
    ])
}

pub(super) fn sections(size: Size, outcomes: &Outcomes) -> Result<Vec<Section>, Error> {
    type Quantity = (&'static str, &'static str, f64, fn(f64) -> f64, &'static str);
    let quantities: [Quantity; 2] = [
        ("shell_radius_pc", "shell radius [pc]", 1.0, radius, "the similarity solution"),
        ("radial_momentum_Msun_kms", "radial momentum [M☉ km/s]", 8.0, momentum, "L t / c"),
    ];
    let (runs, mut charts, mut checks) = (runs(size), Vec::new(), Vec::new());
    for (column, label, copies, formula, source) in quantities {
        let mut curves = Vec::new();
        for run in &runs {
            let history = outcomes[&run.name()].history()?;
            let points = series(&history, column).map(|(time, value)| (time, copies * value));
            curves.push(Curve::through(&run.label(), points).looking(usize::from(run.z != 1.0), run.stroke));
            let (name, tolerance) =
                (format!("{}: {label} at 0.7 Myr", run.label()), if size == Size::Full { 0.05 } else { 0.1 });
            checks.push(Check::new(
                name,
                copies * at(&history, column, END_MYR),
                (formula(END_MYR), source),
                tolerance,
            ));
        }
        let times = (0..=100).map(|i| END_MYR * (0.01 * f64::from(i)).powi(2));
        curves.push(
            Curve::through(source, times.map(|time| (time, formula(time)))).looking(Curve::BLACK, Stroke::Dashed),
        );
        let y = Axis::from_zero(label, curves.iter().flat_map(|curve| &curve.points).map(|point| point.1));
        charts.push(Chart::new(Axis::linear("time [Myr]", 0.0, END_MYR), y, curves));
    }
    checks.extend(cavity(&runs[0], &outcomes[&runs[0].name()])?);
    let text = "2.28×10⁷ L☉ push dusty gas of 10⁴ cm⁻³, and ionize nothing. The paper has cells of 0.094 and 0.047 pc, and finds the radius \
        within 5%. Its figure is the left panel; of the momentum it speaks in its text.";
    Ok(vec![Section {
        title: "Figure 16: Shells driven by radiation pressure",
        text: text.into(),
        figures: vec![("shells".into(), Figure::of_charts("Shells driven by radiation pressure".into(), vec![charts]))],
        checks,
    }])
}
