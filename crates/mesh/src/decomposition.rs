//! The domain decomposition: which rank holds which block, and how messages reach a block. A
//! rank keeps its own blocks in order, each in a *slot*.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use crate::block::Block;
use crate::grid::Grid;
use crate::link::Message;
use crate::share::{Piece, Share, Work};
use crate::team::Team;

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
    /// The same grid, on the ranks that have these `pieces` of the curve.
    pub(crate) fn owned(&self, team: &Team, pieces: Vec<Piece>) -> Self {
        let places = pieces.iter().filter(|piece| piece.rank == team.rank()).flat_map(|piece| piece.places.clone());
        let mut own: Vec<usize> = places.map(|place| self.block_on_curve(place).index).collect();
        own.sort_unstable();
        let costs = own.iter().map(|_| Default::default()).collect();
        let mut grid = self.clone();
        let share =
            Share { team: team.clone(), pieces, own, costs, plans: Default::default(), touching: Default::default() };
        grid.share = (team.ranks() > 1).then(|| Arc::new(share));
        grid
    }

    /// A shearing box as the periodic one that it is at the time 0, with the same blocks on each rank.
    #[must_use]
    pub fn without_shear(&self) -> Self {
        let mut grid = self.share.as_ref().map_or(self.clone(), |share| self.owned(&share.team, share.pieces.clone()));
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
        share.pieces[share.pieces.partition_point(|piece| piece.places.end <= place)].rank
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
    pub fn timed<T>(&self, kind: Work, block: &Block, work: impl FnOnce() -> T) -> T {
        self.timed_together(kind, std::slice::from_ref(block), work)
    }

    /// The same for several blocks, which share the time by their cells.
    pub fn timed_together<T>(&self, kind: Work, blocks: &[Block], work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        if let Some(share) = &self.share {
            let elapsed = start.elapsed();
            share.team.note_work(kind, blocks, elapsed.as_secs_f64());
            let per_cell = elapsed.as_nanos() as f64 / blocks.iter().map(Block::count).sum::<usize>() as f64;
            for (block, slot) in blocks.iter().filter_map(|block| Some((block, self.slot(block.index)?))) {
                share.costs[slot][kind as usize].fetch_add((per_cell * block.count() as f64) as u64, Relaxed);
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
