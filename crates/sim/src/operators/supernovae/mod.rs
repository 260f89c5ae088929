//! `[[supernova]]`: explosions at given places and times (Kim et al. 2023, section 7.4).

mod explosion;
pub(crate) mod remnant;

use toml::{Table, Value};

use self::remnant::Remnant;
use crate::case::{Case, Supernova};
use crate::checkpoint::Checkpoint;
use crate::error::Error;
use crate::operator::{Built, Declaration, Operator};
use crate::state::State;
use crate::thermal::model::ThermalModel;
use crate::{remark, schedule};

pub(crate) const DECLARATION: Declaration = Declaration { table: None, build };

struct Supernovae {
    /// In the order in which they explode.
    planned: Vec<Supernova>,
    remnant: Remnant,
}

fn build(case: &Case, _: &dyn ThermalModel) -> Built {
    let operator = Supernovae { planned: case.supernovae.clone(), remnant: Remnant::default() };
    Ok((!operator.planned.is_empty()).then(|| Box::new(operator) as _))
}

impl Operator for Supernovae {
    fn name(&self) -> &str {
        "supernovae"
    }

    fn events(&self, _: &State) -> Vec<f64> {
        self.planned.iter().map(|supernova| supernova.time).collect()
    }

    fn meet_events(&mut self, state: &mut State) {
        for supernova in &self.planned {
            if state.clock.is_due(supernova.time) {
                self.remnant.injected += explosion::set_off(state, supernova);
            }
        }
    }

    /// Asks the source terms for what the remnant radiates.
    fn advance(&mut self, state: &mut State, _: f64) -> Result<(), Error> {
        state.remnant_losses = self.remnant.awaits_shell().then_some(0.0);
        Ok(())
    }

    fn end_step(&mut self, state: &mut State) -> Result<(), Error> {
        if let Some(losses) = state.remnant_losses.take() {
            self.remnant.count_losses(state, &self.planned[0], losses);
        }
        Ok(())
    }

    fn checkpoint(&mut self, checkpoint: &mut Checkpoint) {
        checkpoint.keep("remnant", &mut self.remnant);
    }

    fn conclude(&self, state: &State, summary: &mut Table) {
        if let Some(shell) = self.remnant.shell {
            summary.insert("shell_formation".into(), Value::try_from(shell).expect("it holds only numbers"));
        }
        let is_finished = schedule::has_reached(state.clock.time, state.case.tables.time.end.cgs);
        if is_finished && self.remnant.awaits_shell() && state.thermal.evolves() {
            remark!("the remnant has not yet radiated 30% of its energy, so the summary has no shell_formation");
        }
    }
}
