//! Figures 5 to 9: thermal and chemical equilibrium in one zone (section 7.1).

use photism_calculators::sweep::Setting;
use photism_calculators::words::short;
use photism_calculators::{Calculator, Table};
use photism_core::constants::{DRAINE_J_LW, DRAINE_J_PE, HABING_PER_DRAINE, K_B, YEAR};
use photism_core::{Exposure, State, TwoPhase};
use photism_plot::calculators::{DENSITY, PRESSURE, TEMPERATURE, abundances, budget, by_group};
use photism_plot::{Chart, Curve, Figure, Stroke};
use photism_sim::Error;

use super::common::{
    AUTHORS, PAPER, column, conditions, crossing, default_model, papers_model, picture, rows_of, setting, spaced,
    styled,
};
use crate::validation::check::{Check, KnownDifference};
use crate::validation::section::Section;

/// The field, and the metals in the gas and the dust.
type Environment = (f64, [f64; 2]);

const SOLAR: Environment = (1.0, [1.0; 2]);
const DUST_POOR: Environment = (1.0, [0.1, 0.025]);
const FIELDS: [f64; 5] = [0.1, 1.0, 10.0, 100.0, 1e3];
const METALLICITIES: [f64; 4] = [0.01, 0.1, 1.0, 3.0];
/// Those of Figures 6 and 9.
const COLUMNS: [Environment; 4] = [SOLAR, (1.0, [0.1; 2]), (1.0, [0.01; 2]), DUST_POOR];

/// From the authors' program: the unshielded and the shielded temperature at 100 cm⁻³, K; and the unshielded least and
/// greatest pressure of two phases, K cm⁻³, from parabolas through ten points a decade.
const REFERENCE: [(Environment, [f64; 2], &[f64]); 9] = [
    ((0.1, [1.0; 2]), [29.32, 19.29], &[291.3, 658.4]),
    (SOLAR, [62.65, 49.26], &[2943.0, 6596.0]),
    ((10.0, [1.0; 2]), [293.7, 116.9], &[3.230e4, 6.707e4]),
    ((100.0, [1.0; 2]), [6581.0, 810.5], &[5.250e5, 7.827e5]),
    ((1e3, [1.0; 2]), [8794.0, 8628.0], &[1.025e7, 1.248e7]),
    ((1.0, [3.0; 2]), [64.02, 15.94], &[2351.0, 4119.0]),
    ((1.0, [0.01; 2]), [221.0, 144.2], &[2.403e4]),
    ((1.0, [0.1; 2]), [75.35, 67.64], &[5634.0]),
    (DUST_POOR, [45.06, 40.51], &[2203.0]),
];
/// Metal-poor gas peaks too sharply for a parabola. These are the density and pressure of its highest point.
const SHARP_PEAKS: [(Environment, f64, f64); 3] =
    [((1.0, [0.01; 2]), 19.953, 1.351e5), ((1.0, [0.1; 2]), 3.1623, 2.347e4), (DUST_POOR, 2.5119, 1.728e4)];

/// A column's name and words, the density, and the authors' program's value for each of [`COLUMNS`].
type Reference = (&'static str, &'static str, f64, [f64; 4]);

const A_LOWER_LIMIT: KnownDifference = KnownDifference {
    bound: -0.2,
    cause: "The paper gives a density above which they dominate, as log n ≳ 3.7. They do from 3.63.",
};

fn metals([gas, dust]: [f64; 2]) -> String {
    if gas == dust { format!("Z = {gas}") } else { format!("Z gas = {gas}, Z dust = {dust}") }
}

fn words((chi, z): Environment) -> String {
    format!("χ = {}, {}", short(chi), metals(z))
}

/// With cosmic rays that follow the field.
fn outside(label: String, (chi, z): Environment) -> Setting {
    let mut outside = conditions(1.0, chi, z);
    outside.xi_cr *= chi;
    setting(label, outside)
}

fn densities() -> Vec<f64> {
    spaced([1e-2, 1e6], 401)
}

/// The densities that are drawn. Without shielding, H2 heats denser gas to a warm branch that real clouds do not have.
fn shown(exposure: Exposure) -> [f64; 2] {
    [1e-2, if exposure == Exposure::Shielded { 1e6 } else { 1e5 }]
}

fn curve(calculator: &Calculator, environment: Environment, exposure: Exposure) -> Result<Table, Error> {
    Ok(calculator.equilibrium(&[outside(words(environment), environment)], &densities(), exposure)?)
}

fn against_the_authors(
    environment: Environment,
    exposure: Exposure,
    (name, what, n_h): (&str, &str, f64),
    expected: f64,
) -> Result<Check, Error> {
    let state = default_model()?.equilibrium(&[outside(words(environment), environment)], &[n_h], exposure)?;
    let words = format!("{}, n = {}: {what}", words(environment), short(n_h));
    Ok(Check::new(words, column(&state, name)[0], (expected, AUTHORS), 0.01))
}

