//! `fearless_simd`'s vectors as [`Real`]s.
//!
//! The types here are private. A kernel meets one only as a type parameter from `dispatch_*`, which takes
//! an [`Isa`], and an `Isa` exists only for an instruction set that the processor has.

use core::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use fearless_simd::prelude::*;

use crate::elementary::{self, Fields};
use crate::isa::{Isa, Kind};
use crate::real::{Kernel, Mask, Real, Scalar, lanes_of};
use crate::transpose::Transpose;

/// `fearless_simd`'s proof that an instruction set is there.
trait Token: Simd {
    fn get() -> Self;
}

#[allow(unused_macros, reason = "a target without vectors needs no proof")]
macro_rules! token {
    ($type:ty) => {
        impl Token for $type {
            #[inline(always)]
            #[allow(unused_unsafe, reason = "the constructor is safe where the target implies the set")]
            fn get() -> Self {
                // SAFETY: only code below `dispatch_*` calls this, for the set that its `Isa` vouches for.
                unsafe { Self::assume_supported() }
            }
        }
    };
}

#[cfg(target_arch = "x86_64")]
token!(fearless_simd::Avx512);
#[cfg(target_arch = "x86_64")]
token!(fearless_simd::Avx2);
#[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"))]
type Baseline = fearless_simd::Sse2;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
type Baseline = fearless_simd::Neon;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
type Baseline = fearless_simd::WasmSimd128;
#[cfg(any(target_feature = "sse2", all(target_arch = "aarch64", target_feature = "neon"), target_feature = "simd128"))]
token!(Baseline);
#[cfg(not(any(
    target_feature = "sse2",
    all(target_arch = "aarch64", target_feature = "neon"),
    target_feature = "simd128"
)))]
use fearless_simd::Fallback as Baseline;
#[cfg(not(any(
    target_feature = "sse2",
    all(target_arch = "aarch64", target_feature = "neon"),
    target_feature = "simd128"
)))]
impl Token for Baseline {
    fn get() -> Self {
        Self::new()
    }
}

macro_rules! dispatch {
    ($name:ident, $scalar:ty, $wide:ident, $middle:ident, $narrow:ident) => {
        pub(crate) fn $name<K: Kernel<$scalar>>(isa: Isa, kernel: K) -> K::Output {
            match isa.0 {
                #[cfg(target_arch = "x86_64")]
                Kind::Avx512 => run::<fearless_simd::Avx512, $wide::Vector<fearless_simd::Avx512>, K>(kernel),
                #[cfg(target_arch = "x86_64")]
                Kind::Avx2 if K::PAIRED => run::<fearless_simd::Avx2, $wide::Vector<fearless_simd::Avx2>, K>(kernel),
                #[cfg(target_arch = "x86_64")]
                Kind::Avx2 => run::<fearless_simd::Avx2, $middle::Vector<fearless_simd::Avx2>, K>(kernel),
                Kind::Baseline if K::PAIRED => run::<Baseline, $middle::Vector<Baseline>, K>(kernel),
                Kind::Baseline => run::<Baseline, $narrow::Vector<Baseline>, K>(kernel),
            }
        }
    };
}
dispatch!(dispatch_f64, f64, f64x8, f64x4, f64x2);
dispatch!(dispatch_f32, f32, f32x16, f32x8, f32x4);

#[inline(never)]
fn run<T: Token, R: Real, K: Kernel<R::Scalar>>(kernel: K) -> K::Output {
    T::get().vectorize(
        #[inline(always)]
        || kernel.run::<R>(),
    )
}

macro_rules! operators {
    ($type:ident: $($name:ident $method:ident),*) => {$(
        impl<T: Token> $name for $type<T> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
    ($type:ident with constants: $($name:ident $method:ident),*) => {
        operators!($type: $($name $method),*);
        $(impl<T: Token> $name<f64> for $type<T> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::splat(other))
            }
        })*
    };
}

