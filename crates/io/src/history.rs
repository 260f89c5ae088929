//! The tables that grow as a run goes on: `history.csv`, with a row for the start and for every step, and `stars.csv`.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use photism_mesh::Team;
use photism_sim::{Entry, Error, Row, State};

use crate::draft;
use crate::error::FileError;
use crate::folder::Folder;
use crate::tables::particles;
use crate::tables::table::TableFile;

/// The table, as its text. A row leaves a column empty that came later, or that has gone.
#[derive(Clone, Default)]
pub struct History {
    names: Vec<String>,
    text: String,
}

impl History {
    pub(crate) fn from_text(text: String) -> Self {
        Self { names: text.lines().take(1).flat_map(|header| header.split(',')).map(Into::into).collect(), text }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// The columns, in order. There are none before the first row.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Adds a row, and the columns that it is the first to have.
    pub fn push(&mut self, row: &Row) {
        let is_new = |name: &&String| !self.names.contains(name);
        let new: Vec<String> = row.entries().iter().map(|(name, _)| name).filter(is_new).cloned().collect();
        if !new.is_empty() {
            let padding = ",".repeat(new.len());
            self.names.extend(new);
            let rows = self.text.lines().skip(1).map(|row| format!("{row}{padding}\n"));
            self.text = format!("{}\n{}", self.names.join(","), rows.collect::<String>());
        }
        let cell = |name: &String| match row.entries().iter().find(|(own, _)| own == name) {
            Some((_, Entry::Count(count))) => count.to_string(),
            Some((_, Entry::Real(value))) => format!("{value:.16e}"),
            None => String::new(),
        };
        self.text += &(self.names.iter().map(cell).collect::<Vec<_>>().join(",") + "\n");
    }

    /// Adds a row for each particle, where it is the table of those.
    pub fn push_particles(&mut self, state: &State) {
        if self.text.is_empty() {
            *self = Self::from_text(particles::HEADER.into());
        }
        self.text += &particles::rows(state);
    }

    /// Every [column](History::column), by its name.
    pub fn columns(&self) -> Vec<(String, Vec<f64>)> {
        let mut columns: Vec<_> = self.names.iter().map(|name| (name.clone(), Vec::new())).collect();
        for row in self.text.lines().skip(1) {
            let values = row.split(',').map(|cell| cell.parse().unwrap_or(f64::NAN));
            columns.iter_mut().zip(values).for_each(|((_, column), value)| column.push(value));
        }
        columns
    }

    /// With NaN where a row is empty.
    pub fn column(&self, name: &str) -> Option<Vec<f64>> {
        let place = self.names.iter().position(|own| own == name)?;
        let value = |row: &str| row.split(',').nth(place).and_then(|cell| cell.parse().ok()).unwrap_or(f64::NAN);
        Some(self.text.lines().skip(1).map(value).collect())
    }
}

/// The file of a run under way, which the first rank writes.
pub struct HistoryFile {
    path: PathBuf,
    team: Team,
    file: Option<File>,
    /// The columns and the bytes that it has.
    columns: usize,
    written: usize,
}

impl HistoryFile {
    /// The file is made by the first [update](HistoryFile::update).
    pub fn new(folder: &Folder, name: &str) -> Self {
        Self { path: folder.join(name), team: folder.team.clone(), file: None, columns: 0, written: 0 }
    }

    /// Writes the rows that it lacks at once, so that it can be followed while the run goes on. Collective.
    pub fn update(&mut self, history: &History) -> Result<(), Error> {
        let written = if self.team.rank() == 0 { self.write(history) } else { Ok(()) };
        self.team.agree(written)
    }

    fn write(&mut self, History { names, text }: &History) -> Result<(), Error> {
        let failed = |cause| Error::writing(&self.path, cause);
        match self.file.as_mut().filter(|_| self.columns == names.len()) {
            Some(file) => file.write_all(&text.as_bytes()[self.written..]).map_err(|cause| {
                // A full disk may have taken half a row.
                let _ = file.set_len(self.written as u64);
                failed(cause)
            })?,
            None => {
                draft::write_bytes(&self.path, text)?;
                self.file = Some(File::options().append(true).open(&self.path).map_err(failed)?);
            }
        }
        self.columns = names.len();
        self.written = text.len();
        Ok(())
    }
}

/// Some columns of a history's file, however its user has saved it since.
pub struct Course(Vec<(&'static str, Vec<f64>)>);

impl Course {
    /// It must have the first of `names`. A row from before a column was added has NaN there.
    pub fn read(path: &Path, names: &[&'static str]) -> Result<Self, Error> {
        let mut file = TableFile::open(path, names, 1)?;
        file.allows_blanks = true;
        let mut columns: Vec<_> = names.iter().map(|&name| (name, Vec::new())).collect();
        while let Some(record) = file.next()? {
            columns.iter_mut().zip(record.known).for_each(|((_, column), value)| column.extend(value));
        }
        Ok(Self(columns))
    }

    /// Empty if there is no such column.
    pub fn column(&self, name: &str) -> &[f64] {
        self.0.iter().find(|(own, _)| *own == name).map_or(&[], |(_, values)| values)
    }
}
