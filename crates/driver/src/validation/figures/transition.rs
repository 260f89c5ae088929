//! Sections 7.1 to 7.3: equilibrium in one zone, through slabs, and at the transition to H2.

use photism_calculators::pdr::Layers;
use photism_calculators::sweep::{Setting, Sweep};
use photism_calculators::words::short;
use photism_calculators::{Calculator, Table, Threads};
use photism_core::constants::{KM, PC};
use photism_core::{Exposure, Slab};

use super::check::{Check, KnownDifference};
use super::jobs::between;
use super::section::Section;
use photism_calculators::units::Values;
use photism_io::case_file;
use photism_plot::{Chart, Curve, Figure, Stroke, calculators as figures};
use photism_sim::Error;

const PAPER: &str = "the paper's text";
/// Its rates were summed and solved apart from Photism.
const AUTHORS: &str = "the authors' program";

fn calculator(settings: &[&str]) -> Result<Calculator, Error> {
    let model = case_file::model_with(&settings.iter().map(ToString::to_string).collect::<Vec<_>>())?;
    Ok(Calculator { model, weighted: false, threads: Threads::default() })
}

/// One setting for each density, field, cosmic-ray rate and metallicity.
fn settings(
    calculator: &Calculator,
    all: impl IntoIterator<Item = [f64; 4]>,
    label: impl Fn([f64; 4]) -> String,
) -> Result<Vec<Setting>, Error> {
    let setting = |values: [f64; 4]| {
        let [n_h, chi, xi_cr, z] = values.map(|value| Values(vec![value]));
        let sweep = Sweep { chi, xi_cr, z, z_gas: None, z_dust: None, zeta_hi: Values(vec![0.0]), dvdr: KM / PC };
        Ok(Setting { label: label(values), ..sweep.settings(&calculator.model, Some(&n_h), 1)?.swap_remove(0) })
    };
    all.into_iter().map(setting).collect()
}

pub(super) fn sections() -> Result<Vec<Section>, Error> {
    let constant = calculator(&["h2_formation=constant"])?;
    Ok(vec![unshielded(&constant)?, shielded(&constant)?, slabs()?, transitions()?])
}

/// The standard curve, and the figures of it and of the paper's other fields and metallicities.
fn curves(calculator: &Calculator, exposure: Exposure, name: &str) -> Result<(Table, Vec<(String, Figure)>), Error> {
    let densities: Vec<f64> = (-100..=300).map(|i| 10_f64.powf(f64::from(i) / 50.0)).collect();
    let fields = [1.0, 0.1, 10.0, 100.0, 1e3].map(|chi| [1.0, chi, 2e-16 * chi, 1.0]);
    let metals = [0.01, 0.1, 3.0].map(|z| [1.0, 1.0, 2e-16, z]);
    let all = settings(calculator, fields.into_iter().chain(metals), |[_, chi, _, z]| {
        format!("χ = {}, Z = {}", short(chi), short(z))
    })?;
    let (standard, all) =
        (calculator.equilibrium(&all[..1], &densities, exposure)?, calculator.equilibrium(&all, &densities, exposure)?);
    let figures = vec![
        (
            format!("{name}_curves"),
            figures::equilibrium(format!("Equilibrium of {name} gas, with ξ = 2×10⁻¹⁶ χ s⁻¹"), &all, &[]),
        ),
        (
            format!("{name}_rates"),
            figures::equilibrium(format!("Equilibrium of {name} gas at χ = 1 and Z = 1"), &standard, &[]),
        ),
    ];
    Ok((standard, figures))
}

fn unshielded(calculator: &Calculator) -> Result<Section, Error> {
    let (table, figures) = curves(calculator, Exposure::Unshielded, "unshielded")?;
    let range = calculator
        .two_phase(&settings(calculator, [[1.0, 1.0, 2e-16, 1.0]], |_| String::new())?, Exposure::Unshielded)?[0];
    let [cold, warm] = range.map_or([[f64::NAN; 3]; 2], |range| {
        [range.at_min, range.at_max].map(|state| [state.pressure(), state.conditions.n_h, state.gas.temperature])
    });
    let coldest = table.column(&table.groups[0], "T").into_iter().fold(f64::INFINITY, f64::min);
    let checks = [
        ("Least pressure of cold gas [K cm⁻³]", cold[0], 2940.0, 0.01),
        ("Its density [cm⁻³]", cold[1], 10.0, 0.05),
        ("Its temperature [K]", cold[2], 270.0, 0.05),
        ("Greatest pressure of warm gas [K cm⁻³]", warm[0], 6600.0, 0.01),
        ("Its density [cm⁻³]", warm[1], 1.1, 0.05),
        ("Its temperature [K]", warm[2], 5260.0, 0.03),
        ("Lowest temperature [K]", coldest, 32.0, 0.05),
    ];
    Ok(Section {
        title: "7.1.1 Unshielded gas",
        text: "Thermal and chemical equilibrium against density. The values are for the solar neighbourhood. The paper gives two or three digits.".into(),
        figures,
        checks: checks.map(|(name, ours, paper, tolerance)| Check::new(name, ours, (paper, PAPER), tolerance)).into(),
    })
}

