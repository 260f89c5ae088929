//! The operator-split time step (Kim et al. 2023, section 6).

use crate::error::Error;
use crate::operator::{Declaration, Operator};
use crate::state::State;
use crate::state::timers::SETUP;

/// Declares each module of `operators/`, and lists what it declares.
macro_rules! operators {
    ($($module:ident,)*) => {
        #[path = "operators"]
        pub(crate) mod operators {
            $(pub(crate) mod $module;)*
        }
        pub(crate) const BUILT_IN: &[Declaration] = &[$(operators::$module::DECLARATION,)*];
    };
}

// In the order in which they act. Those that a user adds come last.
operators! {
    shear,             // The sliding faces of a shearing box. Its forces are part of the hydrodynamics and the orbits.
    background,        // Light and cosmic rays that follow the star formation.
    supernovae,        // Those that the case plans, at the step's start.
    gravity,           // Half a kick. The other half follows all operators, from the new potential.
    hydrodynamics,     // The conservation laws without their source terms, equations 1 to 5.
    orbits,            // The particles' drift.
    velocity_gradient, // What lets the lines of CO escape.
    radiation,         // Rays through the gas as it now is, equation 6.
    photochemistry,    // The source terms: chemistry, heating, cooling and the radiation force.
    extra_heating,     // A given heat for every H nucleus, where no thermal model takes it up.
    uniform_heating,   // A given heat in every cm³.
    driving,           // The random force that keeps turbulence up.
    feedback,          // The particles' winds and supernovae.
    star_formation,    // Their accretion, merging and birth.
    speed_limit,       // Mass for gas that is too thin and fast.
}

/// A step is at most this many times as long as the limit on the one before.
const MAX_GROWTH: f64 = 2.0;
/// Blocks are dealt out anew at most this often.
const STEPS_PER_BALANCE: u64 = 10;

/// Takes one step, which ends at `until` if it can reach that far. Collective.
pub(crate) fn take(state: &mut State, operators: &mut [Box<dyn Operator>], until: f64) -> Result<(), Error> {
    state.timers.switch_to(SETUP);
    balance_load(state, operators);
    let events = all_events(state, operators);
    if state.clock.next_dt.is_infinite() || events.iter().any(|&event| state.clock.is_due(event)) {
        operators.iter_mut().for_each(|operator| operator.meet_events(state));
        state.clock.next_dt = first_step(state, operators)?;
    }
    let step = state.clock.begin_step(state.case.max_dt(), &events, until)?;

    for operator in operators.iter_mut() {
        state.timers.switch_to(operator.name());
        operator.advance(state, step.dt)?;
    }
    state.clock.end_step(step, &events);

    let mut next_dt = MAX_GROWTH * state.clock.limit;
    for operator in operators {
        state.timers.switch_to(operator.name());
        operator.end_step(state)?;
        next_dt = next_dt.min(operator.time_step(state));
    }
    state.clock.next_dt = next_dt;
    Ok(())
}

fn all_events(state: &State, operators: &[Box<dyn Operator>]) -> Vec<f64> {
    operators.iter().flat_map(|operator| operator.events(state)).collect()
}

/// The length of a step that follows the start or an event.
fn first_step(state: &mut State, operators: &mut [Box<dyn Operator>]) -> Result<f64, Error> {
    let longest = state.clock.next_dt.min(state.case.tables.time.end.cgs).min(state.case.max_dt());
    operators.iter_mut().try_fold(longest, |dt, operator| operator.first_step(state, dt))
}

/// Now and then, moves blocks away from the ranks that have had the most work.
fn balance_load(state: &mut State, operators: &mut [Box<dyn Operator>]) {
    if state.clock.steps % STEPS_PER_BALANCE == 2
        && let Some(grid) = state.case.grid.balanced()
    {
        operators.iter_mut().for_each(|operator| operator.drop_scratch());
        state.move_to(grid);
    }
}
