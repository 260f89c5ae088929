//! Random velocities, as sums of waves that fit the grid.
//!
//! Each wave is drawn from the seed and its own wave number, so a finer grid gets the same large eddies. Each block sums
//! the waves for its own cells, one axis after another, so no rank needs the whole grid.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use num_complex::Complex64;
use photism_mesh::{Block, Grid};
use rand_pcg::rand_core::Rng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::case::Turbulence;
use crate::random;

type Amplitude = [Complex64; 3];

/// The waves with `n_x ≥ 0`. The velocity is the real part of their sum.
#[derive(Serialize, Deserialize)]
pub(crate) struct Waves {
    /// The most periods along each axis.
    most: [i32; 3],
    /// With `n_x` running fastest.
    amplitudes: Vec<Amplitude>,
}

impl Waves {
    /// Those of the start; or with a `step`, fresh ones for that.
    pub fn draw(grid: &Grid, turbulence: &Turbulence, step: Option<u64>) -> Self {
        let sides = [0, 1, 2].map(|axis| grid.max()[axis] - grid.min()[axis]);
        let [shortest, longest] = [turbulence.scales[0] * (1.0 - 1e-9), turbulence.scales[1] * (1.0 + 1e-9)];
        let most = [0, 1, 2].map(|axis| if grid.active()[axis] { (sides[axis] / shortest) as i32 } else { 0 });
        let dimensions = most.iter().filter(|&&count| count > 0).count() as f64;
        let amplitude = |n: [i32; 3]| {
            let k = [0, 1, 2].map(|axis| f64::from(n[axis]) * longest / sides[axis]);
            let size = k.iter().map(|k| k * k).sum::<f64>().sqrt();
            // Of two opposite waves, one is enough.
            if n <= [0; 3] || !(1.0..=longest / shortest).contains(&size) {
                return Amplitude::default();
            }
            let label = n.iter().fold(0, |label, &n| label << 16 | u64::from(n as u16));
            let mut random = random::keyed(turbulence.seed, step.into_iter().chain([label]));
            let mut uniform = || ((random.next_u64() >> 11) + 1) as f64 / (1_u64 << 53) as f64;
            let drawn: Amplitude = [(); 3].map(|()| Complex64::from_polar((-uniform().ln()).sqrt(), TAU * uniform()));
            let along: Complex64 = (0..3).map(|axis| drawn[axis] * k[axis] / size).sum();
            let across = (0..3).map(|axis| (drawn[axis] - along * k[axis] / size).norm_sqr()).sum::<f64>().sqrt();
            // Each wave has the given share exactly, and the spectrum's very energy. Only its phases and direction are random.
            let (weight, share) = (size.powf(0.5 * (turbulence.slope + 1.0 - dimensions)), turbulence.solenoidal);
            [0, 1, 2].map(|axis| {
                let parallel = along * k[axis] / size;
                ((drawn[axis] - parallel) * share.sqrt() / across + parallel * (1.0 - share).sqrt() / along.norm())
                    * weight
            })
        };
        let plane = |z| (-most[1]..=most[1]).flat_map(move |y| (0..=most[0]).map(move |x| [x, y, z]));
        Self { most, amplitudes: (-most[2]..=most[2]).into_par_iter().flat_map_iter(plane).map(amplitude).collect() }
    }

    /// Whether any wave lies between the scales.
    pub fn exist(&self) -> bool {
        self.amplitudes.iter().any(|amplitude| *amplitude != Amplitude::default())
    }

    /// A step of an Ornstein-Uhlenbeck process: each amplitude becomes `f a + √(1 - f²) a_fresh`, where `f` is the `memory`.
    pub fn renew(&mut self, memory: f64, fresh: &Self) {
        let novelty = (1.0 - memory * memory).sqrt();
        let pairs = self.amplitudes.as_flattened_mut().iter_mut().zip(fresh.amplitudes.as_flattened());
        pairs.for_each(|(amplitude, fresh)| *amplitude = *amplitude * memory + fresh * novelty);
    }

    /// Changes the sign of every wave.
    pub fn reverse(&mut self) {
        self.amplitudes.as_flattened_mut().iter_mut().for_each(|amplitude| *amplitude = -*amplitude);
    }

