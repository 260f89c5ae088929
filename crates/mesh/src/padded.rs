//! One variable of a block, copied out with a ghost cell on each side.

use crate::block::Block;
use crate::ghosts::Window;
use crate::halo::Ghosted;

/// Rows and planes are counted from the block's first cell, so they run from -1.
pub struct Padded {
    values: Vec<f64>,
    pitch: usize,
    rows: usize,
}

impl Padded {
    /// Zeros.
    pub fn new(block: &Block) -> Self {
        let [pitch, rows, planes] = block.cells.map(|count| count + 2);
        Self { values: vec![0.0; pitch * rows * planes], pitch, rows }
    }

    /// Of a field with one variable, which mirrors do not reverse.
    pub fn of(near: &Ghosted, block: &Block) -> Self {
        let origin = block.origin.map(|index| index as isize);
        let [xs, ys, zs] = [0, 1, 2].map(|axis| origin[axis] - 1..origin[axis] + block.cells[axis] as isize + 1);
        let window = Window::new(near.field().grid(), xs, ys);
        let mut padded = Self::new(block);
        for z in zs {
            near.gather(&window, z, |piece| {
                for row in 0..piece.size[1] {
                    let to = padded.row_mut((piece.place[1] + row) as isize - 1, z - origin[2]);
                    to[piece.place[0]..][..piece.size[0]].copy_from_slice(piece.row(row));
                }
            });
        }
        padded
    }

    #[inline]
    fn start(&self, j: isize, k: isize) -> usize {
        ((k + 1) as usize * self.rows + (j + 1) as usize) * self.pitch
    }

    /// Row `j` of plane `k`. It starts with a ghost.
    #[inline]
    pub fn row(&self, j: isize, k: isize) -> &[f64] {
        &self.values[self.start(j, k)..][..self.pitch]
    }

    /// [`Padded::row`], to write.
    #[inline]
    pub fn row_mut(&mut self, j: isize, k: isize) -> &mut [f64] {
        let start = self.start(j, k);
        &mut self.values[start..][..self.pitch]
    }

    /// By axis: the values behind, at and ahead of the cells of that row.
    #[inline]
    pub fn stencil(&self, j: isize, k: isize) -> [[&[f64]; 3]; 3] {
        let row = |j, k| &self.row(j, k)[1..];
        let here = row(j, k);
        [[self.row(j, k), here, &here[1..]], [row(j - 1, k), here, row(j + 1, k)], [row(j, k - 1), here, row(j, k + 1)]]
    }
}
