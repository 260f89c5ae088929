//! The directions of rays: centres of HEALPix pixels (Górski et al. 2005), turned by a random rotation.
//!
//! A ray needs only its pixel's centre and children, which are cheapest in the coordinates of its base pixel.

use std::cmp::Ordering;
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_4, TAU};

use rand_pcg::Pcg64;
use rand_pcg::rand_core::Rng;

/// One of the `12 × 4^level` pixels of a HEALPix level.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[repr(C, packed(2))]
pub(crate) struct Pixel {
    pub level: u8,
    base: u8,
    x: u32,
    y: u32,
}

impl Pixel {
    /// Every pixel of a level, in nested order, in which neighbours stay together.
    pub fn all(level: u8) -> Vec<Self> {
        let bases = (0..12).map(|base| Self { level: 0, base, x: 0, y: 0 }).collect();
        (0..level).fold(bases, |pixels: Vec<Self>, _| pixels.into_iter().flat_map(Self::children).collect())
    }

    /// The same in an order in which any run of them covers the sky evenly: by strides of the golden section.
    pub fn all_scattered(level: u8) -> Vec<Self> {
        let pixels = Self::all(level);
        let count = pixels.len() as u64;
        // The count's only prime factors are 2 and 3, so this stride meets every pixel.
        let stride = 6 * (0.618_034 * count as f64 / 6.0) as u64 + 1;
        (0..count).map(|place| pixels[(place * stride % count) as usize]).collect()
    }

    pub fn children(self) -> [Self; 4] {
        [0, 1, 2, 3].map(|i| Self {
            level: self.level + 1,
            base: self.base,
            x: 2 * self.x + i % 2,
            y: 2 * self.y + i / 2,
        })
    }

    /// Its place among all pixels of its level, by base pixel and row.
    pub fn number(self) -> usize {
        (((usize::from(self.base) << self.level) + self.y as usize) << self.level) + self.x as usize
    }

    /// A pixel's side at this level, as a share of a base pixel's.
    pub fn side(level: u8) -> f64 {
        f64::from_bits((1023 - u64::from(level)) << 52)
    }

    /// The share of the sky that one pixel covers, `1 / N_ray`.
    #[inline]
    pub fn share_of_sky(level: u8) -> f64 {
        Self::side(level).powi(2) * (1.0 / 12.0)
    }

    /// No point of a pixel is further from its centre than this angle.
    pub fn radius(level: u8) -> f64 {
        1.07 * Self::side(level)
    }

    /// The unit vector to the centre.
    #[inline]
    pub fn centre(self) -> [f64; 3] {
        let [x, y] = [self.x, self.y].map(|index| (f64::from(index) + 0.5) * Self::side(self.level));
        // Rings run from 0 at the north pole to 4 at the south pole.
        let ring = f64::from(2 + self.base / 4) - x - y;
        let width = ring.min(4.0 - ring).min(1.0);
        let z = if width < 1.0 { (1.0 - width * width / 3.0).copysign(2.0 - ring) } else { (2.0 - ring) * (2.0 / 3.0) };
        let sin = sine(FRAC_PI_4 * (x - y) / width);
        let cos = (1.0 - sin * sin).sqrt();
        let radius = ((1.0 - z) * (1.0 + z)).sqrt();
        // Polar base pixels are centred 45° past the equatorial ones.
        let [cos, sin] =
            if self.base / 4 == 1 { [cos, sin] } else { [(cos - sin) * FRAC_1_SQRT_2, (cos + sin) * FRAC_1_SQRT_2] };
        // Each base pixel of a ring lies a quarter turn past the last.
        let [cos, sin] = [[cos, sin], [-sin, cos], [-cos, -sin], [sin, -cos]][usize::from(self.base % 4)];
        [radius * cos, radius * sin, z]
    }
}

/// A direction, in the coordinates of its base pixel, which run from 0 to 1.
#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
pub(crate) struct Spot {
    base: u8,
    place: [f32; 2],
}

impl Spot {
    /// Of a unit vector (Górski et al. 2005, section 4.4).
    pub fn of([x, y, z]: [f64; 3]) -> Self {
        let quarters = (y.atan2(x) / FRAC_PI_2).rem_euclid(4.0).min(4.0 - 1e-12);
        let (base, place) = if z.abs() <= 2.0 / 3.0 {
            let [rising, falling] = [-0.75 * z, 0.75 * z].map(|slant| 0.5 + quarters + slant);
            let base = match (rising as u8).cmp(&(falling as u8)) {
                Ordering::Less => rising as u8 % 4,
                Ordering::Equal => rising as u8 % 4 + 4,
                Ordering::Greater => falling as u8 % 4 + 8,
            };
            (base, [falling.fract(), 1.0 - rising.fract()])
        } else {
            let width = (3.0 * (1.0 - z.abs())).max(0.0).sqrt();
            let [east, west] = [quarters.fract() * width, (1.0 - quarters.fract()) * width];
            if z > 0.0 { (quarters as u8, [1.0 - west, 1.0 - east]) } else { (quarters as u8 + 8, [east, west]) }
        };
        Self { base, place: place.map(|share| share as f32) }
    }

