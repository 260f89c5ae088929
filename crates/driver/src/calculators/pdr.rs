//! `photism pdr`.

use clap::Args;
use photism_calculators::emergent::LINES;
use photism_calculators::pdr::{INTENSITIES, Layers, Solved, summary_table};
use photism_calculators::sweep::{Setting, defaults};
use photism_core::Slab;

use super::options::{OfStates, Sweep};
use photism_calculators::units::{self, ColumnDensity, Density, Values};
use photism_plot::calculators as figures;
use photism_sim::{Error, Untested, remark, warning};

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Pdr {
    /// H nuclei per cm³
    #[arg(long, value_name = "RANGE", value_parser = units::values::<Density>)]
    n: Values,
    #[command(flatten)]
    sweep: Sweep,
    /// The slab's depth, in H nuclei per cm²
    #[arg(long, default_value = defaults::PDR_COLUMN, value_parser = units::parse::<ColumnDensity>)]
    column: f64,
    /// Cells, evenly spaced in the logarithm of the column
    #[arg(long, value_name = "N", default_value_t = Slab::DEFAULT_CELLS, value_parser = |text: &str| units::count(text).map(|count| count as usize))]
    cells: usize,
    /// Gives one row for each slab: its transitions' columns and its lines
    #[arg(long)]
    summary: bool,
    /// Gives every depth the rate --xi-cr. By default it falls as 1 / N_H beyond 9.35e20 H nuclei per cm²
    #[arg(long)]
    uniform_cosmic_rays: bool,
    #[command(flatten)]
    of_states: OfStates,
}

impl Pdr {
    pub fn run(self) -> Result<(), Error> {
        let calculator = self.of_states.calculator(None)?;
        let output = &self.of_states.common.output;
        let layers = Layers {
            column: self.column,
            cells: self.cells,
            uniform_cosmic_rays: self.uniform_cosmic_rays,
            summarized: self.summary && output.plot.is_none(),
        };
        let settings = self.sweep.settings(&calculator.model, Some(&self.n), layers.rows())?;
        Untested::warn_of(&settings);
        let slabs = calculator.slabs_of(&settings, layers)?;
        settings.iter().zip(&slabs).for_each(|(setting, slab)| describe(setting, slab));
        let cells = || calculator.slab_table(&settings, &slabs);
        if self.summary {
            return output.finish(summary_table(&settings, &slabs), |_| figures::slab_sweep(&settings, cells()));
        }
        output.finish(cells(), |table| figures::slab_sweep(&settings, table))
    }
}

fn describe(setting: &Setting, Solved { slab, emergent }: &Solved) {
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
    if let Some(deepest) = slab.cells.last().map(|cell| cell.state.conditions.xi_cr)
        && deepest < setting.outside.xi_cr
    {
        remark!(
            "  cosmic rays:     attenuated to {deepest:.3e} /s in the last cell; --uniform-cosmic-rays keeps them whole"
        );
    }
    remark!("  optically thin intensities, face on, in erg/s/cm²/sr:");
    for (cell, (_, name, value)) in slab.cells.last().iter().flat_map(|cell| INTENSITIES.map(|line| (cell, line))) {
        remark!("    {:14} {:.3e}", format!("{name} µm"), value(&cell.intensities));
    }
    remark!("  emergent intensities, with optical depth, at the lit face:");
    const SHOWN: usize = 8;
    for (line, intensity) in LINES.iter().zip(emergent.whole()).take(SHOWN) {
        remark!("    {:14} {intensity:.3e}", line.label);
    }
    if emergent.x_co.is_finite() {
        remark!("  X_CO:            {:.3e} /cm² per K km/s", emergent.x_co);
    }
    if emergent.whole().iter().any(|intensity| intensity.is_nan()) {
        warning!("with {}, some level populations do not converge; their lines are NaN", setting.description);
    }
}
