//! A step of the whole grid: the integrator, the first-order flux correction, and the last repairs.

use std::sync::{Mutex, PoisonError};

use photism_mesh::{Block, Field, Ghosted, Padded, Work};
use photism_simd::Scalar;
use rayon::prelude::*;

use crate::bounds::Bounds;
use crate::buffers::WIDTH;
use crate::flux_correction::{self, FluxCorrection};
use crate::ledger::{self, Ledger, Sums};
use crate::neighbour_average;
use crate::patch::{self, BlockUpdate, Patch};
use crate::region::GHOSTS;
use crate::scheme::Scheme;
use crate::shear;
use crate::sweep::{Step, Sweep, Workspace};

/// A flux correction may make a cell nearby fail. After this many, what is left is repaired.
const MAX_CORRECTIONS: usize = 8;

/// The workspaces that no thread is using. All solvers of a process share them, so there are no more than it has threads at work.
static IDLE_SINGLES: Mutex<Vec<Workspace<f32>>> = Mutex::new(Vec::new());
static IDLE_DOUBLES: Mutex<Vec<Workspace<f64>>> = Mutex::new(Vec::new());

/// Where a step has departed from its conservation laws, and what has left the grid.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct StepReport {
    /// The cells that were repaired, or raised to the density floor.
    pub repaired_cells: u64,
    /// The energy that those repairs, the dual energy of cold gas and shearing faces have added to the grid.
    pub added_energy: f64,
    /// The net mass that has left through open faces.
    pub outflow: f64,
}

/// The gravitational potential in and around a block.
pub type Potential<'a> = &'a (dyn Fn(&Block) -> Padded + Sync);

/// A step's length, and the field that it takes place in.
#[derive(Clone, Copy)]
struct Span<'a> {
    dt: f64,
    potential: Option<Potential<'a>>,
}

/// What some cells still lack after the flux corrections.
#[derive(serde::Serialize, serde::Deserialize)]
struct Failures {
    unphysical: Vec<[usize; 3]>,
    /// The number of those and of floored cells.
    count: u64,
}

/// Advances a field of conserved variables, laid out as [`crate::state`] says.
pub struct Solver {
    scheme: Scheme,
    u_new: Field,
}

impl Solver {
    /// A solver for fields shaped like `conserved`.
    ///
    /// # Panics
    /// If that does not have the scheme's variables.
    pub fn new(scheme: Scheme, conserved: &Field) -> Self {
        assert_eq!(conserved.variables(), scheme.layout.variables());
        Self { scheme, u_new: conserved.blank() }
    }

    /// Takes one step from `time`, which only a shearing box needs. A cell that nothing could save has NaN energy. Collective.
    pub fn step(&mut self, conserved: &mut Field, time: f64, dt: f64) -> StepReport {
        self.step_in_potential(conserved, time, dt, None)
    }

    /// The same between two half kicks of gravity, which the caller gives. It adds the work that those leave out.
    pub fn step_in_potential(
        &mut self,
        conserved: &mut Field,
        time: f64,
        dt: f64,
        potential: Option<Potential>,
    ) -> StepReport {
        let span = Span { dt, potential };
        let grid = conserved.grid();
        let mut ledgers: Vec<Ledger> =
            grid.own_blocks().map(|block| Ledger::new(grid, self.scheme.layout, block)).collect();
        let sheared = shear::ghosts::at_time(&self.scheme, conserved, time);
        let u_old = conserved.with_ghosts_as_they_come(GHOSTS, conserved.variables(), sheared, |u_old, is_ready| {
            let whole = grid.own_blocks().zip(is_ready).map(|(block, is_ready)| is_ready.then(|| Bounds::of(&block)));
            self.integrate(u_old, None, &whole.collect::<Vec<_>>(), span, &mut ledgers);
        });
        self.correct_fluxes(&u_old, span, &mut ledgers);
        std::mem::swap(conserved, &mut self.u_new);
        let mut report = self.repair(conserved, &ledgers);
        if conserved.grid().shear().is_some() {
            let volume = conserved.grid().cell_volume();
            report.added_energy += shear::matching::apply(&self.scheme, conserved, &ledgers, time, dt) * volume;
        }
        report
    }

    /// Steps the cells around those that failed again, with first-order fluxes, until no new ones fail. Collective.
    fn correct_fluxes(&mut self, u_old: &Ghosted, span: Span, ledgers: &mut [Ledger]) {
        let grid = u_old.field().grid();
        let mut correction = None::<FluxCorrection>;
        for _ in 0..MAX_CORRECTIONS {
            let flagged = ledgers.iter().flat_map(|ledger| &ledger.flagged);
            let failed = flagged.filter(|entry| entry.flags.needs_first_order).map(|entry| entry.cell);
            let is_new = |cell: &[usize; 3]| correction.as_ref().is_none_or(|correction| correction.is_new(*cell));
            let Some(failed) = flux_correction::announce(grid, failed.filter(is_new)) else { return };
            let correction = correction.get_or_insert_with(|| FluxCorrection::new(grid));
            let boxes = correction.flag(&failed);
            self.integrate(u_old, Some(&correction.first_order.with_ghosts(GHOSTS, 1)), &boxes, span, ledgers);
        }
    }

