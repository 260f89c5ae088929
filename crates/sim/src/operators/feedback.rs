//! The winds and supernovae of the particles (Kim & Ostriker 2017). Their light is the radiation's.
//!
//! They come after the cooling, so that their heat does its work in the next step before it can be radiated.

use photism_core::constants::{KM, M_SUN, MYR};
use photism_core::starlight::{Cluster, Population};
use rand::RngExt;
use rand_distr::{Distribution, Exp1, Poisson, UnitSphere};
use rand_pcg::Pcg64;

use crate::case::Case;
use crate::case::schema::Stars;
use crate::error::Error;
use crate::injection::blast::{self, Blast};
use crate::injection::sphere::{Sphere, team_around};
use crate::operator::{Built, Declaration, Operator};
use crate::particles::{LIFETIME, Particle};
use crate::random;
use crate::state::State;
use crate::state::timers::STARS;
use crate::thermal::model::ThermalModel;

/// Of the sphere that takes a wind or a blast.
const RADIUS_IN_CELLS: f64 = 3.0;
/// A young cluster's output changes little in this time, s.
const LONGEST_STEP: f64 = 0.2 * MYR;
/// A step is short enough for a cluster to expect no more than these.
const MOST_SUPERNOVAE: f64 = 10.0;
/// The share of massive stars in binaries, and the mean speed of a companion that runs away, cm/s.
const BINARY_SHARE: f64 = 2.0 / 3.0;
const RUNAWAY_SPEED: f64 = 50.0 * KM;
/// Above the rate of supernovae at any age, per second and solar mass.
const RATE_BOUND: f64 = 7e-4 / MYR;

pub(crate) const DECLARATION: Declaration = Declaration { table: None, build };

struct Feedback {
    rules: Stars,
    courant_number: f64,
    /// Of [`RADIUS_IN_CELLS`], cm.
    radius: f64,
}

fn build(case: &Case, _: &dyn ThermalModel) -> Built {
    let rules = case.particle_rules().filter(|rules| rules.light || rules.winds || rules.supernovae);
    let radius = RADIUS_IN_CELLS * case.grid.longest_active_side();
    Ok(rules
        .map(|rules| Box::new(Feedback { rules: rules.clone(), courant_number: case.courant_number(), radius }) as _))
}

/// `2 L / ṗ`, cm/s.
fn wind_speed(output: &Cluster) -> f64 {
    if output.wind_force > 0.0 { 2.0 * output.wind_power / output.wind_force } else { 0.0 }
}

/// The age at which a massive star explodes, drawn from the rate of supernovae by rejection.
fn lifetime(random: &mut Pcg64) -> f64 {
    loop {
        let age = LIFETIME * random.random::<f64>();
        let rate = Population::STANDARD.at(age).map_or(0.0, |output| output.supernova_rate);
        if RATE_BOUND * random.random::<f64>() < rate {
            return age;
        }
    }
}

/// Takes up to `wanted` from a particle's mass, and returns that.
fn shed(particle: &mut Particle, wanted: f64) -> f64 {
    let mass = wanted.min(particle.mass);
    particle.mass -= mass;
    mass
}

impl Feedback {
    /// Spreads `Ṁ = ṗ / v_wind` at the particle's velocity, and the power as heat.
    fn blow_wind(&self, state: &mut State, index: usize, output: &Cluster, dt: f64) {
        let particle = &mut state.particles.list[index];
        let amount = particle.formed_mass / M_SUN * dt;
        let mass = shed(particle, amount * output.wind_force / wind_speed(output));
        let Particle { position, velocity, .. } = *particle;
        let Some(team) = team_around(&state.case.grid, position, self.radius) else { return };
        let sphere = Sphere::new(&state.case.grid, &team, position, self.radius);
        sphere.change(state, |parcel, _| {
            parcel.mix_in(mass / sphere.volume, velocity);
            parcel.heat(amount * output.wind_power / sphere.volume);
        });
    }

