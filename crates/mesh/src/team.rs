//! The communicator of the processes that share a grid, and the transport below it.
//!
//! Every method of a [`Team`] that talks is collective: all ranks call it, in the same order.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use serde::Serialize;
use serde::de::DeserializeOwned;

/// The transport, such as MPI: a way to pass bytes between processes. One thread at a time calls it.
pub trait Link: Send + Sync {
    /// This process's number, from 0.
    fn rank(&self) -> usize;
    /// How many processes there are.
    fn ranks(&self) -> usize;
    /// Every rank's bytes, in order.
    fn all_gather(&self, own: &[u8]) -> Vec<Vec<u8>>;
    /// Sends to some ranks and fills buffers from some, and calls `meanwhile` while that is under way.
    fn swap(&self, outgoing: &[(usize, &[u8])], incoming: Vec<(usize, &mut [u8])>, meanwhile: &mut dyn FnMut());
}

/// What can be sent.
pub trait Message: Serialize + DeserializeOwned {}
impl<T: Serialize + DeserializeOwned> Message for T {}

/// What one rank has sent.
#[derive(Clone, Copy, Debug, Default, Serialize, serde::Deserialize)]
pub struct Traffic {
    /// To single ranks.
    pub messages: u64,
    /// In those.
    pub bytes: u64,
    /// Calls in which every rank hears from every other.
    pub collectives: u64,
}

struct Linked {
    link: Box<dyn Link>,
    counts: Counts,
}

/// [`Traffic`], while it is counted.
#[derive(Default)]
struct Counts {
    messages: AtomicU64,
    bytes: AtomicU64,
    collectives: AtomicU64,
}

/// What a rank tells all others before a delivery.
#[derive(Serialize, serde::Deserialize)]
struct Notice {
    /// Whether it has anything, if only for itself.
    is_busy: bool,
    /// The ranks that it sends to, each with the number of bytes.
    sizes: Vec<(usize, usize)>,
}

/// The communicator: the processes (ranks) of a run; by default, this one alone.
#[derive(Clone, Default)]
pub struct Team(Option<Arc<Linked>>);

impl std::fmt::Debug for Team {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "rank {} of {}", self.rank(), self.ranks())
    }
}

fn packed(value: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(value).expect("a message holds plain data")
}

fn unpacked<T: Message>(bytes: &[u8]) -> T {
    postcard::from_bytes(bytes).expect("all ranks run one program")
}

impl Team {
    /// The processes that `link` joins.
    pub fn new(link: Box<dyn Link>) -> Self {
        Self((link.ranks() > 1).then(|| Arc::new(Linked { link, counts: Default::default() })))
    }

    /// This process's number, from 0.
    pub fn rank(&self) -> usize {
        self.0.as_ref().map_or(0, |linked| linked.link.rank())
    }

    /// How many processes there are.
    pub fn ranks(&self) -> usize {
        self.0.as_ref().map_or(1, |linked| linked.link.ranks())
    }

    /// What this rank has sent so far.
    pub fn traffic(&self) -> Traffic {
        let Some(Linked { counts, .. }) = self.0.as_deref() else { return Traffic::default() };
        Traffic {
            messages: counts.messages.load(Relaxed),
            bytes: counts.bytes.load(Relaxed),
            collectives: counts.collectives.load(Relaxed),
        }
    }

    /// Every rank's value, in order (an all-gather).
    pub fn all<T: Message>(&self, own: T) -> Vec<T> {
        let Some(linked) = &self.0 else { return vec![own] };
        linked.counts.collectives.fetch_add(1, Relaxed);
        linked.link.all_gather(&packed(&own)).iter().map(|bytes| unpacked(bytes)).collect()
    }

    /// Every rank's items, one rank's after another's.
    pub fn joined<T: Message>(&self, own: Vec<T>) -> Vec<T> {
        self.all(own).into_iter().flatten().collect()
    }

    /// This rank's result, unless some rank has an error: then the first of those.
    pub fn agree<T, E: Message + Clone>(&self, own: Result<T, E>) -> Result<T, E> {
        self.all(own.as_ref().err().cloned()).into_iter().flatten().next().map_or(own, Err)
    }

