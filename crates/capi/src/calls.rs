//! What can be done with cells.

use std::ffi::{c_char, c_int};

use photism_calculators::block::Block;
use photism_calculators::columns::{self, DERIVED, GIVEN, REACTIONS};
use photism_calculators::words::suggestion;
use photism_core::host::Cells;
use photism_core::{Error, State};

use crate::array::{Strided, photism_array};
use crate::boundary::{Failure, guarded, text};
use crate::cells::photism_cells;
use crate::model::photism_model;
use crate::view::View;

/// Does `work` on the cells, if there are any.
///
/// # Safety
/// As for [`View::new`].
unsafe fn with_view(
    model: *const photism_model,
    cells: *const photism_cells,
    first: i64,
    count: i64,
    work: impl FnOnce(&mut View) -> Result<(), Failure>,
) -> c_int {
    // SAFETY: the caller's promise.
    guarded(|| unsafe { View::new(model, cells, first, count) }?.as_mut().map_or(Ok(()), work))
}

/// Does `work` on every cell, and reports the first that fails.
fn each_cell(view: &mut View, mut work: impl FnMut(&mut View, usize) -> Result<(), Error>) -> Result<(), Failure> {
    let failures = (0..view.span.count).filter_map(|cell| Some((cell, work(view, cell).err()?)));
    failures.min_by_key(|failure| failure.0).map_or(Ok(()), |(cell, cause)| Err(view.failure(cell, cause)))
}

/// Hands `work` the states that `read` gives, some at a time, with their cells and a way to report a failure. The error is
/// that of the first cell that failed.
fn in_batches<'a>(
    view: &mut View<'a>,
    read: impl Fn(&View<'a>, usize) -> Result<State, Error>,
    mut work: impl FnMut(&mut View, &[usize], Vec<State>, &mut dyn FnMut(usize, Error)),
) -> Result<(), Failure> {
    const CELLS_AT_ONCE: usize = 128;
    let mut first = None::<(usize, Error)>;
    let mut fail = |cell, cause| first = first.filter(|earlier| earlier.0 < cell).or(Some((cell, cause)));
    for start in (0..view.span.count).step_by(CELLS_AT_ONCE) {
        let (mut cells, mut states) = (Vec::with_capacity(CELLS_AT_ONCE), Vec::with_capacity(CELLS_AT_ONCE));
        for cell in start..view.span.count.min(start + CELLS_AT_ONCE) {
            match read(view, cell) {
                Ok(state) => {
                    cells.push(cell);
                    states.push(state);
                }
                Err(cause) => fail(cell, cause),
            }
        }
        work(view, &cells, states, &mut fail);
    }
    first.map_or(Ok(()), |(cell, cause)| Err(view.failure(cell, cause)))
}

fn cooling_times(view: &View, sink: &mut dyn FnMut(usize, f64)) -> Result<(), Failure> {
    let View { host, held, .. } = view;
    let least =
        if held.is_double() { host.cooling_times::<f64>(view, sink) } else { host.cooling_times::<f32>(view, sink) };
    view.reported(least).map(drop)
}

/// Advances `count` cells from cell `first` by `dt`, in the host's unit, at constant density.
///
/// A cell's result does not depend on the others. Calls with a few hundred cells or more keep the vectors full.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn photism_step(
    model: *const photism_model,
    cells: *const photism_cells,
    first: i64,
    count: i64,
    dt: f64,
) -> c_int {
    let step = |view: &mut View| {
        if !(0.0..f64::INFINITY).contains(&dt) {
            return Err(format!("dt is {dt:?}, but must be zero or more, and finite").into());
        }
        let host = view.host;
        let substeps = if view.held.is_double() { host.step::<f64>(view, dt) } else { host.step::<f32>(view, dt) };
        view.reported(substeps).map(drop)
    };
    // SAFETY: the host's pointers are null or valid.
    unsafe { with_view(model, cells, first, count, step) }
}

