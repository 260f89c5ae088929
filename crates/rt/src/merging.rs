//! Merged rays (after Wise & Abel 2011).
//!
//! A ray ends where it leaves the sphere of its source's [group](crate::groups). What it still carries goes to the group's
//! own ray of the same direction, which starts on that sphere. So no photon is lost, and a shadow keeps its direction. The
//! members of a group share one rotation, and so one set of pixels.

use serde::{Deserialize, Serialize};

use crate::healpix::Pixel;
use crate::ray::{ColumnDensities, LW, Ray};
use crate::ray_tree::RayTree;

/// H2 shields itself about as `(1 + N / THIN_H2)^(-3/4)` (Draine & Bertoldi 1996, equation 36), with `N` per cm².
const THIN_H2: f64 = 1e14;

/// Light that has come to a sphere, erg/s.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Gathered {
    luminosity: [f64; 4],
    /// The Lyman-Werner band times that factor, and times the column of C.
    shielded: f64,
    by_carbon: f64,
}

/// The same in one pixel of a group's sphere.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Arrival {
    pub group: u16,
    pixel: Pixel,
    light: Gathered,
}

/// In each pixel of a group's sphere. They are one level coarser than its first rays.
pub(crate) struct Sphere {
    level: u8,
    pixels: Vec<Gathered>,
}

impl Gathered {
    fn of(ray: &Ray) -> Self {
        let root = (1.0 + f64::from(ray.columns.h2) / THIN_H2).sqrt();
        let lw = ray.luminosity[LW];
        Self {
            luminosity: ray.luminosity,
            shielded: lw / (root * root.sqrt()),
            by_carbon: lw * f64::from(ray.columns.carbon),
        }
    }

    fn add(&mut self, other: &Self, share: f64) {
        (0..4).for_each(|band| self.luminosity[band] += share * other.luminosity[band]);
        self.shielded += share * other.shielded;
        self.by_carbon += share * other.by_carbon;
    }

    /// Those that shield all of it as much as its parts were shielded.
    fn columns(&self) -> ColumnDensities<f32> {
        let lw = self.luminosity[LW];
        if self.shielded <= 0.0 {
            return ColumnDensities::default();
        }
        let h2 = THIN_H2 * ((lw / self.shielded).powf(4.0 / 3.0) - 1.0).max(0.0);
        ColumnDensities { h2: h2 as f32, carbon: (self.by_carbon / lw) as f32 }
    }
}

impl RayTree<'_> {
    /// Where a ray leaves the sphere of its source's group, if that has one, cm.
    #[inline]
    pub fn merging_distance(&self, ray: &Ray) -> f64 {
        let Some(member) = self.membership(ray.source.into()) else { return f64::INFINITY };
        let term = |axis: usize| {
            member.offset[axis] * if ray.mirrored[axis] { -ray.direction[axis] } else { ray.direction[axis] }
        };
        let outwards = term(0) + term(1) + term(2);
        self.units.rounded((outwards * outwards + member.room_squared).sqrt() - outwards, self.units.length)
    }

    /// Adds a ray that has come that far to the `arrivals`.
    pub fn merge(&self, ray: &Ray, arrivals: &mut Vec<Arrival>) {
        let Some(member) = self.membership(ray.source.into()) else { return };
        let group = member.group as u16;
        let pixel = ray.pixel.at_most_of_level(Sphere::level(self, member.group));
        match arrivals.last_mut().filter(|last| last.group == group && last.pixel == pixel) {
            Some(last) => last.light.add(&Gathered::of(ray), 1.0),
            None => arrivals.push(Arrival { group, pixel, light: Gathered::of(ray) }),
        }
    }
}

impl Sphere {
    fn level(tree: &RayTree, group: usize) -> u8 {
        tree.start(group).level - 1
    }

    /// Without light.
    pub fn new(tree: &RayTree, group: usize) -> Self {
        let level = Self::level(tree, group);
        Self { level, pixels: vec![Gathered::default(); 12 << (2 * level)] }
    }

    pub fn add(&mut self, arrival: &Arrival) {
        let share = Pixel::share_of_sky(self.level) / Pixel::share_of_sky(arrival.pixel.level);
        arrival.pixel.numbers_at(self.level).for_each(|number| self.pixels[number].add(&arrival.light, share));
    }

    /// The group's first rays, before the [boundary conditions](RayTree::apply_boundaries).
    pub fn rays(&self, tree: &RayTree, group: usize) -> impl Iterator<Item = Ray> {
        let light = |pixel: Pixel| &self.pixels[pixel.numbers_at(self.level).sum::<usize>()];
        let lit = Pixel::all(self.level).into_iter().filter(move |&pixel| light(pixel).luminosity != [0.0; 4]);
        lit.flat_map(move |pixel| {
            let (luminosity, columns) = (light(pixel).luminosity.map(|power| 0.25 * power), light(pixel).columns());
            pixel.children().map(|child| tree.first_ray(group, child, luminosity, columns))
        })
    }
}
