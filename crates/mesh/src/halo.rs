//! The halo exchange: copies of the cells that other ranks hold near this one's blocks, for its ghost cells. Each pair
//! of neighbours swaps one message.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use crate::block::Block;
use crate::field::{Field, Image};
use crate::grid::Grid;
use crate::neighbours::Awaited;
use crate::remap::Slopes;
use crate::rings::{Column, RingPart, RingPlanes, Rings};
use crate::share::{Arrival, Plan};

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
        let owners = |block: Block| {
            self.parts_around(block.origin, block.cells, reach).into_iter().map(|part| self.owner(part.index)).collect()
        };
        let mut plan = Plan { neighbours: self.neighbours(owners), ..Plan::default() };
        for (message, parts) in by_owner.into_values().enumerate() {
            // The blocks that read this rank's are those that it reads.
            let readers: BTreeSet<usize> = parts.iter().map(|part| part.index).collect();
            let readers = readers.into_iter().map(|index| self.block(index));
            plan.parts_sent.push(self.read_by(readers, reach, |owner| owner == rank));
            let mut cells = 0;
            for part in parts {
                plan.arrivals.entry(part.index).or_default().push(Arrival { part, message, cells_before: cells });
                cells += part.count();
            }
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
    /// The ghost cells beyond shearing faces. Without them, the last cells go on there.
    pub(crate) sheared: Option<RingPlanes>,
}

impl Field {
    /// The first `variables`, with `reach` cells around this rank's blocks. Collective.
    pub fn with_ghosts(&self, reach: usize, variables: usize) -> Ghosted<'_> {
        self.with_ghosts_as_they_come(reach, variables, None, |_, _| ())
    }

    /// The same with one ghost cell, in a grid that may be a shearing box whose faces have slid by `offset`.
    pub fn with_sheared_ghosts(&self, variables: usize, offset: f64, slopes: Slopes) -> Ghosted<'_> {
        let sheared = self.beyond_shearing_faces(1, variables, |mut rings| {
            let inside = rings.clone();
            for ((side, ghosts), mut remap) in
                rings.facing_mut(0).into_iter().enumerate().zip(self.grid().remaps(offset))
            {
                let opposite = inside.column(Column { side: 1 - side, depth: 0 }).chunks(inside.length);
                opposite.zip(ghosts.chunks_mut(inside.length)).for_each(|(from, to)| remap.apply(slopes, from, to));
            }
            rings
        });
        self.with_ghosts_as_they_come(1, variables, sheared, |_, _| ())
    }

    /// In a shearing box: the ghost cells past the x faces that `remap` makes of the cells before them. Collective.
    pub fn beyond_shearing_faces(
        &self,
        reach: usize,
        variables: usize,
        remap: impl Fn(Rings) -> Rings + Sync,
    ) -> Option<RingPlanes> {
        let read = |part: RingPart, to: &mut [f64]| self.read_ring(part, to);
        self.grid().shear().map(|_| self.grid().rings([reach, reach, variables], read, remap))
    }

    /// With the `sheared` ghost cells too. `work` is told of each slot once, as soon as its ghost cells have come, so that it can
    /// go on while those of others are on their way.
    pub fn with_ghosts_as_they_come(
        &self,
        reach: usize,
        variables: usize,
        sheared: Option<RingPlanes>,
        mut work: impl FnMut(&Ghosted, &[bool]),
    ) -> Ghosted<'_> {
        let grid = self.grid();
        let plan = grid.share.as_ref().map(|share| share.plans[reach].get_or_init(|| grid.plan(reach)));
        let mut ghosted = Ghosted { field: self, variables, plan, messages: Vec::new(), sheared };
        let Some(plan) = plan else {
            work(&ghosted, &vec![true; grid.block_count()]);
            return ghosted;
        };
        let team = grid.team();
        let sent: Vec<Vec<f64>> = plan.parts_sent.par_iter().map(|parts| self.packed(parts, variables)).collect();
        ghosted.messages.resize(sent.len(), Vec::new());
        for ((&rank, parts), message) in plan.neighbours.ranks.iter().zip(&plan.parts_sent).zip(sent) {
            team.note_halo(parts, grid.block_side());
            team.post(rank, message);
        }
        let mut awaited = Awaited::new(team, &plan.neighbours);
        loop {
            let is_ready = awaited.ready();
            if is_ready.contains(&true) {
                work(&ghosted, &is_ready);
            }
            let Some(messages) = awaited.collect() else { return ghosted };
            messages.into_iter().for_each(|(place, message)| ghosted.messages[place] = message);
        }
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

    /// Each variable's ring of a column of ghosts beyond a shearing face, in the plane `z`.
    #[inline]
    pub(crate) fn sheared_column(&self, column: Column, z: usize) -> Option<&[f64]> {
        let rings = self.sheared.as_ref()?[z].as_ref().expect("a stencil stays within its reach");
        Some(rings.column(column))
    }

    /// One variable of the cell so many `steps` from `cell`, which may lie beyond the grid.
    pub fn near(&self, variable: usize, cell: [usize; 3], steps: [isize; 3]) -> f64 {
        let grid = self.field.grid();
        let images = [0, 1, 2].map(|axis| grid.image_along(axis, cell[axis] as isize + steps[axis]));
        let Image { source, sign } = self.field.image(variable, images.map(|(_, mirrored)| mirrored));
        let image = images.map(|(index, _)| index);
        let beyond = grid.beyond_shearing_face(cell[0] as isize + steps[0]);
        if let Some(rings) = beyond.and_then(|column| self.sheared_column(column, image[2])) {
            return sign * rings[source * grid.cells()[1] + image[1]];
        }
        let (values, count, offset) = self.arrays_at(image);
        sign * values[source * count + offset]
    }

    /// The same along one `axis`.
    pub fn beside(&self, variable: usize, cell: [usize; 3], axis: usize, steps: isize) -> f64 {
        self.near(variable, cell, [0, 1, 2].map(|other| if other == axis { steps } else { 0 }))
    }
}
