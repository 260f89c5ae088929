//! Reaction rates and equilibrium abundances (the paper, section 3).

pub(crate) mod carbon;
pub(crate) mod electrons;
pub(crate) mod grains;
pub(crate) mod hydrogen;
pub(crate) mod molecular_ions;
