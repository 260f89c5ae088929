//! The keys `fade_from` and `until`.

use photism_calculators::units::Age;

use super::quantity::Quantity;

/// A strength that is whole at first, and then falls to nothing in a straight line. Its times are in seconds.
#[derive(Clone, Copy)]
pub(crate) struct Fade {
    from: f64,
    pub until: f64,
}

impl Fade {
    /// Without `from`, it stops at once.
    pub fn of(from: &Option<Quantity<Age>>, until: f64) -> Self {
        Self { from: from.as_ref().map_or(until, |from| from.cgs), until }
    }

    pub fn is_in_order(&self) -> bool {
        self.from <= self.until
    }

    pub fn share_at(&self, time: f64) -> f64 {
        if time < self.from { 1.0 } else { ((self.until - time) / (self.until - self.from)).max(0.0) }
    }
}
