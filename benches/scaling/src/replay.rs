//! A record's times on a cluster.
//!
//! Work takes as long as it did. A message between nodes occupies the sender's port and then the receiver's, each at the
//! bandwidth and in the order of posting, and takes the latency besides. The switch is never full. Within a node, the receiver
//! copies it.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use clap::Args;
use rustc_hash::FxHashMap;

use crate::record::Event;

const STAGES: usize = 1 << u8::BITS;
/// Of a core, to send or to receive any message, s.
const OVERHEAD: f64 = 5e-7;
const LATENCY_IN_NODE: f64 = 5e-7;
/// Bytes per second.
const COPY_RATE: f64 = 5e9;

#[derive(Args, Clone, Copy)]
pub struct Network {
    /// Between nodes, in seconds
    #[arg(long, default_value_t = 2e-6)]
    pub latency: f64,
    /// Into a node and out of it, in bytes per second
    #[arg(long, default_value_t = 12e9)]
    pub bandwidth: f64,
    /// Ranks on a node
    #[arg(long, default_value_t = 128, value_parser = clap::value_parser!(u32).range(1..))]
    pub per_node: u32,
}

/// Seconds.
pub struct Timing {
    /// Until the last rank has ended.
    pub total: f64,
    /// By stage: the mean rank's work, and its waiting.
    pub by_stage: Vec<[f64; 2]>,
    /// By stage: the work of the rank that has the most.
    pub busiest: Vec<f64>,
}

#[derive(Clone, Default)]
struct Rank {
    next: usize,
    clock: f64,
    stage: usize,
    waits_for: Option<u32>,
}

/// `records` are by rank.
pub fn replay(records: &[Vec<Event>], network: Network) -> Timing {
    let node_of = |rank: usize| rank / network.per_node as usize;
    let mut ranks = vec![Rank::default(); records.len()];
    // By node: when its ports are free, to send and to receive.
    let mut ports = vec![[0.0_f64; 2]; node_of(records.len()) + 1];
    // By sender and receiver: when each message arrives, and what taking it costs.
    let mut under_way = FxHashMap::<[u32; 2], VecDeque<[f64; 2]>>::default();
    let mut by_stage = vec![[0.0; 2]; STAGES];
    let mut work = vec![[0.0; STAGES]; records.len()];
    // The bits of times that are not negative are in their order.
    let mut runnable: BinaryHeap<_> = (0..records.len()).map(|rank| Reverse((0_u64, rank))).collect();
    while let Some(Reverse((_, own))) = runnable.pop() {
        let mut rank = ranks[own].clone();
        while let Some(&event) = records[own].get(rank.next) {
            let before = rank.clock;
            let mut waited = 0.0;
            match event {
                Event::Stage(stage) => rank.stage = stage.into(),
                Event::Halo(_) => {}
                Event::Work { seconds, .. } => rank.clock += f64::from(seconds),
                Event::Post { to, bytes } => {
                    let (receiver, bytes) = (to as usize, f64::from(bytes));
                    let message = if node_of(receiver) == node_of(own) {
                        [rank.clock + OVERHEAD + LATENCY_IN_NODE, OVERHEAD + bytes / COPY_RATE]
                    } else if runnable.peek().is_some_and(|first| first.0.0 < rank.clock.to_bits()) {
                        // Another rank may want the ports sooner.
                        runnable.push(Reverse((rank.clock.to_bits(), own)));
                        break;
                    } else {
                        let length = bytes / network.bandwidth;
                        let leaves = ports[node_of(own)][0].max(rank.clock + OVERHEAD);
                        ports[node_of(own)][0] = leaves + length;
                        let port = &mut ports[node_of(receiver)][1];
                        // The receiver's port serves what is queued there while this waits at the sender's.
                        *port = port.max(rank.clock) + length;
                        [port.max(leaves + length) + network.latency, OVERHEAD]
                    };
                    rank.clock += OVERHEAD;
                    under_way.entry([own as u32, to]).or_default().push_back(message);
                    if ranks[receiver].waits_for.take_if(|from| *from as usize == own).is_some() {
                        runnable.push(Reverse((ranks[receiver].clock.max(message[0]).to_bits(), receiver)));
                    }
                }
                Event::Take { from } => {
                    let Some([arrival, cost]) = under_way.get_mut(&[from, own as u32]).and_then(VecDeque::pop_front)
                    else {
                        rank.waits_for = Some(from);
                        break;
                    };
                    waited = (arrival - rank.clock).max(0.0);
                    rank.clock += waited + cost;
                }
            }
            work[own][rank.stage] += rank.clock - before - waited;
            by_stage[rank.stage][0] += (rank.clock - before - waited) / records.len() as f64;
            by_stage[rank.stage][1] += waited / records.len() as f64;
            rank.next += 1;
        }
        ranks[own] = rank;
    }
    assert!(ranks.iter().zip(records).all(|(rank, record)| rank.next == record.len()), "a message was never posted");
    let busiest = (0..STAGES).map(|stage| work.iter().map(|work| work[stage]).fold(0.0, f64::max)).collect();
    Timing { total: ranks.iter().map(|rank| rank.clock).fold(0.0, f64::max), by_stage, busiest }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NETWORK: Network = Network { latency: 1.0, bandwidth: 1e6, per_node: 2 };

    #[test]
    fn ranks_of_one_node_share_its_port() {
        let work = |seconds| Event::Work { seconds, charged: 0.0, weight: 0.0 };
        let sender = |to| vec![work(2.0), Event::Post { to, bytes: 3_000_000 }];
        let receiver = |from| vec![work(1.0), Event::Take { from }, work(0.5)];
        let timing = replay(&[sender(2), sender(4), receiver(0), vec![], receiver(1)], NETWORK);
        // The second message leaves after the first, and both then take the latency.
        assert!((timing.total - (2.0 + 3.0 + 3.0 + 1.0 + 0.5)).abs() < 1e-5);
        assert!((5.0 * timing.by_stage[0][1] - (5.0 + 8.0)).abs() < 1e-5);

        let both = vec![Event::Take { from: 0 }, Event::Take { from: 4 }];
        assert!((replay(&[sender(2), vec![], both, vec![], sender(2)], NETWORK).total - 9.0).abs() < 1e-5);
    }
}
