//! A calculator's result, in memory.

use super::writer::{Line, Sink};
use crate::Error;

/// Rows that belong to one curve.
pub(super) struct Group {
    /// For a legend; empty if there is nothing to tell apart.
    pub label: String,
    /// Its values in the columns of text.
    pub texts: Vec<String>,
    pub rows: Vec<Vec<f64>>,
}

pub(super) struct Table {
    /// The columns of text, which come first.
    pub text_names: Vec<String>,
    pub names: Vec<String>,
    pub groups: Vec<Group>,
}

impl Table {
    pub fn new<T: Into<String>>(names: impl IntoIterator<Item = T>) -> Self {
        Self { text_names: Vec::new(), names: names.into_iter().map(T::into).collect(), groups: Vec::new() }
    }

    pub fn push(&mut self, label: String, rows: Vec<Vec<f64>>) -> &mut Group {
        let place = self.groups.len();
        self.groups.push(Group { label, texts: Vec::new(), rows });
        &mut self.groups[place]
    }

    /// A group's values in a column; none if there is no such column.
    pub fn column(&self, group: &Group, name: &str) -> Vec<f64> {
        let place = self.names.iter().position(|found| found == name);
        group.rows.iter().filter_map(|row| Some(row[place?])).collect()
    }

    pub fn write(&self, sink: &mut Sink) -> Result<(), Error> {
        sink.write(&Line::default().texts(&self.text_names).texts(&self.names).end())?;
        for (group, rows) in self.groups.iter().flat_map(|group| group.rows.chunks(1024).map(move |rows| (group, rows)))
        {
            if !sink.is_closed {
                let line = |row: &Vec<f64>| Line::default().texts(&group.texts).numbers(row.iter().copied()).end();
                sink.write(&rows.iter().map(line).collect::<String>())?;
            }
        }
        Ok(())
    }
}
