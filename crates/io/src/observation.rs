//! A synthetic observation, as a FITS file.

use std::fs::File;
use std::io::{BufWriter, Read, Write};
use std::path::Path;

use photism_core::constants::{KM, PC};
use photism_observe::{Image, Observation};
use photism_sim::Error;

use crate::draft;
use crate::error::FileError;
use crate::fits::{self, Header};
use crate::hdf::format::VERSION;

const METRE: f64 = 100.0;
/// Of the image's centre, degrees. Here no image crosses the longitude 0.
const LONGITUDE_AND_LATITUDE: [f64; 2] = [180.0, 0.0];

/// What was observed.
pub struct Subject<'a> {
    /// Its file.
    pub name: &'a str,
    /// Its time.
    pub time_myr: f64,
}

/// The card by which Photism knows its own.
fn signature() -> Header {
    let mut header = Header::default();
    header.text("ORIGIN", "Photism", "a synthetic observation");
    header
}

/// Whether this is a file that [`write()`] made.
pub fn is_one(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = File::open(path).and_then(|file| file.take(2880).read_to_end(&mut start));
    read.is_ok() && fits::has_card(&start, &signature())
}

/// Its first image is the primary one, and the others are extensions by their names.
pub fn write(observation: &Observation, subject: &Subject, path: &Path) -> Result<(), Error> {
    let fill = |partial: &Path| {
        let mut file = BufWriter::new(File::create(partial)?);
        for (index, image) in observation.images.iter().enumerate() {
            let planes = image.is_cube.then_some(image.values.len() / observation.view.count());
            let shape: Vec<usize> = observation.view.pixels.into_iter().chain(planes).collect();
            fits::write_image(&mut file, index == 0, &shape, &header(observation, image, subject), &image.values)?;
        }
        file.flush()
    };
    draft::write_whole(path, |partial| fill(partial).map_err(|cause| Error::writing(path, cause)))
}

fn header(observation: &Observation, image: &Image, subject: &Subject) -> Header {
    let (mut header, view) = (signature(), &observation.view);
    let degrees = |length: f64| (length / observation.distance).to_degrees();
    header.text("EXTNAME", image.name, "");
    header.text("BUNIT", image.unit, "");
    // Longitude grows to the left.
    for (side, kind, sign) in [(0, "GLON-TAN", -1.0), (1, "GLAT-TAN", 1.0)] {
        let middle = 0.5 * (view.pixels[side] + 1) as f64;
        let step = sign * degrees(view.pixel_size[side]);
        add_axis(&mut header, side + 1, [kind, "deg"], middle, LONGITUDE_AND_LATITUDE[side], step);
    }
    if let Some(channels) = observation.channels.filter(|_| image.is_cube) {
        add_axis(&mut header, 3, ["VRAD", "m/s"], 1.0, channels.centre(0) / METRE, channels.width() / METRE);
        header.text("SPECSYS", "LSRK", "the grid is at rest in it");
    }
    if let Some(frequency) = observation.frequency {
        header.number(if observation.channels.is_some() { "RESTFRQ" } else { "FREQ" }, frequency, "[Hz]");
    }
    if let Some(beam) = observation.beam.filter(|_| image.is_smoothed) {
        for (key, value) in [("BMAJ", degrees(beam)), ("BMIN", degrees(beam)), ("BPA", 0.0)] {
            header.number(key, value, "[deg]");
        }
    }
    if matches!(image.name, "Q" | "U") {
        header.text("POLCCONV", "IAU", "angles run from north through east");
    }
    header.text("CREATOR", &format!("photism {VERSION}"), "");
    header.text("OBJECT", subject.name, "");
    header.text("TRACER", observation.tracer.name, "");
    header.number("SIMTIME", subject.time_myr, "[Myr] of the snapshot");
    header.number("DISTANCE", observation.distance / PC, "[pc]");
    if let Some(turbulence) = observation.turbulence {
        header.number("BTURB", turbulence / KM, "[km/s] Doppler b of motions within a cell");
    }
    let vectors = [
        ("LOS", view.direction, "from the observer into the grid"),
        ("EAST", view.east, "to the left"),
        ("NORTH", view.north, "upwards"),
        ("CENTER", view.centre.map(|place| place / PC), "[pc] the grid's point at the reference pixel"),
    ];
    for (name, vector, comment) in vectors {
        ["X", "Y", "Z"]
            .iter()
            .zip(vector)
            .for_each(|(axis, part)| header.number(&format!("{name}_{axis}"), part, comment));
    }
    header
}

/// Axes and pixels count from 1.
fn add_axis(header: &mut Header, axis: usize, [kind, unit]: [&str; 2], pixel: f64, value: f64, step: f64) {
    header.text(&format!("CTYPE{axis}"), kind, "");
    header.text(&format!("CUNIT{axis}"), unit, "");
    for (key, number) in [("CRPIX", pixel), ("CRVAL", value), ("CDELT", step)] {
        header.number(&format!("{key}{axis}"), number, "");
    }
}
