//! From cells to pixels, a tile at a time.

use photism_core::constants::PC;
use photism_mesh::{Block, Grid};
use rayon::prelude::*;

use crate::error::Error;
use crate::gas::Gas;
use crate::ray::{self, Segment};
use crate::view::{Tile, View, is_periodic, pieces};

/// The pixels whose values are found together, before they go to their planes.
const PIXELS_AT_ONCE: [usize; 3] = [32, 16, 1];

/// What a box of cells emits and absorbs.
pub(crate) struct Medium<C> {
    pub cells: Block,
    /// The light's heading, in cells per pc.
    pub heading: [f64; 3],
    /// The axes along which the box is the whole of a periodic grid.
    pub wraps: [bool; 3],
    values: Vec<C>,
}

impl<C> Medium<C> {
    #[inline]
    pub fn at(&self, cell: [usize; 3]) -> &C {
        &self.values[self.cells.offset_of(cell)]
    }
}

/// The physics of a tracer.
pub(crate) trait Transfer: Sync {
    type Cell: Copy + Default + Send + Sync;
    type Scratch: Default;

    /// The number of planes in each of its images.
    fn planes(&self) -> Vec<usize>;
    /// Those of a box of at most a block's size. Boxes come one after another, in a fixed order.
    fn cells(&mut self, gas: &dyn Gas, cells: &Block) -> Result<Vec<Self::Cell>, Error>;
    /// Adds what arrives along a `path` towards the observer to `sums`, which has a value for each plane.
    fn add_ray(&self, medium: &Medium<Self::Cell>, path: &[Segment], scratch: &mut Self::Scratch, sums: &mut [f64]);
}

/// What [`images`] takes.
pub(crate) fn bytes<T: Transfer>(transfer: &T, view: &View, grid: &Grid) -> f64 {
    let planes: usize = transfer.planes().iter().sum();
    let cells = view.tiles(grid).iter().map(|tile| tile.cells.count()).max().unwrap_or(0);
    let pixels = view.count() + view.count().min(PIXELS_AT_ONCE.iter().product());
    planes as f64 * pixels as f64 * size_of::<f32>() as f64 + cells as f64 * size_of::<T::Cell>() as f64
}

/// Each has its planes in order, and in those its rows. `progress` is told the share that is done.
pub(crate) fn images<T: Transfer>(
    transfer: &mut T,
    view: &View,
    gas: &dyn Gas,
    progress: &mut dyn FnMut(f64),
) -> Result<Vec<Vec<f32>>, Error> {
    let grid = gas.grid();
    let mut images: Vec<_> = transfer.planes().iter().map(|planes| vec![0.0; planes * view.count()]).collect();
    let mut done = 0.0;
    let mut advance = |part: &Block, of: usize| {
        done += 0.5 * part.count() as f64 / of as f64;
        progress(done.min(1.0));
    };
    for Tile { pixels, cells } in view.tiles(grid) {
        let heading = [0, 1, 2].map(|a| -view.direction[a] * PC / grid.spacing()[a]);
        let wraps =
            [0, 1, 2].map(|axis| is_periodic(gas.grid(), axis) && cells.cells[axis] == gas.grid().cells()[axis]);
        let mut medium = Medium { cells, heading, wraps, values: vec![T::Cell::default(); cells.count()] };
        for piece in pieces(&cells, [grid.block_side(); 3]) {
            for (row, values) in transfer.cells(gas, &piece)?.chunks(piece.cells[0]).enumerate() {
                let first = cells.offset_of(piece.cell_at(row * piece.cells[0]));
                medium.values[first..first + values.len()].copy_from_slice(values);
            }
            advance(&piece, grid.count());
        }
        for piece in pieces(&pixels, PIXELS_AT_ONCE) {
            let found = pixel_values(transfer, view, grid, &medium, &piece);
            for (plane, values) in images.iter_mut().flat_map(|image| image.chunks_mut(view.count())).enumerate() {
                for (offset, pixel) in found.iter().enumerate() {
                    let [column, row, _] = piece.cell_at(offset);
                    values[row * view.pixels[0] + column] = pixel[plane];
                }
            }
            advance(&piece, view.count());
        }
    }
    Ok(images)
}

/// For each of the `pixels`, the mean of its rays in each plane.
fn pixel_values<T: Transfer>(
    transfer: &T,
    view: &View,
    grid: &Grid,
    medium: &Medium<T::Cell>,
    pixels: &Block,
) -> Vec<Vec<f32>> {
    let planes = transfer.planes().iter().sum();
    let of_pixel = |(path, scratch): &mut (Vec<Segment>, T::Scratch), offset: usize| {
        let [across, up] = [0, 1].map(|side| view.rays(grid, side, pixels.cell_at(offset)[side]));
        let (mut sums, mut of_ray) = (vec![0.0; planes], vec![0.0; planes]);
        for ((x, width), (y, height)) in up.iter().flat_map(|&row| across.iter().map(move |&column| (column, row))) {
            ray::trace(&medium.cells, view.point(grid, [x, y]), medium.heading, path);
            transfer.add_ray(medium, path, scratch, &mut of_ray);
            sums.iter_mut().zip(&mut of_ray).for_each(|(sum, value)| *sum += width * height * std::mem::take(value));
        }
        sums.iter().map(|&sum| sum as f32).collect()
    };
    (0..pixels.count()).into_par_iter().map_init(Default::default, of_pixel).collect()
}
