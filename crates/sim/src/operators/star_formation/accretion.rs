//! Accretion: the 3³ cells around a particle, its *control volume*, are reset from the cells outside, and the particle
//! gains the mass and momentum that they lose (Gong & Ostriker 2013). The rank that holds the particle's own cell does that.

use std::ops::{Add, Mul};

use photism_hydro::state::DENSITY;
use photism_mesh::{Boundary, Grid};
use rustc_hash::FxHashMap;

use crate::particles::Particle;
use crate::state::State;
use crate::state::parcel::Parcel;

/// From the particle's own cell.
type Offset = [isize; 3];

/// A particle is born with at least this share of its cell's mass. Less would have a velocity that means nothing.
const LEAST_AT_BIRTH: f64 = 0.01;
/// A gain below this share is none.
const ROUNDING: f64 = 1e-12;
const INSIDE: usize = 27;
/// Those and the nine cells outside each side.
const READ: usize = INSIDE + 6 * 9;

fn inside(number: usize) -> Offset {
    [number % 3, number / 3 % 3, number / 9].map(|place| place as isize - 1)
}

/// The cell outside the side along `axis` that an `inner` one touches, as its place among those that are read.
fn outside(inner: Offset, axis: usize) -> usize {
    let [across, along] = [1, 2].map(|turn| (inner[(axis + turn) % 3] + 1) as usize);
    INSIDE + 9 * (2 * axis + usize::from(inner[axis] > 0)) + 3 * across + along
}

/// The cells that a reset reads, in order.
fn offsets() -> [Offset; READ] {
    let mut offsets = [[0; 3]; READ];
    for (number, inner) in (0..INSIDE).map(inside).enumerate() {
        offsets[number] = inner;
        for axis in (0..3).filter(|&axis| inner[axis] != 0) {
            offsets[outside(inner, axis)] = [0, 1, 2].map(|other| if other == axis { 2 } else { 1 } * inner[other]);
        }
    }
    offsets
}

/// The grid's indices within two cells of a particle.
struct Surroundings {
    /// Along x and y, by the offsets along those.
    columns: [[[usize; 2]; 5]; 5],
    planes: [usize; 5],
}

impl Surroundings {
    /// `None` if they reach past an open face.
    fn of(grid: &Grid, position: [f64; 3]) -> Option<Self> {
        let cell = grid.cell_holding(position);
        let fits = |axis: usize| {
            grid.boundaries(axis)[0] == Boundary::Periodic
                || (2..grid.cells()[axis].saturating_sub(2)).contains(&cell[axis])
        };
        let steps = [-2, -1, 0, 1, 2];
        let rows = |[x, y, _]: [usize; 3]| steps.map(|step| [x, grid.image_along(1, y as isize + step).0]);
        (0..3).all(fits).then(|| Self {
            columns: steps.map(|step| rows(grid.cell_near(cell, [step, 0, 0]))),
            planes: steps.map(|step| grid.image_along(2, cell[2] as isize + step).0),
        })
    }

    fn control_volume(&self) -> impl Iterator<Item = [usize; 3]> {
        (0..INSIDE).map(|number| self.cell(inside(number)))
    }

    fn cell(&self, offset: Offset) -> [usize; 3] {
        let [i, j, k] = offset.map(|step| (step + 2) as usize);
        let [x, y] = self.columns[i][j];
        [x, y, self.planes[k]]
    }
}

/// What a cell of the control volume becomes: the mean of the outside cells that share a face with it. The centre takes
/// the mean of its six new neighbours. `gas` is that of the cells that are read.
fn extrapolated<T: Copy + Default + Add<Output = T> + Mul<f64, Output = T>>(gas: &[T], inner: Offset) -> T {
    if inner == [0; 3] {
        return (0..6).fold(T::default(), |sum, side| sum + gas[INSIDE + 9 * side + 4]) * (1.0 / 6.0);
    }
    let axes = (0..3).filter(|&axis| inner[axis] != 0);
    axes.clone().fold(T::default(), |sum, axis| sum + gas[outside(inner, axis)]) * (1.0 / axes.count() as f64)
}

/// Whether gas flows in through all six sides, in the particle's frame (Kim & Ostriker 2017).
fn is_fed_from_all_sides(gas: &[Parcel], velocity: [f64; 3]) -> bool {
    gas[INSIDE..].chunks(9).enumerate().all(|(side, cells)| {
        let axis = side / 2;
        let flux: f64 = cells.iter().map(|cell| cell.momentum()[axis] - cell.density() * velocity[axis]).sum();
        if side % 2 == 0 { flux > 0.0 } else { flux < 0.0 }
    })
}

/// A sink near this rank's cells, by its place among all.
struct Sink {
    place: usize,
    around: Surroundings,
}

impl Sink {
    fn home(&self) -> [usize; 3] {
        self.around.cell([0; 3])
    }
}

/// One of this rank's own, with the gas of the cells that are read.
struct Reset<'a> {
    sink: &'a Sink,
    is_newborn: bool,
    gas: [Parcel; READ],
}

/// How many control volumes hold each cell.
type Sharers = FxHashMap<[usize; 3], u32>;

/// Of those `sinks` whose places are among the `active`.
fn count_sharers(sinks: &[Sink], active: &[usize]) -> Sharers {
    let mut sharers = Sharers::default();
    let sinks = sinks.iter().filter(|sink| active.binary_search(&sink.place).is_ok());
    sinks.flat_map(|sink| sink.around.control_volume()).for_each(|cell| *sharers.entry(cell).or_default() += 1);
    sharers
}

