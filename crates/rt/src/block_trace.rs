//! One block's turn: its rays cross its cells, and then each ends, splits or goes on.

use std::collections::VecDeque;

use photism_mesh::{Block, Letter, Turn, Work};
use photism_simd::{Isa, Scalar};

use crate::medium::Medium;
use crate::merging::{Arrival, Sphere};
use crate::photon_budget::{Losses, Ultraviolet};
use crate::ray::{LYC, PE, Ray};
use crate::ray_tree::RayTree;
use crate::traversal::Traversal;
use crate::units::in_precision;

/// Rays that are traced before their children are, which keeps a block's work on neighbouring cells.
const RAYS_AT_ONCE: usize = 64;

/// A turn traces a ray for every so many cells of a block's face, and leaves the rest for the next. Light thus reaches the blocks
/// beyond while this one is still at work.
const CELLS_PER_RAY_IN_A_TURN: usize = 2;

/// A block, with the rays that wait in it and with its accounts.
pub(crate) struct LitBlock<'a> {
    pub medium: &'a mut Medium,
    pub waiting: VecDeque<Vec<Ray>>,
    pub losses: Losses,
    pub arrivals: Vec<Arrival>,
}

/// What leaves a block, or a source, in one turn.
pub(crate) struct Outbox {
    /// The index of that block or source, which orders the rays where they arrive.
    sender: usize,
    /// The block whose account takes the losses.
    pub slot: usize,
    /// One for each block that rays go to.
    letters: Vec<Letter<Vec<Ray>>>,
    losses: Losses,
    /// At the spheres of groups.
    arrivals: Vec<Arrival>,
}

impl Outbox {
    fn new(sender: usize, slot: usize) -> Self {
        Self { sender, slot, letters: Vec::new(), losses: Losses::default(), arrivals: Vec::new() }
    }

    /// Hands over the rays, and adds the rest to the accounts of its `block`.
    pub fn close(mut self, block: &mut LitBlock) -> Vec<Letter<Vec<Ray>>> {
        block.arrivals.append(&mut self.arrivals);
        block.losses.add(self.losses);
        self.letters
    }

    /// Counts a ray's ionizing light as lost, or with a `sign` of -1 takes that back.
    fn lose(&mut self, tree: &RayTree, ray: &Ray, sign: f64) {
        let sum = if tree.is_image(ray) { &mut self.losses.mirrored } else { &mut self.losses.escaped };
        *sum += sign * ray.luminosity[LYC];
    }

    fn post(&mut self, tree: &RayTree, ray: Ray) {
        let to = tree.grid.block_holding(ray.grid_cell()).index;
        match self.letters.iter_mut().rev().find(|letter| letter.to == to) {
            Some(letter) => letter.content.push(ray),
            None => self.letters.push(Letter { to, from: self.sender, content: vec![ray] }),
        }
    }
}

/// What every block needs in a turn.
pub(crate) struct BlockTrace<'a> {
    pub isa: Isa,
    pub tree: &'a RayTree<'a>,
    /// False leaves the radiation force as an earlier trace found it.
    pub adds_force: bool,
}

