//! Round values along an axis, as many as there is room to label.

use photism_calculators::words::tick_label;

use crate::axis::Axis;
use crate::drawing::width_of;

pub(crate) const TICK_TEXT: f64 = 21.0;
const MOST_LABELS: usize = 9;
/// Between neighbouring labels.
const GAP: f64 = 20.0;
/// Between the unlabelled ticks of decades, on average.
const LEAST_SPACING: f64 = 4.0;

/// Each is at a share of the axis's length.
#[derive(Default)]
pub(crate) struct Ticks {
    pub labelled: Vec<(f64, String)>,
    pub minor: Vec<f64>,
}

fn is_in_decades(axis: &Axis) -> bool {
    axis.logarithmic && axis.high > 5.0 * axis.low
}

/// Each of `digits` times `every` so many powers of ten.
fn in_decades(axis: &Axis, digits: &[f64], every: i32) -> Vec<f64> {
    let powers = (axis.low.log10().floor() as i32..=axis.high.log10().ceil() as i32).filter(|power| power % every == 0);
    let values = powers.flat_map(|power| digits.iter().map(move |digit| digit * 10_f64.powi(power)));
    values.filter(|&value| axis.holds(value)).collect()
}

/// The multiples of steps that begin with one of `digits`, from the finest.
fn in_steps(axis: &Axis, digits: &[f64]) -> Vec<Vec<f64>> {
    let unit = 10_f64.powf(((axis.high - axis.low).abs() / 10.0).log10().floor());
    let steps = [1.0, 10.0, 100.0].into_iter().flat_map(|power| digits.iter().map(move |digit| digit * power * unit));
    let multiples = |step: f64| {
        let first = (axis.low.min(axis.high) / step).floor();
        (0..=MOST_LABELS * 2).map(|i| (first + i as f64) * step).filter(|&value| axis.holds(value)).collect()
    };
    steps.map(multiples).collect()
}

/// Sets of ticks, from the finest; first the roundest, then those that serve where room is short.
fn choices(axis: &Axis) -> [Vec<Vec<f64>>; 2] {
    if !is_in_decades(axis) {
        return [in_steps(axis, &[1.0, 2.0, 5.0]), in_steps(axis, &[1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0])];
    }
    let within = [&[1.0, 2.0, 5.0][..], &[1.0, 3.0]].map(|digits| in_decades(axis, digits, 1));
    let whole = [1, 2, 3, 4, 5, 10, 20, 50, 100, 200].map(|every| in_decades(axis, &[1.0], every));
    let all: Vec<_> = within.into_iter().filter(|_| axis.high < 300.0 * axis.low).chain(whole).collect();
    [all.clone(), all]
}

fn power_of_ten(value: f64) -> String {
    let raised = |digit: char| digit.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize));
    let power = (value.log10().round() as i32).to_string();
    "10".chars().chain(power.chars().map(|digit| raised(digit).unwrap_or('⁻'))).collect()
}

/// Whole decades are all written as powers, if one of them must be.
fn labels(axis: &Axis, values: &[f64]) -> Vec<(f64, String)> {
    let is_decade = |value: &f64| (value.log10() - value.log10().round()).abs() < 1e-9;
    let as_powers = values.iter().all(is_decade) && values.iter().any(|&value| !tick_label(value).is_ascii());
    let label = if as_powers { power_of_ten } else { tick_label };
    values.iter().map(|&value| (axis.share(value), label(value))).collect()
}

impl Ticks {
    pub fn across(axis: &Axis, width: f64) -> Self {
        Self::new(axis, width, |label| width_of(label, TICK_TEXT))
    }

    pub fn upwards(axis: &Axis, height: f64) -> Self {
        // More than their height, so that a square map has like ticks along both axes.
        Self::new(axis, height, |_| 1.7 * TICK_TEXT)
    }

    /// `extent` is the length that a label takes along the axis.
    fn new(axis: &Axis, length: f64, extent: impl Fn(&str) -> f64) -> Self {
        if !axis.share(axis.high).is_finite() {
            return Self::default();
        }
        let are_apart = |[(a, first), (b, second)]: [&(f64, String); 2]| {
            first != second && (a - b).abs() * length >= 0.5 * (extent(first) + extent(second)) + GAP
        };
        let fitting = |(choices, least): (Vec<Vec<f64>>, usize)| {
            let choices = choices.into_iter().filter(|values| (least..=MOST_LABELS).contains(&values.len()));
            let mut choices = choices.map(|values| labels(axis, &values));
            choices.find(|labels| labels.windows(2).all(|pair| are_apart([&pair[0], &pair[1]])))
        };
        let labelled = choices(axis).into_iter().zip([3, 1]).find_map(fitting).unwrap_or_default();
        let digits: [&[f64]; 2] = [&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0], &[1.0]];
        let minor = digits.into_iter().filter(|_| is_in_decades(axis)).map(|digits| in_decades(axis, digits, 1));
        let minor = { minor }.find(|values| values.len() as f64 * LEAST_SPACING <= length).unwrap_or_default();
        Self { labelled, minor: minor.into_iter().map(|value| axis.share(value)).collect() }
    }

    pub fn widest_label(&self) -> f64 {
        self.labelled.iter().map(|(_, label)| width_of(label, TICK_TEXT)).fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, width: f64) -> String {
        Ticks::across(&axis, width).labelled.into_iter().map(|tick| tick.1).collect::<Vec<_>>().join(" ")
    }

    fn between(low: f64, high: f64) -> Axis {
        Axis::logarithmic("", [0.0, low, high].into_iter(), 9.0)
    }

    #[test]
    fn ticks_are_round_and_read_well() {
        assert_eq!(labels(Axis::linear("", -0.31, 0.25), 500.0), "−0.3 −0.2 −0.1 0 0.1 0.2");
        assert_eq!(labels(Axis { low: 3.0, high: -1.0, ..Axis::linear("", 0.0, 1.0) }, 300.0), "−1 0 1 2 3");
        assert_eq!(labels(between(3e-5, 2.0), 500.0), "10⁻⁴ 10⁻³ 10⁻² 10⁻¹ 10⁰");
        assert_eq!(labels(between(0.05, 200.0), 500.0), "0.1 1 10 100");
        assert_eq!(labels(between(4e3, 6e4), 500.0), "5000 10⁴ 2×10⁴ 5×10⁴");
    }

    #[test]
    fn a_short_axis_has_fewer_labels_but_still_a_scale() {
        assert_eq!(labels(between(2e20, 2e22), 200.0), "10²¹ 10²²");
        assert_eq!(labels(Axis::linear("", -470.0, 470.0), 180.0), "−300 0 300");
    }

    #[test]
    fn an_axis_without_a_range_has_no_ticks() {
        for (low, high) in [(0.0, f64::INFINITY), (f64::NAN, 1.0), (1.0, 1.0)] {
            for logarithmic in [false, true] {
                assert_eq!(labels(Axis { label: String::new(), low, high, logarithmic }, 500.0), "");
            }
        }
    }
}
