//! HDF5, as snapshots, checkpoints and users' arrays share it.

pub(crate) mod arrays;
pub(crate) mod blocks;
pub(crate) mod encoding;
pub(crate) mod format;
pub(crate) mod open;
