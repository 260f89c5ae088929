//! Where rays start, split and end, and what the grid's faces do to them.

use std::f64::consts::PI;

use photism_core::shielding;
use photism_mesh::{Boundary, Grid};
use photism_simd::Single;

use crate::healpix::{Pixel, Rotation};
use crate::ray::{LW, LYC, OPTICAL, PE, Ray};
use crate::units::Units;
use crate::{Settings, Source};

/// Rays of this level split no more. It resolves cells half a million away from their source.
const LAST_LEVEL: u8 = 20;

/// An optical depth whose transmission is still far from underflow.
const DARKEST: f64 = 600.0;

/// A ray keeps its faint light while it has more than this share of it, so that its momentum is delivered.
const SPENT: f64 = 1e-3;

/// A source on the grid.
struct Emitter {
    origin: [f64; 3],
    luminosity: [f64; 4],
    rotation: Rotation,
    /// By level and band: the luminosity at which a ray ends.
    faintest: [[f64; 4]; LAST_LEVEL as usize + 1],
}

/// The geometry of one trace.
pub(crate) struct Router<'a> {
    grid: &'a Grid,
    pub units: Units,
    pub spacing: [f64; 3],
    per_spacing: [f64; 3],
    emitters: Vec<Emitter>,
    first_level: u8,
    /// Where the rays of level 0 would split, cm.
    first_split: f64,
    max_distance: f64,
    /// The luminosities with which a ray adds [nothing](Settings::negligible) to a cell.
    unseen: [f64; 3],
}

impl<'a> Router<'a> {
    pub fn new(grid: &'a Grid, settings: &Settings, units: Units, sources: &[Source], step: u64) -> Self {
        let spacing = grid.spacing();
        // The column to a cell is known only if some of the photoelectric band arrives.
        let max_tau = [
            settings.max_tau,
            if settings.unattenuated { DARKEST } else { settings.max_tau },
            settings.max_tau,
            settings.max_tau,
        ];
        let smallest_face = grid.cell_volume() / spacing.into_iter().fold(0.0, f64::max);
        let lighting = sources.iter().filter(|source| source.pe + source.lw > 0.0).count().max(1);
        let area = if settings.unattenuated { 0.0 } else { smallest_face / lighting as f64 };
        let unseen = settings.negligible.map(|flux| flux * area);
        // Just after a split, the most rays cross a face.
        let [pe, lw] = [unseen[0], unseen[1].min(unseen[2])].map(|power| power / (4.0 * settings.per_cell));
        let least_transmission = max_tau.map(|tau| (-tau).exp());
        let emitter = |(index, source): (usize, &Source)| {
            let origin = [0, 1, 2].map(|axis| snapped((source.position[axis] - grid.min()[axis]) / spacing[axis]));
            let luminosity = source.by_band();
            let faintest = |level: u8, band: usize| {
                let (whole, negligible) = (
                    luminosity[band] * share(level),
                    if level > settings.first_level { [0.0, pe, lw, 0.0][band] } else { 0.0 },
                );
                units.rounded((whole * least_transmission[band]).max(negligible.min(whole * SPENT)), units.power)
            };
            let faintest = std::array::from_fn(|level| [0, 1, 2, 3].map(|band| faintest(level as u8, band)));
            Emitter { origin, luminosity, faintest, rotation: Rotation::random(settings.seed, step, index) }
        };
        Self {
            grid,
            units,
            spacing,
            per_spacing: spacing.map(f64::recip),
            emitters: sources.iter().enumerate().map(emitter).collect(),
            first_level: settings.first_level,
            first_split: units.rounded((12.0 * smallest_face / (4.0 * PI * settings.per_cell)).sqrt(), units.length),
            max_distance: units.rounded(settings.max_distance, units.length),
            unseen,
        }
    }

    /// The number of sources.
    pub fn sources(&self) -> usize {
        self.emitters.len()
    }

    /// The indices of the sources that give any light.
    pub fn shining(&self) -> impl Iterator<Item = usize> {
        (0..self.emitters.len()).filter(|&source| self.luminosity(source) != [0.0; 4])
    }

    /// A cell that a source lies in or on.
    pub fn home(&self, source: usize) -> [usize; 3] {
        [0, 1, 2].map(|axis| (self.emitters[source].origin[axis] as usize).min(self.grid.cells()[axis] - 1))
    }

    /// By band.
    pub fn luminosity(&self, source: usize) -> [f64; 4] {
        self.emitters[source].luminosity
    }

    /// A source's first rays, not yet [placed](Router::place).
    pub fn emit(&self, source: usize) -> impl Iterator<Item = Ray> {
        self.emit_at(self.first_level, source)
    }

