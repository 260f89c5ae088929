//! Ranks as threads of this process, with a record of each one's work and messages.
//!
//! One rank runs at a time, until it must wait, so the clock measures its work alone.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::{self, Thread};
use std::time::Instant;

use photism_mesh::{Block, Link, Team, Work};
use rustc_hash::FxHashMap;

use crate::magnify::{halo_growth, sweep_cost};

/// What a rank has done.
#[derive(Clone, Copy)]
pub enum Event {
    /// What follows belongs to the stage of the step with this place in [`stages`].
    Stage(u8),
    /// Of its `seconds`, some were `charged` to blocks. In blocks of the full size, those would be in proportion to its `weight`.
    Work {
        seconds: f32,
        charged: f32,
        weight: f32,
    },
    /// The next message has ghost cells, and would be so many times longer from blocks of the full size.
    Halo(f32),
    Post {
        to: u32,
        bytes: u32,
    },
    Take {
        from: u32,
    },
}

static STAGES: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// The names of the stages that have been met.
pub fn stages() -> MutexGuard<'static, Vec<String>> {
    STAGES.lock().expect("no rank has panicked")
}

/// The record of this thread's rank.
struct Diary {
    events: Vec<Event>,
    since: Instant,
    charged: f64,
    weight: f64,
    /// How many times smaller than in full its blocks are.
    smaller: usize,
}

thread_local!(static DIARY: RefCell<Option<Diary>> = const { RefCell::new(None) });

/// Starts this rank's record anew.
pub fn begin(smaller: u32) {
    DIARY.set(Some(Diary {
        events: Vec::new(),
        since: Instant::now(),
        charged: 0.0,
        weight: 0.0,
        smaller: smaller as usize,
    }));
}

/// Ends it.
pub fn end() -> Vec<Event> {
    outside_work(|_| ());
    DIARY.take().map(|diary| diary.events).unwrap_or_default()
}

/// Of two records of the same steps, with each stretch of work as short as in either. What else the machine does makes a few far
/// longer, and all ranks would wait for those.
pub fn least(mut record: Vec<Event>, other: Vec<Event>) -> Vec<Event> {
    assert_eq!(record.len(), other.len(), "the blocks were dealt out anew within the steps; choose another --skip");
    for (own, other) in record.iter_mut().zip(other) {
        if let (Event::Work { seconds, .. }, Event::Work { seconds: again, .. }) = (*own, other)
            && again < seconds
        {
            *own = other;
        }
    }
    record
}

/// Does what is no work of the rank, and may add events.
fn outside_work<T>(act: impl FnOnce(&mut Vec<Event>) -> T) -> T {
    let Some(mut diary) = DIARY.take() else { return act(&mut Vec::new()) };
    let seconds = diary.since.elapsed().as_secs_f32();
    diary.events.push(Event::Work { seconds, charged: diary.charged as f32, weight: diary.weight as f32 });
    let result = act(&mut diary.events);
    DIARY.set(Some(Diary { since: Instant::now(), charged: 0.0, weight: 0.0, ..diary }));
    result
}

/// Hears which stage of its step a rank has come to, and drops all remarks.
pub struct StageLog;

impl log::Log for StageLog {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        metadata.target() == "photism::stage"
    }

    fn log(&self, record: &log::Record) {
        if self.enabled(record.metadata()) {
            outside_work(|events| {
                let (name, mut stages) = (record.args().to_string(), stages());
                let place = stages.iter().position(|known| *known == name).unwrap_or(stages.len());
                if place == stages.len() {
                    stages.push(name);
                }
                events.push(Event::Stage(place as u8));
            });
        }
    }

    fn flush(&self) {}
}

#[derive(Default)]
struct Rank {
    thread: Option<Thread>,
    /// By sender.
    mail: FxHashMap<usize, VecDeque<Vec<f64>>>,
    /// The senders whose messages it still waits for.
    missing: Vec<usize>,
}

struct Machine {
    ranks: Vec<Rank>,
    /// The first of them is running.
    runnable: VecDeque<usize>,
    unfinished: usize,
}

impl Machine {
    /// The rank that was running lets the next.
    fn hand_over(&mut self) {
        self.runnable.pop_front();
        match self.runnable.front() {
            Some(&next) => self.ranks[next].thread.iter().for_each(Thread::unpark),
            None => assert!(self.unfinished == 0, "all ranks wait for each other"),
        }
    }
}

