//! The momentum that is absorbed in a source's own cell.
//!
//! There the pushes of all directions cancel, however thick the cell. So each is credited to the face through which its
//! ray leaves (after Hopkins & Grudić 2019).

use photism_core::constants::C_LIGHT;
use photism_mesh::Grid;
use photism_simd::Single;

use crate::medium::Medium;
use crate::route::Router;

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
}

/// Takes the pushes of a source off those of its own cells that this rank holds, and returns them by face. A source on a corner has none: the
/// cells around it are each pushed away. Towards the grid's faces, the push stays where it is.
pub(crate) fn open(grid: &Grid, router: &Router, source: usize, media: &mut [Medium]) -> Vec<Vent> {
    if grid.parts_around(router.home(source), [1; 3], 1).iter().all(|part| grid.slot(part.index).is_none()) {
        return Vec::new();
    }
    let mut vents: Vec<(Vent, f64)> = Vec::new();
    for mut ray in router.emit(source).filter(|ray| ray.origin.iter().any(|x| x.fract() != 0.0)) {
        if !router.place(&mut ray) || ray.is_outside() {
            continue;
        }
        let (axis, to_face) = router.next_face(&ray);
        let cell = ray.cell.map(|index| index as usize);
        let (next, mut beyond) = (cell[axis] as isize + ray.direction[axis].signum() as isize, cell);
        beyond[axis] = grid.image_along(axis, next).0;
        let block = grid.block_holding(cell);
        let Some(slot) = grid.slot(block.index).filter(|_| beyond != cell) else { continue };
        let absorbers = media[slot].absorbers_at(block.offset_of(cell));
        let (opacities, path) =
            (router.units.opacities(absorbers.map(Single)).map(|opacity| opacity.0), to_face / router.units.length);
        let absorbed = [0, 1, 2, 3].map(|band| -ray.luminosity[band] * (-opacities[band] * path).exp_m1());
        let power: f64 = absorbed.iter().sum();
        media[slot].push(block.offset_of(cell), ray.direction.map(|along| -along * power));

        let place =
            vents.iter().position(|(vent, _)| (vent.cell, vent.beyond) == (cell, beyond)).unwrap_or_else(|| {
                vents.push((Vent { source, cell, axis, beyond, force: [0.0; 3], by_gas: 0.0 }, 0.0));
                vents.len() - 1
            });
        let (vent, total) = &mut vents[place];
        (0..3).for_each(|i| vent.force[i] += ray.direction[i] * power / C_LIGHT);
        vent.by_gas += absorbed[0] * absorbers[0] / opacities[0];
        *total += power;
    }
    vents
        .into_iter()
        .filter(|vent| vent.1 > 0.0)
        .map(|(vent, total)| Vent { by_gas: vent.by_gas / total, ..vent })
        .collect()
}
