//! A supernova, at the stage of its remnant that the cells around it can hold (Kim & Ostriker 2017).
//!
//! The stage follows from `μ`, the mass in its sphere over that at which the remnant would form its shell.

use photism_core::constants::{KM, M_SUN, PC};
use photism_hydro::state::MOTION;
use photism_mesh::Team;

use super::sphere::{Sphere, copies, mirrors_through, team_around};
use crate::state::State;
use crate::state::parcel::Parcel;

/// A standard supernova's, erg and g.
pub(crate) const ENERGY: f64 = 1e51;
pub(crate) const EJECTA: f64 = 10.0 * M_SUN;

/// Below this `μ`, the ejecta have not swept up enough for the Sedov-Taylor stage. The sphere then widens.
const LEAST_FOR_SEDOV: f64 = 0.027;
const WIDEST: f64 = 128.0 * PC;
/// The Sedov-Taylor solution's kinetic share of the energy.
const KINETIC_SHARE: f64 = 0.28;

/// Where the mass lies to one side, a push without net momentum is mostly sideways. The sum of its magnitudes is at most so
/// many times the radial momentum that is wanted.
const MOST_IMPULSE: f64 = 1.25;

/// An explosion, in cgs.
pub(crate) struct Blast {
    pub position: [f64; 3],
    /// Of its ejecta; `None` for that of the gas around it.
    pub velocity: Option<[f64; 3]>,
    pub energy: f64,
    pub ejecta: f64,
    /// Before any widening.
    pub radius: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stage {
    /// All of the energy is radial motion.
    FreeExpansion,
    /// Most of it is heat.
    SedovTaylor,
    /// The shell has formed inside the sphere, and only its momentum is left.
    Snowplough,
}

fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

impl Blast {
    /// `μ`, for this mass in a volume. The mass at shell formation is `1679 Msun n^-0.26 E51^0.87` (Kim & Ostriker 2015).
    fn mass_ratio(&self, state: &State, mass: f64, volume: f64) -> f64 {
        let n_h = mass / (volume * state.eos.mass_per_h);
        mass / (1679.0 * M_SUN * n_h.powf(-0.26) * (self.energy / ENERGY).powf(0.87))
    }

    /// `2.8e5 Msun km/s n^-0.17 E51^0.93` (Kim & Ostriker 2015), g cm/s.
    fn final_momentum(&self, n_h: f64) -> f64 {
        2.8e5 * M_SUN * KM * n_h.powf(-0.17) * (self.energy / ENERGY).powf(0.93)
    }

    /// The least radius, in steps of half a cell, that holds enough mass for the Sedov-Taylor stage; or else the widest.
    fn widened(&self, state: &State, team: &Team) -> f64 {
        let grid = &state.case.grid;
        let step = 0.5 * grid.longest_active_side();
        let most_steps = ((WIDEST - self.radius) / step).max(0.0) as usize;
        let cell_volume = copies(grid, self.position) * grid.cell_volume();
        // One pass sums the shells out to so many steps.
        let mut steps = 0;
        loop {
            let radius = self.radius + steps as f64 * step;
            let sphere = Sphere::new(grid, team, self.position, radius);
            let shells = sphere.sums(state, 2 * (steps + 1), |parcel, offset, sums| {
                let shell = (((dot(offset, offset).sqrt() - self.radius) / step).ceil() as usize).min(steps);
                sums[2 * shell] += parcel.density() * cell_volume;
                sums[2 * shell + 1] += cell_volume;
            });
            let mut mass = self.ejecta;
            let mut volume = 0.0;
            for (shell, [its_mass, its_volume]) in shells.as_chunks().0.iter().enumerate() {
                mass += its_mass;
                volume += its_volume;
                let mass_ratio = self.mass_ratio(state, mass, volume);
                if mass_ratio >= LEAST_FOR_SEDOV {
                    // The wall of a cavity may bring far too much at once. The blast then starts inside it.
                    return self.radius + shell.saturating_sub(usize::from(mass_ratio > 1.0)) as f64 * step;
                }
            }
            if steps == most_steps || sphere.count == grid.count() {
                return radius;
            }
            steps = (2 * steps + 4).min(most_steps);
        }
    }

