//! The ranges of the tests of Kim et al. (2023). They stand in `tested.json`, which the page's build reads too.

use std::sync::LazyLock;

use serde::Deserialize;

/// The least and the most that were tested.
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct Range {
    /// Zero where the tests set no floor.
    pub least: f64,
    /// The ceiling.
    pub most: f64,
}

impl Range {
    /// The bound that `value` is beyond, if any. Zero is a case of its own, and beyond none.
    pub fn bound_passed_by(&self, value: f64) -> Option<f64> {
        const ROUNDING: f64 = 1e-9;
        if value > self.most * (1.0 + ROUNDING) {
            return Some(self.most);
        }
        (value > 0.0 && value < self.least * (1.0 - ROUNDING)).then_some(self.least)
    }
}

/// Each quantity's range.
#[derive(Debug, Deserialize)]
pub struct Tested {
    /// H nuclei per cm³.
    #[serde(rename = "n_H")]
    pub n_h: Range,
    /// K.
    #[serde(rename = "T")]
    pub temperature: Range,
    /// Metals, and dust, over solar.
    pub z: Range,
    /// The far-ultraviolet field, in Draine fields.
    pub chi: Range,
    /// The primary cosmic-ray ionization rate, 1/s.
    pub xi_cr: Range,
}

/// The ranges.
pub static TESTED: LazyLock<Tested> =
    LazyLock::new(|| serde_json::from_str(include_str!("tested.json")).expect("the file has every range"));
