//! From a case's text to a case, with the tables that the step's operators declare.

use crate::case::{Case, CaseText};
use crate::error::Error;
use crate::step;

impl Case {
    /// Checks the text, and fills in its defaults.
    pub fn parse(text: &CaseText) -> Result<Self, Error> {
        let operator_tables: Vec<_> = step::BUILT_IN.iter().filter_map(|operator| operator.table).collect();
        Self::with_tables(text, &operator_tables)
    }

    /// A case of a test, which names no file.
    #[cfg(test)]
    pub(crate) fn of(text: &str) -> Result<Self, Error> {
        Self::parse(&CaseText {
            name: "case",
            text,
            settings: &[],
            span: crate::case::Span::Given,
            folder: "".as_ref(),
            isa: photism_core::Isa::best(),
            read_sources: |_, _| unreachable!("the case names no file"),
            read_particles: |_, _| unreachable!("the case names no file"),
        })
    }
}
