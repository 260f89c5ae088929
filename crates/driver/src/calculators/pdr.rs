//! `photism pdr`.

use clap::Args;
use photism_core::{Lines, Slab, SlabCell};

use super::columns::{self, Report};
use super::figures;
use super::options::{self, Common, OUTSIDE, Setting, Sweep};
use super::table::Table;
use crate::Error;
use crate::error::remark;
use crate::units::{self, ColumnDensity, Density, Values};

/// A line's column, its name, and its value.
type Intensity = (&'static str, &'static str, fn(&Lines) -> f64);

const INTENSITIES: [Intensity; 5] = [
    ("I_CII_158", "[C II] 158", |lines| lines.cii_158),
    ("I_OI_63", "[O I] 63", |lines| lines.oi_63),
    ("I_OI_145", "[O I] 145", |lines| lines.oi_145),
    ("I_CI_609", "[C I] 609", |lines| lines.ci_609),
    ("I_CI_370", "[C I] 370", |lines| lines.ci_370),
];

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Pdr {
    /// H nuclei per cm³
    #[arg(long, value_name = "RANGE", value_parser = units::values::<Density>)]
    n: Values,
    #[command(flatten)]
    sweep: Sweep,
    /// The slab's depth, in H nuclei per cm²
    #[arg(long, default_value = "1e22", value_parser = units::parse::<ColumnDensity>)]
    column: f64,
    /// Cells, evenly spaced in the logarithm of the column
    #[arg(long, value_name = "N", default_value_t = Slab::DEFAULT_CELLS)]
    cells: usize,
    #[command(flatten)]
    common: Common,
}

impl Pdr {
    pub fn run(self) -> Result<(), Error> {
        let model = self.common.model()?;
        let settings = self.sweep.settings(&model, Some(&self.n), self.cells)?;
        let slabs = options::solve_each(&settings, |setting| model.slab(&setting.outside, self.column, self.cells))?;
        let added = ["N_HI", "N_H2"].into_iter().chain(INTENSITIES.map(|line| line.0)).chain(OUTSIDE);
        let mut table = Table::new(["N_H", "A_V"].into_iter().chain(columns::state_names()).chain(added));
        for (setting, slab) in settings.iter().zip(slabs) {
            let row = |cell: &SlabCell| {
                let report = Report { state: cell.state, zeta_hi: setting.zeta_hi, rates: cell.rates };
                let row = [cell.column, cell.extinction()]
                    .into_iter()
                    .chain(report.values())
                    .chain([cell.column_hi, cell.column_h2]);
                row.chain(INTENSITIES.map(|line| line.2(&cell.intensities))).chain(setting.unshielded()).collect()
            };
            table.push(setting.label.clone(), slab.cells.iter().map(row).collect());
            describe(setting, &slab);
        }
        self.common.output.finish(&table, |table| figures::slab(format!("Slab: {}", options::shared(&settings)), table))
    }
}

fn describe(setting: &Setting, slab: &Slab) {
    let column = |value: Option<f64>| value.map_or("not reached".into(), |value| format!("{value:.3e} /cm²"));
    let beside = |value: Option<f64>, source: &str| {
        value.map(|value| format!("; without cosmic rays, {source} give {value:.3e}")).unwrap_or_default()
    };
    remark!("Slab with {}", setting.description);
    remark!(
        "  H I to H2, N_H:  {}{}",
        column(slab.h2_transition),
        beside(slab.analytic_h2_transition, "Bialy & Sternberg (2016)")
    );
    remark!("  C+ to CO, N_H:   {}", column(slab.co_transition));
    remark!(
        "  total N_HI:      {}{}",
        column(Some(slab.column_hi)),
        beside(slab.analytic_column_hi, "Sternberg et al. (2014)")
    );
    remark!("  optically thin intensities, face on, in erg/s/cm²/sr:");
    for (cell, (_, name, value)) in slab.cells.last().iter().flat_map(|cell| INTENSITIES.map(|line| (cell, line))) {
        remark!("    {:14} {:.3e}", format!("{name} µm"), value(&cell.intensities));
    }
}
