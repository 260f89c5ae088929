//! Slabs.

use photism_core::{Lines, Model, Slab, SlabCell};

use crate::emergent::{Emergent, LINES};
use crate::sweep::{OUTSIDE, SETTING, Setting};
use crate::units::MAX_VALUES;
use crate::{Calculator, Error, Table, columns};

/// A line's column, its name, and its value.
pub type Intensity = (&'static str, &'static str, fn(&Lines) -> f64);

/// The lines that a slab reports.
pub const INTENSITIES: [Intensity; 5] = [
    ("I_CII_158", "[C II] 158", |lines| lines.cii_158),
    ("I_OI_63", "[O I] 63", |lines| lines.oi_63),
    ("I_OI_145", "[O I] 145", |lines| lines.oi_145),
    ("I_CI_609", "[C I] 609", |lines| lines.ci_609),
    ("I_CI_370", "[C I] 370", |lines| lines.ci_370),
];

/// What the slabs of a sweep share.
#[derive(Clone, Copy)]
pub struct Layers {
    /// The depth, in H nuclei per cm².
    pub column: f64,
    /// How many cells it has.
    pub cells: usize,
    /// Whether cosmic rays reach every depth whole.
    pub uniform_cosmic_rays: bool,
    /// Whether only the last cell is kept, which is all that [`summary_table`] needs.
    pub summarized: bool,
}

impl Layers {
    /// The rows that each slab takes up.
    pub fn rows(&self) -> usize {
        if self.summarized { 1 } else { self.cells }
    }
}

/// A slab, and the lines that leave it.
pub struct Solved {
    /// Its gas.
    pub slab: Slab,
    /// Its lines, with as many cells.
    pub emergent: Emergent,
}

impl Calculator {
    /// Each setting's slab, `column` H nuclei per cm² deep, without its emergent lines.
    pub fn slabs(&self, settings: &[Setting], column: f64, cells: usize) -> Result<Vec<Slab>, Error> {
        self.solve_each(settings, |setting| self.model.slab(&setting.outside, column, cells))
    }

    /// Each setting's slab.
    pub fn slabs_of(&self, settings: &[Setting], layers: Layers) -> Result<Vec<Solved>, Error> {
        if layers.cells > MAX_VALUES {
            return Err(Error::Input(format!("a slab may have at most {MAX_VALUES} cells")));
        }
        let solve = if layers.uniform_cosmic_rays { Model::slab_with_uniform_cosmic_rays } else { Model::slab };
        self.solve_each(settings, |setting| {
            let mut slab = solve(&self.model, &setting.outside, layers.column, layers.cells)?;
            let mut emergent = Emergent::of(&slab);
            if layers.summarized {
                emergent.by_cell = vec![emergent.whole()];
                slab.cells = Vec::from_iter(slab.cells.pop());
            }
            Ok(Solved { slab, emergent })
        })
    }

    /// A row for each cell.
    pub fn slab_table(&self, settings: &[Setting], slabs: &[Solved]) -> Table {
        let added = ["N_HI", "N_H2"].into_iter().chain(INTENSITIES.map(|line| line.0)).chain(OUTSIDE);
        let added = added.chain(LINES.map(|line| line.column));
        let mut table = Table::new(["N_H", "A_V"].into_iter().chain(columns::state_names()).chain(added));
        for (setting, Solved { slab, emergent }) in settings.iter().zip(slabs) {
            let row = |(cell, emergent): (&SlabCell, &[f64; LINES.len()])| {
                let report = self.report_with(cell.state, cell.rates);
                let row = [cell.column, cell.extinction()]
                    .into_iter()
                    .chain(report.values())
                    .chain([cell.column_hi, cell.column_h2]);
                let row = row.chain(INTENSITIES.map(|line| line.2(&cell.intensities))).chain(setting.unshielded());
                row.chain(*emergent).collect()
            };
            table.push(setting.label.clone(), slab.cells.iter().zip(&emergent.by_cell).map(row).collect());
        }
        table
    }
}

/// A row for each slab. A transition that is not reached is NaN.
pub fn summary_table(settings: &[Setting], slabs: &[Solved]) -> Table {
    let names = ["N_H_at_H2", "N_H_at_CO", "N_HI"].into_iter().chain(INTENSITIES.map(|line| line.0));
    let mut table =
        Table::new(names.chain(["n_H"]).chain(SETTING).chain(LINES.map(|line| line.column)).chain(["X_CO"]));
    let row = |(setting, Solved { slab, emergent }): (&Setting, &Solved)| {
        let lines = slab.cells.last().map(|cell| cell.intensities).unwrap_or_default();
        let columns =
            [slab.h2_transition, slab.co_transition, Some(slab.column_hi)].map(|column| column.unwrap_or(f64::NAN));
        let thin = INTENSITIES.map(|line| line.2(&lines));
        [&columns[..], &thin, &[setting.outside.n_h], &setting.values(), &emergent.whole(), &[emergent.x_co]].concat()
    };
    table.push(String::new(), settings.iter().zip(slabs).map(row).collect());
    table
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Threads;
    use crate::sweep::Sweep;
    use crate::units::Values;

    #[test]
    fn a_summarized_slab_counts_as_one_row_and_keeps_its_summary() {
        let calculator = Calculator { model: Model::default(), weighted: false, threads: Threads(Some(1)) };
        let [chi, xi_cr, z, zeta_hi] = [1.0, 2e-16, 1.0, 0.0].map(|value| Values(vec![value]));
        let sweep = Sweep { chi, xi_cr, z, z_gas: None, z_dust: None, zeta_hi, dvdr: 0.0 };
        let whole = Layers { column: 1e22, cells: 500, uniform_cosmic_rays: false, summarized: false };
        let summarized = Layers { summarized: true, ..whole };
        let settings =
            |layers: Layers| sweep.settings(&calculator.model, Some(&Values(vec![1e3; 3600])), layers.rows());
        assert!(settings(whole).is_err());
        let first = &settings(summarized).unwrap()[..1];
        let row = |layers| summary_table(first, &calculator.slabs_of(first, layers).unwrap()).groups.remove(0).rows;
        assert_eq!(row(summarized), row(whole));
    }
}
