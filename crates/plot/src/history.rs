//! Charts of a run's history.

use crate::axis::Axis;
use crate::chart::Chart;
use crate::curve::{Curve, Stroke};
use crate::panel::Panel;

const TIME: &str = "time_Myr";
const STELLAR_MASS: &str = "stellar_mass_Msun";
const FORMED: &str = "formed_Msun";
/// Stars form in bursts, so their rate is a mean over each of so many spans.
const SPANS: u32 = 40;

#[derive(Clone, Copy, PartialEq)]
enum Scale {
    FromZero,
    /// The same, where a zero says that there is nothing to measure.
    WithoutZeros,
    /// Over at most so many decades.
    Logarithmic(f64),
    Signed,
}

struct Plan {
    label: &'static str,
    scale: Scale,
    /// Each curve's column and label.
    curves: &'static [(&'static str, &'static str)],
}

const CHARTS: [Plan; 5] = [
    Plan {
        label: "radius [pc]",
        scale: Scale::WithoutZeros,
        curves: &[("front_radius_pc", "ionization front"), ("shell_radius_pc", "dense gas")],
    },
    Plan {
        label: "mass [M☉]",
        scale: Scale::Logarithmic(6.0),
        curves: &[
            ("mass_Msun", "all"),
            ("ionized_mass_Msun", "ionized"),
            ("molecular_mass_Msun", "molecular"),
            (STELLAR_MASS, "stars"),
        ],
    },
    Plan {
        label: "energy [erg]",
        scale: Scale::Logarithmic(6.0),
        curves: &[("thermal_erg", "thermal"), ("kinetic_erg", "kinetic"), ("magnetic_erg", "magnetic")],
    },
    Plan {
        label: "fraction of ionizing photons",
        scale: Scale::FromZero,
        curves: &[("f_gas", "absorbed by gas"), ("f_dust", "absorbed by dust"), ("f_escape", "escaped")],
    },
    Plan {
        label: "mean stress / k [K cm⁻³]",
        scale: Scale::Signed,
        curves: &[("maxwell_stress_K_cm3", "Maxwell"), ("reynolds_stress_K_cm3", "Reynolds")],
    },
];

const DISC: [Plan; 6] = [
    Plan {
        label: "rate per area [M☉/yr/kpc²]",
        scale: Scale::Logarithmic(3.0),
        curves: &[
            ("sfr_10Myr_Msun_yr_kpc2", "star formation, over 10 Myr"),
            ("sfr_40Myr_Msun_yr_kpc2", "over 40 Myr"),
            ("outflow_Msun_yr_kpc2", "outflow"),
            ("hot_outflow_Msun_yr_kpc2", "hot outflow"),
        ],
    },
    Plan {
        label: "midplane pressure / k [K cm⁻³]",
        scale: Scale::Logarithmic(3.0),
        curves: &[
            ("thermal_pressure_K_cm3", "thermal"),
            ("turbulent_pressure_K_cm3", "turbulent"),
            ("magnetic_pressure_K_cm3", "magnetic"),
            ("weight_K_cm3", "weight"),
        ],
    },
    Plan { label: "scale height [pc]", scale: Scale::FromZero, curves: &[("scale_height_pc", "")] },
    Plan {
        label: "mass fraction within 300 pc",
        scale: Scale::FromZero,
        curves: &[
            ("f_mass_cold", "cold"),
            ("f_mass_unstable", "unstable"),
            ("f_mass_warm", "warm"),
            ("f_mass_ionized", "ionized"),
            ("f_mass_hot", "hot"),
        ],
    },
    Plan {
        label: "volume fraction within 300 pc",
        scale: Scale::FromZero,
        curves: &[
            ("f_volume_cold", "cold"),
            ("f_volume_unstable", "unstable"),
            ("f_volume_warm", "warm"),
            ("f_volume_ionized", "ionized"),
            ("f_volume_hot", "hot"),
        ],
    },
    Plan { label: "mass loading of the outflow", scale: Scale::Logarithmic(4.0), curves: &[("mass_loading", "")] },
];

