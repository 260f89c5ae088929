//! Where a case's text has each of its keys and lines.

use std::collections::HashMap;

use toml::de::{DeTable, DeValue};

/// Offsets into the text. Finding them takes one pass, however many messages ask.
#[derive(Clone, Debug)]
pub(super) struct Places {
    /// By whole keys, such as `source.0.position`.
    values: HashMap<String, usize>,
    lines: Vec<usize>,
}

/// Where a key is, or else the nearest table around it.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub offset: usize,
    pub is_exact: bool,
}

impl Places {
    /// Text that is not TOML has only lines.
    pub fn of(text: &str) -> Self {
        let lines = std::iter::once(0).chain(text.match_indices('\n').map(|(end, _)| end + 1)).collect();
        let mut places = Self { values: HashMap::new(), lines };
        if let Ok(root) = DeTable::parse(text) {
            root.get_ref().iter().for_each(|(key, value)| places.note(key.get_ref().to_string(), value, 1));
        }
        places
    }

    fn note(&mut self, key: String, value: &toml::Spanned<DeValue>, depth: usize) {
        // No case has deeper or longer keys, and each would be stored once for every value inside it.
        if depth < 5 && key.len() < 64 {
            match value.get_ref() {
                DeValue::Table(table) => {
                    table
                        .iter()
                        .for_each(|(name, inner)| self.note(format!("{key}.{}", name.get_ref()), inner, depth + 1));
                }
                DeValue::Array(items) => {
                    items
                        .iter()
                        .enumerate()
                        .for_each(|(index, item)| self.note(format!("{key}.{index}"), item, depth + 1));
                }
                _ => {}
            }
        }
        self.values.insert(key, value.span().start);
    }

    pub fn find(&self, key: &str) -> Option<Found> {
        let mut outwards = std::iter::successors(Some(key), |inner| Some(inner.rsplit_once('.')?.0));
        outwards.find_map(|outer| Some(Found { offset: *self.values.get(outer)?, is_exact: outer == key }))
    }

    /// The number, from 1, of the line that holds `offset`, and where that line starts.
    pub fn line_of(&self, offset: usize) -> (usize, usize) {
        let number = self.lines.partition_point(|&start| start <= offset);
        (number, self.lines[number - 1])
    }
}
