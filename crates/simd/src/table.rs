//! Compiled-in tables for [`Real::lookup`].

use crate::{Real, Scalar};

/// Rows of four numbers, held in both precisions.
pub struct Table<const ROWS: usize> {
    double: [[f64; 4]; ROWS],
    single: [[f32; 4]; ROWS],
}

impl<const ROWS: usize> Table<ROWS> {
    /// A table of these rows.
    pub const fn new(double: [[f64; 4]; ROWS]) -> Self {
        let mut single = [[0.0; 4]; ROWS];
        let mut entry = 0;
        while entry < 4 * ROWS {
            single[entry / 4][entry % 4] = double[entry / 4][entry % 4] as f32;
            entry += 1;
        }
        Self { double, single }
    }

    /// The row that each lane's whole number names, by column.
    #[inline(always)]
    pub fn row<R: Real>(&self, row: R) -> [R; 4] {
        R::lookup(R::Scalar::pick(&self.double, &self.single), row)
    }
}
