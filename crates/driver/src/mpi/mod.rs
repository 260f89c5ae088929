//! MPI as the link between ranks.

mod transfer;
mod watch;

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::{Duration, Instant};

use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Equivalence, Source};
use mpi::{Tag, Threading};
use photism_mesh::{Link, Team};
use photism_sim::Error;

use self::transfer::Transfer;

const MESSAGE: Tag = 0;
const HEARTBEAT: Tag = 1;
const LONG_WAIT: Duration = Duration::from_millis(10);
const NAP: Duration = Duration::from_micros(50);

/// The messages under way.
#[derive(Default)]
struct Transfers {
    sent: Vec<Transfer>,
    /// By sender, in order.
    coming: BTreeMap<usize, VecDeque<Transfer>>,
}

impl Transfers {
    /// Begins to receive all that has been announced, and frees what has been sent.
    fn advance(&mut self) {
        while let Some((message, status)) =
            SimpleCommunicator::world().any_process().immediate_matched_probe_with_tag(MESSAGE)
        {
            let transfer = Transfer::receiving(message, status.count(f64::equivalent_datatype()) as usize);
            self.coming.entry(status.source_rank() as usize).or_default().push_back(transfer);
        }
        self.sent.retain_mut(|transfer| !transfer.has_ended());
    }

    fn take(&mut self, from: usize) -> Option<(usize, Vec<f64>)> {
        let queue = self.coming.get_mut(&from)?;
        queue.front_mut()?.has_ended().then(|| queue.pop_front())?.map(|transfer| (from, transfer.into_values()))
    }
}

#[derive(Clone)]
struct World {
    rank: usize,
    ranks: usize,
    /// Its lock is that of MPI.
    transfers: Arc<Mutex<Transfers>>,
}

impl World {
    fn transfers(&self) -> MutexGuard<'_, Transfers> {
        self.transfers.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Does `work` on every rank. The launcher has started `expected` or more; if MPI joins fewer, the error ends with `advice`.
pub(crate) fn with_team<T>(expected: usize, advice: &str, work: impl FnOnce(&Team) -> T) -> Result<T, Error> {
    let started =
        mpi::initialize_with_threading(Threading::Serialized).filter(|started| started.1 >= Threading::Serialized);
    let _universe = started.ok_or_else(|| Error::Failure("this MPI library cannot be called from threads".into()))?;
    let everyone = SimpleCommunicator::world();
    let world = World { rank: everyone.rank() as usize, ranks: everyone.size() as usize, transfers: Arc::default() };
    if world.ranks < expected {
        return Err(Error::Input(format!(
            "{expected} ranks were started, but MPI joins {}; use the launcher of the MPI that this program was built with, or, {advice}",
            world.ranks
        )));
    }
    // The other ranks would wait for this one for ever.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        SimpleCommunicator::world().abort(1);
    }));
    let result = std::thread::scope(|scope| {
        let (_running, stop) = mpsc::channel();
        scope.spawn(|| watch::keep(&world, stop));
        let team = Team::new(Box::new(world.clone()));
        let result = work(&team);
        // A launcher kills all ranks when one fails, perhaps before the first has said why.
        team.any(true);
        result
    });
    world.transfers().sent.clear();
    Ok(result)
}

impl Link for World {
    fn rank(&self) -> usize {
        self.rank
    }

    fn ranks(&self) -> usize {
        self.ranks
    }

    fn post(&self, to: usize, message: Vec<f64>) {
        let mut transfers = self.transfers();
        let everyone = SimpleCommunicator::world();
        transfers.sent.push(Transfer::sending(everyone.process_at_rank(to as i32), MESSAGE, message));
    }

    fn collect(&self, senders: &[usize]) -> Vec<(usize, Vec<f64>)> {
        let began = Instant::now();
        loop {
            let mut transfers = self.transfers();
            transfers.advance();
            let messages: Vec<_> = senders.iter().filter_map(|&sender| transfers.take(sender)).collect();
            if !messages.is_empty() {
                return messages;
            }
            drop(transfers);
            // A long wait leaves the lock to the watch, and the core to whoever shares it.
            if began.elapsed() > LONG_WAIT {
                std::thread::sleep(NAP);
            }
        }
    }
}
