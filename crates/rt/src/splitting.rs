//! Ray splitting, and the end of a ray (Kim et al. 2023, section 5.1).
//!
//! A ray splits into the four pixels of the next HEALPix level where too few rays would cross a cell. That distance
//! doubles with each level.

use photism_core::shielding;
use photism_simd::Single;

use crate::healpix::Pixel;
use crate::ray::{LW, LYC, OPTICAL, PE, Ray};
use crate::ray_tree::{LAST_LEVEL, RayTree};
use crate::thresholds::{Negligible, SPENT};

impl RayTree<'_> {
    /// From the source, cm.
    #[inline]
    pub fn split_or_end_distance(&self, ray: &Ray) -> f64 {
        let level = ray.pixel.level;
        if level < LAST_LEVEL && !ray.is_last {
            (self.first_split * f64::from(1 << level)).min(self.max_distance)
        } else {
            self.max_distance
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
        ray.distance >= self.max_distance || (0..4).all(|band| ray.luminosity[band] <= self.faintest(ray, band))
    }

    /// Whether a ray has gone the largest distance, and is still in the grid.
    #[inline]
    pub fn is_cut_off(&self, ray: &Ray) -> bool {
        ray.distance >= self.max_distance && !ray.is_outside()
    }
}
