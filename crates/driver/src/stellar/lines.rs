//! Text files of numbers under a free header, plain or compressed with bzip2.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use crate::Error;

const LONGEST_LINE: u64 = 1 << 16;
const LONGEST_HEADER: usize = 1 << 20;

/// Hands `take` the header, and the numbers of each row, at least `columns`. The rows begin with the first line that
/// starts with that many numbers; what follows them on a line is a remark.
pub(super) fn read_rows(
    path: &Path,
    columns: usize,
    mut take: impl FnMut(&str, &[f64]) -> Result<(), String>,
) -> Result<(), Error> {
    let unreadable = |cause: std::io::Error| Error::reading(path, cause);
    let mut file = BufReader::new(File::open(path).map_err(unreadable)?);
    let is_compressed = file.fill_buf().map_err(unreadable)?.starts_with(b"BZh");
    let mut text: Box<dyn BufRead> = if is_compressed {
        Box::new(BufReader::new(bzip2::bufread::MultiBzDecoder::new(file)))
    } else {
        Box::new(file)
    };

    let (mut header, mut bytes, mut in_rows) = (String::new(), Vec::new(), false);
    for number in 1.. {
        bytes.clear();
        if text.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut bytes).map_err(unreadable)? == 0 {
            break;
        }
        let mistake = |cause: String| Error::Input(format!("{}:{number}: {cause}", path.display()));
        if bytes.len() as u64 == LONGEST_LINE || header.len() > LONGEST_HEADER {
            return Err(mistake("the line or the header is far too long for a table of numbers".into()));
        }
        let line = String::from_utf8_lossy(&bytes);
        let words = line.trim_start_matches('\u{feff}').split_whitespace();
        let numbers: Vec<f64> = words
            .map_while(|word| word.replace(['D', 'd'], "e").parse().ok().filter(|x: &f64| x.is_finite()))
            .collect();
        if numbers.len() >= columns {
            in_rows = true;
            take(&header, &numbers).map_err(mistake)?;
        } else if !in_rows {
            header += &line;
        } else if !line.trim().is_empty() {
            return Err(mistake(format!("value {} is missing or is not a number", numbers.len() + 1)));
        }
    }
    if in_rows {
        Ok(())
    } else {
        Err(Error::Input(format!("{}: no line starts with {columns} numbers between spaces", path.display())))
    }
}
