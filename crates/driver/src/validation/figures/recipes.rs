//! Figures 17 to 19: equilibrium under other recipes (sections 8.2 and 8.3).

use photism_calculators::{Group, Table};
use photism_core::comparison::Background::{self, Redshift0, Redshift3};
use photism_plot::calculators::{DENSITY, ELECTRONS, GAMMA, LAMBDA, Named, PRESSURE, TEMPERATURE, by_group, observed};
use photism_plot::{Chart, Figure, Stroke};
use photism_sim::Error;

use super::common::{
    AUTHORS, BLACK, BLUE, GREEN, ORANGE, PAPER, PINK, RED, interpolated, papers_model, picture, spaced, styled,
};
use super::other_codes::{EQUILIBRIUM_COLUMNS, FIRE_2, GRACKLE, raised};
use crate::calculators::compare::{Choice, Comparison};
use crate::validation::check::{Check, KnownDifference};
use crate::validation::section::Section;

const KOYAMA_INUTSUKA: &str = "Koyama & Inutsuka (2002)";
const MISSING: &str = "The curves of Wolfire et al. (2003), Gong et al. (2017), Bialy & Sternberg (2019) and Ploeckinger & Schaye (2020) \
    are not drawn: they have no closed form, and no package gives them.";

const AS_MUCH_AS_COSMIC_RAYS: KnownDifference = KnownDifference {
    bound: 10.0,
    cause: "The paper says only that it is an order of magnitude below this model's. The shielding for redshift 3 leaves as much \
        ionization at 1 cm⁻³ as cosmic rays give, and so this model's pressure. That for redshift 0 would give 1400 K cm⁻³.",
};

fn compare(choices: &[Choice], z: f64, backgrounds: &[Background], densities: [f64; 2]) -> Result<Table, Error> {
    let densities = spaced(densities, 1201);
    Comparison { densities: &densities, metallicities: &[z], backgrounds }.table(&papers_model(&[])?, choices)
}

/// Adds another program's logarithms of the first [`EQUILIBRIUM_COLUMNS`]. What it lacks is NaN.
fn add<const N: usize>(table: &mut Table, label: &str, logarithms: &[[f64; N]]) {
    let row = |logarithms: &[f64; N]| {
        let given = |name: &str| {
            EQUILIBRIUM_COLUMNS
                .into_iter()
                .zip(logarithms)
                .find(|column| column.0 == name)
                .map_or(f64::NAN, |column| raised(*column.1))
        };
        table
            .names
            .iter()
            .map(|name| if name == LAMBDA.0 { given(GAMMA.0) / given(DENSITY.0) } else { given(name) })
            .collect()
    };
    let rows = logarithms.iter().map(row).collect();
    table.push(label.into(), rows);
}

/// The recipes at Z = 1 and at Z = 0.1, in the order of [`LOOKS`].
fn recipes() -> Result<[Table; 2], Error> {
    const DENSITIES: [f64; 2] = [1e-2, 1e3];
    let mut solar =
        compare(&[Choice::Ncr, Choice::KoyamaInutsuka, Choice::RosenBregman], 1.0, &[Redshift0], DENSITIES)?;
    let mut poor = compare(&[Choice::Ncr], 0.1, &[], DENSITIES)?;
    add(&mut solar, "Grackle", &GRACKLE[0]);
    add(&mut solar, "FIRE-2", &FIRE_2);
    add(&mut poor, "Grackle", &GRACKLE[1]);
    Ok([solar, poor])
}

/// As in the paper, the recipes of galaxy simulations are dashed.
const LOOKS: [&[(usize, Stroke)]; 2] = [
    &[
        (BLACK, Stroke::Solid),
        (BLUE, Stroke::Solid),
        (ORANGE, Stroke::Dashed),
        (GREEN, Stroke::Dashed),
        (PINK, Stroke::Dashed),
    ],
    &[(BLACK, Stroke::Solid), (GREEN, Stroke::Dashed)],
];

