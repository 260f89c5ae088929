//! Whole-program tests: they run the `photism` binary as a user does.

mod bad_input;
mod harness;
mod simulations;
mod tables;
