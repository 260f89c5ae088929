//! Tables of a star formation history.

use std::path::Path;

use photism_calculators::units::{self, FormationRate};
use photism_core::constants::MYR;
use photism_sim::Error;

use super::table::TableFile;
use crate::error::FileError;

/// Ages and rates, in cgs.
pub fn read(path: &Path) -> Result<Vec<(f64, f64)>, Error> {
    let mut table = TableFile::open(path, &["age_Myr", "sfr"], 2)?;
    let mut history: Vec<(f64, f64)> = Vec::new();
    while let Some(record) = table.next()? {
        let (age, rate) = (record.known[0].unwrap_or_default(), record.known[1].unwrap_or_default());
        let mistake = |cause: String| Error::at_line(path, record.line, cause);
        if !history.last().map_or(age == 0.0, |last| age * MYR > last.0) {
            return Err(mistake(format!("age_Myr is {age}, but ages must start at 0 and rise")));
        }
        history
            .push((age * MYR, units::bare::<FormationRate>(rate).map_err(|cause| mistake(format!("sfr: {cause}")))?));
    }
    if history.is_empty() {
        Err(Error::Input(format!("{}: the table has no rows", path.display())))
    } else {
        Ok(history)
    }
}
