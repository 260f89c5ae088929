//! Compiled-in tables, held in both precisions.

use crate::real::{Real, Scalar};

/// Rows of four numbers, for [`Real::lookup`].
pub struct Table<const ROWS: usize> {
    double: [[f64; 4]; ROWS],
    single: [[f32; 4]; ROWS],
}

impl<const ROWS: usize> Table<ROWS> {
    /// A table of these rows.
    pub const fn new(double: [[f64; 4]; ROWS]) -> Self {
        Self { double, single: narrowed(&double) }
    }

    /// The row that each lane's whole number names, by column.
    #[inline(always)]
    pub fn row<R: Real>(&self, row: R) -> [R; 4] {
        R::lookup(R::Scalar::pick(self.double.as_flattened(), self.single.as_flattened()).as_chunks().0, row)
    }
}

const fn narrowed<const COLUMNS: usize, const ROWS: usize>(double: &[[f64; COLUMNS]; ROWS]) -> [[f32; COLUMNS]; ROWS] {
    let (mut single, mut entry) = ([[0.0; COLUMNS]; ROWS], 0);
    while entry < COLUMNS * ROWS {
        single[entry / COLUMNS][entry % COLUMNS] = double[entry / COLUMNS][entry % COLUMNS] as f32;
        entry += 1;
    }
    single
}

/// Eight piecewise polynomials, for [`Real::interpolate`]: by piece, power and function.
#[repr(C, align(64))]
pub struct Pieces<S, const TERMS: usize, const PIECES: usize>(pub [[[S; 8]; TERMS]; PIECES]);

impl<const TERMS: usize, const PIECES: usize> Pieces<f64, TERMS, PIECES> {
    /// The same in `f32`. As a static of its own, it is left out of a program that never uses it.
    pub const fn narrowed(&self) -> Pieces<f32, TERMS, PIECES> {
        let (mut single, mut piece) = ([[[0.0; 8]; TERMS]; PIECES], 0);
        while piece < PIECES {
            single[piece] = narrowed(&self.0[piece]);
            piece += 1;
        }
        Pieces(single)
    }

    /// The polynomials of each lane's `piece` at `x`, from this table or its [`narrowed`](Self::narrowed) form.
    #[inline(always)]
    pub fn at<R: Real>(&self, single: &Pieces<f32, TERMS, PIECES>, piece: R, x: R) -> [R; 8] {
        let numbers = R::Scalar::pick(self.0.as_flattened().as_flattened(), single.0.as_flattened().as_flattened());
        R::interpolate::<TERMS>(numbers.as_chunks().0.as_chunks().0, piece, x)
    }
}