    /// Collective.
    fn explode(&self, state: &mut State, index: usize) {
        let particle = &mut state.particles.list[index];
        particle.has_had_supernova = true;
        let ejecta = shed(particle, blast::EJECTA);
        let velocity = Some(particle.velocity);
        Blast { position: particle.position, velocity, energy: blast::ENERGY, ejecta, radius: self.radius }
            .set_off(state);
        state.particles.supernovae += 1;
    }

    /// One event of a cluster at `time`. A binary counts at its first star's death alone, so the number of supernovae is
    /// the same with runaways as without. Collective.
    fn meet_event(&self, state: &mut State, index: usize, time: f64, random: &mut Pcg64) {
        let is_binary = self.rules.runaways && random.random_bool(BINARY_SHARE);
        let companion_dies = is_binary.then(|| state.particles.list[index].birth + lifetime(random));
        if companion_dies.is_some_and(|death| death <= time) {
            return;
        }
        self.explode(state, index);
        if companion_dies.is_some() {
            let cluster = &mut state.particles.list[index];
            let speed = RUNAWAY_SPEED * Distribution::<f64>::sample(&Exp1, random);
            let direction: [f64; 3] = UnitSphere.sample(random);
            let runaway = Particle {
                velocity: [0, 1, 2].map(|axis| cluster.velocity[axis] + speed * direction[axis]),
                mass: shed(cluster, blast::EJECTA),
                explosion: companion_dies,
                ..Particle::empty(0, cluster.position, cluster.birth)
            };
            state.particles.add(runaway);
        }
    }
}

impl Operator for Feedback {
    fn name(&self) -> &str {
        STARS
    }

    fn advance(&mut self, state: &mut State, dt: f64) -> Result<(), Error> {
        let middle = state.clock.time + 0.5 * dt;
        for index in 0..state.particles.list.len() {
            let particle = state.particles.list[index];
            if particle.explosion.is_some_and(|time| time <= state.clock.time + dt) {
                self.explode(state, index);
            }
            let Some(output) = particle.output(middle) else { continue };
            if self.rules.winds && wind_speed(&output) > 0.0 {
                self.blow_wind(state, index, &output, dt);
            }
            let expected = particle.formed_mass / M_SUN * output.supernova_rate * dt;
            if let Some(events) = Poisson::new(expected).ok().filter(|_| self.rules.supernovae) {
                let mut random = random::keyed(self.rules.seed, [state.clock.steps, particle.id]);
                for _ in 0..events.sample(&mut random) as u64 {
                    self.meet_event(state, index, middle, &mut random);
                }
            }
        }
        state.particles.list.retain(|particle| !(particle.explosion.is_some() && particle.has_had_supernova));
        Ok(())
    }

    /// A wind limits the step from the first, before its heat can.
    fn time_step(&self, state: &State) -> f64 {
        let side = state.case.grid.longest_active_side();
        let of_cluster = |particle: &Particle| {
            let output = particle.output(state.clock.time)?;
            let for_wind =
                if self.rules.winds { self.courant_number * side / wind_speed(&output) } else { f64::INFINITY };
            let rate = if self.rules.supernovae { particle.formed_mass / M_SUN * RATE_BOUND } else { 0.0 };
            Some(for_wind.min(MOST_SUPERNOVAE / rate).min(LONGEST_STEP))
        };
        state.particles.list.iter().filter_map(of_cluster).fold(f64::INFINITY, f64::min)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lifetimes_follow_the_rate_of_supernovae() {
        let rates = (0..4000).map(|i| Population::STANDARD.at(f64::from(i) * 0.01 * MYR).unwrap().supernova_rate);
        let rates: Vec<f64> = rates.collect();
        assert!(rates.iter().all(|&rate| rate < RATE_BOUND));
        let early = rates[..1000].iter().sum::<f64>() / rates.iter().sum::<f64>();
        let mut random = random::keyed(1, []);
        let drawn = (0..10_000).filter(|_| lifetime(&mut random) < 10.0 * MYR).count();
        assert!((drawn as f64 / 1e4 - early).abs() < 0.015, "{drawn} for {early}");
    }
}
