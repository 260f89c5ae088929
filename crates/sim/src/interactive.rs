//! What a notebook does to a simulation between its steps: copying it, and giving it what its case did not have.

use photism_mesh::Block;

use crate::case::FluidKind;
use crate::error::Error;
use crate::initial::arrays::{GasArrays, MAGNETIC_FIELD};
use crate::initial::file::Heat;
use crate::initial::magnetic;
use crate::simulation::Simulation;
use crate::state::own_heating::{self, HeatingFunction};
use crate::step::operators::extra_heating::{self, OwnHeating};

impl Simulation {
    /// What its checkpoint would resume as, with its heating function.
    pub fn copy(&mut self) -> Result<Self, Error> {
        self.copy_as(self.case().fluid)
    }

    /// Passive scalars that it lacks start uniform, and a magnetic field at zero.
    fn copy_as(&mut self, fluid: FluidKind) -> Result<Self, Error> {
        let mut saved = self.restart_state()?;
        saved.fluid = fluid;
        let (names, ambient) = (self.stored_names(), self.state.eos.ambient);
        let stored = |name: &str, block: &Block| {
            names.iter().position(|stored| *stored == name).map(|place| self.stored_array(place, block))
        };
        let read = |name: &str, block: &Block| {
            let per_density = match name {
                "density_z_gas" => ambient.z_gas,
                "density_z_dust" => ambient.z_dust,
                _ => 0.0,
            };
            let new = || stored("density", block).into_iter().flatten().map(|density| density * per_density).collect();
            Ok(stored(name, block).unwrap_or_else(new))
        };
        let mut copy = Self::resume(self.case().clone(), None, "the simulation", self.case(), saved, read)?;
        copy.heat_of_file = if self.state.steps() > 0 { Some(Heat::Temperature) } else { self.heat_of_file };
        if let Some(function) = &self.state.own_heating.function {
            copy.set_heating(Some(function.clone()))?;
        }
        Ok(copy)
    }

    /// [`Simulation::set_field`], which lets metals and dust vary where they did not. After an error all is as it was.
    pub fn set_any_field(&mut self, name: &str, values: &[f64]) -> Result<(), Error> {
        if matches!(name, "z_gas" | "z_dust") && !self.state.eos.has_scalars() {
            let mut wider = self.copy_as(FluidKind { has_scalars: true, ..self.case().fluid })?;
            return wider.set_field(name, values).map(|()| *self = wider);
        }
        self.set_field(name, values)?;
        if matches!(name, "temperature" | "pressure") {
            self.heat_of_file = Some(Heat::Temperature);
        }
        Ok(())
    }

    /// From its components at the cells' centres, as `gas.file` would give them. After an error all is as it was.
    pub fn set_magnetic_field(&mut self, components: [Vec<f64>; 3]) -> Result<(), Error> {
        let (case, origin) = (self.case(), "the simulation");
        let refusal = |cause: String| Error::Input(format!("cannot set the magnetic field: {cause}"));
        if case.grid.shear_offset() != 0.0 {
            return Err(refusal("the faces of the shearing box have slid; set it before the first step".into()));
        }
        let named = MAGNETIC_FIELD.map(String::from).into_iter().zip(components).collect();
        let arrays = GasArrays::in_memory(origin, case.grid.cells(), named)?;
        let walls = magnetic::walls(&arrays, case, &refusal)?;
        let field = magnetic::field(&arrays, case, walls, &refusal)?;
        if case.fluid.walls != Some(walls) {
            *self = self.copy_as(FluidKind { walls: Some(walls), ..case.fluid })?;
        }
        magnetic::replace(&mut self.state, &field);
        self.state.clock.next_dt = f64::INFINITY;
        self.refresh();
        Ok(())
    }

    /// Gives it a heating function in place of any earlier one, or none. The function is tried on the present gas first.
    pub fn set_heating(&mut self, function: Option<HeatingFunction>) -> Result<(), Error> {
        if let Some(cause) = extra_heating::obstacle(self.case()).filter(|_| function.is_some()) {
            return Err(self.case().mistake("physics.thermal", cause));
        }
        let earlier = std::mem::replace(&mut self.state.own_heating.function, function);
        if let Err(error) = self.state.own_heating_rates(0.0) {
            self.state.own_heating.function = earlier;
            return Err(error);
        }
        let was_awaited = self.awaited_operators.contains_key(own_heating::NAME);
        match (&earlier, &self.state.own_heating.function) {
            (None, Some(_)) => self.add_operator(Box::new(OwnHeating::default()))?,
            (_, None) => self.operators.retain(|operator| operator.name() != own_heating::NAME),
            _ => {}
        }
        // A run that gets its function back goes on with the step that it had chosen.
        let has_function = self.state.own_heating.function.is_some();
        if !(was_awaited && has_function) && (has_function || earlier.is_some()) {
            self.state.clock.next_dt = f64::INFINITY;
        }
        self.awaited_operators.remove(own_heating::NAME);
        Ok(())
    }
}