fn temperatures_against_the_authors(exposure: Exposure) -> Result<Vec<Check>, Error> {
    let check = |(environment, kelvin, _): (Environment, [f64; 2], _)| {
        against_the_authors(
            environment,
            exposure,
            ("T", "T [K]", 100.0),
            kelvin[usize::from(exposure == Exposure::Shielded)],
        )
    };
    REFERENCE.into_iter().map(check).collect()
}

fn columns_against_the_authors(exposure: Exposure, references: [Reference; 2]) -> Result<Vec<Check>, Error> {
    let checks = references.into_iter().flat_map(|(name, what, n_h, values)| {
        let check = move |(environment, value)| against_the_authors(environment, exposure, (name, what, n_h), value);
        COLUMNS.into_iter().zip(values).map(check)
    });
    checks.collect()
}

/// Pressure and temperature, for several fields and for several metallicities.
fn phase_diagrams(title: &str, exposure: Exposure) -> Result<Figure, Error> {
    let calculator = papers_model(&[])?;
    let charts = |calculator: &Calculator, settings: &[Setting], looks: Vec<(usize, Stroke)>| -> Result<_, Error> {
        let table = calculator.equilibrium(settings, &densities(), exposure)?;
        let chart =
            |y, is_labelled| styled(by_group(&table, DENSITY, y, is_labelled), looks.clone()).across(shown(exposure));
        Ok([chart(PRESSURE, true).upwards([5e1, 1e8]), chart(TEMPERATURE, false).upwards([4.0, 3e4])])
    };
    let stroked = |count: usize, stroke: Stroke| (0..count).map(|colour| (colour, stroke)).collect::<Vec<_>>();

    let fields = FIELDS.map(|chi| outside(format!("χ = {}", short(chi)), (chi, SOLAR.1)));
    let mut left = charts(&calculator, &fields, stroked(fields.len(), Stroke::Solid))?;
    if exposure == Exposure::Shielded {
        let looks = stroked(fields.len(), Stroke::DashDotted);
        let without = charts(&papers_model(&["h2_lines=false"])?, &fields, looks)?;
        left.iter_mut().zip(without).for_each(|(chart, without)| chart.curves.extend(without.unlabelled().curves));
        left[0].curves[FIELDS.len() + 1].label = "χ = 1, no H₂ lines".into();
    }
    let abundances = METALLICITIES.map(|z| [z; 2]).into_iter().chain([DUST_POOR.1]);
    let abundances: Vec<Setting> = abundances.map(|z| outside(metals(z), (1.0, z))).collect();
    let looks = [stroked(METALLICITIES.len(), Stroke::Solid), vec![(1, Stroke::Dashed)]].concat();
    let mut right = charts(&calculator, &abundances, looks)?;
    (left[0].title, right[0].title) = ("Z = 1, ξ = 2×10⁻¹⁶ χ s⁻¹".into(), "χ = 1, ξ = 2×10⁻¹⁶ s⁻¹".into());
    Ok(Figure::of_charts(title.into(), rows_of(vec![left, right])))
}

/// The temperature, the grains' charging parameter `ψ = G_0 √T / n_e`, and the cooling time `P / (n_H² Λ)`.
fn thermal_state(table: &Table) -> Chart {
    let [n_h, kelvin, pressure, x_e, cooling, chi_pe, chi_lw] =
        ["n_H", "T", "P_over_k", "x_e", "cooling", "chi_PE", "chi_LW"].map(|name| column(table, name));
    let curve =
        |label: &str, value: &dyn Fn(usize) -> f64| Curve::through(label, (0..n_h.len()).map(|i| (n_h[i], value(i))));
    let habing = |i: usize| {
        HABING_PER_DRAINE * (DRAINE_J_PE * chi_pe[i] + DRAINE_J_LW * chi_lw[i]) / (DRAINE_J_PE + DRAINE_J_LW)
    };
    let curves = vec![
        curve("temperature [K]", &|i| kelvin[i]),
        curve("grain charging ψ [√K cm³]", &|i| habing(i) * kelvin[i].sqrt() / (n_h[i] * x_e[i])),
        curve("cooling time [kyr]", &|i| K_B * pressure[i] / (n_h[i] * cooling[i] * 1e3 * YEAR)),
    ];
    let chart = Chart::logarithmic(DENSITY.1, "T, ψ and cooling time", 9.0, curves).upwards([0.1, 3e5]);
    styled(chart, [(0, Stroke::Solid), (1, Stroke::Dashed), (2, Stroke::DashDotted)])
}

