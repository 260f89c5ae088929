//! A box of cells, in the grid's indices.

use photism_mesh::Block;

/// Both corners belong to the box.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Bounds {
    pub first: [usize; 3],
    pub last: [usize; 3],
}

impl Bounds {
    pub fn of(block: &Block) -> Self {
        Self { first: block.origin, last: block.last() }
    }

    /// Along each axis.
    pub fn cells(&self) -> [usize; 3] {
        [0, 1, 2].map(|axis| self.last[axis] + 1 - self.first[axis])
    }

    pub fn holds(&self, cell: [usize; 3]) -> bool {
        (0..3).all(|axis| (self.first[axis]..=self.last[axis]).contains(&cell[axis]))
    }

    /// Grows until it holds `other`.
    pub fn include(&mut self, other: Self) {
        for axis in 0..3 {
            self.first[axis] = self.first[axis].min(other.first[axis]);
            self.last[axis] = self.last[axis].max(other.last[axis]);
        }
    }
}
