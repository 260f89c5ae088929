//! The domain decomposition and its load balancing: which rank holds which block, and how messages reach a block. A
//! rank keeps its own blocks in order, each in a *slot*.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use crate::block::Block;
use crate::grid::Grid;
use crate::link::Message;
use crate::share::Share;
use crate::team::Team;

/// A block counts as costing at least this share of the mean per cell, which bounds the memory of a rank with cheap
/// ones.
const LEAST_COST: f64 = 0.6;
/// Blocks move only if the busiest rank gains this share of its time.
const WORTH_MOVING: f64 = 0.1;

/// A message on its way to a block.
#[derive(serde::Serialize, serde::Deserialize)]
pub struct Letter<T> {
    /// The block's index.
    pub to: usize,
    /// Orders the letters to one block. Those with one number must come from one rank.
    pub from: usize,
    /// What it carries.
    pub content: T,
}

/// Consecutive blocks of the curve that go to one rank.
#[derive(serde::Serialize, serde::Deserialize)]
struct Piece {
    rank: usize,
    /// The place of the first.
    first: usize,
    cost: f64,
}

/// Cuts the curve from the place `first` on, where blocks have these `costs`, so that each rank gets an equal share of the
/// `total`. Costs are whole numbers, so that the sum `before` a block is the same however it was added up.
fn pieces(team: &Team, total: f64, first: usize, mut before: f64, costs: impl Iterator<Item = f64>) -> Vec<Piece> {
    let each = total.max(1.0) / team.ranks() as f64;
    let mut pieces: Vec<Piece> = Vec::new();
    for (first, cost) in (first..).zip(costs) {
        let rank = (((before + 0.5 * cost) / each) as usize).min(team.ranks() - 1);
        match pieces.last_mut().filter(|piece| piece.rank == rank) {
            Some(piece) => piece.cost += cost,
            None => pieces.push(Piece { rank, first, cost }),
        }
        before += cost;
    }
    pieces
}

impl Grid {
    /// The same grid, with equal shares of its cells on the ranks of `team`.
    #[must_use]
    pub fn shared_by(&self, team: &Team) -> Self {
        let cells = (0..self.block_count()).map(|place| self.block_on_curve(place).count() as f64);
        self.owned(team, self.cuts(team, &pieces(team, self.count() as f64, 0, 0.0, cells)))
    }

    /// The same grid dealt out by the [time](Grid::timed) that its blocks have taken since the last call, if that is
    /// worth it. Collective.
    pub fn balanced(&self) -> Option<Self> {
        let Share { team, cuts, costs, .. } = self.share.as_deref()?;
        let costs: Vec<f64> = costs.iter().map(|cost| cost.swap(0, Relaxed) as f64).collect();
        let least = LEAST_COST * self.sum(costs.clone()).max(1.0) / self.count() as f64;
        let mut blocks: Vec<(Block, f64)> = self.own_blocks().zip(costs).collect();
        blocks.sort_by_cached_key(|(block, _)| self.place_on_curve(block));
        let costs = blocks.iter().map(|(block, cost)| cost.max(least * block.count() as f64).round());
        let loads = team.all(costs.clone().sum::<f64>());
        let before = loads[..team.rank()].iter().sum();
        let own = pieces(team, loads.iter().sum(), cuts[team.rank()], before, costs);
        let pieces = team.joined(own);
        let new_loads = pieces.chunk_by(|a, b| a.rank == b.rank).map(|run| run.iter().map(|piece| piece.cost).sum());
        let is_worth = new_loads.fold(0.0, f64::max) < (1.0 - WORTH_MOVING) * loads.into_iter().fold(0.0, f64::max);
        is_worth.then(|| self.owned(team, self.cuts(team, &pieces)))
    }

    /// From the `pieces` of the whole curve.
    fn cuts(&self, team: &Team, pieces: &[Piece]) -> Vec<usize> {
        let first_of = |rank: usize| pieces.get(pieces.partition_point(|piece| piece.rank < rank));
        (0..=team.ranks()).map(|rank| first_of(rank).map_or(self.block_count(), |piece| piece.first)).collect()
    }