    /// Has the first rank alone do `work`, and gives all ranks its result (a broadcast).
    pub fn on_first<T: Message>(&self, work: impl FnOnce() -> T) -> T {
        self.all((self.rank() == 0).then(work)).swap_remove(0).expect("the first rank has worked")
    }

    pub(crate) fn swap(
        &self,
        outgoing: &[(usize, &[u8])],
        incoming: Vec<(usize, &mut [u8])>,
        meanwhile: &mut dyn FnMut(),
    ) {
        let Some(linked) = &self.0 else { return meanwhile() };
        linked.counts.messages.fetch_add(outgoing.len() as u64, Relaxed);
        linked.counts.bytes.fetch_add(outgoing.iter().map(|(_, bytes)| bytes.len() as u64).sum(), Relaxed);
        linked.link.swap(outgoing, incoming, meanwhile);
    }

    /// Sends each value to its rank, and returns those for this one; or `None`, on all ranks, if none had any to send.
    pub(crate) fn deliver<T: Message>(&self, mut values: BTreeMap<usize, T>) -> Option<Vec<T>> {
        let rank = self.rank();
        let is_busy = !values.is_empty();
        let kept = values.remove(&rank);
        let outgoing: Vec<(usize, Vec<u8>)> = values.into_iter().map(|(to, value)| (to, packed(&value))).collect();
        let sizes = outgoing.iter().map(|(to, bytes)| (*to, bytes.len())).collect();
        let notices = self.all(Notice { is_busy, sizes });
        let mut incoming = Vec::new();
        for (from, Notice { sizes, .. }) in notices.iter().enumerate() {
            incoming.extend(sizes.iter().filter(|&&(to, _)| to == rank).map(|&(_, size)| (from, vec![0; size])));
        }
        let outgoing: Vec<(usize, &[u8])> = outgoing.iter().map(|(to, bytes)| (*to, &bytes[..])).collect();
        self.swap(&outgoing, incoming.iter_mut().map(|(from, bytes)| (*from, &mut bytes[..])).collect(), &mut || ());
        let received = incoming.into_iter().map(|(_, bytes)| unpacked(&bytes));
        notices.iter().any(|notice| notice.is_busy).then(|| received.chain(kept).collect())
    }

    /// Sends each item to its rank, and returns those that come to this one, in any order (an all-to-all). Those that stay
    /// are not copied.
    pub fn exchange<T: Message>(&self, items: impl Iterator<Item = (usize, T)>) -> Vec<T> {
        let mut bags = BTreeMap::<usize, Vec<T>>::new();
        items.for_each(|(rank, item)| bags.entry(rank).or_default().push(item));
        self.deliver(bags).into_iter().flatten().flatten().collect()
    }

    /// Hands every rank's items to `sink` on the first rank, which holds one at a time. The ranks take turns.
    pub fn funnel<T: Message>(&self, mut items: impl Iterator<Item = T>, mut sink: impl FnMut(T)) {
        if self.rank() > 0 {
            // An empty message is the last.
            for bytes in items.map(|item| packed(&Some(item))).chain([Vec::new()]) {
                for part in [&bytes.len().to_le_bytes()[..], &bytes] {
                    self.swap(&[(0, part)], Vec::new(), &mut || ());
                }
            }
            return;
        }
        let receive = |from: usize| {
            let mut length = 0_usize.to_le_bytes();
            self.swap(&[], vec![(from, &mut length)], &mut || ());
            let mut bytes = vec![0; usize::from_le_bytes(length)];
            self.swap(&[], vec![(from, &mut bytes)], &mut || ());
            if bytes.is_empty() { None } else { unpacked(&bytes) }
        };
        let mut busy: Vec<usize> = (0..self.ranks()).collect();
        while !busy.is_empty() {
            busy.retain(|&from| if from == 0 { items.next() } else { receive(from) }.map(&mut sink).is_some());
        }
    }
}
