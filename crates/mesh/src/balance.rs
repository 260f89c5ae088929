//! Load balancing: which pieces of the curve each rank gets.
//!
//! All ranks go through a step's stages together. Hydrodynamics costs every block alike, and light only a few, so equal sums of
//! the two would leave ranks waiting in each stage. The costly blocks are therefore shared out evenly first, and the others then
//! fill each rank up.

use std::sync::atomic::Ordering::Relaxed;

use serde::{Deserialize, Serialize};

use crate::block::Block;
use crate::grid::Grid;
use crate::share::{Piece, Share};
use crate::team::Team;

/// A block counts as costing at least this share of the mean per cell, which bounds the memory of a rank with cheap
/// ones.
const LEAST_COST: f64 = 0.6;
/// Above this share it is costly.
const COSTLY: f64 = 1.25;
/// Blocks move only if a step gains this share of its time.
const WORTH_MOVING: f64 = 0.1;

/// Of some blocks, in nanoseconds.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Load {
    /// All that the cheap ones cost, and the costly ones.
    cheap: f64,
    costly: f64,
    /// The part of the latter that cheap ones would have cost too.
    common: f64,
}

impl Load {
    fn plus(self, other: Self) -> Self {
        Self { cheap: self.cheap + other.cheap, costly: self.costly + other.costly, common: self.common + other.common }
    }
}

/// A step's time with these loads by rank, if all ranks wait once for what is common and once for the rest.
fn step_time(loads: &[Load]) -> f64 {
    let most = |part: fn(&Load) -> f64| loads.iter().map(part).fold(0.0, f64::max);
    most(|load| load.cheap + load.common) + most(|load| load.costly - load.common)
}

/// Deals out blocks in order. Each goes to the rank within whose quota its middle lies.
struct Dealer {
    /// The sums of the quotas up to each rank.
    ends: Vec<f64>,
}

impl Dealer {
    /// With quotas in these `proportions`, for blocks of this `total` cost.
    fn new(proportions: impl Iterator<Item = f64>, total: f64) -> Self {
        let mut sum = 0.0;
        let add = |part: f64| {
            sum += part;
            sum
        };
        let ends: Vec<f64> = proportions.map(add).collect();
        Self { ends: ends.into_iter().map(|end| end / sum.max(f64::MIN_POSITIVE) * total).collect() }
    }

    fn rank_at(&self, before: f64, cost: f64) -> usize {
        self.ends.partition_point(|&end| end <= before + 0.5 * cost).min(self.ends.len() - 1)
    }
}

/// Joins those that follow each other on one rank.
fn merged(mut pieces: Vec<(Piece, Load)>) -> Vec<(Piece, Load)> {
    pieces.sort_by_key(|(piece, _)| piece.places.start);
    pieces.dedup_by(|(next, load), (piece, sum)| {
        let follows = piece.rank == next.rank && piece.places.end == next.places.start;
        if follows {
            (piece.places.end, *sum) = (next.places.end, sum.plus(*load));
        }
        follows
    });
    pieces
}

fn by_rank(pieces: &[(Piece, Load)], ranks: usize) -> Vec<Load> {
    let mut loads = vec![Load::default(); ranks];
    pieces.iter().for_each(|(piece, load)| loads[piece.rank] = loads[piece.rank].plus(*load));
    loads
}

/// The new pieces of all blocks that have a `cost`. This rank has some `blocks`, by their places, in some of the `present`
/// pieces. Collective.
fn deal(
    team: &Team,
    blocks: &[(usize, Load)],
    present: &[(Piece, Load)],
    cost: fn(&Load) -> f64,
    proportions: impl Iterator<Item = f64>,
) -> Vec<(Piece, Load)> {
    let dealer = Dealer::new(proportions, present.iter().map(|(_, load)| cost(load)).sum());
    let (mut before, mut dealt, mut blocks) = (0.0, Vec::new(), blocks.iter());
    for (piece, load) in present {
        let mut within = before;
        for &(place, load) in blocks.by_ref().take(if piece.rank == team.rank() { piece.places.len() } else { 0 }) {
            let rank = dealer.rank_at(within, cost(&load));
            dealt.extend((cost(&load) > 0.0).then_some((Piece { places: place..place + 1, rank }, load)));
            within += cost(&load);
        }
        before += cost(load);
    }
    team.joined(merged(dealt))
}

