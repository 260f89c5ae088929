//! A ray, and the photon packet that it carries.

use crate::healpix::Pixel;

/// The indices of the bands: the Lyman continuum, the photoelectric band, the Lyman-Werner band, and optical light,
/// which only pushes.
pub(crate) const LYC: usize = 0;
pub(crate) const PE: usize = 1;
pub(crate) const LW: usize = 2;
pub(crate) const OPTICAL: usize = 3;

/// The column densities that shield the Lyman-Werner band, from the source on, per cm².
#[derive(Clone, Copy, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct ColumnDensities<T> {
    pub h2: T,
    pub carbon: T,
}

/// A photon packet on its way. It fills 128 bytes, the most that the compiler copies without a call.
#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
pub(crate) struct Ray {
    /// The source, or its image beyond a periodic or reflecting face, in cells from the grid's lower corner.
    pub origin: [f64; 3],
    /// A unit vector.
    pub direction: [f64; 3],
    /// How far the ray has come, cm.
    pub distance: f64,
    /// By band, erg/s.
    pub luminosity: [f64; 4],
    pub columns: ColumnDensities<f32>,
    /// The cell that it is about to cross.
    pub cell: [i32; 3],
    pub source: u16,
    /// Its HEALPix level and pixel.
    pub pixel: Pixel,
    /// The axes along which mirrors have reversed it.
    pub mirrored: [bool; 3],
    /// The axes along which it has left the grid while part of its pixel has not. Such a ray lights nothing. It
    /// slides along the outermost cells, so that those of its children that are inside start rightly dimmed.
    pub outside: [bool; 3],
    /// Whether it is [too faint](crate::ray_tree::RayTree::is_worth_splitting) to split again.
    pub is_last: bool,
}

impl Ray {
    /// Its cell, once that is in the grid.
    #[inline]
    pub fn grid_cell(&self) -> [usize; 3] {
        self.cell.map(|index| index as usize)
    }

    /// Its direction before any mirror.
    #[inline]
    pub fn first_direction(&self) -> [f64; 3] {
        [0, 1, 2].map(|axis| if self.mirrored[axis] { -self.direction[axis] } else { self.direction[axis] })
    }

    #[inline]
    pub fn is_outside(&self) -> bool {
        self.outside != [false; 3]
    }
}
