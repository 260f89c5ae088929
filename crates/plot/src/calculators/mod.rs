//! The calculators' pictures, after the paper's.

mod states;
mod sweep;

use photism_calculators::sweep::Setting;
use photism_calculators::{Group, Table};
use photism_core::State;
use photism_core::constants::{DRAINE_J_LW, DRAINE_J_PE, L_SUN, PC};
use photism_core::starlight::{Band, bin_edge};

use self::states::PER_H;
pub use self::states::{Sampled, states};
use self::sweep::{Arranged, VARIED};
pub use self::sweep::{Named, conditions_label};
use crate::chart::Chart;
use crate::curve::{Curve, Stroke};
use crate::figure::Figure;

/// Of H nuclei.
pub const DENSITY: Named = sweep::DENSITY.axis;
/// Of the gas.
pub const TEMPERATURE: Named = sweep::TEMPERATURE.axis;
/// Thermal.
pub const PRESSURE: Named = ("P_over_k", crate::look::PRESSURE);
/// Free ones.
pub const ELECTRONS: Named = ("x_e", "electrons per H nucleus");
/// The total, per H nucleus.
pub const GAMMA: Named = ("heating", "heating [erg s⁻¹ per H]");
/// The cooling function.
pub const LAMBDA: Named = ("Lambda", "Λ [erg cm³ s⁻¹]");
/// Into a slab.
pub const DEPTH: Named = ("N_H", "column of H nuclei [cm⁻²]");
/// Of a cluster.
pub const AGE: Named = ("age_Myr", "age [Myr]");
/// Of starlight, as they stand in the names of columns.
pub const BANDS: [Named; 4] =
    [("LyC", "ionizing"), ("LW", "Lyman-Werner"), ("PE", "photoelectric"), ("OPT", "optical")];
const SPECIES: [Named; 7] = [
    ("x_HI", "H"),
    ("x_H2", "H₂"),
    ("x_HII", "H⁺"),
    ("x_CII", "C⁺"),
    ("x_CI", "C"),
    ("x_CO", "CO"),
    ("x_e", "electrons"),
];
const HEATING: [Named; 4] = [
    ("photoelectric", "photoelectric"),
    ("cosmic_ray", "cosmic rays"),
    ("H2", "H₂"),
    ("photoionization", "photoionization"),
];
const COOLING: [Named; 13] = [
    ("CII", "C⁺"),
    ("OI", "O"),
    ("Lya", "Lyman α"),
    ("CI", "C"),
    ("grain_recombination", "recombination on grains"),
    ("CIE", "He and metals"),
    ("CO", "CO"),
    ("dust", "dust"),
    ("H2_lines", "H₂ lines"),
    ("HII", "H⁺"),
    ("nebular", "nebular lines"),
    ("H_ionization", "ionization of H"),
    ("H2_dissociation", "dissociation of H₂"),
];

/// The cold gas near the Sun: `log10(P/k) = 3.58 ± 0.175` (Jenkins & Tripp 2011).
pub fn observed() -> Option<(&'static str, [f64; 2])> {
    Some(("observed (Jenkins & Tripp 2011)", [-0.175, 0.175].map(|spread| 10_f64.powf(3.58 + spread))))
}

/// A parameter that varies may well be zero, and that point is not left out.
fn against(x: Named, y: &str, decades: f64, curves: Vec<Curve>) -> Chart {
    let chart = if x.0 == VARIED { Chart::keeping_zero } else { Chart::logarithmic };
    chart(x.1, y, decades, curves)
}

/// One column against another, a curve for each group.
pub fn by_group(table: &Table, x: Named, y: Named, labelled: bool) -> Chart {
    let curve = |group: &Group| {
        Curve::new(if labelled { &group.label } else { "" }, &table.column(group, x.0), &table.column(group, y.0))
    };
    against(x, y.1, 9.0, table.groups.iter().map(curve).collect())
}

/// The columns `prefix` + each of `columns` that the first group has.
pub fn curves(table: &Table, x: Named, prefix: &str, columns: &[Named]) -> Vec<Curve> {
    let Some(group) = table.groups.first() else { return Vec::new() };
    let curve = |(name, label): &Named| {
        Curve::new(label, &table.column(group, x.0), &table.column(group, &format!("{prefix}{name}")))
    };
    columns.iter().map(curve).collect()
}

