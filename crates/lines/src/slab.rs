//! The lines that leave one face of a static slab, whose gas varies with depth.
//!
//! A layer's β is the mean of [`Geometry::Lvg`]'s at 2√π times the optical depth at the line's centre to each face
//! (de Jong, Boland & Dalgarno 1980). Layers are solved in turn until those depths settle. The light is then followed
//! face on, at each velocity of the line.

use std::f64::consts::PI;
use std::ops::Range;

use libm::exp;
use photism_core::constants::K_B;

use crate::colliders::Colliders;
use crate::escape::{Escape, Geometry, TWO_SQRT_PI};
use crate::one_zone::emerging_part;
use crate::solver::{Failure, Solver, THIN};
use crate::species::{Line, Species};

/// A layer is solved again once the others have changed any of its β by this part.
const TOLERANCE: f64 = 2e-3;
/// Later sweeps take only a part of each change, which ends an oscillation.
const UNDAMPED_SWEEPS: usize = 12;
const MIXING: f64 = 0.3;
const MOST_SWEEPS: usize = 300;

/// A slab's cell, or several that are merged.
#[derive(Clone, Copy, Debug)]
pub struct SlabCell {
    /// What excites the species.
    pub gas: Colliders,
    /// The species' particles in this cell, 1/cm².
    pub column: f64,
}

/// A slab, as one species has it.
#[derive(Clone, Copy, Debug)]
pub struct Slab<'a> {
    /// What emits.
    pub species: &'a Species,
    /// From the face that is seen.
    pub cells: &'a [SlabCell],
    /// The turbulent part of the Doppler parameter b, cm/s.
    pub turbulence: f64,
    /// Scales how much neighbouring cells may differ and still share their populations: 1 as a rule, 0 for never.
    pub merging: f64,
}

/// Cells that share their populations.
struct Layer {
    cells: Range<usize>,
    /// Their whole column, and the mean of their gas over it.
    mean: SlabCell,
    /// b, cm/s.
    width: f64,
    lines: Vec<InLayer>,
}

/// One line in one layer.
#[derive(Clone, Copy, Default)]
struct InLayer {
    /// τ at its centre. A maser emits, but has no depth.
    depth: f64,
    /// `τ J(T_ex)`, K.
    emission: f64,
    /// The β with which those were found.
    escape: f64,
}

impl Slab<'_> {
    /// For each of the species' `lines`, by index, and each cell: the integral over velocity of the radiation
    /// temperature that comes out from the gas up to that cell's far side, K cm/s. The background is subtracted.
    pub fn emergent(&self, lines: &[usize]) -> Result<Vec<Vec<f64>>, Failure> {
        let highest = lines.iter().map(|&line| self.species.lines[line].upper).max().unwrap_or(0);
        let mut layers = self.layers(self.species.levels[highest].energy - self.species.levels[0].energy);
        self.populate(&mut layers, Solver::up_to(self.species, highest))?;
        Ok(self.transfer(&layers, lines))
    }

    /// Merges cells of like gas, as long as they add little to the optical depth in front of them. The highest
    /// level that is wanted lies `energy` above the lowest, K.
    fn layers(&self, energy: f64) -> Vec<Layer> {
        let strongest = self.species.lines.iter().map(|line| line.strength * line.weight_ratio).fold(0.0, f64::max);
        let thin = 0.05 * PI.sqrt() * self.turbulence / strongest;
        let total: f64 = self.cells.iter().map(|cell| cell.column).sum();
        let (mut layers, mut start, mut in_front) = (Vec::new(), 0, 0.0);
        while let Some(first) = self.cells.get(start) {
            let most = self.merging * f64::min(0.4 * in_front, 0.1 * total).max(thin);
            let (mut mean, mut end) = (*first, start + 1);
            while let Some(next) = self.cells.get(end)
                && mean.column + next.column <= most
                && difference(&first.gas, &next.gas, energy) < self.merging
            {
                let column = mean.column + next.column;
                let gas = if column > 0.0 { mean.gas.toward(&next.gas, next.column / column) } else { mean.gas };
                (mean, end) = (SlabCell { gas, column }, end + 1);
            }
            let thermal = 2.0 * K_B * mean.gas.temperature / self.species.mass();
            let width = (thermal + self.turbulence * self.turbulence).sqrt();
            let lines = vec![InLayer::default(); self.species.lines.len()];
            layers.push(Layer { cells: start..end, mean, width, lines });
            (start, in_front) = (end, in_front + mean.column);
        }
        layers.retain(|layer| layer.mean.column > 0.0);
        layers
    }

    fn populate(&self, layers: &mut [Layer], mut solver: Solver) -> Result<(), Failure> {
        let lines = self.species.lines.len();
        let mut behind = vec![0.0; lines];
        for sweep in 0..MOST_SWEEPS {
            let (mut in_front, mut is_settled) = (vec![0.0; lines], true);
            for layer in &mut *layers {
                behind.iter_mut().zip(&layer.lines).for_each(|(behind, own)| *behind -= own.depth);
                let escape = |line: usize, tau: f64| through_both_faces([in_front[line], behind[line]], tau);
                if layer.is_out_of_date(&escape) {
                    layer.solve(&mut solver, &escape, if sweep < UNDAMPED_SWEEPS { 1.0 } else { MIXING })?;
                    is_settled = false;
                }
                in_front.iter_mut().zip(&layer.lines).for_each(|(in_front, own)| *in_front += own.depth);
            }
            if is_settled {
                return Ok(());
            }
            behind = in_front;
        }
        Err(Failure::NotConverged)
    }

    fn transfer(&self, layers: &[Layer], lines: &[usize]) -> Vec<Vec<f64>> {
        // Half of the profile, by the midpoint rule, out to where a line of τ = 1e8 is thin.
        let widths = || layers.iter().map(|layer| layer.width);
        let reach = 5.0 * widths().fold(0.0, f64::max);
        let step = (0.25 * widths().fold(f64::INFINITY, f64::min)).max(1e-3 * reach);
        let velocities = (reach / step).ceil() as usize;
        let mut transmitted = vec![vec![1.0; velocities]; lines.len()];
        let mut by_cell = vec![vec![0.0; self.cells.len()]; lines.len()];
        for layer in layers {
            let at_velocity = |index: usize| exp(-((index as f64 + 0.5) * step / layer.width).powi(2));
            let profile: Vec<f64> = (0..velocities).map(at_velocity).collect();
            for ((&line, transmitted), by_cell) in lines.iter().zip(&mut transmitted).zip(&mut by_cell) {
                let from_layer = 2.0 * step * layer.pass(&self.species.lines[line], line, &profile, transmitted);
                for cell in layer.cells.clone() {
                    by_cell[cell] = from_layer * (self.cells[cell].column / layer.mean.column);
                }
            }
        }
        for by_cell in &mut by_cell {
            (1..by_cell.len()).for_each(|cell| by_cell[cell] += by_cell[cell - 1]);
        }
        by_cell
    }
}

