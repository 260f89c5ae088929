//! Figure 15: the H II regions in time, under each kind of step.

use super::runs::{END_MYR, Region, Run, Step, cell_pc};
use super::theory::Expansion;
use crate::validation::check::{Check, KnownDifference};
use crate::validation::jobs::{at, series};
use crate::validation::section::Section;
use crate::validation::size::Size;
use photism_plot::{Axis, Chart, Curve, Figure, Stroke};

const FRONT: &str = "front_radius_pc";
const MOMENTUM: &str = "radial_momentum_Msun_kms";
const MASS: &str = "ionized_mass_Msun";
const HOSOKAWA: &str = "Hosokawa & Inutsuka (2006)";
const PETROSIAN: &str = "Petrosian et al. (1972)";

const ONE_CELL_A_STEP: KnownDifference = KnownDifference {
    bound: -0.2,
    cause: "Model C's front gains at most one cell in a step, so it starts late. The paper finds 3 and 5%, with smaller cells.",
};
const AHEAD_OF_A: KnownDifference = KnownDifference {
    bound: 0.07,
    cause: "While the front is fast, model A itself lags, since one trace a step loses photons. Against steps ten times as short \
        as A's, auto is within 1% there.",
};
const THREE_CELLS: KnownDifference = KnownDifference {
    bound: 0.08,
    cause: "This sphere's radius is three cells in the quick form. With cells half as long, it is 2% too large.",
};
/// The fronts have slowed down by then, Myr.
const FAST_FRONT_MYR: f64 = 0.01;
/// They have reached the Strömgren radius, and the gas has hardly moved, Myr.
const STROMGREN_MYR: f64 = 0.02;

fn mean_front(size: Size, region: &Region, run: &Run) -> Check {
    let mean =
        |radius: &dyn Fn(f64) -> f64| (10..=29).map(|tenths| radius(0.1 * f64::from(tenths))).sum::<f64>() / 20.0;
    let is_late = run.model.step == Step::C && size != Size::Full;
    let tolerance = match size {
        Size::Full => 0.05,
        _ if is_late => 0.15,
        _ => 0.1,
    };
    let name = format!("Z = {}, {}: mean radius of the front from 1 to 2.9 Myr [pc]", region.z, run.model.name());
    let expected = (mean(&|time| region.theory.front(time)), HOSOKAWA);
    Check::new(name, mean(&|time| at(&run.history, FRONT, time)), expected, tolerance)
        .differing(is_late.then_some(ONE_CELL_A_STEP))
}

/// The largest departure of auto's ionized mass from model A's, once that one's front is three cells out.
fn auto_against_a(size: Size, region: &Region) -> Option<Check> {
    let history = |step: Step| region.runs.iter().find(|run| run.model.step == step).map(|run| &run.history);
    let (auto, a) = (history(Step::Auto)?, history(Step::A)?);
    Check::worst(series(auto, MASS).filter(|row| at(a, FRONT, row.0) >= 3.0 * cell_pc(size)).map(|(time, mass)| {
        let name = format!("Z = {}, auto: worst ionized mass [M☉], at {time:.4} Myr", region.z);
        Check::new(name, 8.0 * mass, (8.0 * at(a, MASS, time), "model A"), 0.05)
            .differing((time < FAST_FRONT_MYR).then_some(AHEAD_OF_A))
    }))
}

fn checks(size: Size, region: &Region) -> Vec<Check> {
    let (theory, history) = (&region.theory, &region.reference().history);
    let named = |run: &Run, what: &str| format!("Z = {}, {}: {what}", region.z, run.model.name());
    let name = |what: &str| named(region.reference(), what);
    let unpushed = region.runs.iter().filter(|run| !run.model.is_pushed);
    let mut checks: Vec<Check> = unpushed.map(|run| mean_front(size, region, run)).collect();

    // By the ionized mass, which is not tied to the cells' centres as the front is.
    let radius = theory.stromgren * (8.0 * at(history, MASS, STROMGREN_MYR) / theory.ionized_mass(0.0)).cbrt();
    let sphere = Check::new(name("Strömgren radius at 0.02 Myr [pc]"), radius, (theory.stromgren, PETROSIAN), 0.05);
    checks.push(sphere.differing((theory.stromgren < 4.5 * cell_pc(size)).then_some(THREE_CELLS)));
    checks.push(Check::new(
        name("f_ion at 0.02 Myr"),
        at(history, "f_gas", STROMGREN_MYR),
        (theory.f_ion, PETROSIAN),
        0.15,
    ));

    // The paper claims only the scaling of these two.
    let power = |value: &dyn Fn(f64) -> f64| (value(END_MYR) / value(0.2 * END_MYR)).ln() / 5_f64.ln();
    let formulas = [power(&|time| theory.momentum(time)), power(&|time| theory.ionized_mass(time))];
    for ((column, what), formula) in [(MOMENTUM, "momentum"), (MASS, "ionized mass")].into_iter().zip(formulas) {
        let name = name(&format!("power of time in the {what}, from 0.59 to 2.93 Myr"));
        checks.push(Check::new(name, power(&|time| at(history, column, time)), (formula, HOSOKAWA), 0.2));
    }
    checks.push(Check::new(
        named(region.pushed(), "momentum at 2.93 Myr, over that without radiation pressure"),
        at(&region.pushed().history, MOMENTUM, END_MYR) / at(history, MOMENTUM, END_MYR),
        (theory.gain_by_light(END_MYR), "a thin shell (Krumholz & Matzner 2009)"),
        0.15,
    ));
    checks.extend(auto_against_a(size, region));
    checks
}

