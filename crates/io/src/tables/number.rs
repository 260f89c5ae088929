//! Numbers as people and other programs write them.

/// A finite number, with Fortran's `D` for an exponent or a typeset minus too.
pub(crate) fn number(text: &str) -> Option<f64> {
    text.parse()
        .or_else(|_| text.replace(['D', 'd'], "e").replace('−', "-").parse())
        .ok()
        .filter(|value: &f64| value.is_finite())
}