/// A total in black, and its parts.
fn by_process(table: &Table, x: Named, total: Named, prefix: &str, parts: &[Named]) -> Chart {
    let mut all: Vec<Curve> = curves(table, x, "", &[(total.0, "total")])
        .into_iter()
        .map(|curve| curve.looking(Curve::BLACK, Stroke::Solid))
        .collect();
    let least = all
        .iter()
        .flat_map(|curve| &curve.points)
        .map(|point| point.1)
        .filter(|&y| y > 0.0)
        .fold(f64::INFINITY, f64::min);
    let look = |(i, curve): (usize, Curve)| curve.looking(i % Curve::BLACK, Stroke::line(i / Curve::BLACK));
    all.extend(curves(table, x, prefix, parts).into_iter().enumerate().map(look));
    let mut chart = against(x, total.1, 9.0, all);
    // Parts below a hundredth of the least total do not matter.
    if least.is_finite() {
        chart.y.low = chart.y.low.max(0.01 * least);
    }
    chart
}

/// The first group's heating and cooling, by process.
pub fn budget(table: &Table, x: Named) -> [Chart; 2] {
    [("heating", "heat_", &HEATING[..]), ("cooling", "cool_", &COOLING)]
        .map(|(total, prefix, parts)| by_process(table, x, (total, &format!("{total} {PER_H}")), prefix, parts))
}

/// Of the first group.
pub fn abundances(table: &Table, x: Named) -> Chart {
    against(x, "abundance per H nucleus", 8.0, curves(table, x, "", &SPECIES))
}

/// Against the density. `marks` are the ends of two-phase ranges.
fn equilibrium(title: String, table: &Table, marks: &[State]) -> Figure {
    let mut pressure = Chart { band: observed(), ..by_group(table, DENSITY, PRESSURE, true) };
    let points = marks.iter().map(|state| (state.conditions.n_h, state.pressure()));
    pressure.curves.push(Curve::through("ends of the two phases", points).looking(Curve::BLACK, Stroke::Dots));
    equilibrium_against(DENSITY, title, table, pressure)
}

fn equilibrium_against(x: Named, title: String, table: &Table, pressure: Chart) -> Figure {
    let temperature = by_group(table, x, TEMPERATURE, false);
    if table.groups.len() > 1 {
        return Figure::of_charts(title, vec![vec![pressure, temperature]]);
    }
    Figure::of_charts(title, vec![vec![pressure, temperature, abundances(table, x)], budget(table, x).into()])
}

/// The same of a `table` with a group for each of `settings`, against the density or else the parameter that varies.
pub fn equilibrium_sweep(name: &str, settings: &[Setting], table: Table, marks: &[State]) -> Figure {
    let Arranged { table, shared, against } = Arranged::new(settings, table, Some(sweep::DENSITY));
    let title = format!("{name}: {shared}");
    match against {
        Some(x) => equilibrium_against(x, title, &table, by_group(&table, x, PRESSURE, true)),
        None => equilibrium(title, &table, marks),
    }
}

/// The profiles of a `table` with a group for each of `settings`.
pub fn slab_sweep(settings: &[Setting], table: Table) -> Figure {
    let Arranged { table, shared, .. } = Arranged::new(settings, table, None);
    slab(format!("Slab: {shared}"), &table)
}

/// The first slab's temperatures, abundances, fields, heating and cooling.
pub fn profiles(table: &Table) -> [Chart; 5] {
    let temperatures = curves(table, DEPTH, "", &[("T", "gas"), ("T_dust", "dust")]);
    let bands = [("chi_PE", "PE band"), ("chi_LW", "LW band"), ("chi_H2", "for H₂"), ("chi_C", "for C")];
    let mut fields = curves(table, DEPTH, "", &bands);
    let mut cosmic_rays = curves(table, DEPTH, "", &[("xi_cr", "ξ / 10⁻¹⁶ s⁻¹")]);
    cosmic_rays.iter_mut().flat_map(|curve| &mut curve.points).for_each(|point| point.1 *= 1e16);
    fields.append(&mut cosmic_rays);
    let [heating, cooling] = budget(table, DEPTH);
    [
        Chart::logarithmic(DEPTH.1, TEMPERATURE.1, 5.0, temperatures),
        abundances(table, DEPTH),
        Chart::logarithmic(DEPTH.1, "field [Draine] and cosmic rays", 8.0, fields),
        heating,
        cooling,
    ]
}

