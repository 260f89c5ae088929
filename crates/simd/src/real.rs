//! The operations that a formula may use, and the kernels that run it. These traits name each other, so they share a
//! module.

use core::fmt::Debug;
use core::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use num_traits::Float;

use crate::isa::Isa;

/// The most lanes that any [`Real`] has.
pub const MAX_LANES: usize = 16;

/// A truth value in each lane.
pub trait Mask: Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self> {
    /// Lane `i` is bit `i`.
    fn bits(self) -> u32;
    /// The inverse of [`Mask::bits`].
    fn from_bits(bits: u32) -> Self;

    /// True in the first `count` lanes.
    #[inline(always)]
    fn first(count: usize) -> Self {
        Self::from_bits((1 << count.min(MAX_LANES)) - 1)
    }
    /// Whether some lane is true.
    #[inline(always)]
    fn any(self) -> bool {
        self.bits() != 0
    }
    /// Whether every lane is true.
    #[inline(always)]
    fn all(self) -> bool {
        !(!self).any()
    }
}

/// The lanes whose bits are set, in rising order.
#[inline(always)]
pub fn lanes_of(mut bits: u32) -> impl Iterator<Item = usize> {
    core::iter::from_fn(
        #[inline(always)]
        move || {
            let lane = (bits != 0).then_some(bits.trailing_zeros() as usize);
            bits &= bits.wrapping_sub(1);
            lane
        },
    )
}

