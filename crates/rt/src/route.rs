//! Where rays start, split and end, and what the grid's faces do to them.

use std::f64::consts::PI;

use photism_mesh::{Boundary, Grid};

use crate::healpix::{Pixel, Rotation};
use crate::ray::Ray;
use crate::{Settings, Source};

/// Rays of this level split no more. It resolves cells half a million away from their source.
const LAST_LEVEL: u8 = 20;

/// A source on the grid.
struct Emitter {
    origin: [f64; 3],
    luminosity: [f64; 3],
    rotation: Rotation,
}

/// The geometry of one trace.
pub(crate) struct Router<'a> {
    grid: &'a Grid,
    pub spacing: [f64; 3],
    per_spacing: [f64; 3],
    emitters: Vec<Emitter>,
    first_level: u8,
    /// Where the rays of level 0 would split, cm.
    first_split: f64,
    max_distance: f64,
    least_transmission: f64,
}

impl<'a> Router<'a> {
    pub fn new(grid: &'a Grid, settings: &Settings, sources: &[Source], step: u64) -> Self {
        let spacing = grid.spacing();
        let emitter = |(index, source): (usize, &Source)| {
            let origin = [0, 1, 2].map(|axis| snapped((source.position[axis] - grid.min()[axis]) / spacing[axis]));
            // A source on a mirror is that of the whole problem; the mirror folds its other half back.
            let on_mirror = |&(axis, side): &(usize, usize)| {
                grid.boundaries(axis)[side] == Boundary::Reflect && origin[axis] == (side * grid.cells()[axis]) as f64
            };
            let mirrors = (0..3).flat_map(|axis| [(axis, 0), (axis, 1)]).filter(on_mirror).count();
            let luminosity = [source.lyc, source.pe, source.lw].map(|power| power / f64::from(1 << mirrors));
            Emitter { origin, luminosity, rotation: Rotation::random(settings.seed, step, index) }
        };
        let smallest_face = grid.cell_volume() / spacing.into_iter().fold(0.0, f64::max);
        Self {
            grid,
            spacing,
            per_spacing: spacing.map(f64::recip),
            emitters: sources.iter().enumerate().map(emitter).collect(),
            first_level: settings.first_level,
            first_split: (12.0 * smallest_face / (4.0 * PI * settings.per_cell)).sqrt(),
            max_distance: settings.max_distance,
            least_transmission: (-settings.max_tau).exp(),
        }
    }

    /// What a source sends into the grid, by band.
    pub fn luminosity(&self, source: usize) -> [f64; 3] {
        self.emitters[source].luminosity
    }

    /// A source's first rays, not yet [placed](Router::place).
    pub fn emit(&self, source: usize) -> impl Iterator<Item = Ray> {
        let emitter = &self.emitters[source];
        let luminosity = emitter.luminosity.map(|power| power * share(self.first_level));
        Pixel::all(self.first_level).into_iter().map(move |pixel| {
            let (origin, source) = (emitter.origin, source as u16);
            let (direction, cell, mirrored, outside) = ([0.0; 3], [0; 3], [false; 3], [false; 3]);
            self.aimed(Ray {
                origin,
                direction,
                distance: 0.0,
                luminosity,
                columns: [0.0; 2],
                cell,
                source,
                pixel,
                mirrored,
                outside,
            })
        })
    }

    /// One of a ray's four children, not yet [placed](Router::place).
    #[inline(always)]
    pub fn child(&self, ray: &Ray, pixel: Pixel) -> Ray {
        let luminosity = ray.luminosity.map(|power| 0.25 * power);
        self.aimed(Ray { pixel, luminosity, outside: [false; 3], ..*ray })
    }

    /// Sets the direction and cell from the pixel. On a face, the cell is the one that the ray is entering.
    #[inline(always)]
    fn aimed(&self, mut ray: Ray) -> Ray {
        let direction = self.emitters[ray.source as usize].rotation.turn(ray.pixel.centre());
        for axis in 0..3 {
            // No component is zero, so that every face is a finite way off.
            let along = direction[axis].abs().max(1e-30).copysign(direction[axis]);
            ray.direction[axis] = if ray.mirrored[axis] { -along } else { along };
            let position = self.position(&ray, axis, ray.distance);
            let towards_zero = position as i32;
            let before = if ray.direction[axis] > 0.0 {
                position < towards_zero.into()
            } else {
                position <= towards_zero.into()
            };
            ray.cell[axis] = towards_zero - i32::from(before);
        }
        ray
    }

    /// The coordinate, in cells, at `distance` along a ray.
    fn position(&self, ray: &Ray, axis: usize, distance: f64) -> f64 {
        ray.origin[axis] + distance * ray.direction[axis] * self.per_spacing[axis]
    }

    /// The distance at which a ray splits or ends.
    pub fn reach(&self, ray: &Ray) -> f64 {
        let level = ray.pixel.level;
        if level < LAST_LEVEL {
            (self.first_split * f64::from(1 << level)).min(self.max_distance)
        } else {
            self.max_distance
        }
    }

    /// By band, the luminosity at which a ray has passed the largest optical depth.
    pub fn faintest(&self, ray: &Ray) -> [f64; 3] {
        self.luminosity(ray.source as usize).map(|power| power * share(ray.pixel.level) * self.least_transmission)
    }

    /// Whether a ray is too faint in every band, or has gone the largest distance.
    pub fn is_spent(&self, ray: &Ray) -> bool {
        let faintest = self.faintest(ray);
        ray.distance >= self.max_distance || (0..3).all(|band| ray.luminosity[band] <= faintest[band])
    }

    /// Brings a ray's cell into the grid, as the faces say. Returns false if the ray has escaped.
    #[inline(always)]
    pub fn place(&self, ray: &mut Ray) -> bool {
        for axis in 0..3 {
            let count = self.grid.cells()[axis] as i32;
            while !(0..count).contains(&ray.cell[axis]) {
                let upper = ray.cell[axis] >= count;
                let wall = if upper { count } else { 0 };
                match self.grid.boundaries(axis)[usize::from(upper)] {
                    Boundary::Periodic => {
                        let shift = ray.cell[axis].div_euclid(count) * count;
                        ray.cell[axis] -= shift;
                        ray.origin[axis] -= f64::from(shift);
                    }
                    Boundary::Reflect => {
                        ray.cell[axis] = 2 * wall - 1 - ray.cell[axis];
                        ray.origin[axis] = 2.0 * f64::from(wall) - ray.origin[axis];
                        (ray.direction[axis], ray.mirrored[axis]) = (-ray.direction[axis], !ray.mirrored[axis]);
                    }
                    Boundary::Outflow => {
                        let reach = self.reach(ray);
                        let beyond = (self.position(ray, axis, reach) - f64::from(wall)).abs() * self.spacing[axis];
                        if reach >= self.max_distance || beyond > Pixel::radius(ray.pixel.level) * reach {
                            return false;
                        }
                        (ray.cell[axis], ray.outside[axis]) = (wall.min(count - 1), true);
                    }
                }
            }
        }
        true
    }
}

/// The share of the sky that one pixel covers.
fn share(level: u8) -> f64 {
    Pixel::side(level).powi(2) * (1.0 / 12.0)
}

/// A coordinate in cells, put on the nearest face if only rounding keeps it off.
fn snapped(position: f64) -> f64 {
    if (position - position.round()).abs() < 1e-9 { position.round() } else { position }
}
