//! Files of the Leiden Atomic and Molecular Database.

use std::path::Path;

use photism_lines::Species;
use photism_sim::Error;

use crate::error::FileError;
use crate::tables::lines::Lines;

/// The species that a file describes, however its text was saved.
pub fn read(path: &Path) -> Result<Species, Error> {
    Species::from_lamda(&Lines::open(path)?.all()?)
        .map_err(|error| Error::at_line(path, error.line as u64, error.cause))
}
