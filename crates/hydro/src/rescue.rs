//! Cells that the second-order step fails (Kim et al. 2023, section 6).

use photism_mesh::{Field, Grid};
use photism_simd::Single;

use crate::state::{self, DENSITY, ENERGY, FRACTIONS, Layout};

/// The marks of a cell that takes a first-order step for a neighbour's sake, and for its own.
const NEIGHBOUR: f64 = 1.0;
const SUSPECT: f64 = 2.0;
/// How many cells away from a suspect its marks change the result.
const INFLUENCE: usize = 3;

/// A cell and those that touch it.
fn around(grid: &Grid, cell: [usize; 3]) -> Vec<[usize; 3]> {
    let [xs, ys, zs] = &grid.around(cell, [1; 3], 1);
    zs.iter().flat_map(|&z| ys.iter().flat_map(move |&y| xs.iter().map(move |&x| [x, y, z]))).collect()
}

/// First-order flux correction (Lemaster & Stone 2009). A suspect and the cells around it give their fluxes from
/// their old states, without slopes, so that all its faces and edges are those of Godunov's own scheme. Every cell
/// that this touches is stepped again, in whichever block, so the step stays conservative and free of divergence.
pub(crate) struct Correction {
    pub marks: Field,
}

/// The first and the last cell of a box.
pub(crate) type Bounds = [[usize; 3]; 2];

impl Correction {
    pub fn new(grid: &Grid) -> Self {
        Self { marks: Field::new(grid, 1) }
    }

    /// Whether one of this rank's cells has not been a suspect yet.
    pub fn is_new(&self, cell: [usize; 3]) -> bool {
        self.marks.at(0, cell) != SUSPECT
    }

    /// Marks the `suspects` of all ranks. Returns for each slot the box that must be stepped again, if any.
    pub fn mark(&mut self, suspects: &[[usize; 3]]) -> Vec<Option<Bounds>> {
        let grid = self.marks.grid().clone();
        let mut boxes: Vec<Option<Bounds>> = vec![None; grid.own_blocks().len()];
        for &suspect in suspects {
            for cell in around(&grid, suspect).into_iter().filter(|&cell| grid.owns(cell)) {
                let mark = self.marks.at_mut(0, cell);
                *mark = mark.max(if cell == suspect { SUSPECT } else { NEIGHBOUR });
            }
            for part in grid.parts_around(suspect, [1; 3], INFLUENCE) {
                let Some(slot) = grid.slot(part.index) else { continue };
                let [first, last] = boxes[slot].get_or_insert([part.origin; 2]);
                (0..3).for_each(|a| (first[a], last[a]) = (first[a].min(part.origin[a]), last[a].max(part.last()[a])));
            }
        }
        boxes
    }
}

/// The last resort: each of the `lost` cells of all ranks takes the mean mass, momentum, heat and composition of the
/// other cells around it, and keeps its field. Without any, its energy becomes NaN. Returns the sum of the
/// energy densities that this adds to cells that had a finite one. Collective.
pub(crate) fn from_neighbours(layout: Layout, fluid: &mut Field, mut lost: Vec<[usize; 3]>) -> f64 {
    if lost.is_empty() {
        return 0.0;
    }
    lost.sort_unstable();
    let (grid, near) = (fluid.grid(), fluid.with_ghosts(1, layout.variables()));
    let kinetic = |u: &[f64]| {
        state::kinetic::<_, FRACTIONS>(&std::array::from_fn(|v| Single(u[v])), Single(u[DENSITY].recip())).0
    };
    // A cell's variables with the thermal energy in place of the total, and its field's energy.
    let contents = |cell: [usize; 3]| {
        let (values, count, offset) = near.arrays_at(cell);
        let mut u: Vec<f64> = (0..layout.faces()).map(|v| values[v * count + offset]).collect();
        let field = state::magnetic(layout.field::<Single<f64>>(values, count, offset)).0;
        u[ENERGY] -= kinetic(&u) + field;
        (u, field)
    };
    let repaired = |&cell: &[usize; 3]| {
        let sound = around(grid, cell).into_iter().filter(|other| lost.binary_search(other).is_err());
        let (sound, (mut u, field)): (Vec<_>, _) = (sound.map(|other| contents(other).0).collect(), contents(cell));
        for v in (0..layout.faces()).filter(|&v| !sound.is_empty() || v == ENERGY) {
            u[v] = sound.iter().map(|other| other[v]).sum::<f64>() / sound.len() as f64;
        }
        u[ENERGY] += kinetic(&u) + field;
        (cell, u)
    };
    let mut added = Vec::new();
    for (cell, u) in lost.iter().filter(|&&cell| grid.owns(cell)).map(repaired).collect::<Vec<_>>() {
        added.push((cell, u[ENERGY] - fluid.at(ENERGY, cell)));
        u.into_iter().enumerate().for_each(|(v, value)| *fluid.at_mut(v, cell) = value);
    }
    let mut added = fluid.grid().team().joined(added);
    added.sort_unstable_by_key(|&(cell, _)| cell);
    added.into_iter().map(|(_, energy)| energy).filter(|energy| energy.is_finite()).sum()
}