    /// The same, if they were of this level.
    pub fn emit_at(&self, level: u8, source: usize) -> impl Iterator<Item = Ray> {
        let emitter = &self.emitters[source];
        let luminosity = emitter.luminosity.map(|power| power * share(level));
        Pixel::all(level).into_iter().map(move |pixel| {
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
                is_last: false,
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

    /// The axis of the face through which a ray leaves its cell, and that face's distance from the source.
    pub fn next_face(&self, ray: &Ray) -> (usize, f64) {
        let to_face = |axis: usize| {
            let face = f64::from(ray.cell[axis] + i32::from(ray.direction[axis] > 0.0));
            (face - ray.origin[axis]) * self.spacing[axis] / ray.direction[axis]
        };
        let axis = (0..3).min_by(|&a, &b| to_face(a).total_cmp(&to_face(b))).unwrap_or(0);
        (axis, to_face(axis))
    }

    /// The distance at which a ray splits or ends.
    pub fn reach(&self, ray: &Ray) -> f64 {
        let level = ray.pixel.level;
        if level < LAST_LEVEL && !ray.is_last {
            (self.first_split * f64::from(1 << level)).min(self.max_distance)
        } else {
            self.max_distance
        }
    }

    /// False if a ray has only far-ultraviolet light, and too little to tell a cell that it crosses from one that it misses.
    pub fn is_worth_splitting(&self, ray: &Ray) -> bool {
        let ([pe, lw, for_h2], power) = (self.unseen, ray.luminosity);
        [LYC, OPTICAL].into_iter().any(|band| power[band] > self.faintest(ray, band))
            || [(PE, pe), (LW, lw)]
                .into_iter()
                .any(|(band, unseen)| power[band] > unseen.min(SPENT * self.unattenuated(ray, band)))
            || power[LW] > for_h2 && power[LW] * shielding::h2_by_lane(Single(f64::from(ray.columns[0]))).0 > for_h2
    }

    /// What a ray would carry in a band if nothing absorbed it.
    pub fn unattenuated(&self, ray: &Ray, band: usize) -> f64 {
        self.luminosity(ray.source as usize)[band] * share(ray.pixel.level)
    }

    /// The luminosity in a band at which it ends.
    #[inline(always)]
    pub fn faintest(&self, ray: &Ray, band: usize) -> f64 {
        self.emitters[ray.source as usize].faintest[usize::from(ray.pixel.level)][band]
    }

    /// Whether a ray's source sits on a mirror at this end of `axis`. It is then the source of the whole mirrored problem,
    /// and its rays into the other half, which are the images of the rest, leave like those through an open face.
    fn starts_on_mirror(&self, ray: &Ray, axis: usize, upper: bool) -> bool {
        self.is_on_mirror(ray.origin, axis, upper)
    }

    fn is_on_mirror(&self, origin: [f64; 3], axis: usize, upper: bool) -> bool {
        let wall = if upper { self.grid.cells()[axis] as f64 } else { 0.0 };
        self.grid.boundaries(axis)[usize::from(upper)] == Boundary::Reflect && origin[axis] == wall
    }

    /// Whether a ray was never part of the grid's half of a mirrored problem.
    pub fn is_image(&self, ray: &Ray) -> bool {
        (0..3).any(|axis| self.starts_on_mirror(ray, axis, ray.direction[axis] > 0.0))
    }

    /// The share of a source's light that is not that of [images](Router::is_image).
    pub fn share_of_grid(&self, source: usize) -> f64 {
        let origin = self.emitters[source].origin;
        let faces = (0..3).flat_map(|axis| [(axis, false), (axis, true)]);
        0.5_f64.powi(faces.filter(|&(axis, upper)| self.is_on_mirror(origin, axis, upper)).count() as i32)
    }

    /// Whether a ray has gone the largest distance, and is still in the grid.
    pub fn is_cut_off(&self, ray: &Ray) -> bool {
        ray.distance >= self.max_distance && !ray.is_outside()
    }

    /// Whether a ray is too faint in every band, or has gone the largest distance.
    pub fn is_spent(&self, ray: &Ray) -> bool {
        ray.distance >= self.max_distance || (0..4).all(|band| ray.luminosity[band] <= self.faintest(ray, band))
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
                    Boundary::Reflect if !self.starts_on_mirror(ray, axis, upper) => {
                        ray.cell[axis] = 2 * wall - 1 - ray.cell[axis];
                        ray.origin[axis] = 2.0 * f64::from(wall) - ray.origin[axis];
                        (ray.direction[axis], ray.mirrored[axis]) = (-ray.direction[axis], !ray.mirrored[axis]);
                    }
                    Boundary::Outflow | Boundary::Reflect => {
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
