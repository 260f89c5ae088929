//! The convolution in the planes of some modes of x: along y, along z, times the Green's function, and back.

use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex64;
use photism_mesh::{Keyed, Team};
use rayon::prelude::*;
use rustfft::{Fft, FftPlanner};

use crate::axis::Axis;
use crate::beams::complex;
use crate::green;
use crate::pencils::Pencils;
use crate::shear::ShearedMode;

/// Lines along z that are copied out together, so that the copy reads whole cache lines.
const LINES_AT_ONCE: usize = 8;

/// A beam's part of one plane.
struct Patch<'a> {
    rows: &'a [Range<isize>; 2],
    values: &'a mut [Complex64],
}

/// One mode of x, with the patches of this rank's layers.
struct Plane<'a> {
    patches: Vec<Patch<'a>>,
    green: &'a [Vec<f64>],
    sheared: Option<ShearedMode>,
}

struct Scratch {
    /// A whole period of y for each of this rank's z.
    rows: Vec<Complex64>,
    lines: Vec<Complex64>,
    for_fft: Vec<Complex64>,
    /// A line of a sheared mode's Green's function.
    green: Vec<f64>,
}

/// This rank's parts of them.
pub(crate) struct Planes {
    axes: [Axis; 3],
    /// In the table of [`Pencils`].
    row: usize,
    modes_of_x: Range<usize>,
    /// Its indices of z for the transform along y, and its modes of y for that along z.
    zs: Range<isize>,
    modes_of_y: Range<usize>,
    /// By axis.
    forward: [Arc<dyn Fft<f64>>; 3],
    inverse: [Arc<dyn Fft<f64>>; 3],
    green: Vec<Vec<Vec<f64>>>,
}

impl Planes {
    pub fn new(pencils: &Pencils, [row, column]: [usize; 2]) -> Self {
        let axes = pencils.axes;
        let mut planner = FftPlanner::new();
        let forward = axes.map(|axis| planner.plan_fft_forward(axis.period()));
        let inverse = axes.map(|axis| planner.plan_fft_inverse(axis.period()));
        let (modes_of_x, modes_of_y) = (pencils.modes_of_x(row), pencils.modes_of_y(column));
        let green = green::planes(&axes, &forward, modes_of_x.clone(), modes_of_y.clone());
        Self { axes, row, modes_of_x, zs: pencils.planes_of(column), modes_of_y, forward, inverse, green }
    }

    fn scratch(&self) -> Scratch {
        let [_, y, z] = &self.axes;
        let for_fft = self.forward.iter().chain(&self.inverse).map(|fft| fft.get_inplace_scratch_len());
        Scratch {
            rows: vec![Complex64::ZERO; y.period() * self.zs.len()],
            lines: vec![Complex64::ZERO; LINES_AT_ONCE * z.period()],
            for_fft: vec![Complex64::ZERO; for_fft.max().unwrap_or(0)],
            green: vec![0.0; z.modes()],
        }
    }

    /// Turns the density in `tiles`, one of each of these `beams`, into the potential. The faces of a shearing box have slid by
    /// the share `slid` of their period. Collective in a row of the table.
    pub fn convolve(&self, pencils: &Pencils, team: &Team, beams: Range<usize>, tiles: &mut [Keyed], slid: f64) {
        let rows: Vec<_> = beams.map(|beam| pencils.lines_of(beam)).collect();
        let blank = |(mode, green): (usize, _)| {
            let sheared = (slid != 0.0 && mode > 0).then(|| ShearedMode::new(&self.axes, mode, slid));
            Plane { patches: Vec::new(), green, sheared }
        };
        let modes = self.modes_of_x.clone().into_par_iter();
        let mut planes: Vec<Plane> = modes.zip(self.green.par_iter().map(Vec::as_slice)).map(blank).collect();
        for (tile, rows) in tiles.iter_mut().zip(&rows) {
            let patches = complex(&mut tile.values).chunks_mut(rows[0].len() * rows[1].len());
            planes.iter_mut().zip(patches).for_each(|(plane, values)| plane.patches.push(Patch { rows, values }));
        }
        if pencils.columns > 1 {
            return self.convolve_in_pencils(pencils, team, &mut planes);
        }
        planes.par_iter_mut().for_each_init(
            || self.scratch(),
            |scratch, plane| {
                self.along_y(plane, scratch);
                let mut rows = std::mem::take(&mut scratch.rows);
                self.along_z(plane, &mut rows.chunks_mut(self.axes[1].period()).collect::<Vec<_>>(), scratch);
                scratch.rows = rows;
                self.back_along_y(plane, scratch);
            },
        );
    }

