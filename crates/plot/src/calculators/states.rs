//! The picture of a table of states.

use photism_core::Conditions;

use super::sweep::{DENSITY, TEMPERATURE, Values};
use crate::chart::Chart;
use crate::curve::{Curve, Stroke};
use crate::figure::Figure;

pub(super) const PER_H: &str = "[erg s⁻¹ per H]";

/// What is drawn of one state, in cgs.
#[derive(Clone, Copy)]
pub struct Sampled {
    /// With the photoionization rate of H.
    pub conditions: (Conditions, f64),
    /// Of the gas.
    pub temperature: f64,
    /// Per H nucleus.
    pub heating_and_cooling: [f64; 2],
}

/// The temperature against the density, and the rates against the temperature. What is the same in all `states` gives
/// way to the first parameter that is not.
pub fn states(states: &[Sampled]) -> Figure {
    let parameters = Values::of_conditions(&states.iter().map(|state| state.conditions).collect::<Vec<_>>());
    let temperatures = Values(TEMPERATURE, states.iter().map(|state| state.temperature).collect());
    let varied = parameters.iter().find(|values| values.varies());
    let chart = |Values(parameter, x): &Values, label: &str, decades: f64, columns: &[(&str, usize, &[f64])]| {
        let dots = columns.iter().map(|&(label, colour, y)| Curve::new(label, x, y).looking(colour, Stroke::Dots));
        let chart = Chart::keeping_zero(parameter.axis.1, label, decades, dots.collect());
        Chart { x: chart.x.padded(), ..chart }
    };
    let mut charts = Vec::new();
    if varied.is_some() || !temperatures.varies() {
        charts.push(chart(varied.unwrap_or(&parameters[0]), TEMPERATURE.axis.1, 9.0, &[("", 0, &temperatures.1)]));
    }
    let [heating, cooling] =
        [0, 1].map(|i| states.iter().map(|state| state.heating_and_cooling[i]).collect::<Vec<_>>());
    let x = varied.filter(|varied| varied.0.axis != DENSITY.axis || !temperatures.varies()).unwrap_or(&temperatures);
    charts.push(chart(x, &format!("rate {PER_H}"), 12.0, &[("heating", 1, &heating), ("cooling", 0, &cooling)]));
    Figure::of_charts("States".into(), vec![charts])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn states_that_differ_only_in_their_field_are_drawn_against_it() {
        let state = |chi: f64| Sampled {
            conditions: (Conditions::solar_neighbourhood(30.0).with_chi(chi), 0.0),
            temperature: 100.0,
            heating_and_cooling: [1e-25 * chi, 1e-25],
        };
        let drawing = states(&[0.0, 1.0, 10.0].map(state)).drawing();
        assert_eq!(drawing.texts().filter(|text| text.words.contains('χ')).count(), 2);
    }
}
