//! Rays from the stars and from outside, traced at most once in a step (Kim et al. 2023, section 5).

use std::f64::consts::PI;

use photism_core::constants::{MYR, PC};

use crate::case::Case;
use crate::checkpoint::Checkpoint;
use crate::error::Error;
use crate::operator::{Built, Declaration, Operator};
use crate::state::State;
use crate::state::timers::RAYS;
use crate::thermal::model::ThermalModel;

pub(crate) const DECLARATION: Declaration = Declaration { table: None, build };

struct Radiation {
    scratch_per_cell: usize,
    has_warned_of_particles: bool,
    /// The steps that did not reuse light.
    steps_traced: u64,
}

fn build(case: &Case, _: &dyn ThermalModel) -> Built {
    // Absorbers and absorbed light, and an allowance for rays under way.
    let always = (4 + 8) / if case.rays.is_single(&case.grid) { 2 } else { 1 } + 4;
    let further_bands = if case.rays.unattenuated || case.tables.physics.optical_boost { 2 } else { 0 };
    let operator =
        Radiation { scratch_per_cell: always + further_bands, has_warned_of_particles: false, steps_traced: 0 };
    Ok(case.has_rays().then(|| Box::new(operator) as _))
}

impl Operator for Radiation {
    fn name(&self) -> &str {
        RAYS
    }

    /// The stars shine as they do in the middle of the step.
    fn advance(&mut self, state: &mut State, dt: f64) -> Result<(), Error> {
        state.trace_if_stale(state.clock.time + 0.5 * dt);
        self.steps_traced += u64::from(!state.light.is_reused);
        Ok(())
    }

    fn events(&self, state: &State) -> Vec<f64> {
        state.stars.iter().map(|star| star.birth).collect()
    }

    /// Light sets no limit itself, but the source terms need that of the new stars to find theirs.
    fn first_step(&mut self, state: &mut State, dt: f64) -> Result<f64, Error> {
        state.trace(state.clock.now());
        self.warn_of_unresolved_sources(state);
        Ok(dt)
    }

    fn refresh(&mut self, state: &mut State) {
        state.trace(state.clock.time);
    }

    fn scratch_per_cell(&self) -> usize {
        self.scratch_per_cell
    }

    fn checkpoint(&mut self, checkpoint: &mut Checkpoint) {
        checkpoint.keep("steps_traced", &mut self.steps_traced);
    }

    fn conclude(&self, _: &State, summary: &mut toml::Table) {
        summary.insert("steps_traced".into(), (self.steps_traced as i64).into());
    }
}

/// Those of the sources with these `indices` that cannot ionize a cell's length of their own cell's gas: the first one's
/// index, and words for them. Collective.
fn unresolved(state: &State, indices: impl Iterator<Item = usize>) -> Option<(usize, String)> {
    let grid = &state.case.grid;
    let sources = &state.light.lighting.sources;
    let ionizing: Vec<usize> = indices.filter(|&i| sources[i].lyc > 0.0 && state.thermal.evolves()).collect();
    let homes = ionizing.iter().map(|&i| grid.cell_holding(sources[i].position));
    let side = grid.longest_active_side();
    let stromgren_radius = |(&i, density): (&usize, f64)| {
        let n_h = density / state.eos.mass_per_h;
        let photons = sources[i].lyc * state.eos.photons_per_erg;
        (i, (0.75 / PI * photons / (state.thermal.recombination() * n_h * n_h)).cbrt())
    };
    let radii = ionizing.iter().zip(state.densities(homes)).map(stromgren_radius);
    let small: Vec<_> = radii.filter(|&(_, radius)| radius < side).collect();
    let &(first, radius) = small.first()?;
    let others =
        if small.len() > 1 { format!(", and so are those of {} more", small.len() - 1) } else { String::new() };
    let words = format!(
        "Strömgren radius of {:.2e} pc is less than a cell of {:.2e} pc{others}; the H II region is not resolved, and \
         will push the gas wrongly",
        radius / PC,
        side / PC
    );
    Some((first, words))
}

impl Radiation {
    /// Of the sources that have just begun to shine, and once of the particles. Collective.
    fn warn_of_unresolved_sources(&mut self, state: &State) {
        let new = (0..state.stars.len()).filter(|&i| state.clock.is_due(state.stars[i].birth.max(0.0)));
        if let Some((first, words)) = unresolved(state, new) {
            state.case.warn(&format!("source.{first}"), format!("its {words}"));
        }
        let particles =
            (state.stars.len()..state.light.lighting.sources.len()).filter(|_| !self.has_warned_of_particles);
        if let Some((_, words)) = unresolved(state, particles) {
            self.has_warned_of_particles = true;
            state.case.warn("stars.light", format!("at {:.4} Myr, a particle's {words}", state.clock.time / MYR));
        }
    }
}
