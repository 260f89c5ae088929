//! One `f32` or `f64` as a [`Real`].

use core::ops::{Add, Div, Mul, Neg, Sub};

use num_traits::Float;

use crate::real::{Mask, Real, Scalar};

/// A single lane, with the library's `exp` and `ln`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Single<S>(pub S);

impl Mask for bool {
    #[inline(always)]
    fn bits(self) -> u32 {
        self.into()
    }
    #[inline(always)]
    fn from_bits(bits: u32) -> Self {
        bits & 1 != 0
    }
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl<S: Scalar> $name for Single<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
        impl<S: Scalar> $name<f64> for Single<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                Self(self.0.$method(S::from_f64(other)))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl<S: Scalar> Neg for Single<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<S: Scalar> Real for Single<S> {
    type Scalar = S;
    type Mask = bool;
    type Double = Single<f64>;
    const LANES: usize = 1;

    fn broadcast(value: S) -> Self {
        Self(value)
    }
    fn load(values: &[S]) -> Self {
        Self(values[0])
    }
    fn load_from<Stored: Scalar>(values: &[Stored]) -> Self {
        Self::splat(values[0].as_f64())
    }
    fn lanes(&self) -> &[S] {
        core::slice::from_ref(&self.0)
    }
    fn refill(self, mask: bool, values: &[S]) -> Self {
        if mask { Self(values[0]) } else { self }
    }
    fn lookup<Stored: Scalar>(table: &[[Stored; 4]], row: Self) -> [Self; 4] {
        table[(row.0.as_f64() as usize).min(table.len() - 1)].map(|value| Self::splat(value.as_f64()))
    }
    fn interpolate<const TERMS: usize>(table: &[[[S; 8]; TERMS]], piece: Self, x: Self) -> [Self; 8] {
        let terms = &table[(piece.0.as_f64() as usize).min(table.len() - 1)];
        core::array::from_fn(|i| Self(terms.iter().rev().fold(S::zero(), |sum, term| sum * x.0 + term[i])))
    }
    fn accumulate(table: &mut [[S; 8]], row: Self, values: [Self; 8]) {
        for (sum, value) in table[row.0.as_f64() as usize].iter_mut().zip(values) {
            *sum = *sum + value.0;
        }
    }
    fn select(mask: bool, if_true: Self, if_false: Self) -> Self {
        if mask { if_true } else { if_false }
    }
    fn lt(self, other: Self) -> bool {
        self.0 < other.0
    }
    fn le(self, other: Self) -> bool {
        self.0 <= other.0
    }
    fn min(self, other: Self) -> Self {
        if self.0 < other.0 { self } else { other }
    }
    fn max(self, other: Self) -> Self {
        if self.0 > other.0 { self } else { other }
    }
    fn abs(self) -> Self {
        Self(Float::abs(self.0))
    }
    fn sqrt(self) -> Self {
        Self(Float::sqrt(self.0))
    }
    fn floor(self) -> Self {
        Self(Float::floor(self.0))
    }
    fn mul_add(self, factor: Self, term: Self) -> Self {
        // Unfused: without the instruction, a fused one is a slow library call.
        self * factor + term
    }
    fn exp(self) -> Self {
        Self(Float::exp(self.0))
    }
    fn exp_and_m1(self) -> (Self, Self) {
        (self.exp(), Self(Float::exp_m1(self.0)))
    }
    fn ln(self) -> Self {
        Self(Float::ln(Self(S::min_positive_value()).max(self).0))
    }
}
