//! Tables of numbers under a header of names, between commas, semicolons, tabs or spaces.

use std::path::Path;

use csv_core::{ReadFieldResult, ReaderBuilder};
use photism_calculators::names;

use super::decimals::Decimals;
use super::ecsv;
use super::headings::{split_unit, unit_of, with_their_units};
use super::lines::Lines;
use crate::error::FileError;
use photism_calculators::units;
use photism_calculators::words::nearest;
use photism_sim::{Error, remark, warning};

const SEPARATORS: [u8; 4] = *b",;\t ";
/// The header must be among this many first lines.
const LATEST_HEADER: u64 = 1000;
/// A quoted cell may run over this many lines.
const LONGEST_CELL: usize = 100;

pub(crate) struct Record {
    pub line: u64,
    /// The numbers in the known columns; `None` where the table has no such column.
    pub known: Vec<Option<f64>>,
    pub cells: Vec<String>,
}

pub(crate) struct TableFile {
    lines: Lines,
    splitter: Splitter,
    pub header: Vec<String>,
    /// Each known name, and where it stands.
    pub places: Vec<(&'static str, Option<usize>)>,
    /// For each of those, what turns its numbers into its own unit.
    scales: Vec<f64>,
    /// The first row, which the search for the header has read.
    ahead: Option<String>,
    decimals: Decimals,
    /// Whether an empty cell is NaN. If not, it is an error.
    pub allows_blanks: bool,
}

struct Splitter {
    separator: u8,
    csv: csv_core::Reader,
}

impl Splitter {
    fn new(separator: u8) -> Self {
        Self { separator, csv: ReaderBuilder::new().delimiter(separator).build() }
    }

    /// A line's cells, trimmed; `None` if it ends inside quotation marks.
    fn split(&mut self, line: &str) -> Option<Vec<String>> {
        let line = if self.separator == b' ' { line.replace('\t', " ") } else { line.into() } + "\n";
        let (mut rest, mut cell, mut cells) = (line.as_bytes(), vec![0; line.len()], Vec::new());
        self.csv.reset();
        loop {
            let (result, read, written) = self.csv.read_field(rest, &mut cell);
            let ReadFieldResult::Field { record_end } = result else { return line.trim().is_empty().then_some(cells) };
            // A run of spaces is one separator.
            if self.separator != b' ' || read > 1 {
                cells.push(String::from_utf8_lossy(&cell[..written]).trim().into());
            }
            if record_end {
                return Some(cells);
            }
            rest = &rest[read..];
        }
    }
}

/// The columns that `name` could mean: those spelt so, or else those that differ in case alone.
fn places_of(name: &str, header: &[String]) -> Vec<usize> {
    let found = |i: usize| split_unit(&header[i]).0;
    let is_exact = (0..header.len()).any(|i| found(i) == name);
    (0..header.len())
        .filter(|&i| if is_exact { found(i) == name } else { found(i).eq_ignore_ascii_case(name) })
        .collect()
}

impl TableFile {
    /// The header is the last line before the rows that names the first `required` of `known`. A `#` may lead it.
    pub fn open(path: &Path, known: &[&'static str], required: usize) -> Result<Self, Error> {
        let mut lines = Lines::open(path)?;
        let (mut found, mut first_line, mut declared) = (None, None, Vec::new());
        let ahead = loop {
            let mut line = lines.next()?.filter(|_| found.is_some() || lines.number <= LATEST_HEADER);
            if found.is_none() && line.as_deref().is_some_and(ecsv::begins) {
                (declared, line) = ecsv::read_head(&mut lines)?;
            }
            let Some(line) = line else { break None };
            let as_header = |separator| {
                let header = Splitter::new(separator).split(line.trim_start_matches(['#', ' ']))?;
                let header = if separator == b' ' { with_their_units(header) } else { header };
                known[..required].iter().all(|name| !places_of(name, &header).is_empty()).then_some((
                    lines.number,
                    separator,
                    header,
                ))
            };
            match SEPARATORS.into_iter().find_map(as_header) {
                None if line.trim().is_empty() || line.starts_with("# ") => {}
                None if found.is_some() => break Some(line),
                None => _ = first_line.get_or_insert(line),
                header => found = header,
            }
        };
        let Some((line, separator, header)) = found else {
            let words: Vec<&str> = first_line.iter().flat_map(|line| line.split([',', ';', '\t', ' '])).collect();
            let slip = |name: &&str| {
                let other = words.iter().copied().find(|word| names::means(word, name));
                let word = other.or(nearest(name, words.clone())).filter(|_| !words.contains(name))?;
                Some(format!("; is {word:?} meant as {name}?"))
            };
            let (names, hint) =
                (known[..required].join(" and "), known[..required].iter().find_map(slip).unwrap_or_default());
            return Err(Error::Input(format!("{}: no header names the columns {names}{hint}", path.display())));
        };
        let place = |&name: &&'static str| match places_of(name, &header)[..] {
            [_, _, ..] => Err(Error::at_line(path, line, format!("there are two columns named {name}"))),
            [place] => {
                let found = split_unit(&header[place]).0;
                let all = header.iter().map(|heading| split_unit(heading).0);
                names::require_no_rival(name, found, all).map_err(|cause| Error::at_line(path, line, cause))?;
                if found != name && name.len() == 1 {
                    remark!("{}: the column {found:?} is taken as {name}", path.display());
                }
                Ok((name, Some(place)))
            }
            [] => Ok((name, None)),
        };
        let places: Vec<_> = known.iter().map(place).collect::<Result<_, _>>()?;
        let scale = |&(name, place): &(&str, Option<usize>)| {
            let Some(heading) = place.map(|place| &header[place]) else { return Ok(1.0) };
            let column = declared.iter().find(|column| column.name.trim() == heading && !column.unit.is_empty());
            let unit = split_unit(heading).1.or(column.map(|column| column.unit.as_str()));
            let scale = unit.map_or(Ok(1.0), |unit| units::ratio(unit, unit_of(name)));
            scale.map_err(|cause| Error::at_line(path, line, format!("the unit of {name}: {cause}")))
        };
        let scales = places.iter().map(scale).collect::<Result<_, _>>()?;
        Ok(Self {
            lines,
            splitter: Splitter::new(separator),
            header,
            places,
            scales,
            ahead,
            decimals: Decimals::new(separator),
            allows_blanks: false,
        })
    }

