//! Ray splitting, and the end of a ray (Kim et al. 2023, section 5.1).
//!
//! A ray splits into the four pixels of the next HEALPix level where too few rays would cross a cell. That distance
//! doubles with each level, or on a periodic grid of two dimensions grows fourfold.

use photism_core::shielding;
use photism_simd::Single;

use crate::healpix::Pixel;
use crate::ray::{LW, LYC, OPTICAL, PE, Ray};
use crate::ray_tree::{LAST_LEVEL, RayTree};
use crate::thresholds::{Negligible, SPENT};

impl RayTree<'_> {
    /// The farthest that a ray goes from its source, cm.
    #[inline]
    pub fn end_distance(&self, ray: &Ray) -> f64 {
        if self.max_horizontal.is_infinite() {
            return self.max_distance;
        }
        let [x, y, _] = ray.direction;
        self.units.rounded(self.max_horizontal / (x * x + y * y).sqrt(), self.units.length).min(self.max_distance)
    }

    /// Where it hands its far ultraviolet to the [plane-parallel light](crate::plane_parallel), if it is still to, cm.
    #[inline]
    pub fn handover_distance(&self, ray: &Ray) -> f64 {
        let Some(face) = self.plane_parallel_faces[usize::from(ray.direction[2] > 0.0)] else { return f64::INFINITY };
        let distance = (face as f64 - ray.origin[2]) * self.spacing[2] / ray.direction[2];
        let is_due = distance > 0.0 && ray.luminosity[PE] + ray.luminosity[LW] > 0.0;
        if is_due { self.units.rounded(distance, self.units.length) } else { f64::INFINITY }
    }

    /// From the source, cm.
    #[inline]
    pub fn split_or_end_distance(&self, ray: &Ray) -> f64 {
        let level = ray.pixel.level;
        if level < LAST_LEVEL && !ray.is_last {
            self.split_distances[usize::from(level)].min(self.end_distance(ray))
        } else {
            self.end_distance(ray)
        }
    }

    /// One of a ray's four children, before the [boundary conditions](RayTree::apply_boundaries).
    #[inline(always)]
    pub fn child(&self, ray: &Ray, pixel: Pixel) -> Ray {
        let luminosity = ray.luminosity.map(|power| 0.25 * power);
        self.aimed(Ray { pixel, luminosity, outside: [false; 3], ..*ray })
    }

    /// False if a ray has only far-ultraviolet light, and too little to tell a cell that it crosses from one that it
    /// misses.
    pub fn is_worth_splitting(&self, ray: &Ray) -> bool {
        let Negligible { pe, lw, lw_for_h2 } = self.negligible;
        let luminosity = ray.luminosity;
        let is_alive = |band: usize| luminosity[band] > self.faintest(ray, band);
        let counts =
            |band: usize, negligible: f64| luminosity[band] > negligible.min(SPENT * self.unattenuated(ray, band));
        let f_shld = || shielding::h2_by_lane(Single(f64::from(ray.columns.h2))).0;
        is_alive(LYC)
            || is_alive(OPTICAL)
            || counts(PE, pe)
            || counts(LW, lw)
            || luminosity[LW] > lw_for_h2 && luminosity[LW] * f_shld() > lw_for_h2
    }

    /// Whether a ray is too faint in every band, or has gone the largest distance.
    #[inline]
    pub fn has_ended(&self, ray: &Ray) -> bool {
        ray.distance >= self.end_distance(ray) || (0..4).all(|band| ray.luminosity[band] <= self.faintest(ray, band))
    }

    /// Whether a ray has gone the largest distance, and is still in the grid.
    #[inline]
    pub fn is_cut_off(&self, ray: &Ray) -> bool {
        ray.distance >= self.end_distance(ray) && !ray.is_outside()
    }
}
