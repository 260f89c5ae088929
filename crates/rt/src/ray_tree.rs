//! The tree of rays from each source (Abel & Wandelt 2002): where they start, and where they point.
//!
//! Its rules for [ray splitting](crate::splitting) and its [boundary conditions](crate::boundary) have their own
//! modules.

use std::f64::consts::PI;

use photism_mesh::{Boundary, Grid};

use crate::groups::{Group, Groups, Room, distance};
use crate::healpix::{Pixel, Rotation};
use crate::mirrors::{in_cells, share_of_grid};
use crate::ray::{ColumnDensities, Ray};
use crate::settings::Settings;
use crate::source::Source;
use crate::thresholds::{Negligible, Termination};
use crate::units::Units;

/// On a larger grid, a source sends its rays in scattered order, so that far blocks get light early and work at the same time.
/// That makes worse use of the cache, and rays a fifth dearer.
const MOST_BLOCKS_LIT_IN_ORDER: usize = 2048;

/// Rays of this HEALPix level split no more. It resolves cells half a million away from their source.
pub(crate) const LAST_LEVEL: u8 = 20;

/// Rays do not merge within so many cells of a group's centre.
const LEAST_GROUP_RADIUS: f64 = 4.0;

/// Seen along an axis, rays lie less evenly than on the sphere. It takes so many times more to make them as smooth.
const SURPLUS_IN_PROJECTION: f64 = 16.0;

/// Along two such axes, rays split until they are so many times `per_cell`: at the defaults, their first number.
const RAYS_FOR_A_SHEET: f64 = 768.0;

/// Where the rays of a source or a group begin.
#[derive(Clone, Copy)]
pub(crate) struct Start {
    /// Their HEALPix level.
    pub level: u8,
    /// cm.
    distance: f64,
}

/// The place of a source or a group in the group that takes over its light.
#[derive(Clone, Copy)]
pub(crate) struct Membership {
    /// That group's index, which follows those of the sources.
    pub group: usize,
    /// From its centre, cm.
    pub offset: [f64; 3],
    /// Those of the [`Group`].
    pub radius: f64,
    pub aim: f64,
}

