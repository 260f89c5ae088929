//! A population as the source of the core's built-in tables.

use photism_core::starlight::{Band, Epoch, Population};

/// A row is left out if its neighbours give its values within this share.
const TOLERANCE: f32 = 0.01;

const HEAD: &str = "\
//! The standard population. Written by `photism starlight-tables`, whose inputs the manual's page on calculators names.
//!
//! Stars are from Starburst99 (Leitherer et al. 1999, 2014), and dust is from Weingartner & Draine (2001) and Draine (2003).

use super::bins::{Epoch, Grains};
";

/// The rows needed to interpolate all of them. `values` gives a row's age first.
fn thinned<T>(rows: &[T], values: impl Fn(&T) -> Vec<f32>) -> Vec<&T> {
    let table: Vec<Vec<f32>> = rows.iter().map(values).collect();
    // What has faded below this share of its peak need not be so exact.
    let floor = |column: usize| 1e-4 * table.iter().map(|row| row[column]).fold(0.0, f32::max);
    let floors: Vec<f32> = (0..table.first().map_or(0, Vec::len)).map(floor).collect();
    let bridges = |from: usize, to: usize| {
        table[from + 1..to].iter().all(|row| {
            let weight = (row[0] - table[from][0]) / (table[to][0] - table[from][0]);
            let error = |i: usize| (table[from][i] + weight * (table[to][i] - table[from][i]) - row[i]).abs();
            (1..row.len()).all(|i| error(i) <= TOLERANCE * (row[i] + floors[i]))
        })
    };
    let mut kept: Vec<usize> = Vec::new();
    for i in 0..rows.len() {
        if kept.last().is_none_or(|&last| i + 1 == rows.len() || !bridges(last, i + 1)) {
            kept.push(i);
        }
    }
    kept.into_iter().map(|i| &rows[i]).collect()
}

fn list(values: &[f32]) -> String {
    let number = |value: &f32| if *value == 0.0 { "0.0".into() } else { format!("{value:.3e}") };
    format!("[{}]", values.iter().map(number).collect::<Vec<_>>().join(", "))
}

/// The Rust source of the core's table of this population.
pub fn source_code(population: &Population) -> String {
    let bands = |epoch: &Epoch| {
        let luminosities =
            [Band::LyC, Band::Lw, Band::Pe, Band::Optical].map(|band| epoch.bins[band.bins()].iter().sum());
        [&[epoch.age_myr], &epoch.totals[..2], &luminosities].concat()
    };
    let epoch = |epoch: &Epoch| {
        format!(
            "Epoch {{ age_myr: {:?}, totals: {}, bins: {} }}",
            epoch.age_myr,
            list(&epoch.totals),
            list(&epoch.bins)
        )
    };
    let array = |name: &str, kind: &str, items: Vec<String>, per_line: usize| {
        let lines: String = items.chunks(per_line).map(|items| format!("    {},\n", items.join(", "))).collect();
        format!("\npub(super) static {name}: {} = [\n{lines}];\n", kind.replace('#', &items.len().to_string()))
    };
    let feedback = |name, rows: &[[f32; 3]]| {
        array(name, "[[f32; 3]; #]", thinned(rows, |row| row.to_vec()).into_iter().map(|row| list(row)).collect(), 3)
    };
    [
        HEAD.into(),
        array("EPOCHS", "[Epoch; #]", thinned(population.epochs, bands).into_iter().map(epoch).collect(), 1),
        feedback("WINDS", population.winds),
        feedback("SUPERNOVAE", population.supernovae),
        array("GRAINS", "Grains", population.grains.iter().map(|sigma| list(sigma)).collect(), 1),
    ]
    .concat()
}
