//! The number trait behind Photism's kernels. An internal crate: its interface follows their needs.
//!
//! A formula is written once over [`Real`], which scalars ([`Single`]) and vectors of `f32` and `f64`
//! implement. A [`Kernel`] gets the widest vectors of an [`Isa`] through [`Scalar::dispatch`].
//!
//! Every function and closure between `dispatch` and the arithmetic must be `#[inline(always)]`, or it is
//! compiled for the baseline processor and calls each vector instruction as a function.

#![no_std]

#[allow(unsafe_code)]
mod cache;
#[allow(unsafe_code)]
mod columns;
mod elementary;
mod isa;
mod real;
mod scalar;
mod single;
mod table;
mod transpose;
#[allow(unsafe_code)]
mod vector;

pub use cache::prefetch;
pub use columns::{load_columns, store_columns};
pub use isa::Isa;
pub use real::{Kernel, MAX_LANES, Mask, Real, Scalar, lanes_of};
pub use single::Single;
pub use table::{Pieces, Table};
