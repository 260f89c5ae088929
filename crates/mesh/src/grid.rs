//! The grid's geometry and its blocks.

use std::sync::Arc;

use crate::block::Block;
use crate::share::Share;

/// Cells along each side of a block, for a grid of zero to three dimensions.
const BLOCK_SIDES: [usize; 4] = [1, 1024, 128, 32];
/// A grid that would be one block is halved along each axis, for the threads to share, if it has so many cells.
const FEWEST_TO_SHARE: usize = 4096;

/// A boundary condition: what lies beyond a face of the grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Boundary {
    /// More of the last cell's gas.
    Outflow,
    /// The opposite side of the grid.
    Periodic,
    /// The grid's mirror image.
    Reflect,
}

/// The rotation of a shearing box (Goldreich & Lynden-Bell 1965). x points away from the galaxy's centre, and the
/// background flows at `v_y = -qΩx`. Its x faces slide past each other: `f(x + L_x, y) = f(x, y + qΩ L_x t)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shear {
    /// `Ω`, 1/s.
    pub omega: f64,
    /// `-d ln Ω / d ln R`.
    pub q: f64,
}

impl Shear {
    /// The background's `v_y`.
    #[inline]
    pub fn flow_at(&self, x: f64) -> f64 {
        -self.q * self.omega * x
    }
}

/// A box of equal cells. An axis with one cell is trivial: nothing flows along it.
#[derive(Clone, Debug)]
pub struct Grid {
    cells: [usize; 3],
    min: [f64; 3],
    max: [f64; 3],
    boundaries: [[Boundary; 2]; 3],
    block_side: usize,
    pub(crate) shear: Option<Shear>,
    shear_offset: f64,
    /// The domain decomposition; `None` if this process holds every block.
    pub(crate) share: Option<Arc<Share>>,
}

impl Grid {
    /// `cells` between the corners `min` and `max`, with the lower and upper boundary condition of each axis.
    ///
    /// # Panics
    /// If an axis has no cells or no length, or is periodic on one side only.
    pub fn new(cells: [usize; 3], min: [f64; 3], max: [f64; 3], boundaries: [[Boundary; 2]; 3]) -> Self {
        for axis in 0..3 {
            assert!(cells[axis] > 0 && max[axis] > min[axis], "axis {axis} is empty");
            let [lower, upper] = boundaries[axis].map(|side| side == Boundary::Periodic);
            assert_eq!(lower, upper, "axis {axis} is periodic on one side");
        }
        let dimensions = cells.iter().filter(|&&count| count > 1).count();
        let longest = cells.into_iter().max().unwrap_or(1);
        let is_halved = longest <= BLOCK_SIDES[dimensions] && cells.iter().product::<usize>() >= FEWEST_TO_SHARE;
        Self {
            cells,
            min,
            max,
            boundaries,
            block_side: if is_halved { longest.div_ceil(2) } else { BLOCK_SIDES[dimensions] },
            shear: None,
            shear_offset: 0.0,
            share: None,
        }
    }

    /// The same grid as a shearing box, at the time 0.
    ///
    /// # Panics
    /// If it is not periodic along x and y.
    #[must_use]
    pub fn with_shear(self, shear: Shear) -> Self {
        assert_eq!(self.boundaries[..2], [[Boundary::Periodic; 2]; 2]);
        Self { shear: Some(shear), ..self }
    }

    /// If it is a shearing box.
    #[inline]
    pub fn shear(&self) -> Option<Shear> {
        self.shear
    }

    /// How far its x faces have slid at `time`, less whole periods of y.
    pub fn shear_offset_at(&self, time: f64) -> f64 {
        self.shear.map_or(0.0, |shear| (shear.flow_at(-self.length(0)) * time).rem_euclid(self.length(1)))
    }

    /// The same at the time that this copy of the grid was last [slid](Grid::slide_to) to. A field's copy is never slid.
    #[inline]
    pub fn shear_offset(&self) -> f64 {
        self.shear_offset
    }

    /// Sets the offset with which it finds the images of points and cells.
    pub fn slide_to(&mut self, offset: f64) {
        self.shear_offset = offset;
    }

