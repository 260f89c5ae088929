//! A host's cells on their way through the step's kernel.

use photism_simd::{MAX_LANES, Scalar, lanes_of};

use super::cells::Cells;
use super::convert::Host;
use crate::model::check_dt;
use crate::step::rounding::AGREEMENT;
use crate::step::supply::{Finished, Stream, Supply, WINDOW, Window};
use crate::{CellError, Error, Gas, Precision};

impl Host<'_> {
    /// Advances every cell by `dt`, in the host's units, in vectors of `S`, and returns the sum of their substeps.
    /// Cells that fail stay as they were, and the error is the first one's. It starts no threads: give each of the
    /// host's threads its own cells.
    pub fn step<S: Precision>(&self, cells: &mut impl Cells, dt: f64) -> Result<u64, CellError> {
        check_dt(dt)?;
        Converted { host: self, task: Stepping(cells) }.run::<S>(dt * self.scales.seconds)
    }

    /// Hands `sink` each valid cell's cooling time, `e / |de/dt|` in the host's units, and returns the least. It counts
    /// heating too, and so is very long in equilibrium, and infinite in gas that the temperature floor holds up.
    pub fn cooling_times<S: Precision>(
        &self,
        cells: &impl Cells,
        mut sink: impl FnMut(usize, f64),
    ) -> Result<f64, CellError> {
        let mut least = f64::INFINITY;
        let sink = |cell, time: f64| {
            least = least.min(time);
            sink(cell, time);
        };
        // A step of no length evaluates the rates once.
        Converted { host: self, task: CoolingTimes(cells, sink) }.run::<S>(0.0).map(|_| least)
    }
}

/// One cell's result.
struct Done {
    gas: Gas,
    x_ci: f64,
    substeps: u32,
    /// These two are as in [`Finished`].
    warming: f64,
    gained: f64,
}

/// What becomes of the results.
trait Task {
    fn cells(&self) -> &impl Cells;
    fn finish<S: Scalar>(&mut self, host: &Host, finished: &Finished<S>);
    fn fail(&mut self, _cell: usize, _cause: Error) {}
}

struct Stepping<'a, C>(pub &'a mut C);

impl<C: Cells> Task for Stepping<'_, C> {
    fn cells(&self) -> &impl Cells {
        self.0
    }

    fn finish<S: Scalar>(&mut self, host: &Host, finished: &Finished<S>) {
        if host.scales.needs_density() {
            store::<S, true>(self.0, host, finished);
        } else {
            store::<S, false>(self.0, host, finished);
        }
    }

    fn fail(&mut self, cell: usize, cause: Error) {
        self.0.note(cell, Err(cause));
    }
}

struct CoolingTimes<'a, C, F>(pub &'a C, pub F);

impl<C: Cells, F: FnMut(usize, f64)> Task for CoolingTimes<'_, C, F> {
    fn cells(&self) -> &impl Cells {
        self.0
    }

    fn finish<S: Scalar>(&mut self, host: &Host, finished: &Finished<S>) {
        for (cell, Done { gas, warming, .. }) in results(finished) {
            // The margin is for the rounding of the energy.
            let is_held = warming < 0.0 && gas.temperature <= host.model.parameters().t_floor * (1.0 + 1e-5);
            let seconds = if is_held { f64::INFINITY } else { gas.temperature * gas.particles() / warming.abs() };
            self.1(cell, seconds / host.scales.seconds);
        }
    }
}

struct Converted<'a, T> {
    pub host: &'a Host<'a>,
    pub task: T,
}

impl<T: Task> Converted<'_, T> {
    pub fn run<S: Precision>(mut self, seconds: f64) -> Result<u64, CellError> {
        let outcome = S::step(self.host.model, Supply::Stream(&mut self, &mut Window::new()), seconds);
        outcome.map_err(|error| CellError { cause: self.in_hosts_terms(error.cell, error.cause), ..error })
    }

    /// The kernel sees only what follows from the host's density and energy.
    fn in_hosts_terms(&self, cell: usize, cause: Error) -> Error {
        self.host.gas(&self.task.cells().matter(cell)).err().unwrap_or(cause)
    }
}

