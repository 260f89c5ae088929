//! The cells whose centres lie within a radius, along the grid's active axes.

use std::collections::BTreeMap;

use photism_mesh::{Boundary, Grid, Team};

use crate::state::State;
use crate::state::parcel::Parcel;

/// By axis: whether `position` lies on a mirror, so that the grid holds only one side of what happens there.
pub(crate) fn mirrors_through(grid: &Grid, position: [f64; 3]) -> [bool; 3] {
    let is_on = |axis: usize, side: usize| {
        grid.boundaries(axis)[side] == Boundary::Reflect && position[axis] == [grid.min(), grid.max()][side][axis]
    };
    [0, 1, 2].map(|axis| is_on(axis, 0) || is_on(axis, 1))
}

/// How many copies of the grid make up the problem that those mirrors stand for.
pub(crate) fn copies(grid: &Grid, position: [f64; 3]) -> f64 {
    f64::from(1 << mirrors_through(grid, position).into_iter().filter(|&is_on| is_on).count())
}

pub(crate) struct Member {
    pub cell: [usize; 3],
    /// From the centre, cm.
    pub offset: [f64; 3],
}

/// It wraps around periodic and shearing faces, and is cut off at others.
pub(crate) struct Sphere {
    /// This rank's cells.
    pub own: Vec<Member>,
    /// Those of all ranks.
    pub count: usize,
    /// With their mirror images, cm³.
    pub volume: f64,
    team: Team,
}

/// The ranks that may have cells within `radius` of `centre`, if this is one. The others need do nothing for such a sphere.
pub(crate) fn team_around(grid: &Grid, centre: [f64; 3], radius: f64) -> Option<Team> {
    let side = (0..3).filter(|&axis| grid.active()[axis]).map(|axis| grid.spacing()[axis]).fold(f64::MAX, f64::min);
    let longest = grid.cells().into_iter().max().unwrap_or(1);
    grid.team_near(grid.cell_holding(centre), ((radius / side) as usize).min(longest) + 1)
}

impl Sphere {
    /// Its methods that are collective are so in `team`, which has all ranks with cells of it.
    pub fn new(grid: &Grid, team: &Team, centre: [f64; 3], radius: f64) -> Self {
        let within = |axis: usize, centre: f64| {
            let offsets = (0..grid.cells()[axis]).map(|i| (i, grid.offset_along(axis, i, centre)));
            offsets.filter(|(_, offset)| offset.abs() <= radius).collect::<Vec<_>>()
        };
        let slide = |&(i, _): &(usize, f64)| grid.slide_between(centre[0], grid.centre_along(0, i));
        let zs = within(2, centre[2]);
        let mut own = Vec::new();
        let mut count = 0;
        for xs in within(0, centre[0]).chunk_by(|a, b| slide(a) == slide(b)) {
            let ys = within(1, centre[1] - slide(&xs[0]));
            for (&(k, z), &(j, y)) in zs.iter().flat_map(|z| ys.iter().map(move |y| (z, y))) {
                for &(i, x) in xs.iter().filter(|(_, x)| x * x + y * y + z * z <= radius * radius) {
                    count += 1;
                    own.extend(grid.owns([i, j, k]).then_some(Member { cell: [i, j, k], offset: [x, y, z] }));
                }
            }
        }
        Self { own, count, volume: copies(grid, centre) * count as f64 * grid.cell_volume(), team: team.clone() }
    }

    /// So many sums over its cells, to which `add` adds each one's gas and offset. They have the same bits on any ranks.
    /// Collective.
    pub fn sums(&self, state: &State, count: usize, add: impl Fn(&Parcel, [f64; 3], &mut [f64])) -> Vec<f64> {
        let grid = &state.case.grid;
        let mut by_block = BTreeMap::<usize, Vec<f64>>::new();
        for &Member { cell, offset } in &self.own {
            let sums = by_block.entry(grid.block_holding(cell).index).or_insert_with(|| vec![0.0; count]);
            state.parcel(cell).inspect(|parcel| add(parcel, offset, sums));
        }
        let by_block: BTreeMap<usize, Vec<f64>> =
            self.team.joined(by_block.into_iter().collect()).into_iter().collect();
        (0..count).map(|i| by_block.values().map(|sums| sums[i]).sum()).collect()
    }

    /// The mean of some `terms` of each cell's gas and offset. Collective.
    pub fn mean<const N: usize>(&self, state: &State, terms: impl Fn(&Parcel, [f64; 3]) -> [f64; N]) -> [f64; N] {
        let sums = self.sums(state, N, |parcel, offset, sums| {
            sums.iter_mut().zip(terms(parcel, offset)).for_each(|(sum, term)| *sum += term);
        });
        std::array::from_fn(|i| sums[i] / self.count as f64)
    }

    /// Hands `change` each cell's gas and offset.
    pub fn change(&self, state: &mut State, change: impl Fn(&mut Parcel, [f64; 3])) {
        for &Member { cell, offset } in &self.own {
            if let Some(mut parcel) = state.parcel(cell) {
                change(&mut parcel, offset);
                state.put_parcel(cell, parcel);
            }
        }
    }
}
