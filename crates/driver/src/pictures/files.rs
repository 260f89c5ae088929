//! Between files and figures.

use std::path::{Path, PathBuf};

use photism_io::history::Course;
use photism_io::stored::Stored;
use photism_io::{FileError, draft};
use photism_mesh::Block;
use photism_plot::{Cut, Figure, Format, Layers, Survey, history};
use photism_sim::Error;

fn format_of(path: &Path) -> Option<Format> {
    Format::of_extension(path.extension()?.to_str()?)
}

/// The path of a picture, if it names a format.
pub(crate) fn path(text: &str) -> Result<PathBuf, &'static str> {
    format_of(text.as_ref()).map(|_| text.into()).ok_or("it must end in .png, .svg or .pdf")
}

/// In the format that the path names, or else as PNG.
pub(crate) fn write(figure: &Figure, path: &Path) -> Result<(), Error> {
    let bytes = figure.encoded(format_of(path).unwrap_or(Format::Png));
    draft::write_bytes(path, bytes.map_err(|cause| Error::writing(path, cause))?)
}

/// What can be drawn of a history.
pub(super) fn course(path: &Path) -> Result<Course, Error> {
    Course::read(path, &history::columns())
}

/// With zeros for what a run may lack: carbon, a magnetic field and gravity.
fn read(stored: &Stored, name: &str, cells: &Block) -> Result<Vec<f64>, Error> {
    let is_optional =
        ["x_CII", "x_CO", "magnetic_field", "gravitational_potential"].iter().any(|start| name.starts_with(start));
    if is_optional && !stored.has(name) { Ok(vec![0.0; cells.count()]) } else { stored.read(name, cells) }
}

/// Those fields that more than slices need, and that `output.fields` has left out.
pub(super) fn missing_from_survey(stored: &Stored) -> Vec<&'static str> {
    let case = &stored.case;
    let always = [
        "density",
        "temperature",
        "pressure",
        "x_HI",
        "x_HII",
        "x_H2",
        "x_e",
        "velocity_x",
        "velocity_y",
        "velocity_z",
    ];
    let of_field = ["magnetic_field_x", "magnetic_field_y", "magnetic_field_z"];
    let is_magnetic = of_field.iter().any(|name| stored.has(name));
    let needed = always.into_iter().chain(of_field.into_iter().filter(|_| is_magnetic));
    let needed = needed.chain((case.is_disc() && case.tables.gravity.is_some()).then_some("gravitational_potential"));
    needed.filter(|name| case.tables.output.fields.is_some() && !stored.has(name)).collect()
}

/// With profiles about `centre`.
pub(crate) fn survey(stored: &Stored, cut: &Cut, centre: [f64; 3]) -> Result<Survey, Error> {
    Survey::new(cut, centre, stored.case.mass_per_h(), stored.blocks(), |name, cells| read(stored, name, cells))
}

pub(super) fn layers(stored: &Stored) -> Result<Layers<'_>, Error> {
    Layers::new(&stored.case.grid, stored.blocks(), |name, cells| read(stored, name, cells))
}
