//! Letters that go from block to block until none is left, as light does.
//!
//! Blocks work in numbered turns, and what one posts in a turn reaches its neighbours for their next. So a block's letters have
//! one order on any ranks. No rank waits for all others: a block takes its turn once the ranks around it have sent what their
//! last turn posted, and meanwhile its rank works on other blocks.
//!
//! Each message also says up to which turn its sender knows of work anywhere. That news crosses the grid a rank in each turn, so
//! all ranks find in the same turn that the work has ended.

use std::sync::OnceLock;

use rayon::prelude::*;

use crate::decomposition::Letter;
use crate::grid::Grid;
use crate::link::{Message, packed, unpacked};
use crate::neighbours::Awaited;

/// What a block has done in a turn.
pub struct Turn<T> {
    /// Those that it posts.
    pub letters: Vec<Letter<T>>,
    /// Whether it wants the next turn even without new letters.
    pub has_more: bool,
}

struct Mailbox<T> {
    letters: Vec<Letter<T>>,
    has_more: bool,
}

impl Grid {
    /// Delivers all ranks' `letters`. Then each block that has any takes a `turn`, with its slot, its state and their contents,
    /// until no more are posted. Collective.
    pub fn relay<S: Send, T: Message + Send>(
        &self,
        mut letters: Vec<Letter<T>>,
        states: &mut [S],
        turn: impl Fn(usize, &mut S, Vec<T>) -> Turn<T> + Sync,
    ) {
        while let Some(inboxes) = self.deliver_whole(letters) {
            letters = self.relay_between_neighbours(inboxes, states, &turn);
        }
    }

    /// Returns the rare letters to blocks that do not touch their sender's.
    fn relay_between_neighbours<S: Send, T: Message + Send>(
        &self,
        inboxes: Vec<Vec<Letter<T>>>,
        states: &mut [S],
        turn: &(impl Fn(usize, &mut S, Vec<T>) -> Turn<T> + Sync),
    ) -> Vec<Letter<T>> {
        let team = self.team();
        let find = || self.neighbours(|block| self.ranks_near(block.origin, block.cells, 1));
        let alone = OnceLock::new();
        let neighbours = self.share.as_ref().map_or(&alone, |share| &share.touching).get_or_init(find);
        let farthest = self.blocks_along().into_iter().max().unwrap_or(1).min(team.ranks()).max(2) - 1;
        let mut far_letters = Vec::new();
        let mut mailboxes: Vec<Mailbox<T>> =
            inboxes.into_iter().map(|letters| Mailbox { letters, has_more: false }).collect();
        // The first turn needs no message.
        let mut awaited = None::<Awaited>;
        let mut last_with_work = 0;
        for number in 0.. {
            let mut next: Vec<Mailbox<T>> =
                states.iter().map(|_| Mailbox { letters: Vec::new(), has_more: false }).collect();
            let mut bags: Vec<Vec<Letter<T>>> = neighbours.ranks.iter().map(|_| Vec::new()).collect();
            let mut leaves_work = false;
            loop {
                let is_ready = awaited.as_mut().map_or_else(|| vec![true; states.len()], Awaited::ready);
                for (slot, Turn { letters, has_more }) in take_turns(&mut mailboxes, states, &is_ready, turn) {
                    let block = self.own(slot);
                    let touching = self.blocks_near(block.origin, block.cells, 1);
                    next[slot].has_more = has_more;
                    leaves_work |= has_more || !letters.is_empty();
                    for letter in letters {
                        match (touching.contains(&letter.to), self.slot(letter.to)) {
                            (false, _) => far_letters.push(letter),
                            (true, Some(slot)) => next[slot].letters.push(letter),
                            (true, None) => {
                                let owner = self.owner(letter.to);
                                bags[neighbours.ranks.partition_point(|&rank| rank < owner)].push(letter);
                            }
                        }
                    }
                }
                let Some(messages) = awaited.as_mut().and_then(Awaited::collect) else { break };
                for (_, message) in messages {
                    let (heard, letters): (usize, Vec<Letter<T>>) = unpacked(&message);
                    last_with_work = last_with_work.max(heard);
                    letters.into_iter().for_each(|letter| mailboxes[self.own_slot(letter.to)].letters.push(letter));
                }
            }
            // Had any rank left work for the turn after that one, the news would be here by now.
            if number >= last_with_work + farthest {
                break;
            }
            if leaves_work {
                last_with_work = number + 1;
            }
            for (&rank, bag) in neighbours.ranks.iter().zip(bags) {
                team.post(rank, packed(&(last_with_work, bag)));
            }
            (mailboxes, awaited) = (next, Some(Awaited::new(team.clone(), neighbours)));
        }
        far_letters
    }
}

/// Of the blocks that are ready and have work, on rayon's threads.
fn take_turns<S: Send, T: Send>(
    mailboxes: &mut [Mailbox<T>],
    states: &mut [S],
    is_ready: &[bool],
    turn: &(impl Fn(usize, &mut S, Vec<T>) -> Turn<T> + Sync),
) -> Vec<(usize, Turn<T>)> {
    let slots = mailboxes.iter_mut().zip(states).enumerate();
    let busy: Vec<_> = slots
        .filter(|(slot, (mailbox, _))| is_ready[*slot] && (mailbox.has_more || !mailbox.letters.is_empty()))
        .collect();
    let take = |(slot, (mailbox, state)): (usize, (&mut Mailbox<T>, &mut S))| {
        mailbox.letters.sort_by_key(|letter| letter.from);
        (slot, turn(slot, state, mailbox.letters.drain(..).map(|letter| letter.content).collect()))
    };
    busy.into_par_iter().with_max_len(1).map(take).collect()
}