    /// The same grid in blocks of another size, for tests of the seams.
    #[must_use]
    pub fn with_block_side(self, block_side: usize) -> Self {
        Self { block_side, ..self }
    }

    /// Cells along each axis.
    #[inline]
    pub fn cells(&self) -> [usize; 3] {
        self.cells
    }

    /// The number of cells.
    pub fn count(&self) -> usize {
        self.cells.iter().product()
    }

    /// The lower corner.
    pub fn min(&self) -> [f64; 3] {
        self.min
    }

    /// The upper corner.
    pub fn max(&self) -> [f64; 3] {
        self.max
    }

    /// From face to face.
    #[inline]
    pub fn length(&self, axis: usize) -> f64 {
        self.max[axis] - self.min[axis]
    }

    /// The lower and upper boundary condition of `axis`. Shearing faces count as periodic.
    #[inline]
    pub fn boundaries(&self, axis: usize) -> [Boundary; 2] {
        self.boundaries[axis]
    }

    /// Which axes have more than one cell.
    #[inline]
    pub fn active(&self) -> [bool; 3] {
        self.cells.map(|count| count > 1)
    }

    /// A cell's sides.
    #[inline]
    pub fn spacing(&self) -> [f64; 3] {
        [0, 1, 2].map(|axis| (self.max[axis] - self.min[axis]) / self.cells[axis] as f64)
    }

    /// A cell's volume.
    pub fn cell_volume(&self) -> f64 {
        self.spacing().iter().product()
    }

    /// The coordinate of the centre of cell `index` along `axis`. Mirror images get exactly opposite offsets from
    /// the grid's centre.
    pub fn centre_along(&self, axis: usize, index: usize) -> f64 {
        let offset = index as f64 + 0.5 - 0.5 * self.cells[axis] as f64;
        0.5 * (self.min[axis] + self.max[axis]) + offset * self.spacing()[axis]
    }

    /// How far the centre of cell `index` lies past `point` along `axis`; on a periodic axis, past its nearest image.
    /// Along a trivial axis there is no distance. It leaves out the shear of that image.
    pub fn offset_along(&self, axis: usize, index: usize, point: f64) -> f64 {
        if !self.active()[axis] {
            return 0.0;
        }
        self.nearest_image(axis, self.centre_along(axis, index) - point)
    }

    fn nearest_image(&self, axis: usize, offset: f64) -> f64 {
        let period = self.max[axis] - self.min[axis];
        if self.boundaries[axis][0] == Boundary::Periodic {
            offset - period * (offset / period).round()
        } else {
            offset
        }
    }

    /// The way from one point to another, or to its nearest periodic image.
    pub fn separation(&self, from: [f64; 3], to: [f64; 3]) -> [f64; 3] {
        let to = [to[0], to[1] + self.slide_between(from[0], to[0]), to[2]];
        [0, 1, 2].map(|axis| self.nearest_image(axis, to[axis] - from[axis]))
    }

    /// How far along y the shear has moved that image of the place `to` which is nearest along x to the place `from`.
    pub fn slide_between(&self, from: f64, to: f64) -> f64 {
        ((to - from) / self.length(0)).round() * self.shear_offset
    }

    /// A point's periodic image in the grid.
    pub fn wrapped(&self, mut point: [f64; 3]) -> [f64; 3] {
        point[1] += (point[0] - self.min[0]).div_euclid(self.length(0)) * self.shear_offset;
        [0, 1, 2].map(|axis| {
            let (min, max) = (self.min[axis], self.max[axis]);
            let stays = self.boundaries[axis][0] != Boundary::Periodic || (min..max).contains(&point[axis]);
            if stays { point[axis] } else { (min + (point[axis] - min).rem_euclid(max - min)).min(max) }
        })
    }

    /// The cell that a point in the grid lies in; on a face, the upper one.
    pub fn cell_holding(&self, point: [f64; 3]) -> [usize; 3] {
        [0, 1, 2]
            .map(|axis| (((point[axis] - self.min[axis]) / self.spacing()[axis]) as usize).min(self.cells[axis] - 1))
    }

