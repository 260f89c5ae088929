//! The lines that leave a slab's lit face, with their optical depth.

use photism_core::Slab;
use photism_core::constants::KM;
use photism_lines::{BuiltIn, Colliders, SlabCell};

/// The turbulent part of the lines' Doppler parameter, cm/s.
const TURBULENCE: f64 = 1.5 * KM;

/// A line that a slab reports.
pub struct Line {
    /// Its column.
    pub column: &'static str,
    /// What remarks call it.
    pub label: &'static str,
    species: BuiltIn,
    /// Its upper level's place. It leads to the next below.
    upper: usize,
}

const fn line(column: &'static str, label: &'static str, species: BuiltIn, upper: usize) -> Line {
    Line { column, label, species, upper }
}

/// By species.
pub const LINES: [Line; 15] = [
    line("E_CII_158", "[C II] 158 µm", BuiltIn::IonizedCarbon, 1),
    line("E_OI_63", "[O I] 63 µm", BuiltIn::Oxygen, 1),
    line("E_OI_145", "[O I] 145 µm", BuiltIn::Oxygen, 2),
    line("E_CI_609", "[C I] 609 µm", BuiltIn::Carbon, 1),
    line("E_CI_370", "[C I] 370 µm", BuiltIn::Carbon, 2),
    line("E_CO_1_0", "CO 1-0", BuiltIn::CarbonMonoxide, 1),
    line("E_CO_2_1", "CO 2-1", BuiltIn::CarbonMonoxide, 2),
    line("E_CO_3_2", "CO 3-2", BuiltIn::CarbonMonoxide, 3),
    line("E_CO_4_3", "CO 4-3", BuiltIn::CarbonMonoxide, 4),
    line("E_CO_5_4", "CO 5-4", BuiltIn::CarbonMonoxide, 5),
    line("E_CO_6_5", "CO 6-5", BuiltIn::CarbonMonoxide, 6),
    line("E_CO_7_6", "CO 7-6", BuiltIn::CarbonMonoxide, 7),
    line("E_CO_8_7", "CO 8-7", BuiltIn::CarbonMonoxide, 8),
    line("E_CO_9_8", "CO 9-8", BuiltIn::CarbonMonoxide, 9),
    line("E_CO_10_9", "CO 10-9", BuiltIn::CarbonMonoxide, 10),
];

/// What a slab emits. The lines of a species whose populations do not converge are NaN.
pub struct Emergent {
    /// For each cell, what comes out from the gas up to its far side in each of [`LINES`], erg/s/cm²/sr.
    pub by_cell: Vec<[f64; LINES.len()]>,
    /// The slab's H2 over its CO 1-0, 1/cm² per K km/s; NaN if that is not positive.
    pub x_co: f64,
}

/// Each cell's H nuclei per cm².
fn widths(slab: &Slab) -> impl Iterator<Item = f64> {
    slab.cells.iter().scan(0.0, |face, cell| {
        let width = 2.0 * (cell.column - *face);
        *face += width;
        Some(width)
    })
}

fn cells_of(species: BuiltIn, slab: &Slab) -> Vec<SlabCell> {
    let cell = |(cell, width): (&photism_core::SlabCell, f64)| {
        let (gas, n_h, metals) = (&cell.state.gas, cell.state.conditions.n_h, &cell.rates.species);
        let abundance = match species {
            BuiltIn::CarbonMonoxide => metals.x_co,
            BuiltIn::IonizedCarbon => metals.x_cii,
            BuiltIn::Carbon => metals.x_ci,
            BuiltIn::Oxygen => metals.x_oi,
        };
        // The model has no higher ions, so hot gas must not keep these.
        let column = abundance.max(0.0) * (1.0 - cell.rates.hot_weight) * width;
        SlabCell { gas: Colliders::of_gas(gas, n_h), column }
    };
    slab.cells.iter().zip(widths(slab)).map(cell).collect()
}

impl Emergent {
    /// Of a slab with all its cells.
    pub fn of(slab: &Slab) -> Self {
        Self::with_merging(slab, 1.0)
    }

