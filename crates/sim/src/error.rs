//! Errors, as users read them.

/// Why a command could not be carried out.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Error {
    /// The input is wrong; the program exits with 2.
    #[error("{0}")]
    Input(String),
    /// Anything else; the program exits with 1.
    #[error("{0}")]
    Failure(String),
}

impl From<photism_calculators::Error> for Error {
    fn from(error: photism_calculators::Error) -> Self {
        match error {
            photism_calculators::Error::Input(message) => Self::Input(message),
            photism_calculators::Error::Failure(message) => Self::Failure(message),
        }
    }
}
