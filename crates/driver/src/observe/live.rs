//! A simulation in memory as the gas of a synthetic observation.

use std::sync::OnceLock;

use photism_core::Parameters;
use photism_mesh::{Block, Grid};
use photism_observe::Gas;
use photism_sim::{Error, Simulation, SnapshotFields};

/// The whole of a field, derived when it is first read.
type Derived = OnceLock<Result<Vec<f64>, Error>>;

pub(super) struct LiveGas<'a> {
    simulation: &'a Simulation,
    fields: Vec<(&'static str, Derived)>,
}

impl<'a> LiveGas<'a> {
    pub fn new(simulation: &'a Simulation) -> Self {
        let fields = SnapshotFields::all(simulation.state());
        Self { simulation, fields: fields.names_and_units().map(|(name, _)| (name, Derived::new())).collect() }
    }

    fn uniform(&self, field: &str) -> Option<f64> {
        let place = ["z_gas", "z_dust"].iter().position(|name| *name == field)?;
        Some(self.simulation.state().uniform_abundances()?[place])
    }

    fn derived(&self, field: &str) -> Option<&Derived> {
        self.fields.iter().find(|(name, _)| *name == field).map(|(_, derived)| derived)
    }
}

impl Gas for LiveGas<'_> {
    fn grid(&self) -> &Grid {
        &self.simulation.case().grid
    }

    fn parameters(&self) -> &Parameters {
        self.simulation.case().model.parameters()
    }

    fn has(&self, field: &str) -> bool {
        self.derived(field).is_some() || self.uniform(field).is_some()
    }

    fn read(&self, field: &str, cells: &Block) -> Result<Vec<f64>, String> {
        if let Some(value) = self.uniform(field) {
            return Ok(vec![value; cells.count()]);
        }
        let state = self.simulation.state();
        let derived = self.derived(field).ok_or_else(|| format!("there is no field {field:?}"))?;
        // Not `get_or_init`, whose thread could take up another read of this field while it waits for rayon.
        if derived.get().is_none() {
            let _ = derived.set(state.field(field));
        }
        let values = derived.wait().as_ref().map_err(Error::to_string)?;
        Ok(Block { index: 0, origin: [0; 3], cells: state.cells() }.part(values, cells))
    }
}
