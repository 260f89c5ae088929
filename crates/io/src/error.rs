//! Errors that name a file.

use std::fmt::Display;
use std::path::Path;

use photism_sim::Error;

/// Ways to make them.
pub trait FileError {
    /// Of a file that cannot be read.
    fn reading(path: &Path, cause: impl Display) -> Self;
    /// Of one of its lines.
    fn at_line(path: &Path, line: u64, cause: impl Display) -> Self;
    /// Of a file that cannot be written.
    fn writing(path: &Path, cause: impl Display) -> Self;
}

impl FileError for Error {
    fn reading(path: &Path, cause: impl Display) -> Self {
        Self::Input(format!("cannot read {}: {cause}", path.display()))
    }

    fn at_line(path: &Path, line: u64, cause: impl Display) -> Self {
        Self::Input(format!("{}:{line}: {cause}", path.display()))
    }

    fn writing(path: &Path, cause: impl Display) -> Self {
        Self::Failure(format!("cannot write {}: {cause}", path.display()))
    }
}
