//! The transport below the communicator, and what travels on it.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::block::Block;
use crate::share::Work;

/// The transport, such as MPI. Messages from one rank to another keep their order. They are made of `f64`, since the large
/// ones are arrays of those; it must keep their every bit.
pub trait Link: Send + Sync {
    /// This process's number, from 0.
    fn rank(&self) -> usize;
    /// How many processes there are.
    fn ranks(&self) -> usize;
    /// Sends without waiting.
    fn post(&self, to: usize, message: Vec<f64>);
    /// Waits for a message from any of `senders`, and takes the next one of some or all of those whose has come.
    fn collect(&self, senders: &[usize]) -> Vec<(usize, Vec<f64>)>;
    /// Hears of work that was [charged to blocks](crate::Grid::timed), should it keep a record.
    fn note_work(&self, _kind: Work, _blocks: &[Block], _seconds: f64) {}
    /// Likewise hears that the next message holds these boxes of cells, from blocks of this `side`.
    fn note_halo(&self, _parts: &[Block], _side: usize) {}
}

/// What can be sent.
pub trait Message: Serialize + DeserializeOwned {}
impl<T: Serialize + DeserializeOwned> Message for T {}

pub(crate) fn packed(value: &impl Serialize) -> Vec<f64> {
    let bytes = postcard::to_allocvec(value).expect("a message holds plain data");
    let mut words = vec![0.0; bytes.len().div_ceil(size_of::<f64>())];
    bytemuck::cast_slice_mut(&mut words)[..bytes.len()].copy_from_slice(&bytes);
    words
}

pub(crate) fn unpacked<T: Message>(words: &[f64]) -> T {
    postcard::from_bytes(bytemuck::cast_slice(words)).expect("all ranks run one program")
}
