//! Adaptive ray tracing over all blocks. In each round, every block traces the rays that have come to it, and those
//! that leave are delivered to their next blocks.

use rayon::prelude::*;

use crate::block_trace::{BlockTrace, Outbox};
use crate::medium::Medium;
use crate::photon_budget::{Absorption, Losses, Photons, Ultraviolet};
use crate::plane_parallel;
use crate::ray::LYC;
use crate::ray_tree::RayTree;
use crate::units::in_precision;

/// Sources whose rays are under way together, which bounds the memory that rays take.
const SOURCES_AT_ONCE: usize = 8;

/// Adds the light of all sources to `media`, which are by slot. Collective.
pub(crate) fn trace(tracer: &BlockTrace, media: &mut [Medium]) -> Photons {
    let tree = tracer.tree;
    let grid = tree.grid;
    let mut emitted = 0.0;
    let mut losses = vec![Losses::default(); media.len()];
    for batch in tree.shining().collect::<Vec<_>>().chunks(SOURCES_AT_ONCE) {
        emitted += batch.iter().map(|&source| tree.luminosity(source)[LYC]).sum::<f64>();
        let mut outboxes: Vec<Outbox> = batch.par_iter().filter_map(|&source| tracer.emit(source)).collect();
        while let Some(inboxes) = grid.deliver(outboxes.into_iter().flat_map(|outbox| outbox.close(&mut losses))) {
            let slots = media.iter_mut().zip(inboxes).enumerate();
            let lit: Vec<_> = slots.filter(|(_, (_, inbox))| !inbox.is_empty()).collect();
            let trace_block = |(slot, (medium, inbox))| tracer.trace(slot, medium, inbox);
            outboxes = lit.into_par_iter().with_max_len(1).map(trace_block).collect();
        }
    }
    let (absorbed, lost) = totals(tree, media, losses);
    plane_parallel::spread(tree, &lost.handed_over, media);
    budget(tree, emitted, absorbed, &lost)
}

/// Sums in the order of the blocks. Collective.
fn totals(tree: &RayTree, media: &[Medium], losses: Vec<Losses>) -> (Absorption, Losses) {
    let absorption = |medium: &Medium| in_precision!(tree.units, S => medium.ionizing_absorption::<S>());
    let mut absorbed = Absorption::default();
    let mut lost = Losses::default();
    for (absorption, losses) in tree.grid.in_order(media.par_iter().map(absorption).zip(losses).collect()) {
        absorbed.gas += absorption.gas;
        absorbed.dust += absorption.dust;
        lost.add(losses);
    }
    (absorbed, lost)
}

/// Where the `emitted` ionizing light went.
fn budget(tree: &RayTree, emitted: f64, absorbed: Absorption, lost: &Losses) -> Photons {
    let share_cut_off = |band: fn(Ultraviolet) -> f64| {
        let sent = |source: usize| band(Ultraviolet::of(tree.luminosity(source))) * tree.share_of_grid(source);
        band(lost.cut_off) / tree.shining().map(sent).sum::<f64>().max(f64::MIN_POSITIVE)
    };
    Photons {
        emitted: emitted - lost.mirrored,
        gas: absorbed.gas,
        dust: absorbed.dust,
        escaped: lost.escaped,
        cut_off: [share_cut_off(|light| light.lyc), share_cut_off(|light| light.fuv)],
    }
}
