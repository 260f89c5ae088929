//! Text files of numbers under a free header.

use std::path::Path;

use crate::tables::lines::Lines;
use crate::tables::number::number;
use photism_sim::Error;

const LONGEST_HEADER: usize = 1 << 20;

/// Hands `take` the header, and the numbers of each row, at least `columns`. The rows begin with the first line that
/// starts with that many numbers; what follows them on a line is a remark.
pub(super) fn read_rows(
    path: &Path,
    columns: usize,
    mut take: impl FnMut(&str, &[f64]) -> Result<(), String>,
) -> Result<(), Error> {
    let (mut lines, mut header, mut in_rows) = (Lines::open(path)?, String::new(), false);
    while let Some(line) = lines.next()?.filter(|_| header.len() < LONGEST_HEADER) {
        let numbers: Vec<f64> = line.split_whitespace().map_while(number).collect();
        if numbers.len() >= columns {
            in_rows = true;
            take(&header, &numbers).map_err(|cause| lines.mistake(cause))?;
        } else if !in_rows {
            header.extend([&line, "\n"]);
        } else if !line.trim().is_empty() {
            return Err(lines.mistake(format!("value {} is missing or is not a number", numbers.len() + 1)));
        }
    }
    if in_rows {
        Ok(())
    } else {
        Err(Error::Input(format!("{}: no line starts with {columns} numbers between spaces", path.display())))
    }
}
