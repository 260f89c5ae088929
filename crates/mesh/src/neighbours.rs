//! The blocks and ranks near a place, and waiting for the messages of those.

use crate::block::Block;
use crate::grid::{Boundary, Grid};
use crate::share::Neighbours;
use crate::team::Team;

impl Grid {
    /// The blocks with cells within `reach` of a box along each axis, in order. Past a shearing face, that may be any along y.
    pub(crate) fn blocks_near(&self, origin: [usize; 3], cells: [usize; 3], reach: usize) -> Vec<usize> {
        let (side, counts) = (self.block_side(), self.blocks_along());
        // The places of those inside the faces, and of those past periodic ones.
        let along = |axis: usize| {
            let (count, last) = (self.cells()[axis], origin[axis] + cells[axis] - 1);
            let inside = origin[axis].saturating_sub(reach) / side..(last + reach).min(count - 1) / side + 1;
            let is_periodic = self.boundaries(axis)[0] == Boundary::Periodic;
            let below = (is_periodic && reach > origin[axis])
                .then(|| (count + origin[axis]).saturating_sub(reach) / side..counts[axis]);
            let above =
                (is_periodic && last + reach >= count).then(|| 0..(last + reach - count).min(count - 1) / side + 1);
            (inside, below.into_iter().chain(above).flatten())
        };
        let [(xs, far_xs), (ys, far_ys), (zs, far_zs)] = [0, 1, 2].map(along);
        let ys: Vec<usize> = ys.chain(far_ys).collect();
        let ys_past_x = if self.shear.is_some() { (0..counts[1]).collect() } else { ys.clone() };
        let mut blocks = Vec::new();
        for z in zs.chain(far_zs) {
            for (x, ys) in xs.clone().map(|x| (x, &ys)).chain(far_xs.clone().map(|x| (x, &ys_past_x))) {
                blocks.extend(ys.iter().map(|y| x + counts[0] * (y + counts[1] * z)));
            }
        }
        blocks.sort_unstable();
        blocks.dedup();
        blocks
    }

    /// Whether this rank may hold a cell within `reach` of another along each axis.
    pub fn is_near(&self, cell: [usize; 3], reach: usize) -> bool {
        self.share.is_none()
            || self.blocks_near(cell, [1; 3], reach).into_iter().any(|block| self.slot(block).is_some())
    }

    /// The ranks that may, in rising order.
    pub fn ranks_near(&self, origin: [usize; 3], cells: [usize; 3], reach: usize) -> Vec<usize> {
        if self.share.is_none() {
            return vec![0];
        }
        let mut ranks: Vec<usize> =
            self.blocks_near(origin, cells, reach).into_iter().map(|block| self.owner(block)).collect();
        ranks.sort_unstable();
        ranks.dedup();
        ranks
    }

    /// Those ranks as a team of their own, if this is one of them.
    pub fn team_near(&self, cell: [usize; 3], reach: usize) -> Option<Team> {
        self.is_near(cell, reach).then(|| self.team().among(self.ranks_near(cell, [1; 3], reach)))?
    }

    /// The other ranks that each of this one's blocks `needs`.
    pub(crate) fn neighbours(&self, needs: impl Fn(Block) -> Vec<usize>) -> Neighbours {
        let own = self.team().rank();
        let mut by_slot: Vec<Vec<usize>> = self.own_blocks().map(needs).collect();
        let mut ranks: Vec<usize> = by_slot.iter().flatten().copied().filter(|&rank| rank != own).collect();
        ranks.sort_unstable();
        ranks.dedup();
        for needed in &mut by_slot {
            *needed = needed.iter().filter_map(|rank| ranks.binary_search(rank).ok()).collect();
        }
        Neighbours { ranks, by_slot }
    }
}

/// One message from each neighbour, and the blocks that wait for them.
pub(crate) struct Awaited<'a> {
    team: Team,
    neighbours: &'a Neighbours,
    has_come: Vec<bool>,
    waiting: Vec<usize>,
}

impl<'a> Awaited<'a> {
    pub fn new(team: Team, neighbours: &'a Neighbours) -> Self {
        let waiting = (0..neighbours.by_slot.len()).collect();
        Self { team, neighbours, has_come: vec![false; neighbours.ranks.len()], waiting }
    }

    /// Says of each slot whether all that it needs has come since the last call.
    pub fn ready(&mut self) -> Vec<bool> {
        let mut is_ready = vec![false; self.neighbours.by_slot.len()];
        self.waiting.retain(|&slot| {
            is_ready[slot] = self.neighbours.by_slot[slot].iter().all(|&place| self.has_come[place]);
            !is_ready[slot]
        });
        is_ready
    }

    /// Waits for more messages, and gives each with its sender's place among the neighbours; or `None` if all have come.
    pub fn collect(&mut self) -> Option<Vec<(usize, Vec<f64>)>> {
        let ranks = &self.neighbours.ranks;
        let missing: Vec<usize> =
            ranks.iter().zip(&self.has_come).filter(|(_, has)| !**has).map(|(&rank, _)| rank).collect();
        let mut messages = (!missing.is_empty()).then(|| self.team.collect(&missing))?;
        for (sender, _) in &mut messages {
            *sender = ranks.partition_point(|rank| rank < sender);
            self.has_come[*sender] = true;
        }
        Some(messages)
    }
}
