//! Sums over all blocks, in a fixed tree.
//!
//! Neighbours on the [curve](crate::curve) are joined in pairs, then those pairs in pairs, and so on. A rank sends only the
//! largest subtrees that it has whole, so neither the bits nor, but for a logarithm, the cost depend on the ranks.

use serde::{Deserialize, Serialize};

use crate::grid::Grid;
use crate::link::Message;

/// The value of so many `blocks`, a power of two, from the place `first` on.
#[derive(Serialize, Deserialize)]
struct Subtree<T> {
    first: usize,
    blocks: usize,
    value: T,
}

/// Joins siblings as far as they go.
fn pruned<T>(mut subtrees: Vec<Subtree<T>>, join: &impl Fn(T, T) -> T) -> Vec<Subtree<T>> {
    subtrees.sort_by_key(|subtree| subtree.first);
    let mut whole: Vec<Subtree<T>> = Vec::new();
    for mut right in subtrees {
        while let Some(left) =
            whole.pop_if(|left| left.blocks == right.blocks && left.first == right.first ^ right.blocks)
        {
            right = Subtree { first: left.first, blocks: 2 * left.blocks, value: join(left.value, right.value) };
        }
        whole.push(right);
    }
    whole
}

impl Grid {
    /// Joins a value of every block, from each rank's by slot. It has the same bits on any ranks. Collective.
    pub fn reduce<T: Message>(&self, own: Vec<T>, join: impl Fn(T, T) -> T) -> T {
        let leaf = |(block, value)| Subtree { first: self.place_on_curve(&block), blocks: 1, value };
        self.team().reduce_to(
            pruned(self.own_blocks().zip(own).map(leaf).collect(), &join),
            |first, second| pruned(first.into_iter().chain(second).collect(), &join),
            |all| all.into_iter().map(|subtree| subtree.value).reduce(&join).expect("a grid has a block"),
        )
    }

    /// The same, unless a block has an error: then that of the first on the curve.
    pub fn try_reduce<T: Message, E: Message>(&self, own: Vec<Result<T, E>>, join: impl Fn(T, T) -> T) -> Result<T, E> {
        self.reduce(own, |one, other| Ok(join(one?, other?)))
    }

    /// The sum of such numbers. Collective.
    pub fn sum(&self, own: Vec<f64>) -> f64 {
        self.reduce(own, |one, other| one + other)
    }

    /// A sum for each plane of z, from a term for each of every block's planes. Collective.
    pub fn sum_by_plane<T: Message + Default>(&self, own: Vec<Vec<T>>, add: impl Fn(&mut T, T)) -> Vec<T> {
        // Each is a first plane, with the sums from there on.
        let join = |one: (usize, Vec<T>), other: (usize, Vec<T>)| {
            let ((first, mut sums), (later, terms)) = if one.0 <= other.0 { (one, other) } else { (other, one) };
            sums.resize_with(sums.len().max(later - first + terms.len()), T::default);
            sums[later - first..].iter_mut().zip(terms).for_each(|(sum, term)| add(sum, term));
            (first, sums)
        };
        self.reduce(self.own_blocks().map(|block| block.origin[2]).zip(own).collect(), join).1
    }
}
