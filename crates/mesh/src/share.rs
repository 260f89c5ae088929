//! What a rank knows of the domain decomposition. [`crate::balance`] makes it, and [`crate::halo`] its plans.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::AtomicU64;

use crate::block::Block;
use crate::team::Team;

/// The most ghost cells that a stencil reads.
const MAX_REACH: usize = 3;

/// What a block's time is spent on. Ranks wait for each other after each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Work {
    /// It is taken to cost all cells alike.
    Hydrodynamics,
    /// Rays of any kind.
    Light,
    /// With heating and cooling.
    Chemistry,
}

pub(crate) const WORK_KINDS: usize = 3;

/// A grid's domain decomposition.
#[derive(Debug)]
pub(crate) struct Share {
    pub team: Team,
    /// All of the curve, in order.
    pub pieces: Vec<Piece>,
    /// By slot: the block, and the nanoseconds spent on it, by kind of work.
    pub own: Vec<usize>,
    pub costs: Vec<[AtomicU64; WORK_KINDS]>,
    /// By reach.
    pub plans: [OnceLock<Plan>; MAX_REACH + 1],
    /// The ranks whose blocks touch this one's.
    pub touching: OnceLock<Neighbours>,
}

/// Consecutive blocks of the [curve](crate::curve) that one rank holds.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Piece {
    pub places: Range<usize>,
    pub rank: usize,
}

/// The other ranks that this one's blocks need.
#[derive(Debug, Default)]
pub(crate) struct Neighbours {
    /// In rising order.
    pub ranks: Vec<usize>,
    /// The places among them of those that each slot needs.
    pub by_slot: Vec<Vec<usize>>,
}

/// What this rank and its neighbours send each other in a halo exchange. A *part* is a box of one block's cells, with
/// that block's index.
#[derive(Debug, Default)]
pub(crate) struct Plan {
    /// There is one message each way for each.
    pub neighbours: Neighbours,
    /// To each of them.
    pub parts_sent: Vec<Vec<Block>>,
    /// By block: the parts of it that come.
    pub arrivals: BTreeMap<usize, Vec<Arrival>>,
}

/// Where a part lies in the messages.
#[derive(Debug)]
pub(crate) struct Arrival {
    pub part: Block,
    pub message: usize,
    pub cells_before: usize,
}
