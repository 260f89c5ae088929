//! The scheme against exact solutions and conservation laws.

mod flows;
mod harness;
mod magnetic;
mod open_faces;
mod robustness;