    /// The four nearest pixels of a `level` in its base pixel, with the weights of bilinear interpolation.
    pub fn cloud(self, level: u8) -> [(Pixel, f64); 4] {
        let count = f64::from(1 << level);
        let [xs, ys] = self.place.map(|share| {
            let place = (f64::from(share) * count - 0.5).clamp(0.0, count - 1.0);
            [(place as u32, 1.0 - place.fract()), (place.ceil() as u32, place.fract())]
        });
        [0, 1, 2, 3]
            .map(|i| (Pixel { level, base: self.base, x: xs[i % 2].0, y: ys[i / 2].0 }, xs[i % 2].1 * ys[i / 2].1))
    }
}

/// Taylor's series, which up to π/4 errs by less than 1e-16, and is quicker than the library's sine of any angle.
#[inline]
fn sine(angle: f64) -> f64 {
    let square = angle * angle;
    angle
        * [210.0, 156.0, 110.0, 72.0, 42.0, 20.0, 6.0]
            .into_iter()
            .fold(1.0, |sum, pair: f64| 1.0 - square * pair.recip() * sum)
}

/// A rotation matrix.
#[derive(Clone, Copy)]
pub(crate) struct Rotation([[f64; 3]; 3]);

impl Rotation {
    /// Uniformly distributed (Shoemake 1992), and fixed by its three arguments.
    pub fn random(seed: u64, step: u64, source: usize) -> Self {
        let mut random = Pcg64::new(u128::from(seed) << 64 | u128::from(step), source as u128);
        // Neighbouring states need a few steps to diverge.
        random.advance(16);
        let [share, first, second] = [(); 3].map(|()| (random.next_u64() >> 11) as f64 / (1u64 << 53) as f64);
        let pair = |turn: f64, weight: f64| <[f64; 2]>::from((TAU * turn).sin_cos()).map(|part| part * weight.sqrt());
        // A unit quaternion.
        let [w, x] = pair(first, 1.0 - share);
        let [y, z] = pair(second, share);
        Self([
            [1.0 - 2.0 * (y * y + z * z), 2.0 * (x * y - z * w), 2.0 * (x * z + y * w)],
            [2.0 * (x * y + z * w), 1.0 - 2.0 * (x * x + z * z), 2.0 * (y * z - x * w)],
            [2.0 * (x * z - y * w), 2.0 * (y * z + x * w), 1.0 - 2.0 * (x * x + y * y)],
        ])
    }

    pub fn turn(&self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        self.0.map(|row| row[0] * x + row[1] * y + row[2] * z)
    }

    pub fn turn_back(&self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        [0, 1, 2].map(|axis| self.0[0][axis] * x + self.0[1][axis] * y + self.0[2][axis] * z)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn centres_and_radii_are_those_of_cdshealpix() {
        let unit = |(longitude, latitude): (f64, f64)| {
            [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
        };
        let distance = |a: [f64; 3], b: [f64; 3]| (0..3).map(|i| (a[i] - b[i]).powi(2)).sum::<f64>().sqrt();
        for level in 0..6 {
            for (hash, pixel) in (0..).zip(Pixel::all(level)) {
                assert!(distance(pixel.centre(), unit(cdshealpix::nested::center(level, hash))) < 1e-13, "{pixel:?}");
                for vertex in cdshealpix::nested::vertices(level, hash) {
                    assert!(distance(pixel.centre(), unit(vertex)) < Pixel::radius(level));
                }
            }
        }
    }

    #[test]
    fn scattered_pixels_come_once_each_and_spread_over_the_sky() {
        for level in 0..7 {
            let mut numbers: Vec<usize> = Pixel::all_scattered(level).into_iter().map(Pixel::number).collect();
            numbers.sort_unstable();
            assert!(numbers.into_iter().eq(0..12 << (2 * level)));
        }
        for run in Pixel::all_scattered(4).chunks(32) {
            assert!((0..12).all(|base| run.iter().any(|pixel| pixel.base == base)));
        }
    }

    #[test]
    fn a_pixels_centre_has_all_its_weight_in_that_pixel() {
        for pixel in Pixel::all(3) {
            let cloud = Spot::of(pixel.centre()).cloud(3);
            assert!(
                cloud.iter().filter(|part| part.0 == pixel).map(|part| part.1).sum::<f64>() > 1.0 - 1e-5,
                "{pixel:?}"
            );
        }
    }

    #[test]
    fn rotations_keep_lengths_and_favour_no_direction() {
        let turned: Vec<_> = (0..4000).map(|step| Rotation::random(0, step, 0).turn([0.6, 0.0, 0.8])).collect();
        assert!(turned.iter().all(|v| (v.iter().map(|x| x * x).sum::<f64>() - 1.0).abs() < 1e-14));
        for axis in 0..3 {
            let moment = |power: i32| turned.iter().map(|v| v[axis].powi(power)).sum::<f64>() / 4000.0;
            assert!(moment(1).abs() < 0.03 && (moment(2) - 1.0 / 3.0).abs() < 0.015);
        }
    }
}
