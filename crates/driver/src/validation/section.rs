//! One section of the report.

use photism_plot::Figure;

use super::check::Check;

/// A test of the paper.
pub(super) struct Section {
    pub title: &'static str,
    /// What was run, and how it is judged.
    pub text: String,
    /// Each with the name of its file.
    pub figures: Vec<(String, Figure)>,
    pub checks: Vec<Check>,
}