/// Sets `*least` to the least cooling time of the valid cells, in the host's unit. A cell's is e / |de/dt|, heating
/// included, and so is very long in equilibrium. Without cells it is infinite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn photism_cooling_time(
    model: *const photism_model,
    cells: *const photism_cells,
    first: i64,
    count: i64,
    least: *mut f64,
) -> c_int {
    if least.is_null() {
        return guarded(|| Err("least is null".into()));
    }
    let mut found = f64::INFINITY;
    // SAFETY: the host's pointers are null or valid, and `least` is not null.
    unsafe {
        let code =
            with_view(model, cells, first, count, |view| cooling_times(view, &mut |_, time| found = found.min(time)));
        least.write(found);
        code
    }
}

/// For initial conditions: from the density, x_H2, x_HII and `temperature`, in kelvin, sets energy, x_e and x_HI, and
/// clears x_CI.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn photism_set_temperature(
    model: *const photism_model,
    cells: *const photism_cells,
    first: i64,
    count: i64,
    temperature: photism_array,
) -> c_int {
    let set = |view: &mut View| {
        // SAFETY: the host's array holds the cells.
        let temperature = unsafe { view.span.required("temperature", temperature, false) }?;
        let read = |view: &View, cell| view.state_at(cell, temperature.get(cell));
        in_batches(view, read, |view, cells, states, fail| {
            let mut block: Block = states.into_iter().collect();
            block.find_electrons(view.model);
            for (&cell, state) in cells.iter().zip(block.states()) {
                if state.gas.x_e.is_finite() {
                    view.set_matter(cell, &view.host.matter(view.matter(cell).density, &state.gas));
                } else {
                    fail(cell, Error::NotFinite);
                }
            }
        })
    };
    // SAFETY: the host's pointers are null or valid.
    unsafe { with_view(model, cells, first, count, set) }
}

/// Writes a quantity into `out`, whose cells are numbered as the others; a cell that fails gets NaN.
///
/// `name` is "pressure" or "cooling_time", in the host's units, or a column of `photism rates` in that column's unit,
/// such as "T", "n_H", "x_CO", "T_dust", "chi_H2" or "cool_CII".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn photism_get(
    model: *const photism_model,
    cells: *const photism_cells,
    first: i64,
    count: i64,
    name: *const c_char,
    out: photism_array,
) -> c_int {
    let get = |view: &mut View| {
        // SAFETY: the name is null or text, and the host's array holds the cells.
        let (name, out) = unsafe { (text("name", name)?, view.span.required("out", out, count > 1)?) };
        write_quantity(view, &name, out)
    };
    // SAFETY: the host's pointers are null or valid.
    unsafe { with_view(model, cells, first, count, get) }
}

fn write_quantity(view: &mut View, name: &str, out: Strided) -> Result<(), Failure> {
    let mut write = |value: &dyn Fn(&View, usize) -> Result<f64, Error>| {
        each_cell(view, |view, cell| {
            let value = value(view, cell);
            out.set(cell, value.unwrap_or(f64::NAN));
            value.map(drop)
        })
    };
    let derived = || DERIVED.iter().chain(&REACTIONS);
    if let Some(place) = GIVEN.iter().position(|&known| known == name) {
        write(&|view, cell| {
            view.state(cell)
                .map(|state| columns::given(&state.gas, &state.conditions, columns::zeta_hi(view.model, &state))[place])
        })
    } else if let Some(column) = derived().find(|column| column.0 == name) {
        (0..view.span.count).for_each(|cell| out.set(cell, f64::NAN));
        in_batches(view, View::state, |view, cells, states, fail| {
            view.model.rates_batch(&states, &mut |i, rates| match rates {
                Ok(rates) => out.set(cells[i], column.1(&states[i], rates)),
                Err(cause) => fail(cells[i], cause),
            });
        })
    } else if name == "pressure" {
        let pressure = |view: &View, matter| view.host.gas(&matter).map(|_| view.host.pressure(&matter));
        write(&|view, cell| pressure(view, view.matter(cell)))
    } else if name == "cooling_time" {
        (0..view.span.count).for_each(|cell| out.set(cell, f64::NAN));
        cooling_times(view, &mut |cell, time| out.set(cell, time))
    } else {
        let known = GIVEN.into_iter().chain(derived().map(|column| column.0)).chain(["pressure", "cooling_time"]);
        let hint = if name == "temperature" { "; did you mean `T`?".into() } else { suggestion(name, known) };
        Err(format!("there is no quantity `{name}`{hint}").into())
    }
}
