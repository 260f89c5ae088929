//! The conservative remap of a periodic ring of cells along y, by any distance (Stone & Gardiner 2010, section 4).

use std::f64::consts::PI;

/// How the values run within a cell.
#[derive(Clone, Copy, PartialEq)]
pub enum Slopes {
    /// Without a slope, which is linear interpolation.
    Flat,
    /// With monotonized central slopes (van Leer 1977), which make no new extremum.
    Limited,
    /// As their Fourier series. The shortest wave has no phase to shift, and moves by whole cells.
    Spectral,
}

/// A remap by one distance, with its scratch.
pub struct Remap {
    whole: usize,
    fraction: f64,
    /// The ring, turned by the whole cells, from one cell before its start to two after its end.
    turned: Vec<f64>,
    /// What each cell holds below the fraction.
    lower_parts: Vec<f64>,
}

impl Remap {
    /// For rings of `length` cells, each of which is to take the values so many `cells` further on.
    pub fn new(length: usize, cells: f64) -> Self {
        let whole = (cells.floor() as isize - 1).rem_euclid(length as isize) as usize;
        Self {
            whole,
            fraction: cells - cells.floor(),
            turned: vec![0.0; length + 3],
            lower_parts: vec![0.0; length + 1],
        }
    }

    /// Sets `to` to the means of `from` over the moved cells.
    #[inline(always)]
    pub fn apply(&mut self, slopes: Slopes, from: &[f64], to: &mut [f64]) {
        if slopes == Slopes::Spectral {
            return self.shift_waves(from, to);
        }
        let Self { whole, fraction, ref mut turned, ref mut lower_parts } = *self;
        let length = from.len();
        turned[..length - whole].copy_from_slice(&from[whole..]);
        turned[length - whole..length].copy_from_slice(&from[..whole]);
        for j in length..length + 3 {
            turned[j] = turned[j - length];
        }
        let (before, here, after) = (&turned[..=length], &turned[1..][..=length], &turned[2..][..=length]);
        let lower_parts = &mut lower_parts[..=length];
        for j in 0..=length {
            let is_limited = slopes == Slopes::Limited;
            let half_slope = if is_limited { limited_half_slope(here[j] - before[j], after[j] - here[j]) } else { 0.0 };
            lower_parts[j] = fraction * (here[j] - (1.0 - fraction) * half_slope);
        }
        let to = &mut to[..length];
        for j in 0..length {
            to[j] = here[j] + (lower_parts[j + 1] - lower_parts[j]);
        }
    }

    /// A convolution with Dirichlet's kernel.
    fn shift_waves(&self, from: &[f64], to: &mut [f64]) {
        let length = from.len();
        let waves = (length - 1 + length % 2) as f64;
        let nearest = self.fraction.round() as usize;
        to[..length].fill(0.0);
        for ahead in 0..length {
            let angle = PI * (ahead as f64 - self.fraction) / length as f64;
            let longer = if angle.sin().abs() < 1e-12 { waves } else { (waves * angle).sin() / angle.sin() };
            let shortest = if length % 2 == 1 { 0.0 } else { [1.0, -1.0][(ahead + nearest) % 2] };
            let weight = (longer + shortest) / length as f64;
            let (last, first) = from.split_at((self.whole + 1 + ahead) % length);
            let (head, tail) = to[..length].split_at_mut(first.len());
            for (to, from) in [(head, first), (tail, last)] {
                to.iter_mut().zip(from).for_each(|(to, from)| *to += weight * from);
            }
        }
    }
}

/// From the differences on a cell's two sides.
#[inline(always)]
fn limited_half_slope(left: f64, right: f64) -> f64 {
    // Unlike `f64::min`, these are one instruction.
    let min = |a: f64, b: f64| if a < b { a } else { b };
    let max = |a: f64, b: f64| if a > b { a } else { b };
    let central = 0.25 * (left + right);
    max(min(min(left, right), central), 0.0) + min(max(max(left, right), central), 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn remapped(slopes: Slopes, from: &[f64], cells: f64) -> Vec<f64> {
        let mut to = vec![0.0; from.len()];
        Remap::new(from.len(), cells).apply(slopes, from, &mut to);
        to
    }

    #[test]
    fn a_wave_moves_by_the_distance() {
        let wave = |place: f64| (std::f64::consts::TAU * place / 32.0).sin();
        let from: Vec<f64> = (0..32).map(|j| wave(j.into())).collect();
        for cells in [0.0, 0.3, -0.3, 7.9, -40.5, 64.0] {
            for (slopes, error) in [(Slopes::Flat, 5e-3), (Slopes::Limited, 3e-3), (Slopes::Spectral, 1e-13)] {
                let to = remapped(slopes, &from, cells);
                assert!((0..32).all(|j| (to[j] - wave(j as f64 + cells)).abs() < error), "{cells}");
            }
        }
    }

    #[test]
    fn a_jump_keeps_its_sum_and_its_bounds() {
        let from = [1e-6, 1e-6, 3.0, 100.0, 1e-6];
        let to = remapped(Slopes::Limited, &from, 2.7);
        assert!((to.iter().sum::<f64>() - from.iter().sum::<f64>()).abs() < 1e-12);
        assert!(to.iter().all(|value| (0.99e-6..=100.0).contains(value)));
        assert_eq!(remapped(Slopes::Limited, &[5.0], 0.4), [5.0]);
    }
}