/// The mean step while the age grows by half. Single steps scatter too much for a broken line to be seen.
fn mean_steps(run: &Run) -> Vec<(f64, f64)> {
    let (mut points, mut since, mut steps) = (Vec::new(), 0.0, 0.0);
    for (time, _) in series(&run.history, "dt_Myr").skip(1) {
        steps += 1.0;
        if time >= 1.5 * since {
            points.push((time, (time - since) / steps));
            (since, steps) = (time, 0.0);
        }
    }
    points
}

/// A curve for each run. Auto's is pale and lies under the others.
fn curves(regions: &[Region], has_labels: bool, points: impl Fn(&Run) -> Vec<(f64, f64)>) -> Vec<Curve> {
    let curve = |region: &Region, run: &Run| {
        let (colour, stroke) = match run.model.step {
            _ if run.model.is_pushed => (region.colour(), Stroke::DashDotted),
            Step::A => (region.colour(), Stroke::Dotted),
            Step::B => (region.colour(), Stroke::Dashed),
            Step::C => (region.colour(), Stroke::Solid),
            Step::Auto => ([5, 4][region.colour()], Stroke::Solid),
        };
        let label = format!("Z = {}, {}: {} steps", region.z, run.model.name(), run.outcome.summary.steps);
        Curve::through(if has_labels { &label } else { "" }, points(run)).looking(colour, stroke)
    };
    let mut curves = Vec::new();
    for region in regions {
        let (auto, papers): (Vec<&Run>, Vec<&Run>) = region.runs.iter().partition(|run| run.model.step == Step::Auto);
        curves.extend(auto.into_iter().chain(papers).map(|run| curve(region, run)));
    }
    curves
}

fn figure(regions: &[Region]) -> Figure {
    let of = |column: &'static str, copies: f64| {
        move |run: &Run| {
            series(&run.history, column).skip(1).map(|(time, value)| (time, copies * value)).collect::<Vec<_>>()
        }
    };
    // The runs' curves, and a formula's from a time on.
    let with =
        |mut curves: Vec<Curve>, (label, stroke): (&str, Stroke), from: f64, formula: fn(&Expansion, f64) -> f64| {
            for (i, region) in regions.iter().enumerate() {
                let times = (0..=100).map(|step| from * (END_MYR / from).powf(0.01 * f64::from(step)));
                let points = times.map(|time| (time, formula(&region.theory, time)));
                curves.push(Curve::through(if i == 0 { label } else { "" }, points).looking(Curve::BLACK, stroke));
            }
            curves
        };
    let logarithmic = |label: &str, low: f64, high: f64| Axis { label: label.into(), low, high, logarithmic: true };
    let since = |start: f64| logarithmic("time [Myr]", start, END_MYR);
    let (evenly, dashed) = (Axis::linear("time [Myr]", 0.0, END_MYR), ("", Stroke::Dashed));
    let radius = "radius of the front [pc]";

    let mut fronts = with(curves(regions, true, of(FRONT, 1.0)), (HOSOKAWA, Stroke::Dashed), 1e-3, Expansion::front);
    let early = with(curves(regions, false, of(FRONT, 1.0)), dashed, 0.02, Expansion::front);
    let early = with(early, ("", Stroke::Dotted), 1e-5, |theory, _| theory.stromgren);
    // The top row shares this legend, which names only curves that show: so this one gets a stub under the axis.
    fronts.push(Curve::through("Strömgren radius", [(0.0, 0.0), (0.0, 1e-3)]).looking(Curve::BLACK, Stroke::Dotted));
    let momenta = with(curves(regions, false, of(MOMENTUM, 8.0)), dashed, 0.3, Expansion::momentum);
    let masses = with(curves(regions, false, of(MASS, 8.0)), dashed, 0.3, Expansion::ionized_mass);
    let rows = vec![
        vec![
            Chart::new(evenly.clone(), Axis::linear(radius, 0.0, 32.0), fronts),
            Chart::new(since(1e-5), logarithmic(radius, 0.8, 35.0), early),
            Chart::new(since(1e-5), logarithmic("time step [Myr]", 1e-7, 0.1), curves(regions, false, mean_steps)),
        ],
        vec![
            Chart::new(since(0.03), logarithmic("radial momentum [M☉ km/s]", 300.0, 3e6), momenta),
            Chart::new(since(0.03), logarithmic("ionized mass [M☉]", 300.0, 1e5), masses),
            Chart::new(
                evenly,
                Axis::linear("f_ion: fraction absorbed by gas", 0.0, 1.0),
                curves(regions, false, of("f_gas", 1.0)),
            ),
        ],
    ];
    Figure::of_charts("Expanding H II regions under each kind of time step".into(), rows)
}

pub(super) fn section(size: Size, regions: &[Region]) -> Section {
    let text = format!(
        "The same regions, with cells of {} pc. Models A and B step by 10% and 100% of the chemical time, C by the Courant time, and \
         auto is Photism's default. A prime adds radiation pressure. The formulas take the ionized gas's temperature from Figure 14, \
         and hold fixed the fraction f_ion of the ionizing photons that gas absorbs. The steps are means, each while the age grows by half.",
        cell_pc(size)
    );
    Section {
        title: "Figure 15: The expansion of H II regions",
        text,
        figures: vec![("regions".into(), figure(regions))],
        checks: regions.iter().flat_map(|region| checks(size, region)).collect(),
    }
}
