//! Tables and other text, to a file or to standard output.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use photism_calculators::Table;

use crate::draft;
use crate::error::FileError;
use photism_sim::Error;

/// Where a table goes.
pub struct Sink<'a> {
    target: Box<dyn Write + 'a>,
    name: &'a Path,
    /// Whether the reader of a pipe has gone, so that further work is wasted.
    pub is_closed: bool,
}

impl Sink<'_> {
    /// A pipe whose reader has gone is no error.
    pub fn write(&mut self, text: &str) -> Result<(), Error> {
        match self.target.write_all(text.as_bytes()).and_then(|()| self.target.flush()) {
            Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => self.is_closed = true,
            written => written.map_err(|cause| Error::writing(self.name, cause))?,
        }
        Ok(())
    }

    /// Writes it as CSV, with its headings.
    pub fn write_table(&mut self, table: &Table) -> Result<(), Error> {
        self.write(&Line::default().texts(&table.text_names).texts(&table.names).end())?;
        for (group, rows) in
            table.groups.iter().flat_map(|group| group.rows.chunks(1024).map(move |rows| (group, rows)))
        {
            if !self.is_closed {
                let line = |row: &Vec<f64>| Line::default().texts(&group.texts).numbers(row.iter().copied()).end();
                self.write(&rows.iter().map(line).collect::<String>())?;
            }
        }
        Ok(())
    }
}

/// Has `write` fill the file `out`, which appears only when it is whole, or else standard output.
pub fn to(out: Option<&Path>, write: impl FnOnce(&mut Sink) -> Result<(), Error>) -> Result<(), Error> {
    let Some(name) = out else {
        return write(&mut Sink {
            target: Box::new(io::stdout().lock()),
            name: Path::new("standard output"),
            is_closed: false,
        });
    };
    draft::write_whole(name, |partial| {
        let file = File::create(partial).map_err(|cause| Error::writing(name, cause))?;
        write(&mut Sink { target: Box::new(file), name, is_closed: false })
    })
}

/// Writes to standard output.
pub fn print(text: &str) -> Result<(), Error> {
    to(None, |sink| sink.write(text))
}

/// A line of CSV under construction.
#[derive(Default)]
pub struct Line(String);

impl Line {
    /// With ten significant digits.
    pub fn numbers(mut self, values: impl IntoIterator<Item = f64>) -> Self {
        use std::fmt::Write;
        values.into_iter().for_each(|value| _ = write!(self.0, "{:.9e},", value + 0.0));
        self
    }

    /// Text that a spreadsheet would run as a formula gets a leading apostrophe.
    pub fn texts<T: AsRef<str>>(mut self, texts: impl IntoIterator<Item = T>) -> Self {
        for text in texts {
            let text = text.as_ref();
            let guard = if text.starts_with(['=', '+', '-', '@']) && text.len() > 1 && text.parse::<f64>().is_err() {
                "'"
            } else {
                ""
            };
            if text.contains([',', '"', '\n', '\r']) {
                self.0 += &format!("\"{guard}{}\",", text.replace('"', "\"\""));
            } else {
                self.0.extend([guard, text, ","]);
            }
        }
        self
    }

    /// Its text, with the line break.
    pub fn end(mut self) -> String {
        self.0.pop();
        self.0 + "\n"
    }
}
