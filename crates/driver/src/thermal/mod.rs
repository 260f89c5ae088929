//! The seam between the time loop and what heats, cools and ionizes the gas.

mod koyama_inutsuka;
mod single;
mod two_temperature;

use photism_core::{Batch, Column, Conditions, Constraints, Error, Gas, Model, Species, Thermal};

use self::koyama_inutsuka::KoyamaInutsuka;
pub(crate) use self::two_temperature::Ionization;
use self::two_temperature::TwoTemperature;
use crate::Case;
use crate::case::schema::{Precision, ThermalChoice};

/// The helium atoms per H nucleus that [`Gas::particles`] counts.
pub(crate) const HELIUM: f64 = 0.1;

/// The thermal model that a case names.
pub(crate) fn named_in(case: &Case) -> Box<dyn ThermalModel> {
    let model = case.model.clone();
    match case.tables.physics.thermal {
        ThermalChoice::Ncr if case.tables.physics.precision == Precision::F32 => Box::new(single::InSingles(model)),
        ThermalChoice::Ncr => Box::new(model),
        ThermalChoice::Adiabatic => Box::new(Adiabatic(model)),
        ThermalChoice::KoyamaInutsuka => Box::new(KoyamaInutsuka(model)),
        ThermalChoice::TwoTemperature => {
            let table = case.tables.two_temperature.clone().unwrap_or_default();
            let temperatures = [table.neutral.cgs, table.ionized.cgs];
            Box::new(TwoTemperature { temperatures, alpha: table.alpha.cgs, sigma: model.parameters().sigma_hi })
        }
    }
}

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

/// No heating, cooling or chemistry. Its electrons are those of H+; what a case leaves to equilibrium is that of
/// the full model.
pub(crate) struct Adiabatic(pub Model);

impl Adiabatic {
    fn gas(
        conditions: &Conditions,
        mut fixed: Constraints,
        solve: impl Fn(&Constraints) -> Result<Gas, Error>,
    ) -> Result<Gas, Error> {
        if fixed.thermal == Thermal::Balance {
            fixed.thermal = Thermal::Temperature(solve(&Constraints::default())?.temperature);
        }
        let full = solve(&fixed)?;
        let mut gas = Gas { x_e: full.x_hii, ..full };
        if let Thermal::Pressure(pressure) = fixed.thermal {
            gas.temperature = pressure / (conditions.n_h * gas.particles());
        }
        Ok(gas)
    }
}

impl ThermalModel for Adiabatic {
    fn initial(&self, conditions: &Conditions, constraints: &Constraints) -> Result<Gas, Error> {
        Self::gas(conditions, *constraints, |fixed| self.0.initial(conditions, fixed))
    }

    fn settle(&self, guess: &Gas, conditions: &Conditions, constraints: &Constraints) -> Result<Gas, Error> {
        Self::gas(conditions, *constraints, |fixed| self.0.settle(guess, conditions, fixed))
    }

    fn step(&self, _: Cells, _: f64) -> Result<(), (usize, String)> {
        Ok(())
    }

    fn evolves(&self) -> bool {
        false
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
