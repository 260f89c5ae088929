//! Mass, momentum and energy that stars put into the cells around them.

pub(crate) mod blast;
pub(crate) mod sphere;
