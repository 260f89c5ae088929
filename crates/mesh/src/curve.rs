//! Morton's curve through the blocks. Ranks hold pieces of it, and sums follow it.

use crate::block::Block;
use crate::grid::Grid;

impl Grid {
    /// Goes down the octree of the blocks, into the octant that `is_it` picks by its corner and side in blocks, and by the
    /// places on the curve at which it ends. Returns the block that it comes to, and its place.
    fn descend(&self, is_it: impl Fn([usize; 3], usize, usize) -> bool) -> ([usize; 3], usize) {
        let counts = self.blocks_along();
        let mut side = counts.into_iter().max().unwrap_or(1).next_power_of_two();
        let (mut corner, mut before) = ([0; 3], 0);
        while side > 1 {
            side /= 2;
            for octant in 0..8 {
                let inner = [0, 1, 2].map(|axis| corner[axis] + (octant >> axis & 1) * side);
                let blocks: usize = (0..3).map(|axis| counts[axis].saturating_sub(inner[axis]).min(side)).product();
                if is_it(inner, side, before + blocks) {
                    corner = inner;
                    break;
                }
                before += blocks;
            }
        }
        (corner, before)
    }

    /// How many blocks come before this one.
    pub fn place_on_curve(&self, block: &Block) -> usize {
        let own = block.origin.map(|cell| cell / self.block_side());
        self.descend(|corner, side, _| (0..3).all(|axis| own[axis].wrapping_sub(corner[axis]) < side)).1
    }

    /// The inverse of [`Grid::place_on_curve`].
    pub fn block_on_curve(&self, place: usize) -> Block {
        self.block_holding(self.descend(|_, _, end| place < end).0.map(|index| index * self.block_side()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Boundary::Outflow;

    #[test]
    fn blocks_lie_in_the_order_of_their_interleaved_bits() {
        let grid = Grid::new([9, 5, 14], [0.0; 3], [1.0; 3], [[Outflow; 2]; 3]).with_block_side(2);
        let mut blocks: Vec<Block> = grid.blocks().collect();
        blocks.sort_by_key(|block| (0..12).map(|bit| (block.origin[bit % 3] >> (bit / 3) & 1) << bit).sum::<usize>());
        for (place, block) in blocks.into_iter().enumerate() {
            assert_eq!((grid.place_on_curve(&block), grid.block_on_curve(place)), (place, block));
        }
    }
}