/// Every process and species, with a column for each of [`COLUMNS`].
fn processes(title: &str, exposure: Exposure) -> Result<Figure, Error> {
    let rates = if exposure == Exposure::Shielded { [1e-29, 1e-25] } else { [1e-29, 1e-23] };
    let calculator = papers_model(&[])?;
    let charts = |environment: Environment| {
        let table = curve(&calculator, environment, exposure)?;
        let [heating, cooling] = budget(&table, DENSITY).map(|chart| chart.upwards(rates));
        let species = abundances(&table, DENSITY).upwards([1e-9, 2.0]);
        let charts = [heating.titled(&metals(environment.1)), cooling, species, thermal_state(&table)];
        Ok(charts.map(|chart| chart.across(shown(exposure))))
    };
    let columns = COLUMNS.into_iter().map(charts).collect::<Result<_, Error>>()?;
    Ok(Figure::of_charts(title.into(), rows_of(columns)).sharing_legends())
}

/// The pressure, temperature and density at the least and at the greatest pressure.
fn ends(range: Option<TwoPhase>) -> [[f64; 3]; 2] {
    let of = |state: State| [state.pressure(), state.gas.temperature, state.conditions.n_h];
    range.map_or([[f64::NAN; 3]; 2], |range| [range.at_min, range.at_max].map(of))
}

pub(super) fn unshielded_curves() -> Result<Section, Error> {
    let calculator = papers_model(&[])?;
    let [cold, warm] = ends(calculator.two_phase(&[outside(words(SOLAR), SOLAR)], Exposure::Unshielded)?[0]);
    let temperatures = column(&curve(&calculator, SOLAR, Exposure::Unshielded)?, "T");
    let coldest = temperatures.into_iter().zip(densities()).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
    let stated = [
        ("Least pressure of cold gas [K cm⁻³]", cold[0], 2940.0, 0.01),
        ("Its density [cm⁻³]", cold[2], 10.0, 0.05),
        ("Its temperature [K]", cold[1], 270.0, 0.05),
        ("Greatest pressure of warm gas [K cm⁻³]", warm[0], 6600.0, 0.01),
        ("Its density [cm⁻³]", warm[2], 1.1, 0.05),
        ("Its temperature [K]", warm[1], 5260.0, 0.03),
        ("Lowest temperature [K]", coldest.0, 32.0, 0.05),
        ("Its density [cm⁻³]", coldest.1, 2e3, 0.1),
    ];
    let mut checks =
        Vec::from(stated.map(|(name, ours, paper, tolerance)| Check::new(name, ours, (paper, PAPER), tolerance)));
    checks.extend(temperatures_against_the_authors(Exposure::Unshielded)?);
    Ok(Section {
        title: "Figure 5: Equilibrium of unshielded gas",
        text: "Pressure and temperature against density. The paper's values are for χ = 1 and Z = 1, with two or three digits. Each curve is \
            also judged against the rates of its authors' program, tigress_ncr_cooling, solved apart from Photism. In those checks \
            the formation of H₂ depends on temperature; in the pictures it is constant, as in the paper's."
            .into(),
        figures: picture(5, phase_diagrams("Equilibrium of unshielded gas", Exposure::Unshielded)?),
        checks,
    })
}

pub(super) fn unshielded_processes() -> Result<Section, Error> {
    let references = [
        ("heating", "heating [erg s⁻¹]", 100.0, [7.992e-26, 1.139e-26, 3.958e-27, 5.088e-27]),
        ("x_e", "electrons per H", 1.0, [1.920e-2, 2.851e-2, 2.985e-2, 2.928e-2]),
    ];
    Ok(Section {
        title: "Figure 6: Processes and species in unshielded gas",
        text: "Heating, cooling, abundances and the thermal state at χ = 1, for three metallicities and for gas that is poor in dust.".into(),
        figures: picture(6, processes("Unshielded gas at χ = 1 and ξ = 2×10⁻¹⁶ s⁻¹", Exposure::Unshielded)?),
        checks: columns_against_the_authors(Exposure::Unshielded, references)?,
    })
}

