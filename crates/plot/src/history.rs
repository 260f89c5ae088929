//! Charts of a run's history.

use crate::axis::Axis;
use crate::chart::{Chart, Curve};
use crate::figure::Panel;

const TIME: &str = "time_Myr";

#[derive(Clone, Copy, PartialEq)]
enum Scale {
    FromZero,
    /// The same, where a zero says that there is nothing to measure.
    WithoutZeros,
    Logarithmic,
}

struct Plan {
    label: &'static str,
    scale: Scale,
    /// Each curve's column and label.
    curves: &'static [(&'static str, &'static str)],
}

const CHARTS: [Plan; 4] = [
    Plan {
        label: "radius [pc]",
        scale: Scale::WithoutZeros,
        curves: &[("front_radius_pc", "ionization front"), ("shell_radius_pc", "dense gas")],
    },
    Plan {
        label: "mass [M☉]",
        scale: Scale::Logarithmic,
        curves: &[("mass_Msun", "all"), ("ionized_mass_Msun", "ionized"), ("molecular_mass_Msun", "molecular")],
    },
    Plan {
        label: "energy [erg]",
        scale: Scale::Logarithmic,
        curves: &[("thermal_erg", "thermal"), ("kinetic_erg", "kinetic"), ("magnetic_erg", "magnetic")],
    },
    Plan {
        label: "share of ionizing photons",
        scale: Scale::FromZero,
        curves: &[("f_gas", "absorbed by gas"), ("f_dust", "absorbed by dust"), ("f_escape", "escaped")],
    },
];

/// The columns that [`charts`] draws, with the time first.
pub fn columns() -> Vec<&'static str> {
    [TIME].into_iter().chain(CHARTS.iter().flat_map(|plan| plan.curves).map(|(column, _)| *column)).collect()
}

/// Those that have anything to show. `column` gives each of the [`columns`] by name.
pub fn charts<'a>(column: impl Fn(&str) -> &'a [f64]) -> Vec<Panel> {
    let times = column(TIME);
    let chart = |plan: &Plan| {
        let curves = plan.curves.iter().map(|(name, label)| Curve::new(label, times, column(name)));
        let mut curves: Vec<Curve> = curves.filter(|curve| curve.points.iter().any(|point| point.1 > 0.0)).collect();
        if plan.scale == Scale::WithoutZeros {
            curves.iter_mut().for_each(|curve| curve.points.retain(|point| point.1 > 0.0));
        }
        let values = curves.iter().flat_map(|curve| &curve.points).map(|point| point.1);
        let y = match plan.scale {
            Scale::Logarithmic => Axis::logarithmic(plan.label, values, 6.0).padded(),
            _ => Axis::from_zero(plan.label, values),
        };
        let x = Axis::linear("time [Myr]", 0.0, times.last().copied().filter(|&end| end > 0.0).unwrap_or(1.0));
        (!curves.is_empty()).then_some(Panel::Chart(Chart::new(x, y, curves)))
    };
    CHARTS.iter().filter_map(chart).collect()
}
