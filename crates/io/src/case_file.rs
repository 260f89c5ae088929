//! Case files, and the tables of sources and particles that they name.

use std::path::Path;

use photism_core::Model;
use photism_sim::case::{self, CaseText, Span};
use photism_sim::{Case, Error};

use crate::machine;
use crate::tables::lines::Lines;
use crate::tables::{particles, sources};

/// Refuses a case that would pass a limit on this process's memory.
fn require_room(name: &str, bytes: f64) -> Result<(), Error> {
    machine::require_room(bytes).map_err(|lack| Error::Input(format!("{name}: reading this case {lack}")))
}

/// Each of `settings` is a `KEY=VALUE` that overrides the file.
pub fn read(span: Span, path: &Path, settings: &[String]) -> Result<Case, Error> {
    let name = path.display().to_string();
    // The text grows by doubling, and is copied once.
    require_room(&name, 4.0 * path.metadata().map_or(0, |file| file.len()) as f64)?;
    let mut case = parse_in(path.parent().unwrap_or(Path::new("")), span, &name, &Lines::open(path)?.all()?, settings)?;
    case.inputs.push(path.into());
    Ok(case)
}

/// [`read`] for a run's text. Errors call it `name`, and its files are found from the working folder.
pub fn parse(name: &str, text: &str, settings: &[String]) -> Result<Case, Error> {
    parse_in(Path::new(""), Span::Given, name, text, settings)
}

/// [`parse`] for a case that may lack `[time]`, and whose files are found from `folder`.
pub fn parse_in(folder: &Path, span: Span, name: &str, text: &str, settings: &[String]) -> Result<Case, Error> {
    require_room(name, case::bytes_to_parse(text))?;
    Case::parse(&CaseText {
        name,
        text,
        settings,
        span,
        folder,
        isa: machine::isa()?,
        read_sources: sources::read,
        read_particles: particles::read,
    })
}

/// The model with a calculator's `--set` options, on this machine's instructions.
pub fn model_with(settings: &[String]) -> Result<Model, Error> {
    Ok(case::model_with(settings)?.with_isa(machine::isa()?))
}
