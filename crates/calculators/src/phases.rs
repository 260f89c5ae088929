//! The phases of the interstellar medium, as Kim et al. (2023b) group them.

/// Each one's name in columns. [`of`] gives its place.
pub const NAMES: [&str; 5] = ["cold", "unstable", "warm", "ionized", "hot"];
/// The place of the last.
pub const HOT: usize = 4;

/// The phase of gas at a `temperature` in K.
#[inline]
pub fn of(temperature: f64, x_hii: f64) -> usize {
    if temperature >= 3.5e4 {
        HOT
    } else if x_hii > 0.5 {
        3
    } else {
        usize::from(temperature >= 500.0) + usize::from(temperature >= 6000.0)
    }
}
