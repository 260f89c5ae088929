//! The communicator of the processes that share a grid.
//!
//! Every method of a [`Team`] that talks is collective: all ranks call it, in the same order. So no message needs a tag.
//! Unless it says otherwise, each costs a rank a number of messages that grows as the logarithm of the ranks.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use serde::{Deserialize, Serialize};

use crate::block::Block;
use crate::link::{Link, Message, packed, unpacked};
use crate::share::Work;

/// What one rank has sent.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Traffic {
    /// To single ranks, those of collective calls included.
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

/// The communicator: the processes (ranks) of a run; by default, this one alone.
#[derive(Clone, Default)]
pub struct Team(Option<Arc<Linked>>);

impl std::fmt::Debug for Team {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "rank {} of {}", self.rank(), self.ranks())
    }
}

fn concatenated<T>(mut first: Vec<T>, second: Vec<T>) -> Vec<T> {
    first.extend(second);
    first
}

/// Some ranks of a team, in rising order, as a team of their own.
struct Circle {
    team: Team,
    members: Vec<usize>,
    place: usize,
}

impl Link for Circle {
    fn rank(&self) -> usize {
        self.place
    }

    fn ranks(&self) -> usize {
        self.members.len()
    }

    fn post(&self, to: usize, message: Vec<f64>) {
        self.team.post(self.members[to], message);
    }

    fn collect(&self, senders: &[usize]) -> Vec<(usize, Vec<f64>)> {
        let senders: Vec<usize> = senders.iter().map(|&place| self.members[place]).collect();
        let place_of = |rank: usize| self.members.partition_point(|&member| member < rank);
        self.team.collect(&senders).into_iter().map(|(from, message)| (place_of(from), message)).collect()
    }
}

impl Team {
    /// The processes that `link` joins.
    pub fn new(link: Box<dyn Link>) -> Self {
        Self((link.ranks() > 1).then(|| Arc::new(Linked { link, counts: Default::default() })))
    }

