//! The halo exchange: copies of the cells that other ranks hold near this one's blocks, for its ghost cells. Each pair
//! of neighbours swaps one message.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use crate::block::Block;
use crate::field::{Field, Image};
use crate::grid::Grid;
use crate::share::{Arrival, Neighbour, Plan};

impl Grid {
    /// Along each axis, the indices of the cells within `reach` of a box, or of their images in the grid.
    pub fn around(&self, origin: [usize; 3], cells: [usize; 3], reach: usize) -> [Vec<usize>; 3] {
        [0, 1, 2].map(|axis| {
            let range = origin[axis] as isize - reach as isize..(origin[axis] + cells[axis] + reach) as isize;
            range.map(|index| self.image_along(axis, index).0).collect::<BTreeSet<_>>().into_iter().collect()
        })
    }

    /// The same cells, as a part for each box of them that lies in one block.
    pub fn parts_around(&self, origin: [usize; 3], cells: [usize; 3], reach: usize) -> Vec<Block> {
        let [xs, ys, zs] = self.around(origin, cells, reach).map(|indices| {
            let runs = indices.chunk_by(|a, b| a + 1 == *b && b % self.block_side() != 0);
            runs.map(|run| run[0]..run[0] + run.len()).collect::<Vec<_>>()
        });
        let mut parts = Vec::new();
        for (z, y) in zs.iter().flat_map(|z| ys.iter().map(move |y| (z, y))) {
            for x in &xs {
                let origin = [x.start, y.start, z.start];
                let cells = [x.len(), y.len(), z.len()];
                parts.push(Block { index: self.block_holding(origin).index, origin, cells });
            }
        }
        parts
    }

    /// Whether this rank holds all cells within `reach` of a block.
    pub fn is_interior(&self, block: &Block, reach: usize) -> bool {
        self.share.is_none()
            || self.parts_around(block.origin, block.cells, reach).iter().all(|part| self.slot(part.index).is_some())
    }

    /// The parts that some blocks read, without those inside another.
    fn read_by(
        &self,
        blocks: impl Iterator<Item = Block>,
        reach: usize,
        is_wanted: impl Fn(usize) -> bool,
    ) -> Vec<Block> {
        let parts = blocks.flat_map(|block| self.parts_around(block.origin, block.cells, reach));
        let mut parts: Vec<Block> = parts.filter(|part| is_wanted(self.owner(part.index))).collect();
        parts.sort_by_key(|part| (part.index, std::cmp::Reverse(part.count()), part.origin, part.cells));
        let mut kept: Vec<Block> = Vec::new();
        for part in parts {
            let mut siblings = kept.iter().rev().take_while(|other| other.index == part.index);
            if !siblings.any(|other| other.holds(part.origin) && other.holds(part.last())) {
                kept.push(part);
            }
        }
        kept
    }

    fn plan(&self, reach: usize) -> Plan {
        let rank = self.team().rank();
        let mut by_owner = BTreeMap::<usize, Vec<Block>>::new();
        for part in self.read_by(self.own_blocks(), reach, |owner| owner != rank) {
            by_owner.entry(self.owner(part.index)).or_default().push(part);
        }
        let mut plan = Plan::default();
        for (message, (owner, parts)) in by_owner.into_iter().enumerate() {
            // The blocks that read this rank's are those that it reads.
            let readers: BTreeSet<usize> = parts.iter().map(|part| part.index).collect();
            let readers = readers.into_iter().map(|index| self.block(index));
            let parts_sent = self.read_by(readers, reach, |owner| owner == rank);
            let mut cells = 0;
            for part in parts {
                plan.arrivals.entry(part.index).or_default().push(Arrival { part, message, cells_before: cells });
                cells += part.count();
            }
            plan.neighbours.push(Neighbour { rank: owner, parts_sent, cells_received: cells });
        }
        plan
    }
}

/// A field whose first variables can be read for some cells past this rank's blocks.
pub struct Ghosted<'a> {
    pub(crate) field: &'a Field,
    pub(crate) variables: usize,
    plan: Option<&'a Plan>,
    messages: Vec<Vec<f64>>,
}

