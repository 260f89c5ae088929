//! The commands that work on tables of one-zone states.

mod columns;
mod one_zone;
mod reader;
mod writer;

pub(crate) use one_zone::{Evolve, Rates};
pub(crate) use writer::print;