    /// The team of some `members`, in rising order, if this rank is one. The others need not hear of what it does.
    pub(crate) fn among(&self, members: Vec<usize>) -> Option<Self> {
        let place = members.binary_search(&self.rank()).ok()?;
        Some(Self::new(Box::new(Circle { team: self.clone(), members, place })))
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

    fn linked(&self) -> &Linked {
        self.0.as_ref().expect("a rank sends only to others")
    }

    pub(crate) fn post(&self, to: usize, message: Vec<f64>) {
        let Linked { link, counts } = self.linked();
        counts.messages.fetch_add(1, Relaxed);
        counts.bytes.fetch_add(size_of_val(&message[..]) as u64, Relaxed);
        link.post(to, message);
    }

    pub(crate) fn collect(&self, senders: &[usize]) -> Vec<(usize, Vec<f64>)> {
        self.linked().link.collect(senders)
    }

    pub(crate) fn note_work(&self, kind: Work, blocks: &[Block], seconds: f64) {
        self.linked().link.note_work(kind, blocks, seconds);
    }

    pub(crate) fn note_halo(&self, parts: &[Block], side: usize) {
        self.linked().link.note_halo(parts, side);
    }

    fn receive(&self, from: usize) -> Vec<f64> {
        self.collect(&[from]).swap_remove(0).1
    }

    /// Hands `take` a message for each entry of `senders`, as they come.
    fn receive_each(&self, senders: impl IntoIterator<Item = usize>, mut take: impl FnMut(Vec<f64>)) {
        let mut awaited = BTreeMap::<usize, usize>::new();
        senders.into_iter().for_each(|sender| *awaited.entry(sender).or_default() += 1);
        while !awaited.is_empty() {
            for (from, message) in self.collect(&awaited.keys().copied().collect::<Vec<_>>()) {
                awaited.entry(from).and_modify(|count| *count -= 1);
                take(message);
            }
            awaited.retain(|_, count| *count > 0);
        }
    }

    /// This rank's children in a binomial tree, from the nearest on.
    fn children(&self) -> impl DoubleEndedIterator<Item = usize> + use<> {
        let (rank, ranks) = (self.rank(), self.ranks());
        (0..rank.trailing_zeros().min(ranks.ilog2() + 1))
            .map(move |level| rank + (1 << level))
            .filter(move |&child| child < ranks)
    }

    fn parent(&self) -> Option<usize> {
        self.rank().checked_sub(1).map(|before| before & self.rank())
    }

    /// Gives all ranks what the first has.
    fn broadcast<T: Message>(&self, on_first: impl FnOnce() -> T) -> T {
        self.linked().counts.collectives.fetch_add(1, Relaxed);
        let message = self.parent().map_or_else(|| packed(&on_first()), |parent| self.receive(parent));
        self.children().rev().for_each(|child| self.post(child, message.clone()));
        unpacked(&message)
    }

    /// Joins all ranks' values, each before those of later ranks, and gives all what `finish` makes of that.
    pub(crate) fn reduce_to<T: Message, U: Message>(
        &self,
        own: T,
        join: impl Fn(T, T) -> T,
        finish: impl FnOnce(T) -> U,
    ) -> U {
        if self.0.is_none() {
            return finish(own);
        }
        let joined = self.children().fold(own, |joined, child| join(joined, unpacked(&self.receive(child))));
        self.parent().inspect(|&parent| self.post(parent, packed(&joined)));
        self.broadcast(|| finish(joined))
    }

    /// Joins all ranks' values, each before those of later ranks. The grouping depends on the ranks, so a sum of
    /// floating-point numbers needs [`Grid::reduce`](crate::Grid::reduce).
    pub fn reduce<T: Message>(&self, own: T, join: impl Fn(T, T) -> T) -> T {
        self.reduce_to(own, join, |joined| joined)
    }

    /// Whether it holds on some rank.
    pub fn any(&self, own: bool) -> bool {
        self.reduce(own, |one, other| one || other)
    }

    /// Every rank's value, in order (an all-gather). Its size grows with the ranks, so it is not for every step.
    pub fn all<T: Message>(&self, own: T) -> Vec<T> {
        self.joined(vec![own])
    }

    /// Every rank's items, one rank's after another's.
    pub fn joined<T: Message>(&self, own: Vec<T>) -> Vec<T> {
        self.reduce(own, concatenated)
    }

    /// This rank's result, unless some rank has an error: then the first of those.
    pub fn agree<T, E: Message + Clone>(&self, own: Result<T, E>) -> Result<T, E> {
        self.reduce(own.as_ref().err().cloned(), Option::or).map_or(own, Err)
    }

    /// Has the first rank alone do `work`, and gives all ranks its result (a broadcast).
    pub fn on_first<T: Message>(&self, work: impl FnOnce() -> T) -> T {
        if self.0.is_none() { work() } else { self.broadcast(work) }
    }

    /// Has the ranks do `work` one after another, until one fails.
    pub fn in_turn<E: Message + Clone>(&self, work: impl FnOnce() -> Result<(), E>) -> Result<(), E> {
        let so_far = self.rank().checked_sub(1).map_or(Ok(()), |before| unpacked(&self.receive(before)));
        let done = so_far.and_then(|()| work());
        if self.rank() + 1 < self.ranks() {
            self.post(self.rank() + 1, packed(&done));
        }
        self.agree(done)
    }

    /// The ranks that name this one among their `receivers`, and whether any rank `is_busy`. Each notice comes nearer to its
    /// receiver by one bit of their distance in each stage (Bruck et al. 1997).
    fn senders(&self, receivers: impl Iterator<Item = usize>, mut is_busy: bool) -> (Vec<usize>, bool) {
        let (rank, ranks) = (self.rank(), self.ranks());
        self.0.iter().for_each(|linked| _ = linked.counts.collectives.fetch_add(1, Relaxed));
        let mut notices: Vec<[usize; 2]> = receivers.map(|receiver| [rank, receiver]).collect();
        for stride in (0..usize::BITS).map(|bit| 1 << bit).take_while(|&stride| stride < ranks) {
            let moves = |[_, receiver]: &mut [usize; 2]| ((*receiver + ranks - rank) % ranks) & stride != 0;
            let moving: Vec<_> = notices.extract_if(.., moves).collect();
            self.post((rank + stride) % ranks, packed(&(is_busy, moving)));
            let (was_busy, come): (bool, Vec<[usize; 2]>) = unpacked(&self.receive((rank + ranks - stride) % ranks));
            is_busy |= was_busy;
            notices.extend(come);
        }
        (notices.into_iter().map(|[sender, _]| sender).collect(), is_busy)
    }

    /// Sends each item to its rank, and returns those that come to this one; or `None`, on all ranks, if none had any. One
    /// rank's keep their order. Those that stay are not copied.
    pub fn deliver<T: Message>(&self, items: impl Iterator<Item = (usize, T)>) -> Option<Vec<T>> {
        let mut bags = BTreeMap::<usize, Vec<T>>::new();
        items.for_each(|(rank, item)| bags.entry(rank).or_default().push(item));
        let is_busy = !bags.is_empty();
        let mut received = bags.remove(&self.rank()).unwrap_or_default();
        let (senders, is_busy) = self.senders(bags.keys().copied(), is_busy);
        bags.into_iter().for_each(|(to, bag)| self.post(to, packed(&bag)));
        self.receive_each(senders, |message| received.extend(unpacked::<Vec<T>>(&message)));
        is_busy.then_some(received)
    }

    /// Sends each item to its rank, and returns those that come to this one, in any order (a sparse all-to-all).
    pub fn exchange<T: Message>(&self, items: impl Iterator<Item = (usize, T)>) -> Vec<T> {
        self.deliver(items).unwrap_or_default()
    }

    /// The same for arrays, each with a key, where this rank knows the `senders` of all that it will get. So it waits only
    /// for those. They come in the order of their keys.
    pub fn swap(
        &self,
        arrays: impl IntoIterator<Item = (usize, Keyed)>,
        senders: impl IntoIterator<Item = usize>,
    ) -> Vec<Keyed> {
        let (rank, mut received) = (self.rank(), Vec::new());
        for (to, mut array) in arrays {
            if to == rank {
                received.push(array);
            } else {
                array.values.reserve_exact(1);
                array.values.push(array.key as f64);
                self.post(to, array.values);
            }
        }
        self.receive_each(senders.into_iter().filter(|&sender| sender != rank), |mut values| {
            received.push(Keyed { key: values.pop().expect("it ends with its key") as usize, values });
        });
        received.sort_by_key(|array| array.key);
        received
    }

    /// Hands every rank's items to `sink` on the first rank, which holds one at a time. The ranks take turns.
    pub fn funnel<T: Message>(&self, items: impl Iterator<Item = T>, mut sink: impl FnMut(T)) {
        if self.rank() > 0 {
            for item in items.map(Some).chain([None]) {
                self.receive(0);
                self.post(0, packed(&item));
            }
            return;
        }
        items.for_each(&mut sink);
        for from in 1..self.ranks() {
            let next = || {
                self.post(from, Vec::new());
                unpacked::<Option<T>>(&self.receive(from))
            };
            std::iter::from_fn(next).for_each(&mut sink);
        }
    }
}

/// An array, with a number that says which it is.
pub struct Keyed {
    /// Below 2⁵³.
    pub key: usize,
    /// What is sent.
    pub values: Vec<f64>,
}
