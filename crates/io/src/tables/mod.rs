//! Users' tables, however they were saved, and those that the calculators write.

pub mod clouds;
mod decimals;
mod ecsv;
pub mod formation;
mod headings;
pub(crate) mod lines;
pub(crate) mod number;
pub(crate) mod particles;
pub(crate) mod sources;
pub mod states;
pub(crate) mod table;
pub mod writer;