macro_rules! vector {
    ($name:ident, $mask:ident, $halves:ident, $row:ident, $eight:ident, $double:ident, $scalar:ident, $lanes:literal) => {
        #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
        mod $name {
            use super::*;

            type Raw<T> = fearless_simd::$name<T>;
            const MANTISSA_BITS: u32 = $scalar::MANTISSA_DIGITS - 1;

            #[derive(Clone, Copy)]
            pub(super) struct Vector<T: Token>(Raw<T>);
            #[derive(Clone, Copy)]
            pub(super) struct VectorMask<T: Token>(fearless_simd::$mask<T>);

            operators!(Vector with constants: Add add, Sub sub, Mul mul, Div div);
            operators!(VectorMask: BitAnd bitand, BitOr bitor);

            impl<T: Token> Neg for Vector<T> {
                type Output = Self;
                #[inline(always)]
                fn neg(self) -> Self {
                    Self(-self.0)
                }
            }

            impl<T: Token> Not for VectorMask<T> {
                type Output = Self;
                #[inline(always)]
                fn not(self) -> Self {
                    Self(!self.0)
                }
            }

            impl<T: Token> Mask for VectorMask<T> {
                #[inline(always)]
                fn bits(self) -> u32 {
                    self.0.to_bitmask() as u32
                }
                #[inline(always)]
                fn from_bits(bits: u32) -> Self {
                    Self(SimdMask::from_bitmask(T::get(), bits.into()))
                }
            }

            impl<T: Token> Vector<T> {
                /// Each lane's whole number, below `count` whatever the lane holds.
                #[inline(always)]
                fn indices(self, count: usize) -> [u32; $lanes] {
                    assert!(count > 0);
                    let last = (count - 1).min(u32::MAX as usize) as u32;
                    let whole = (self + $scalar::WHOLE_NUMBERS).0.to_bits() & ((1 << MANTISSA_BITS) - 1);
                    let words = whole.bitcast::<fearless_simd::$halves<T>>().min(last).to_array();
                    let (mut indices, per_lane) = ([0; $lanes], words.len() / $lanes);
                    for lane in 0..$lanes {
                        indices[lane] = words[per_lane * lane + if cfg!(target_endian = "big") { per_lane - 1 } else { 0 }];
                    }
                    indices
                }

                #[inline(always)]
                fn columns(row: impl Fn(usize) -> fearless_simd::$row<T>) -> [Self; 4] {
                    let [a, b, c, d] = Raw::from_rows(0, &row);
                    [Self(a), Self(b), Self(c), Self(d)]
                }
            }

            impl<T: Token> Fields for Vector<T> {
                #[inline(always)]
                fn mantissa_to_exponent(self) -> Self {
                    Self(Raw::from_bits(self.0.to_bits() << MANTISSA_BITS))
                }
                #[inline(always)]
                fn split_exponent(self) -> (Self, Self) {
                    let lowest = core::$scalar::consts::FRAC_1_SQRT_2.to_bits();
                    let carried = self.0.to_bits() + ($scalar::to_bits(1.0) - lowest);
                    let mantissa = (carried & ((1 << MANTISSA_BITS) - 1)) + lowest;
                    let exponent = (carried >> MANTISSA_BITS) | $scalar::from_f64($scalar::WHOLE_NUMBERS).to_bits();
                    let offset = $scalar::WHOLE_NUMBERS + $scalar::EXPONENT_BIAS;
                    (Self(Raw::from_bits(exponent)) - offset, Self(Raw::from_bits(mantissa)))
                }
            }

            impl<T: Token> Real for Vector<T> {
                type Scalar = $scalar;
                type Mask = VectorMask<T>;
                type Double = super::$double::Vector<T>;
                const LANES: usize = $lanes;

                #[inline(always)]
                fn broadcast(value: $scalar) -> Self {
                    Self(Raw::splat(T::get(), value))
                }
                #[inline(always)]
                fn load(values: &[$scalar]) -> Self {
                    Self(Raw::from_slice(T::get(), &values[..$lanes]))
                }
                #[inline(always)]
                fn load_from<S: Scalar>(values: &[S]) -> Self {
                    let mut lanes = [0.0; $lanes];
                    for (lane, value) in lanes.iter_mut().zip(&values[..$lanes]) {
                        *lane = $scalar::from_f64(value.as_f64());
                    }
                    Self(Raw::load_array(T::get(), lanes))
                }
                #[inline(always)]
                fn lanes(&self) -> &[$scalar] {
                    self.0.as_slice()
                }
                #[inline(always)]
                fn refill(self, mask: Self::Mask, values: &[$scalar]) -> Self {
                    if values.len() >= $lanes {
                        return Self(Self::load(values).0.expand_merge(mask.0, self.0));
                    }
                    Self(Raw::load_array(T::get(), refill_short(self.0.to_array(), mask.bits(), values)))
                }
                #[inline(always)]
                fn lookup<S: Scalar>(table: &[[S; 4]], row: Self) -> [Self; 4] {
                    let indices = row.indices(table.len());
                    Self::columns(
                        #[inline(always)]
                        |lane| {
                            // SAFETY: every index is below the table's length.
                            let row = unsafe { table.get_unchecked(indices[lane] as usize) };
                            fearless_simd::$row::load_array(T::get(), row.map(|value| $scalar::from_f64(value.as_f64())))
                        },
                    )
                }
                #[inline(always)]
                fn interpolate<const TERMS: usize>(table: &[[[$scalar; 8]; TERMS]], piece: Self, x: Self) -> [Self; 8] {
                    let indices = piece.indices(table.len());
                    let row = inlined(
                        #[inline(always)]
                        |lane: usize| {
                            // SAFETY: every index is below the table's length.
                            let terms = unsafe { table.get_unchecked(indices[lane] as usize) };
                            let mut sum = fearless_simd::$eight::load_array_ref(T::get(), &terms[TERMS - 1]);
                            for power in 2..TERMS + 1 {
                                let term = fearless_simd::$eight::load_array_ref(T::get(), &terms[TERMS - power]);
                                sum = sum.mul_add(x.lanes()[lane], term);
                            }
                            sum.split()
                        },
                    );
                    let ([a, b, c, d], [e, f, g, h]) = Raw::from_pairs(0, &row);
                    [Self(a), Self(b), Self(c), Self(d), Self(e), Self(f), Self(g), Self(h)]
                }
                #[inline(always)]
                fn accumulate(table: &mut [[$scalar; 8]], row: Self, values: [Self; 8]) {
                    let indices = row.indices(table.len());
                    for half in [0, 4] {
                        let columns = [values[half].0, values[half + 1].0, values[half + 2].0, values[half + 3].0];
                        let mut add = inlined(
                            #[inline(always)]
                            |lane: usize, added: fearless_simd::$row<T>| {
                                // SAFETY: every index is below the table's length.
                                let sums = &mut unsafe { table.get_unchecked_mut(indices[lane] as usize) }[half..half + 4];
                                (added + fearless_simd::$row::from_slice(T::get(), sums)).store_slice(sums);
                            },
                        );
                        Raw::to_rows(columns, 0, &mut add);
                    }
                }
                #[cfg(target_arch = "x86_64")]
                #[inline(always)]
                fn prefetch(lookup: &[[$scalar; 4]], accumulate: &[[$scalar; 8]], row: Self) {
                    use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
                    for index in (row + $scalar::WHOLE_NUMBERS).0.to_bits().to_array() {
                        let index = (index & ((1 << MANTISSA_BITS) - 1)) as usize;
                        // SAFETY: every x86-64 has this instruction, which is a hint and faults on no address.
                        unsafe {
                            _mm_prefetch::<_MM_HINT_T0>(lookup.as_ptr().wrapping_add(index).cast());
                            _mm_prefetch::<_MM_HINT_T0>(accumulate.as_ptr().wrapping_add(index).cast());
                        }
                    }
                }
                #[inline(always)]
                fn select(mask: Self::Mask, if_true: Self, if_false: Self) -> Self {
                    Self(mask.0.select(if_true.0, if_false.0))
                }
                #[inline(always)]
                fn lt(self, other: Self) -> Self::Mask {
                    VectorMask(self.0.simd_lt(other.0))
                }
                #[inline(always)]
                fn le(self, other: Self) -> Self::Mask {
                    VectorMask(self.0.simd_le(other.0))
                }
                #[inline(always)]
                fn min(self, other: Self) -> Self {
                    // WebAssembly's own `min` and `max` treat NaN and -0 with care, and take many instructions.
                    if cfg!(target_family = "wasm") {
                        return Self::select(self.lt(other), self, other);
                    }
                    Self(self.0.min(other.0))
                }
                #[inline(always)]
                fn max(self, other: Self) -> Self {
                    if cfg!(target_family = "wasm") {
                        return Self::select(other.lt(self), self, other);
                    }
                    Self(self.0.max(other.0))
                }
                #[inline(always)]
                fn abs(self) -> Self {
                    Self(self.0.abs())
                }
                #[inline(always)]
                fn sqrt(self) -> Self {
                    Self(self.0.sqrt())
                }
                #[inline(always)]
                fn floor(self) -> Self {
                    Self(self.0.floor())
                }
                #[inline(always)]
                fn mul_add(self, factor: Self, term: Self) -> Self {
                    Self(self.0.mul_add(factor.0, term.0))
                }
                #[inline(always)]
                fn exp(self) -> Self {
                    elementary::exp::<_, false>(self)
                }
                #[inline(always)]
                fn rough_exp(self) -> Self {
                    elementary::exp::<_, true>(self)
                }
                #[inline(always)]
                fn exp_and_m1(self) -> (Self, Self) {
                    elementary::exp_and_m1(self)
                }
                #[inline(always)]
                fn ln(self) -> Self {
                    elementary::ln::<_, false>(self)
                }
                #[inline(always)]
                fn rough_ln(self) -> Self {
                    elementary::ln::<_, true>(self)
                }
            }
        }
    };
}

/// Lets a closure carry `#[inline(always)]`, which stable Rust allows only on an argument.
#[inline(always)]
fn inlined<F>(closure: F) -> F {
    closure
}

#[cold]
fn refill_short<S: Copy, const LANES: usize>(mut lanes: [S; LANES], mask: u32, values: &[S]) -> [S; LANES] {
    for (lane, value) in lanes_of(mask).zip(values) {
        lanes[lane] = *value;
    }
    lanes
}

vector!(f64x8, mask64x8, u32x16, f64x4, f64x8, f64x8, f64, 8);
vector!(f64x4, mask64x4, u32x8, f64x4, f64x8, f64x4, f64, 4);
vector!(f64x2, mask64x2, u32x4, f64x4, f64x8, f64x2, f64, 2);
vector!(f32x16, mask32x16, u32x16, f32x4, f32x8, f64x8, f32, 16);
vector!(f32x8, mask32x8, u32x8, f32x4, f32x8, f64x4, f32, 8);
vector!(f32x4, mask32x4, u32x4, f32x4, f32x8, f64x2, f32, 4);
