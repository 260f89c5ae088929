//! Figures 11 and 12: the transition from H to H2 (section 7.3).

use photism_calculators::words::short;
use photism_core::Slab;
use photism_core::constants::PC;
use photism_plot::{Chart, Curve, Figure, Stroke};
use photism_sim::Error;

use super::common::{BLACK, PAPER, conditions, interpolated, papers_model, picture, rows_of, setting, spaced};
use crate::validation::check::{Check, KnownDifference};
use crate::validation::section::Section;

const TRANSITION: &str = "transition column [cm⁻²]";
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

/// A slab of `column` H nuclei per cm² under each of `fields`, with the formulas' cross section of dust.
fn solve(n_h: f64, fields: &[f64], xi_cr: f64, column: f64) -> Result<Vec<Slab>, Error> {
    let lit = |&chi: &f64| {
        let mut surface = conditions(n_h, chi, [1.0; 2]);
        surface.xi_cr = xi_cr;
        setting(format!("n = {n_h}, χ = {chi}, ξ = {xi_cr:e}"), surface)
    };
    let settings: Vec<_> = fields.iter().map(lit).collect();
    Ok(papers_model(&["sigma_dust_LW=1.9e-21"])?.slabs(&settings, column, Slab::DEFAULT_CELLS)?)
}

type Measure = fn(&Slab) -> Option<f64>;

fn curve(label: &str, xs: &[f64], slabs: &[Slab], measure: Measure) -> Curve {
    Curve::through(label, xs.iter().zip(slabs).filter_map(|(&x, slab)| Some((x, measure(slab)?))))
}

pub(super) fn without_cosmic_rays() -> Result<Section, Error> {
    let (fields, mut curves, mut checks) = (spaced([0.1, 1e5], 13), Vec::new(), Vec::new());
    for (colour, n_h) in [1e1, 1e2, 1e3, 1e4].into_iter().enumerate() {
        let (slabs, name) = (solve(n_h, &fields, 0.0, 1e22)?, format!("n = {} cm⁻³", short(n_h)));
        curves.push(curve("", &fields, &slabs, |slab| slab.analytic_h2_transition).looking(colour, Stroke::Dotted));
        curves.push(curve(&name, &fields, &slabs, |slab| slab.h2_transition).looking(colour, Stroke::Dots));
        checks.extend(against_the_formula(n_h, &fields, &slabs));
    }
    let chart = Chart::logarithmic("far-ultraviolet field χ [Draine]", TRANSITION, 7.0, curves);
    let chart = Chart { x: chart.x.padded(), ..chart };
    Ok(Section {
        title: "Figure 11: The transition to H₂ without cosmic rays",
        text: "The column at which half of the hydrogen is molecular. Dots are Photism's, and lines the formula of Bialy & Sternberg (2016). \
            Every dot is judged. Cells are evenly spaced in the logarithm of the column, so all transitions are resolved; the paper's \
            range is that of those deeper than three of its finest cells, 0.003 pc."
            .into(),
        figures: picture(11, Figure::of_charts("From H to H₂, without cosmic rays".into(), vec![vec![chart]])),
        checks,
    })
}

/// Where cosmic rays alone decide, with ξ falling as `9.35e20 cm⁻² / N_H` and H2 forming at 3e-17 cm³/s.
fn set_by_cosmic_rays(n_h: f64, xi_cr: f64) -> Result<[Check; 2], Error> {
    let ours = solve(n_h, &[1e-3 * n_h], xi_cr, 1e23)?[0].h2_transition.unwrap_or(f64::NAN);
    let name = format!("n = {}, χ = {}, ξ = {} s⁻¹: {TRANSITION}", short(n_h), short(1e-3 * n_h), short(xi_cr));
    // Half of H is molecular where H2 is destroyed at twice the rate at which it forms.
    let column = |destruction_per_xi: f64| 9.35e20 * destruction_per_xi * xi_cr / (2.0 * 3e-17 * n_h);
    let by_the_equation = column(1.65 * 2.0 * (2.3 * 0.25 + 1.5 * 0.5));
    Ok([
        Check::new(&name, ours, (by_the_equation, "the paper's rate equation"), 0.02),
        Check::new(name, ours, (column(2.2), PAPER), 0.2).differing(COSMIC_RAY_SLIP),
    ])
}

