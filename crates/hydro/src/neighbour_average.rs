//! The last resort for a cell without a physical state: the average over the 3³ cells around it (Kim et al. 2023,
//! section 6).

use photism_mesh::{Field, Ghosted};
use photism_simd::Single;

use crate::flux_correction::neighbourhood;
use crate::state::{self, DENSITY, ENERGY, FRACTIONS, Layout};

/// What is averaged, and what is kept.
struct Contents {
    /// The conserved variables before the field, with the thermal energy in place of the total.
    gas: Vec<f64>,
    e_mag: f64,
}

impl Contents {
    fn of(layout: Layout, fluid: &Ghosted, cell: [usize; 3]) -> Self {
        let (values, count, offset) = fluid.arrays_at(cell);
        let mut gas: Vec<f64> = (0..layout.faces()).map(|v| values[v * count + offset]).collect();
        let e_mag = state::magnetic(layout.field::<Single<f64>>(values, count, offset)).0;
        gas[ENERGY] -= kinetic_energy(&gas) + e_mag;
        Self { gas, e_mag }
    }

    fn into_conserved(mut self) -> Vec<f64> {
        self.gas[ENERGY] += kinetic_energy(&self.gas) + self.e_mag;
        self.gas
    }
}

fn kinetic_energy(u: &[f64]) -> f64 {
    state::kinetic::<_, FRACTIONS>(&std::array::from_fn(|v| Single(u[v])), Single(u[DENSITY].recip())).0
}

/// The energy density that a cell has gained.
#[derive(serde::Serialize, serde::Deserialize)]
struct Gain {
    cell: [usize; 3],
    energy: f64,
}

/// Each of the `unphysical` cells of all ranks takes the mean mass, momentum, heat and composition of the other cells
/// around it, and keeps its field. Without any, its energy becomes NaN. Returns the sum of the energy densities that
/// this adds to cells that had a finite one. Collective.
pub(crate) fn replace(layout: Layout, fluid: &mut Field, mut unphysical: Vec<[usize; 3]>) -> f64 {
    if unphysical.is_empty() {
        return 0.0;
    }
    unphysical.sort_unstable();
    let grid = fluid.grid();
    let ghosted = fluid.with_ghosts(1, layout.variables());
    let average = |&cell: &[usize; 3]| {
        let donors = neighbourhood(grid, cell).into_iter().filter(|other| unphysical.binary_search(other).is_err());
        let donors: Vec<Contents> = donors.map(|other| Contents::of(layout, &ghosted, other)).collect();
        let mut own = Contents::of(layout, &ghosted, cell);
        for v in (0..layout.faces()).filter(|&v| !donors.is_empty() || v == ENERGY) {
            own.gas[v] = donors.iter().map(|donor| donor.gas[v]).sum::<f64>() / donors.len() as f64;
        }
        own.into_conserved()
    };
    let cells: Vec<[usize; 3]> = unphysical.iter().copied().filter(|&cell| grid.owns(cell)).collect();
    let averages: Vec<Vec<f64>> = cells.iter().map(average).collect();

    let mut gains = Vec::new();
    for (cell, u) in cells.into_iter().zip(averages) {
        gains.push(Gain { cell, energy: u[ENERGY] - fluid.at(ENERGY, cell) });
        u.into_iter().enumerate().for_each(|(v, value)| *fluid.at_mut(v, cell) = value);
    }
    // In the order of the cells, the sum has the same bits on any ranks.
    let mut gains = fluid.grid().team().joined(gains);
    gains.sort_unstable_by_key(|gain| gain.cell);
    gains.into_iter().map(|gain| gain.energy).filter(|energy| energy.is_finite()).sum()
}
