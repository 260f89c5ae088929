//! The radiation force in a source's own cell.
//!
//! There the pushes of all directions cancel, however thick the cell. So each is credited to the face through which its
//! ray leaves (after Hopkins & Grudić 2019).

use photism_core::constants::C_LIGHT;
use photism_simd::Single;

use crate::medium::{DUST, GAS, Medium};
use crate::ray::LYC;
use crate::ray_tree::{Exit, RayTree};

/// The push on the gas of a source's cell that lies towards one of its faces.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Vent {
    /// The index of the source.
    pub source: usize,
    /// The source's cell.
    pub cell: [usize; 3],
    /// The axis of the face.
    pub axis: usize,
    /// The cell beyond the face.
    pub beyond: [usize; 3],
    /// dyn.
    pub force: [f64; 3],
    /// The share of it that gas absorbs, not dust.
    pub by_gas: f64,
    /// The cell's [gas opacity](crate::Absorbers::gas_opacity) and dust, as the rays met them.
    pub met: [f64; 2],
}

/// The sums over the rays through one face.
struct FaceSum {
    /// Its `by_gas` is still a power.
    vent: Vent,
    /// Absorbed by gas and dust, erg/s.
    power: f64,
}

/// Takes the force of a source off those of its own cells that this rank holds, and returns it by face. A source on a
/// corner has none: the cells around it are each pushed away. Towards the grid's faces, the force stays where it is.
pub(crate) fn take_force(tree: &RayTree, source: usize, media: &mut [Medium]) -> Vec<Vent> {
    let grid = tree.grid;
    // A source on a shearing face has cells on the grid's far side too.
    let home = tree.source_cell(source);
    let is_at_seam = grid.shear().is_some() && (home[0] == 0 || home[0] + 1 == grid.cells()[0]);
    if !is_at_seam && grid.parts_around(home, [1; 3], 1).iter().all(|part| grid.slot(part.index).is_none()) {
        return Vec::new();
    }
    let mut sums: Vec<FaceSum> = Vec::new();
    for mut ray in tree.emit(source).filter(|ray| ray.origin.iter().any(|x| x.fract() != 0.0)) {
        if !tree.apply_boundaries(&mut ray) || ray.is_outside() {
            continue;
        }
        let Exit { axis, distance } = tree.exit(&ray);
        let cell = ray.grid_cell();
        let beyond = grid
            .cell_near(cell, [0, 1, 2].map(|other| isize::from(other == axis) * ray.direction[axis].signum() as isize));
        let block = grid.block_holding(cell);
        let Some(slot) = grid.slot(block.index).filter(|_| beyond != cell) else { continue };

        // `ΔL = L (1 - exp(-Δτ))`, as the trace found it.
        let absorbers = media[slot].absorbers_at(block.offset_of(cell));
        let opacities = tree.units.opacities(absorbers.map(Single)).map(|opacity| opacity.0);
        let path = distance / tree.units.length;
        let absorbed = [0, 1, 2, 3].map(|band| -ray.luminosity[band] * (-opacities[band] * path).exp_m1());
        let power: f64 = absorbed.iter().sum();
        media[slot].add_force(block.offset_of(cell), ray.direction.map(|along| -along * power));

        let place =
            sums.iter().position(|sum| sum.vent.cell == cell && sum.vent.beyond == beyond).unwrap_or_else(|| {
                sums.push(FaceSum {
                    vent: Vent {
                        source,
                        cell,
                        axis,
                        beyond,
                        force: [0.0; 3],
                        by_gas: 0.0,
                        met: [GAS, DUST].map(|place| absorbers[place] / tree.units.length),
                    },
                    power: 0.0,
                });
                sums.len() - 1
            });
        let sum = &mut sums[place];
        (0..3).for_each(|i| sum.vent.force[i] += ray.direction[i] * power / C_LIGHT);
        sum.vent.by_gas += absorbed[LYC] * absorbers[GAS] / opacities[LYC];
        sum.power += power;
    }
    let lit = sums.into_iter().filter(|sum| sum.power > 0.0);
    lit.map(|FaceSum { vent, power }| Vent { by_gas: vent.by_gas / power, ..vent }).collect()
}
