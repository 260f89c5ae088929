//! The seam between the step and what heats, cools and ionizes the gas.

use photism_core::{Batch, Column, Conditions, Constraints, Error, Gas, Model, Species};

/// The helium atoms per H nucleus that [`Gas::particles`] counts.
pub(crate) const HELIUM: f64 = 0.1;

/// Some cells of the grid, as arrays of one length.
#[derive(Debug)]
#[non_exhaustive]
pub struct Cells<'a> {
    /// What a step changes. The thermal energy is taken from it afterwards, by [`Gas::particles`] with the model's
    /// own [helium](ThermalModel::helium).
    pub gas: Gas<&'a mut [f64]>,
    /// The density, the abundances and the radiation field.
    pub conditions: Conditions<Column<'a, f64>>,
    /// Atomic carbon per H nucleus, which shields itself from rays. A model without carbon leaves it.
    pub x_ci: &'a mut [f64],
}

/// Heating, cooling and chemistry. Methods are called from several threads, on different cells.
pub trait ThermalModel: Send + Sync {
    /// The gas at the start, where a case fixes `constraints` and leaves the rest to the model.
    fn initial(&self, conditions: &Conditions, constraints: &Constraints) -> Result<Gas, Error>;

    /// The same, from gas that may be close to it. It serves initial files and steady states, cell by cell.
    fn settle(&self, _guess: &Gas, conditions: &Conditions, constraints: &Constraints) -> Result<Gas, Error> {
        self.initial(conditions, constraints)
    }

    /// Advances `cells` by `dt` seconds at constant density. An error is the index of a cell, and the cause.
    fn step(&self, cells: Cells, dt: f64) -> Result<(), (usize, String)>;

    /// Whether [`ThermalModel::step`] changes anything. If not, it is never called.
    fn evolves(&self) -> bool {
        true
    }

    /// Helium atoms per H nucleus, which count in the pressure.
    fn helium(&self) -> f64 {
        HELIUM
    }

    /// The recombination coefficient of photoionized hydrogen, cm³/s. It shapes the estimate of a cell's mean opacity
    /// over a step, for which a rough value serves.
    fn recombination(&self) -> f64 {
        3e-13
    }

    /// The microphysics that gives this model's carbon and dust, for snapshots.
    fn microphysics(&self) -> Option<&Model> {
        None
    }

    /// What a checkpoint calls the model, so that the run is not resumed with another.
    fn name(&self) -> &str {
        std::any::type_name::<Self>()
    }
}

/// The full model of Kim et al. (2023).
impl ThermalModel for Model {
    fn initial(&self, conditions: &Conditions, constraints: &Constraints) -> Result<Gas, Error> {
        self.equilibrium(conditions, constraints)
    }

    fn settle(&self, guess: &Gas, conditions: &Conditions, constraints: &Constraints) -> Result<Gas, Error> {
        self.equilibrium_near(guess, conditions, constraints)
    }

    fn step(&self, cells: Cells, dt: f64) -> Result<(), (usize, String)> {
        let batch = Batch::new(cells.gas, cells.conditions).and_then(|batch| batch.with_x_ci(cells.x_ci));
        let batch = batch.map_err(|error| (0, error.to_string()))?;
        self.step_batch(batch, dt).map(drop).map_err(|error| (error.cell, error.cause.to_string()))
    }

    fn microphysics(&self) -> Option<&Model> {
        Some(self)
    }
}

/// The equilibrium species of some cells, if the model has them.
pub(crate) fn species(
    thermal: &dyn ThermalModel,
    gas: Gas<&[f64]>,
    conditions: Conditions<Column<f64>>,
) -> Vec<Species> {
    let mut all = Vec::new();
    if let Some(model) = thermal.microphysics() {
        model
            .species_batch(gas, conditions, &mut |_, species| all.push(species))
            .expect("the columns are of one length");
    }
    all
}
