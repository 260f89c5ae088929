//! All that a simulation needs to go on with the same bits: out of it, and back in.

use photism_mesh::{Block, Field};
use serde::{Deserialize, Serialize};
use toml::Table;

use crate::case::{Case, FluidKind};
use crate::checkpoint::Checkpoint;
use crate::error::Error;
use crate::operator::Operator;
use crate::simulation::Simulation;
use crate::stars::Star;
use crate::state::State;
use crate::state::fields::fill_by_name;
use crate::state::held_light::{ABSORBERS, Lighting, Wear};
use crate::thermal::model::ThermalModel;
use crate::warnings;

/// All but the arrays. TOML keeps every bit of a number, infinite ones too.
#[derive(Serialize, Deserialize)]
pub struct RestartState {
    /// The vector instructions.
    pub simd: String,
    /// The name of a model that a program of the user's put in place of the case's.
    own_thermal_model: Option<String>,
    #[serde(rename = "makeup")]
    pub(crate) fluid: FluidKind,
    /// The clock, the timers, the particles, and what the built-in operators keep.
    pub clock: Table,
    /// A checkpoint without them has those of its case.
    stars: Option<Vec<Star>>,
    /// If the light of the last trace may serve the next step.
    held_light: Option<(Lighting, Wear)>,
    /// What each of a user's operators keeps, by its name.
    #[serde(default, skip_serializing_if = "Table::is_empty")]
    own_operators: Table,
}

/// The one list of what the clock's table holds, for saving and for resuming.
fn keep_all(state: &mut State, operators: &mut [Box<dyn Operator>], checkpoint: &mut Checkpoint) {
    state.clock.checkpoint(checkpoint);
    state.timers.checkpoint(checkpoint);
    checkpoint.keep("outflow", &mut state.outflow);
    checkpoint.keep("particles", &mut state.particles);
    operators.iter_mut().for_each(|operator| operator.checkpoint(checkpoint));
}

impl RestartState {
    /// Refuses to go on under another thermal model than the run had.
    fn require_same_thermal_model(&self, given: Option<&str>) -> Result<(), String> {
        let describe = |name: Option<&str>| {
            name.map_or("the built-in thermal model of physics.thermal".into(), |name| {
                format!("a thermal model of its own, `{name}`")
            })
        };
        let saved = self.own_thermal_model.as_deref();
        if saved == given {
            return Ok(());
        }
        Err(format!("its run has {}, and cannot go on with {}", describe(saved), describe(given)))
    }
}

impl Simulation {
    /// It changes nothing, though operators lend their state as if it did.
    pub fn restart_state(&mut self) -> Result<RestartState, Error> {
        self.require_whole()?;
        let unsaved = |cause: String| Error::Failure(format!("cannot save an operator's state: {cause}"));
        let (built_in, own) = self.operators.split_at_mut(self.built_in_count);
        let mut clock = Checkpoint::saving();
        keep_all(&mut self.state, built_in, &mut clock);
        let mut own_operators = Table::new();
        for operator in own {
            let mut checkpoint = Checkpoint::saving();
            operator.checkpoint(&mut checkpoint);
            own_operators.insert(operator.name().into(), checkpoint.finish().map_err(unsaved)?.into());
        }
        Ok(RestartState {
            simd: self.state.case.model.isa().name().into(),
            own_thermal_model: self.own_thermal_model.clone(),
            fluid: self.state.case.fluid,
            clock: clock.finish().map_err(unsaved)?,
            stars: Some(self.state.stars.clone()),
            held_light: self.state.light.wear.map(|wear| (self.state.light.lighting.clone(), wear)),
            own_operators,
        })
    }

