//! Sink particles: accretion, merging and birth (Gong & Ostriker 2013; Kim & Ostriker 2017).
//!
//! Gas and particles are both at the step's end here, and both have had half of its kick, so they trade momentum exactly.

mod accretion;
mod birth;
mod neighbours;

use photism_rt::MAX_SOURCES;

use self::neighbours::Neighbours;
use crate::case::Case;
use crate::case::schema::Stars;
use crate::checkpoint::Checkpoint;
use crate::error::Error;
use crate::operator::{Built, Declaration, Operator};
use crate::particles::Particle;
use crate::state::State;
use crate::state::timers::STARS;
use crate::thermal::model::ThermalModel;

pub(crate) const DECLARATION: Declaration = Declaration { table: None, build };

struct StarFormation {
    rules: Stars,
    /// The end of the last step in which a particle was born.
    last_birth: Option<f64>,
}

fn build(case: &Case, _: &dyn ThermalModel) -> Built {
    let rules = case.particle_rules().filter(|rules| rules.form || rules.accrete);
    Ok(rules.map(|rules| Box::new(StarFormation { rules: rules.clone(), last_birth: None }) as _))
}

/// The two become one, at their centre of mass. `offset` leads from the first to the second.
fn merged(one: Particle, other: &Particle, offset: [f64; 3]) -> Particle {
    let mass = one.mass + other.mass;
    let formed_mass = one.formed_mass + other.formed_mass;
    let share = if mass > 0.0 { other.mass / mass } else { 0.5 };
    Particle {
        position: [0, 1, 2].map(|axis| one.position[axis] + share * offset[axis]),
        velocity: [0, 1, 2].map(|axis| one.velocity[axis] + share * (other.velocity[axis] - one.velocity[axis])),
        birth: one.birth + other.formed_mass / formed_mass * (other.birth - one.birth),
        mass,
        formed_mass,
        ..one
    }
}

impl StarFormation {
    fn accretes(&self, particle: &Particle, time: f64) -> bool {
        self.rules.accrete && particle.is_young(time) && !particle.has_had_supernova
    }

    /// Merges each accreting particle into the first earlier one that is near. Returns those that are left.
    fn merge(&self, state: &mut State) -> Neighbours {
        let grid = &state.case.grid;
        let mut sinks = Neighbours::default();
        let mut kept: Vec<Particle> = Vec::new();
        for particle in std::mem::take(&mut state.particles.list) {
            if self.accretes(&particle, state.clock.time) {
                if let Some(index) = sinks.first_near(grid, particle.position) {
                    let one = merged(kept[index], &particle, grid.separation(kept[index].position, particle.position));
                    kept[index] = Particle { position: grid.wrapped(one.position), ..one };
                    continue;
                }
                sinks.add(grid, kept.len(), particle.position);
            }
            kept.push(particle);
        }
        state.particles.list = kept;
        sinks
    }
}

impl Operator for StarFormation {
    fn name(&self) -> &str {
        STARS
    }

    fn advance(&mut self, state: &mut State, dt: f64) -> Result<(), Error> {
        let time = state.clock.time;
        let mut particles = std::mem::take(&mut state.particles.list);
        let sinks = particles.iter_mut().filter(|particle| self.accretes(particle, time));
        accretion::reset(state, sinks.collect(), self.rules.inflow_rule);
        state.particles.list = particles;

        let sinks = self.merge(state);
        if self.rules.form && birth::form_stars(state, sinks) {
            self.last_birth = Some(time + dt);
        }
        let shining =
            state.particles.list.iter().filter(|particle| self.rules.light && particle.is_young(time)).count();
        if shining + state.stars.len() > MAX_SOURCES {
            return Err(Error::Failure(format!("more than {MAX_SOURCES} particles and sources shine")));
        }
        Ok(())
    }

    /// A birth is sudden to the gas that its light is about to heat.
    fn events(&self, _: &State) -> Vec<f64> {
        self.last_birth.into_iter().collect()
    }

    fn checkpoint(&mut self, checkpoint: &mut Checkpoint) {
        checkpoint.keep("last_birth", &mut self.last_birth);
    }
}