impl BlockTrace<'_> {
    /// The first rays of a source, or of a group with the light on its `sphere`, if this rank holds it.
    pub fn emit(&self, source: usize, sphere: Option<Sphere>) -> Option<Outbox> {
        let tree = self.tree;
        let slot = tree.grid.slot(tree.grid.block_holding(tree.source_cell(source)).index)?;
        let mut outbox = Outbox::new(source, slot);
        let send = |mut ray: Ray| {
            if tree.apply_boundaries(&mut ray) {
                outbox.post(tree, ray);
            } else {
                outbox.lose(tree, &ray, 1.0);
            }
        };
        match sphere {
            Some(sphere) => sphere.rays(tree, source).for_each(send),
            None if source < tree.source_count() => tree.emit(source).for_each(send),
            None => {}
        }
        Some(outbox)
    }

    /// Follows the rays that have waited longest, and their children, through the block in `slot`.
    pub fn turn(&self, slot: usize, lit: &mut LitBlock, inbox: Vec<Vec<Ray>>) -> Turn<Vec<Ray>> {
        let grid = self.tree.grid;
        let block = grid.own(slot);
        grid.timed(Work::Light, &block, || {
            let mut outbox = Outbox::new(block.index, slot);
            let mut batch = Vec::new();
            let quota = grid.block_side().pow(2).div_ceil(CELLS_PER_RAY_IN_A_TURN);
            let mut left = quota;
            lit.waiting.extend(inbox);
            while let Some(stack) = lit.waiting.front_mut().filter(|_| left > 0) {
                take_batch(stack, RAYS_AT_ONCE.min(quota), &mut batch);
                self.traverse(&block, lit.medium, &mut batch, &mut outbox);
                for ray in &mut batch {
                    self.end_split_or_forward(ray, &block, stack, &mut outbox);
                }
                left = left.saturating_sub(batch.len());
                if stack.is_empty() {
                    lit.waiting.pop_front();
                }
            }
            Turn { has_more: !lit.waiting.is_empty(), letters: outbox.close(lit) }
        })
    }

    fn traverse(&self, block: &Block, medium: &mut Medium, rays: &mut [Ray], outbox: &mut Outbox) {
        let tree = self.tree;
        // What a ray loses outside the grid has escaped: its light before, less its light after.
        rays.iter().filter(|ray| ray.is_outside()).for_each(|ray| outbox.lose(tree, ray, 1.0));
        let traversal = Traversal { tree, block, medium, rays, adds_force: self.adds_force };
        in_precision!(tree.units, S => S::dispatch(self.isa, traversal));
        rays.iter().filter(|ray| ray.is_outside()).for_each(|ray| outbox.lose(tree, ray, -1.0));
    }

    /// Deals with a ray that has stopped.
    #[inline(always)]
    fn end_split_or_forward(&self, ray: &mut Ray, block: &Block, stack: &mut Vec<Ray>, outbox: &mut Outbox) {
        let tree = self.tree;
        if ray.distance >= tree.handover_distance(ray) {
            let unattenuated = tree.unattenuated(ray, PE);
            outbox.losses.handed_over.take_from(ray, unattenuated);
        }
        if tree.has_ended(ray) {
            outbox.lose(tree, ray, 1.0);
            if tree.is_cut_off(ray) {
                outbox.losses.cut_off.add(Ultraviolet::of(ray.luminosity));
            }
        } else if ray.distance >= tree.merging_distance(ray) {
            tree.merge(ray, &mut outbox.arrivals);
        } else if ray.distance < tree.split_or_end_distance(ray) {
            // It has come to the block's face, or has handed its far ultraviolet over.
            self.forward(*ray, block, stack, outbox);
        } else if tree.is_worth_splitting(ray) {
            for pixel in ray.pixel.children() {
                self.forward(tree.child(ray, pixel), block, stack, outbox);
            }
        } else if ray.is_outside() {
            outbox.lose(tree, ray, 1.0);
        } else {
            self.forward(Ray { is_last: true, ..*ray }, block, stack, outbox);
        }
    }

    /// Sends a ray to where its next cell is: out of the grid, back on this block's `stack`, or to another block.
    #[inline(always)]
    fn forward(&self, mut ray: Ray, block: &Block, stack: &mut Vec<Ray>, outbox: &mut Outbox) {
        if !self.tree.apply_boundaries(&mut ray) {
            outbox.lose(self.tree, &ray, 1.0);
        } else if (0..3).all(|axis| (ray.cell[axis] as usize).wrapping_sub(block.origin[axis]) < block.cells[axis]) {
            stack.push(ray);
        } else {
            outbox.post(self.tree, ray);
        }
    }
}

/// Moves rays of one HEALPix level, which have about the same way to go, from the top of `stack` to `batch`.
#[inline]
fn take_batch(stack: &mut Vec<Ray>, most: usize, batch: &mut Vec<Ray>) {
    let top = stack.last().expect("a stack that waits has a ray");
    let is_alike = |ray: &&Ray| ray.pixel.level == top.pixel.level && ray.is_last == top.is_last;
    let count = stack.iter().rev().take(most).take_while(is_alike).count();
    batch.clear();
    batch.extend(stack.drain(stack.len() - count..));
}
