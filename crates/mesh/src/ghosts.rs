//! Ghost cells: reading past a block's faces, from its neighbours and from the boundary conditions.

use std::ops::Range;

use crate::block::Block;
use crate::field::Image;
use crate::grid::Grid;
use crate::halo::Ghosted;
use crate::rings::Column;

/// Consecutive places along one axis that consecutive cells of one block fill.
#[derive(Clone, Copy, Debug)]
struct Run {
    /// Counted from the window's start.
    to: usize,
    /// The grid's index.
    from: usize,
    length: usize,
    mirrored: bool,
    /// If it is a column past a shearing face.
    sheared: Option<Column>,
}

/// A rectangle in x and y, which may reach past the grid, with the cells that fill it.
#[derive(Clone, Debug)]
pub struct Window([Vec<Run>; 2]);

impl Window {
    /// The rectangle of these indices of the grid.
    pub fn new(grid: &Grid, x: Range<isize>, y: Range<isize>) -> Self {
        Self([(0, x), (1, y)].map(|(axis, range)| {
            let mut runs: Vec<Run> = Vec::new();
            for (to, index) in range.enumerate() {
                let (from, mirrored) = grid.image_along(axis, index);
                let sheared = grid.beyond_shearing_face(index).filter(|_| axis == 0);
                let starts_block = from % grid.block_side() == 0;
                match runs.last_mut() {
                    Some(run) if run.from + run.length == from && run.mirrored == mirrored && !starts_block => {
                        run.length += 1;
                    }
                    _ => runs.push(Run { to, from, length: 1, mirrored, sheared }),
                }
            }
            runs
        }))
    }
}

/// A rectangle of one variable in a [`Window`], whose values are to be multiplied by `sign`.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    /// The variable.
    pub variable: usize,
    /// The column and row of the first value in the window.
    pub place: [usize; 2],
    /// Its columns and rows.
    pub size: [usize; 2],
    /// 1, or -1 where a mirror reverses the variable.
    pub sign: f64,
    values: &'a [f64],
    pitch: usize,
}

impl<'a> Piece<'a> {
    /// One of its rows.
    #[inline(always)]
    pub fn row(&self, row: usize) -> &'a [f64] {
        &self.values[row * self.pitch..][..self.size[0]]
    }

    /// All its values, if it is one column whose rows lie side by side.
    #[inline(always)]
    pub fn as_column(&self) -> Option<&'a [f64]> {
        (self.pitch == 1).then(|| &self.values[..self.size[1]])
    }
}

/// One plane of constant z of a block, with one ghost cell around it.
#[derive(Clone, Debug, Default)]
pub struct Plane {
    values: Vec<f64>,
    pitch: usize,
    variables: usize,
}

impl Plane {
    /// A variable's values from the block's cell `(i, j)` to the end of its row. Ghosts have the indices around the
    /// block's.
    #[inline]
    pub fn from(&self, variable: usize, i: isize, j: isize) -> &[f64] {
        &self.values[((j + 1) as usize * self.variables + variable) * self.pitch..][(i + 1) as usize..self.pitch]
    }
}

