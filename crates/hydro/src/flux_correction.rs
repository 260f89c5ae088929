//! First-order flux correction (FOFC; Lemaster & Stone 2009; Kim et al. 2023, section 6).
//!
//! A cell that the second-order step fails, and the cells around it, give their fluxes from their old states, without
//! slopes, so that all its faces and edges are those of Godunov's own scheme. Every cell that this touches is stepped
//! again, in whichever block, so the step stays conservative and free of divergence.

use photism_mesh::{Field, Grid};

use crate::bounds::Bounds;

/// The flags of a cell that takes a first-order step for a neighbour's sake, and for its own.
const NEIGHBOUR: f64 = 1.0;
const FAILED: f64 = 2.0;
/// How many cells away from a failed one its flags change the result.
const INFLUENCE: usize = 3;

/// A cell and those that touch it.
pub(crate) fn neighbourhood(grid: &Grid, cell: [usize; 3]) -> Vec<[usize; 3]> {
    let [xs, ys, zs] = &grid.around(cell, [1; 3], 1);
    zs.iter().flat_map(|&z| ys.iter().flat_map(move |&y| xs.iter().map(move |&x| [x, y, z]))).collect()
}

/// Tells the ranks around each of this one's `failed` cells of it. Returns those that concern this rank, or `None` if no
/// rank has any. Collective.
pub(crate) fn announce(grid: &Grid, failed: impl Iterator<Item = [usize; 3]>) -> Option<Vec<[usize; 3]>> {
    let to_ranks =
        |cell: [usize; 3]| grid.ranks_near(cell, [1; 3], INFLUENCE).into_iter().map(move |rank| (rank, cell));
    grid.team().deliver(failed.flat_map(to_ranks))
}

/// The flags that one step has set so far.
pub(crate) struct FluxCorrection {
    /// Positive in the cells that take a first-order step.
    pub first_order: Field,
}

impl FluxCorrection {
    pub fn new(grid: &Grid) -> Self {
        Self { first_order: Field::new(grid, 1) }
    }

    /// Whether one of this rank's cells has not failed before.
    pub fn is_new(&self, cell: [usize; 3]) -> bool {
        self.first_order.at(0, cell) != FAILED
    }

    /// Flags the `failed` cells, in any order. Returns for each slot the box that must be stepped again, if any.
    pub fn flag(&mut self, failed: &[[usize; 3]]) -> Vec<Option<Bounds>> {
        let grid = self.first_order.grid().clone();
        let mut boxes: Vec<Option<Bounds>> = vec![None; grid.own_blocks().len()];
        for &centre in failed {
            for cell in neighbourhood(&grid, centre).into_iter().filter(|&cell| grid.owns(cell)) {
                let flag = self.first_order.at_mut(0, cell);
                *flag = flag.max(if cell == centre { FAILED } else { NEIGHBOUR });
            }
            for part in grid.parts_around(centre, [1; 3], INFLUENCE) {
                let Some(slot) = grid.slot(part.index) else { continue };
                let touched = Bounds::of(&part);
                boxes[slot].get_or_insert(touched).include(touched);
            }
        }
        boxes
    }
}
