//! A state, and the operators that advance it.

use photism_core::constants::MYR;
use toml::Table;

use crate::case::Case;
use crate::checkpoint::Checkpoint;
use crate::diagnostics::row::Row;
use crate::diagnostics::{self, budget, disc, fields, totals};
use crate::error::Error;
use crate::initial::arrays::GasArrays;
use crate::initial::file::{GasFile, Heat};
use crate::initial::{self, edit, shielded};
use crate::operator::Operator;
use crate::state::timers::{HISTORY, OUTPUT, SETUP, Timers};
use crate::state::{State, own_heating};
use crate::thermal::model::ThermalModel;
use crate::{step, thermal, warnings};

/// A user's column of the history.
struct Diagnostic {
    name: String,
    measure: Box<dyn Fn(&State) -> f64 + Send + Sync>,
}

/// A [`Case`] under way. It works on the threads of the rayon pool that it is used in.
pub struct Simulation {
    pub(crate) state: State,
    /// The built-in ones, then a user's.
    pub(crate) operators: Vec<Box<dyn Operator>>,
    pub(crate) built_in_count: usize,
    /// By name, the saved states of a user's operators that have not been added again since the restart.
    pub(crate) awaited_operators: Table,
    diagnostics: Vec<Diagnostic>,
    /// Its name, if it is not the one that the case names.
    pub(crate) own_thermal_model: Option<String>,
    pub(crate) heat_of_file: Option<Heat>,
    /// Why a step failed, and so left the gas half advanced.
    failure: Option<Error>,
}

/// The built-in operators that a case has a use for. It refuses what the case's own checks cannot know of.
pub(crate) fn built_in_operators(case: &Case, thermal: &dyn ThermalModel) -> Result<Vec<Box<dyn Operator>>, Error> {
    fields::require_known(case)?;
    step::BUILT_IN.iter().filter_map(|declared| (declared.build)(case, thermal).transpose()).collect()
}

impl Simulation {
    /// The case at its start, with the `arrays` of its `gas.file`, and perhaps another thermal model than it names.
    /// Collective, like all that reads or changes the gas.
    pub fn start(
        mut case: Case,
        own_thermal_model: Option<Box<dyn ThermalModel>>,
        arrays: Option<GasArrays>,
    ) -> Result<Self, Error> {
        let mut timers = Timers::default();
        timers.switch_to(SETUP);
        if own_thermal_model.is_none() {
            warnings::of_ignored_keys(&case);
        }
        let file = arrays.map(|arrays| GasFile::survey(arrays, &mut case)).transpose()?;
        let mut simulation = Self::blank(case, own_thermal_model)?;
        simulation.heat_of_file = file.as_ref().and_then(GasFile::heat);
        simulation.state.timers = timers;
        initial::fill(&mut simulation.state, file.as_ref())?;
        simulation.refresh();
        if simulation.case().zones.iter().any(|zone| zone.is_shielded) {
            shielded::shield(&mut simulation.state, file.as_ref())?;
            simulation.refresh();
        }
        simulation.state.timers.stop();
        Ok(simulation)
    }

    /// With zeros for its gas.
    pub(crate) fn blank(case: Case, own_thermal_model: Option<Box<dyn ThermalModel>>) -> Result<Self, Error> {
        let own_name = own_thermal_model.as_ref().map(|model| model.name().into());
        let thermal = own_thermal_model.unwrap_or_else(|| thermal::named_in(&case));
        let operators = built_in_operators(&case, &*thermal)?;
        let state =
            State::blank(case, thermal, operators.iter().flat_map(|operator| operator.fields()).copied().collect());
        fields::warn_of_absent(&state);
        Ok(Self {
            state,
            built_in_count: operators.len(),
            operators,
            awaited_operators: Table::new(),
            diagnostics: Vec::new(),
            own_thermal_model: own_name,
            heat_of_file: None,
            failure: None,
        })
    }

    pub(crate) fn refresh(&mut self) {
        self.operators.iter_mut().for_each(|operator| operator.refresh(&mut self.state));
    }

    /// The gas, the stars and the clock.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// What it was made from.
    pub fn case(&self) -> &Case {
        &self.state.case
    }

    /// The wall time that it has taken.
    pub fn timers(&self) -> &Timers {
        &self.state.timers
    }

