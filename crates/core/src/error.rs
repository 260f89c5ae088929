//! What can go wrong.

/// Why a model could not be built, or a cell not be solved.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input is outside its range.
    #[error("{name} is {value:?}, but must be {wanted}")]
    #[non_exhaustive]
    Invalid {
        /// The input, as tables and case files spell it.
        name: &'static str,
        /// What it held.
        value: f64,
        /// Its range, in words.
        wanted: &'static str,
    },
    /// A column of a batch is not as long as the temperatures.
    #[error("the column {name} has {length} values for {cells} cells")]
    #[non_exhaustive]
    Length {
        /// The column.
        name: &'static str,
        /// Its length.
        length: usize,
        /// The number of temperatures.
        cells: usize,
    },
    /// The step used up [`Parameters::max_substeps`](crate::Parameters::max_substeps) before its end.
    #[error("the step did not reach its end within max_substeps")]
    TooManySubsteps,
    /// The state is so far outside the model's range that a rate is not a finite number.
    #[error("the rates are not finite at this state, which is far outside the model's range")]
    NotFinite,
    /// No equilibrium was found.
    #[error("no equilibrium was found at n_H = {n_h:e}")]
    #[non_exhaustive]
    NoEquilibrium {
        /// The density, per cm³.
        n_h: f64,
    },
}

/// The first cell of a batch that failed. Failed cells stay as they were; the others advance.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("cell {cell}: {cause}")]
#[non_exhaustive]
pub struct CellError {
    /// Its index.
    pub cell: usize,
    /// Why.
    pub cause: Error,
}

pub(crate) const POSITIVE: &str = "positive and finite";
pub(crate) const NOT_NEGATIVE: &str = "zero or more, and finite";

pub(crate) fn require(holds: bool, name: &'static str, value: f64, wanted: &'static str) -> Result<(), Error> {
    if holds && value.is_finite() { Ok(()) } else { Err(Error::Invalid { name, value, wanted }) }
}
