//! The convolution in a plane of one mode of x: along y, along z, times the Green's function, and back.

use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex64;
use rayon::prelude::*;
use rustfft::{Fft, FftPlanner};

use crate::axis::Axis;
use crate::beams::{Beams, Tile};
use crate::green;
use crate::shear::ShearedMode;

/// Lines along z that are copied out together, so that the copy reads whole cache lines.
const LINES_AT_ONCE: usize = 8;

/// A beam's part of one plane.
struct Patch<'a> {
    rows: &'a [Range<isize>; 2],
    values: &'a mut [Complex64],
}

struct Scratch {
    /// A whole period of y for each z of the reach.
    plane: Vec<Complex64>,
    lines: Vec<Complex64>,
    for_fft: Vec<Complex64>,
    /// A line of a sheared mode's Green's function.
    green: Vec<f64>,
}

/// Those of this rank.
pub(crate) struct Planes {
    x: Axis,
    first_mode: usize,
    y: Axis,
    z: Axis,
    /// By axis.
    forward: [Arc<dyn Fft<f64>>; 3],
    inverse: [Arc<dyn Fft<f64>>; 3],
    green: Vec<Vec<f64>>,
}

impl Planes {
    /// For the `own` modes of x.
    pub fn new(axes: &[Axis; 3], own: Range<usize>) -> Self {
        let mut planner = FftPlanner::new();
        let forward = axes.map(|axis| planner.plan_fft_forward(axis.period()));
        let inverse = axes.map(|axis| planner.plan_fft_inverse(axis.period()));
        Self {
            x: axes[0],
            first_mode: own.start,
            y: axes[1],
            z: axes[2],
            green: green::planes(axes, &forward, own),
            forward,
            inverse,
        }
    }

    /// Turns the density in this rank's tile of each beam into the potential. The faces of a shearing box have slid by the
    /// share `slid` of their period.
    pub fn convolve(&self, beams: &Beams, tiles: &mut [Tile], slid: f64) {
        let rows: Vec<_> = tiles.iter().map(|tile| beams.rows(tile.beam)).collect();
        let mut planes: Vec<Vec<Patch>> = self.green.iter().map(|_| Vec::new()).collect();
        for (tile, rows) in tiles.iter_mut().zip(&rows) {
            let patches = tile.values.chunks_mut(rows[0].len() * rows[1].len()).map(|values| Patch { rows, values });
            planes.iter_mut().zip(patches).for_each(|(plane, patch)| plane.push(patch));
        }
        let scratch = || {
            let for_fft = self.forward.iter().chain(&self.inverse).map(|fft| fft.get_inplace_scratch_len());
            Scratch {
                plane: vec![Complex64::ZERO; self.y.period() * self.z.reach(0, self.z.cells).len()],
                lines: vec![Complex64::ZERO; LINES_AT_ONCE * self.z.period()],
                for_fft: vec![Complex64::ZERO; for_fft.max().unwrap_or(0)],
                green: vec![0.0; self.z.modes()],
            }
        };
        planes.into_par_iter().zip(&self.green).enumerate().for_each_init(
            scratch,
            |scratch, (number, (mut patches, green))| {
                let mode = self.first_mode + number;
                let sheared =
                    (slid != 0.0 && mode > 0).then(|| ShearedMode::new(&[self.x, self.y, self.z], mode, slid));
                self.convolve_one(&mut patches, green, sheared.as_ref(), scratch);
            },
        );
    }

    fn convolve_one(&self, patches: &mut [Patch], green: &[f64], sheared: Option<&ShearedMode>, scratch: &mut Scratch) {
        let period = self.y.period();
        let first_z = self.z.reach(0, self.z.cells).start;
        scratch.plane.chunks_mut(period).for_each(|row| row[self.y.cells..].fill(Complex64::ZERO));
        for Patch { rows: [ys, zs], values } in patches.iter() {
            for (k, from) in zs.clone().zip(values.chunks(ys.len())) {
                let row = &mut scratch.plane[(k - first_z) as usize * period..];
                row[ys.start.max(0) as usize..ys.end as usize].copy_from_slice(&from[usize::from(ys.start < 0)..]);
            }
        }
        let turn = |plane: &mut [Complex64], phase: fn(&Complex64) -> Complex64| {
            let Some(ShearedMode { phases, .. }) = sheared else { return };
            for row in plane.chunks_mut(period) {
                row.iter_mut().zip(phases).for_each(|(value, own)| *value *= phase(own));
            }
        };
        turn(&mut scratch.plane, Complex64::clone);
        self.forward[1].process_with_scratch(&mut scratch.plane, &mut scratch.for_fft);
        for first in (0..period).step_by(LINES_AT_ONCE) {
            self.convolve_lines(first..period.min(first + LINES_AT_ONCE), green, sheared, scratch);
        }
        self.inverse[1].process_with_scratch(&mut scratch.plane, &mut scratch.for_fft);
        turn(&mut scratch.plane, Complex64::conj);
        for Patch { rows: [ys, zs], values } in patches {
            for (k, to) in zs.clone().zip(values.chunks_mut(ys.len())) {
                let row = &scratch.plane[(k - first_z) as usize * period..];
                to[0] = row[self.y.place(ys.start)];
                to[1..].copy_from_slice(&row[(ys.start + 1) as usize..ys.end as usize]);
            }
        }
    }

    /// Along z, for some modes of y.
    fn convolve_lines(&self, modes: Range<usize>, green: &[f64], sheared: Option<&ShearedMode>, scratch: &mut Scratch) {
        let Scratch { plane, lines, for_fft, green: sheared_green } = scratch;
        let period = self.z.period();
        let places = self.z.reach(0, self.z.cells).map(|k| self.z.place(k));
        let lines = &mut lines[..modes.len() * period];
        lines.chunks_mut(period).for_each(|line| line[self.z.cells..].fill(Complex64::ZERO));
        for (place, row) in places.clone().zip(plane.chunks(self.y.period())) {
            row[modes.clone()].iter().enumerate().for_each(|(line, value)| lines[line * period + place] = *value);
        }
        self.forward[2].process_with_scratch(lines, for_fft);
        for (mode, line) in modes.clone().zip(lines.chunks_mut(period)) {
            let mut green = &green[self.y.folded(mode) * self.z.modes()..][..self.z.modes()];
            if let Some(sheared) = sheared {
                sheared.green(mode, sheared_green);
                green = sheared_green;
            }
            let (rising, mirrored) = line.split_at_mut(green.len());
            rising.iter_mut().zip(green).for_each(|(value, green)| *value *= green);
            mirrored.iter_mut().rev().zip(&green[1..]).for_each(|(value, green)| *value *= green);
        }
        self.inverse[2].process_with_scratch(lines, for_fft);
        for (place, row) in places.zip(plane.chunks_mut(self.y.period())) {
            row[modes.clone()].iter_mut().enumerate().for_each(|(line, value)| *value = lines[line * period + place]);
        }
    }
}