    /// Replaces the cells that are still unphysical, and sums up all repairs. Collective.
    fn repair(&self, conserved: &mut Field, ledgers: &[Ledger]) -> StepReport {
        let flagged = ledgers.iter().flat_map(|ledger| &ledger.flagged);
        let own = Failures {
            unphysical: flagged.clone().filter(|entry| entry.flags.is_unphysical).map(|entry| entry.cell).collect(),
            count: flagged.filter(|entry| entry.flags.is_floored || entry.flags.is_unphysical).count() as u64,
        };
        let Failures { unphysical, count: repaired_cells } = conserved.grid().team().reduce(own, |one, other| {
            Failures { unphysical: [one.unphysical, other.unphysical].concat(), count: one.count + other.count }
        });
        let by_averaging = neighbour_average::replace(self.scheme.layout, conserved, unphysical);
        let grid = conserved.grid();
        let by_block: Vec<Sums> = ledgers.iter().map(|ledger| ledger.segments.iter().copied().sum()).collect();
        let Sums { added_energy, outflow } = grid.reduce(by_block, |one, other| [one, other].into_iter().sum());
        let volume = grid.cell_volume();
        let units = self.scheme.units();
        let added_energy = (added_energy * units.energy() + by_averaging) * volume;
        StepReport { repaired_cells, added_energy, outflow: outflow * units.density * volume }
    }

    /// Takes each slot's box through both stages, and brings its ledger up to date.
    fn integrate(
        &mut self,
        u_old: &Ghosted,
        first_order: Option<&Ghosted>,
        boxes: &[Option<Bounds>],
        Span { dt, potential }: Span,
        ledgers: &mut [Ledger],
    ) {
        let grid = u_old.field().grid();
        let scheme = &self.scheme.in_own_units();
        let units: Vec<f64> = (0..scheme.layout.variables()).map(|v| scheme.units().of(scheme.layout, v)).collect();
        let per_unit: Vec<f64> = units.iter().map(|unit| unit.recip()).collect();
        let step = Step {
            scheme,
            units: &units,
            per_unit: &per_unit,
            u_old,
            first_order,
            dt,
            has_gravity: potential.is_some(),
        };
        let slots = self.u_new.par_blocks_mut().zip(ledgers).zip(boxes);
        let updates = slots.filter_map(|(((block, u_new), ledger), bounds)| {
            let bounds = ledger::in_whole_segments(&block, (*bounds)?);
            ledger.flagged.retain(|entry| !bounds.holds(entry.cell));
            Some(BlockUpdate { block, bounds, u_old: u_old.field().block(block.index), u_new, ledger, potential: None })
        });
        patch::join(grid, updates.collect()).into_par_iter().with_max_len(1).for_each(|mut patch| {
            patch.updates.iter_mut().for_each(|update| update.potential = potential.map(|of| of(&update.block)));
            match scheme.single {
                Some(_) => sweep_patch(step, patch, &IDLE_SINGLES),
                None => sweep_patch(step, patch, &IDLE_DOUBLES),
            }
        });
    }
}

/// Sweeps a patch in strips along x that fit the buffers.
fn sweep_patch<S: Scalar>(step: Step, Patch { bounds, mut updates }: Patch, workspaces: &Mutex<Vec<Workspace<S>>>) {
    let grid = step.u_old.field().grid();
    let idle = || workspaces.lock().unwrap_or_else(PoisonError::into_inner);
    let (layout, rows) = (step.scheme.layout, patch::most_rows(grid));
    let spare = idle().pop().filter(|spare| spare.shape == (layout, rows));
    let mut workspace = spare.unwrap_or_else(|| Workspace::new(layout, rows));
    let blocks: Vec<Block> = updates.iter().map(|update| update.block).collect();
    for x in (bounds.first[0]..=bounds.last[0]).step_by(WIDTH) {
        let mut strip = bounds;
        strip.first[0] = x;
        strip.last[0] = bounds.last[0].min(x + WIDTH - 1);
        grid.timed_together(Work::Hydrodynamics, &blocks, || {
            let (updates, workspace) = (&mut updates[..], &mut workspace);
            if step.scheme.layout.magnetic {
                S::dispatch(step.scheme.isa, Sweep::<S, true> { step, bounds: strip, updates, workspace });
            } else {
                S::dispatch(step.scheme.isa, Sweep::<S, false> { step, bounds: strip, updates, workspace });
            }
        });
    }
    idle().push(workspace);
}