impl Ghosted<'_> {
    /// Hands `take` the variables in `window` at the grid's index `z`, which may lie beyond it.
    #[inline(always)]
    pub fn gather<'a>(&'a self, Window([xs, ys]): &Window, z: isize, mut take: impl FnMut(Piece<'a>)) {
        let (z, z_mirrored) = self.field.grid().image_along(2, z);
        for y in ys {
            for x in xs {
                let (values, stride, pitch) = match x.sheared.and_then(|column| self.sheared_column(column, z)) {
                    Some(rings) => (&rings[y.from..], self.field.grid().cells()[1], 1),
                    None => {
                        let (block, values) =
                            self.holding([x.from, y.from, z], [x.from + x.length - 1, y.from + y.length - 1, z]);
                        (&values[block.offset_of([x.from, y.from, z])..], block.count(), block.cells[0])
                    }
                };
                for variable in 0..self.variables {
                    let Image { source, sign } = self.field.image(variable, [x.mirrored, y.mirrored, z_mirrored]);
                    let values = &values[source * stride..];
                    take(Piece { variable, place: [x.to, y.to], size: [x.length, y.length], sign, values, pitch });
                }
            }
        }
    }

    /// Calls `visit` for each row `j` of a block, in order, with the planes below, at and above it.
    pub fn for_each_row(&self, block: &Block, mut visit: impl FnMut(&[Plane; 3], isize)) {
        let variables = self.variables;
        let [x, y, z] =
            [0, 1, 2].map(|a| block.origin[a] as isize - 1..(block.origin[a] + block.cells[a]) as isize + 1);
        let pitch = x.len();
        let rows = y.len();
        let window = Window::new(self.field.grid(), x, y);
        let mut planes = [(); 3].map(|()| Plane { values: vec![0.0; rows * variables * pitch], pitch, variables });
        for (gathered, z) in z.enumerate() {
            planes.rotate_left(1);
            self.gather(&window, z, |piece| {
                for row in 0..piece.size[1] {
                    let to = &mut planes[2].values
                        [((piece.place[1] + row) * variables + piece.variable) * pitch + piece.place[0]..];
                    to.iter_mut().zip(piece.row(row)).for_each(|(to, from)| *to = piece.sign * from);
                }
            });
            if gathered >= 2 {
                (0..block.cells[1] as isize).for_each(|j| visit(&planes, j));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::*;
    use crate::field::Field;
    use crate::grid::Boundary::{Outflow, Periodic, Reflect};

    #[test]
    fn ghosts_come_from_neighbours_and_boundaries() {
        let grid = Grid::new([5, 4, 3], [0.0; 3], [1.0; 3], [[Reflect, Outflow], [Periodic; 2], [Outflow, Reflect]]);
        let label = |[i, j, k]: [usize; 3], variable: usize| (1 + i + 10 * j + 100 * k + 1000 * variable) as f64;
        // Each axis from two cells before the grid to two after it; a negative entry is a mirrored cell, less one.
        let images: [&[isize]; 3] =
            [&[-2, -1, 0, 1, 2, 3, 4, 4, 4], &[2, 3, 0, 1, 2, 3, 0, 1], &[0, 0, 0, 1, 2, -3, -2]];
        for side in [1, 2, 3, 8] {
            // The mirror across x reverses the first variable, and that across z swaps the two.
            let mut field = Field::new(&grid.clone().with_block_side(side), 2);
            field.set_mirror(0, 0, 0, -1.0);
            (0..2).for_each(|variable| field.set_mirror(2, variable, 1 - variable, 1.0));
            field.par_blocks_mut().for_each(|(block, values)| {
                let count = block.count();
                values
                    .iter_mut()
                    .enumerate()
                    .for_each(|(i, value)| *value = label(block.cell_at(i % count), i / count));
            });
            let window = Window::new(field.grid(), -2..7, -2..6);
            let mut seen = 0;
            for k in 0..7 {
                field.with_ghosts(2, 2).gather(&window, k as isize - 2, |piece| {
                    let Piece { variable, place: [left, top], size: [columns, rows], sign, .. } = piece;
                    for (i, j) in (0..columns * rows).map(|n| (left + n % columns, top + n / columns)) {
                        let value = piece.row(j - top)[i - left];
                        let image = [images[0][i], images[1][j], images[2][k]];
                        let source = if image[2] < 0 { 1 - variable } else { variable };
                        let expected = label(image.map(|index| index.max(-1 - index) as usize), source);
                        assert_eq!(sign * value, if image[0] < 0 && variable == 0 { -expected } else { expected });
                        seen += 1;
                    }
                });
            }
            assert_eq!(seen, 2 * 9 * 8 * 7);
        }
    }
}