fn shielded(calculator: &Calculator) -> Result<Section, Error> {
    let (table, figures) = curves(calculator, Exposure::Shielded, "shielded")?;
    let column = |name: &str| table.column(&table.groups[0], name);
    let density_of = |name: &str, level: f64| {
        column(name).iter().position(|&x| x > level).map_or(f64::NAN, |row| column("n_H")[row])
    };
    Ok(Section {
        title: "7.1.2 Shielded gas",
        text: "The same behind a length of 5 pc (n / 100 cm⁻³)^−0.7 of the gas itself. The paper's values are round figures.".into(),
        figures,
        checks: vec![
            Check::new("Density at which half of H is in H₂ [cm⁻³]", density_of("x_H2", 0.25), (20.0, PAPER), 0.12),
            Check::new("Density at which half of C is in CO [cm⁻³]", density_of("x_CO", 0.8e-4), (350.0, PAPER), 0.1),
        ],
    })
}

fn slabs() -> Result<Section, Error> {
    // The density and field; the columns of half H2 and half CO; the temperature at 1e21 and at 8e21 per cm².
    const SLABS: [[f64; 6]; 3] = [
        [1e2, 1.0, 1.709e20, 3.160e21, 57.96, 7.560],
        [1e3, 1e2, 8.745e20, 3.837e21, 138.4, 14.94],
        [1e4, 1e4, 1.968e21, 5.387e21, 208.7, 47.47],
    ];
    let (calculator, mut figures, mut checks) = (calculator(&[])?, Vec::new(), Vec::new());
    for (number, [n_h, chi, h2, co, outer, inner]) in (1..).zip(SLABS) {
        let setting = settings(&calculator, [[n_h, chi, 2e-16, 1.0]], |_| String::new())?;
        let layers = Layers { column: 1e22, cells: Slab::DEFAULT_CELLS, uniform_cosmic_rays: false, summarized: false };
        let (solved, name) =
            (calculator.slabs_of(&setting, layers)?, format!("n = {}, χ = {}", short(n_h), short(chi)));
        let (table, slab) = (calculator.slab_table(&setting, &solved), &solved[0].slab);
        let temperature =
            |column: f64| between(&table.column(&table.groups[0], "N_H"), &table.column(&table.groups[0], "T"), column);
        checks.extend([
            Check::new(
                format!("{name}: column of half H₂ [cm⁻²]"),
                slab.h2_transition.unwrap_or(f64::NAN),
                (h2, AUTHORS),
                0.04,
            ),
            Check::new(
                format!("{name}: column of half CO [cm⁻²]"),
                slab.co_transition.unwrap_or(f64::NAN),
                (co, AUTHORS),
                0.04,
            ),
            Check::new(format!("{name}: T at 10²¹ cm⁻² [K]"), temperature(1e21), (outer, AUTHORS), 0.03),
            Check::new(format!("{name}: T at 8×10²¹ cm⁻² [K]"), temperature(8e21), (inner, AUTHORS), 0.03),
        ]);
        figures.push((format!("slab_{number}"), figures::slab(format!("Slab with {name}"), &table)));
    }
    let text = "The paper's three slabs. It shows them only as figures, so the values are from the rates of its authors' program, \
        tigress_ncr_cooling, solved apart from Photism. In both, the formation of H₂ depends on temperature.";
    Ok(Section { title: "7.2 Photodissociation regions", text: text.into(), figures, checks })
}

const BIALY_STERNBERG: &str = "Bialy & Sternberg (2016)";
/// The paper shows the transitions that lie deeper than three of its finest cells, cm.
const RESOLVED_DEPTH: f64 = 3.0 * 1e-3 * PC;
const AT_THE_KNEE: KnownDifference = KnownDifference {
    bound: 0.3,
    cause: "The formula is a fit that joins two limits, and falls short between them, where αG is about 1.",
};
const IN_THIN_LAYERS: KnownDifference = KnownDifference {
    bound: 2.5,
    cause: "The formula takes self-shielding as a power of the column, which fails in the thinnest layers. The paper does not resolve them.",
};
const COSMIC_RAY_SLIP: KnownDifference = KnownDifference {
    bound: 1.1,
    cause: "The paper's text has cosmic rays destroy H₂ at 2.2 ξ. Its rate equation, which Photism follows, gives 4.4 ξ.",
};

