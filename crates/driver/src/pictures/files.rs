//! Between files and figures.

use std::path::{Path, PathBuf};

use photism_io::history::Course;
use photism_io::stored::Stored;
use photism_io::{FileError, draft};
use photism_plot::{Cut, Figure, Format, Panel, Survey, history};
use photism_sim::Error;

fn format_of(path: &Path) -> Option<Format> {
    Format::of_extension(path.extension()?.to_str()?)
}

/// The path of a picture, if it names a format.
pub(crate) fn path(text: &str) -> Result<PathBuf, &'static str> {
    format_of(text.as_ref()).map(|_| text.into()).ok_or("it must end in .png or .svg")
}

/// In the format that the path names, or else as PNG.
pub(crate) fn write(figure: &Figure, path: &Path) -> Result<(), Error> {
    let bytes = figure.encoded(format_of(path).unwrap_or(Format::Png));
    draft::write_bytes(path, bytes.map_err(|cause| Error::writing(path, cause))?)
}

pub(super) fn charts_of_history(path: &Path) -> Result<Vec<Panel>, Error> {
    let course = Course::read(path, &history::columns())?;
    Ok(history::charts(|name| course.column(name)))
}

/// With profiles about `centre`.
pub(crate) fn survey(stored: &Stored, cut: &Cut, centre: [f64; 3]) -> Result<Survey, Error> {
    Survey::new(cut, centre, stored.case.mass_per_h(), stored.blocks(), |name, block| {
        // Simpler thermal models have none.
        if name == "x_CO" && !stored.has(name) { Ok(vec![0.0; block.count()]) } else { stored.read(name, block) }
    })
}
