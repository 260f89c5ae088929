//! How much of each source's ionizing light the gas absorbs in vain.
//!
//! A cell's light is the sum over all sources, in which a faint one is lost. So a few rays from each are sent through
//! the gas of the last trace, which light nothing and only count.

use std::collections::BTreeMap;

use photism_mesh::{Block, Letter, Turn};
use photism_simd::Single;

use crate::medium::{GAS, Medium};
use crate::ray::{LYC, Ray};
use crate::ray_tree::{Exit, RayTree};

/// The HEALPix level: 192 rays, which do not split.
const LEVEL: u8 = 2;
/// A ray is followed until it has this share of its light left.
const FAINTEST: f64 = 1e-4;

/// Ionizing light, in proportion to one source's.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Audit {
    /// By the gas, as the rays met it.
    pub absorbed: f64,
    /// Of that, what the gas's true opacity would have let pass.
    pub in_vain: f64,
}

/// By source. `true_opacities` has, for each slot, some cells' offsets in rising order, with their opacities per cm.
/// Collective.
pub(crate) fn by_source(tree: &RayTree, media: &[Medium], true_opacities: &[Vec<(usize, f64)>]) -> Vec<Audit> {
    let grid = tree.grid;
    let mut letters = Vec::new();
    for source in tree.shining().filter(|&source| grid.owns(tree.source_cell(source))) {
        let rays = tree.emit_at(LEVEL, source).map(|ray| Ray { is_last: true, luminosity: [1.0; 4], ..ray });
        letters.extend(rays.filter_map(|ray| post(tree, ray, source)));
    }
    let mut sums = vec![BTreeMap::<u16, Audit>::new(); media.len()];
    grid.relay(letters, &mut sums, |slot, sums, inbox: Vec<Ray>| {
        let block = grid.own(slot);
        let cross = |ray: Ray| {
            let audit = sums.entry(ray.source).or_default();
            post(tree, cross_block(tree, &block, &media[slot], &true_opacities[slot], ray, audit)?, block.index)
        };
        Turn { letters: inbox.into_iter().filter_map(cross).collect(), has_more: false }
    });
    let all = grid.reduce(sums, |mut sums, parts| {
        for (source, part) in parts {
            let audit = sums.entry(source).or_default();
            audit.absorbed += part.absorbed;
            audit.in_vain += part.in_vain;
        }
        sums
    });
    (0..tree.source_count()).map(|source| all.get(&(source as u16)).copied().unwrap_or_default()).collect()
}

/// Posts a ray to the block of its next cell, unless it has left the grid.
fn post(tree: &RayTree, mut ray: Ray, from: usize) -> Option<Letter<Ray>> {
    let is_inside = tree.apply_boundaries(&mut ray);
    is_inside.then(|| Letter { to: tree.grid.block_holding(ray.grid_cell()).index, from, content: ray })
}

/// Takes a ray through a block, and returns it unless it has ended there.
fn cross_block(
    tree: &RayTree,
    block: &Block,
    medium: &Medium,
    true_opacities: &[(usize, f64)],
    mut ray: Ray,
    audit: &mut Audit,
) -> Option<Ray> {
    let units = &tree.units;
    while block.holds(ray.grid_cell()) {
        if ray.luminosity[LYC] < FAINTEST || ray.distance >= tree.split_or_end_distance(&ray) {
            return None;
        }
        let offset = block.offset_of(ray.grid_cell());
        let absorbers = medium.absorbers_at(offset);
        let opacity = units.opacities(absorbers.map(Single))[LYC].0;
        let Exit { axis, distance } = tree.exit(&ray);
        let path = (distance - ray.distance).max(0.0) / units.length;
        let absorbed = -ray.luminosity[LYC] * (-opacity * path).exp_m1();
        audit.absorbed += absorbed * absorbers[GAS] / opacity;
        if let Ok(place) = true_opacities.binary_search_by_key(&offset, |&(offset, _)| offset) {
            let (_, true_opacity) = true_opacities[place];
            audit.in_vain += absorbed * (absorbers[GAS] - true_opacity * units.length) / opacity;
        }
        ray.luminosity[LYC] -= absorbed;
        ray.distance = ray.distance.max(distance);
        ray.cell[axis] += ray.direction[axis].signum() as i32;
    }
    Some(ray)
}
