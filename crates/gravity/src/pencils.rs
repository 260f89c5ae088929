//! How the ranks share the lines of the three transforms.
//!
//! Along x, a rank has some *beams*: whole rows, of a block's range of y and a *layer* of z. Along y and z the ranks form a
//! table. Its row says which modes of x a rank has. Its column says which layers it has along y, and which modes of y along z.
//! A table of one column has whole planes, and needs no message between those two.

use std::ops::Range;

use photism_mesh::{Block, Grid};

use crate::axis::{self, Axis};
use crate::shear;

pub(crate) struct Pencils {
    /// With x and y swapped, in a shearing box.
    pub grid: Grid,
    pub axes: [Axis; 3],
    /// By beam.
    owners: Vec<usize>,
    /// Their indices of z, in order. None reaches into two blocks.
    pub layers: Vec<Range<isize>>,
    /// Of the table.
    pub rows: usize,
    pub columns: usize,
}

impl Pencils {
    pub fn new(of_gas: &Grid) -> Self {
        let ranks = of_gas.team().ranks();
        let grid = &of_gas.shear().map_or(of_gas.clone(), |_| shear::transposed_grid(of_gas));
        let axes = Axis::all_of(grid);
        let [_, along_y, along_z] = grid.blocks_along();
        let slices = ranks.div_ceil(along_y * along_z);
        let of_blocks = |z: usize| {
            let first = z * grid.block_side();
            let planes = axes[2].reach(first, grid.block_side().min(axes[2].cells - first));
            let (lowest, count) = (planes.start, planes.len());
            let shares = (0..slices.min(count)).map(move |slice| axis::share(count, slice, slices.min(count)));
            shares.map(move |share| lowest + share.start as isize..lowest + share.end as isize)
        };
        let layers: Vec<_> = (0..along_z).flat_map(of_blocks).collect();
        let (modes, most_columns) = (axes[0].modes(), layers.len().min(axes[1].period()));
        // With few ranks, whole planes share out evenly enough. With many, a square table has the fewest messages.
        let columns = if 2 * ranks <= modes { 1 } else { ranks.isqrt().min(most_columns) };
        let rows = (ranks / columns).min(modes);
        let columns = (ranks / rows).min(most_columns);
        let mut pencils = Self { grid: grid.clone(), axes, owners: Vec::new(), layers, rows, columns };
        pencils.owners = pencils.owners_near_blocks(of_gas, ranks);
        pencils
    }

    /// Equal shares of the beams, each on a rank whose equal share of the blocks lies on or near it. So most of the first
    /// transpose stays within a node. Both are put in the order in which the curve of the blocks meets their rows.
    fn owners_near_blocks(&self, of_gas: &Grid, ranks: usize) -> Vec<usize> {
        let along_beams = usize::from(of_gas.shear().is_some());
        let place_of_row = |mut cell: [usize; 3]| {
            cell[along_beams] = 0;
            of_gas.place_on_curve(&of_gas.block_holding(cell))
        };
        let mut beams: Vec<usize> = (0..self.layers.len() * self.along_y()).collect();
        beams.sort_by_cached_key(|&beam| {
            let [_, across, z] = self.first_cell(beam);
            place_of_row([across, across, z])
        });
        let mut in_order: Vec<usize> = (0..ranks).collect();
        in_order
            .sort_by_cached_key(|rank| place_of_row(of_gas.block_on_curve(rank * of_gas.block_count() / ranks).origin));
        let mut owners = vec![0; beams.len()];
        for (place, &beam) in beams.iter().enumerate() {
            owners[beam] = in_order[axis::owner(place, beams.len(), ranks)];
        }
        owners
    }

    fn along_y(&self) -> usize {
        self.grid.blocks_along()[1]
    }

    /// The beams of some layers.
    pub fn beams_in(&self, layers: Range<usize>) -> Range<usize> {
        layers.start * self.along_y()..layers.end * self.along_y()
    }

    /// Those of a rank, in order.
    pub fn beams(&self, rank: usize) -> Vec<usize> {
        (0..self.owners.len()).filter(|&beam| self.owners[beam] == rank).collect()
    }

    pub fn owner(&self, beam: usize) -> usize {
        self.owners[beam]
    }

    /// The beams that cross a block, from the lowest on.
    pub fn beams_through(&self, block: &Block) -> impl Iterator<Item = usize> + use<> {
        let planes = self.axes[2].reach(block.origin[2], block.cells[2]);
        let [first, end] = [planes.start, planes.end].map(|z| self.layers.partition_point(|layer| layer.start < z));
        let (along_y, y) = (self.along_y(), block.origin[1] / self.grid.block_side());
        (first..end).map(move |layer| layer * along_y + y)
    }

    fn first_cell(&self, beam: usize) -> [usize; 3] {
        let z = self.layers[beam / self.along_y()].start.clamp(0, self.axes[2].cells as isize - 1);
        [0, beam % self.along_y() * self.grid.block_side(), z as usize]
    }

    /// The blocks that a beam crosses, along x.
    pub fn blocks_on(&self, beam: usize) -> impl Iterator<Item = Block> {
        let [_, y, z] = self.first_cell(beam);
        (0..self.axes[0].cells).step_by(self.grid.block_side()).map(move |x| self.grid.block_holding([x, y, z]))
    }

    /// A beam's indices along y and z.
    pub fn lines_of(&self, beam: usize) -> [Range<isize>; 2] {
        let (side, y) = (self.grid.block_side(), &self.axes[1]);
        let first = beam % self.along_y() * side;
        [y.reach(first, side.min(y.cells - first)), self.layers[beam / self.along_y()].clone()]
    }

    /// A rank's row and column, unless the table has no room for it. A row's ranks are neighbours, and so likely share a node.
    pub fn place_of(&self, rank: usize) -> Option<[usize; 2]> {
        (rank < self.rows * self.columns).then_some([rank / self.columns, rank % self.columns])
    }

    pub fn rank_at(&self, row: usize, column: usize) -> usize {
        row * self.columns + column
    }

    pub fn modes_of_x(&self, row: usize) -> Range<usize> {
        axis::share(self.axes[0].modes(), row, self.rows)
    }

    pub fn modes_of_y(&self, column: usize) -> Range<usize> {
        axis::share(self.axes[1].period(), column, self.columns)
    }

    pub fn layers_of(&self, column: usize) -> Range<usize> {
        axis::share(self.layers.len(), column, self.columns)
    }

    /// The indices of z in those.
    pub fn planes_of(&self, column: usize) -> Range<isize> {
        let layers = self.layers_of(column);
        self.layers[layers.start].start..self.layers[layers.end - 1].end
    }

    /// The column that has a beam's layer.
    pub fn column_of(&self, beam: usize) -> usize {
        axis::owner(beam / self.along_y(), self.layers.len(), self.columns)
    }
}
