//! What the paper shows, by its number.

use std::fmt;

const FIGURES: u8 = 22;

/// In the paper's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exhibit {
    Figure(u8),
    /// The other tables hold no results.
    Table3,
}

impl Exhibit {
    /// As in `5`, `Figure 5` or `table3`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let word = text.to_lowercase().replace(' ', "");
        match word.trim_start_matches("figure").parse() {
            Ok(number @ 1..=FIGURES) => Ok(Self::Figure(number)),
            _ if word == "table3" => Ok(Self::Table3),
            _ => Err(format!("the paper has Figures 1 to {FIGURES}; give their numbers, or table3")),
        }
    }

    /// The one that a section's title starts with.
    pub fn of_title(title: &str) -> Option<Self> {
        Self::parse(title.split(':').next()?).ok()
    }
}

/// As `--figure` takes it.
impl fmt::Display for Exhibit {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Figure(number) => write!(out, "{number}"),
            Self::Table3 => write!(out, "table3"),
        }
    }
}
