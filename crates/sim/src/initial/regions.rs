//! Which zone each cell starts in.

use photism_mesh::{AXES, Block, Grid};

use crate::case::{Case, Extent};
use crate::error::Error;

/// The cells of `block` that `extent` may hold, with one to spare for rounding.
fn around(extent: &Extent, grid: &Grid, block: &Block) -> Block {
    let [lower, upper] = extent.corners(grid);
    let mut near = *block;
    for axis in 0..3 {
        let index = |x: f64| (x - grid.min()[axis]) / grid.spacing()[axis];
        let end = ((index(upper[axis]) + 2.0) as usize).min(block.origin[axis] + block.cells[axis]);
        near.origin[axis] = ((index(lower[axis]) - 1.0) as usize).max(block.origin[axis]);
        near.cells[axis] = end.saturating_sub(near.origin[axis]);
    }
    near
}

/// For each cell of any box of the grid, the last zone that holds its centre. A region costs only the cells near it.
pub(crate) fn zones_in(case: &Case, block: &Block) -> Vec<usize> {
    let mut zones = vec![0; block.count()];
    let mut ambient_cells = block.count();
    for (index, zone) in case.zones.iter().enumerate().skip(1).rev() {
        let near = around(&zone.extent, &case.grid, block);
        for cell in (0..near.count()).map(|offset| near.cell_at(offset)) {
            let found = &mut zones[block.offset_of(cell)];
            if *found == 0 && zone.extent.holds(case.grid.centre(cell)) {
                *found = index;
                ambient_cells -= 1;
            }
        }
        if ambient_cells == 0 {
            break;
        }
    }
    zones
}

/// Refuses a field whose component through some face differs on its two sides, which is a divergence.
pub(super) fn require_solenoidal(case: &Case) -> Result<(), Error> {
    let (grid, zones) = (&case.grid.without_shear(), &case.zones);
    if zones.iter().all(|zone| zone.field == zones[0].field) {
        return Ok(());
    }
    for block in grid.own_blocks() {
        let inside = zones_in(case, &block);
        let layers_beyond = [0, 1, 2].map(|axis| {
            let mut layer = block;
            layer.origin[axis] = grid.image_along(axis, block.last()[axis] as isize + 1).0;
            layer.cells[axis] = 1;
            (layer, zones_in(case, &layer))
        });
        for (offset, axis) in (0..block.count()).flat_map(|offset| [0, 1, 2].map(|axis| (offset, axis))) {
            let (cell, name) = (block.cell_at(offset), AXES[axis]);
            let mut next = cell;
            next[axis] = grid.image_along(axis, cell[axis] as isize + 1).0;
            let (layer, beyond) = &layers_beyond[axis];
            let is_last = cell[axis] == block.last()[axis];
            let pair =
                [inside[offset], if is_last { beyond[layer.offset_of(next)] } else { inside[block.offset_of(next)] }];
            let [here, there] = pair.map(|zone| zones[zone].field.unwrap_or_default()[axis]);
            if (here - there).abs() > 1e-12 * here.abs() {
                let cause = format!(
                    "its {name} component changes along {name} after cell {cell:?}, so the field has a divergence; \
                     across a region's surface, only the components along that surface may change"
                );
                return Err(case.mistake(&format!("{}.magnetic_field", zones[pair[0].max(pair[1])].key), cause));
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        /// Half-integers put surfaces through the cells' centres.
        #[test]
        fn each_cell_has_the_last_zone_that_holds_it(
            regions in prop::collection::vec((any::<bool>(), [-8..80, -8..16, -4..8], 1..12), 0..8),
        ) {
            let mut text = "grid = { cells = [36, 5, 2], min = ['0 pc', '0 pc', '0 pc'], max = ['36 pc', '5 pc', '2 pc'] }
                time.end = '1 Myr'
                gas.n_H = 1\n".to_string();
            for (is_sphere, place, size) in regions {
                let point = |shift: i32| place.map(|halves: i32| format!("{} pc", 0.5 * f64::from(halves + shift)));
                text += &if is_sphere {
                    format!("[[region]]\nshape = 'sphere'\ncenter = {:?}\nradius = '{} pc'\n", point(0), 0.5 * f64::from(size))
                } else {
                    format!("[[region]]\nshape = 'box'\nmin = {:?}\nmax = {:?}\n", point(0), point(size))
                };
            }
            let case = Case::of(&text).unwrap();
            for block in case.grid.blocks() {
                for (offset, zone) in zones_in(&case, &block).into_iter().enumerate() {
                    let centre = case.grid.centre(block.cell_at(offset));
                    prop_assert_eq!(Some(zone), case.zones.iter().rposition(|zone| zone.extent.holds(centre)));
                }
            }
        }
    }
}
