//! Warnings of values outside those of the tests of Kim et al. (2023).

use photism_calculators::sweep::Setting;
use photism_calculators::tested::{Range, TESTED};
use photism_calculators::words::short;
use photism_core::{Conditions, State};

use crate::warning;

/// Words for `value` of the quantity `name`, if it is outside `range`.
pub(crate) fn doubt(name: &str, value: f64, range: Range) -> Option<String> {
    let bound = range.bound_passed_by(value)?;
    let side = if value > bound { "above the most" } else { "below the least" };
    Some(format!("{name} = {} is {side} that the paper tested, {}", short(value), short(bound)))
}

/// The quantities that have had their warning.
#[derive(Default)]
pub struct Untested(Vec<&'static str>);

impl Untested {
    fn if_new(&mut self, name: &'static str, value: f64, range: Range) -> Option<String> {
        range.bound_passed_by(value).filter(|_| !self.0.contains(&name))?;
        self.0.push(name);
        doubt(name, value, range)
    }

    /// Words for each quantity that `conditions` are the first to have out of range.
    pub fn new_in(&mut self, conditions: &Conditions) -> impl Iterator<Item = String> {
        let quantities = [
            ("n_H", conditions.n_h, TESTED.n_h),
            ("z_gas", conditions.z_gas, TESTED.z),
            ("z_dust", conditions.z_dust, TESTED.z),
            ("chi", conditions.chi_pe.max(conditions.chi_lw), TESTED.chi),
            ("xi_cr", conditions.xi_cr, TESTED.xi_cr),
        ];
        quantities.into_iter().filter_map(|(name, value, range)| self.if_new(name, value, range))
    }

    /// The same with the temperature.
    pub fn new_in_state(&mut self, state: &State) -> impl Iterator<Item = String> {
        self.if_new("T", state.gas.temperature, TESTED.temperature).into_iter().chain(self.new_in(&state.conditions))
    }

    /// Warns of the conditions of a sweep.
    pub fn warn_of(settings: &[Setting]) {
        let mut untested = Self::default();
        settings.iter().for_each(|setting| untested.new_in(&setting.outside).for_each(|doubt| warning!("{doubt}")));
    }
}
