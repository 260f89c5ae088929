//! The key `turbulence`: random velocities at the start.

use std::collections::{BTreeMap, HashMap};

use photism_hydro::state::DENSITY;
use photism_mesh::{Block, Field, Grid};
use rayon::prelude::*;

use super::regions::zones_in;
use crate::case::{Case, Turbulence, Zone};
use crate::error::Error;
use crate::state::cells::add_velocity;
use crate::waves::Waves;

/// The cells of one block that one turbulence stirs.
struct Patch {
    block: Block,
    offsets: Vec<u32>,
    /// In each of those cells, before it is scaled.
    velocities: Vec<[f64; 3]>,
}

/// Sums over cells, by density: of the three components, of the speed's square, and of 1.
type Moments = [f64; 5];

impl Patch {
    /// Sums the waves in the least box around the cells.
    fn sample(&mut self, waves: &Waves, grid: &Grid) {
        let cells = || self.offsets.iter().map(|&offset| self.block.cell_at(offset as usize));
        let origin = [0, 1, 2].map(|axis| cells().map(|cell| cell[axis]).min().unwrap_or(0));
        let sides = [0, 1, 2].map(|axis| cells().map(|cell| cell[axis] + 1 - origin[axis]).max().unwrap_or(0));
        let bounds = Block { origin, cells: sides, ..self.block };
        let mut arrays = [(); 3].map(|()| Vec::new());
        waves.for_each_row(grid, &bounds, |_, row| arrays.iter_mut().zip(row).for_each(|(all, row)| all.extend(&*row)));
        self.velocities = cells().map(|cell| arrays.each_ref().map(|array| array[bounds.offset_of(cell)])).collect();
    }

    fn moments(&self, fluid: &Field) -> Moments {
        let densities = &fluid.block(self.block.index)[DENSITY * self.block.count()..];
        self.offsets.iter().zip(&self.velocities).fold([0.0; 5], |sums, (&offset, &[u, v, w])| {
            let terms = [u, v, w, u * u + v * v + w * w, 1.0];
            std::array::from_fn(|i| sums[i] + densities[offset as usize] * terms[i])
        })
    }

    /// Adds the velocities, less their `mean` and times `scale`.
    fn kick(&self, fluid: &mut Field, mean: [f64; 3], scale: f64) {
        let cells = self.block.count();
        let fluid = fluid.block_mut(self.block.index);
        for (&offset, velocity) in self.offsets.iter().zip(&self.velocities) {
            add_velocity(fluid, cells, offset as usize, [0, 1, 2].map(|axis| (velocity[axis] - mean[axis]) * scale));
        }
    }
}

/// For each zone that is stirred, the first zone with the same turbulence.
fn first_alike(case: &Case) -> Vec<Option<usize>> {
    let mut firsts = HashMap::new();
    let first = |(index, zone): (usize, &Zone)| {
        let Turbulence { dispersion, slope, solenoidal, scales: [smallest, largest], seed } = zone.turbulence?;
        // Adding zero makes one number of 0 and -0.
        let bits = [dispersion, slope, solenoidal, smallest, largest].map(|value| (value + 0.0).to_bits());
        (dispersion > 0.0).then(|| *firsts.entry((bits, seed)).or_insert(index))
    };
    case.zones.iter().enumerate().map(first).collect()
}

/// This rank's patches in the order of their blocks, by the first zone that has their turbulence.
fn patches(case: &Case, first_alike: &[Option<usize>]) -> BTreeMap<usize, Vec<Patch>> {
    let mut all = BTreeMap::<usize, Vec<Patch>>::new();
    for block in case.grid.own_blocks() {
        let mut offsets = BTreeMap::<usize, Vec<u32>>::new();
        for (offset, zone) in (0..).zip(zones_in(case, &block)) {
            if let Some(first) = first_alike[zone] {
                offsets.entry(first).or_default().push(offset);
            }
        }
        for (first, offsets) in offsets {
            all.entry(first).or_default().push(Patch { block, offsets, velocities: Vec::new() });
        }
    }
    all
}

/// Adds each zone's turbulence to the gas. Zones with the same one share its dispersion, and gain no momentum together.
/// Collective.
pub(super) fn stir(case: &Case, fluid: &mut Field) -> Result<(), Error> {
    let (grid, zones) = (&case.grid, &case.zones);
    let first_alike = first_alike(case);
    if first_alike.iter().all(Option::is_none) {
        return Ok(());
    }
    let turbulence_of = |first: usize| zones[first].turbulence.expect("the zone is stirred");
    let mut patches = patches(case, &first_alike);
    let mut by_block: HashMap<usize, Vec<(usize, Moments)>> = HashMap::new();
    let mut drawn: Option<(Turbulence, Waves)> = None;
    for (&first, patches) in &mut patches {
        // Drawing the waves takes the longest, and they do not depend on the dispersion.
        let pattern = Turbulence { dispersion: 1.0, ..turbulence_of(first) };
        drawn.take_if(|(earlier, _)| *earlier != pattern);
        let (_, waves) = drawn.get_or_insert_with(|| (pattern, Waves::draw(grid, &pattern, None)));
        patches.par_iter_mut().for_each(|patch| patch.sample(waves, grid));
        for patch in patches {
            by_block.entry(patch.block.index).or_default().push((first, patch.moments(fluid)));
        }
    }
    let own = grid.own_blocks().map(|block| by_block.remove(&block.index).into_iter().flatten().collect());
    let totals = grid.reduce(own.collect(), |mut totals: BTreeMap<usize, Moments>, parts| {
        for (first, moments) in parts {
            totals.entry(first).or_default().iter_mut().zip(moments).for_each(|(total, moment)| *total += moment);
        }
        totals
    });
    for (first, [u, v, w, square, mass]) in totals {
        let mean = [u, v, w].map(|momentum| momentum / mass);
        let variance = square / mass - (u * u + v * v + w * w) / (mass * mass);
        if variance <= 1e-12 * square / mass {
            return Err(case.mistake(
                &format!("{}.turbulence", zones[first].key),
                "no wave between its scales fits the grid, or it has one cell",
            ));
        }
        let scale = turbulence_of(first).dispersion / variance.sqrt();
        patches.get(&first).into_iter().flatten().for_each(|patch| patch.kick(fluid, mean, scale));
    }
    Ok(())
}
