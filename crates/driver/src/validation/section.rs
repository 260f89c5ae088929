//! One section of the report.

use photism_plot::Figure;

use super::check::Check;

/// A figure of the paper, or another test.
pub(super) struct Section {
    /// "Figure N:" or "Table 3:" at its start gives it its place in the report, and its command.
    pub title: &'static str,
    /// What was run, and how it is judged.
    pub text: String,
    /// Each with the name of its file.
    pub figures: Vec<(String, Figure)>,
    pub checks: Vec<Check>,
}