impl Layer {
    fn is_out_of_date(&self, escape: &dyn Fn(usize, f64) -> Escape) -> bool {
        let has_changed = |(index, line): (usize, &InLayer)| {
            (escape(index, line.depth).probability - line.escape).abs() > TOLERANCE * line.escape
        };
        self.lines.iter().enumerate().any(has_changed)
    }

    /// Takes this part, `mixing`, of the change in each depth.
    fn solve(
        &mut self,
        solver: &mut Solver,
        escape: &dyn Fn(usize, f64) -> Escape,
        mixing: f64,
    ) -> Result<(), Failure> {
        let column = self.mean.column / (PI.sqrt() * self.width);
        let populations = solver.solve_with(&self.mean.gas, column, escape)?;
        for (index, line) in self.lines.iter_mut().enumerate() {
            let depth = (populations.opacity(index) * column).max(0.0);
            line.depth += mixing * (depth - line.depth);
            line.emission = populations.emissivity(index) * column;
            line.escape = escape(index, depth).probability;
        }
        Ok(())
    }

    /// Sums `[J(T_ex) - J(T_CMB)] (1 - exp(-τ))` over the `profile`, times what the layers in front have
    /// `transmitted`, and dims that in turn.
    fn pass(&self, line: &Line, index: usize, profile: &[f64], transmitted: &mut [f64]) -> f64 {
        let (InLayer { depth, emission, .. }, mut sum) = (self.lines[index], 0.0);
        for (shape, transmitted) in profile.iter().zip(transmitted) {
            let tau = depth * shape;
            let emerging = emerging_part(tau);
            sum += *transmitted * shape * emerging;
            *transmitted *= 1.0 - tau * emerging;
        }
        sum * (emission - line.background() * depth)
    }
}

/// 1 where the excitation of a level of this `energy` differs by about a third, or the partners by a fifth.
fn difference(a: &Colliders, b: &Colliders, energy: f64) -> f64 {
    // Gas that is colder still emits next to nothing.
    let steepness = (energy / a.temperature).clamp(2.5, 15.0);
    let nuclei = a.atomic_hydrogen + a.protons + 2.0 * (a.para_h2 + a.ortho_h2);
    let hydrogen = (a.atomic_hydrogen - b.atomic_hydrogen).abs() / nuclei;
    // An electron excites a thousand times as fast as an atom.
    let electrons = (a.electrons - b.electrons).abs() / (a.electrons + 1e-3 * nuclei);
    ((b.temperature / a.temperature - 1.0).abs() * steepness / 0.35).max(hydrogen.max(electrons) / 0.2)
}

/// β in the middle of a layer of depth `tau`, which has these depths `beside` it.
fn through_both_faces(beside: [f64; 2], tau: f64) -> Escape {
    if beside[0] + beside[1] + tau < THIN {
        return Escape::FREE;
    }
    let [front, back] = beside.map(|beside| Geometry::Lvg.escape(TWO_SQRT_PI * (beside + 0.5 * tau)));
    let slope = if tau > 0.0 { 0.25 * TWO_SQRT_PI * (front.slope + back.slope) } else { 0.0 };
    Escape { probability: 0.5 * (front.probability + back.probability), slope }
}
