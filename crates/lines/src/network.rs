//! The steady state of levels that exchange particles at given rates.
//!
//! Levels are removed from the top, each handing its paths to those below it (Grassmann, Taksar & Heyman 1985,
//! Operations Research 33, 1107). Nothing is subtracted, so a nearly empty level is as exact as a full one.

use std::ops::Range;

/// A level that no rate leads down from, by its place in order of energy.
pub(crate) struct DeadEnd(pub usize);

#[derive(Clone, Debug)]
pub(crate) struct Network {
    stride: usize,
    /// From a row's level to a column's, 1/s. A removed level's column holds its particles per particle in each row.
    rates: Vec<f64>,
    /// Particles that enter each level whatever the populations, 1/s. They sum to zero.
    inflow: Vec<f64>,
    /// Particles in a level and in the removed levels that it feeds, per particle in it.
    carried: Vec<f64>,
}

impl Network {
    pub fn with_room_for(levels: usize) -> Self {
        Self { stride: 0, rates: vec![0.0; levels * levels], inflow: vec![0.0; levels], carried: vec![0.0; levels] }
    }

    pub fn clear(&mut self, levels: usize) {
        self.stride = levels;
        self.rates[..levels * levels].fill(0.0);
        self.inflow[..levels].fill(0.0);
        self.carried[..levels].fill(1.0);
    }

    /// Becomes the lowest `levels` of `other`.
    pub fn copy_lowest(&mut self, other: &Self, levels: usize) {
        self.stride = levels;
        for (row, from) in self.rates.chunks_exact_mut(levels).zip(other.rates.chunks(other.stride)).take(levels) {
            row.copy_from_slice(&from[..levels]);
        }
        self.inflow[..levels].fill(0.0);
        self.carried[..levels].copy_from_slice(&other.carried[..levels]);
    }

    pub fn rate(&mut self, from: usize, to: usize) -> &mut f64 {
        &mut self.rates[from * self.stride + to]
    }

    /// Adds a flow of particles that does not depend on the populations.
    pub fn add_flow(&mut self, from: usize, to: usize, flow: f64) {
        self.inflow[from] -= flow;
        self.inflow[to] += flow;
    }

    /// Removes `levels`, the highest that are left. One that nothing enters or leaves stays empty.
    pub fn remove(&mut self, levels: Range<usize>) -> Result<(), DeadEnd> {
        for level in levels.rev() {
            let (below, rest) = self.rates.split_at_mut(level * self.stride);
            let down = &rest[..level];
            let total: f64 = down.iter().sum();
            if total == 0.0 {
                let mut rows = below.chunks_exact(self.stride).chain(rest.chunks_exact(self.stride)).take(self.stride);
                if rows.any(|row| row[level] != 0.0) {
                    return Err(DeadEnd(level));
                }
                continue;
            }
            let lifetime = total.recip();
            let (held, carried) = (self.inflow[level] * lifetime, self.carried[level]);
            self.inflow[level] = held;
            for (from, row) in below.chunks_exact_mut(self.stride).enumerate() {
                let share = row[level] * lifetime;
                row[level] = share;
                row.iter_mut().zip(down).for_each(|(rate, onward)| *rate += share * onward);
                self.carried[from] += share * carried;
                self.inflow[from] += held * down[from];
            }
        }
        Ok(())
    }

    /// The fraction in the lowest level, once all others are removed.
    pub fn lowest_fraction(&self) -> f64 {
        let held: f64 = (1..self.stride).map(|level| self.inflow[level] * self.carried[level]).sum();
        (1.0 - held) / self.carried[0]
    }

    /// Fills in the fractions of removed `levels` from those below them.
    pub fn restore(&self, levels: Range<usize>, fractions: &mut [f64]) {
        for level in levels {
            let shares = self.rates[level..].iter().step_by(self.stride);
            let fed: f64 = fractions[..level].iter().zip(shares).map(|(fraction, share)| fraction * share).sum();
            fractions[level] = fed + self.inflow[level];
        }
    }
}