/// A row for each metallicity, with a chart for each pair of columns and its vertical range.
fn rows(tables: &[Table; 2], panels: &[(Named, Named, [f64; 2])]) -> Vec<Vec<Chart>> {
    let row = |row: usize| {
        let chart = |&(x, y, range): &(Named, Named, [f64; 2])| {
            let chart = styled(by_group(&tables[row], x, y, row == 0), LOOKS[row].iter().copied());
            let across = if x == TEMPERATURE { [10.0, 3e4] } else { [1e-2, 1e3] };
            chart.across(across).upwards(range).titled(["Z = 1", "Z = 0.1"][row])
        };
        panels.iter().map(chart).collect()
    };
    vec![row(0), row(1)]
}

fn at(table: &Table, group: usize, name: &str, n_h: f64) -> f64 {
    let [densities, values] = [DENSITY.0, name].map(|name| table.column(&table.groups[group], name));
    interpolated(&densities, &values, n_h)
}

/// The pressure, density and temperature at the first maximum of the pressure, and at the least beyond it.
fn two_phases(table: &Table, group: &Group) -> [[f64; 3]; 2] {
    let columns = [PRESSURE, DENSITY, TEMPERATURE].map(|column| table.column(group, column.0));
    let pressures = &columns[0];
    let peak = pressures.windows(2).position(|pair| pair[1] < pair[0]);
    let trough = peak.and_then(|peak| (peak..pressures.len()).min_by(|&a, &b| pressures[a].total_cmp(&pressures[b])));
    [peak, trough].map(|row| columns.each_ref().map(|column| row.map_or(f64::NAN, |row| column[row])))
}

pub(super) fn equilibria() -> Result<Section, Error> {
    let tables = recipes()?;
    let panels =
        [(DENSITY, PRESSURE, [2e1, 3e5]), (DENSITY, TEMPERATURE, [10.0, 3e4]), (DENSITY, ELECTRONS, [1e-5, 2.0])];
    let mut rows = rows(&tables, &panels);
    rows[0][0].band = observed();
    let [solar, poor] = &tables;
    let [warm, cold] = two_phases(solar, &solar.groups[0]);
    // Their cooling balances their heating at 100 K where `0.014 √T exp(-92 K / T) n` = 1.
    let at_100_k = 1.0 / (0.14 * (-0.92_f64).exp());
    let checks = vec![
        Check::new("This model at Z = 1 and n = 1: T [K]", at(solar, 0, "T", 1.0), (5853.0, AUTHORS), 0.01),
        Check::new("The same at Z = 0.1 [K]", at(poor, 0, "T", 1.0), (7851.0, AUTHORS), 0.01),
        // The observed spread is 0.175 dex, or a third downwards.
        Check::new(
            "Its mean pressure of two phases [K cm⁻³]",
            (warm[0] * cold[0]).sqrt(),
            (raised(3.58), "Jenkins & Tripp (2011)"),
            0.33,
        ),
        Check::new(
            "Koyama & Inutsuka at n = 17.9: T [K]",
            at(solar, 1, "T", at_100_k),
            (100.0, KOYAMA_INUTSUKA),
            0.001,
        ),
    ];
    Ok(Section {
        title: "Figure 17: Equilibrium under other recipes",
        text: format!(
            "Solid lines are recipes for the interstellar medium, and dashed ones those of galaxy simulations, under the ultraviolet \
             background at redshift 0. Grackle's are 16 equilibria of its version 3.4.1, set up as the paper describes. FIRE-2's are 15 \
             from the table by B. Wibking that the paper uses. {MISSING}"
        ),
        figures: picture(17, Figure::of_charts("Equilibrium under several recipes".into(), rows).sharing_legends()),
        checks,
    })
}

