//! Section 7.5.2: shells that light alone drives.

use std::f64::consts::PI;

use photism_core::constants::{C_LIGHT, KM, L_SUN, M_H, M_SUN, MYR, PC};

use super::check::Check;
use super::jobs::{Job, Outcomes, at};
use super::section::Section;
use photism_plot::{Axis, Chart, Curve, Figure, Stroke};
use photism_sim::Error;

const END_MYR: f64 = 0.7;
/// dyn.
const FORCE: f64 = 2.28e7 * L_SUN / C_LIGHT;

/// Each run's name, metallicity, and cells across the paper's box of 12 pc.
fn runs(full: bool) -> impl Iterator<Item = (String, f64, usize)> {
    let grids: &[usize] = if full { &[128, 256] } else { &[64] };
    grids.iter().flat_map(|&cells| [1.0, 0.1].map(|z| (format!("shell_{cells}_Z{z}"), z, cells)))
}

pub(super) fn jobs(full: bool) -> Vec<Job> {
    let job = |(name, z, cells): (String, f64, usize)| {
        let mut settings = vec![format!("gas.z_gas={z}"), format!("gas.z_dust={z}"), "time.step=cfl".into()];
        settings.extend(full.then(|| "rays.per_cell=20".into()));
        Job { name, example: "radiation_shell", cells: cells / 2, side_pc: 6.0, settings, steps: 7.0 * cells as f64 }
    };
    runs(full).map(job).collect()
}

/// pc (the paper, section 7.5.2).
fn radius(time_myr: f64) -> f64 {
    (3.0 * FORCE * (time_myr * MYR).powi(2) / (2.0 * PI * 1.4 * M_H * 1e4)).powf(0.25) / PC
}

/// Solar masses times km/s.
fn momentum(time_myr: f64) -> f64 {
    FORCE * time_myr * MYR / (M_SUN * KM)
}

pub(super) fn section(full: bool, outcomes: &Outcomes) -> Result<Section, Error> {
    type Quantity = (&'static str, &'static str, f64, fn(f64) -> f64, &'static str);
    let quantities: [Quantity; 2] = [
        ("shell_radius_pc", "shell radius [pc]", 1.0, radius, "the similarity solution"),
        ("radial_momentum_Msun_kms", "momentum [M☉ km/s]", 8.0, momentum, "L t / c"),
    ];
    let (mut charts, mut checks) = (Vec::new(), Vec::new());
    for (column, label, copies, formula, source) in quantities {
        let times = (0..=100).map(|i| END_MYR * f64::from(i) / 100.0);
        let mut curves =
            vec![Curve::through(source, times.map(|time| (time, formula(time)))).looking(Curve::BLACK, Stroke::Dashed)];
        for (colour, (name, z, cells)) in runs(full).enumerate() {
            let (history, name) = (outcomes[&name].history()?, format!("Z = {z}, {cells}³"));
            let values: Vec<f64> = history.column(column).iter().map(|value| value * copies).collect();
            curves.push(Curve::new(&name, history.column("time_Myr"), &values).looking(colour, Stroke::Solid));
            let (ours, tolerance) = (at(&history, column, END_MYR) * copies, if full { 0.05 } else { 0.1 });
            checks.push(Check::new(format!("{name}: {label} at 0.7 Myr"), ours, (formula(END_MYR), source), tolerance));
        }
        let y = Axis::from_zero(label, curves.iter().flat_map(|curve| &curve.points).map(|point| point.1));
        charts.push(Chart::new(Axis::linear("time [Myr]", 0.0, END_MYR), y, curves));
    }
    let text = "2.28×10⁷ L☉ push dusty gas of 10⁴ cm⁻³, and ionize nothing. The paper has 128³ and 256³ cells, and finds the radius within 5%.";
    let figure = Figure::of_charts("Shells driven by light".into(), vec![charts]);
    Ok(Section {
        title: "7.5.2 Radiation pressure",
        text: text.into(),
        figures: vec![("shells".into(), figure)],
        checks,
    })
}
