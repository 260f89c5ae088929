//! Tables of the uniform clouds whose lines are wanted, read some rows at a time.

use std::path::{Path, PathBuf};

use photism_calculators::lines::{self, Cloud, GIVEN, REQUIRED};
use photism_sim::Error;

use super::table::TableFile;
use crate::error::FileError;

/// One row of the table.
pub struct Row {
    /// Without the partners that the table lacks.
    pub cloud: Cloud,
    /// Its line in the file, for errors.
    pub line: u64,
    /// The cells of the columns that are passed through.
    pub passed: Vec<String>,
}

/// Reads a table of clouds.
pub struct Reader {
    path: PathBuf,
    table: TableFile,
    /// The places of the columns that are passed through.
    passed: Vec<usize>,
}

impl Reader {
    /// Reads as far as the header.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let mut table = TableFile::open(path, &GIVEN, REQUIRED)?;
        let is_read = |place: usize| table.places.iter().any(|known| known.1 == Some(place));
        let mut passed: Vec<usize> = (0..table.header.len()).collect();
        passed.retain(|&place| !is_read(place) && !lines::is_result(&table.header[place]));
        passed.retain(|&place| place > 0 || !table.is_filler(place));
        passed.iter().for_each(|&place| table.remark_on_passing(place, GIVEN.len()));
        lines::require_partner(|name| table.has(name))
            .map_err(|cause| Error::Input(format!("{}: {cause}", path.display())))?;
        Ok(Self { path: path.into(), table, passed })
    }

    /// The headings of the columns that are passed through.
    pub fn passed_names(&self) -> impl Iterator<Item = &str> {
        self.passed.iter().map(|&place| self.table.header[place].as_str())
    }

    /// At most so many more rows; none at the end.
    pub fn next_rows(&mut self, most: usize) -> Result<Vec<Row>, Error> {
        let mut rows = Vec::new();
        while rows.len() < most
            && let Some(mut record) = self.table.next()?
        {
            let cloud = Cloud::new(std::array::from_fn(|i| record.known[i]));
            let cloud = cloud.map_err(|cause| Error::at_line(&self.path, record.line, cause))?;
            let passed = self.passed.iter().map(|&place| std::mem::take(&mut record.cells[place])).collect();
            rows.push(Row { cloud, line: record.line, passed });
        }
        Ok(rows)
    }
}
