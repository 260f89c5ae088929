//! How wrong the light of the last trace has become, in gas that has changed since.
//!
//! A cell that keeps its mean intensity absorbs in proportion to its opacity. So the light that the gas now takes, less
//! what the rays left in it, is what another step without a trace would create or lose.

use photism_mesh::{Block, Grid};
use photism_simd::Single;
use serde::{Deserialize, Serialize};

use crate::absorbers::Absorbers;
use crate::groups::distance;
use crate::medium::{FOR_H2, GAS, H2, Medium};
use crate::ray::{LW, LYC, PE};
use crate::source::Source;
use crate::units::Number;

/// Gains and losses cancel within cubes of so many cells a side. Those of single cells follow the noise of the rays,
/// which no new trace removes.
const TILE: usize = 4;
/// Each source's ionizing light is judged within so many spheres, which double from a tile's side on.
const SPHERES: usize = 6;

/// A front advances, and does not just follow the noise, if this share of a cell's photons has made ions that stay.
const ADVANCING: f64 = 0.2;
/// It also has if a cell of this optical depth has lost half of it, and so lets light through to the next.
const SHADING: f64 = 0.2;

/// Each is a share of the light that it concerns.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Staleness {
    /// The ionizing photons that are created or lost, summed without sign over the tiles.
    pub ionizing: f64,
    /// The net of them near the source that fares worst, so that a bright one does not hide a faint one's front.
    pub near_source: f64,
    /// The most of its opacity that light has taken from a thick cell at an advancing front. The cell then lets as much less
    /// light work on it, however little of a source's that is.
    pub front: f64,
    /// As `ionizing`, of the photons that dissociate H2.
    pub dissociating: f64,
    /// The absorbed power of all bands, and so the force, that is held for gas which has moved on.
    pub misplaced: f64,
}

/// What the rays have left in some cells, and how much more those now take.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Balance {
    absorbed: f64,
    excess: f64,
}

impl Balance {
    fn add(&mut self, absorbed: f64, excess: f64) {
        self.absorbed += absorbed;
        self.excess += excess;
    }

    /// Of the absorbed light, or of the `emitted` if that is more.
    fn share(self, emitted: f64) -> f64 {
        self.excess.abs() / self.absorbed.max(emitted).max(f64::MIN_POSITIVE)
    }
}

/// Of a block, in the trace's unit of power.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Sums {
    ionizing: Balance,
    dissociating: Balance,
    misplaced: Balance,
    front: f64,
    /// By source, between one sphere and the next. Empty without ionizing light.
    shells: Vec<[Balance; SPHERES]>,
}