fn slab(title: String, table: &Table) -> Figure {
    let mut rows = if table.groups.len() > 1 {
        let columns = [TEMPERATURE, ("x_H2", "H₂ per H nucleus"), ("x_CO", "CO per H nucleus")];
        vec![columns.map(|y| by_group(table, DEPTH, y, y == TEMPERATURE)).into()]
    } else {
        let [temperatures, abundances, fields, heating, cooling] = profiles(table);
        vec![vec![temperatures, abundances, fields], vec![heating, cooling]]
    };
    // Little happens in the thinnest layers.
    for chart in rows.iter_mut().flatten() {
        chart.x.low = chart.x.low.max(1e-6 * chart.x.high);
        chart.curves.iter_mut().for_each(|curve: &mut Curve| curve.points.retain(|point| point.0 >= chart.x.low));
    }
    Figure::of_charts(title, rows)
}

/// The lines of `photism lines`, against their frequencies.
pub fn lines(title: String, table: &Table) -> Figure {
    const FREQUENCY: Named = ("frequency_GHz", "frequency [GHz]");
    let chart = |(column, label): Named, decades: f64, is_labelled: bool| {
        let of_state = |(state, group): (usize, &Group)| {
            let label = if is_labelled { &group.label } else { "" };
            let mut dots = Curve::new(label, &table.column(group, FREQUENCY.0), &table.column(group, column));
            dots.points.sort_by(|a, b| a.0.total_cmp(&b.0));
            [Curve::through("", dots.points.clone()).looking(state, Stroke::Solid), dots.looking(state, Stroke::Dots)]
        };
        let curves = table.groups.iter().enumerate().flat_map(of_state).collect();
        let chart = Chart::logarithmic(FREQUENCY.1, label, decades, curves);
        Chart { x: chart.x.padded(), ..chart }
    };
    let charts = vec![
        chart(("T_R", "radiation temperature [K]"), 5.0, true),
        chart(("tau", "optical depth"), 6.0, false),
        chart(("T_ex", "excitation temperature [K]"), 3.0, false),
    ];
    Figure::of_charts(title, vec![charts])
}

/// Of a `table` with a group for each of `settings`. The parts are those of the first two curves.
pub fn cooling(settings: &[Setting], table: Table) -> Figure {
    let Arranged { table, shared, against } = Arranged::new(settings, table, Some(sweep::TEMPERATURE));
    let (title, table, x) = (format!("Cooling: {shared}"), &table, against.unwrap_or(TEMPERATURE));
    let parts = |group: &Group| {
        let mut alone = Table::new(table.names.iter().cloned());
        alone.push(String::new(), group.rows.clone());
        let mut chart = by_process(&alone, x, LAMBDA, "Lambda_", &COOLING);
        chart.curves[0].label = if group.label.is_empty() { "total".into() } else { format!("total, {}", group.label) };
        chart
    };
    let mut rows = vec![table.groups.iter().take(2).map(parts).collect::<Vec<_>>()];
    let time = by_group(table, x, ("t_cool_yr", "cooling time [yr]"), false);
    if table.groups.len() > 1 {
        rows.push(vec![by_group(table, x, LAMBDA, true), time]);
    } else {
        rows[0].push(time);
    }
    Figure::of_charts(title, rows)
}

/// The equilibria of `photism compare`.
pub fn comparison(table: &Table) -> Figure {
    let pressure = Chart { band: observed(), ..by_group(table, DENSITY, PRESSURE, true) };
    let [temperature, electrons] = [TEMPERATURE, ELECTRONS].map(|y| by_group(table, DENSITY, y, false));
    let rates = vec![by_group(table, DENSITY, GAMMA, false), by_group(table, TEMPERATURE, LAMBDA, false)];
    Figure::of_charts("Equilibrium under several recipes".into(), vec![vec![pressure, temperature, electrons], rates])
}

