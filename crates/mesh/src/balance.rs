//! Load balancing: which pieces of the curve each rank gets.
//!
//! All ranks go through a step's stages together, so each stage must be even by itself. Hydrodynamics costs every cell alike,
//! while chemistry is dear at fronts, and light where it shines. So the blocks that are costly in chemistry are shared out first,
//! then those costly in light, and the others fill all ranks up to one number of cells. Where no block stands out, the shares
//! stay compact, however noisy the clock.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use serde::{Deserialize, Serialize};

use crate::block::Block;
use crate::grid::Grid;
use crate::share::{Piece, Share, WORK_KINDS, Work};
use crate::team::Team;

/// The kinds of work whose cost differs between blocks, in the order in which they are shared out.
const UNEVEN: [Work; 2] = [Work::Chemistry, Work::Light];
/// A block is costly if its cells take longer than the cheap ones by this share of the mean.
const COSTLY: f64 = 0.3;
/// Blocks move only if a step gains this share of its time.
const WORTH_MOVING: f64 = 0.1;

/// Of some blocks.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Load {
    cells: f64,
    /// By kind of work.
    nanoseconds: [f64; WORK_KINDS],
    /// By which they are dealt out: in each of the [`UNEVEN`] rounds, and in the last. A block has weight in one round only.
    weights: [f64; UNEVEN.len() + 1],
}

impl Load {
    fn plus(self, other: Self) -> Self {
        Self {
            cells: self.cells + other.cells,
            nanoseconds: std::array::from_fn(|work| self.nanoseconds[work] + other.nanoseconds[work]),
            weights: std::array::from_fn(|round| self.weights[round] + other.weights[round]),
        }
    }

    fn time(&self, work: Work) -> f64 {
        self.nanoseconds[work as usize]
    }

    fn per_cell(&self, work: Work) -> f64 {
        self.time(work) / self.cells.max(1.0)
    }
}