impl Field {
    /// The first `variables`, with `reach` cells around this rank's blocks. Collective.
    pub fn with_ghosts(&self, reach: usize, variables: usize) -> Ghosted<'_> {
        self.with_ghosts_after(reach, variables, |_| ())
    }

    /// The same. While the cells are on their way, `meanwhile` may work on [interior](Grid::is_interior) blocks.
    pub fn with_ghosts_after(
        &self,
        reach: usize,
        variables: usize,
        mut meanwhile: impl FnMut(&Ghosted),
    ) -> Ghosted<'_> {
        let grid = self.grid();
        let local = Ghosted { field: self, variables, plan: None, messages: Vec::new() };
        let Some(plan) = grid.share.as_ref().map(|share| share.plans[reach].get_or_init(|| grid.plan(reach))) else {
            meanwhile(&local);
            return local;
        };
        let neighbours = &plan.neighbours;
        let sent: Vec<Vec<f64>> = neighbours.par_iter().map(|to| self.packed(&to.parts_sent, variables)).collect();
        let mut messages: Vec<_> = neighbours.iter().map(|from| vec![0.0; from.cells_received * variables]).collect();
        let ranks = neighbours.iter().map(|neighbour| neighbour.rank);
        let outgoing = ranks.clone().zip(sent.iter().map(|values| bytemuck::cast_slice(values)));
        let incoming = ranks.zip(messages.iter_mut().map(|values| bytemuck::cast_slice_mut(values)));
        grid.team().swap(&outgoing.collect::<Vec<_>>(), incoming.collect(), &mut || meanwhile(&local));
        Ghosted { plan: Some(plan), messages, ..local }
    }

    fn packed(&self, parts: &[Block], variables: usize) -> Vec<f64> {
        let mut packed = Vec::with_capacity(variables * parts.iter().map(Block::count).sum::<usize>());
        for part in parts {
            let block = self.grid().block(part.index);
            for values in self.block(part.index).chunks(block.count()).take(variables) {
                for first in (0..part.count()).step_by(part.cells[0]) {
                    packed.extend_from_slice(&values[block.offset_of(part.cell_at(first))..][..part.cells[0]]);
                }
            }
        }
        packed
    }
}

impl<'a> Ghosted<'a> {
    /// This rank's own blocks.
    pub fn field(&self) -> &'a Field {
        self.field
    }

    /// A block or part that holds the box between two cells of one block, and its arrays.
    #[inline]
    pub(crate) fn holding(&self, first: [usize; 3], last: [usize; 3]) -> (Block, &[f64]) {
        let block = self.field.grid().block_holding(first);
        let Some(arrivals) = self.plan.and_then(|plan| plan.arrivals.get(&block.index)) else {
            return (block, self.field.block(block.index));
        };
        let found = arrivals.iter().find(|arrival| arrival.part.holds(first) && arrival.part.holds(last));
        let &Arrival { part, message, cells_before } = found.expect("a stencil stays within its reach");
        (part, &self.messages[message][cells_before * self.variables..][..part.count() * self.variables])
    }

    /// The arrays that hold a cell, their length, and the cell's offset in them.
    pub fn arrays_at(&self, cell: [usize; 3]) -> (&[f64], usize, usize) {
        let (block, values) = self.holding(cell, cell);
        (values, block.count(), block.offset_of(cell))
    }

    /// One variable of the cell `steps` past `cell` along `axis`, which may lie beyond the grid.
    pub fn beside(&self, variable: usize, mut cell: [usize; 3], axis: usize, steps: isize) -> f64 {
        let (index, mirrored) = self.field.grid().image_along(axis, cell[axis] as isize + steps);
        cell[axis] = index;
        let Image { source, sign } = if mirrored { self.field.images[variable][axis] } else { Image::same(variable) };
        let (values, count, offset) = self.arrays_at(cell);
        sign * values[source * count + offset]
    }
}