/// The worst transition without cosmic rays in each of three regimes, which together have every slab.
fn against_the_formula(n_h: f64, fields: &[f64], slabs: &[Slab]) -> Vec<Check> {
    let mut regimes = [(); 3].map(|()| Vec::new());
    for (&chi, slab) in fields.iter().zip(slabs) {
        let formula = slab.analytic_h2_transition.unwrap_or(f64::NAN);
        let (regime, words, known) = if formula < n_h * RESOLVED_DEPTH {
            (2, "worst transition column below the paper's range", Some(IN_THIN_LAYERS))
        } else if (chi / n_h / 0.01 - 1.0).abs() < 1e-6 {
            (1, "transition column", Some(AT_THE_KNEE))
        } else {
            (0, "worst of the other transition columns", None)
        };
        let name = format!("n = {}: {words}, at χ = {} [cm⁻²]", short(n_h), short(chi));
        let ours = slab.h2_transition.unwrap_or(f64::NAN);
        regimes[regime].push(Check::new(name, ours, (formula, BIALY_STERNBERG), 0.2).differing(known));
    }
    regimes.into_iter().rev().filter_map(Check::worst).collect()
}

fn transitions() -> Result<Section, Error> {
    let calculator = calculator(&["h2_formation=constant", "sigma_dust_LW=1.9e-21"])?;
    let fields: Vec<f64> = (-2..=10).map(|i| 10_f64.powf(f64::from(i) / 2.0)).collect();
    let solve = |n_h: f64, xi_cr: f64| -> Result<Vec<Slab>, Error> {
        let all = settings(&calculator, fields.iter().map(|&chi| [n_h, chi, xi_cr, 1.0]), |_| String::new())?;
        Ok(calculator.slabs(&all, 1e22, Slab::DEFAULT_CELLS)?)
    };
    let curve = |label: &str, slabs: &[Slab], x: &dyn Fn(f64) -> f64, y: fn(&Slab) -> Option<f64>| {
        Curve::through(label, fields.iter().zip(slabs).filter_map(|(&chi, slab)| Some((x(chi), y(slab)?))))
    };
    let (mut dark, mut checks) = (Vec::new(), Vec::new());
    for (colour, n_h) in [1e1, 1e2, 1e3, 1e4].into_iter().enumerate() {
        let (slabs, name) = (solve(n_h, 0.0)?, format!("n = {}", short(n_h)));
        dark.push(curve(&name, &slabs, &|chi| chi, |slab| slab.h2_transition).looking(colour, Stroke::Dots));
        dark.push(curve("", &slabs, &|chi| chi, |slab| slab.analytic_h2_transition).looking(colour, Stroke::Solid));
        checks.extend(against_the_formula(n_h, &fields, &slabs));
    }
    let (mut transition, mut atoms) = (Vec::new(), Vec::new());
    for xi_cr in [0.0, 2e-17, 2e-16, 2e-15, 2e-14] {
        let (slabs, label) = (solve(100.0, xi_cr)?, format!("ξ = {}", short(xi_cr)));
        transition.push(curve(&label, &slabs, &|chi| chi / 100.0, |slab| slab.h2_transition));
        atoms.push(curve(&label, &slabs, &|chi| chi / 100.0, |slab| Some(slab.column_hi)));
    }
    // Where cosmic rays alone decide, half of H is molecular at `1.65 ζ = 2 k n`, with ξ falling as `9.35e20 / N`.
    let expected = 9.35e20 * 1.65 * 2.0 * 2e-14 * (2.3 * 0.25 + 1.5 * 0.5) / (2.0 * 3e-17 * 100.0);
    let deep = calculator.slabs(
        &settings(&calculator, [[100.0, 0.1, 2e-14, 1.0]], |_| String::new())?,
        1e23,
        Slab::DEFAULT_CELLS,
    )?;
    let name = "n = 100, χ = 0.1, ξ = 2×10⁻¹⁴ s⁻¹: transition column [cm⁻²]";
    let ours = deep[0].h2_transition.unwrap_or(f64::NAN);
    let by_the_text = 9.35e20 * 2.2 * 2e-14 / (2.0 * 3e-17 * 100.0);
    checks.push(Check::new(name, ours, (expected, "the paper's rate equation"), 0.02));
    checks.push(Check::new(name, ours, (by_the_text, PAPER), 0.2).differing(COSMIC_RAY_SLIP));
    let charts = vec![
        Chart::logarithmic("χ, without cosmic rays", "transition column [cm⁻²]", 6.0, dark),
        Chart::logarithmic("χ / n at n = 100 cm⁻³", "transition column [cm⁻²]", 6.0, transition),
        Chart::logarithmic("χ / n at n = 100 cm⁻³", "H atoms up to 10²² cm⁻² [cm⁻²]", 6.0, atoms),
    ];
    let text = "The column at which half of the hydrogen is molecular. On the left, dots are Photism's and lines the formula of Bialy & \
        Sternberg (2016). Every dot is judged. The paper's range is that of transitions deeper than three of its finest cells, \
        0.003 pc.";
    let figure = Figure::of_charts("From H to H₂".into(), vec![charts]);
    Ok(Section {
        title: "7.3 The transition to H₂",
        text: text.into(),
        figures: vec![("transition".into(), figure)],
        checks,
    })
}
