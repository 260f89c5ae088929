//! Small simulations that run in memory, each against an answer in closed form.

use photism_core::constants::{K_B, KM, M_H, MYR};
use photism_plot::{Axis, Chart, Curve, Figure, Stroke};
use photism_sim::{Error, State};
use rayon::prelude::*;

use super::check::Check;
use super::section::Section;
use crate::case::Case;
use crate::simulation::Simulation;
use crate::{examples, signals};

/// What one test shows.
pub(super) struct Finding {
    pub chart: Chart,
    pub checks: Vec<Check>,
}

pub(super) type Test = fn() -> Result<Finding, Error>;

/// Runs the `tests` side by side. Their charts make one figure, whose file is called `name`.
pub(super) fn section(title: &'static str, name: &str, text: &str, tests: &[Test]) -> Result<Section, Error> {
    let findings: Vec<Finding> = tests.par_iter().with_max_len(1).map(|test| test()).collect::<Result<_, _>>()?;
    let (charts, checks): (Vec<Chart>, Vec<Vec<Check>>) =
        findings.into_iter().map(|one| (one.chart, one.checks)).unzip();
    let figure =
        Figure::in_rows(title.into(), charts.into_iter().map(photism_plot::Panel::Chart).collect(), (700, 500));
    Ok(Section {
        title,
        text: text.into(),
        figures: vec![(name.into(), figure)],
        checks: checks.into_iter().flatten().collect(),
    })
}

/// The table of a grid of cubes about the origin.
pub(super) fn grid(cells: [u32; 3], side_pc: f64, boundary: &str) -> String {
    let corner = |sign: f64| cells.map(|count| format!("{} pc", 0.5 * sign * side_pc * f64::from(count)));
    format!(
        "grid = {{ cells = {cells:?}, min = {:?}, max = {:?}, boundary = {boundary} }}\n",
        corner(-1.0),
        corner(1.0)
    )
}

pub(super) const PERIODIC: &str = "'periodic'";
pub(super) const ISOLATED: &str = "'no-inflow'";
pub(super) const OPEN_IN_Z: &str = "{ x_min = 'periodic', x_max = 'periodic', y_min = 'periodic', y_max = 'periodic', \
                                    z_min = 'no-inflow', z_max = 'no-inflow' }";

/// The keys of atomic gas with this speed of sound.
pub(super) fn isothermal(sound_kms: f64) -> String {
    format!("physics.thermal = 'isothermal'\ngas.T = {}\n", (sound_kms * KM).powi(2) * 1.4 * M_H / (1.1 * K_B))
}

pub(super) fn start(parts: &[&str]) -> Result<Simulation, Error> {
    Simulation::new(Case::parse("a test", &parts.concat(), &["output.snapshots=0".into()])?)
}

pub(super) fn start_example(name: &str, settings: &[&str]) -> Result<Simulation, Error> {
    let settings: Vec<String> = ["output.snapshots=0"].iter().chain(settings).map(|&setting| setting.into()).collect();
    Simulation::new(Case::parse(name, examples::text(name)?, &settings)?)
}

/// Runs to `end_myr`, which is the case's end. Returns the time in Myr and what `measure` gives, at the start and after
/// each step.
pub(super) fn follow(
    simulation: &mut Simulation,
    end_myr: f64,
    mut measure: impl FnMut(&State) -> f64,
) -> Result<Vec<(f64, f64)>, Error> {
    let mut points = vec![(0.0, measure(simulation.state()))];
    while simulation.state().time() < end_myr * MYR * (1.0 - 1e-9) {
        if signals::have_asked_to_stop() {
            return Err(Error::Failure("stopped by a signal".into()));
        }
        simulation.step()?;
        points.push((simulation.state().time() / MYR, measure(simulation.state())));
    }
    Ok(points)
}

/// The same for a column of the history.
pub(super) fn column(simulation: &mut Simulation, end_myr: f64, name: &str) -> Result<Vec<(f64, f64)>, Error> {
    follow(simulation, end_myr, |_| 0.0)?;
    Ok(simulation.history("time_Myr")?.into_iter().zip(simulation.history(name)?).collect())
}

pub(super) fn last(points: &[(f64, f64)]) -> f64 {
    points.last().map_or(f64::NAN, |point| point.1)
}

/// Of a cosine, from the last time at which it passes zero.
pub(super) fn period(points: &[(f64, f64)]) -> f64 {
    let crossing = |pair: &[(f64, f64)]| {
        let [(t0, y0), (t1, y1)] = [pair[0], pair[1]];
        ((y0 > 0.0) != (y1 > 0.0)).then(|| t0 + (t1 - t0) * y0 / (y0 - y1))
    };
    let last = points.windows(2).filter_map(crossing).enumerate().last();
    last.map_or(f64::NAN, |(earlier, time)| time / (0.25 + 0.5 * earlier as f64))
}

/// Photism's `curves`, and the `exact` one at the places of the first, on linear axes.
pub(super) fn chart([x, y]: [&str; 2], mut curves: Vec<Curve>, source: &str, exact: impl Fn(f64) -> f64) -> Chart {
    let points = curves[0].points.iter().map(|&(x, _)| (x, exact(x))).filter(|point| point.1.is_finite());
    curves.push(Curve::through(source, points).looking(Curve::BLACK, Stroke::Dashed));
    let axis = |label: &str, part: fn(&(f64, f64)) -> f64| {
        let values = || curves.iter().flat_map(|curve| &curve.points).map(part);
        Axis::linear(label, values().fold(f64::INFINITY, f64::min), values().fold(f64::NEG_INFINITY, f64::max))
    };
    Chart::new(axis(x, |point| point.0), axis(y, |point| point.1).padded(), curves)
}

/// That of one curve against the time.
pub(super) fn in_time(label: &str, points: Vec<(f64, f64)>, source: &str, exact: impl Fn(f64) -> f64) -> Chart {
    chart(["time [Myr]", label], vec![Curve::through("Photism", points)], source, exact)
}
