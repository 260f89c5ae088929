//! The columns next to a shearing box's x faces, as whole rings along y.
//!
//! What lies opposite a block changes with time. So a rank with a block at either face gets both faces' rings in that
//! block's planes.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use crate::block::Block;
use crate::field::Field;
use crate::grid::Grid;
use crate::remap::Remap;
use crate::team::Keyed;

/// A column, by its face and by the columns that lie between them.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    /// 0 for the lower face, 1 for the upper.
    pub side: usize,
    /// From 0.
    pub depth: usize,
}

/// Some variables in the columns of one plane of z.
#[derive(Clone)]
pub struct Rings {
    /// The cells along y.
    pub length: usize,
    /// The columns at each face.
    pub depth: usize,
    variables: usize,
    values: Vec<f64>,
}

impl Rings {
    fn start(&self, Column { side, depth }: Column) -> usize {
        (side * self.depth + depth) * self.variables * self.length
    }

    /// One ring for each variable.
    #[inline]
    pub fn column(&self, column: Column) -> &[f64] {
        &self.values[self.start(column)..][..self.variables * self.length]
    }

    /// The columns at this `depth` from the lower and from the upper face, to write.
    #[inline]
    pub fn facing_mut(&mut self, depth: usize) -> [&mut [f64]; 2] {
        let size = self.variables * self.length;
        let (lower, upper) = self.values.split_at_mut(self.depth * size);
        [lower, upper].map(|side| &mut side[depth * size..][..size])
    }

    /// Hands `visit` each variable of a block's `columns`, with its cells' part of the ring.
    fn for_each_part(&mut self, block: &Block, columns: &[Column], mut visit: impl FnMut(Column, usize, &mut [f64])) {
        // Neighbouring columns share their cache lines.
        for variable in 0..self.variables {
            for &column in columns {
                let start = self.start(column) + variable * self.length + block.origin[1];
                visit(column, variable, &mut self.values[start..][..block.cells[1]]);
            }
        }
    }
}

/// The rings of each plane of z, if this rank needs them.
pub type RingPlanes = Vec<Option<Rings>>;

/// Where a block's part of a ring is.
#[derive(Clone, Copy)]
pub struct RingPart<'a> {
    /// One of this rank's.
    pub block: &'a Block,
    /// One that it holds.
    pub column: Column,
    /// The plane, counted from the block's first.
    pub k: usize,
    /// From 0.
    pub variable: usize,
}

impl RingPart<'_> {
    /// The offset of its first value in a field's arrays. The others follow a row apart.
    #[inline]
    fn offset(&self, grid: &Grid) -> usize {
        let Self { block, column, k, variable } = *self;
        variable * block.count() + block.offset_of([grid.index_of(column), block.origin[1], block.origin[2] + k])
    }
}

impl Grid {
    fn index_of(&self, Column { side, depth }: Column) -> usize {
        if side == 0 { depth } else { self.cells()[0] - 1 - depth }
    }

    /// Which column of ghosts has this `index`, if it lies past a shearing face.
    pub(crate) fn beyond_shearing_face(&self, index: isize) -> Option<Column> {
        let depths = self.shear().map(|_| [-1 - index, index - self.cells()[0] as isize])?;
        (0..2).find_map(|side| Some(Column { side, depth: depths[side].try_into().ok()? }))
    }

    /// A block's columns within `depth` of an x face.
    pub fn columns_at_faces(&self, block: &Block, depth: usize) -> Vec<Column> {
        let all = (0..2).flat_map(|side| (0..depth).map(move |depth| Column { side, depth }));
        all.filter(|&column| (block.origin[0]..=block.last()[0]).contains(&self.index_of(column))).collect()
    }

    /// By side: what brings the opposite face's rings to this one, when the faces have slid by `offset`.
    pub fn remaps(&self, offset: f64) -> [Remap; 2] {
        [-offset, offset].map(|distance| Remap::new(self.cells()[1], distance / self.spacing()[1]))
    }

