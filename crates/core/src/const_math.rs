//! Elementary functions that the compiler can evaluate, for constants and tables.

use core::f64::consts::LN_2;

/// `e^x` for constants.
pub(crate) const fn exp(x: f64) -> f64 {
    // The series of a 1024th of it, raised to the 32nd power twice: the compiler limits a constant's loops.
    let r = x / 1024.0;
    let mut y = 1.0 + r * (1.0 + r * (0.5 + r * (1.0 / 6.0 + r * (1.0 / 24.0 + r * (1.0 / 120.0 + r / 720.0)))));
    let mut squarings = 0;
    while squarings < 2 {
        y = y * y * y * y * y * y * y * y;
        y = y * y * y * y;
        squarings += 1;
    }
    y
}

/// `ln x` for constants, by Halley's method from the number's exponent.
pub(crate) const fn ln(x: f64) -> f64 {
    let (mut y, mut iterations) = ((x.to_bits() as f64 / (1u64 << 52) as f64 - 1023.0) * LN_2, 0);
    while iterations < 2 {
        let guess = exp(y);
        y += 2.0 * (x - guess) / (x + guess);
        iterations += 1;
    }
    y
}

/// For constants: the polynomial with these coefficients, the constant one first.
pub(crate) const fn polynomial(x: f64, coefficients: &[f64]) -> f64 {
    match coefficients {
        [] => 0.0,
        [first, rest @ ..] => *first + x * polynomial(x, rest),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn constants_have_the_librarys_exp_and_ln() {
        for x in (-700..700).map(|i| 0.1001 * f64::from(i)) {
            assert!((exp(x) / libm::exp(x) - 1.0).abs() < 1e-8 && (ln(libm::exp(x)) - x).abs() < 1e-8, "{x}");
        }
    }
}
