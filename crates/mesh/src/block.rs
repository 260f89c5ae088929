//! A block: the unit of storage, of work and of the domain decomposition.

/// A box of the grid's cells, stored with x running fastest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block {
    /// Its place in the order of blocks, in which x runs fastest too.
    pub index: usize,
    /// The grid's index of its first cell.
    pub origin: [usize; 3],
    /// Its cells along each axis.
    pub cells: [usize; 3],
}

impl Block {
    /// The number of cells.
    #[inline]
    pub fn count(&self) -> usize {
        self.cells.iter().product()
    }

    /// Where the cell with this index in the grid is stored.
    #[inline]
    pub fn offset_of(&self, cell: [usize; 3]) -> usize {
        let [i, j, k] = [0, 1, 2].map(|axis| cell[axis] - self.origin[axis]);
        i + self.cells[0] * (j + self.cells[1] * k)
    }

    /// The grid's index of its last cell.
    pub fn last(&self) -> [usize; 3] {
        [0, 1, 2].map(|axis| self.origin[axis] + self.cells[axis] - 1)
    }

    /// The inverse of [`Block::offset_of`].
    pub fn cell_at(&self, offset: usize) -> [usize; 3] {
        let [nx, ny, _] = self.cells;
        [self.origin[0] + offset % nx, self.origin[1] + offset / nx % ny, self.origin[2] + offset / (nx * ny)]
    }

    /// Of its `values`, those in a box that lies `inside` it.
    pub fn part(&self, values: &[f64], inside: &Self) -> Vec<f64> {
        let firsts = (0..inside.count()).step_by(inside.cells[0]).map(|offset| self.offset_of(inside.cell_at(offset)));
        firsts.map(|first| &values[first..first + inside.cells[0]]).collect::<Vec<_>>().concat()
    }

    /// Whether a cell lies in it.
    #[inline]
    pub fn holds(&self, cell: [usize; 3]) -> bool {
        (0..3).all(|axis| cell[axis].wrapping_sub(self.origin[axis]) < self.cells[axis])
    }
}
