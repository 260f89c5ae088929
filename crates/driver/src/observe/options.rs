//! The options of `photism observe`, and the request that they make.

use std::f64::consts::PI;
use std::path::PathBuf;

use clap::Args;
use photism_calculators::units::{self, Distance, Exponent, Factor, Frequency, Speed, Velocity};
use photism_calculators::words::suggestion;
use photism_mesh::AXES;
use photism_observe::{Kind, Map, Request, Tracer};
use photism_sim::{Error, warning};

use crate::outputs::require_apart;
use crate::pictures::files;

#[derive(Args)]
#[command(mut_arg("out", |out| out.required(true)))]
pub(crate) struct Observe {
    /// One snapshot of a run
    #[arg(value_name = "SNAPSHOT")]
    pub(super) snapshot: PathBuf,
    #[command(flatten)]
    pub(super) options: Options,
}

#[derive(Args)]
pub(crate) struct Options {
    /// A cube: HI, CO1-0, CO2-1, CO3-2, CII158, CI609, CI370, OI63 or OI145; or a map: Halpha, free-free, dust, DM or RM
    #[arg(long, value_name = "NAME", value_parser = tracer)]
    tracer: Tracer,
    /// The file to write. It may replace an earlier observation, but nothing else
    #[arg(long, value_name = "FILE.fits")]
    pub(super) out: Option<PathBuf>,
    /// Looks along this axis from its low end [default: z]
    #[arg(long, value_parser = AXES, conflicts_with = "direction")]
    axis: Option<String>,
    /// Looks along this vector, which points away from the observer
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = list::<Exponent, 3>)]
    direction: Option<[f64; 3]>,
    /// Along the image's longer side [default: a pixel is as large as a cell]
    #[arg(long, value_name = "N", value_parser = units::count)]
    pixels: Option<u64>,
    /// Turns lengths into angles [default: 1kpc]
    #[arg(long, value_name = "LENGTH", value_parser = units::parse::<Distance>)]
    distance: Option<f64>,
    /// Smooths with a Gaussian of this full width at half maximum, as in 30arcsec, 5arcmin, 0.2deg or 2pc
    #[arg(long, value_name = "ANGLE|LENGTH", value_parser = beam)]
    beam: Option<Beam>,
    /// The outer edges of a cube's channels [default: -20km/s,20km/s]
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = list::<Velocity, 2>)]
    velocities: Option<[f64; 2]>,
    /// Of a cube [default: 100]
    #[arg(long, value_name = "N", value_parser = units::count)]
    channels: Option<u64>,
    /// A line's Doppler parameter b from motions within a cell [default: 1 km/s times the root of a cell's size in pc]
    #[arg(long, value_name = "SPEED", value_parser = units::parse::<Speed>)]
    turbulence: Option<f64>,
    /// Of free-free emission or dust [default: 1.4GHz, or 353GHz]
    #[arg(long, value_parser = units::parse::<Frequency>)]
    frequency: Option<f64>,
    /// Draws the maps, or a cube's moments and mean spectrum [default: a PNG named as --out is]
    #[arg(long, value_name = "FILE.png|svg|pdf", value_parser = files::path)]
    plot: Option<Option<PathBuf>>,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub(super) threads: Option<u16>,
}

#[derive(Clone, Copy)]
enum Beam {
    Radians(f64),
    Length(f64),
}

fn beam(text: &str) -> Result<Beam, String> {
    const DEGREE: f64 = PI / 180.0;
    const ANGLES: [(&str, f64); 5] = [
        ("mas", DEGREE / 3.6e6),
        ("arcsec", DEGREE / 3600.0),
        ("arcmin", DEGREE / 60.0),
        ("deg", DEGREE),
        ("rad", 1.0),
    ];
    let angle = ANGLES.into_iter().find_map(|(unit, size)| Some((text.trim().strip_suffix(unit)?, size)));
    let beam = match angle {
        Some((number, size)) => units::parse::<Factor>(number).map(|number| Beam::Radians(number * size)),
        None => units::parse::<Distance>(text).map(Beam::Length),
    };
    beam.map_err(|_| "it must be a positive angle in mas, arcsec, arcmin, deg or rad, or a length such as 2pc".into())
}

fn tracer(name: &str) -> Result<Tracer, String> {
    let names = Tracer::ALL.map(|tracer| tracer.name);
    Tracer::named(name)
        .ok_or_else(|| format!("there is no such tracer{}\n  there are: {}", suggestion(name, names), names.join(", ")))
}

fn list<K: units::Kind, const N: usize>(text: &str) -> Result<[f64; N], String> {
    let values = text.split(',').map(units::parse::<K>).collect::<Result<Vec<_>, _>>()?;
    values.try_into().map_err(|_| format!("it must be {N} values between commas"))
}

impl Options {
    /// Warns of the options that the tracer has no use for.
    pub(super) fn request(&self) -> Request {
        let is_line = matches!(self.tracer.kind, Kind::Line(_));
        let unused = [
            ("velocities", self.velocities.is_some() && !is_line),
            ("channels", self.channels.is_some() && !is_line),
            ("turbulence", self.turbulence.is_some() && !is_line),
            (
                "frequency",
                self.frequency.is_some() && !matches!(self.tracer.kind, Kind::Map(Map::FreeFree | Map::Dust)),
            ),
        ];
        for (option, _) in unused.into_iter().filter(|option| option.1) {
            warning!("--{option} has no effect on {}", self.tracer.name);
        }
        let count = |count: u64| usize::try_from(count).unwrap_or(usize::MAX);
        let along_axis = self.axis.as_ref().map(|wanted| AXES.map(|axis| f64::from(axis == wanted)));
        let mut request = Request::new(self.tracer);
        request.direction = self.direction.or(along_axis).unwrap_or(request.direction);
        request.pixels = self.pixels.map(count);
        request.distance = self.distance.unwrap_or(request.distance);
        request.beam = self.beam.map(|beam| match beam {
            Beam::Radians(angle) => angle * request.distance,
            Beam::Length(length) => length,
        });
        request.channels.edges = self.velocities.unwrap_or(request.channels.edges);
        request.channels.count = self.channels.map_or(request.channels.count, count);
        request.turbulence = self.turbulence;
        request.frequency = self.frequency;
        request
    }

    /// Its path, if one is wanted.
    pub(super) fn picture(&self) -> Result<Option<PathBuf>, Error> {
        let picture =
            self.plot.clone().and_then(|path| path.or(self.out.as_ref().map(|out| out.with_extension("png"))));
        require_apart(&[("--out", self.out.as_deref()), ("--plot", picture.as_deref())], &[]).map(|()| picture)
    }
}
