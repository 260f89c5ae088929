//! Why an observation fails.

/// The messages of a gas's faults do not name the gas, which only the caller can.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The request cannot be met.
    #[error("{0}")]
    Request(String),
    /// The gas lacks these fields.
    #[error("it has no {}", .0.join(", "))]
    Missing(Vec<&'static str>),
    /// What [`Gas::read`](crate::Gas::read) said.
    #[error("{0}")]
    Unreadable(String),
    /// A cell has a value that no gas has.
    #[error("{0}")]
    Unphysical(String),
    /// A cell's level populations were not found.
    #[error("{0}")]
    Unconverged(String),
}

pub(crate) fn require(holds: bool, cause: impl FnOnce() -> String) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Request(cause())) }
}
