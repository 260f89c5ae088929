//! Photism's microphysics for C, C++ and Fortran. `photism.h` is generated from this crate, comments included.

#![allow(unsafe_code, reason = "C hands over raw pointers")]
#![allow(non_camel_case_types, non_snake_case, reason = "the names are those of the header")]
#![allow(
    clippy::missing_safety_doc,
    reason = "the rule is one for all, and C's: a pointer is null or valid for its use"
)]

mod array;
mod boundary;
mod calls;
mod cells;
mod held;
mod model;
mod span;
mod view;
