//! How the grid lies on the sky.

use photism_mesh::{AXES, Block, Boundary, Grid};

use crate::error::{Error, require};

/// Along a side of an image whose pixels are not the cells.
const MOST_PIXELS: usize = 8192;
/// Along a cell's side in such an image. With one, a cell's flux would depend on where the rays happen to cross it.
const RAYS_PER_CELL: f64 = 2.0;
/// A view that drifts by fewer cells along an axis, on its way through the grid, is taken as square to that axis. Its rays
/// would else beat against the faces that they graze.
const LEAST_TILT: f64 = 0.1;
/// The cells behind a tile of a view along an axis, unless one pixel has more.
const CELLS_PER_TILE: usize = 1 << 19;

pub(crate) fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn unit(vector: [f64; 3]) -> [f64; 3] {
    let length = vector[0].hypot(vector[1]).hypot(vector[2]);
    // Adding zero clears the sign of a zero.
    vector.map(|part| part / length + 0.0)
}

fn nearest_axis(vector: [f64; 3]) -> usize {
    (0..3).max_by(|&a, &b| vector[a].abs().total_cmp(&vector[b].abs())).unwrap_or(2)
}

/// The axis that `vector` lies along, if there is one.
pub fn axis_of(vector: [f64; 3]) -> Option<usize> {
    (vector.iter().filter(|&&part| part != 0.0).count() == 1).then(|| nearest_axis(vector))
}

/// Whether the gas beyond a face of `axis` is that straight across the grid.
pub(crate) fn is_periodic(grid: &Grid, axis: usize) -> bool {
    grid.boundaries(axis)[0] == Boundary::Periodic && (axis > 0 || grid.shear().is_none())
}

/// A unit vector without the parts that are too [slight](LEAST_TILT).
fn squared_up(grid: &Grid, direction: [f64; 3]) -> [f64; 3] {
    let (main, way) = (nearest_axis(direction), dot(direction.map(f64::abs), [0, 1, 2].map(|a| grid.length(a))));
    let is_slight =
        |a: usize| a != main && direction[a].abs() < 1e-2 && direction[a].abs() * way < LEAST_TILT * grid.spacing()[a];
    unit([0, 1, 2].map(|a| if is_slight(a) { 0.0 } else { direction[a] }))
}

/// An image's place and pixels. Its columns run from east to west, and its rows from south to north.
#[derive(Clone, Debug, PartialEq)]
pub struct View {
    /// The unit vector from the observer into the grid.
    pub direction: [f64; 3],
    /// The unit vector to the left.
    pub east: [f64; 3],
    /// The unit vector upwards.
    pub north: [f64; 3],
    /// The point of the grid at the image's centre, cm.
    pub centre: [f64; 3],
    /// Columns and rows.
    pub pixels: [usize; 2],
    /// A pixel's width and height, cm.
    pub pixel_size: [f64; 2],
    /// Whether the sky repeats the image across and upwards.
    pub(crate) repeats: [bool; 2],
    /// Along a pixel's side that is oblique to the grid.
    rays: usize,
    /// The line of sight, where each pixel is a row of cells.
    axis: Option<usize>,
}

/// A rectangle of pixels, and the box of cells that their rays cross.
pub(crate) struct Tile {
    pub pixels: Block,
    pub cells: Block,
}

impl View {
    pub(crate) fn new(grid: &Grid, direction: [f64; 3], pixels: Option<usize>) -> Result<Self, Error> {
        let direction = unit(direction);
        require((dot(direction, direction) - 1.0).abs() < 1e-9, || {
            "the direction must be finite, and not zero".into()
        })?;
        let direction = squared_up(grid, direction);
        let up = if nearest_axis(direction) == 2 { 1 } else { 2 };
        let north = unit([0, 1, 2].map(|a| f64::from(a == up) - direction[up] * direction[a]));
        let east = unit([(1, 2), (2, 0), (0, 1)].map(|(a, b)| north[a] * direction[b] - north[b] * direction[a]));
        let centre = [0, 1, 2].map(|a| 0.5 * (grid.min()[a] + grid.max()[a]));
        let axis = axis_of(direction).filter(|_| pixels.is_none());
        let (pixels, pixel_size, rays) = match axis {
            Some(_) => {
                let sides = [east, north].map(nearest_axis);
                (sides.map(|a| grid.cells()[a]), sides.map(|a| grid.spacing()[a]), 1)
            }
            None => square_pixels(grid, [east, north], pixels)?,
        };
        let repeats = [0, 1].map(|side| {
            let a = nearest_axis([east, north][side]);
            let spans_grid = (pixels[side] as f64 * pixel_size[side] / grid.length(a) - 1.0).abs() < 1e-9;
            axis_of(direction).is_some() && spans_grid && (is_periodic(grid, a) || !grid.active()[a])
        });
        Ok(Self { direction, east, north, centre, pixels, pixel_size, repeats, rays, axis })
    }

    /// The image's width and height, cm.
    pub fn size(&self) -> [f64; 2] {
        [0, 1].map(|side| self.pixels[side] as f64 * self.pixel_size[side])
    }

    /// Of pixels.
    pub fn count(&self) -> usize {
        self.pixels[0] * self.pixels[1]
    }

