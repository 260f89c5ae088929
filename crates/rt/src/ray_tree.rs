//! The tree of rays from each source (Abel & Wandelt 2002): where they start, and where they point.
//!
//! Its rules for [ray splitting](crate::splitting) and its [boundary conditions](crate::boundary) have their own
//! modules.

use std::f64::consts::PI;

use photism_mesh::Grid;

use crate::healpix::{Pixel, Rotation};
use crate::ray::{ColumnDensities, Ray};
use crate::settings::Settings;
use crate::source::Source;
use crate::thresholds::{Negligible, Termination};
use crate::units::Units;

/// Rays of this HEALPix level split no more. It resolves cells half a million away from their source.
pub(crate) const LAST_LEVEL: u8 = 20;

/// A source on the grid.
struct Root {
    /// In cells from the grid's lower corner.
    origin: [f64; 3],
    /// By band, erg/s.
    luminosity: [f64; 4],
    rotation: Rotation,
    /// By level and band: the luminosity at which a ray ends.
    faintest: [[f64; 4]; LAST_LEVEL as usize + 1],
}

/// The geometry of one trace.
pub(crate) struct RayTree<'a> {
    pub grid: &'a Grid,
    pub units: Units,
    /// A cell's sides, cm.
    pub spacing: [f64; 3],
    per_spacing: [f64; 3],
    roots: Vec<Root>,
    first_level: u8,
    /// Where the rays of level 0 would split, cm.
    pub first_split: f64,
    pub max_distance: f64,
    pub max_horizontal: f64,
    /// Where [plane-parallel light](crate::plane_parallel) starts, for rays that go down and up.
    pub plane_parallel_faces: [Option<usize>; 2],
    pub negligible: Negligible,
}

/// The face through which a ray leaves its cell.
pub(crate) struct Exit {
    pub axis: usize,
    /// From the source, cm.
    pub distance: f64,
}

impl<'a> RayTree<'a> {
    pub fn new(grid: &'a Grid, settings: &Settings, units: Units, sources: &[Source], step: u64) -> Self {
        let spacing = grid.spacing();
        let smallest_face = grid.cell_volume() / spacing.into_iter().fold(0.0, f64::max);
        let negligible = Negligible::new(settings, sources, smallest_face);
        let termination = Termination::new(settings, negligible);
        let root = |(index, source): (usize, &Source)| Root {
            origin: [0, 1, 2].map(|axis| snapped((source.position[axis] - grid.min()[axis]) / spacing[axis])),
            luminosity: source.by_band(),
            rotation: Rotation::random(settings.seed, step, index),
            faintest: std::array::from_fn(|level| termination.faintest(&units, source.by_band(), level as u8)),
        };
        // At a distance r, `12 A / (4π r²)` of the twelve rays cross a face of area A.
        let first_split = (12.0 * smallest_face / (4.0 * PI * settings.per_cell)).sqrt();
        Self {
            grid,
            units,
            spacing,
            per_spacing: spacing.map(f64::recip),
            roots: sources.iter().enumerate().map(root).collect(),
            first_level: settings.first_level,
            first_split: units.rounded(first_split, units.length),
            max_distance: units.rounded(settings.max_distance, units.length),
            max_horizontal: settings.max_horizontal,
            plane_parallel_faces: settings.plane_parallel_faces(grid),
            negligible,
        }
    }

    pub fn source_count(&self) -> usize {
        self.roots.len()
    }

    /// The indices of the sources that give any light.
    pub fn shining(&self) -> impl Iterator<Item = usize> {
        (0..self.roots.len()).filter(|&source| self.luminosity(source) != [0.0; 4])
    }

    /// Where a source is, in cells from the grid's lower corner.
    pub fn origin(&self, source: usize) -> [f64; 3] {
        self.roots[source].origin
    }

    /// A cell that a source lies in or on.
    pub fn source_cell(&self, source: usize) -> [usize; 3] {
        [0, 1, 2].map(|axis| (self.origin(source)[axis] as usize).min(self.grid.cells()[axis] - 1))
    }

    /// By band, erg/s.
    #[inline]
    pub fn luminosity(&self, source: usize) -> [f64; 4] {
        self.roots[source].luminosity
    }

    /// What a ray would carry in a band if nothing absorbed it: `L_src / N_ray`.
    #[inline]
    pub fn unattenuated(&self, ray: &Ray, band: usize) -> f64 {
        self.luminosity(ray.source as usize)[band] * Pixel::share_of_sky(ray.pixel.level)
    }

    /// The luminosity in a band at which it ends.
    #[inline(always)]
    pub fn faintest(&self, ray: &Ray, band: usize) -> f64 {
        self.roots[ray.source as usize].faintest[usize::from(ray.pixel.level)][band]
    }

    /// A source's first photon packets, before the [boundary conditions](RayTree::apply_boundaries).
    pub fn emit(&self, source: usize) -> impl Iterator<Item = Ray> {
        self.emit_at(self.first_level, source)
    }

    /// The same, if they were of this HEALPix level.
    pub fn emit_at(&self, level: u8, source: usize) -> impl Iterator<Item = Ray> {
        let root = &self.roots[source];
        let luminosity = root.luminosity.map(|power| power * Pixel::share_of_sky(level));
        Pixel::all(level).into_iter().map(move |pixel| {
            self.aimed(Ray {
                origin: root.origin,
                direction: [0.0; 3],
                distance: 0.0,
                luminosity,
                columns: ColumnDensities::default(),
                cell: [0; 3],
                source: source as u16,
                pixel,
                mirrored: [false; 3],
                outside: [false; 3],
                is_last: false,
            })
        })
    }

    /// Sets the direction and cell from the pixel.
    #[inline(always)]
    pub fn aimed(&self, mut ray: Ray) -> Ray {
        let direction = self.roots[ray.source as usize].rotation.turn(ray.pixel.centre());
        for axis in 0..3 {
            // No component is zero, so that every face is a finite way off.
            let along = direction[axis].abs().max(1e-30).copysign(direction[axis]);
            ray.direction[axis] = if ray.mirrored[axis] { -along } else { along };
            ray.cell[axis] = self.cell_entered(&ray, axis);
        }
        ray
    }

    /// The index along `axis` of the cell that a ray is in, or on a face is entering.
    #[inline(always)]
    pub fn cell_entered(&self, ray: &Ray, axis: usize) -> i32 {
        let position = self.position(ray, axis, ray.distance);
        let towards_zero = position as i32;
        let before =
            if ray.direction[axis] > 0.0 { position < towards_zero.into() } else { position <= towards_zero.into() };
        towards_zero - i32::from(before)
    }

    /// The coordinate, in cells, at `distance` along a ray.
    #[inline]
    pub fn position(&self, ray: &Ray, axis: usize, distance: f64) -> f64 {
        ray.origin[axis] + distance * ray.direction[axis] * self.per_spacing[axis]
    }

    pub fn exit(&self, ray: &Ray) -> Exit {
        let to_face = |axis: usize| {
            let face = f64::from(ray.cell[axis] + i32::from(ray.direction[axis] > 0.0));
            (face - ray.origin[axis]) * self.spacing[axis] / ray.direction[axis]
        };
        let axis = (0..3).min_by(|&a, &b| to_face(a).total_cmp(&to_face(b))).unwrap_or(0);
        Exit { axis, distance: to_face(axis) }
    }
}

/// A coordinate in cells, put on the nearest face if only rounding keeps it off.
fn snapped(position: f64) -> f64 {
    if (position - position.round()).abs() < 1e-9 { position.round() } else { position }
}