impl Reset<'_> {
    /// What its cells lose to it, summed over them.
    fn loss(&self, sharers: &Sharers) -> Parcel {
        let of_cell = |(number, cell): (usize, [usize; 3])| {
            (self.gas[number] + extrapolated(&self.gas, inside(number)) * -1.0) * f64::from(sharers[&cell]).recip()
        };
        self.sink.around.control_volume().enumerate().map(of_cell).fold(Parcel::default(), Add::add)
    }

    fn is_worth(&self, loss: &Parcel) -> bool {
        let least = if self.is_newborn { LEAST_AT_BIRTH } else { ROUNDING };
        loss.density() > least * self.gas[INSIDE / 2].density()
    }
}

/// The cells of other ranks that this one's `sinks` read. Collective.
fn borrow_cells(state: &State, sinks: &[Sink]) -> FxHashMap<[usize; 3], Parcel> {
    let (grid, offsets) = (&state.case.grid, offsets());
    let lend = |sink: &Sink| {
        let rank = grid.owner_of(sink.home());
        let cells = offsets.map(|offset| sink.around.cell(offset)).into_iter();
        cells.filter_map(move |cell| Some((rank, (cell, state.parcel(cell)?))))
    };
    grid.team().exchange(sinks.iter().filter(|sink| !grid.owns(sink.home())).flat_map(lend)).into_iter().collect()
}

/// Those of this rank's own `sinks` that would gain mass alone. Collective.
fn gaining<'a>(state: &State, particles: &[&mut Particle], sinks: &'a [Sink], needs_inflow: bool) -> Vec<Reset<'a>> {
    let (grid, offsets) = (&state.case.grid, offsets());
    let borrowed = borrow_cells(state, sinks);
    let of_sink = |sink: &'a Sink| {
        let (particle, cells) = (&particles[sink.place], offsets.map(|offset| sink.around.cell(offset)));
        // The densities alone, which are far quicker to read, tell which of them gain.
        let densities = cells
            .map(|cell| borrowed.get(&cell).map_or_else(|| state.fields.gas.fluid.at(DENSITY, cell), Parcel::density));
        let excess: f64 = (0..INSIDE).map(|number| densities[number] - extrapolated(&densities, inside(number))).sum();
        let gas = (excess > 0.0).then(|| cells.map(|cell| state.parcel(cell).unwrap_or_else(|| borrowed[&cell])))?;
        let is_fed = !needs_inflow || is_fed_from_all_sides(&gas, particle.velocity);
        is_fed.then_some(Reset { sink, is_newborn: particle.formed_mass <= 0.0, gas })
    };
    sinks.iter().filter(|sink| grid.owns(sink.home())).filter_map(of_sink).collect()
}

/// Gives each cell of the control volumes the mean of its `resets`. Collective.
fn put_cells(state: &mut State, resets: &[Reset], sharers: &Sharers) {
    let grid = &state.case.grid;
    let mut parts = Vec::new();
    for reset in resets {
        for (number, cell) in reset.sink.around.control_volume().enumerate() {
            let part = extrapolated(&reset.gas, inside(number)) * f64::from(sharers[&cell]).recip();
            parts.push((grid.owner_of(cell), (cell, reset.sink.place, part)));
        }
    }
    let mut parts = grid.team().exchange(parts.into_iter());
    parts.sort_by_key(|&(cell, place, _)| (cell, place));
    for parts in parts.chunk_by(|a, b| a.0 == b.0) {
        state.put_parcel(parts[0].0, parts.iter().fold(Parcel::default(), |mean, part| mean + part.2));
    }
}

/// Resets the control volume of each of the `particles` that would gain mass by it. A cell that several share takes the mean of
/// their resets. Collective.
pub(super) fn reset(state: &mut State, mut particles: Vec<&mut Particle>, needs_inflow: bool) {
    if particles.is_empty() {
        return;
    }
    let grid = state.case.grid.clone();
    let team = grid.team();
    // Past a shearing face, rounding may move a row.
    let near = particles.iter().enumerate().filter(|(_, one)| grid.is_near(grid.cell_holding(one.position), 3));
    let sinks: Vec<Sink> =
        near.filter_map(|(place, one)| Some(Sink { place, around: Surroundings::of(&grid, one.position)? })).collect();
    let mut resets = gaining(state, &particles, &sinks, needs_inflow);

    // A sink that drops out leaves more to those that it overlaps.
    let mut active = team.joined(resets.iter().map(|reset| reset.sink.place).collect());
    let (sharers, gains) = loop {
        if active.is_empty() {
            return;
        }
        active.sort_unstable();
        let sharers = count_sharers(&sinks, &active);
        let mut gains = Vec::new();
        resets.retain(|reset| {
            let loss = reset.loss(&sharers);
            gains.extend(reset.is_worth(&loss).then_some((reset.sink.place, loss * grid.cell_volume())));
            reset.is_worth(&loss)
        });
        let mut gains = team.joined(gains);
        if gains.len() == active.len() {
            gains.sort_by_key(|&(place, _)| place);
            break (sharers, gains);
        }
        active = gains.into_iter().map(|(place, _)| place).collect();
    };

    put_cells(state, &resets, &sharers);
    for (place, gained) in gains {
        let sink = &mut *particles[place];
        let mass = sink.mass + gained.density();
        sink.velocity = [0, 1, 2].map(|axis| (sink.mass * sink.velocity[axis] + gained.momentum()[axis]) / mass);
        sink.mass = mass;
        sink.formed_mass += gained.density();
        sink.birth += (state.clock.time - sink.birth) * gained.density() / sink.formed_mass;
        state.particles.formed_mass += gained.density();
    }
}
