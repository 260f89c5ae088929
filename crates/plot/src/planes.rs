//! A plane through the grid, as a panel.

use photism_calculators::words::short;
use photism_core::constants::PC;
use photism_mesh::{AXES, Block, Grid};

use crate::axis::Axis;
use crate::chart::Chart;
use crate::curve::Curve;
use crate::look::Look;
use crate::map::Map;
use crate::marks::Marks;
use crate::panel::Panel;
use crate::scale::Scale;

/// A layer of cells.
pub struct Cut<'a> {
    pub(crate) grid: &'a Grid,
    /// The axis across it.
    pub normal: usize,
    /// Its values run as this box's cells do.
    pub cells: Block,
}

impl<'a> Cut<'a> {
    /// Through `point`. By default it lies across z, or across a trivial axis.
    pub fn new(grid: &'a Grid, normal: Option<usize>, point: [f64; 3]) -> Self {
        let normal = normal.or((0..3).rev().find(|&axis| !grid.active()[axis])).unwrap_or(2);
        let mut cells = Block { index: 0, origin: [0; 3], cells: grid.cells() };
        let layer = ((point[normal] - grid.min()[normal]) / grid.spacing()[normal]) as usize;
        (cells.origin[normal], cells.cells[normal]) = (layer.min(grid.cells()[normal] - 1), 1);
        Self { grid, normal, cells }
    }

    /// Where the plane has a cell, or the cell's projection.
    pub fn offset_of(&self, mut cell: [usize; 3]) -> usize {
        cell[self.normal] = self.cells.origin[self.normal];
        self.cells.offset_of(cell)
    }

    /// The end of a title.
    pub fn place(&self) -> String {
        let (name, centre) = (AXES[self.normal], self.grid.centre(self.cells.origin)[self.normal]);
        if self.grid.active()[self.normal] {
            // Rounding may keep a cell's centre off zero.
            let is_zero = centre.abs() < 1e-9 * self.grid.spacing()[self.normal];
            format!("; the plane {name} = {} pc", short(if is_zero { 0.0 } else { centre / PC }))
        } else {
            String::new()
        }
    }

    /// The axes that run across it and up it.
    fn axes(&self) -> [usize; 2] {
        [[1, 2], [0, 2], [0, 1]][self.normal]
    }

    /// Whether it has two dimensions.
    pub(crate) fn is_map(&self) -> bool {
        self.axes().iter().all(|&axis| self.grid.cells()[axis] > 1)
    }

    /// A map with all `marks` projected onto it, or in one dimension a profile.
    pub(crate) fn panel(&self, values: Vec<f64>, scale: Scale, marks: &Marks) -> Panel {
        let (grid, cells, [across, up]) = (self.grid, self.grid.cells(), self.axes());
        let axis =
            |axis: usize| Axis::linear(&format!("{} [pc]", AXES[axis]), grid.min()[axis] / PC, grid.max()[axis] / PC);
        if self.is_map() {
            let map = Map::new([axis(across), axis(up)], scale, values, cells[across]);
            let project = |position: [f64; 3]| [map.x.share(position[across] / PC), map.y.share(position[up] / PC)];
            return Panel::Map(Map { marks: marks.projected(project), key: marks.key(), ..map });
        }
        let along = if cells[up] > 1 { up } else { across };
        // Both faces of each cell, so that one cell shows too.
        let faces = |(i, value): (usize, f64)| {
            [i, i + 1].map(|face| (axis(along).at(face as f64 / cells[along] as f64), value))
        };
        let curve = Curve::through("", values.into_iter().enumerate().flat_map(faces));
        Panel::Chart(Chart::new(axis(along), scale.axis.padded(), vec![curve]))
    }

    /// A map, or in one dimension a profile, on the scale of its own values.
    pub fn own_panel(&self, (values, look): (Vec<f64>, &Look), marks: &Marks) -> Panel {
        let values = look.converted(values);
        let scale = look.scale(&values);
        self.panel(values, scale, marks)
    }
}

#[cfg(test)]
mod tests {
    use photism_mesh::Boundary;

    use super::*;

    #[test]
    fn a_source_is_marked_where_it_projects_to() {
        let grid = Grid::new([4; 3], [0.0; 3], [8.0 * PC; 3], [[Boundary::Periodic; 2]; 3]);
        let marks = Marks { sources: vec![[2.0 * PC, PC, 4.0 * PC]], ..Marks::default() };
        let panel = Cut::new(&grid, Some(1), [0.0; 3]).own_panel((vec![1.0; 16], &Look::of_gas()[0]), &marks);
        let map = panel.map().unwrap();
        assert_eq!(map.marks[0].place, [0.25, 0.5]);
        assert!(map.key[0].label.starts_with("source"));
    }
}