/// A step's time with these loads by rank, if all wait for the slowest in each stage. `all` is their sum.
fn step_time(loads: &[Load], all: &Load) -> f64 {
    let most = |part: &dyn Fn(&Load) -> f64| loads.iter().map(part).fold(0.0, f64::max);
    let uneven: f64 = UNEVEN.into_iter().map(|work| most(&|load| load.time(work))).sum();
    uneven + most(&|load| load.cells) * all.per_cell(Work::Hydrodynamics)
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
    cost: impl Fn(&Load) -> f64,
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

    /// This rank's blocks by their places, with the [time](Grid::timed) that they have taken since the last call; and the sum of
    /// all ranks'. Collective.
    fn loads(&self, share: &Share) -> (Vec<(usize, Load)>, Load) {
        let measured = |(block, costs): (Block, &[AtomicU64; WORK_KINDS])| Load {
            cells: block.count() as f64,
            nanoseconds: costs.each_ref().map(|cost| cost.swap(0, Relaxed) as f64),
            ..Load::default()
        };
        let mut loads: Vec<Load> = self.own_blocks().zip(&share.costs).map(measured).collect();
        let all = self.reduce(loads.clone(), Load::plus);
        for load in &mut loads {
            load.weights[UNEVEN.len()] = load.cells;
        }
        for (round, work) in UNEVEN.into_iter().enumerate() {
            let mean = all.per_cell(work);
            let if_cheap = |load: &Load| if load.per_cell(work) <= mean { *load } else { Load::default() };
            let cheap = self.reduce(loads.iter().map(if_cheap).collect(), Load::plus).per_cell(work);
            for load in loads.iter_mut().filter(|load| load.per_cell(work) > cheap + COSTLY * mean) {
                // With at least the mean excess, they give no rank much more than its share of the cells.
                let excess = load.per_cell(work).max(mean) - cheap;
                load.weights[round] = excess * std::mem::take(&mut load.weights[UNEVEN.len()]);
            }
        }
        let mut loads: Vec<_> = self.own_blocks().map(|block| self.place_on_curve(&block)).zip(loads).collect();
        loads.sort_by_key(|&(place, _)| place);
        (loads, all)
    }

    /// The same grid dealt out by the time that its blocks have taken, if that is worth it. Collective.
    pub fn balanced(&self) -> Option<Self> {
        let share = self.share.as_deref()?;
        let (team, (blocks, all)) = (&share.team, self.loads(share));
        let own = blocks.iter().map(|&(place, load)| (Piece { places: place..place + 1, rank: team.rank() }, load));
        let present = merged(team.joined(merged(own.collect())));

        let mut pieces = Vec::new();
        for round in 0..=UNEVEN.len() {
            let amount = |load: &Load| UNEVEN.get(round).map_or(load.cells, |&work| load.time(work));
            let each = amount(&all) / team.ranks() as f64;
            let room = by_rank(&pieces, team.ranks()).into_iter().map(|load| (each - amount(&load)).max(0.0));
            pieces.extend(deal(team, &blocks, &present, |load| load.weights[round], room));
        }

        let [before, after] = [&present, &pieces].map(|pieces| step_time(&by_rank(pieces, team.ranks()), &all));
        let is_worth = after < (1.0 - WORTH_MOVING) * before;
        is_worth.then(|| self.owned(team, merged(pieces).iter().map(|(piece, _)| piece.clone()).collect()))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;
    use std::sync::mpsc::{Receiver, Sender, channel};

    use super::*;
    use crate::grid::Boundary::Outflow;
    use crate::link::Link;

    const RANKS: usize = 8;

    struct Channels {
        rank: usize,
        to: Vec<Sender<Vec<f64>>>,
        from: Mutex<Vec<Receiver<Vec<f64>>>>,
    }

    impl Link for Channels {
        fn rank(&self) -> usize {
            self.rank
        }

        fn ranks(&self) -> usize {
            RANKS
        }

        fn post(&self, to: usize, message: Vec<f64>) {
            self.to[to].send(message).unwrap();
        }

        fn collect(&self, senders: &[usize]) -> Vec<(usize, Vec<f64>)> {
            vec![(senders[0], self.from.lock().unwrap()[senders[0]].recv().unwrap())]
        }
    }

    /// Each rank's places on the curve after balancing 64 blocks, whose places have these `costs` by kind of work; or `None` if
    /// they stay.
    fn dealt(costs: fn(usize) -> [u64; WORK_KINDS]) -> Option<Vec<Vec<usize>>> {
        let mut senders: Vec<Vec<_>> = (0..RANKS).map(|_| Vec::new()).collect();
        let connect = |to: &mut Vec<_>| {
            let (sender, receiver) = channel();
            to.push(sender);
            receiver
        };
        let receivers: Vec<Vec<_>> = (0..RANKS).map(|_| senders.iter_mut().map(connect).collect()).collect();
        let start = |(rank, (to, from))| {
            std::thread::spawn(move || {
                let team = Team::new(Box::new(Channels { rank, to, from: Mutex::new(from) }));
                let grid = Grid::new([8; 3], [0.0; 3], [1.0; 3], [[Outflow; 2]; 3]).with_block_side(2).shared_by(&team);
                for (block, counters) in grid.own_blocks().zip(&grid.share.as_ref().unwrap().costs) {
                    let costs = costs(grid.place_on_curve(&block));
                    counters.iter().zip(costs).for_each(|(counter, cost)| counter.store(cost, Relaxed));
                }
                grid.balanced().map(|grid| grid.own_blocks().map(|block| grid.place_on_curve(&block)).collect())
            })
        };
        let threads: Vec<_> = senders.into_iter().zip(receivers).enumerate().map(start).collect();
        let outcomes: Vec<_> = threads.into_iter().map(|thread| thread.join().unwrap()).collect();
        outcomes.into_iter().collect()
    }

    #[test]
    fn every_rank_gets_an_equal_share_of_fronts_of_lit_blocks_and_of_cells() {
        let costs =
            |place| [1000, if (8..24).contains(&place) { 4000 } else { 0 }, if place < 8 { 9000 } else { 1000 }];
        for places in dealt(costs).expect("three ranks have nearly all the work") {
            let count = |range: std::ops::Range<usize>| places.iter().filter(|place| range.contains(place)).count();
            assert_eq!([count(0..8), count(8..24), count(0..64)], [1, 2, 8], "{places:?}");
        }
    }

    #[test]
    fn a_rank_that_was_slow_for_a_while_keeps_its_blocks() {
        assert_eq!(dealt(|place| if place < 8 { [3000, 0, 1250] } else { [1000, 0, 1000] }), None);
    }
}
