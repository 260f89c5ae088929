//! Figure 10: photodissociation regions (section 7.2).

use photism_calculators::pdr::Layers;
use photism_calculators::words::short;
use photism_calculators::{Calculator, Table};
use photism_core::Slab;
use photism_plot::calculators::profiles;
use photism_plot::{Chart, Curve, Figure, Stroke};
use photism_sim::Error;

use super::common::{
    AUTHORS, BLUE, RED, column, conditions, default_model, interpolated, papers_model, picture, rows_of, setting,
};
use super::other_codes::{GONG_SLAB, raised};
use crate::validation::check::Check;
use crate::validation::section::Section;

/// The density and field; and from the authors' program, the columns of half H2 and half CO, and the temperature at
/// 1e21 and at 8e21 per cm².
const SLABS: [[f64; 6]; 3] = [
    [1e2, 1.0, 1.709e20, 3.160e21, 57.96, 7.560],
    [1e3, 1e2, 8.745e20, 3.837e21, 138.4, 14.94],
    [1e4, 1e4, 1.968e21, 5.387e21, 208.7, 47.47],
];
const GONG: &str = "Gong et al. (2017)";
const DEPTH: f64 = 3e22;

fn name(n_h: f64, chi: f64) -> String {
    format!("n = {}, χ = {}", short(n_h), short(chi))
}

fn solve(calculator: &Calculator, n_h: f64, chi: f64) -> Result<(Table, Slab), Error> {
    let settings = [setting(name(n_h, chi), conditions(n_h, chi, [1.0; 2]))];
    let layers = Layers { column: DEPTH, cells: Slab::DEFAULT_CELLS, uniform_cosmic_rays: false, summarized: false };
    let mut solved = calculator.slabs_of(&settings, layers)?;
    Ok((calculator.slab_table(&settings, &solved), solved.swap_remove(0).slab))
}

fn temperature(table: &Table, depth: f64) -> f64 {
    interpolated(&column(table, "N_H"), &column(table, "T"), depth)
}

fn against_the_authors([n_h, chi, h2, co, outer, inner]: [f64; 6]) -> Result<[Check; 4], Error> {
    let (table, slab) = solve(&default_model()?, n_h, chi)?;
    let all = [
        ("column of half H₂ [cm⁻²]", slab.h2_transition.unwrap_or(f64::NAN), h2, 0.04),
        ("column of half CO [cm⁻²]", slab.co_transition.unwrap_or(f64::NAN), co, 0.04),
        ("T at 10²¹ cm⁻² [K]", temperature(&table, 1e21), outer, 0.03),
        ("T at 8×10²¹ cm⁻² [K]", temperature(&table, 8e21), inner, 0.03),
    ];
    Ok(all.map(|(what, ours, theirs, tolerance)| {
        Check::new(format!("{}: {what}", name(n_h, chi)), ours, (theirs, AUTHORS), tolerance)
    }))
}

fn charts(table: &Table, title: &str) -> [Chart; 5] {
    let [temperatures, abundances, fields, heating, cooling] = profiles(table).map(|chart| chart.across([1e18, DEPTH]));
    let [heating, cooling] = [heating, cooling].map(|chart| chart.upwards([1e-29, 1e-22]));
    [
        temperatures.upwards([4.0, 500.0]).titled(title),
        abundances.upwards([1e-9, 2.0]),
        cooling,
        heating,
        fields.upwards([1e-5, 3e4]),
    ]
}

pub(super) fn section() -> Result<Section, Error> {
    let (calculator, mut tables, mut checks) = (papers_model(&[])?, Vec::new(), Vec::new());
    for slab @ [n_h, chi, ..] in SLABS {
        checks.extend(against_the_authors(slab)?);
        tables.push((solve(&calculator, n_h, chi)?.0, name(n_h, chi)));
    }
    let network = GONG_SLAB.map(|row| row.map(raised));
    checks.extend(Check::worst(network.map(|[depth, kelvin, _]| {
        let words = format!("{}: T farthest off, at {} cm⁻² [K]", tables[0].1, short(depth));
        Check::new(words, temperature(&tables[0].0, depth), (kelvin, GONG), 0.05)
    })));
    let mut columns: Vec<_> = tables.iter().map(|(table, name)| charts(table, name)).collect();
    for (row, colour, label) in [(0, BLUE, GONG), (1, RED, "H₂ of Gong et al. (2017)")] {
        let dots = Curve::through(label, network.map(|point| (point[0], point[1 + row])));
        columns[0][row].curves.push(dots.looking(colour, Stroke::Dots));
    }
    let figure = Figure::of_charts("Slabs with Z = 1 and ξ = 2×10⁻¹⁶ s⁻¹ at the surface".into(), rows_of(columns));
    Ok(Section {
        title: "Figure 10: Photodissociation regions",
        text: "The paper's three slabs, in which A_V is the column over 1.87×10²¹ cm⁻². It gives no numbers, so the expected ones are from its \
            authors' program, where the formation of H₂ depends on temperature. The dots are the full network of Gong et al. (2017), \
            from the example that comes with their program. That covers only the first slab, to where cosmic rays are attenuated."
            .into(),
        figures: picture(10, figure.sharing_legends()),
        checks,
    })
}