    /// Whether the table gives this known column.
    pub fn has(&self, name: &str) -> bool {
        self.places.iter().any(|known| known.0 == name && known.1.is_some())
    }

    /// Says that the column at `place` is passed through: as a warning, if it may be a slip for one of the first
    /// `candidates` of the known columns.
    pub fn remark_on_passing(&self, place: usize, candidates: usize) {
        let absent = self.places[..candidates].iter().filter(|known| known.1.is_none()).map(|known| known.0);
        let (name, path) = (&self.header[place], self.lines.path.display());
        let hint = names::hint(split_unit(name).0, absent);
        let words = format!("{path}: the column {name:?} is unknown, and is passed through{hint}");
        if hint.is_empty() { remark!("{words}") } else { warning!("{words}") }
    }

    /// Whether a column without a name is empty or only counts the rows, as the index of pandas does. The first row tells.
    pub fn is_filler(&mut self, place: usize) -> bool {
        let first =
            self.ahead.as_ref().and_then(|line| self.splitter.split(line)?.get(place).cloned()).unwrap_or_default();
        (self.header[place].is_empty() || self.header[place] == "Unnamed: 0")
            && first.bytes().all(|byte| byte.is_ascii_digit())
    }

    /// The next row that is neither empty nor a comment.
    pub fn next(&mut self) -> Result<Option<Record>, Error> {
        while let Some(text) = self.ahead.take().map_or_else(|| self.lines.next(), |text| Ok(Some(text)))? {
            let line = self.lines.number;
            let path = self.lines.path.clone();
            let mistake = |cause: String| Error::at_line(&path, line, cause);
            // A name such as `#12` may lead a row, so only a `#` that stands alone, or leads no row, is a comment.
            let is_row = |cells: Vec<String>| cells.len() == self.header.len() && !text.starts_with("# ");
            if text.starts_with('#') && !self.splitter.split(&text).is_some_and(is_row) {
                continue;
            }
            let cells = self.cells(text)?.ok_or_else(|| mistake("a quotation mark is never closed".into()))?;
            if cells.iter().all(String::is_empty) {
                continue;
            }
            if cells.len() != self.header.len() {
                return Err(mistake(format!(
                    "this row has {} values, but the header names {} columns",
                    cells.len(),
                    self.header.len()
                )));
            }
            let mut known = Vec::with_capacity(self.places.len());
            for (&(name, place), scale) in self.places.iter().zip(&self.scales) {
                let value = |text: &String| {
                    if self.allows_blanks && text.is_empty() {
                        return Ok(f64::NAN);
                    }
                    self.decimals
                        .read(text, name, line)
                        .map(|value| value * scale)
                        .map_err(|cause| format!("{name} is {text:?}, {cause}"))
                };
                known.push(place.map(|place| &cells[place]).map(value).transpose().map_err(mistake)?);
            }
            return Ok(Some(Record { line, known, cells }));
        }
        self.decimals.finish(&self.lines.path)?;
        Ok(None)
    }

    /// The cells of the row that begins with `text`.
    fn cells(&mut self, mut text: String) -> Result<Option<Vec<String>>, Error> {
        for _ in 0..LONGEST_CELL {
            if let Some(cells) = self.splitter.split(&text) {
                return Ok(Some(cells));
            }
            let Some(more) = self.lines.next()? else { break };
            text.extend(["\n", &more]);
        }
        Ok(None)
    }
}
