//! Values on the grid.

use rayon::prelude::*;

use crate::block::Block;
use crate::decomposition::Letter;
use crate::grid::Grid;
use crate::link::Message;
use crate::pages::Pages;

/// A variable's reflecting boundary condition: behind the mirror it is `sign` times the variable `source`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Image {
    pub source: usize,
    pub sign: f64,
}

impl Image {
    #[inline]
    pub fn same(variable: usize) -> Self {
        Self { source: variable, sign: 1.0 }
    }
}

/// Several variables in every cell of this rank. Each block holds one whole array per variable, one after another.
#[derive(Clone, Debug)]
pub struct Field {
    grid: Grid,
    /// By variable and axis.
    images: Vec<[Image; 3]>,
    /// By slot.
    blocks: Vec<Pages>,
}

impl Field {
    /// Zeros, in variables that mirrors leave as they are.
    pub fn new(grid: &Grid, variables: usize) -> Self {
        let blocks = grid.own_blocks().map(|block| Pages::zeros(variables * block.count())).collect();
        Self { grid: grid.clone(), images: (0..variables).map(|variable| [Image::same(variable); 3]).collect(), blocks }
    }

    /// Zeros, in the same variables.
    #[must_use]
    pub fn blank(&self) -> Self {
        Self { images: self.images.clone(), ..Self::new(&self.grid, self.variables()) }
    }

    /// Sets a reflecting boundary condition: behind a mirror across `axis`, `variable` is `sign` times the variable
    /// `source` of the cell before it.
    pub fn set_mirror(&mut self, axis: usize, variable: usize, source: usize, sign: f64) {
        self.images[variable][axis] = Image { source, sign };
    }

    /// What stands for `variable` behind the mirrors of some axes.
    #[inline(always)]
    pub(crate) fn image(&self, variable: usize, mirrored: [bool; 3]) -> Image {
        let mut image = Image::same(variable);
        for axis in 0..3 {
            if mirrored[axis] {
                let Image { source, sign } = self.images[image.source][axis];
                image = Image { source, sign: image.sign * sign };
            }
        }
        image
    }

    /// The grid.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.images.len()
    }

    /// Moves the blocks to where `grid`, which is this one dealt out anew, has them. Collective.
    pub fn move_to(&mut self, grid: &Grid) {
        let blocks = self.grid.own_blocks().zip(std::mem::take(&mut self.blocks));
        let inboxes =
            grid.deliver(blocks.map(|(block, values)| Letter { to: block.index, from: 0, content: values.to_vec() }));
        self.blocks = inboxes.into_iter().flatten().flatten().map(|values| Pages::of(&values)).collect();
        self.grid = grid.clone();
    }

    /// All of a block's arrays.
    #[inline]
    pub fn block(&self, index: usize) -> &[f64] {
        &self.blocks[self.grid.own_slot(index)]
    }

    /// [`Field::block`], to write.
    pub fn block_mut(&mut self, index: usize) -> &mut [f64] {
        let slot = self.grid.own_slot(index);
        &mut self.blocks[slot]
    }

    /// One variable of one cell.
    pub fn at(&self, variable: usize, cell: [usize; 3]) -> f64 {
        let block = self.grid.block_holding(cell);
        self.block(block.index)[variable * block.count() + block.offset_of(cell)]
    }

    /// [`Field::at`], to write.
    pub fn at_mut(&mut self, variable: usize, cell: [usize; 3]) -> &mut f64 {
        let block = self.grid.block_holding(cell);
        &mut self.block_mut(block.index)[variable * block.count() + block.offset_of(cell)]
    }

    /// What `read` makes of each of `cells`, which all ranks name alike, from its block's arrays, their length and its
    /// offset in them. Collective.
    pub fn gathered<T: Message>(
        &self,
        cells: impl Iterator<Item = [usize; 3]>,
        read: impl Fn(&[f64], usize, usize) -> T,
    ) -> Vec<T> {
        // Most cells lie in the block of the one before.
        let mut block = self.grid.block(0);
        let own = cells.enumerate().filter_map(|(place, cell)| {
            if !block.holds(cell) {
                block = self.grid.block_holding(cell);
            }
            Some((place, read(&self.blocks[self.grid.slot(block.index)?], block.count(), block.offset_of(cell))))
        });
        if self.grid.share.is_none() {
            return own.map(|(_, value)| value).collect();
        }
        let mut all = self.grid.team().joined(own.collect());
        all.sort_by_key(|&(place, _)| place);
        all.into_iter().map(|(_, value)| value).collect()
    }

    /// Each of this rank's blocks with its arrays, on rayon's threads.
    pub fn par_blocks(&self) -> impl IndexedParallelIterator<Item = (Block, &[f64])> {
        let blocks = self.blocks.par_iter().enumerate().with_max_len(1);
        blocks.map(|(slot, values)| (self.grid.own(slot), &**values))
    }

    /// [`Field::par_blocks`], to write.
    pub fn par_blocks_mut(&mut self) -> impl IndexedParallelIterator<Item = (Block, &mut [f64])> {
        let blocks = self.blocks.par_iter_mut().enumerate().with_max_len(1);
        blocks.map(|(slot, values)| (self.grid.own(slot), &mut **values))
    }
}
