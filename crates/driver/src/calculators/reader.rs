//! Tables of states, read some rows at a time.

use std::collections::HashSet;
use std::fs::File;
use std::path::{Path, PathBuf};

use csv::{ErrorKind, StringRecord};
use photism_core::{Model, State};

use super::columns::{self, GIVEN};
use crate::Error;
use crate::error::{nearest, remark, suggestion};

/// Rows held in memory at once.
const ROWS_AT_ONCE: usize = 1 << 15;

pub(super) struct Row {
    pub state: State,
    pub line: u64,
    /// The cells of the columns that are passed through.
    pub passed: Vec<String>,
}

pub(super) struct Reader {
    path: PathBuf,
    csv: csv::Reader<File>,
    /// Where each of [`GIVEN`] stands.
    places: [Option<usize>; GIVEN.len()],
    /// The place and name of each column that is passed through.
    passed: Vec<(usize, String)>,
}

impl Reader {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let file = File::open(path).map_err(|cause| Error::reading(path, cause))?;
        let mut csv = csv::ReaderBuilder::new().trim(csv::Trim::All).from_reader(file);
        let header = csv.headers().map_err(|error| unreadable(path, &error))?.clone();
        let at_header = |cause: String| at_line(path, header.position().map_or(1, csv::Position::line), cause);
        let mut seen = HashSet::new();
        if let Some(name) = header.iter().find(|name| !name.is_empty() && !seen.insert(*name)) {
            return Err(at_header(format!("there are two columns named {name:?}")));
        }
        let places = GIVEN.map(|(name, _)| header.iter().position(|found| found == name));
        if let Some(((name, _), _)) = GIVEN.iter().zip(places).take(2).find(|(_, place)| place.is_none()) {
            let like =
                nearest(name, &header).map(|found| format!("; is it the one named {found:?}?")).unwrap_or_default();
            return Err(at_header(format!(
                "there is no column {name}: the first line must name n_H and T, between commas{like}"
            )));
        }

        let known = GIVEN.map(|column| column.0);
        let others = header.iter().enumerate().filter(|(_, name)| !known.contains(name) && !columns::is_result(name));
        let passed: Vec<(usize, String)> = others.map(|(place, name)| (place, name.into())).collect();
        for (_, name) in &passed {
            remark!(
                "{}: the column {name:?} is unknown, and is passed through{}",
                path.display(),
                suggestion(name, known)
            );
        }
        Ok(Self { path: path.into(), csv, places, passed })
    }

    pub fn has(&self, name: &str) -> bool {
        GIVEN.iter().zip(self.places).any(|(column, place)| column.0 == name && place.is_some())
    }

    pub fn passed_names(&self) -> impl Iterator<Item = &str> {
        self.passed.iter().map(|(_, name)| name.as_str())
    }

    /// The next rows; none at the end.
    pub fn next_rows(&mut self, model: &Model) -> Result<Vec<Row>, Error> {
        let (mut rows, mut record) = (Vec::new(), StringRecord::new());
        while rows.len() < ROWS_AT_ONCE
            && self.csv.read_record(&mut record).map_err(|error| unreadable(&self.path, &error))?
        {
            let line = record.position().map_or(0, csv::Position::line);
            let state = self.state(model, &record).map_err(|cause| at_line(&self.path, line, cause))?;
            rows.push(Row {
                state,
                line,
                passed: self.passed.iter().map(|&(place, _)| record[place].into()).collect(),
            });
        }
        Ok(rows)
    }

    fn state(&self, model: &Model, record: &StringRecord) -> Result<State, String> {
        let mut values = [None; GIVEN.len()];
        for (value, (place, (name, _))) in values.iter_mut().zip(self.places.iter().zip(GIVEN)) {
            if let Some(text) = place.map(|place| &record[place]) {
                let number = text.parse::<f64>().ok().filter(|number| number.is_finite());
                *value = Some(number.ok_or_else(|| format!("{name} is {text:?}, which is not a finite number"))?);
            }
        }
        columns::state(model, values)
    }
}

pub(super) fn at_line(path: &Path, line: u64, cause: impl std::fmt::Display) -> Error {
    Error::Input(format!("{}:{line}: {cause}", path.display()))
}

pub(super) fn unreadable(path: &Path, error: &csv::Error) -> Error {
    let line = error.position().map_or(1, csv::Position::line);
    match error.kind() {
        ErrorKind::UnequalLengths { expected_len, len, .. } => {
            at_line(path, line, format!("this row has {len} values, but the header names {expected_len} columns"))
        }
        ErrorKind::Utf8 { .. } => at_line(path, line, "this is not UTF-8 text; save the table as CSV in UTF-8"),
        _ => Error::reading(path, error),
    }
}