pub(super) fn two_phases() -> Result<Section, Error> {
    let (calculator, fields) = (papers_model(&[])?, spaced([0.1, 1e3], 49));
    let mut curves = [(); 3].map(|()| Vec::new());
    for (colour, z) in METALLICITIES.into_iter().enumerate() {
        let settings: Vec<Setting> = fields.iter().map(|&chi| outside(words((chi, [z; 2])), (chi, [z; 2]))).collect();
        let ranges: Vec<_> = calculator.two_phase(&settings, Exposure::Unshielded)?.into_iter().map(ends).collect();
        for (quantity, curves) in curves.iter_mut().enumerate() {
            for (end, label, stroke) in [(0, metals([z; 2]), Stroke::Solid), (1, String::new(), Stroke::Dashed)] {
                let points = fields.iter().zip(&ranges).map(|(&chi, range)| (chi, range[end][quantity]));
                curves.push(Curve::through(&label, points).looking(colour, stroke));
            }
        }
    }
    let chart =
        |(curves, y): (Vec<Curve>, &str)| Chart::logarithmic("far-ultraviolet field χ [Draine]", y, 9.0, curves);
    let charts = curves.into_iter().zip([PRESSURE.1, TEMPERATURE.1, DENSITY.1]).map(chart).collect();

    let settings = REFERENCE.map(|(environment, ..)| outside(words(environment), environment));
    let mut checks = Vec::new();
    for ((environment, _, expected), range) in
        REFERENCE.into_iter().zip(default_model()?.two_phase(&settings, Exposure::Unshielded)?)
    {
        for ((which, ours), &expected) in ["least", "greatest"].into_iter().zip(ends(range)).zip(expected) {
            let name = format!("{}: {which} pressure [K cm⁻³]", words(environment));
            checks.push(Check::new(name, ours[0], (expected, AUTHORS), 0.01));
        }
    }
    for (environment, n_h, expected) in SHARP_PEAKS {
        let peak = (PRESSURE.0, "pressure at the peak [K cm⁻³]", n_h);
        checks.push(against_the_authors(environment, Exposure::Unshielded, peak, expected)?);
    }
    let title = "Cold gas of least pressure (solid) and warm gas of greatest (dashed), with ξ = 2×10⁻¹⁶ χ s⁻¹";
    Ok(Section {
        title: "Figure 7: The range of two phases",
        text: "The ends of the range of pressure in which cold and warm gas coexist, with cosmic rays that follow the field. A curve ends \
            where the two phases merge."
            .into(),
        figures: picture(7, Figure::of_charts(title.into(), vec![charts]).sharing_legends()),
        checks,
    })
}

pub(super) fn shielded_curves() -> Result<Section, Error> {
    let densest = column(&curve(&papers_model(&[])?, SOLAR, Exposure::Shielded)?, "T").pop().unwrap_or(f64::NAN);
    let mut checks = vec![Check::new(format!("{}, n = 10⁶: T [K]", words(SOLAR)), densest, (6.0, PAPER), 0.1)];
    checks.extend(temperatures_against_the_authors(Exposure::Shielded)?);
    Ok(Section {
        title: "Figure 8: Equilibrium of shielded gas",
        text: "As Figure 5, behind a length of 5 pc (n / 100 cm⁻³)^−0.7 of the gas itself. In the curves of dashes and dots, the lines of H₂ \
            do not cool. Where there are two equilibria, the one with less H₂ is drawn, and a step is where it ends."
            .into(),
        figures: picture(8, phase_diagrams("Equilibrium of shielded gas", Exposure::Shielded)?),
        checks,
    })
}

pub(super) fn shielded_processes() -> Result<Section, Error> {
    let solar = curve(&papers_model(&[])?, SOLAR, Exposure::Shielded)?;
    let reaches = |name: &str, level: f64| crossing(&densities(), column(&solar, name).into_iter().map(|x| x - level));
    let [cosmic_rays, photoelectric] = ["heat_cosmic_ray", "heat_photoelectric"].map(|name| column(&solar, name));
    let takes_over = crossing(&densities(), cosmic_rays.iter().zip(photoelectric).map(|(a, b)| (a / b).ln()));
    let mut checks = vec![
        Check::new("Density at which half of H is in H₂ [cm⁻³]", reaches("x_H2", 0.25), (20.0, PAPER), 0.12),
        Check::new("Density at which half of C is in CO [cm⁻³]", reaches("x_CO", 0.8e-4), (350.0, PAPER), 0.1),
        Check::new(
            "Density at which cosmic rays take over the heating [cm⁻³]",
            takes_over,
            (10_f64.powf(3.7), PAPER),
            0.12,
        )
        .differing(A_LOWER_LIMIT),
    ];
    let references = [
        ("x_H2", "H₂ per H", 100.0, [0.4600, 7.249e-2, 5.779e-4, 2.382e-3]),
        ("x_CO", "CO per H", 1e4, [1.599e-4, 1.006e-7, 1.047e-12, 1.615e-10]),
    ];
    checks.extend(columns_against_the_authors(Exposure::Shielded, references)?);
    Ok(Section {
        title: "Figure 9: Processes and species in shielded gas",
        text: "As Figure 6, with the shielding of Figure 8. The paper's values are round figures, for Z = 1.".into(),
        figures: picture(9, processes("Shielded gas at χ = 1 and ξ = 2×10⁻¹⁶ s⁻¹", Exposure::Shielded)?),
        checks,
    })
}
