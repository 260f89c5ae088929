//! A record of small blocks, as one of a grid that is too large to run here.
//!
//! A grid of blocks that are `m` times smaller has the blocks, ranks and messages of one that is `m` times finer. Only the
//! lengths of its tasks and messages differ. Small blocks cost more for each cell, so each stage's total is taken from a record of
//! full blocks, and the small ones only say how it is spread.

use photism_mesh::Block;

use crate::record::{Event, stages};

/// Of each stretch of work between messages, so much is taken for the messages' own upkeep, s.
const UPKEEP: f32 = 1.5e-5;
/// A shorter message is a sum or a notice, whose length does not depend on the blocks.
const SHORT: u32 = 128;

/// A sweep of the hydrodynamics costs as much as this many more cells along each axis would, for its ghost cells and the upkeep
/// of its rows. With these, single blocks cost the measured 1.35 times as much as boxes of eight.
const SWEEP_MARGINS: [usize; 3] = [16, 4, 4];

/// The cost of a sweep through a box of `blocks` that are larger by `factor`, in cells. The time of small ones says little of it,
/// being nearly all margin.
pub fn sweep_cost(blocks: &[Block], factor: usize) -> f64 {
    let along = |axis: usize| {
        let first = blocks.iter().map(|block| block.origin[axis]).min().unwrap_or(0);
        let cells = blocks.iter().map(|block| block.last()[axis] + 1 - first).max().unwrap_or(0);
        (factor * cells + SWEEP_MARGINS[axis]) as f64
    };
    (0..3).map(along).product()
}

/// How many times as long a halo's `parts` would be, were their blocks of this `side` so much larger.
/// Ghost cells are as deep around any block.
pub fn halo_growth(parts: &[Block], side: usize, factor: usize) -> f32 {
    let in_full = |part: &Block| part.cells.map(|cells| if cells == side { factor * cells } else { cells });
    let full: usize = parts.iter().map(|part| in_full(part).iter().product::<usize>()).sum();
    full as f32 / parts.iter().map(Block::count).sum::<usize>().max(1) as f32
}

fn with_stages(record: &mut [Event]) -> impl Iterator<Item = (usize, &mut Event)> {
    record.iter_mut().scan(0, |stage, event| {
        if let Event::Stage(next) = event {
            *stage = usize::from(*next);
        }
        Some((*stage, event))
    })
}

/// By stage, the sum of some `part` of each stretch of work and of its weight.
fn totals(records: &mut [Vec<Event>], part: impl Fn(f32, f32) -> f32) -> Vec<f64> {
    let mut totals = vec![0.0; stages().len()];
    for (stage, event) in records.iter_mut().flat_map(|record| with_stages(record)) {
        if let Event::Work { seconds, weight, .. } = *event {
            totals[stage] += f64::from(part(seconds, weight));
        }
    }
    totals
}

/// Work that no block is charged for is the same in every cell. A rank that took far longer than the middle one met a cold cache or
/// fresh memory, which would not grow with the blocks. So each rank's share of a stage counts at most this many times that one's.
const MOST_OVER_MEDIAN: f64 = 1.5;

/// By rank and stage: the share of its `part` of the work that counts.
fn without_outliers(records: &mut [Vec<Event>], part: impl Fn(f32, f32) -> f32 + Copy) -> Vec<Vec<f64>> {
    let by_rank: Vec<Vec<f64>> = records.chunks_mut(1).map(|record| totals(record, part)).collect();
    let most = |stage: usize| {
        let mut all: Vec<f64> = by_rank.iter().map(|totals| totals[stage]).filter(|&total| total > 0.0).collect();
        all.sort_by(f64::total_cmp);
        all.get(all.len() / 2).map_or(0.0, |median| MOST_OVER_MEDIAN * median)
    };
    let most: Vec<f64> = (0..by_rank[0].len()).map(most).collect();
    by_rank
        .iter()
        .map(|totals| totals.iter().zip(&most).map(|(total, most)| (most / total).min(1.0)).collect())
        .collect()
}

/// The allocator tidies up in the same few tasks of every repeat, which a stretch of hundreds would turn into seconds. So the
/// heaviest of every so many tasks of a stage counts only as the next does.
const TASKS_PER_OUTLIER: usize = 250;

fn trim_heaviest_tasks(records: &mut [Vec<Event>]) {
    let mut by_stage: Vec<Vec<&mut f32>> = stages().iter().map(|_| Vec::new()).collect();
    for (stage, event) in records.iter_mut().flat_map(|record| with_stages(record)) {
        if let Event::Work { weight, .. } = event
            && *weight > 0.0
        {
            by_stage[stage].push(weight);
        }
    }
    for mut weights in by_stage.into_iter().filter(|weights| !weights.is_empty()) {
        let count = weights.len() / TASKS_PER_OUTLIER;
        let (heaviest, next, _) = weights.select_nth_unstable_by(count, |a, b| b.total_cmp(a));
        heaviest.iter_mut().for_each(|weight| **weight = **next);
    }
}

/// Stretches the records of `small` blocks by `factor`. Those of `full` ones are of the same grid, with as many blocks to a rank.
pub fn magnify(small: &mut [Vec<Event>], full: &mut [Vec<Event>], factor: u32) {
    trim_heaviest_tasks(small);
    let beyond_upkeep = |seconds: f32, _: f32| (seconds - UPKEEP).max(0.0);
    let wanted = totals(full, beyond_upkeep);
    let [mut weights, uncharged] = [totals(small, |_, weight| weight), totals(small, beyond_upkeep)];
    let [transforms, hydro] = ["transforms", "hydro"].map(|name| stages().iter().position(|stage| stage == name));
    // Sweeps are weighed alike in both records, so that boxes which are cut up more cost more.
    if let Some(stage) = hydro {
        weights[stage] = f64::from(factor.pow(3)) * totals(full, |_, weight| weight)[stage];
    }
    let mut of_halo = None;
    let counted = without_outliers(small, beyond_upkeep);
    let events =
        small.iter_mut().zip(&counted).flat_map(|(record, counted)| with_stages(record).map(move |one| (one, counted)));
    for ((stage, event), counted) in events {
        match event {
            Event::Work { seconds, charged, weight } => {
                let rest = beyond_upkeep(*seconds, 0.0);
                let (part, weight, all) = if weights[stage] > 0.0 {
                    (*charged, *weight, weights[stage])
                } else {
                    (rest, rest * counted[stage] as f32, uncharged[stage])
                };
                let stretch = f64::from(factor.pow(3)) * wanted[stage] / all.max(1e-12);
                *seconds = (*seconds - part).clamp(0.0, 4.0 * UPKEEP) + (f64::from(weight) * stretch) as f32;
            }
            Event::Halo(stretch) => of_halo = Some(*stretch),
            Event::Post { bytes, .. } => {
                // The transforms send whole volumes, and light crosses faces.
                let dimensions = if transforms == Some(stage) { 3 } else { 2 * u32::from(*bytes > SHORT) };
                *bytes = (*bytes as f32 * of_halo.take().unwrap_or(factor.pow(dimensions) as f32)) as u32;
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_face_of_ghost_cells_grows_as_an_area_and_a_corner_not_at_all() {
        let part = |cells| Block { index: 0, origin: [0; 3], cells };
        assert_eq!(halo_growth(&[part([8, 3, 8])], 8, 4), 16.0);
        assert_eq!(halo_growth(&[part([3, 3, 3])], 8, 4), 1.0);
        assert_eq!(halo_growth(&[part([8, 1, 1]), part([1, 1, 1])], 8, 4), 33.0 / 9.0);
    }
}
