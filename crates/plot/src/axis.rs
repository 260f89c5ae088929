//! Linear and logarithmic axes.

use std::ops::Range;

use photism_calculators::words::tick_label;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

/// The range and scale of an axis.
#[derive(Clone, Debug)]
pub struct Axis {
    /// With its unit.
    pub label: String,
    /// The value at its start.
    pub low: f64,
    /// The value at its end.
    pub high: f64,
    /// Whether equal lengths are equal factors.
    pub logarithmic: bool,
}

impl Axis {
    /// A linear axis over at least this range.
    pub fn linear(label: &str, low: f64, high: f64) -> Self {
        // A constant still needs a range.
        let margin = if high - low > 1e-9 * high.abs() {
            0.0
        } else {
            (0.1 * high.abs()).max(if high == 0.0 { 1.0 } else { 0.0 })
        };
        Self { label: label.into(), low: low - margin, high: high + margin, logarithmic: false }
    }

    /// From zero to a little above the largest of `values`.
    pub fn from_zero(label: &str, values: impl Iterator<Item = f64>) -> Self {
        let largest = values.fold(0.0, f64::max);
        Self::linear(label, 0.0, if largest > 0.0 { 1.05 * largest } else { 1.0 })
    }

    /// A linear axis over `values` and zero.
    pub(crate) fn around_zero(label: &str, values: impl Iterator<Item = f64> + Clone) -> Self {
        Self::linear(label, values.clone().fold(0.0, f64::min), values.fold(0.0, f64::max))
    }

    /// Around the positive ones of `values`, over at most `decades`.
    pub fn logarithmic(label: &str, values: impl Iterator<Item = f64>, decades: f64) -> Self {
        let positive = values.filter(|value| value.is_finite() && *value > 0.0);
        let (low, high) =
            positive.fold((f64::INFINITY, 0.0_f64), |(low, high), value| (low.min(value), high.max(value)));
        let (low, high) = if high > 0.0 { (low.max(high * 10_f64.powf(-decades)), high) } else { (1.0, 1.0) };
        let margin = if high > 1.01 * low { 1.0 } else { 2.0 };
        Self { label: label.into(), low: low / margin, high: high * margin, logarithmic: true }
    }

    /// The same with some room at both ends.
    pub fn padded(self) -> Self {
        Self { low: self.at(-0.04), high: self.at(1.04), ..self }
    }

    /// Where `value` lies, from 0 at the low end to 1 at the high end.
    pub fn share(&self, value: f64) -> f64 {
        if self.logarithmic {
            (value.max(f64::MIN_POSITIVE).ln() - self.low.ln()) / (self.high.ln() - self.low.ln())
        } else {
            (value - self.low) / (self.high - self.low)
        }
    }

    /// The inverse of [`Axis::share`].
    pub fn at(&self, share: f64) -> f64 {
        if self.logarithmic {
            self.low * (self.high / self.low).powf(share)
        } else {
            self.low + share * (self.high - self.low)
        }
    }

    /// Round values on the axis, at most about `most` of them.
    fn ticks(&self, most: usize) -> Vec<f64> {
        let inside = |tick: &f64| (-1e-9..=1.0 + 1e-9).contains(&self.share(*tick));
        if self.logarithmic && self.high > 5.0 * self.low {
            let (first, last) = (self.low.log10().floor() as i32, self.high.log10().ceil() as i32);
            let every = ((last - first) as usize).div_ceil(most + 2) as i32;
            let leading: &[f64] = if self.high < 150.0 * self.low { &[1.0, 2.0, 5.0] } else { &[1.0] };
            let powers = (first..=last).filter(|power| power % every == 0);
            return powers
                .flat_map(|power| leading.iter().map(move |digit| digit * 10_f64.powi(power)))
                .filter(inside)
                .collect();
        }
        let rough = (self.high - self.low).abs() / most as f64;
        let unit = 10_f64.powf(rough.log10().floor());
        let step =
            [1.0, 2.0, 5.0].map(|digit| digit * unit).into_iter().find(|&step| step >= rough).unwrap_or(10.0 * unit);
        (0..=most + 1).map(|i| ((self.low.min(self.high) / step).floor() + i as f64) * step).filter(inside).collect()
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        start + (self.share(*value).clamp(-10.0, 10.0) * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks(hint.max_num_points().max(2)) }
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Axis {
    fn format(value: &f64) -> String {
        tick_label(*value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_read_well() {
        let labels = |axis: Axis| axis.ticks(6).into_iter().map(tick_label).collect::<Vec<_>>().join(" ");
        assert_eq!(labels(Axis::linear("", -0.31, 0.25)), "−0.3 −0.2 −0.1 0 0.1 0.2");
        assert_eq!(labels(Axis { low: 3.0, high: -1.0, ..Axis::linear("", 0.0, 1.0) }), "−1 0 1 2 3");
        assert_eq!(labels(Axis::logarithmic("", [0.0, 3e-5, 2.0].into_iter(), 9.0)), "10⁻⁴ 10⁻³ 0.01 0.1 1");
        assert_eq!(labels(Axis::logarithmic("", [4e3, 6e4].into_iter(), 9.0)), "5000 10⁴ 2×10⁴ 5×10⁴");
    }
}