#[derive(Clone)]
struct InThread {
    machine: Arc<Mutex<Machine>>,
    rank: usize,
    ranks: usize,
    per_node: usize,
}

impl InThread {
    fn machine(&self) -> MutexGuard<'_, Machine> {
        // The others would wait for ever for a rank that has panicked.
        self.machine.lock().unwrap_or_else(|_| std::process::abort())
    }

    fn await_turn(&self) {
        while self.machine().runnable.front() != Some(&self.rank) {
            thread::park();
        }
    }
}

impl Link for InThread {
    fn rank(&self) -> usize {
        self.rank
    }

    fn ranks(&self) -> usize {
        self.ranks
    }

    fn post(&self, to: usize, message: Vec<f64>) {
        outside_work(|events| {
            events.push(Event::Post { to: to as u32, bytes: size_of_val(&message[..]) as u32 });
            let Machine { ranks, runnable, .. } = &mut *self.machine();
            let Rank { mail, missing, .. } = &mut ranks[to];
            mail.entry(self.rank).or_default().push_back(message);
            if let Some(place) = missing.iter().position(|&sender| sender == self.rank) {
                missing.swap_remove(place);
                runnable.extend(missing.is_empty().then_some(to));
            }
        });
    }

    /// Messages from the rank's own node come first, all together, and then all others. A real rank may begin sooner.
    fn collect(&self, senders: &[usize]) -> Vec<(usize, Vec<f64>)> {
        outside_work(|events| {
            let is_near = |sender: &usize| sender / self.per_node == self.rank / self.per_node;
            let takes_all = !senders.iter().any(is_near);
            let taken: Vec<usize> = senders.iter().copied().filter(|sender| takes_all || is_near(sender)).collect();
            let mut machine = self.machine();
            let Rank { mail, missing, .. } = &mut machine.ranks[self.rank];
            missing.extend(taken.iter().filter(|sender| !mail.contains_key(sender)));
            if !missing.is_empty() {
                machine.hand_over();
                drop(machine);
                self.await_turn();
                machine = self.machine();
            }
            events.extend(taken.iter().map(|&from| Event::Take { from: from as u32 }));
            let mail = &mut machine.ranks[self.rank].mail;
            let take = |sender: usize| {
                let queue = mail.get_mut(&sender).expect("it has come");
                let message = queue.pop_front().expect("a queue is never empty");
                if queue.is_empty() {
                    mail.remove(&sender);
                }
                (sender, message)
            };
            taken.into_iter().map(take).collect()
        })
    }

    fn note_work(&self, kind: Work, blocks: &[Block], seconds: f64) {
        DIARY.with_borrow_mut(|diary| {
            let Some(diary) = diary else { return };
            diary.charged += seconds;
            diary.weight += if kind == Work::Hydrodynamics { sweep_cost(blocks, diary.smaller) } else { seconds };
        });
    }

    fn note_halo(&self, parts: &[Block], side: usize) {
        DIARY.with_borrow_mut(|diary| {
            let Some(diary) = diary else { return };
            diary.events.push(Event::Halo(halo_growth(parts, side, diary.smaller)));
        });
    }
}

/// What `work` gives on each of so many `ranks`, each with one thread.
pub fn on_ranks<T: Send>(ranks: usize, per_node: usize, work: impl Fn(&Team) -> T + Sync) -> Vec<T> {
    let machine = Machine {
        ranks: (0..ranks).map(|_| Rank::default()).collect(),
        runnable: (0..ranks).collect(),
        unfinished: ranks,
    };
    let machine = Arc::new(Mutex::new(machine));
    let of_rank = &|rank: usize| {
        let link = InThread { machine: machine.clone(), rank, ranks, per_node };
        link.machine().ranks[rank].thread = Some(thread::current());
        link.await_turn();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build();
        let work =
            || pool.expect("the thread is in no other pool").install(|| work(&Team::new(Box::new(link.clone()))));
        let result =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or_else(|_| std::process::abort());
        let mut machine = link.machine();
        machine.unfinished -= 1;
        machine.hand_over();
        result
    };
    thread::scope(|scope| {
        let start = |rank| thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, move || of_rank(rank));
        let threads: Vec<_> = (0..ranks).map(|rank| start(rank).expect("the system allows so many threads")).collect();
        threads.into_iter().map(|thread| thread.join().expect("a panic has ended the process")).collect()
    })
}