impl Grid {
    /// The same grid, with equal shares of its cells on the ranks of `team`.
    #[must_use]
    pub fn shared_by(&self, team: &Team) -> Self {
        let dealer = Dealer::new(std::iter::repeat_n(1.0, team.ranks()), self.count() as f64);
        let mut before = 0.0;
        let of_block = |place: usize| {
            let cells = self.block_on_curve(place).count() as f64;
            before += cells;
            (Piece { places: place..place + 1, rank: dealer.rank_at(before - cells, cells) }, Load::default())
        };
        let pieces = merged((0..self.block_count()).map(of_block).collect());
        self.owned(team, pieces.iter().map(|(piece, _)| piece.clone()).collect())
    }

    /// This rank's blocks by their places, with the [time](Grid::timed) that they have taken since the last call. Collective.
    fn loads(&self, share: &Share) -> Vec<(usize, Load)> {
        let costs: Vec<f64> = share.costs.iter().map(|cost| cost.swap(0, Relaxed) as f64).collect();
        let mean = self.sum(costs.clone()).max(1.0) / self.count() as f64;
        let cells: Vec<f64> = self.own_blocks().map(|block| block.count() as f64).collect();
        let if_cheap = |(&cost, &cells): (&f64, &f64)| {
            (cost <= COSTLY * mean * cells).then(|| cost.max(LEAST_COST * mean * cells))
        };
        let cheap: Vec<Option<f64>> = costs.iter().zip(&cells).map(if_cheap).collect();
        let terms = cheap.iter().zip(&cells).map(|(cost, &cells)| cost.map_or([0.0; 2], |cost| [cost, cells]));
        let [cheap_cost, cheap_cells] = self.reduce(terms.collect(), |a, b| [a[0] + b[0], a[1] + b[1]]);
        let of_block = |(slot, block): (usize, Block)| {
            let costly = Load { cheap: 0.0, costly: costs[slot], common: cheap_cost / cheap_cells * cells[slot] };
            (self.place_on_curve(&block), cheap[slot].map_or(costly, |cheap| Load { cheap, ..Load::default() }))
        };
        let mut loads: Vec<(usize, Load)> = self.own_blocks().enumerate().map(of_block).collect();
        loads.sort_by_key(|&(place, _)| place);
        loads
    }

    /// The same grid dealt out by the time that its blocks have taken, if that is worth it. Collective.
    pub fn balanced(&self) -> Option<Self> {
        let share = self.share.as_deref()?;
        let (team, blocks) = (&share.team, self.loads(share));
        let own = blocks.iter().map(|&(place, load)| (Piece { places: place..place + 1, rank: team.rank() }, load));
        let present = merged(team.joined(merged(own.collect())));
        let loads = by_rank(&present, team.ranks());

        let mut pieces = deal(team, &blocks, &present, |load| load.costly, loads.iter().map(|_| 1.0));
        let each = loads.iter().map(|load| load.cheap + load.common).sum::<f64>() / team.ranks() as f64;
        let room = by_rank(&pieces, team.ranks()).into_iter().map(|load| (each - load.common).max(0.0));
        pieces.extend(deal(team, &blocks, &present, |load| load.cheap, room));

        let is_worth = step_time(&by_rank(&pieces, team.ranks())) < (1.0 - WORTH_MOVING) * step_time(&loads);
        is_worth.then(|| self.owned(team, merged(pieces).iter().map(|(piece, _)| piece.clone()).collect()))
    }
}
