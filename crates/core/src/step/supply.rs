//! Where a step's cells come from, and where their results go.

use core::ops::Range;

use photism_simd::{MAX_LANES, Scalar};

use crate::{Batch, Column, Conditions, Error, Gas};

/// The cells of a step.
#[expect(clippy::large_enum_variant, reason = "there is one in a step, and no allocator")]
pub enum Supply<'a, S> {
    /// Arrays, which the lanes read directly.
    Batch(Batch<'a, S>),
    /// Cells in any layout. One kernel serves both, so that it is compiled once and never waits for a part's
    /// slowest cell.
    Stream(&'a mut dyn Stream<S>, &'a mut Window<S>),
}

/// Cells that are converted on their way in and out.
pub trait Stream<S> {
    fn cells(&self) -> usize;
    /// Puts the cells that `window` names into it.
    fn read(&mut self, window: &mut Window<S>);
    fn write(&mut self, finished: &Finished<S>);
    fn fail(&mut self, cell: usize, cause: Error);
}

pub const WINDOW: usize = 3 * MAX_LANES;

/// The next few cells of a [`Stream`], as arrays.
pub struct Window<S> {
    pub cells: Range<usize>,
    pub gas: Gas<[S; WINDOW]>,
    pub conditions: Conditions<[S; WINDOW]>,
}

impl<S: Scalar> Window<S> {
    pub fn new() -> Self {
        let empty = |_| [S::default(); WINDOW];
        Self {
            cells: 0..0,
            gas: Gas::new(0.0, 0.0, 0.0).map(empty),
            conditions: Conditions::solar_neighbourhood(1.0).map(empty),
        }
    }
}

/// The results in the lanes whose bits are set.
pub struct Finished<'a, S> {
    pub lanes: u32,
    pub cell_of: &'a [usize; MAX_LANES],
    pub gas: Gas<&'a [S]>,
    pub x_ci: &'a [S],
    pub substeps: &'a [S],
    /// The rate of change of `T` times the particles per H nucleus, K/s.
    pub warming: &'a [S],
    /// In `f32`, the sum of that quantity's changes, K, which holds those that rounding has lost from `gas`.
    pub gained: &'a [S],
}

impl<S: Scalar> Supply<'_, S> {
    pub(super) fn cells(&self) -> usize {
        match self {
            Self::Batch(batch) => batch.cells(),
            Self::Stream(stream, _) => stream.cells(),
        }
    }

    #[inline(always)]
    pub(super) fn remainders(&self) -> Option<Gas<&[S]>> {
        let Self::Batch(batch) = self else { return None };
        Some(batch.remainders.as_ref()?.each_ref().map(|column| &**column))
    }

    /// Arrays that hold the cells `wanted`, and the number of the cell at which they begin.
    #[inline(always)]
    pub(super) fn arrays(&mut self, wanted: Range<usize>) -> (Gas<&[S]>, Conditions<Column<'_, S>>, usize) {
        match self {
            Self::Batch(batch) => (batch.gas.each_ref().map(|column| &**column), batch.conditions, 0),
            Self::Stream(stream, window) => {
                if wanted.end > window.cells.end {
                    window.cells = wanted.start..stream.cells().min(wanted.start + WINDOW);
                    stream.read(window);
                }
                let conditions = window.conditions.each_ref().map(|column| Column::PerCell(column));
                (window.gas.each_ref().map(|column| &column[..]), conditions, window.cells.start)
            }
        }
    }
}
