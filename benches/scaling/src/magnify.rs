//! A record of small blocks, as one of a grid that is too large to run here.
//!
//! A grid of blocks that are `m` times smaller has the blocks, ranks and messages of one that is `m` times finer. Only the
//! lengths of its tasks and messages differ. Small blocks cost more for each cell, so each stage's total is taken from a record of
//! full blocks, and the small ones only say how it is spread.

use crate::record::{Event, stages};

/// Of each stretch of work between messages, so much is taken for the messages' own upkeep, s.
const UPKEEP: f32 = 1.5e-5;
/// A shorter message is a sum or a notice, whose length does not depend on the blocks.
const SHORT: u32 = 128;

fn with_stages(record: &mut [Event]) -> impl Iterator<Item = (usize, &mut Event)> {
    record.iter_mut().scan(0, |stage, event| {
        if let Event::Stage(next) = event {
            *stage = usize::from(*next);
        }
        Some((*stage, event))
    })
}

/// By stage, the sum of some `part` of each stretch of work and of what it has charged to blocks.
fn totals(records: &mut [Vec<Event>], part: impl Fn(f32, f32) -> f32) -> Vec<f64> {
    let mut totals = vec![0.0; stages().len()];
    for (stage, event) in records.iter_mut().flat_map(|record| with_stages(record)) {
        if let Event::Work { seconds, charged } = *event {
            totals[stage] += f64::from(part(seconds, charged));
        }
    }
    totals
}

/// Stretches the records of `small` blocks by `factor`. Those of `full` ones are of the same grid, with as many blocks to a rank.
pub fn magnify(small: &mut [Vec<Event>], full: &mut [Vec<Event>], factor: u32) {
    let beyond_upkeep = |seconds: f32, _: f32| (seconds - UPKEEP).max(0.0);
    let wanted = totals(full, beyond_upkeep);
    let [charged, uncharged] = [totals(small, |_, charged| charged), totals(small, beyond_upkeep)];
    let transforms = stages().iter().position(|stage| stage == "transforms");
    let mut of_halo = None;
    for (stage, event) in small.iter_mut().flat_map(|record| with_stages(record)) {
        match event {
            Event::Work { seconds, charged: own } => {
                let (part, all) = if charged[stage] > 0.0 {
                    (*own, charged[stage])
                } else {
                    (beyond_upkeep(*seconds, 0.0), uncharged[stage])
                };
                let stretch = f64::from(factor.pow(3)) * wanted[stage] / all.max(1e-12);
                *seconds = (*seconds - part).clamp(0.0, 4.0 * UPKEEP) + (f64::from(part) * stretch) as f32;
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