    /// Each rank of the row gets its modes of y from all, as a message with those of each plane and z in turn, and sends it back.
    fn convolve_in_pencils(&self, pencils: &Pencils, team: &Team, planes: &mut [Plane]) {
        let period = self.axes[1].period();
        let widths: Vec<Range<usize>> = (0..pencils.columns).map(|column| pencils.modes_of_y(column)).collect();
        let swap = |messages: Vec<Keyed>| {
            let ranks = (0..pencils.columns).map(|column| pencils.rank_at(self.row, column));
            team.swap(
                ranks.clone().zip(messages.into_iter().map(|message| Keyed { key: team.rank(), ..message })),
                ranks,
            )
        };
        let count = planes.len();
        let blank = |modes: &Range<usize>| Keyed { key: 0, values: vec![0.0; 2 * count * self.zs.len() * modes.len()] };

        let mut messages: Vec<Keyed> = widths.iter().map(blank).collect();
        planes.par_iter_mut().zip(by_plane(&mut messages, count)).for_each_init(
            || self.scratch(),
            |scratch, (plane, parts)| {
                self.along_y(plane, scratch);
                for (part, modes) in parts.into_iter().zip(&widths) {
                    let rows = part.chunks_mut(modes.len()).zip(scratch.rows.chunks(period));
                    rows.for_each(|(to, row)| to.copy_from_slice(&row[modes.clone()]));
                }
            },
        );
        let mut messages = swap(messages);
        planes.par_iter_mut().zip(by_plane(&mut messages, count)).for_each_init(
            || self.scratch(),
            |scratch, (plane, parts)| {
                let rows = parts.into_iter().flat_map(|part| part.chunks_mut(self.modes_of_y.len()));
                self.along_z(plane, &mut rows.collect::<Vec<_>>(), scratch);
            },
        );
        let mut messages = swap(messages);
        planes.par_iter_mut().zip(by_plane(&mut messages, count)).for_each_init(
            || self.scratch(),
            |scratch, (plane, parts)| {
                for (part, modes) in parts.into_iter().zip(&widths) {
                    let rows = part.chunks(modes.len()).zip(scratch.rows.chunks_mut(period));
                    rows.for_each(|(from, row)| row[modes.clone()].copy_from_slice(from));
                }
                self.back_along_y(plane, scratch);
            },
        );
    }

    fn turn(&self, plane: &Plane, rows: &mut [Complex64], phase: fn(&Complex64) -> Complex64) {
        let Some(ShearedMode { phases, .. }) = &plane.sheared else { return };
        for row in rows.chunks_mut(self.axes[1].period()) {
            row.iter_mut().zip(phases).for_each(|(value, own)| *value *= phase(own));
        }
    }

    /// From the plane's patches to the scratch's rows.
    fn along_y(&self, plane: &Plane, scratch: &mut Scratch) {
        let y = &self.axes[1];
        scratch.rows.chunks_mut(y.period()).for_each(|row| row[y.cells..].fill(Complex64::ZERO));
        for Patch { rows: [ys, zs], values } in &plane.patches {
            for (k, from) in zs.clone().zip(values.chunks(ys.len())) {
                let row = &mut scratch.rows[(k - self.zs.start) as usize * y.period()..];
                row[ys.start.max(0) as usize..ys.end as usize].copy_from_slice(&from[usize::from(ys.start < 0)..]);
            }
        }
        self.turn(plane, &mut scratch.rows, Complex64::clone);
        self.forward[1].process_with_scratch(&mut scratch.rows, &mut scratch.for_fft);
    }

    /// The inverse of [`Planes::along_y`], without normalization.
    fn back_along_y(&self, plane: &mut Plane, scratch: &mut Scratch) {
        let y = &self.axes[1];
        self.inverse[1].process_with_scratch(&mut scratch.rows, &mut scratch.for_fft);
        self.turn(plane, &mut scratch.rows, Complex64::conj);
        for Patch { rows: [ys, zs], values } in &mut plane.patches {
            for (k, to) in zs.clone().zip(values.chunks_mut(ys.len())) {
                let row = &scratch.rows[(k - self.zs.start) as usize * y.period()..];
                to[0] = row[y.place(ys.start)];
                to[1..].copy_from_slice(&row[(ys.start + 1) as usize..ys.end as usize]);
            }
        }
    }

    /// Along z and back, in `rows` that have this rank's modes of y at every z.
    fn along_z(&self, plane: &Plane, rows: &mut [&mut [Complex64]], scratch: &mut Scratch) {
        let Scratch { lines, for_fft, green: sheared_green, .. } = scratch;
        let [_, y, z] = &self.axes;
        let period = z.period();
        let places = z.reach(0, z.cells).map(|k| z.place(k));
        for first in (0..self.modes_of_y.len()).step_by(LINES_AT_ONCE) {
            let some = first..self.modes_of_y.len().min(first + LINES_AT_ONCE);
            let lines = &mut lines[..some.len() * period];
            lines.chunks_mut(period).for_each(|line| line[z.cells..].fill(Complex64::ZERO));
            for (place, row) in places.clone().zip(rows.iter()) {
                row[some.clone()].iter().enumerate().for_each(|(line, value)| lines[line * period + place] = *value);
            }
            self.forward[2].process_with_scratch(lines, for_fft);
            for (mode, line) in (self.modes_of_y.start + first..).zip(lines.chunks_mut(period)) {
                let mut green = &plane.green[y.folded(mode)];
                if let Some(sheared) = &plane.sheared {
                    sheared.green(mode, sheared_green);
                    green = sheared_green;
                }
                let (rising, mirrored) = line.split_at_mut(green.len());
                rising.iter_mut().zip(green).for_each(|(value, green)| *value *= green);
                mirrored.iter_mut().rev().zip(&green[1..]).for_each(|(value, green)| *value *= green);
            }
            self.inverse[2].process_with_scratch(lines, for_fft);
            for (place, row) in places.clone().zip(rows.iter_mut()) {
                row[some.clone()]
                    .iter_mut()
                    .enumerate()
                    .for_each(|(line, value)| *value = lines[line * period + place]);
            }
        }
    }
}

/// For each of so many `planes`, its part of each message.
fn by_plane(messages: &mut [Keyed], planes: usize) -> Vec<Vec<&mut [Complex64]>> {
    let mut parts: Vec<Vec<_>> = (0..planes).map(|_| Vec::new()).collect();
    for values in messages.iter_mut().map(|message| complex(&mut message.values)) {
        let each = values.len() / planes;
        parts.iter_mut().zip(values.chunks_mut(each)).for_each(|(parts, part)| parts.push(part));
    }
    parts
}
