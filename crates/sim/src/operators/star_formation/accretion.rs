//! Accretion: the 3³ cells around a particle, its *control volume*, are reset from the cells outside, and the particle
//! gains the mass and momentum that they lose (Gong & Ostriker 2013).

use std::ops::{Add, Mul};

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

/// A sink, with the gas of the cells that are read.
struct Reset<'a> {
    sink: &'a mut Particle,
    around: Surroundings,
    gas: &'a [Parcel],
}

/// How many control volumes hold each cell.
type Sharers = FxHashMap<[usize; 3], u32>;

fn count_sharers(resets: &[Reset]) -> Sharers {
    let mut sharers = Sharers::default();
    resets
        .iter()
        .flat_map(|reset| reset.around.control_volume())
        .for_each(|cell| *sharers.entry(cell).or_default() += 1);
    sharers
}

impl Reset<'_> {
    /// What its cells lose to it, summed over them.
    fn loss(&self, sharers: &Sharers) -> Parcel {
        let of_cell = |(number, cell): (usize, [usize; 3])| {
            (self.gas[number] + extrapolated(self.gas, inside(number)) * -1.0) * f64::from(sharers[&cell]).recip()
        };
        self.around.control_volume().enumerate().map(of_cell).fold(Parcel::default(), Add::add)
    }

    fn is_worth(&self, loss: &Parcel) -> bool {
        let least = if self.sink.formed_mass > 0.0 { ROUNDING } else { LEAST_AT_BIRTH };
        loss.density() > least * self.gas[INSIDE / 2].density()
    }
}

/// Resets the control volume of each of the `sinks` that would gain mass by it. A cell that several share takes the mean of
/// their resets. Collective.
pub(super) fn reset(state: &mut State, sinks: Vec<&mut Particle>, needs_inflow: bool) {
    let grid = state.case.grid.clone();
    let offsets = offsets();
    let with_room =
        sinks.into_iter().filter_map(|sink| Surroundings::of(&grid, sink.position).map(|around| (sink, around)));
    let mut sinks: Vec<(&mut Particle, Surroundings)> = with_room.collect();
    // The densities alone, which are far quicker to read, tell which of them gain.
    let densities = state.densities(sinks.iter().flat_map(|(_, around)| offsets.map(|offset| around.cell(offset))));
    let excess =
        |cells: &[f64]| (0..INSIDE).map(|number| cells[number] - extrapolated(cells, inside(number))).sum::<f64>();
    let mut excesses = densities.chunks(READ).map(excess);
    sinks.retain(|_| excesses.next().is_some_and(|excess| excess > 0.0));
    let gas = state.parcels(sinks.iter().flat_map(|(_, around)| offsets.map(|offset| around.cell(offset))));
    let with_gas = sinks.into_iter().zip(gas.chunks(READ));
    let fed = with_gas.filter(|((sink, _), gas)| !needs_inflow || is_fed_from_all_sides(gas, sink.velocity));
    let mut resets: Vec<Reset> = fed.map(|((sink, around), gas)| Reset { sink, around, gas }).collect();

    // A sink that drops out leaves more to those that it overlaps.
    let mut sharers = count_sharers(&resets);
    let losses = loop {
        let losses: Vec<Parcel> = resets.iter().map(|reset| reset.loss(&sharers)).collect();
        let mut each = losses.iter();
        resets.retain(|reset| each.next().is_some_and(|loss| reset.is_worth(loss)));
        if resets.len() == losses.len() {
            break losses;
        }
        sharers = count_sharers(&resets);
    };

    let mut shared = FxHashMap::<[usize; 3], Parcel>::default();
    for (reset, loss) in resets.into_iter().zip(losses) {
        let gained = loss * grid.cell_volume();
        for (number, cell) in reset.around.control_volume().enumerate() {
            let new = extrapolated(reset.gas, inside(number));
            match sharers[&cell] {
                1 => state.put_parcel(cell, new),
                count => {
                    let mean = shared.entry(cell).or_default();
                    *mean = *mean + new * f64::from(count).recip();
                }
            }
        }
        let sink = reset.sink;
        let mass = sink.mass + gained.density();
        sink.velocity = [0, 1, 2].map(|axis| (sink.mass * sink.velocity[axis] + gained.momentum()[axis]) / mass);
        sink.mass = mass;
        sink.formed_mass += gained.density();
        sink.birth += (state.clock.time - sink.birth) * gained.density() / sink.formed_mass;
        state.particles.formed_mass += gained.density();
    }
    shared.into_iter().for_each(|(cell, mean)| state.put_parcel(cell, mean));
}