    /// Counts the wall time of `work` as that of output.
    pub fn while_writing<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.state.timers.switch_to(OUTPUT);
        let result = work(self);
        self.state.timers.stop();
        result
    }

    /// Whether a program has put physics of its own into it, without which it cannot be resumed.
    pub fn has_own_physics(&self) -> bool {
        self.own_thermal_model.is_some() || self.operators.len() > self.built_in_count
    }

    /// Takes one step, which ends at `until` if it can reach that far.
    pub fn step(&mut self, until: f64) -> Result<(), Error> {
        self.require_whole()?;
        let when = format!("step {}, at {:.6e} Myr", self.state.clock.steps + 1, self.state.clock.time / MYR);
        let taken = step::take(&mut self.state, &mut self.operators, until);
        self.state.timers.stop();
        self.failure = taken.err().map(|error| Error::Failure(format!("{when}: {error}")));
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Refuses a simulation that a failed step has spoilt, or that lacks an operator which its checkpoint had.
    pub fn require_whole(&self) -> Result<(), Error> {
        if let Some(failure) = &self.failure {
            return Err(Error::Failure(format!("the gas is half advanced, since an earlier step failed: {failure}")));
        }
        if self.awaited_operators.contains_key(own_heating::NAME) {
            let advice = "load it in Python, and set its `heating` again, or to None";
            return Err(Error::Input(format!("the run had a heating function, and cannot go on without it; {advice}")));
        }
        self.awaited_operators.keys().next().map_or(Ok(()), |name| {
            Err(Error::Input(format!("the run had an operator of its own, `{name}`, and cannot go on without it")))
        })
    }

    /// Has `operator` act in every step, after all others. After a restart, it gets the state that was saved by its name.
    pub fn add_operator(&mut self, mut operator: Box<dyn Operator>) -> Result<(), Error> {
        let name = operator.name().to_string();
        if Timers::is_reserved(&name) || self.operators.iter().any(|other| other.name() == name) {
            return Err(Error::Input(format!("the name `{name}` is taken; give the operator another")));
        }
        if let Some(saved) = self.awaited_operators.get(&name).and_then(|saved| saved.as_table()) {
            let mut checkpoint = Checkpoint::restoring(saved.clone());
            operator.checkpoint(&mut checkpoint);
            checkpoint.finish().map_err(|cause| Error::Input(format!("cannot resume `{name}`: {cause}")))?;
            self.awaited_operators.remove(&name);
        } else if self.state.clock.next_dt.is_finite() {
            self.state.clock.next_dt = self.state.clock.next_dt.min(operator.time_step(&self.state));
        }
        self.operators.push(operator);
        Ok(())
    }

    /// Adds a column to the history.
    pub fn add_diagnostic(&mut self, name: &str, measure: impl Fn(&State) -> f64 + Send + Sync + 'static) {
        self.diagnostics.push(Diagnostic { name: name.into(), measure: Box::new(measure) });
    }

    /// Sets one of the gas's fields, from `values` with x running fastest. The next step is chosen afresh.
    pub fn set_field(&mut self, name: &str, values: &[f64]) -> Result<(), Error> {
        edit::set_field(&mut self.state, name, values)?;
        self.state.clock.next_dt = f64::INFINITY;
        self.refresh();
        Ok(())
    }

    /// The history's row for the present.
    pub fn history_row(&mut self) -> Result<Row, Error> {
        self.state.timers.switch_to(if self.state.clock.steps == 0 { SETUP } else { HISTORY });
        let mut row = Row::default();
        diagnostics::clock_columns(&self.state, &mut row);
        let momentum = totals::columns(&self.state, &mut row);
        self.operators.iter().for_each(|operator| operator.report(&self.state, &mut row));
        budget::columns(&self.state, momentum, &mut row);
        if self.case().is_disc() {
            disc::columns(&self.state, &mut row);
        }
        self.diagnostics.iter().for_each(|own| row.add(&own.name, (own.measure)(&self.state)));
        self.state.timers.stop();
        row.checked()
    }

    /// The operators' values for the summary of a run. They make their closing remarks too.
    pub fn conclude(&self) -> Table {
        let mut summary = Table::new();
        self.operators.iter().for_each(|operator| operator.conclude(&self.state, &mut summary));
        summary
    }
}