    fn owned(&self, team: &Team, cuts: Vec<usize>) -> Self {
        let places = cuts[team.rank()]..cuts[team.rank() + 1];
        let mut own: Vec<usize> = places.map(|place| self.block_on_curve(place).index).collect();
        own.sort_unstable();
        let costs = own.iter().map(|_| AtomicU64::new(0)).collect();
        let mut grid = self.clone();
        let share =
            Share { team: team.clone(), cuts, own, costs, plans: Default::default(), touching: Default::default() };
        grid.share = (team.ranks() > 1).then(|| Arc::new(share));
        grid
    }

    /// A shearing box as the periodic one that it is at the time 0, with the same blocks on each rank.
    #[must_use]
    pub fn without_shear(&self) -> Self {
        let mut grid = self.share.as_ref().map_or(self.clone(), |share| self.owned(&share.team, share.cuts.clone()));
        grid.shear = None;
        grid
    }

    /// The communicator of the processes that hold the grid.
    pub fn team(&self) -> Team {
        self.share.as_ref().map(|share| share.team.clone()).unwrap_or_default()
    }

    /// The rank that holds the block with this index.
    pub fn owner(&self, index: usize) -> usize {
        let Some(share) = &self.share else { return 0 };
        let place = self.place_on_curve(&self.block(index));
        share.cuts.partition_point(|&cut| cut <= place) - 1
    }

    /// The rank that holds a cell.
    pub fn owner_of(&self, cell: [usize; 3]) -> usize {
        self.owner(self.block_holding(cell).index)
    }

    #[inline]
    pub(crate) fn own_slot(&self, index: usize) -> usize {
        self.slot(index).expect("the block is this rank's")
    }

    /// Where this rank keeps the block with this index, if it does.
    #[inline]
    pub fn slot(&self, index: usize) -> Option<usize> {
        self.share.as_ref().map_or(Some(index), |share| share.own.binary_search(&index).ok())
    }

    /// Whether this rank holds a cell.
    pub fn owns(&self, cell: [usize; 3]) -> bool {
        self.slot(self.block_holding(cell).index).is_some()
    }

    /// The block in a slot.
    pub fn own(&self, slot: usize) -> Block {
        self.block(self.share.as_ref().map_or(slot, |share| share.own[slot]))
    }

    /// This rank's blocks, by slot.
    pub fn own_blocks(&self) -> impl ExactSizeIterator<Item = Block> + '_ {
        (0..self.share.as_ref().map_or(self.block_count(), |share| share.own.len())).map(|slot| self.own(slot))
    }

    /// Does `work`, and charges its time to one of this rank's blocks.
    pub fn timed<T>(&self, block: &Block, work: impl FnOnce() -> T) -> T {
        self.timed_together(std::slice::from_ref(block), work)
    }

    /// The same for several blocks, which share the time by their cells.
    pub fn timed_together<T>(&self, blocks: &[Block], work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        if let Some(share) = &self.share {
            let elapsed = start.elapsed();
            share.team.note_work(elapsed.as_secs_f64());
            let per_cell = elapsed.as_nanos() as f64 / blocks.iter().map(Block::count).sum::<usize>() as f64;
            for (block, slot) in blocks.iter().filter_map(|block| Some((block, self.slot(block.index)?))) {
                share.costs[slot].fetch_add((per_cell * block.count() as f64) as u64, Relaxed);
            }
        }
        result
    }

    /// Takes all ranks' letters to their blocks, and returns what each slot gets, in a fixed order; or `None`, on all
    /// ranks, if none posted any. Collective.
    pub fn deliver<T: Message>(&self, letters: impl IntoIterator<Item = Letter<T>>) -> Option<Vec<Vec<T>>> {
        let contents = |inbox: Vec<Letter<T>>| inbox.into_iter().map(|letter| letter.content).collect();
        Some(self.deliver_whole(letters)?.into_iter().map(contents).collect())
    }

    pub(crate) fn deliver_whole<T: Message>(
        &self,
        letters: impl IntoIterator<Item = Letter<T>>,
    ) -> Option<Vec<Vec<Letter<T>>>> {
        let mut letters = self.team().deliver(letters.into_iter().map(|letter| (self.owner(letter.to), letter)))?;
        letters.sort_by_key(|letter| letter.from);
        let mut inboxes: Vec<Vec<_>> = self.own_blocks().map(|_| Vec::new()).collect();
        letters.into_iter().for_each(|letter| inboxes[self.own_slot(letter.to)].push(letter));
        Some(inboxes)
    }
}
