//! Table 3: a cluster's light, averaged over its first 100 Myr.

use photism_calculators::Table;
use photism_core::constants::MYR;
use photism_core::starlight::Population;
use photism_sim::Error;

use crate::calculators::lifetime;
use crate::validation::check::{Check, KnownDifference};
use crate::validation::section::Section;

/// Each row's column, words and unit, and its values for LyC, LW, PE, FUV, OPT and all light, as far as they go.
const TABLE: [(&str, &str, f64, &[f64]); 12] = [
    ("t_mean_Myr", "Mean age of emission [Myr]", 1.0, &[1.9, 6.6, 11.9, 10.4, 20.7, 12.9]),
    ("t_50_Myr", "Age at 50% of the energy [Myr]", 1.0, &[1.7, 3.4, 4.3, 4.0, 7.8, 4.1]),
    ("t_90_Myr", "Age at 90% of the energy [Myr]", 1.0, &[3.7, 14.9, 34.3, 28.6, 63.4, 40.8]),
    ("E", "Energy [10⁵⁰ erg per M☉]", 1e50, &[1.4, 1.4, 3.7, 5.1, 2.9, 10.4]),
    ("sigma_dust_abs", "Dust absorption [10⁻²¹ cm²]", 1e-21, &[1.94, 1.50, 0.86, 1.00, 0.32]),
    ("sigma_dust_ext", "Dust extinction [10⁻²¹ cm²]", 1e-21, &[2.48, 2.07, 1.39, 1.54, 0.75]),
    ("sigma_dust_pr", "Radiation pressure on dust [10⁻²¹ cm²]", 1e-21, &[2.10, 1.69, 1.05, 1.19, 0.52]),
    ("sigma_HI", "Photoionization of H [10⁻¹⁸ cm²]", 1e-18, &[3.1]),
    ("sigma_H2", "Photoionization of H₂ [10⁻¹⁸ cm²]", 1e-18, &[4.6]),
    ("hnu_eV", "Photon energy [eV]", 1.0, &[19.4, 12.2, 8.4, 9.3, 3.2]),
    ("q_HI_eV", "Photoelectron from H [eV]", 1.0, &[3.4]),
    ("q_H2_eV", "Photoelectron from H₂ [eV]", 1.0, &[4.4]),
];

/// The rows from here on are means.
const FIRST_MEAN: usize = 4;
const OPTICAL: usize = 4;
const OVER_20_MYR: KnownDifference = KnownDifference {
    bound: -0.1,
    cause: "The paper's means are evidently over about 20 Myr, as the next row shows.  Later stars are redder.",
};

pub(super) fn section() -> Result<Section, Error> {
    let until = |myr: f64| lifetime::averages(&Population::STANDARD, myr * MYR, 1.0);
    let (whole, early, mut checks) = (until(100.0)?, until(20.0)?, Vec::new());
    for (row, (column, words, unit, values)) in TABLE.into_iter().enumerate() {
        for (band, &paper) in values.iter().enumerate() {
            let check = |table: &Table, span: &str| {
                let (group, expected) = (&table.groups[band], (paper, "the paper's table"));
                Check::new(
                    format!("{words}: {}{span}", group.label),
                    table.column(group, column)[0] / unit,
                    expected,
                    0.05,
                )
            };
            if band == OPTICAL && row >= FIRST_MEAN {
                checks.extend([check(&whole, "").differing(OVER_20_MYR), check(&early, ", over 20 Myr")]);
            } else {
                checks.push(check(&whole, ""));
            }
        }
    }
    Ok(Section {
        title: "Table 3: Averages over a cluster's life",
        text: "Every entry of the paper's table, which has two or three digits, beside that of photism cluster --averages 100Myr.".into(),
        figures: Vec::new(),
        checks,
    })
}
