//! The public face of a case.

use std::path::Path;

use photism_io::case_file;
use photism_sim::Error;
use photism_sim::case::Span;

/// A valid description of a simulation.
#[derive(Clone, Debug)]
pub struct Case(pub(crate) photism_sim::Case);

impl Case {
    /// Reads a case file. Each of `settings` is a `KEY=VALUE` that overrides it, as `--set` does.
    pub fn read(path: &Path, settings: &[String]) -> Result<Self, Error> {
        case_file::read(Span::Given, path, settings).map(Self)
    }

    /// [`Case::read`] for a case's text. Errors call it `name`, and its files are found from the working folder.
    pub fn parse(name: &str, text: &str, settings: &[String]) -> Result<Self, Error> {
        case_file::parse(name, text, settings).map(Self)
    }

    /// The case with every default filled in, which reruns it.
    pub fn to_toml(&self) -> String {
        self.0.to_toml()
    }
}