impl Sums {
    /// `cells` gives what the block's cells now hold, in order. `bleaching` is as for [`crate::Tracer::staleness`].
    pub fn of_block<S: Number>(
        grid: &Grid,
        block: &Block,
        medium: &Medium,
        sources: &[Source],
        bleaching: f64,
        mut cells: impl Iterator<Item = Absorbers>,
    ) -> Self {
        let units = &medium.units;
        let mut sums = Self::default();
        if !medium.is_lit {
            return sums;
        }
        let per_power = bleaching * units.power * units.length / grid.cell_volume();
        let [across, along, up] = block.cells.map(|count| count.div_ceil(TILE));
        let mut tiles = vec![[Balance::default(); 2]; across * along * up];
        for k in 0..block.cells[2] {
            for (j, row) in medium.rows_of_plane(k).enumerate() {
                let tiles = &mut tiles[(k / TILE * along + j / TILE) * across..][..across];
                let stored = medium.absorbers::<S>()[row.clone()].iter().zip(&medium.absorbed::<S>()[row]);
                for (i, ((met, absorbed), now)) in stored.zip(&mut cells).enumerate() {
                    let (met, absorbed, now) =
                        (met.map(S::as_f64), absorbed.map(S::as_f64), now.in_length(units.length));
                    let [then, since] = [met, now].map(|cell| units.opacities(cell.map(Single)).map(|alpha| alpha.0));
                    let [ionizing, dissociating] = &mut tiles[i / TILE];
                    ionizing.add(absorbed[LYC], absorbed[LYC] * (since[LYC] / then[LYC] - 1.0));
                    let (removed, removable) = (met[GAS] - now[GAS], absorbed[LYC] * per_power);
                    let is_advancing = met[GAS] > 1.0 && removed > ADVANCING * removable;
                    if is_advancing || met[GAS] > SHADING && removed > 0.5 * met[GAS] {
                        sums.front = sums.front.max(removed.min(removable) / met[GAS]);
                    }
                    let per_dust = then[LW].recip();
                    let shielded = absorbed[FOR_H2] * per_dust;
                    dissociating.add(shielded * met[H2], shielded * (now[H2] - met[H2]));
                    let power = absorbed[LYC] + absorbed[PE] + absorbed[LW];
                    sums.misplaced.add(power, power * (since[LW] * per_dust - 1.0).abs());
                }
            }
        }
        for (index, [ionizing, dissociating]) in tiles.into_iter().enumerate() {
            sums.ionizing.add(ionizing.absorbed, ionizing.excess.abs());
            sums.dissociating.add(dissociating.absorbed, dissociating.excess.abs());
            if ionizing.absorbed > 0.0 {
                let tile = [index % across, index / across % along, index / (across * along)];
                let middle = [0, 1, 2].map(|axis| (tile[axis] * TILE + TILE / 2).min(block.cells[axis] - 1));
                sums.add_to_shells(
                    grid,
                    sources,
                    units.power,
                    [0, 1, 2].map(|axis| block.origin[axis] + middle[axis]),
                    ionizing,
                );
            }
        }
        sums
    }

    pub fn plus(mut self, other: Self) -> Self {
        self.front = self.front.max(other.front);
        self.shells.resize(self.shells.len().max(other.shells.len()), Default::default());
        let totals = [&mut self.ionizing, &mut self.dissociating, &mut self.misplaced];
        let parts = [other.ionizing, other.dissociating, other.misplaced];
        let pairs = totals.into_iter().zip(parts).chain(self.shells.iter_mut().flatten().zip(other.shells.concat()));
        pairs.for_each(|(total, part)| total.add(part.absorbed, part.excess));
        self
    }

    /// The tile around `cell`, in this unit of `power`. It counts for a source with no more light than that one can send it.
    fn add_to_shells(&mut self, grid: &Grid, sources: &[Source], power: f64, cell: [usize; 3], tile: Balance) {
        self.shells.resize(sources.len(), Default::default());
        let (centre, side) = (grid.centre(cell), TILE as f64 * grid.longest_active_side());
        let dimensions = grid.active().into_iter().filter(|&is_active| is_active).count() as i32;
        for (shells, source) in self.shells.iter_mut().zip(sources) {
            let sides = distance(grid.separation(source.position, centre), [0.0; 3]) / side;
            // More than the share of the source's sky that the tile covers.
            let sky = (0.5 * sides.powi(1 - dimensions)).min(1.0);
            let weight = (source.lyc / power * sky / tile.absorbed).min(1.0);
            if let Some(shell) = shells.get_mut((sides as usize).checked_ilog2().unwrap_or(0) as usize) {
                shell.add(weight * tile.absorbed, weight * tile.excess);
            }
        }
    }
}

impl Staleness {
    /// From the sums of `all` blocks, and the ionizing light that each source sends into the grid.
    pub(crate) fn new(all: &Sums, emitted: &[f64]) -> Self {
        let mut near_source = 0.0_f64;
        for (shells, &emitted) in all.shells.iter().zip(emitted).filter(|(_, emitted)| **emitted > 0.0) {
            let mut sphere = Balance::default();
            for shell in shells {
                sphere.add(shell.absorbed, shell.excess);
                near_source = near_source.max(sphere.share(emitted));
            }
        }
        Self {
            ionizing: all.ionizing.share(emitted.iter().sum()),
            near_source,
            front: all.front,
            dissociating: all.dissociating.share(0.0),
            misplaced: all.misplaced.share(0.0),
        }
    }
}
