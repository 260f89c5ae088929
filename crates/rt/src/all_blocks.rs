//! Adaptive ray tracing over all blocks. Each traces the rays that have come to it, and
//! [relays](photism_mesh::Grid::relay) those that leave.

use std::collections::{BTreeMap, VecDeque};

use photism_mesh::Letter;
use rayon::prelude::*;

use crate::block_trace::{BlockTrace, LitBlock, Outbox};
use crate::medium::Medium;
use crate::merging::{Arrival, Sphere};
use crate::mirrors::share_of_grid;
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
    let emitted = tree.shining().fold(0.0, |sum, source| sum + tree.luminosity(source)[LYC]);
    let dark = |medium| LitBlock { medium, waiting: VecDeque::new(), losses: Losses::default(), arrivals: Vec::new() };
    let mut blocks: Vec<LitBlock> = media.iter_mut().map(dark).collect();
    let mut spheres = BTreeMap::new();
    for batch in tree.waves().iter().flat_map(|wave| wave.chunks(SOURCES_AT_ONCE)) {
        let starts: Vec<_> = batch.iter().map(|&source| (source, spheres.remove(&source))).collect();
        let outboxes: Vec<Outbox> =
            starts.into_par_iter().filter_map(|(source, sphere)| tracer.emit(source, sphere)).collect();
        let close = |outbox: Outbox| {
            let block = &mut blocks[outbox.slot];
            outbox.close(block)
        };
        let letters = outboxes.into_iter().flat_map(close).collect();
        grid.relay(letters, &mut blocks, |slot, block, inbox| tracer.turn(slot, block, inbox));
        if batch.iter().any(|&source| tree.membership(source).is_some()) {
            gather(tree, blocks.iter_mut().map(|block| std::mem::take(&mut block.arrivals)).collect(), &mut spheres);
        }
    }
    let losses = blocks.into_iter().map(|block| block.losses).collect();
    let (absorbed, lost) = totals(tree, media, losses);
    plane_parallel::spread(tree, &lost.handed_over, media);
    budget(tree, emitted, absorbed, &lost)
}

/// Adds the `arrivals` by slot to the `spheres` of their groups, which lie with the blocks of their centres. Collective.
fn gather(tree: &RayTree, arrivals: Vec<Vec<Arrival>>, spheres: &mut BTreeMap<usize, Sphere>) {
    let grid = tree.grid;
    let mut letters = Vec::new();
    for (block, arrivals) in grid.own_blocks().zip(arrivals) {
        for run in arrivals.chunk_by(|a, b| a.group == b.group) {
            let to = grid.block_holding(tree.source_cell(run[0].group.into())).index;
            letters.push(Letter { to, from: block.index, content: run.to_vec() });
        }
    }
    for run in grid.deliver(letters).into_iter().flatten().flatten() {
        let group = usize::from(run[0].group);
        let sphere = spheres.entry(group).or_insert_with(|| Sphere::new(tree, group));
        run.iter().for_each(|arrival| sphere.add(arrival));
    }
}

/// Collective.
fn totals(tree: &RayTree, media: &[Medium], losses: Vec<Losses>) -> (Absorption, Losses) {
    let absorption = |medium: &Medium| in_precision!(tree.units, S => medium.ionizing_absorption::<S>());
    let join = |(mut absorbed, mut lost): (Absorption, Losses), (absorption, losses): (Absorption, Losses)| {
        absorbed.gas += absorption.gas;
        absorbed.dust += absorption.dust;
        lost.add(losses);
        (absorbed, lost)
    };
    tree.grid.reduce(media.par_iter().map(absorption).zip(losses).collect(), join)
}

/// Where the `emitted` ionizing light went.
fn budget(tree: &RayTree, emitted: f64, absorbed: Absorption, lost: &Losses) -> Photons {
    let share_cut_off = |band: fn(Ultraviolet) -> f64| {
        let sent = |source: usize| {
            band(Ultraviolet::of(tree.luminosity(source))) * share_of_grid(tree.grid, tree.origin(source))
        };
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
