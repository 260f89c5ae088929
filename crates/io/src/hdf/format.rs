//! How Photism's own files say what they are.

use photism_mesh::Block;

/// The program's version.
pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");
/// The group that holds a file's kind, versions, step and case.
pub(crate) const OWN_GROUP: &str = "photism";

/// What a file holds, and the version of its format.
pub(crate) struct Kind {
    pub name: &'static str,
    /// That which is written. All earlier ones are read too.
    pub version: i64,
}

/// The version is that of what Photism puts into the Grid Data Format.
pub(crate) const SNAPSHOT: Kind = Kind { name: "snapshot", version: 1 };
/// In version 1 an array has the grid's shape. From 2 on it is a row of [records](crate::records).
pub(crate) const CHECKPOINT: Kind = Kind { name: "checkpoint", version: 2 };

/// The group of a snapshot that holds a block's arrays.
pub(crate) fn group_of(block: &Block) -> String {
    format!("data/grid_{:010}", block.index)
}

/// The group of a snapshot that holds its particles, if its case has any.
pub(crate) const PARTICLES: &str = "particles";