    /// Collective, though only the ranks that it may reach take part, and hear of its stage.
    pub fn set_off(&self, state: &mut State) -> Option<Stage> {
        team_around(&state.case.grid, self.position, self.radius.max(WIDEST)).map(|team| self.set_off_in(state, &team))
    }

    fn set_off_in(&self, state: &mut State, team: &Team) -> Stage {
        let sphere = Sphere::new(&state.case.grid, team, self.position, self.widened(state, team));
        let mirrors = mirrors_through(&state.case.grid, self.position);
        let mean_gas = |state: &State| {
            let mut mean = Parcel(sphere.mean(state, |parcel, _| parcel.0));
            (0..3).filter(|&axis| mirrors[axis]).for_each(|axis| mean.0[MOTION + axis] = 0.0);
            mean
        };
        let velocity = self.velocity.unwrap_or_else(|| mean_gas(state).velocity());
        sphere.change(state, |parcel, _| parcel.mix_in(self.ejecta / sphere.volume, velocity));

        let mut mean = mean_gas(state);
        let mass_ratio = self.mass_ratio(state, mean.density() * sphere.volume, sphere.volume);
        if mass_ratio > 1.0 {
            let momentum = self.final_momentum(mean.density() / state.eos.mass_per_h);
            self.push_outwards(state, &sphere, self.energy, momentum);
            return Stage::Snowplough;
        }
        // The motions that evening out takes away become heat, so the grid gains the supernova's energy exactly.
        let [kinetic] = sphere.mean(state, |parcel, _| [parcel.kinetic_energy()]);
        mean.heat((kinetic - mean.kinetic_energy()).max(0.0));
        // The margin is for rounding, which must not undo the widening.
        let is_sedov = mass_ratio >= LEAST_FOR_SEDOV * (1.0 - 1e-9);
        let kinetic_share = if is_sedov { KINETIC_SHARE } else { 1.0 };
        mean.heat((1.0 - kinetic_share) * self.energy / sphere.volume);
        sphere.change(state, |parcel, _| *parcel = mean);
        self.push_outwards(state, &sphere, kinetic_share * self.energy, f64::INFINITY);
        if is_sedov { Stage::SedovTaylor } else { Stage::FreeExpansion }
    }

    /// Adds a radial speed that goes as the distance squared, less its mean by mass, so that there is no net push. The gas
    /// gains this kinetic `energy` or this radial `momentum`, whichever takes less.
    fn push_outwards(&self, state: &mut State, sphere: &Sphere, energy: f64, momentum: f64) {
        let mirrors = mirrors_through(&state.case.grid, self.position);
        let per_area = self.radius.powi(-2);
        let pattern = |offset: [f64; 3]| offset.map(|x| x * dot(offset, offset).sqrt() * per_area);
        let [x, y, z, density] = sphere.mean(state, |parcel, offset| {
            let [x, y, z] = pattern(offset);
            [x, y, z, 1.0].map(|term| term * parcel.density())
        });
        let drift = [0, 1, 2].map(|axis| if mirrors[axis] { 0.0 } else { [x, y, z][axis] / density });
        let balanced = |offset: [f64; 3]| [0, 1, 2].map(|axis| pattern(offset)[axis] - drift[axis]);
        let [quadratic, linear, radial, impulse] = sphere.mean(state, |parcel, offset| {
            let velocity = balanced(offset);
            let outwards = dot(velocity, offset) / dot(offset, offset).sqrt().max(f64::MIN_POSITIVE);
            let squared = dot(velocity, velocity);
            [0.5 * squared, dot(velocity, parcel.velocity()), outwards, squared.sqrt()]
                .map(|term| term * parcel.density() * sphere.volume)
        });
        // Gas that an earlier blast has set moving takes more energy for the same push.
        let for_energy = 2.0 * energy / (linear + (linear * linear + 4.0 * quadratic * energy).sqrt());
        let speed = for_energy.min(momentum / radial.max(impulse / MOST_IMPULSE));
        if speed.is_finite() {
            sphere.change(state, |parcel, offset| parcel.accelerate(balanced(offset).map(|x| x * speed)));
        }
    }
}