    fn with_merging(slab: &Slab, merging: f64) -> Self {
        let mut emergent = Self { by_cell: vec![[f64::NAN; _]; slab.cells.len()], x_co: f64::NAN };
        for built_in in BuiltIn::ALL {
            let (species, cells) = (built_in.species(), &cells_of(built_in, slab));
            let (places, lines): (Vec<usize>, Vec<usize>) = (LINES.iter().enumerate())
                .filter(|(_, line)| line.species == built_in)
                .filter_map(|(place, line)| Some((place, species.line_between(line.upper, line.upper - 1)?)))
                .unzip();
            let of_species = photism_lines::Slab { species, cells, turbulence: TURBULENCE, merging };
            let Ok(integrated) = of_species.emergent(&lines) else { continue };
            for ((&place, &line), integrated) in places.iter().zip(&lines).zip(&integrated) {
                let per_integrated = species.lines()[line].intensity(1.0);
                emergent.by_cell.iter_mut().zip(integrated).for_each(|(row, w)| row[place] = per_integrated * w);
            }
            if built_in == BuiltIn::CarbonMonoxide
                && let Some(ground_line) = integrated[0].last().filter(|&&whole| whole > 0.0)
            {
                let h2: f64 = slab.cells.iter().zip(widths(slab)).map(|(cell, n)| cell.state.gas.x_h2 * n).sum();
                emergent.x_co = h2 * KM / ground_line;
            }
        }
        emergent
    }

    /// The whole slab's intensities.
    pub fn whole(&self) -> [f64; LINES.len()] {
        self.by_cell.last().copied().unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use photism_core::{Conditions, Model};

    use super::*;

    fn slab(n_h: f64, chi: f64, column: f64) -> Slab {
        let mut surface = Conditions::solar_neighbourhood(n_h);
        [surface.chi_pe, surface.chi_lw, surface.chi_h2, surface.chi_c, surface.chi_opt] = [chi; 5];
        Model::default().slab(&surface, column, Slab::DEFAULT_CELLS).unwrap()
    }

    /// The Toolbox's models of 2020 (Pound & Wolfire 2023), at A_V = 7. The manual gives the ratios.
    #[test]
    fn lines_are_near_those_of_the_pdr_toolbox() {
        for (n_h, habing, expected) in
            [(1e2, 10.0, [3.25e-5, 4.81e-6, 1.94e-8]), (1e4, 1e3, [5.13e-4, 2.22e-3, 1.07e-7])]
        {
            let found = Emergent::of(&slab(n_h, habing / 1.7, 1.31e22)).whole();
            for ((place, factor), expected) in [(0, 1.5), (1, 2.0), (5, 7.0)].into_iter().zip(expected) {
                let ratio = found[place] / expected;
                assert!((1.0 / factor..factor).contains(&ratio), "{} at {n_h}: {ratio}", LINES[place].column);
            }
        }
    }

    /// The cooling has its own fits to the same rates of C+. Those of O differ by several percent.
    #[test]
    fn a_thin_slab_emits_what_it_loses_by_cooling() {
        let slab = slab(300.0, 3.0, 1e18);
        let ratio = Emergent::of(&slab).whole()[0] / slab.cells.last().unwrap().intensities.cii_158;
        assert!((ratio - 1.0).abs() < 0.05, "{ratio}");
    }

    #[test]
    fn merging_cells_changes_the_lines_little() {
        for (n_h, chi, column) in [(1e2, 1.0, 1e22), (1e3, 100.0, 1e22), (1e5, 1e4, 3e22), (1e4, 1.0, 1e23)] {
            let slab = slab(n_h, chi, column);
            let [merged, apart] = [1.0, 0.0].map(|merging| Emergent::with_merging(&slab, merging).whole());
            for (line, (merged, apart)) in LINES.iter().zip(merged.into_iter().zip(apart)) {
                assert!((merged / apart - 1.0).abs() < 0.02, "{} at {n_h}: {merged} beside {apart}", line.column);
            }
        }
    }
}