    /// A cell's longest side along the active axes.
    pub fn longest_active_side(&self) -> f64 {
        (0..3).filter(|&axis| self.active()[axis]).map(|axis| self.spacing()[axis]).fold(0.0, f64::max)
    }

    /// The grid's own longest side along those.
    pub fn longest_active_length(&self) -> f64 {
        (0..3).filter(|&axis| self.active()[axis]).map(|axis| self.max[axis] - self.min[axis]).fold(0.0, f64::max)
    }

    /// The centre of a cell.
    pub fn centre(&self, cell: [usize; 3]) -> [f64; 3] {
        [0, 1, 2].map(|axis| self.centre_along(axis, cell[axis]))
    }

    /// The same grid in blocks of the full size, as snapshots have it. A small grid is then one.
    #[must_use]
    pub fn unhalved(&self) -> Self {
        let dimensions = self.active().into_iter().filter(|&is_active| is_active).count();
        Self { block_side: BLOCK_SIDES[dimensions], share: None, ..self.clone() }
    }

    /// The most cells that a block has along an axis.
    pub fn block_side(&self) -> usize {
        self.block_side
    }

    /// The number of blocks along each axis.
    pub fn blocks_along(&self) -> [usize; 3] {
        self.cells.map(|count| count.div_ceil(self.block_side))
    }

    /// The number of blocks.
    pub fn block_count(&self) -> usize {
        self.blocks_along().iter().product()
    }

    /// The block with this index. The last along each axis may be smaller than the others.
    pub fn block(&self, index: usize) -> Block {
        let [nx, ny, _] = self.blocks_along();
        self.block_holding([index % nx, index / nx % ny, index / (nx * ny)].map(|place| place * self.block_side))
    }

    /// Every block, in order.
    pub fn blocks(&self) -> impl Iterator<Item = Block> + '_ {
        (0..self.block_count()).map(|index| self.block(index))
    }

    /// The block that holds a cell.
    pub fn block_holding(&self, cell: [usize; 3]) -> Block {
        let [nx, ny, _] = self.blocks_along();
        let place = cell.map(|index| index / self.block_side);
        let origin = place.map(|place| place * self.block_side);
        let cells = [0, 1, 2].map(|axis| self.block_side.min(self.cells[axis] - origin[axis]));
        Block { index: place[0] + nx * (place[1] + ny * place[2]), origin, cells }
    }

    /// The column whose gas the column `index` has, which may lie beyond the grid, and how far along y that gas lies.
    pub fn column_image(&self, index: isize) -> (usize, f64) {
        let count = self.cells[0] as isize;
        match self.shear {
            Some(_) => (index.rem_euclid(count) as usize, index.div_euclid(count) as f64 * self.shear_offset),
            None => (self.image_along(0, index).0, 0.0),
        }
    }

    /// The cell so many `steps` from another, or its image; past a shearing face, the one that covers most of that.
    pub fn cell_near(&self, cell: [usize; 3], steps: [isize; 3]) -> [usize; 3] {
        let (x, slide) = self.column_image(cell[0] as isize + steps[0]);
        let rows = if slide == 0.0 { 0 } else { (slide / self.spacing()[1]).round() as isize };
        [
            x,
            self.image_along(1, cell[1] as isize + steps[1] + rows).0,
            self.image_along(2, cell[2] as isize + steps[2]).0,
        ]
    }

    /// The cell along `axis` whose gas a cell beyond the grid has, and whether it is mirrored. No one cell lies past a
    /// shearing face, so there it is the last.
    pub fn image_along(&self, axis: usize, mut index: isize) -> (usize, bool) {
        let count = self.cells[axis] as isize;
        let mut mirrored = false;
        while !(0..count).contains(&index) {
            let upper = index >= count;
            match self.boundaries[axis][usize::from(upper)] {
                Boundary::Periodic if axis > 0 || self.shear.is_none() => index = index.rem_euclid(count),
                Boundary::Outflow | Boundary::Periodic => index = index.clamp(0, count - 1),
                Boundary::Reflect => {
                    index = if upper { 2 * count } else { 0 } - 1 - index;
                    mirrored = !mirrored;
                }
            }
        }
        (index as usize, mirrored)
    }
}
