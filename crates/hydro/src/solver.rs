//! The integrator over all blocks.

use std::sync::{Mutex, PoisonError};

use photism_mesh::{Block, Field, Ghosted};
use photism_simd::{Isa, Scalar};
use rayon::prelude::*;

use crate::Riemann;
use crate::line::WIDTH;
use crate::patch::{self, Ledger, Target};
use crate::rescue::{self, Bounds, Correction};
use crate::state::Layout;
use crate::sweep::{REACH, Sweep, Workspace};

/// A correction may put a cell nearby in trouble. After this many, what is left is repaired.
const MAX_CORRECTIONS: usize = 8;

/// How a fluid is advanced.
#[derive(Clone, Copy, Debug)]
pub struct Scheme {
    /// The vector instructions.
    pub isa: Isa,
    /// The fluid's variables.
    pub layout: Layout,
    /// The Riemann solver.
    pub riemann: Riemann,
    /// A thinner cell is raised to this density.
    pub density_floor: f64,
    /// By axis and side: whether an outflow face lets no gas in.
    pub no_inflow: [[bool; 2]; 3],
}

/// Where a step has departed from its conservation laws.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Repairs {
    /// The cells that were repaired, or raised to the density floor.
    pub cells: u64,
    /// The energy that those repairs, and the separate pressure of cold gas, have added to the grid.
    pub energy: f64,
}

/// Advances a field of conserved variables, laid out as [`crate::state`] says.
pub struct Solver {
    scheme: Scheme,
    new: Field,
    /// Those that no thread is using.
    workspaces: Mutex<Vec<Workspace>>,
}

impl Solver {
    /// A solver for fields shaped like `conserved`.
    ///
    /// # Panics
    /// If that does not have the scheme's variables.
    pub fn new(scheme: Scheme, conserved: &Field) -> Self {
        assert_eq!(conserved.variables(), scheme.layout.variables());
        Self { scheme, new: conserved.blank(), workspaces: Mutex::default() }
    }

    /// Takes one step. A cell that nothing could save has NaN energy. Collective.
    pub fn step(&mut self, conserved: &mut Field, dt: f64) -> Repairs {
        let (grid, team) = (conserved.grid(), conserved.grid().team());
        let mut ledgers: Vec<Ledger> = grid.own_blocks().map(Ledger::new).collect();
        let [interior, mut boxes]: [Vec<Option<Bounds>>; 2] = [true, false].map(|interior| {
            let whole =
                |block: Block| (grid.is_interior(&block, REACH) == interior).then_some([block.origin, block.last()]);
            grid.own_blocks().map(whole).collect()
        });
        let old = conserved.with_ghosts_after(REACH, conserved.variables(), |old| {
            self.sweep(old, None, &interior, dt, &mut ledgers);
        });
        let mut correction = None::<Correction>;
        for round in 0..=MAX_CORRECTIONS {
            let marks = correction.as_ref().map(|correction| correction.marks.with_ghosts(REACH, 1));
            self.sweep(&old, marks.as_ref(), &boxes, dt, &mut ledgers);
            let troubles = ledgers.iter().flat_map(|ledger| &ledger.troubles);
            let suspects = troubles.filter(|cell| cell.1.is_suspect).map(|cell| cell.0);
            let is_new = |cell: &[usize; 3]| correction.as_ref().is_none_or(|correction| correction.is_new(*cell));
            let suspects = team.joined(suspects.filter(is_new).collect());
            if suspects.is_empty() || round == MAX_CORRECTIONS {
                break;
            }
            boxes = correction.get_or_insert_with(|| Correction::new(grid)).mark(&suspects);
        }
        std::mem::swap(conserved, &mut self.new);

        let troubles = ledgers.iter().flat_map(|ledger| &ledger.troubles);
        let lost: Vec<[usize; 3]> = troubles.clone().filter(|cell| cell.1.is_lost).map(|cell| cell.0).collect();
        let repaired = troubles.filter(|cell| cell.1.is_repaired || cell.1.is_lost).count() as u64;
        let (lost, repaired): (Vec<_>, Vec<u64>) = team.all((lost, repaired)).into_iter().unzip();
        let of_lost = rescue::from_neighbours(self.scheme.layout, conserved, lost.concat());
        let grid = conserved.grid();
        let by_block: Vec<f64> = grid.in_order(ledgers.iter().map(|ledger| ledger.energies.iter().sum()).collect());
        Repairs { cells: repaired.iter().sum(), energy: (by_block.iter().sum::<f64>() + of_lost) * grid.cell_volume() }
    }

    /// Steps each slot's box, and brings its ledger up to date.
    fn sweep(
        &mut self,
        old: &Ghosted,
        marks: Option<&Ghosted>,
        boxes: &[Option<Bounds>],
        dt: f64,
        ledgers: &mut [Ledger],
    ) {
        let (scheme, idle) = (&self.scheme, || self.workspaces.lock().unwrap_or_else(PoisonError::into_inner));
        let (fluid, grid) = (old.field(), old.field().grid());
        let targets =
            self.new.par_blocks_mut().zip(ledgers).zip(boxes).filter_map(|(((block, new), ledger), bounds)| {
                let [first, last] = patch::in_whole_stretches(&block, (*bounds)?);
                ledger
                    .troubles
                    .retain(|(cell, _)| !(0..3).all(|axis| (first[axis]..=last[axis]).contains(&cell[axis])));
                Some(([first, last], Target { block, old: fluid.block(block.index), new, ledger }))
            });
        patch::joined(grid, targets.collect()).into_par_iter().with_max_len(1).for_each(
            |([first, last], mut targets)| {
                let (spare, blocks) = (idle().pop(), targets.iter().map(|target| target.block).collect::<Vec<_>>());
                let mut own = spare.unwrap_or_else(|| Workspace::new(scheme.layout, patch::most_rows(grid)));
                for x in (first[0]..=last[0]).step_by(WIDTH) {
                    let (workspace, targets, origin) = (&mut own, &mut targets[..], [x, first[1], first[2]]);
                    let cells = [WIDTH.min(last[0] + 1 - x), last[1] + 1 - first[1], last[2] + 1 - first[2]];
                    grid.timed_together(&blocks, || {
                        if scheme.layout.magnetic {
                            f64::dispatch(
                                scheme.isa,
                                Sweep::<true> { scheme, workspace, old, marks, targets, origin, cells, dt },
                            );
                        } else {
                            f64::dispatch(
                                scheme.isa,
                                Sweep::<false> { scheme, workspace, old, marks, targets, origin, cells, dt },
                            );
                        }
                    });
                }
                idle().push(own);
            },
        );
    }
}
