//! `exp` and `ln` from arithmetic and bit operations, for vectors.
//!
//! The polynomials interpolate at the Chebyshev points of their intervals.

use core::f64::consts::{LN_2, LOG2_E};

use crate::real::{Real, Scalar};

/// Access to the fields of a floating-point number.
pub(crate) trait Fields: Real {
    /// Moves the lowest bits of the mantissa into the exponent field and clears the rest.
    fn mantissa_to_exponent(self) -> Self;
    /// `(k, m)` with `self = m 2^k` and `m` between √½ and √2.
    fn split_exponent(self) -> (Self, Self);
}

/// `(2^k, r, (2^r - 1) / r)` with `e^x = 2^(k + r)` and `|r| <= 1/2`.
#[inline(always)]
fn exp_parts<R: Fields, const ROUGH: bool>(x: R) -> (R, R, R) {
    let bias = R::Scalar::EXPONENT_BIAS;
    // Adding this rounds to a whole number and leaves it, biased, in the lowest bits.
    let shift = R::Scalar::WHOLE_NUMBERS * 1.5 + bias;
    // At the two limits the exponent field reads as zero and as infinity.
    let x = x.at_least(-bias * LN_2).at_most((bias + 1.0) * LN_2);
    let shifted = x.mul_add(R::splat(LOG2_E), R::splat(shift));
    let r = x.mul_add(R::splat(LOG2_E), R::splat(shift) - shifted);
    let quotient = if ROUGH && R::Scalar::IS_DOUBLE {
        // Exact at both ends.
        r.polynomial([LN_2, 0.24022281877736884, 0.05550374369766032, 0.00967147336766657, 0.0013386352349387435])
    } else if R::Scalar::IS_DOUBLE {
        r.polynomial([
            LN_2 - 3.1125e-12,
            0.24022650695888528,
            0.05550410906323894,
            0.009618129135219533,
            0.0013333478475647809,
            0.00015403475202901973,
            1.5303700209301496e-5,
            1.3250801202957518e-6,
        ])
    } else {
        r.polynomial([LN_2, 0.24022349038, 0.05550381014, 0.00966636852, 0.00133813025])
    };
    (shifted.mantissa_to_exponent(), r, quotient)
}

#[inline(always)]
pub(crate) fn exp<R: Fields, const ROUGH: bool>(x: R) -> R {
    let (power, r, quotient) = exp_parts::<R, ROUGH>(x);
    power * r.mul_add(quotient, R::splat(1.0))
}

#[inline(always)]
pub(crate) fn exp_and_m1<R: Fields>(x: R) -> (R, R) {
    let (power, r, quotient) = exp_parts::<R, false>(x);
    let rest = r * quotient;
    (power.mul_add(rest, power), power.mul_add(rest, power - 1.0))
}

/// `ln m = 2 artanh s` with `s = (m - 1)/(m + 1)`.
#[inline(always)]
pub(crate) fn ln<R: Fields, const ROUGH: bool>(x: R) -> R {
    let (exponent, mantissa) = x.abs().split_exponent();
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    let quotient = if ROUGH && R::Scalar::IS_DOUBLE {
        // Exact at both ends.
        s.squared().polynomial([2.000000968749531, 0.6664171861228987, 0.41596502523373746])
    } else if R::Scalar::IS_DOUBLE {
        s.squared().polynomial([
            1.9999999999999456,
            0.6666666667967621,
            0.39999994876013883,
            0.2857216714998057,
            0.22174224432932288,
            0.1960829361112731,
        ])
    } else {
        s.squared().polynomial([2.000000235864339, 0.6665226399138954, 0.4129503327156853])
    };
    s.mul_add(quotient, exponent * LN_2)
}
