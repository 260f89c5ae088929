//! Photism's files: cases, users' tables and arrays, snapshots, checkpoints, the history, the summary and FITS
//! images. It holds no physics. An internal crate: its interface follows Photism's needs.

pub mod case_file;
pub mod checkpoint;
pub mod draft;
mod error;
mod fits;
pub mod folder;
#[cfg(any(fuzzing, test))]
#[doc(hidden)]
pub mod fuzzing;
pub mod gas_file;
mod hdf;
pub mod history;
pub mod lamda;
pub mod limits;
pub mod machine;
pub mod observation;
pub mod observed;
mod records;
pub mod snapshot;
pub mod stellar;
pub mod stored;
pub mod summary;
pub mod tables;
mod xdmf;

pub use error::FileError;
