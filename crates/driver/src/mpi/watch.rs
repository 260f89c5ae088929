//! Notices a host that has vanished, for which MPI would wait for ever.
//!
//! A thread of each rank sends the next rank a heartbeat, whatever the rank itself is doing. The ranks form a ring, so one of
//! those that are left hears the silence. Between heartbeats the thread lets MPI get on with the messages under way.

use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Source};

use super::transfer::Transfer;
use super::{HEARTBEAT, World};
use crate::console::say;

const TICK: Duration = Duration::from_millis(5);
const TICKS_PER_BEAT: u64 = 200;
/// Counted in beats and not by the clock, so that a job which was suspended goes on.
const BEATS_OF_SILENCE: u64 = 60;
const BEAT: f64 = 1.0;
const FAREWELL: f64 = 0.0;

/// Until `stop` is dropped, and the rank before has stopped too.
pub(super) fn keep(world: &World, stop: Receiver<()>) {
    let (rank, ranks) = (world.rank as i32, world.ranks as i32);
    let (mut silent_beats, mut has_left, mut is_alone) = (0, false, false);
    for tick in 1.. {
        let leaves = stop.recv_timeout(TICK) == Err(RecvTimeoutError::Disconnected);
        let is_due = tick % TICKS_PER_BEAT == 0;
        if has_left {
            std::thread::sleep(TICK);
        }
        let mut transfers = world.transfers();
        let everyone = SimpleCommunicator::world();
        let [before, next] = [ranks - 1, 1].map(|step| everyone.process_at_rank((rank + step) % ranks));
        transfers.advance();
        if !has_left && (leaves || is_due) {
            transfers.sent.push(Transfer::sending(next, HEARTBEAT, vec![if leaves { FAREWELL } else { BEAT }]));
            has_left = leaves;
        }
        while let Some((message, _)) = before.immediate_matched_probe_with_tag(HEARTBEAT) {
            is_alone |= message.matched_receive::<f64>().0 == FAREWELL;
            silent_beats = 0;
        }
        if has_left && is_alone {
            return;
        }
        silent_beats += u64::from(is_due && !is_alone);
        if silent_beats > BEATS_OF_SILENCE {
            say!(
                "error: rank {rank} has heard nothing of rank {} for a minute, so its host or the network has failed; \
                 --resume goes on from the last checkpoint",
                before.rank()
            );
            everyone.abort(1);
        }
    }
}
