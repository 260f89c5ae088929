//! Merged rays (after Wise & Abel 2011).
//!
//! A ray ends where it leaves the sphere of its source's [group](crate::groups). What it still carries goes to the group's
//! own rays, which start on that sphere, so no photon is lost. It goes to those that would cross its path farther out, in the
//! midst of the cells that they light, so that shadows move least there.

use std::sync::LazyLock;

use photism_core::shielding;
use photism_simd::Single;
use serde::{Deserialize, Serialize};

use crate::healpix::{Pixel, Spot};
use crate::ray::{ColumnDensities, LW, Ray};
use crate::ray_tree::{Membership, RayTree};

/// Columns of H2 per cm², from none to 1e26, with the logarithms of their shielding factors, which fall.
static SHIELDING: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| {
    let columns = (0..=280).map(|step| 1e12 * (10_f64.powf(0.05 * f64::from(step)) - 1.0));
    columns.map(|column| (column, shielding::h2_by_lane(Single(column)).0.ln())).collect()
});

/// The column of H2 whose shielding has this `factor`.
fn column_with(factor: f64) -> f64 {
    let logarithm = factor.ln();
    let next = SHIELDING.partition_point(|row| row.1 > logarithm).clamp(1, SHIELDING.len() - 1);
    let [(thin, weak), (thick, strong)] = [SHIELDING[next - 1], SHIELDING[next]];
    thin + (thick - thin) * ((logarithm - weak) / (strong - weak)).clamp(0.0, 1.0)
}

/// Light that has come to a sphere, erg/s.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Gathered {
    luminosity: [f64; 4],
    /// The Lyman-Werner band times the shielding factor of H2, and times the column of C.
    shielded: f64,
    by_carbon: f64,
}

/// The same in one direction from the centre of a group.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Arrival {
    pub group: u16,
    spot: Spot,
    light: Gathered,
}

/// In each pixel of a group's sphere. They are one level coarser than its first rays.
pub(crate) struct Sphere {
    level: u8,
    pixels: Vec<Gathered>,
}

impl Gathered {
    fn of(ray: &Ray) -> Self {
        let lw = ray.luminosity[LW];
        Self {
            luminosity: ray.luminosity,
            shielded: lw * shielding::h2_by_lane(Single(f64::from(ray.columns.h2))).0,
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
        if lw <= 0.0 {
            return ColumnDensities::default();
        }
        let h2 = column_with(self.shielded / lw);
        ColumnDensities { h2: h2 as f32, carbon: (self.by_carbon / lw) as f32 }
    }
}

impl Membership {
    /// How far a member's ray goes in this `direction` until it is at a `radius` from the centre.
    #[inline]
    fn way_to(&self, radius: f64, direction: [f64; 3]) -> f64 {
        let along =
            |vector: [f64; 3]| self.offset[0] * vector[0] + self.offset[1] * vector[1] + self.offset[2] * vector[2];
        (along(direction).powi(2) + radius * radius - along(self.offset)).sqrt() - along(direction)
    }
}

impl RayTree<'_> {
    /// Where a ray leaves the sphere of its source's group, if that has one, cm.
    #[inline]
    pub fn merging_distance(&self, ray: &Ray) -> f64 {
        let Some(member) = self.membership(ray.source.into()) else { return f64::INFINITY };
        self.units.rounded(member.way_to(member.radius, ray.first_direction()), self.units.length)
    }

    /// Adds a ray that has come that far to the `arrivals`.
    pub fn merge(&self, ray: &Ray, arrivals: &mut Vec<Arrival>) {
        let Some(member) = self.membership(ray.source.into()) else { return };
        if ray.pixel.level < Sphere::level(self, member.group) {
            return ray.pixel.children().into_iter().for_each(|pixel| self.merge(&self.child(ray, pixel), arrivals));
        }
        let direction = ray.first_direction();
        let way = member.way_to(member.aim, direction);
        let from_centre = [0, 1, 2].map(|axis| (member.offset[axis] + way * direction[axis]) / member.aim);
        let spot = Spot::of(self.rotation(member.group).turn_back(from_centre));
        arrivals.push(Arrival { group: member.group as u16, spot, light: Gathered::of(ray) });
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
        for (pixel, share) in arrival.spot.cloud(self.level) {
            self.pixels[pixel.number()].add(&arrival.light, share);
        }
    }

    /// The group's first rays, before the [boundary conditions](RayTree::apply_boundaries).
    pub fn rays(&self, tree: &RayTree, group: usize) -> impl Iterator<Item = Ray> {
        let light = |pixel: Pixel| &self.pixels[pixel.number()];
        let lit = Pixel::all(self.level).into_iter().filter(move |&pixel| light(pixel).luminosity != [0.0; 4]);
        lit.flat_map(move |pixel| {
            let (luminosity, columns) = (light(pixel).luminosity.map(|power| 0.25 * power), light(pixel).columns());
            pixel.children().map(|child| tree.first_ray(group, child, luminosity, columns))
        })
    }
}
