//! From a request to an observation.

use photism_core::constants::PC;
use photism_mesh::{AXES, Boundary, Grid};

use crate::continuum::Continuum;
use crate::cube::Cube;
use crate::error::{Error, require};
use crate::gas::Gas;
use crate::moments::Moments;
use crate::observation::{Image, Observation};
use crate::request::Request;
use crate::tracer::Kind;
use crate::view::View;
use crate::{beam, imaging};

/// For the moments and the beam's copy of a plane.
const BYTES_PER_PIXEL: f64 = 48.0;
/// For the fields of the block that is being read.
const BYTES_PER_CELL_OF_A_BLOCK: f64 = 256.0;

enum Receiver {
    Line(Cube),
    Map(Continuum),
}

/// A request that has been checked against its gas, before any cell is read.
pub struct Telescope<'a> {
    gas: &'a dyn Gas,
    request: Request,
    view: View,
    receiver: Receiver,
}

impl<'a> Telescope<'a> {
    /// Refuses what cannot be observed.
    pub fn new(gas: &'a dyn Gas, request: Request) -> Result<Self, Error> {
        let view = View::new(gas.grid(), request.direction, request.pixels)?;
        let widest = view.size()[0].max(view.size()[1]);
        let too_near = || format!("the distance must be at least a thousandth of the image's {:.3e} pc", widest / PC);
        require((1e-3 * widest..f64::INFINITY).contains(&request.distance), too_near)?;
        if let Some(beam) = request.beam {
            let cause = || {
                format!(
                    "the beam is {:.3e} pc wide at the grid, but must lie between 0 and the image's {:.3e} pc",
                    beam / PC,
                    widest / PC
                )
            };
            require(beam > 0.0 && beam <= widest * (1.0 + 1e-9), cause)?;
        }
        let receiver = match request.tracer.kind {
            Kind::Line(line) => Receiver::Line(Cube::new(line, &request, view.direction, gas)?),
            Kind::Map(map) => Receiver::Map(Continuum::new(map, request.frequency, &view, gas)?),
        };
        Ok(Self { gas, request, view, receiver })
    }

    /// The image's place and pixels.
    pub fn view(&self) -> &View {
        &self.view
    }

    /// The memory that [`Telescope::observe`] takes.
    pub fn bytes(&self) -> f64 {
        let grid = self.gas.grid();
        let for_images = match &self.receiver {
            Receiver::Line(cube) => imaging::bytes(cube, &self.view, grid),
            Receiver::Map(map) => imaging::bytes(map, &self.view, grid),
        };
        for_images
            + BYTES_PER_PIXEL * self.view.count() as f64
            + BYTES_PER_CELL_OF_A_BLOCK * grid.block(0).count() as f64
    }

    /// Works on rayon's threads, whose number does not change the result. `progress` is told the share that is done.
    pub fn observe(self, progress: &mut dyn FnMut(f64)) -> Result<Observation, Error> {
        let Self { gas, request, view, receiver } = self;
        let mut observation = Observation {
            tracer: request.tracer,
            view: view.clone(),
            distance: request.distance,
            beam: request.beam,
            frequency: None,
            channels: None,
            turbulence: None,
            images: Vec::new(),
            remarks: remarks(gas.grid()),
            warnings: warnings(&request, &view),
        };
        let smoothed = |(name, unit), is_cube, mut values: Vec<f32>| {
            request.beam.inspect(|&fwhm| beam::smooth(&mut values, &view, fwhm));
            Image { name, unit, is_cube, is_smoothed: request.beam.is_some(), values }
        };
        match receiver {
            Receiver::Line(mut cube) => {
                let mut planes = imaging::images(&mut cube, &view, gas, progress)?;
                let [brightness, depth, emitted] = [0, 1, 2].map(|image| std::mem::take(&mut planes[image]));
                let brightness = smoothed(("T_B", "K"), true, brightness);
                let integrated = Moments::of(&brightness.values, &request.channels).integrated;
                let values = integrated.into_iter().map(|sum| sum as f32).collect();
                let moment = Image { name: "MOMENT0", unit: "K km s-1", is_cube: false, values, ..brightness };
                // Absorption is measured against point sources, so no beam smooths it.
                let depth = Image { name: "TAU", unit: "", is_cube: true, is_smoothed: false, values: depth };
                observation.images = vec![brightness, depth, moment];
                observation.frequency = Some(cube.frequency());
                observation.channels = Some(request.channels);
                observation.turbulence = Some(cube.turbulence);
                observation.remarks.extend(cube.remarks());
                observation.warnings.extend(cube.warnings(&emitted));
            }
            Receiver::Map(mut map) => {
                let named = map.names_and_units().into_iter().zip(imaging::images(&mut map, &view, gas, progress)?);
                observation.images = named.map(|(heading, values)| smoothed(heading, false, values)).collect();
                observation.frequency = map.frequency;
            }
        }
        match observation.images.iter().find(|image| image.values.iter().any(|value| !value.is_finite())) {
            Some(image) => {
                Err(Error::Unphysical(format!("its {} is beyond the range of single precision", image.name)))
            }
            None => Ok(observation),
        }
    }
}

/// Of a grid that stands for more gas than it holds.
fn remarks(grid: &Grid) -> Vec<String> {
    let flat = (0..3).filter(|&a| !grid.active()[a]);
    let flat = flat.map(|a| {
        format!("along {} the grid has one cell, and is seen as a layer {:.4} pc thick", AXES[a], grid.length(a) / PC)
    });
    let is_mirrored = (0..3).any(|a| grid.active()[a] && grid.boundaries(a).contains(&Boundary::Reflect));
    flat.chain(is_mirrored.then(|| "only the grid is seen, and not the gas behind its reflecting faces".into()))
        .collect()
}

fn warnings(request: &Request, view: &View) -> Vec<String> {
    let pixel = (0..2).filter(|&side| view.pixels[side] > 1).map(|side| view.pixel_size[side]).fold(0.0, f64::max);
    let warnings = [
        request
            .beam
            .filter(|&beam| beam < 2.0 * pixel)
            .map(|beam| format!("the beam is {:.2} pixels wide; under 2, the pixels set the resolution", beam / pixel)),
        (view.size()[0].max(view.size()[1]) > request.distance)
            .then(|| "the image is wider than its distance, but is made with parallel rays, as from afar".into()),
    ];
    warnings.into_iter().flatten().collect()
}
