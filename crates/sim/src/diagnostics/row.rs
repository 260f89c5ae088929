//! A row of the history. A column is declared where its value is added.

use crate::error::Error;

/// One value of a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Entry {
    /// A whole number.
    Count(u64),
    /// Any other.
    Real(f64),
}

/// The values of the history at one time.
#[derive(Clone, Debug, Default)]
pub struct Row(Vec<(String, Entry)>);

impl Row {
    /// Adds a column. Its name has letters, digits and underscores, and by custom ends in its unit.
    pub fn add(&mut self, name: &str, value: f64) {
        self.0.push((name.into(), Entry::Real(value)));
    }

    pub(crate) fn add_count(&mut self, name: &str, count: u64) {
        self.0.push((name.into(), Entry::Count(count)));
    }

    /// Refuses names that would spoil the table.
    pub(crate) fn checked(self) -> Result<Self, Error> {
        for (place, (name, _)) in self.0.iter().enumerate() {
            if name.is_empty() || !name.chars().all(|letter| letter.is_alphanumeric() || letter == '_') {
                return Err(Error::Input(format!("the column {name:?} may have only letters, digits and underscores")));
            }
            if self.0[..place].iter().any(|(earlier, _)| earlier == name) {
                return Err(Error::Input(format!("two columns of the history are named {name:?}")));
            }
        }
        Ok(self)
    }

    /// Each column's name and value, in order.
    #[doc(hidden)]
    pub fn entries(&self) -> &[(String, Entry)] {
        &self.0
    }
}
