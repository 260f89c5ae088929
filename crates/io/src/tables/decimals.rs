//! Numbers with a decimal point, or with a decimal comma where commas do not separate. A table keeps to one mark.

use std::path::Path;

use photism_sim::{Error, warning};

use super::number::number;
use crate::error::FileError;

pub(super) struct Decimals {
    separator: u8,
    /// The mark met so far.
    mark: Option<char>,
    /// The line of the first number with that mark, and words for it, while every such number may be in thousands.
    doubt: Option<(u64, String)>,
}

impl Decimals {
    pub fn new(separator: u8) -> Self {
        Self { separator, mark: None, doubt: None }
    }

    /// The value of `text`, which stands in the column `name` at `line`.
    pub fn read(&mut self, text: &str, name: &str, line: u64) -> Result<f64, &'static str> {
        let value = number(&if self.separator == b',' { text.into() } else { text.replacen(',', ".", 1) })
            .ok_or("which is not a finite number")?;
        let Some(own) = text.chars().find(|c| ['.', ','].contains(c)) else { return Ok(value) };
        let (whole, fraction) = text.trim_start_matches(['+', '-', '−']).split_once(own).unwrap_or_default();
        let may_be_thousands = (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && fraction.len() == 3
            && fraction.bytes().all(|b| b.is_ascii_digit());
        if !may_be_thousands {
            self.doubt = None;
        } else if self.mark.is_none() {
            self.doubt = Some((line, format!("{name} is {text:?}")));
        }
        if *self.mark.get_or_insert(own) == own {
            Ok(value)
        } else {
            Err("but earlier numbers have the other decimal mark")
        }
    }

    /// At the table's end, refuses a mark of which no number has shown what it means.
    pub fn finish(&mut self, path: &Path) -> Result<(), Error> {
        let Some((line, value)) = self.doubt.take() else { return Ok(()) };
        let mark = if self.mark == Some(',') { "comma" } else { "point" };
        let cause = format!(
            "{value}, whose {mark} may mark decimals or thousands; write thousands without it, or decimals with a fourth digit"
        );
        // Spreadsheets that group thousands by points save with semicolons, and sometimes with tabs.
        match (mark, self.separator) {
            ("comma", _) | (_, b';') => return Err(Error::at_line(path, line, cause)),
            (_, b'\t') => warning!("{}. It is read as decimals", Error::at_line(path, line, cause)),
            _ => {}
        }
        Ok(())
    }
}
