//! The scratch arrays that a sweep works on. They are short enough to stay in the cache.
//!
//! ```text
//! Line    one variable along x (a pencil)    line.get(i)
//! Row     a line for each variable           row[variable]
//! Plane   a row for each y                   plane.row(j)
//! ```

use std::ops::Range;

use photism_simd::Real;

use crate::state::magnetic;

/// The most cells along x that one sweep updates.
pub(crate) const WIDTH: usize = 64;

/// One variable along a row, with room for ghosts and for a last vector that overshoots. The lanes of that vector
/// which lie past the cells hold leftovers, and nothing may depend on them.
#[derive(Clone)]
#[repr(align(64))]
pub(crate) struct Line(pub [f64; WIDTH + 24]);

impl Default for Line {
    fn default() -> Self {
        Self([1.0; WIDTH + 24])
    }
}

impl Line {
    #[inline(always)]
    pub fn get<R: Real<Scalar = f64>>(&self, i: usize) -> R {
        R::load(&self.0[i..i + R::LANES])
    }

    #[inline(always)]
    pub fn set<R: Real<Scalar = f64>>(&mut self, i: usize, value: R) {
        value.store(&mut self.0[i..i + R::LANES]);
    }

    /// Puts `sign` times `values` at `first` and on.
    #[inline(always)]
    pub fn put<R: Real<Scalar = f64>>(&mut self, first: usize, values: &[f64], sign: f64) {
        copy::<R>(values, &mut self.0[first..first + values.len()], sign);
    }
}

/// Copies `sign` times an array to another of its length.
#[inline(always)]
pub(crate) fn copy<R: Real<Scalar = f64>>(from: &[f64], to: &mut [f64], sign: f64) {
    let count = from.len();
    if count < R::LANES {
        for i in 0..count {
            to[i] = sign * from[i];
        }
        return;
    }
    for i in (0..count).step_by(R::LANES) {
        // The last vector overlaps the one before.
        let i = i.min(count - R::LANES);
        (R::load(&from[i..]) * sign).store(&mut to[i..]);
    }
}

/// Where the vectors that cover `range` start.
#[inline(always)]
pub(crate) fn vectors<R: Real>(range: &Range<usize>) -> impl Iterator<Item = usize> + use<R> {
    // Every range lies within these bounds. Knowing that, the compiler drops the check of each load and store.
    let mut next = range.start.max(1);
    let end = range.end.min(WIDTH + 15);
    std::iter::from_fn(
        #[inline(always)]
        move || {
            let first = (next < end).then_some(next);
            next += R::LANES;
            first
        },
    )
}

/// The first `N` variables of a row.
#[inline(always)]
pub(crate) fn get<R: Real<Scalar = f64>, const N: usize>(row: &[Line], i: usize) -> [R; N] {
    let row = &row[..N];
    let mut values = [R::splat(0.0); N];
    for v in 0..N {
        values[v] = row[v].get(i);
    }
    values
}

/// The inverse of [`get`].
#[inline(always)]
pub(crate) fn set<R: Real<Scalar = f64>, const N: usize>(row: &mut [Line], i: usize, values: [R; N]) {
    let row = &mut row[..N];
    for v in 0..N {
        row[v].set(i, values[v]);
    }
}

/// The magnetic energy density of a primitive row whose field starts at the variable `first`.
#[inline(always)]
pub(crate) fn magnetic_energy<R: Real<Scalar = f64>, const MAGNETIC: bool>(row: &[Line], first: usize, i: usize) -> R {
    // Adding this zero changes no number, so the compiler drops the addition.
    if MAGNETIC { magnetic(get(&row[first..], i)) } else { R::splat(-0.0) }
}

/// A line for each variable.
pub(crate) type Row = Box<[Line]>;

pub(crate) fn new_row(variables: usize) -> Row {
    vec![Line::default(); variables].into()
}

/// Rows side by side along y, from two before a stage's cells to two after them.
pub(crate) struct Plane {
    lines: Row,
    variables: usize,
}

impl Plane {
    pub fn new(rows: usize, variables: usize) -> Self {
        Self { lines: new_row((rows + 4) * variables), variables }
    }

    #[inline(always)]
    pub fn row(&self, j: isize) -> &[Line] {
        &self.lines[(j + 2) as usize * self.variables..][..self.variables]
    }

    /// One variable's lines, from row `j` on.
    #[inline(always)]
    pub fn lines_mut(&mut self, variable: usize, j: isize) -> impl Iterator<Item = &mut Line> {
        self.lines[(j + 2) as usize * self.variables + variable..].iter_mut().step_by(self.variables)
    }

    /// Copies the first `variables` of one row to another.
    pub fn copy_row(&mut self, from: isize, to: isize, variables: usize) {
        for v in 0..variables {
            self.row_mut(to)[v] = self.row(from)[v].clone();
        }
    }

    #[inline(always)]
    pub fn row_mut(&mut self, j: isize) -> &mut [Line] {
        &mut self.lines[(j + 2) as usize * self.variables..][..self.variables]
    }
}

/// A row, read from some cells further along x.
#[derive(Clone, Copy)]
pub(crate) struct Shifted<'a> {
    pub row: &'a [Line],
    /// -1, 0 or 1.
    pub shift: isize,
}

impl<'a> Shifted<'a> {
    /// The row as it is.
    #[inline(always)]
    pub fn none(row: &'a [Line]) -> Self {
        Self { row, shift: 0 }
    }

    /// The index in the row's lines that stands for `i`.
    #[inline(always)]
    pub fn at(self, i: usize) -> usize {
        // The bound changes nothing, but lets the compiler drop the check of the index.
        i + (self.shift + 1).cast_unsigned().min(2) - 1
    }

    #[inline(always)]
    pub fn get<R: Real<Scalar = f64>>(self, variable: usize, i: usize) -> R {
        self.row[variable].get(self.at(i))
    }
}

/// Three consecutive planes along z, which hold the neighbours of every cell of the middle one.
#[derive(Clone, Copy)]
pub(crate) struct Stencil<'a> {
    pub below: &'a Plane,
    pub here: &'a Plane,
    pub above: &'a Plane,
}

impl<'a> Stencil<'a> {
    /// The cells before and after those of row `j` along `axis`.
    #[inline(always)]
    pub fn neighbours(self, j: isize, axis: usize) -> [Shifted<'a>; 2] {
        match axis {
            0 => [Shifted { row: self.here.row(j), shift: -1 }, Shifted { row: self.here.row(j), shift: 1 }],
            1 => [Shifted::none(self.here.row(j - 1)), Shifted::none(self.here.row(j + 1))],
            _ => [Shifted::none(self.below.row(j)), Shifted::none(self.above.row(j))],
        }
    }
}
