//! Random draws that depend on a seed and on what they are for, and so on no thread, rank or restart.

use rand_pcg::Pcg64;
use rand_pcg::rand_core::{Rng, SeedableRng};

/// A generator of its own for each list of `labels`, such as a step and a particle.
pub(crate) fn keyed(seed: u64, labels: impl IntoIterator<Item = u64>) -> Pcg64 {
    let derive = |mut parent: Pcg64, label: u64| Pcg64::seed_from_u64(parent.next_u64() ^ label);
    labels.into_iter().fold(Pcg64::seed_from_u64(seed), derive)
}