pub(super) fn rates() -> Result<Section, Error> {
    let tables = recipes()?;
    let rows = rows(&tables, &[(DENSITY, GAMMA, [1e-27, 1e-24]), (TEMPERATURE, LAMBDA, [1e-29, 1e-22])]);
    let [solar, poor] = &tables;
    let kelvin = at(solar, 2, "T", 100.0);
    let checks = vec![
        Check::new(
            "This model at Z = 1 and n = 1: heating [erg s⁻¹]",
            at(solar, 0, GAMMA.0, 1.0),
            (3.564e-26, AUTHORS),
            0.01,
        ),
        Check::new("The same at Z = 0.1 [erg s⁻¹]", at(poor, 0, GAMMA.0, 1.0), (1.012e-26, AUTHORS), 0.01),
        Check::new("Koyama & Inutsuka at n = 1: Λ [erg cm³ s⁻¹]", at(solar, 1, LAMBDA.0, 1.0), (2e-26, PAPER), 0.001),
        Check::new(
            "Rosen & Bregman in neutral gas: heating [erg s⁻¹]",
            at(solar, 2, GAMMA.0, 1e3),
            (3.22e-25, PAPER),
            0.01,
        ),
        Check::new(
            "Their Λ / T² at n = 100 [erg cm³ s⁻¹ K⁻²]",
            at(solar, 2, LAMBDA.0, 100.0) / kelvin.powi(2),
            (2.238e-32, "Rosen & Bregman (1995)"),
            0.001,
        ),
    ];
    Ok(Section {
        title: "Figure 18: Heating and cooling under other recipes",
        text: "The heating and the cooling function along the curves of Figure 17. The table of FIRE-2 has neither."
            .into(),
        figures: picture(18, Figure::of_charts("Heating and cooling in equilibrium".into(), rows).sharing_legends()),
        checks,
    })
}

pub(super) fn backgrounds() -> Result<Section, Error> {
    let table = compare(&[Choice::Ncr, Choice::Uvb, Choice::UvbShielded], 1.0, &[Redshift0, Redshift3], [1e-3, 1e3])?;
    let chart = |y: Named, range: [f64; 2]| {
        let looks = [
            (BLACK, Stroke::Solid),
            (BLUE, Stroke::Solid),
            (BLUE, Stroke::Dashed),
            (RED, Stroke::Solid),
            (RED, Stroke::Dashed),
        ];
        styled(by_group(&table, DENSITY, y, y == PRESSURE), looks).upwards(range)
    };
    let rows = vec![
        vec![Chart { band: observed(), ..chart(PRESSURE, [10.0, 3e6]) }, chart(TEMPERATURE, [5.0, 3e4])],
        vec![chart(GAMMA, [5e-28, 1e-23]), chart(ELECTRONS, [1e-7, 2.0])],
    ];
    let [warm, cold] = two_phases(&table, &table.groups[3]);
    let stated = [
        ("Greatest pressure of warm gas [K cm⁻³]", warm[0], 278.0, 0.05),
        ("Its density [cm⁻³]", warm[1], 0.04, 0.125),
        ("Its temperature [K]", warm[2], 6350.0, 0.05),
        ("Least pressure of cold gas [K cm⁻³]", cold[0], 94.0, 0.05),
        ("Its density [cm⁻³]", cold[1], 0.36, 0.05),
        ("Its temperature [K]", cold[2], 238.0, 0.05),
    ];
    let mut checks =
        Vec::from(stated.map(|(name, ours, paper, tolerance)| Check::new(name, ours, (paper, PAPER), tolerance)));
    let (name, ours) =
        ("Greatest pressure of warm gas at redshift 3 [K cm⁻³]", two_phases(&table, &table.groups[4])[0][0]);
    checks.extend([
        Check::new(name, ours, (6878.0, "the paper's eqs. 71 and 72, solved apart"), 0.02),
        Check::new(name, ours, (660.0, PAPER), 1.0).differing(AS_MUCH_AS_COSMIC_RAYS),
    ]);
    Ok(Section { title: "Figure 19: Equilibrium under the ultraviolet background",
        text: "All curves have the cooling function of this model in the solar neighbourhood. The background is that of Faucher-Giguère (2020); \
            where it is shielded after Rahmati et al. (2013), the photoelectric effect at χ = 1 heats too. The paper's values are for \
            the shielded background, at redshift 0 unless they say otherwise."
            .into(),
        figures: picture(19, Figure::of_charts("Equilibrium under the ultraviolet background".into(), rows).sharing_legends()),
        checks,
    })
}
