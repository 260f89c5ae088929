//! The sources and star particles that maps show.

use photism_core::constants::MYR;
use photism_io::stored::Stored;
use photism_plot::{Marks, Star};
use photism_sim::{Case, Error, Particle, Simulation};

/// The positions of those that have been born by `time`.
fn sources(case: &Case, time: f64) -> Vec<[f64; 3]> {
    let born = case.tables.source.iter().filter(|source| source.birth.as_ref().is_none_or(|birth| birth.cgs <= time));
    born.filter_map(|source| Some(source.position.as_ref()?.each_ref().map(|along| along.cgs))).collect()
}

pub(crate) fn of_snapshot(stored: &Stored) -> Result<Marks, Error> {
    let [x, y, z, mass, age] =
        ["position_x", "position_y", "position_z", "mass", "age"].map(|name| stored.of_particles(name));
    let positions = x?.into_iter().zip(y?).zip(z?).map(|((x, y), z)| [x, y, z]);
    let particles = positions.zip(mass?).zip(age?).map(|((position, mass), age)| Star { position, mass, age });
    Ok(Marks { sources: sources(&stored.case, stored.time_myr * MYR), particles: particles.collect() })
}

pub(crate) fn of_simulation(simulation: &Simulation) -> Marks {
    let state = simulation.state();
    let star = |one: &Particle| Star { position: one.position, mass: one.mass, age: state.time() - one.birth };
    Marks { sources: sources(simulation.case(), state.time()), particles: state.particles().iter().map(star).collect() }
}
