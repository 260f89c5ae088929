//! The commands that give tables: one-zone states, slabs and starlight.

pub(crate) mod compare;
mod cooling;
mod equilibrium;
pub(crate) mod lifetime;
mod lines;
mod one_zone;
mod options;
mod pdr;
pub(crate) mod starlight;

pub(crate) use compare::Compare;
pub(crate) use cooling::Cooling;
pub(crate) use equilibrium::Equilibrium;
pub(crate) use lines::Lines;
pub(crate) use one_zone::{Evolve, Rates};
pub(crate) use pdr::Pdr;
pub(crate) use starlight::{Cluster, Isrf, StarlightTables};
