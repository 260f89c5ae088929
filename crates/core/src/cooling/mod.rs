//! Cooling, in K/s: erg/s over `K_B` (the paper, section 4).

pub(crate) mod carbon_monoxide;
mod cie_table;
mod co_table;
pub(crate) mod dust;
pub(crate) mod fine_structure;
pub(crate) mod hot_gas;
pub(crate) mod hydrogen;
pub(crate) mod nebular;