/// A state's density and temperature, for a legend.
pub fn state_label(state: &State) -> String {
    format!("{}, {}", sweep::DENSITY.with(state.conditions.n_h), sweep::TEMPERATURE.with(state.gas.temperature))
}

/// One zone's course in time.
pub fn track(table: &Table) -> Figure {
    const TIME: Named = (photism_calculators::columns::TIME, "time [Myr]");
    let columns = [TEMPERATURE, DENSITY, ("x_H2", "H₂ per H nucleus"), ELECTRONS];
    let [temperature, density, h2, electrons] = columns.map(|y| by_group(table, TIME, y, y == TEMPERATURE));
    Figure::of_charts("Evolution in time".into(), vec![vec![temperature, density], vec![h2, electrons]])
}

/// A cluster's output against its age.
pub fn cluster(title: String, table: &Table) -> Figure {
    let chart = |label: &str, decades: f64, prefix: &str, others: &[Named]| {
        let mut all = curves(table, AGE, prefix, &BANDS);
        all.extend(curves(table, AGE, "", others));
        Chart::keeping_zero(AGE.1, label, decades, all)
    };
    let power =
        chart("luminosity [L☉]", 4.5, "L_", &[("L_wind", "winds"), ("L_SN", "supernovae"), ("L_bol", "all light")]);
    let mut sigma =
        chart("absorption cross section [cm²]", 6.0, "sigma_dust_abs_", &[("sigma_HI", "H"), ("sigma_H2", "H₂")]);
    sigma.curves[..BANDS.len()].iter_mut().for_each(|curve| curve.label.insert_str(0, "dust, "));
    let mut charts = vec![power, sigma];
    if table.names.iter().any(|name| name == "E_bol") {
        let others = [("E_wind", "winds"), ("E_SN", "supernovae"), ("E_bol", "all light")];
        charts.insert(1, chart("energy since birth [erg]", 4.5, "E_", &others).unlabelled());
    }
    Figure::of_charts(title, vec![charts])
}

/// The spectrum of `photism isrf`.
pub fn field(title: String, spectrum: &Table) -> Figure {
    const WAVELENGTH: Named = ("wavelength_nm", "wavelength [nm]");
    let mut all = curves(spectrum, WAVELENGTH, "", &[("J_lambda", "midplane"), ("Sigma_lambda", "emission / 4π")]);
    for (curve, unit) in all.iter_mut().zip([1.0, L_SUN / (PC * PC * 4.0 * std::f64::consts::PI)]) {
        curve.points.iter_mut().for_each(|point| point.1 *= point.0 * unit);
    }
    let mean = |band: Band, intensity: f64| {
        let edges = [band.bins().start, band.bins().end].map(bin_edge);
        edges.map(|edge| (edge, intensity / (edges[1] / edges[0]).ln()))
    };
    let draine =
        Curve::through("Draine field, by band", [mean(Band::Lw, DRAINE_J_LW), mean(Band::Pe, DRAINE_J_PE)].concat());
    all.push(draine.looking(Curve::BLACK, Stroke::Dashed));
    Figure::of_charts(title, vec![vec![Chart::logarithmic(WAVELENGTH.1, "λ J [erg s⁻¹ cm⁻² sr⁻¹]", 5.0, all)]])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_observed_band_is_cited() {
        let mut table = Table::new([DENSITY.0, PRESSURE.0]);
        table.push(String::new(), vec![vec![0.01, 100.0], vec![1e4, 1e6]]);
        let drawing = equilibrium(String::new(), &table, &[]).drawing();
        assert!(drawing.texts().any(|text| text.words.contains("Jenkins & Tripp 2011")));
    }

    #[test]
    fn every_process_has_a_style_of_its_own() {
        let mut table = Table::new([DENSITY.0]);
        table.push(String::new(), Vec::new());
        let [_, cooling] = budget(&table, DENSITY);
        let looks: Vec<_> = cooling.curves.iter().map(|curve| curve.look).collect();
        assert!(looks.len() == 14 && (1..14).all(|i| !looks[..i].contains(&looks[i])));
    }
}