    fn numbers(&self, axis: usize) -> RangeInclusive<i32> {
        (if axis == 0 { 0 } else { -self.most[axis] })..=self.most[axis]
    }

    /// Hands `visit` the offset of each of a box's rows, in order, with the three components along it. In a shearing box the
    /// waves lean with its faces, by at most half a period of y, so that they join there.
    pub fn for_each_row(&self, grid: &Grid, block: &Block, mut visit: impl FnMut(usize, &mut [Vec<f64>; 3])) {
        let cells = |axis: usize| block.origin[axis]..=block.last()[axis];
        let phase = |axis: usize, cell: usize, number: f64| {
            Complex64::cis(TAU * (cell as f64 + 0.5) / grid.cells()[axis] as f64 * number)
        };
        let by_cell = |axis: usize, numbers: RangeInclusive<i32>| -> Vec<Vec<Complex64>> {
            cells(axis)
                .map(|cell| numbers.clone().map(|number| phase(axis, cell, f64::from(number))).collect())
                .collect()
        };
        let slid = grid.shear_offset() / grid.length(1);
        let rising = 0..=self.most[1];
        let along_x = by_cell(0, self.numbers(0));
        // They turn about x = 0, where the gas stands still.
        let lean = |cell: usize| TAU * (slid - slid.round()) * grid.centre_along(0, cell) / grid.length(0);
        let leaning: Vec<Vec<Complex64>> = cells(0)
            .map(|cell| rising.clone().map(|number| Complex64::cis(lean(cell) * f64::from(number))).collect())
            .collect();
        let along_y = by_cell(1, rising.clone());

        let waves_along_x = self.numbers(0).count();
        let mut of_plane = vec![Amplitude::default(); waves_along_x * self.numbers(1).count()];
        // For each `n_y ≥ 0` and component: the real and imaginary parts along x of its waves and their opposites.
        let mut lines = vec![[(); 3].map(|()| [(); 2].map(|()| vec![0.0; block.cells[0]])); rising.count()];
        let mut velocity = [(); 3].map(|()| vec![0.0; block.cells[0]]);
        for (k, phases) in by_cell(2, self.numbers(2)).iter().enumerate() {
            sum_slowest(&self.amplitudes, phases, &mut of_plane);
            for (number, lines) in lines.iter_mut().enumerate() {
                let of_number = |index: usize| &of_plane[index * waves_along_x..][..waves_along_x];
                let middle = self.most[1] as usize;
                for (i, phases) in along_x.iter().enumerate() {
                    let [mut forwards, mut backwards] = [Amplitude::default(); 2];
                    sum_slowest(of_number(middle + number), phases, std::slice::from_mut(&mut forwards));
                    if number > 0 {
                        sum_slowest(of_number(middle - number), phases, std::slice::from_mut(&mut backwards));
                    }
                    for (component, [re, im]) in lines.iter_mut().enumerate() {
                        let sum = (forwards[component] + backwards[component].conj()) * leaning[i][number];
                        re[i] = sum.re;
                        im[i] = sum.im;
                    }
                }
            }
            for (j, phases) in along_y.iter().enumerate() {
                for (component, values) in velocity.iter_mut().enumerate() {
                    values.copy_from_slice(&lines[0][component][0]);
                    for (lines, phase) in lines.iter().zip(phases).skip(1) {
                        let [re, im] = &lines[component];
                        let terms = re.iter().zip(im).map(|(re, im)| re * phase.re - im * phase.im);
                        values.iter_mut().zip(terms).for_each(|(value, term)| *value += term);
                    }
                }
                visit((k * block.cells[1] + j) * block.cells[0], &mut velocity);
            }
        }
    }
}

/// Sums `terms` over their slowest index, each times its phase.
fn sum_slowest(terms: &[Amplitude], phases: &[Complex64], sums: &mut [Amplitude]) {
    sums.fill(Amplitude::default());
    for (terms, phase) in terms.chunks(sums.len()).zip(phases) {
        sums.as_flattened_mut().iter_mut().zip(terms.as_flattened()).for_each(|(sum, term)| *sum += term * phase);
    }
}
