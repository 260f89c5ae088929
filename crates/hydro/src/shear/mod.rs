//! The shearing box (Hawley, Gammie & Balbus 1995; Stone & Gardiner 2010).
//!
//! The grid holds the gas in the *local frame*: its velocity is the departure from the flow `V = -qΩx`, and its energy has
//! only that motion. So nothing jumps at the x faces, and no other operator needs to know of the flow.
//!
//! | to read about | open |
//! |---|---|
//! | The flow, the tide and the Coriolis force in a sweep | `flow` |
//! | The ghost cells past the x faces | `ghosts` |
//! | Conservation across those faces | `matching` |

pub(crate) mod flow;
pub(crate) mod ghosts;
pub(crate) mod matching;