    /// Where a pixel's rays lie along a `side` of the image, in pixels, and each one's share of the pixel.
    pub(crate) fn rays(&self, grid: &Grid, side: usize, pixel: usize) -> Vec<(f64, f64)> {
        let start = pixel as f64;
        let Some(axis) = axis_of([self.east, self.north][side]) else {
            let share = 1.0 / self.rays as f64;
            return (0..self.rays).map(|ray| (start + (ray as f64 + 0.5) * share, share)).collect();
        };
        // Evenly spaced rays would beat against the faces that are seen edge on. So each cell has its own.
        let cell = grid.spacing()[axis] / self.pixel_size[side];
        let first_face = 0.5 * (self.pixels[side] as f64 - cell * grid.cells()[axis] as f64);
        let overlap = |index: usize| {
            let [low, high] =
                [index, index + 1].map(|face| (first_face + face as f64 * cell).clamp(start, start + 1.0));
            (0.5 * (low + high), high - low)
        };
        let [first, last] = [start, start + 1.0].map(|edge| ((edge - first_face) / cell) as usize);
        (first..=last.min(grid.cells()[axis] - 1)).map(overlap).filter(|&(_, share)| share > 1e-9).collect()
    }

    /// A point on the ray through a place in the image, which is in pixels from its lower left corner. The point is in
    /// cells from the grid's corner.
    pub(crate) fn point(&self, grid: &Grid, place: [f64; 2]) -> [f64; 3] {
        let [west, north] = [0, 1].map(|side| (place[side] - 0.5 * self.pixels[side] as f64) * self.pixel_size[side]);
        [0, 1, 2]
            .map(|a| 0.5 * grid.cells()[a] as f64 + (north * self.north[a] - west * self.east[a]) / grid.spacing()[a])
    }

    /// Along an axis, columns of a few blocks' worth of cells; otherwise the whole grid.
    pub(crate) fn tiles(&self, grid: &Grid) -> Vec<Tile> {
        let whole = Block { index: 0, origin: [0; 3], cells: grid.cells() };
        let Some(axis) = self.axis else {
            let pixels = Block { cells: [self.pixels[0], self.pixels[1], 1], ..whole };
            return vec![Tile { pixels, cells: whole }];
        };
        let mut side = grid.block_side();
        let area = |side: usize| side.min(self.pixels[0]) * side.min(self.pixels[1]);
        while side > 1 && area(side).saturating_mul(whole.cells[axis]) > CELLS_PER_TILE {
            side = side.div_ceil(2);
        }
        let [across, up] = [self.east, self.north].map(nearest_axis);
        let tile = |cells: Block| {
            let from_east = whole.cells[across] - 1 - cells.last()[across];
            let column = if self.east[across] > 0.0 { from_east } else { cells.origin[across] };
            let origin = [column, cells.origin[up], 0];
            Tile { pixels: Block { index: 0, origin, cells: [cells.cells[across], cells.cells[up], 1] }, cells }
        };
        pieces(&whole, [0, 1, 2].map(|a| if a == axis { whole.cells[a] } else { side })).map(tile).collect()
    }
}

/// The numbers and size of square pixels that cover the grid, and the rays along each one's side.
fn square_pixels(
    grid: &Grid,
    sides: [[f64; 3]; 2],
    wanted: Option<usize>,
) -> Result<([usize; 2], [f64; 2], usize), Error> {
    if let Some(flat) = (0..3).find(|&a| !grid.active()[a]) {
        return Err(Error::Request(format!(
            "the grid has one cell along {}, so it can be seen only along an axis, with a pixel for each cell",
            AXES[flat]
        )));
    }
    let extent = sides.map(|side| dot(side.map(f64::abs), [0, 1, 2].map(|a| grid.length(a))));
    let (longer, cell) = (extent[0].max(extent[1]), grid.spacing().into_iter().fold(f64::INFINITY, f64::min));
    let covering = |length: f64, size: f64| ((length / size - 1e-6).ceil() as usize).max(1);
    let size = match wanted {
        Some(count) => {
            let cause = || format!("there may be 1 to {MOST_PIXELS} pixels along a side, not {count}");
            require((1..=MOST_PIXELS).contains(&count), cause).map(|()| longer / count as f64)?
        }
        None => cell.max(longer / MOST_PIXELS as f64),
    };
    let rays = covering(RAYS_PER_CELL * size, cell).min(2 * MOST_PIXELS / covering(longer, size));
    Ok((extent.map(|length| covering(length, size)), [size; 2], rays))
}

/// A box, cut into boxes of at most these `sides`.
pub(crate) fn pieces(whole: &Block, sides: [usize; 3]) -> impl Iterator<Item = Block> + use<> {
    let whole = *whole;
    let places = Block { index: 0, origin: [0; 3], cells: [0, 1, 2].map(|a| whole.cells[a].div_ceil(sides[a])) };
    (0..places.count()).map(move |index| {
        let place = places.cell_at(index);
        let origin = [0, 1, 2].map(|a| whole.origin[a] + place[a] * sides[a]);
        Block { index, origin, cells: [0, 1, 2].map(|a| sides[a].min(whole.cells[a] - place[a] * sides[a])) }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tile_has_no_more_cells_in_a_deeper_or_wider_grid() {
        for cells in [[64, 64, 4096], [2048, 2048, 2048], [8192, 1, 8192]] {
            let grid = Grid::new(cells, [0.0; 3], [1.0; 3], [[Boundary::Outflow; 2]; 3]);
            let tiles = View::new(&grid, [0.0, 0.0, -1.0], None).unwrap().tiles(&grid);
            assert!(tiles.iter().all(|tile| tile.cells.count() <= 16 * 32 * 32 * 32));
            assert_eq!(tiles.iter().map(|tile| tile.cells.count()).sum::<usize>(), grid.count());
        }
    }
}
