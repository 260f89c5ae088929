//! The picture of an observation.

use photism_calculators::words::short;
use photism_core::constants::{KM, PC};
use photism_mesh::AXES;
use photism_observe::{Kind, Map, Moments, Observation, View, axis_of, mean_spectrum};
use photism_plot::{Axis, Figure, Marks, Sky, Star};

pub(super) fn of(observation: &Observation, time_myr: f64, marks: Marks) -> Figure {
    let (view, images) = (&observation.view, &observation.images);
    let sky = Sky {
        across: side(view, view.east, "east", [0.5, -0.5].map(|end| end * view.size()[0])),
        up: side(view, view.north, "north", [-0.5, 0.5].map(|end| end * view.size()[1])),
        columns: view.pixels[0],
        beam: observation.beam.map(|beam| beam / PC),
        marks: on_sky(view, marks),
    };
    let map = |image: usize| images[image].values.iter().copied().map(f64::from).collect();
    let panels = match (observation.channels, observation.tracer.kind) {
        (Some(channels), _) => {
            let Moments { integrated, velocity, dispersion } = Moments::of(&images[0].values, &channels);
            let spectrum = mean_spectrum(&images[0].values, &channels);
            sky.line([integrated, velocity, dispersion], channels.edges.map(|edge| edge / KM), &spectrum)
        }
        (_, Kind::Map(Map::Dust)) if images.len() == 3 => sky.polarized([0, 1, 2].map(map)),
        (_, Kind::Map(Map::Dust)) => vec![sky.brightness("intensity [MJy/sr]", map(0))],
        (_, Kind::Map(Map::Halpha)) => vec![sky.brightness("intensity [R]", map(0))],
        (_, Kind::Map(Map::DispersionMeasure)) => vec![sky.brightness("DM [pc cm⁻³]", map(0))],
        (_, Kind::Map(Map::RotationMeasure)) => vec![sky.signed("RM [rad m⁻²]", map(0))],
        _ => vec![sky.brightness("brightness temperature [K]", map(0))],
    };
    let size = if panels.len() == 1 { (760, 900) } else { (620, 700) };
    Figure::in_rows(title(observation, time_myr), panels, size)
}

/// Those that the image shows, placed as a [`Sky`] takes them.
fn on_sky(view: &View, Marks { sources, particles }: Marks) -> Marks {
    let offsets = |position: [f64; 3]| {
        let along = |vector: [f64; 3]| (0..3).map(|i| (position[i] - view.centre[i]) * vector[i]).sum::<f64>();
        let offsets = [-along(view.east) / view.size()[0], along(view.north) / view.size()[1], 0.0];
        offsets.iter().all(|offset| offset.abs() <= 0.5).then_some(offsets)
    };
    let placed = |star: Star| Some(Star { position: offsets(star.position)?, ..star });
    Marks {
        sources: sources.into_iter().filter_map(offsets).collect(),
        particles: particles.into_iter().filter_map(placed).collect(),
    }
}

/// A side of the image, whose `ends` are offsets along `vector`, in cm. It has the grid's coordinate if it lies along one.
fn side(view: &View, vector: [f64; 3], name: &str, ends: [f64; 2]) -> Axis {
    let (label, [low, high]) = match axis_of(vector) {
        Some(axis) => (format!("{} [pc]", AXES[axis]), ends.map(|end| view.centre[axis] + vector[axis] * end)),
        None => (format!("offset to the {name} [pc]"), ends),
    };
    Axis { label, low: low / PC, high: high / PC, logarithmic: false }
}

fn title(observation: &Observation, time_myr: f64) -> String {
    let direction = observation.view.direction;
    let along = match axis_of(direction) {
        Some(axis) => format!("{}{}", if direction[axis] < 0.0 { "−" } else { "" }, AXES[axis]),
        None => format!("({})", direction.map(|part| format!("{part:.2}").replace('-', "−")).join(", ")),
    };
    let frequency = observation.frequency.filter(|_| observation.channels.is_none());
    let frequency = frequency.map(|hertz| format!(", {} GHz", short(hertz / 1e9))).unwrap_or_default();
    format!("{}{frequency}; {} Myr, along {along}", observation.tracer.title, short(time_myr))
}
