//! Whole-program tests: they run the `photism` binary as a user does.

mod bad_input;
mod calculators;
mod discs;
mod fronts;
mod gravity;
mod harness;
mod library;
mod lines;
mod many_sources;
mod misread_input;
mod observing;
mod operations;
mod own_gas;
mod radiation;
mod ranks;
mod remnants;
mod restarts;
mod shear;
mod simulations;
mod single_fluxes;
mod snapshots;
mod stars;
mod steps_and_faces;
mod tables;
mod thermal_energy;
mod warnings;