    /// The names of the arrays that a checkpoint holds.
    pub fn stored_names(&self) -> Vec<&'static str> {
        [&self.state.fields.names()[..], if self.state.light.wear.is_some() { &ABSORBERS } else { &[] }].concat()
    }

    /// Those arrays in one of this rank's blocks.
    pub fn stored_arrays(&self, block: &Block) -> Vec<Vec<f64>> {
        let arrays = self.state.fields.all().flat_map(|field| field.block(block.index).chunks(block.count()));
        arrays.map(<[f64]>::to_vec).chain(self.state.light.held_absorbers(block)).collect()
    }

    /// The one at a `place` among them.
    pub(crate) fn stored_array(&self, place: usize, block: &Block) -> Vec<f64> {
        let mut arrays = self.state.fields.all().flat_map(|field| field.block(block.index).chunks(block.count()));
        arrays.nth(place).map_or_else(|| self.stored_arrays(block).swap_remove(place), <[f64]>::to_vec)
    }

    /// The simulation whose checkpoint, called `origin`, has the case `before`, this `saved` state, and arrays that `read`
    /// gives by name. `case` may differ only in keys that allow it. Collective.
    pub fn resume(
        mut case: Case,
        own_thermal_model: Option<Box<dyn ThermalModel>>,
        origin: &str,
        before: &Case,
        saved: RestartState,
        read: impl Fn(&str, &Block) -> Result<Vec<f64>, Error>,
    ) -> Result<Self, Error> {
        let refusal = |cause: String| Error::Input(format!("cannot resume {origin}: {cause}"));
        let changes_step = case.require_same_problem(before, origin)?;
        saved.require_same_thermal_model(own_thermal_model.as_ref().map(|model| model.name())).map_err(refusal)?;
        case.fluid = saved.fluid;
        let mut simulation = Self::blank(case, own_thermal_model)?;
        let state = &mut simulation.state;
        state.case.grid.team().agree(state.fields.fill_by_name(&read))?;
        if let Some(stars) = saved.stars {
            state.stars = stars;
        }
        let mut clock = Checkpoint::restoring(saved.clock);
        keep_all(state, &mut simulation.operators, &mut clock);
        clock.finish().map_err(refusal)?;
        if changes_step {
            state.clock.next_dt = f64::INFINITY;
        }
        warnings::of_steps(&state.case);
        simulation.awaited_operators = saved.own_operators;
        simulation.refresh();
        let state = &mut simulation.state;
        if let Some((lighting, wear)) = saved.held_light.filter(|_| state.case.reuses_light()) {
            let mut absorbers = Field::new(&state.case.grid, ABSORBERS.len());
            state.case.grid.team().agree(fill_by_name(&mut absorbers, ABSORBERS, &read))?;
            (state.light.lighting, state.light.wear) = (lighting, Some(wear));
            state.light.restore(&state.case, &absorbers);
        }
        Ok(simulation)
    }
}

#[cfg(test)]
mod tests {
    use photism_core::constants::{MYR, PC};

    use super::*;

    const LIT: &str = "grid = { cells = [6, 4, 4], min = ['0 pc', '0 pc', '0 pc'], max = ['6 pc', '4 pc', '4 pc'] }
        time.end = '1 Myr'
        gas = { n_H = 10, turbulence = { dispersion = '3 km/s' } }
        source = [{ position = ['1 pc', '2 pc', '2 pc'], cluster_mass = '100 Msun' }]";

    /// What a checkpoint of it would resume as.
    fn resumed(simulation: &mut Simulation) -> Simulation {
        let text = toml::to_string(&simulation.restart_state().unwrap()).unwrap();
        let case = Case::of(LIT).unwrap();
        let read = |name: &str, block: &Block| {
            let place = simulation.stored_names().iter().position(|stored| *stored == name).unwrap();
            Ok(simulation.stored_arrays(block).swap_remove(place))
        };
        Simulation::resume(case.clone(), None, "the checkpoint", &case, toml::from_str(&text).unwrap(), read).unwrap()
    }

    #[test]
    fn a_star_that_has_moved_shines_from_its_new_place_after_a_restart() {
        let mut moved = Simulation::start(Case::of(LIT).unwrap(), None, None).unwrap();
        moved.state.stars[0].position[0] = 5.5 * PC;
        let mut after = resumed(&mut moved);
        after.step(MYR).unwrap();
        let ionized = after.state().field("x_HII").unwrap();
        let row = &ionized[6 * (2 + 4 * 2)..][..6];
        assert!(row[5] > 2.0 * row[1], "{row:?}");
    }

    #[test]
    fn an_operators_field_comes_back_after_a_restart() {
        let mut before = Simulation::start(Case::of(LIT).unwrap(), None, None).unwrap();
        before.step(MYR).unwrap();
        let after = resumed(&mut before);
        let block = before.case().grid.own_blocks().next().unwrap();
        assert!(before.stored_names().contains(&"velocity_gradient"));
        assert!(before.stored_arrays(&block) == after.stored_arrays(&block));
    }
}
