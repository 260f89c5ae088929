//! The head of astropy's ECSV: comments that hold a YAML document, whose list `datatype` describes the columns.

use yaml_rust2::ScanError;
use yaml_rust2::parser::{Event, Parser};

use super::lines::Lines;
use crate::error::FileError;
use photism_sim::Error;

const LONGEST_HEAD: usize = 1 << 24;

#[derive(Default)]
pub(super) struct Column {
    pub name: String,
    /// Empty if it has none.
    pub unit: String,
}

/// Whether `line` is the first of such a head.
pub(super) fn begins(line: &str) -> bool {
    line.strip_prefix('#').is_some_and(|rest| rest.trim_start().starts_with("%ECSV"))
}

/// The columns that the rest of the head describes, and the first line after it.
pub(super) fn read_head(lines: &mut Lines) -> Result<(Vec<Column>, Option<String>), Error> {
    let (first, mut yaml) = (lines.number, String::new());
    let after = loop {
        let Some(line) = lines.next()? else { break None };
        match line.strip_prefix('#') {
            Some(text) => yaml.extend([text.strip_prefix(' ').unwrap_or(text), "\n"]),
            None if line.trim().is_empty() => yaml.push('\n'),
            None => break Some(line),
        }
        if yaml.len() > LONGEST_HEAD {
            return Err(lines.mistake("the head of this ECSV file is longer than 16 megabytes"));
        }
    };
    let mistake = |error: ScanError| {
        let cause = format!("the head of this ECSV file is not valid YAML: {}", error.info());
        Error::at_line(&lines.path, first + error.marker().line() as u64, cause)
    };
    Ok((columns(&yaml).map_err(mistake)?, after))
}

/// A mapping or a list that has begun.
#[derive(Default)]
struct Level {
    /// Its keys and values so far. In a mapping they take turns.
    nodes: usize,
    /// In a mapping, the last key.
    key: String,
}

/// Reads events and builds no tree, in which aliases could repeat a node without bound.
fn columns(yaml: &str) -> Result<Vec<Column>, ScanError> {
    let mut parser = Parser::new_from_str(yaml);
    let mut levels: Vec<Level> = Vec::new();
    let mut columns: Vec<Column> = Vec::new();
    let mut anchored: Vec<(usize, String)> = Vec::new();
    loop {
        let is_in_columns = levels.first().is_some_and(|top| top.key == "datatype");
        let text = match parser.next_token()?.0 {
            Event::StreamEnd => return Ok(columns),
            Event::MappingStart(..) | Event::SequenceStart(..) => {
                columns.extend((is_in_columns && levels.len() == 2).then(Column::default));
                levels.push(Level::default());
                continue;
            }
            Event::MappingEnd | Event::SequenceEnd => levels.pop().map(|_| String::new()),
            Event::Scalar(text, _, anchor, _) => {
                anchored.extend((anchor > 0 && is_in_columns).then(|| (anchor, text.clone())));
                Some(text)
            }
            Event::Alias(anchor) => {
                Some(anchored.iter().find(|known| known.0 == anchor).map_or("*".into(), |known| known.1.clone()))
            }
            _ => None,
        };
        let column = columns.last_mut().filter(|_| is_in_columns && levels.len() == 3);
        let (Some(text), Some(level)) = (text, levels.last_mut()) else { continue };
        match (column, level.key.as_str()) {
            _ if level.nodes % 2 == 0 => level.key = text,
            (Some(column), "name") => column.name = text,
            (Some(column), "unit") if !["null", "~"].contains(&text.as_str()) => column.unit = text,
            _ => {}
        }
        level.nodes += 1;
    }
}
