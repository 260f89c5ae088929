//! `f32` and `f64` as [`Scalar`]s.

use crate::isa::Isa;
use crate::real::{Kernel, Scalar};
use crate::vector;

macro_rules! scalar {
    ($type:ident, $dispatch:ident, |$double:pat_param, $single:pat_param| $pick:expr) => {
        impl Scalar for $type {
            const IS_DOUBLE: bool = size_of::<$type>() == 8;
            const EXPONENT_BIAS: f64 = ($type::MAX_EXP - 1) as f64;
            const WHOLE_NUMBERS: f64 = (1u64 << ($type::MANTISSA_DIGITS - 1)) as f64;

            #[inline(always)]
            fn from_f64(value: f64) -> Self {
                value as $type
            }
            #[inline(always)]
            fn as_f64(self) -> f64 {
                self as f64
            }
            #[inline(always)]
            fn pick<'a>($double: &'a [f64], $single: &'a [f32]) -> &'a [Self] {
                $pick
            }
            fn dispatch<K: Kernel<Self>>(isa: Isa, kernel: K) -> K::Output {
                vector::$dispatch(isa, kernel)
            }
        }
    };
}
scalar!(f64, dispatch_f64, |double, _| double);
scalar!(f32, dispatch_f32, |_, single| single);