/// A source on the grid, or a [group](crate::groups) of them.
struct Root {
    start: Start,
    membership: Option<Membership>,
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
    /// The sources, then the groups.
    roots: Vec<Root>,
    source_count: usize,
    /// By level: where its rays split, cm.
    pub split_distances: [f64; LAST_LEVEL as usize],
    /// The periodic axes of one cell. A ray never leaves that cell.
    pub endless: [bool; 3],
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
        // At a distance r, `12 A / (4π r²)` of the twelve rays cross a face of area A.
        let first_split = (12.0 * smallest_face / (4.0 * PI * settings.per_cell)).sqrt();
        let first_split = units.rounded(first_split, units.length);
        let endless = [0, 1, 2].map(|axis| !grid.active()[axis] && grid.boundaries(axis)[0] == Boundary::Periodic);
        let split_distance = |level: usize| {
            let in_projection = split_in_projection(spacing, endless, settings.per_cell, level as u8);
            (first_split * f64::from(1 << level)).max(units.rounded(in_projection, units.length))
        };
        let Groups { all: groups, parents } = groups(grid, settings, sources);
        let group = |index: usize| &groups[index - sources.len()];
        let root = |(index, source): (usize, &Source)| {
            let start = if index < sources.len() {
                Start { level: settings.first_level, distance: 0.0 }
            } else {
                let distance = group(index).radius;
                let level = (1..LAST_LEVEL).find(|level| first_split * f64::from(1 << level) > distance);
                Start { level: level.unwrap_or(LAST_LEVEL), distance }
            };
            let membership = |parent: usize| {
                let Group { source: centre, radius, aim } = *group(parent);
                let offset = [0, 1, 2].map(|axis| source.position[axis] - centre.position[axis]);
                Membership { group: parent, offset, radius, aim }
            };
            Root {
                start,
                membership: parents[index].map(membership),
                origin: in_cells(grid, source.position),
                luminosity: source.by_band(),
                rotation: Rotation::random(settings.seed, step, index),
                faintest: std::array::from_fn(|level| termination.faintest(&units, source.by_band(), level as u8)),
            }
        };
        Self {
            grid,
            units,
            spacing,
            per_spacing: spacing.map(f64::recip),
            roots: sources.iter().chain(groups.iter().map(|group| &group.source)).enumerate().map(root).collect(),
            source_count: sources.len(),
            split_distances: std::array::from_fn(split_distance),
            endless,
            max_distance: units.rounded(settings.max_distance, units.length),
            max_horizontal: settings.max_horizontal,
            plane_parallel_faces: settings.plane_parallel_faces(grid),
            negligible,
        }
    }

    pub fn source_count(&self) -> usize {
        self.source_count
    }

    /// The indices of the sources that give any light.
    pub fn shining(&self) -> impl Iterator<Item = usize> {
        (0..self.source_count).filter(|&source| self.luminosity(source) != [0.0; 4])
    }

    /// Those and the indices of the groups, in waves. A group's light comes from earlier waves.
    pub fn waves(&self) -> Vec<Vec<usize>> {
        let mut waves = vec![self.shining().collect::<Vec<_>>()];
        let mut numbers = vec![1; self.roots.len()];
        for group in (self.source_count..self.roots.len()).rev() {
            let number = numbers[group];
            waves.resize(waves.len().max(number + 1), Vec::new());
            waves[number].push(group);
            self.membership(group).inspect(|outer| numbers[outer.group] = numbers[outer.group].max(number + 1));
        }
        waves
    }

    pub fn rotation(&self, source: usize) -> &Rotation {
        &self.roots[source].rotation
    }

    pub fn start(&self, source: usize) -> Start {
        self.roots[source].start
    }

    #[inline]
    pub fn membership(&self, source: usize) -> Option<&Membership> {
        self.roots[source].membership.as_ref()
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
        self.emit_at(self.start(source).level, source)
    }

    /// The same, if they were of this HEALPix level.
    pub fn emit_at(&self, level: u8, source: usize) -> impl Iterator<Item = Ray> {
        let luminosity = self.luminosity(source).map(|power| power * Pixel::share_of_sky(level));
        let is_for_cluster = self.grid.block_count() > MOST_BLOCKS_LIT_IN_ORDER;
        let pixels = if is_for_cluster { Pixel::all_scattered(level) } else { Pixel::all(level) };
        pixels.into_iter().map(move |pixel| self.first_ray(source, pixel, luminosity, ColumnDensities::default()))
    }

    /// A ray at the start of a source or a group.
    #[inline]
    pub fn first_ray(&self, source: usize, pixel: Pixel, luminosity: [f64; 4], columns: ColumnDensities<f32>) -> Ray {
        self.aimed(Ray {
            origin: self.origin(source),
            direction: [0.0; 3],
            distance: self.start(source).distance,
            luminosity,
            columns,
            cell: [0; 3],
            source: source as u16,
            pixel,
            mirrored: [false; 3],
            outside: [false; 3],
            is_last: false,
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

/// Along an `endless` axis a cell meets all rays that pass above and below it too, so fewer are needed. Returns the
/// distance out to which those of a `level` will do for that reason, cm.
fn split_in_projection(spacing: [f64; 3], endless: [bool; 3], per_cell: f64, level: u8) -> f64 {
    let sides: Vec<f64> = (0..3).filter(|&axis| !endless[axis]).map(|axis| spacing[axis]).collect();
    match sides[..] {
        [_, _, _] => 0.0,
        // At a distance R from the axis, `Δx / (2π R)` of all rays cross a side.
        [a, b] => a.min(b) / (2.0 * PI * Pixel::share_of_sky(level) * per_cell * SURPLUS_IN_PROJECTION),
        _ if Pixel::share_of_sky(level) * per_cell * RAYS_FOR_A_SHEET > 1.001 => 0.0,
        _ => f64::INFINITY,
    }
}

/// None without [`Settings::merge`]. A source on a mirror stands for its image too, and so stays apart.
fn groups(grid: &Grid, settings: &Settings, sources: &[Source]) -> Groups {
    let is_on_mirror = |source: &Source| share_of_grid(grid, in_cells(grid, source.position)) < 1.0;
    let may_merge = |source: &Source| settings.merge && source.by_band() != [0.0; 4] && !is_on_mirror(source);
    let planes = settings.plane_parallel_faces(grid);
    let reach = |point: [f64; 3]| {
        let farthest = [0, 1, 2].map(|axis| match grid.boundaries(axis) {
            [Boundary::Outflow, Boundary::Outflow] => {
                (point[axis] - grid.min()[axis]).max(grid.max()[axis] - point[axis])
            }
            faces if faces.contains(&Boundary::Outflow) => 2.0 * grid.length(axis),
            _ => f64::INFINITY,
        });
        let to_plane = |&face: &usize| (grid.min()[2] + face as f64 * grid.spacing()[2] - point[2]).abs();
        let ends = planes.iter().flatten().map(to_plane).chain([settings.max_distance, settings.max_horizontal]);
        ends.fold(distance(farthest, [0.0; 3]), f64::min)
    };
    let least_radius = LEAST_GROUP_RADIUS * grid.spacing().into_iter().fold(0.0, f64::max);
    Groups::new(
        sources,
        (0..sources.len()).filter(|&i| may_merge(&sources[i])).collect(),
        &Room { least_radius, reach },
    )
}