fn atoms_in_the_first_1e22(slab: &Slab) -> Option<f64> {
    let (depths, atoms): (Vec<f64>, Vec<f64>) = slab.cells.iter().map(|cell| (cell.column, cell.column_hi)).unzip();
    Some(interpolated(&depths, &atoms, 1e22))
}

pub(super) fn with_cosmic_rays() -> Result<Section, Error> {
    const ROWS: [(&str, f64, Measure, Measure); 3] = [
        (TRANSITION, 1e17, |slab| slab.h2_transition, |slab| slab.analytic_h2_transition),
        ("H atoms up to 10²² cm⁻² [cm⁻²]", 1e18, atoms_in_the_first_1e22, |slab| slab.analytic_column_hi),
        ("H atoms up to 10²³ cm⁻² [cm⁻²]", 1e18, |slab| Some(slab.column_hi), |slab| slab.analytic_column_hi),
    ];
    let (ratios, mut columns, mut checks) = (spaced([1e-4, 1e2], 19), Vec::new(), Vec::new());
    for n_h in [1e1, 1e2, 1e3] {
        let fields: Vec<f64> = ratios.iter().map(|ratio| ratio * n_h).collect();
        let dark = solve(n_h, &fields, 0.0, 1e23)?;
        let mut curves = ROWS.map(|(_, _, measure, formula)| {
            vec![
                curve("formula", &ratios, &dark, formula).looking(BLACK, Stroke::Dashed),
                curve("ξ = 0", &ratios, &dark, measure).looking(BLACK, Stroke::Dots),
            ]
        });
        for (colour, xi_cr) in [2e-18, 2e-17, 2e-16, 2e-15, 2e-14].into_iter().enumerate() {
            let (slabs, label) = (solve(n_h, &fields, xi_cr, 1e23)?, format!("ξ = {} s⁻¹", short(xi_cr)));
            for (curves, row) in curves.iter_mut().zip(ROWS) {
                curves.push(curve(&label, &ratios, &slabs, row.2).looking(colour, Stroke::Solid));
            }
        }
        let [transition, near, far] = std::array::from_fn(|row| {
            let chart = Chart::logarithmic("χ / n [cm³]", ROWS[row].0, 9.0, std::mem::take(&mut curves[row]));
            chart.across([6e-5, 1.7e2]).upwards([ROWS[row].1, 1.5e23])
        });
        columns.push([transition.titled(&format!("n = {} cm⁻³", short(n_h))), near.unlabelled(), far.unlabelled()]);
        checks.extend(Check::worst(fields.iter().zip(&dark).map(|(&chi, slab)| {
            let name =
                format!("n = {}, ξ = 0: column of H atoms farthest off, at χ = {} [cm⁻²]", short(n_h), short(chi));
            Check::new(
                name,
                slab.column_hi,
                (slab.analytic_column_hi.unwrap_or(f64::NAN), "Sternberg et al. (2014)"),
                0.2,
            )
        })));
    }
    for (n_h, xi_cr) in [(1e1, 2e-15), (1e2, 2e-14)] {
        checks.extend(set_by_cosmic_rays(n_h, xi_cr)?);
    }
    Ok(Section {
        title: "Figure 12: The transition to H₂ with cosmic rays",
        text: "The transition's column, and the column of atoms to two depths. The rate ξ is that at the surface, and falls as 1 / N beyond \
            9.35×10²⁰ cm⁻². The formulas, of Bialy & Sternberg (2016) and Sternberg et al. (2014), are for ξ = 0. At n = 10 cm⁻³ the \
            strongest cosmic rays put the transition beyond 10²³ cm⁻²."
            .into(),
        figures: picture(12, Figure::of_charts("From H to H₂, with cosmic rays".into(), rows_of(columns)).sharing_legends()),
        checks,
    })
}
