//! `photism equilibrium`.

use clap::Args;
use photism_core::{Exposure, Model, State, TwoPhase};

use super::columns::{self, Report};
use super::figures;
use super::options::{self, Common, OUTSIDE, Setting, Sweep};
use super::table::Table;
use crate::Error;
use crate::error::remark;
use crate::units::{self, Density, Values};

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Equilibrium {
    /// H nuclei per cm³: a list, or FIRST:LAST:COUNT evenly spaced in the logarithm
    #[arg(long, value_name = "RANGE", default_value = "1e-2:1e6:161", value_parser = units::values::<Density>)]
    n: Values,
    #[command(flatten)]
    sweep: Sweep,
    /// Shields each density by its own gas, over 5 pc (n/100)^-0.7
    #[arg(long)]
    shielded: bool,
    /// Gives the least and greatest pressure at which cold and warm gas coexist, whatever --n is
    #[arg(long)]
    two_phase: bool,
    #[command(flatten)]
    common: Common,
}

impl Equilibrium {
    pub fn run(self) -> Result<(), Error> {
        let (model, output) = (self.common.model()?, &self.common.output);
        let exposure = if self.shielded { Exposure::Shielded } else { Exposure::Unshielded };
        let needs_curves = !self.two_phase || output.plot.is_some();
        let settings = self.sweep.settings(&model, None, if needs_curves { self.n.0.len() } else { 1 })?;
        let title = format!(
            "{} equilibrium: {}",
            if self.shielded { "Shielded" } else { "Unshielded" },
            options::shared(&settings)
        );
        let curves = self.curves(&model, if needs_curves { &settings } else { &[] }, exposure)?;
        if !self.two_phase {
            return output.finish(&curves, |curves| figures::equilibrium(title, curves, &[]));
        }

        let ranges = options::solve_each(&settings, |setting| model.two_phase(&setting.outside, exposure))?;
        let ends = ["P_min", "n_min", "T_min", "P_max", "n_max", "T_max"];
        let mut table = Table::new(ends.into_iter().chain(OUTSIDE).chain(["z_gas", "z_dust", "zeta_HI"]));
        let mut marks = Vec::new();
        for (setting, range) in settings.iter().zip(ranges) {
            let Some(TwoPhase { at_min, at_max, .. }) = range else {
                remark!("there is one phase with {}: the pressure only rises with density", setting.description);
                continue;
            };
            let ends = [at_min, at_max].map(|state| [state.pressure(), state.conditions.n_h, state.gas.temperature]);
            let given = [setting.outside.z_gas, setting.outside.z_dust, setting.zeta_hi];
            table.push(String::new(), vec![[ends.as_flattened(), &setting.unshielded(), &given].concat()]);
            marks.extend([at_min, at_max]);
        }
        output.finish(&table, |_| figures::equilibrium(title, &curves, &marks))
    }

    fn curves(&self, model: &Model, settings: &[Setting], exposure: Exposure) -> Result<Table, Error> {
        let curves = options::solve_each(settings, |setting| {
            let row = |state: State| Ok(Report::new(model, state)?.values().chain(setting.unshielded()).collect());
            model.equilibrium_curve(&setting.outside, &self.n.0, exposure)?.into_iter().map(row).collect()
        })?;
        let mut table = Table::new(columns::state_names().chain(OUTSIDE));
        settings.iter().zip(curves).for_each(|(setting, rows)| _ = table.push(setting.label.clone(), rows));
        Ok(table)
    }
}