impl<S: Scalar, T: Task> Stream<S> for Converted<'_, T> {
    fn cells(&self) -> usize {
        self.task.cells().count()
    }

    fn read(&mut self, window: &mut Window<S>) {
        // First, since a cell's own density then replaces the one among its conditions.
        fill_conditions(window, self.host, self.task.cells());
        if self.host.scales.needs_density() {
            fill_gas::<S, true>(window, self.host, self.task.cells());
        } else {
            fill_gas::<S, false>(window, self.host, self.task.cells());
        }
    }

    fn write(&mut self, finished: &Finished<S>) {
        self.task.finish(self.host, finished);
    }

    fn fail(&mut self, cell: usize, cause: Error) {
        self.task.fail(cell, self.in_hosts_terms(cell, cause));
    }
}

// These three stay out of line: as arguments, `cells` and `host` are known not to change, and are read once.
#[inline(never)]
fn fill_gas<S: Scalar, const NEEDS_DENSITY: bool>(window: &mut Window<S>, host: &Host, cells: &impl Cells) {
    let host = Host { scales: host.scales.restated(NEEDS_DENSITY), ..*host };
    for (i, cell) in window.cells.clone().enumerate().take(WINDOW) {
        let matter = cells.matter(cell);
        window.gas.each_mut().zip(host.unchecked_gas(&matter)).map(|(column, value)| column[i] = S::from_f64(value));
        window.conditions.n_h[i] = S::from_f64(host.n_h(matter.density));
    }
}

#[inline(never)]
fn fill_conditions<S: Scalar>(window: &mut Window<S>, host: &Host, cells: &impl Cells) {
    if !cells.has_uniform_conditions() {
        for (i, cell) in window.cells.clone().enumerate() {
            let conditions = cells.conditions(cell, host.n_h(cells.matter(cell).density));
            window.conditions.each_mut().zip(conditions).map(|(column, value)| column[i] = S::from_f64(value));
        }
    } else if window.cells.start == 0 {
        let conditions = cells.conditions(0, 1.0);
        window.conditions.each_mut().zip(conditions).map(|(column, value)| column.fill(S::from_f64(value)));
    }
}

#[inline(never)]
fn store<S: Scalar, const NEEDS_DENSITY: bool>(cells: &mut impl Cells, host: &Host, finished: &Finished<S>) {
    let host = Host { scales: host.scales.restated(NEEDS_DENSITY), ..*host };
    for (cell, done) in results(finished) {
        let before = cells.matter(cell);
        let mut matter = host.matter_with(before.density, &done.gas, done.x_ci);
        if !S::IS_DOUBLE {
            // The way through `T` rounds several times; this rounds once, and only as the host stores it.
            let energy = before.energy + host.energy(before.density, done.gained);
            if (energy - matter.energy).abs() < AGREEMENT * matter.energy {
                matter.energy = energy;
            }
        }
        cells.set_matter(cell, &matter);
        cells.note(cell, Ok(done.substeps));
    }
}

#[inline(always)]
fn results<S: Scalar>(finished: &Finished<S>) -> impl Iterator<Item = (usize, Done)> {
    // Slices of one length share one check of the bounds.
    let width = finished.x_ci.len().min(MAX_LANES);
    let gas = finished.gas.map(|lanes| &lanes[..width]);
    let (x_ci, substeps, warming) = (&finished.x_ci[..width], &finished.substeps[..width], &finished.warming[..width]);
    let gained = &finished.gained[..width];
    lanes_of(finished.lanes).map(
        #[inline(always)]
        move |lane| {
            let at = |lanes: &[S]| lanes[lane].as_f64();
            let done = Done {
                gas: gas.map(at),
                x_ci: at(x_ci),
                substeps: at(substeps) as u32,
                warming: at(warming),
                gained: at(gained),
            };
            (finished.cell_of[lane], done)
        },
    )
}
