//! The domain decomposition and its load balancing: which rank holds which block, and how messages reach a block. A
//! rank keeps its own blocks in order, each in a *slot*.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use crate::block::Block;
use crate::grid::Grid;
use crate::share::Share;
use crate::team::{Message, Team};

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

impl Grid {
    /// The same grid, with equal shares of its cells on the ranks of `team`.
    #[must_use]
    pub fn shared_by(&self, team: &Team) -> Self {
        self.owned(team, self.owners(team, &self.blocks().map(|block| block.count() as f64).collect::<Vec<_>>()))
    }

    /// The same grid dealt out by the [time](Grid::timed) that its blocks have taken since the last call, if that is
    /// worth it. Collective.
    pub fn balanced(&self) -> Option<Self> {
        let share = self.share.as_ref()?;
        let mut costs = self.in_order(share.costs.iter().map(|cost| cost.swap(0, Relaxed) as f64).collect());
        let least = LEAST_COST * costs.iter().sum::<f64>().max(1.0) / self.count() as f64;
        costs.iter_mut().zip(self.blocks()).for_each(|(cost, block)| *cost = cost.max(least * block.count() as f64));
        let busiest = |owners: &[usize]| {
            let mut loads = vec![0.0; share.team.ranks()];
            owners.iter().zip(&costs).for_each(|(&owner, cost)| loads[owner] += cost);
            loads.into_iter().fold(0.0, f64::max)
        };
        let owners = self.owners(&share.team, &costs);
        (busiest(&owners) < (1.0 - WORTH_MOVING) * busiest(&share.owners)).then(|| self.owned(&share.team, owners))
    }

    /// Cuts Morton's curve through the blocks into pieces of equal cost.
    fn owners(&self, team: &Team, costs: &[f64]) -> Vec<usize> {
        let on_curve = |&index: &usize| {
            let place = self.block(index).origin.map(|cell| (cell / self.block_side()) as u128);
            (0..3 * 32).map(|bit| (place[bit % 3] >> (bit / 3) & 1) << bit).sum::<u128>()
        };
        let mut curve: Vec<usize> = (0..costs.len()).collect();
        curve.sort_by_cached_key(on_curve);
        let each = costs.iter().sum::<f64>() / team.ranks() as f64;
        let mut owners = vec![0; costs.len()];
        let mut before = 0.0;
        for index in curve {
            owners[index] = (((before + 0.5 * costs[index]) / each) as usize).min(team.ranks() - 1);
            before += costs[index];
        }
        owners
    }

    fn owned(&self, team: &Team, owners: Vec<usize>) -> Self {
        let own: Vec<usize> = (0..owners.len()).filter(|&index| owners[index] == team.rank()).collect();
        let costs = own.iter().map(|_| AtomicU64::new(0)).collect();
        let mut grid = self.clone();
        let share = Share { team: team.clone(), owners, own, costs, plans: Default::default() };
        grid.share = (team.ranks() > 1).then(|| Arc::new(share));
        grid
    }

    /// A shearing box as the periodic one that it is at the time 0, with the same blocks on each rank.
    #[must_use]
    pub fn without_shear(&self) -> Self {
        let mut grid = self.share.as_ref().map_or(self.clone(), |share| self.owned(&share.team, share.owners.clone()));
        grid.shear = None;
        grid
    }

    /// The communicator of the processes that hold the grid.
    pub fn team(&self) -> Team {
        self.share.as_ref().map(|share| share.team.clone()).unwrap_or_default()
    }

    pub(crate) fn owner(&self, index: usize) -> usize {
        self.share.as_ref().map_or(0, |share| share.owners[index])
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
            let per_cell = start.elapsed().as_nanos() as f64 / blocks.iter().map(Block::count).sum::<usize>() as f64;
            for (block, slot) in blocks.iter().filter_map(|block| Some((block, self.slot(block.index)?))) {
                share.costs[slot].fetch_add((per_cell * block.count() as f64) as u64, Relaxed);
            }
        }
        result
    }

    /// A value for every block, in order, from each rank's by slot. Sums over it have the same bits on any ranks.
    /// Collective.
    pub fn in_order<T: Message>(&self, own: Vec<T>) -> Vec<T> {
        let Some(share) = &self.share else { return own };
        let mut ranks: Vec<_> = share.team.all(own).into_iter().map(Vec::into_iter).collect();
        share.owners.iter().map(|&owner| ranks[owner].next().expect("each slot has a value")).collect()
    }

    /// Takes all ranks' letters to their blocks, and returns what each slot gets, in a fixed order; or `None`, on all
    /// ranks, if none posted any. Collective.
    pub fn deliver<T: Message>(&self, letters: impl IntoIterator<Item = Letter<T>>) -> Option<Vec<Vec<T>>> {
        let mut bags: BTreeMap<usize, Vec<Letter<T>>> = BTreeMap::new();
        letters.into_iter().for_each(|letter| bags.entry(self.owner(letter.to)).or_default().push(letter));
        let mut letters: Vec<Letter<T>> = self.team().deliver(bags)?.into_iter().flatten().collect();
        letters.sort_by_key(|letter| letter.from);
        let mut inboxes: Vec<Vec<T>> = self.own_blocks().map(|_| Vec::new()).collect();
        for letter in letters {
            inboxes[self.slot(letter.to).expect("a letter comes to its block's rank")].push(letter.content);
        }
        Some(inboxes)
    }
}
