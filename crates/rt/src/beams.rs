//! The far ultraviolet that rays bring to the two planes where it [becomes plane-parallel](crate::plane_parallel), summed by its
//! angle θ to z.

use photism_core::shielding;
use photism_simd::Single;

use crate::ray::{LW, PE, Ray};

/// On each side. They are even in `√|cos θ|`, since flat rays have the longest paths.
const ANGLES: usize = 32;

/// Luminosities, erg/s.
#[derive(Clone, Copy, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Beam {
    pub pe: f64,
    pub lw: f64,
    /// After the shielding of H2, and of C.
    pub lw_for_h2: f64,
    pub lw_for_carbon: f64,
    /// The photoelectric band without dust.
    pub unattenuated: f64,
    /// Both bands, over `|cos θ|`.
    slanted: f64,
}

impl Beam {
    /// The mean of `1 / |cos θ|`.
    pub fn secant(&self) -> f64 {
        self.slanted / (self.pe + self.lw)
    }

    fn add(&mut self, other: &Self) {
        self.pe += other.pe;
        self.lw += other.lw;
        self.lw_for_h2 += other.lw_for_h2;
        self.lw_for_carbon += other.lw_for_carbon;
        self.unattenuated += other.unattenuated;
        self.slanted += other.slanted;
    }
}

/// Those that go down, then those that go up; or none, until one has light.
#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Beams(Vec<Beam>);

impl Beams {
    /// Takes the far ultraviolet out of a ray, whose photoelectric band would be `unattenuated` without dust.
    pub fn take_from(&mut self, ray: &mut Ray, unattenuated: f64) {
        let [pe, lw] = [PE, LW].map(|band| std::mem::take(&mut ray.luminosity[band]));
        let [h2, carbon] = [ray.columns.h2, ray.columns.carbon].map(|column| Single(f64::from(column)));
        let cosine = ray.direction[2].abs();
        let angle = ((cosine.sqrt() * ANGLES as f64) as usize).min(ANGLES - 1);
        self.0.resize(2 * ANGLES, Beam::default());
        self.0[usize::from(ray.direction[2] > 0.0) * ANGLES + angle].add(&Beam {
            pe,
            lw,
            lw_for_h2: lw * shielding::h2_by_lane(h2).0,
            lw_for_carbon: lw * shielding::carbon_by_lane(carbon, h2).0,
            unattenuated,
            slanted: (pe + lw) / cosine,
        });
    }

    pub fn add(&mut self, other: &Self) {
        self.0.resize(self.0.len().max(other.0.len()), Beam::default());
        self.0.iter_mut().zip(&other.0).for_each(|(sum, beam)| sum.add(beam));
    }

    /// Those with light that go down (0) or up (1).
    pub fn towards(&self, side: usize) -> impl Iterator<Item = Beam> {
        self.0.iter().skip(side * ANGLES).take(ANGLES).copied().filter(|beam| beam.pe + beam.lw > 0.0)
    }

    pub fn is_dark(&self) -> bool {
        self.0.is_empty()
    }
}
