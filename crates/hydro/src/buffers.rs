//! The scratch arrays that a sweep works on. They are short enough to stay in the cache.
//!
//! ```text
//! Line    one variable along x (a pencil)    line.get(i)
//! Row     a line for each variable           row[variable]
//! Plane   a row for each y                   plane.row(j)
//! ```

use std::ops::Range;

use photism_simd::{Real, Scalar};

use crate::state::magnetic;

/// The most cells along x that one sweep updates.
pub(crate) const WIDTH: usize = 64;

/// Values that are copied at once: a multiple of any vector's lanes.
const RUN: usize = 16;

/// One variable along a row, with room for ghosts and for a last vector that overshoots. The lanes of that vector
/// which lie past the cells hold leftovers, and nothing may depend on them. Vectors of either precision read and write it.
#[derive(Clone)]
#[repr(align(64))]
pub(crate) struct Line<S = f64>(pub [S; WIDTH + 32]);

impl<S: Scalar> Default for Line<S> {
    fn default() -> Self {
        Self([S::one(); WIDTH + 32])
    }
}

impl<S: Scalar> Line<S> {
    #[inline(always)]
    pub fn get<R: Real>(&self, i: usize) -> R {
        R::load_from(&self.0[i..i + R::LANES])
    }

    #[inline(always)]
    pub fn set<R: Real>(&mut self, i: usize, value: R) {
        value.store_to(&mut self.0[i..i + R::LANES]);
    }

    /// Puts `factor` times `values` at `first` and on.
    #[inline(always)]
    pub fn put<R: Real<Scalar = f64>>(&mut self, first: usize, values: &[f64], factor: f64) {
        copy::<R>(values, &mut self.0[first..first + values.len()], factor);
    }
}

/// Copies `factor` times an array to another of its length.
#[inline(always)]
pub(crate) fn copy<R: Real<Scalar = f64>>(from: &[f64], to: &mut [impl Scalar], factor: f64) {
    // Whole rows of blocks are a few long runs, which need no check of an index.
    let (runs, rest) = from.as_chunks::<RUN>();
    let (to_runs, to_rest) = to.as_chunks_mut::<RUN>();
    for (from, to) in runs.iter().zip(to_runs) {
        for i in (0..RUN).step_by(R::LANES) {
            (R::load(&from[i..]) * factor).store_to(&mut to[i..]);
        }
    }
    for (from, to) in rest.iter().zip(to_rest) {
        *to = Scalar::from_f64(factor * from);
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
pub(crate) fn get<R: Real, const N: usize>(row: &[Line<impl Scalar>], i: usize) -> [R; N] {
    let row = &row[..N];
    let mut values = [R::splat(0.0); N];
    for v in 0..N {
        values[v] = row[v].get(i);
    }
    values
}

/// The inverse of [`get`].
#[inline(always)]
pub(crate) fn set<R: Real, const N: usize>(row: &mut [Line<impl Scalar>], i: usize, values: [R; N]) {
    let row = &mut row[..N];
    for v in 0..N {
        row[v].set(i, values[v]);
    }
}

/// The magnetic energy density of a primitive row whose field starts at the variable `first`.
#[inline(always)]
pub(crate) fn magnetic_energy<R: Real, const MAGNETIC: bool>(row: &[Line<impl Scalar>], first: usize, i: usize) -> R {
    // Adding this zero changes no number, so the compiler drops the addition.
    if MAGNETIC { magnetic(get(&row[first..], i)) } else { R::splat(-0.0) }
}

/// A line for each variable.
pub(crate) type Row<S = f64> = Box<[Line<S>]>;

pub(crate) fn new_row<S: Scalar>(variables: usize) -> Row<S> {
    vec![Line::default(); variables].into()
}

/// Rows side by side along y, from two before a stage's cells to two after them.
pub(crate) struct Plane<S> {
    lines: Row<S>,
    variables: usize,
}

impl<S: Scalar> Plane<S> {
    pub fn new(rows: usize, variables: usize) -> Self {
        Self { lines: new_row((rows + 4) * variables), variables }
    }

    #[inline(always)]
    pub fn row(&self, j: isize) -> &[Line<S>] {
        &self.lines[(j + 2) as usize * self.variables..][..self.variables]
    }

    /// One variable's lines, from row `j` on.
    #[inline(always)]
    pub fn lines_mut(&mut self, variable: usize, j: isize) -> impl Iterator<Item = &mut Line<S>> {
        self.lines[(j + 2) as usize * self.variables + variable..].iter_mut().step_by(self.variables)
    }

    /// Copies the first `variables` of one row to another.
    pub fn copy_row(&mut self, from: isize, to: isize, variables: usize) {
        for v in 0..variables {
            self.row_mut(to)[v] = self.row(from)[v].clone();
        }
    }

    #[inline(always)]
    pub fn row_mut(&mut self, j: isize) -> &mut [Line<S>] {
        &mut self.lines[(j + 2) as usize * self.variables..][..self.variables]
    }
}

/// A row, read from some cells further along x.
#[derive(Clone, Copy)]
pub(crate) struct Shifted<'a, S> {
    pub row: &'a [Line<S>],
    /// -1, 0 or 1.
    pub shift: isize,
}

impl<'a, S: Scalar> Shifted<'a, S> {
    /// The row as it is.
    #[inline(always)]
    pub fn none(row: &'a [Line<S>]) -> Self {
        Self { row, shift: 0 }
    }

    /// The index in the row's lines that stands for `i`.
    #[inline(always)]
    pub fn at(self, i: usize) -> usize {
        // The bound changes nothing, but lets the compiler drop the check of the index.
        i + (self.shift + 1).cast_unsigned().min(2) - 1
    }

    #[inline(always)]
    pub fn get<R: Real>(self, variable: usize, i: usize) -> R {
        self.row[variable].get(self.at(i))
    }
}

/// Three consecutive planes along z, which hold the neighbours of every cell of the middle one.
#[derive(Clone, Copy)]
pub(crate) struct Stencil<'a, S> {
    pub below: &'a Plane<S>,
    pub here: &'a Plane<S>,
    pub above: &'a Plane<S>,
}

impl<'a, S: Scalar> Stencil<'a, S> {
    /// The cells before and after those of row `j` along `axis`.
    #[inline(always)]
    pub fn neighbours(self, j: isize, axis: usize) -> [Shifted<'a, S>; 2] {
        match axis {
            0 => [Shifted { row: self.here.row(j), shift: -1 }, Shifted { row: self.here.row(j), shift: 1 }],
            1 => [Shifted::none(self.here.row(j - 1)), Shifted::none(self.here.row(j + 1))],
            _ => [Shifted::none(self.below.row(j)), Shifted::none(self.above.row(j))],
        }
    }
}