/// A floating-point number in each of [`Real::LANES`] lanes. Constants are `f64` and stand on the right.
pub trait Real:
    Copy
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
{
    /// What one lane holds.
    type Scalar: Scalar;
    /// The result of a comparison.
    type Mask: Mask;
    /// The `f64` of the same instructions: this type, or one with half of its lanes.
    type Double: Real<Scalar = f64>;
    /// The number of lanes.
    const LANES: usize;

    /// `value` in every lane.
    fn broadcast(value: Self::Scalar) -> Self;
    /// The first `LANES` values.
    fn load(values: &[Self::Scalar]) -> Self;
    /// The same from either precision.
    fn load_from<S: Scalar>(values: &[S]) -> Self;
    /// The lanes, in order.
    fn lanes(&self) -> &[Self::Scalar];
    /// Puts the leading `values`, in order, into the lanes that `mask` selects.
    fn refill(self, mask: Self::Mask, values: &[Self::Scalar]) -> Self;
    /// The row of `table` that each lane's whole number names, by column.
    fn lookup<S: Scalar>(table: &[[S; 4]], row: Self) -> [Self; 4];
    /// The eight polynomials of each lane's `piece` of `table`, the constant terms first, at `x`.
    fn interpolate<const TERMS: usize>(table: &[[[Self::Scalar; 8]; TERMS]], piece: Self, x: Self) -> [Self; 8];
    /// Adds each lane's `values` to the row of `table` that it names. Lanes go in order and may share a row.
    fn accumulate(table: &mut [[Self::Scalar; 8]], row: Self, values: [Self; 8]);

    /// Asks the processor to bring into its cache the row that each lane names, in both tables.
    #[inline(always)]
    fn prefetch(_lookup: &[[Self::Scalar; 4]], _accumulate: &[[Self::Scalar; 8]], _row: Self) {}

    /// `if_true` where `mask` holds, else `if_false`.
    fn select(mask: Self::Mask, if_true: Self, if_false: Self) -> Self;
    /// `self < other`; false for NaN.
    fn lt(self, other: Self) -> Self::Mask;
    /// `self <= other`; false for NaN.
    fn le(self, other: Self) -> Self::Mask;

    /// The lesser; unspecified if either is NaN.
    fn min(self, other: Self) -> Self;
    /// The greater; unspecified if either is NaN.
    fn max(self, other: Self) -> Self;
    /// The magnitude.
    fn abs(self) -> Self;
    /// The square root.
    fn sqrt(self) -> Self;
    /// The largest whole number not above.
    fn floor(self) -> Self;
    /// `self * factor + term`, fused where the processor can.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    /// `e^x`: zero on underflow, infinite on overflow. Vectors err by less than 1e-11, or 1e-5 in `f32`.
    fn exp(self) -> Self;
    /// `(e^x, e^x - 1)` for `x <= 0`, each with the relative accuracy of [`Real::exp`].
    fn exp_and_m1(self) -> (Self, Self);
    /// `ln x` for `x >= 0`. Below the smallest normal number it stays near that number's logarithm.
    fn ln(self) -> Self;

    /// [`Real::exp`] for fitted rates: continuous too, but vectors of `f64` err by up to 3e-7.
    #[inline(always)]
    fn rough_exp(self) -> Self {
        self.exp()
    }
    /// [`Real::ln`] likewise, with an absolute error below 1e-7.
    #[inline(always)]
    fn rough_ln(self) -> Self {
        self.ln()
    }
    /// `value`, rounded to the lanes' type, in every lane.
    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self::broadcast(Self::Scalar::from_f64(value))
    }
    /// Writes the first `LANES` values.
    #[inline(always)]
    fn store(self, values: &mut [Self::Scalar]) {
        values[..Self::LANES].copy_from_slice(self.lanes());
    }
    /// The same in either precision.
    #[inline(always)]
    fn store_to<S: Scalar>(self, values: &mut [S]) {
        for (to, lane) in values[..Self::LANES].iter_mut().zip(self.lanes()) {
            *to = S::from_f64(lane.as_f64());
        }
    }
    /// `self > other`; false for NaN.
    #[inline(always)]
    fn gt(self, other: Self) -> Self::Mask {
        other.lt(self)
    }
    /// `self >= other`; false for NaN.
    #[inline(always)]
    fn ge(self, other: Self) -> Self::Mask {
        other.le(self)
    }
    /// `self < limit`.
    #[inline(always)]
    fn below(self, limit: f64) -> Self::Mask {
        self.lt(Self::splat(limit))
    }
    /// `self > limit`.
    #[inline(always)]
    fn above(self, limit: f64) -> Self::Mask {
        self.gt(Self::splat(limit))
    }
    /// Neither infinite nor NaN.
    #[inline(always)]
    fn is_finite(self) -> Self::Mask {
        self.abs().below(f64::INFINITY)
    }
    /// The greater of `self` and `limit`.
    #[inline(always)]
    fn at_least(self, limit: f64) -> Self {
        Self::splat(limit).max(self)
    }
    /// The lesser of `self` and `limit`.
    #[inline(always)]
    fn at_most(self, limit: f64) -> Self {
        Self::splat(limit).min(self)
    }
    /// `self` where `mask` holds, else zero.
    #[inline(always)]
    fn only_if(self, mask: Self::Mask) -> Self {
        Self::select(mask, self, Self::splat(0.0))
    }
    /// `1 / self`.
    #[inline(always)]
    fn recip(self) -> Self {
        Self::splat(1.0) / self
    }
    /// `self * self`.
    #[inline(always)]
    fn squared(self) -> Self {
        self * self
    }
    /// `1 - self`.
    #[inline(always)]
    fn complement(self) -> Self {
        Self::splat(1.0) - self
    }
    /// The polynomial with these coefficients, the constant one first.
    #[inline(always)]
    fn polynomial<const N: usize>(self, coefficients: [f64; N]) -> Self {
        let mut sum = Self::splat(coefficients[N - 1]);
        let mut power = N - 1;
        while power > 0 {
            power -= 1;
            sum = sum.mul_add(self, Self::splat(coefficients[power]));
        }
        sum
    }
}

/// Work that runs on any width of vector.
pub trait Kernel<S> {
    /// The result.
    type Output;
    /// Whether to pair up vectors narrower than 512 bits. Work with long chains of dependent operations gains from
    /// the second, independent chain; work that is short of registers loses.
    const PAIRED: bool = false;
    /// Does the work. Mark it `#[inline(always)]`.
    fn run<R: Real<Scalar = S>>(self) -> Self::Output;
}

/// `f32` or `f64`.
pub trait Scalar: Float + Default + Debug + Send + Sync + 'static {
    /// Whether this is `f64`.
    const IS_DOUBLE: bool;
    /// What the exponent field holds for `2^0`.
    const EXPONENT_BIAS: f64;
    /// The power of two from which the spacing of numbers is 1.
    const WHOLE_NUMBERS: f64;

    /// The nearest number.
    fn from_f64(value: f64) -> Self;
    /// The same number.
    fn as_f64(self) -> f64;
    /// The table of this precision.
    fn pick<'a>(double: &'a [f64], single: &'a [f32]) -> &'a [Self];
    /// Runs `kernel` on the vectors of `isa`.
    fn dispatch<K: Kernel<Self>>(isa: Isa, kernel: K) -> K::Output;
}
