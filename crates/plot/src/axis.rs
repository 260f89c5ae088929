//! Linear and logarithmic axes.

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
        if self.logarithmic && !value.is_nan() {
            (value.max(f64::MIN_POSITIVE).ln() - self.low.ln()) / (self.high.ln() - self.low.ln())
        } else {
            (value - self.low) / (self.high - self.low)
        }
    }

    /// Whether `value` is on it, but for rounding.
    pub(crate) fn holds(&self, value: f64) -> bool {
        (-1e-9..=1.0 + 1e-9).contains(&self.share(value))
    }

    /// The inverse of [`Axis::share`].
    pub fn at(&self, share: f64) -> f64 {
        if self.logarithmic {
            self.low * (self.high / self.low).powf(share)
        } else {
            self.low + share * (self.high - self.low)
        }
    }
}
