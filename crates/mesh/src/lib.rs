//! A uniform Cartesian grid, cut into blocks, which may be spread over processes. An internal crate: its interface
//! follows Photism's needs.
//!
//! The blocks depend on the grid alone, never on the number of threads or ranks. They store no ghost cells: a stencil
//! gathers them, a plane at a time, with [`Ghosted::gather`].
//!
//! | to find | see |
//! |---|---|
//! | Boundary conditions | [`Boundary`], [`Field::set_mirror`] |
//! | Shearing faces | [`Shear`], [`Grid::rings`], [`Remap`], [`Field::with_sheared_ghosts`] |
//! | The domain decomposition, load balancing | [`Grid::shared_by`], [`Grid::balanced`] |
//! | The communicator, and its transport | [`Team`], [`Link`] |
//! | The halo exchange | [`Field::with_ghosts`] |
//! | Messages between blocks | [`Letter`], [`Grid::deliver`], [`Grid::relay`] |
//! | Sums over all blocks | [`Grid::reduce`] |

mod balance;
mod block;
mod curve;
mod decomposition;
mod field;
mod ghosts;
mod grid;
mod halo;
mod link;
mod neighbours;
mod padded;
mod pages;
mod relay;
mod remap;
mod rings;
mod share;
mod sums;
mod team;

pub use block::Block;
pub use decomposition::Letter;
pub use field::Field;
pub use ghosts::{Piece, Plane, Window};
pub use grid::{Boundary, Grid, Shear};
pub use halo::Ghosted;
pub use link::{Link, Message};
pub use padded::Padded;
pub use pages::Pages;
pub use relay::Turn;
pub use remap::{Remap, Slopes};
pub use rings::{Column, RingPart, RingPlanes, Rings};
pub use share::Work;
pub use team::{Keyed, Team, Traffic};

/// The names of the axes.
pub const AXES: [&str; 3] = ["x", "y", "z"];