/// The columns that [`charts`], [`disc`] and [`star_formation`] draw, with the time first.
pub fn columns() -> Vec<&'static str> {
    let curves = CHARTS.iter().chain(&DISC).flat_map(|plan| plan.curves);
    [TIME, FORMED].into_iter().chain(curves.map(|(column, _)| *column)).collect()
}

/// Those that have anything to show. `column` gives each of the [`columns`] by name.
pub fn charts<'a>(column: impl Fn(&str) -> &'a [f64]) -> Vec<Panel> {
    drawn(&CHARTS, column)
}

/// The same for a patch of a disc: its star formation, support, phases and outflow. Other runs have none.
pub fn disc<'a>(column: impl Fn(&str) -> &'a [f64]) -> Vec<Panel> {
    drawn(&DISC, column)
}

fn drawn<'a>(plans: &[Plan], column: impl Fn(&str) -> &'a [f64]) -> Vec<Panel> {
    let times = column(TIME);
    let chart = |plan: &Plan| {
        // A curve keeps its colour where others are missing.
        let curve = |(place, (name, label)): (usize, &(&str, &str))| {
            Curve::new(label, times, column(name)).looking(place, Stroke::Solid)
        };
        let curves = plan.curves.iter().enumerate().map(curve);
        let mut curves: Vec<Curve> = curves.filter(|curve| curve.points.iter().any(|point| point.1 > 0.0)).collect();
        let is_shown = |&(time, value): &(f64, f64)| {
            !(time + value).is_nan() && (plan.scale != Scale::WithoutZeros || value > 0.0)
        };
        curves.iter_mut().for_each(|curve| curve.points.retain(is_shown));
        let values = curves.iter().flat_map(|curve| &curve.points).map(|point| point.1);
        let y = match plan.scale {
            Scale::Logarithmic(decades) => Axis::logarithmic(plan.label, values, decades).padded(),
            Scale::Signed => Axis::around_zero(plan.label, values).padded(),
            _ => Axis::from_zero(plan.label, values),
        };
        let x = Axis::linear("time [Myr]", 0.0, times.last().copied().filter(|&end| end > 0.0).unwrap_or(1.0));
        (!curves.is_empty()).then_some(Panel::Chart(Chart::new(x, y, curves)))
    };
    plans.iter().filter_map(chart).collect()
}

/// The mass of the stars and the rate at which they form; or nothing, if none have.
pub fn star_formation<'a>(column: impl Fn(&str) -> &'a [f64]) -> Vec<Panel> {
    let formed = column(FORMED);
    let times = column(TIME);
    let (Some(&end), Some(&total)) = (times.last(), formed.last()) else { return Vec::new() };
    if total <= 0.0 || end <= 0.0 || formed.iter().chain(times).any(|value| value.is_nan()) {
        return Vec::new();
    }
    let by = |time: f64| formed[times.partition_point(|&row| row <= time).saturating_sub(1)];
    let span = |number: u32| {
        let [from, to] = [number, number + 1].map(|edge| end * (f64::from(edge) / f64::from(SPANS)));
        [from, to].map(|time| (time, 1e-6 * (by(to) - by(from)) / (to - from)))
    };
    let chart = |label: &str, curves: Vec<Curve>| {
        let y = Axis::from_zero(label, curves.iter().flat_map(|curve| &curve.points).map(|point| point.1));
        Panel::Chart(Chart::new(Axis::linear("time [Myr]", 0.0, end), y, curves))
    };
    let masses = vec![
        Curve::new("formed", times, formed),
        Curve::new("in the grid", times, column(STELLAR_MASS)).looking(1, Stroke::Dashed),
    ];
    vec![
        chart("mass of stars [M☉]", masses),
        chart("star formation rate [M☉/yr]", vec![Curve::through("", (0..SPANS).flat_map(span))]),
    ]
}