    /// The rings of so many `variables` within `depth` of the faces, in the planes within `reach` of this rank's blocks
    /// there. `read` copies a part of one, and `finish` then gets each plane's. Collective.
    pub fn rings<T: Send>(
        &self,
        [depth, reach, variables]: [usize; 3],
        read: impl Fn(RingPart, &mut [f64]) + Sync,
        finish: impl Fn(Rings) -> T + Sync,
    ) -> Vec<Option<T>> {
        let team = self.team();
        let length = self.cells()[1];
        let planes_near = |block: &Block| {
            let [_, _, planes] = self.around(block.origin, [1, 1, block.cells[2]], reach);
            planes
        };
        // The blocks at the faces, with their columns, that have any of some planes.
        let at_faces = |planes: &BTreeSet<usize>| {
            let layers: BTreeSet<usize> = planes.iter().map(|z| z / self.block_side()).collect();
            let [nx, ny, _] = self.blocks_along();
            let columns = self.columns_at_faces(&Block { index: 0, origin: [0; 3], cells: self.cells() }, depth);
            let xs: BTreeSet<usize> =
                columns.into_iter().map(|column| self.index_of(column) / self.block_side()).collect();
            let rows = layers.into_iter().flat_map(|z| z * ny..(z + 1) * ny);
            let blocks = rows.flat_map(|row| xs.iter().map(move |x| self.block(x + nx * row)));
            blocks.map(|block| (block, self.columns_at_faces(&block, depth))).collect::<Vec<_>>()
        };
        let own = self.own_blocks().filter(|block| !self.columns_at_faces(block, depth).is_empty());
        let own_planes: BTreeSet<usize> = own.flat_map(|block| planes_near(&block)).collect();
        // The ranks that have this one's planes are those that need some of its own.
        let near = at_faces(&own_planes);
        let mut wanted = BTreeMap::<usize, BTreeSet<usize>>::new();
        for (block, _) in near.iter().filter(|(block, _)| self.slot(block.index).is_none()) {
            wanted.entry(self.owner(block.index)).or_default().extend(planes_near(block));
        }
        let planes_of = |block: &Block| block.origin[2]..=block.last()[2];

        let mut outgoing = Vec::new();
        for (block, columns) in near.iter().filter(|(block, _)| !wanted.is_empty() && self.slot(block.index).is_some())
        {
            let per_plane = variables * columns.len() * block.cells[1];
            let mut all = vec![0.0; per_plane * block.cells[2]];
            for (number, part) in all.chunks_mut(block.cells[1]).enumerate() {
                let (column, rest) = (columns[number % columns.len()], number / columns.len());
                read(RingPart { block, column, k: rest / variables, variable: rest % variables }, part);
            }
            for (&rank, planes) in &wanted {
                let parts =
                    planes.range(planes_of(block)).map(|z| &all[(z - block.origin[2]) * per_plane..][..per_plane]);
                let values = parts.collect::<Vec<_>>().concat();
                outgoing.extend((!values.is_empty()).then_some((rank, Keyed { key: block.index, values })));
            }
        }
        let comes = |block: &Block| own_planes.range(planes_of(block)).next().is_some();
        let senders = near.iter().filter(|(block, _)| comes(block)).map(|(block, _)| self.owner(block.index));
        let arrived = team.swap(outgoing, senders);

        let of_plane = |z: usize| {
            let mut rings = Rings { length, depth, variables, values: vec![0.0; 2 * depth * variables * length] };
            for (block, columns) in near.iter().filter(|(block, _)| planes_of(block).contains(&z)) {
                let mut sent = arrived.binary_search_by_key(&block.index, |array| array.key).ok().map(|place| {
                    let before = own_planes.range(block.origin[2]..z).count();
                    arrived[place].values.chunks(block.cells[1]).skip(before * variables * columns.len())
                });
                rings.for_each_part(block, columns, |column, variable, part| {
                    match sent.as_mut().and_then(Iterator::next) {
                        Some(values) => part.copy_from_slice(values),
                        None => read(RingPart { block, column, k: z - block.origin[2], variable }, part),
                    }
                });
            }
            finish(rings)
        };
        (0..self.cells()[2]).into_par_iter().map(|z| own_planes.contains(&z).then(|| of_plane(z))).collect()
    }
}

impl Field {
    /// Copies its values in a `part` of a ring.
    #[inline]
    pub fn read_ring(&self, part: RingPart, to: &mut [f64]) {
        let rows = self.block(part.block.index)[part.offset(self.grid())..].chunks(part.block.cells[0]);
        to.iter_mut().zip(rows).for_each(|(to, row)| *to = row[0]);
    }

    /// Sets its outermost columns to the first variables of the `rings` of each plane.
    pub fn write_rings<'a>(&mut self, rings: impl Fn(usize) -> &'a Rings + Sync) {
        let grid = self.grid().clone();
        let variables = self.variables();
        self.par_blocks_mut().for_each(|(block, values)| {
            for column in grid.columns_at_faces(&block, 1) {
                for (variable, k) in (0..variables).flat_map(|variable| (0..block.cells[2]).map(move |k| (variable, k)))
                {
                    let rings = rings(block.origin[2] + k);
                    let from = &rings.column(column)[variable * rings.length + block.origin[1]..][..block.cells[1]];
                    let first = RingPart { block: &block, column, k, variable }.offset(&grid);
                    values[first..].chunks_mut(block.cells[0]).zip(from).for_each(|(row, from)| row[0] = *from);
                }
            }
        });
    }
}
