//! The gas's motion: along the line of sight, within a cell, and its gradient.

use photism_mesh::{Block, Grid};

use crate::error::Error;
use crate::gas::{self, Gas, VELOCITY};

/// The fields that [`receding`] reads, and those that [`gradient`] does if it is needed.
pub(crate) fn fields(grid: &Grid, direction: [f64; 3], with_gradient: bool) -> impl Iterator<Item = &'static str> {
    (0..3).filter(move |&a| direction[a] != 0.0 || with_gradient && grid.active()[a]).map(|a| VELOCITY[a])
}

/// The velocity along `direction`, cm/s, with a shearing box's flow.
pub(crate) fn receding(gas: &dyn Gas, direction: [f64; 3], cells: &Block) -> Result<Vec<f64>, Error> {
    let grid = gas.grid();
    let flow = |offset| grid.shear().map_or(0.0, |shear| shear.flow_at(grid.centre_along(0, cells.cell_at(offset)[0])));
    let mut sums: Vec<f64> = (0..cells.count()).map(|offset| direction[1] * flow(offset)).collect();
    for axis in (0..3).filter(|&a| direction[a] != 0.0) {
        let component = gas::read(gas, VELOCITY[axis], cells)?;
        sums.iter_mut().zip(component).for_each(|(sum, velocity)| *sum += direction[axis] * velocity);
    }
    Ok(sums)
}

/// The mean over a cell's six faces of `|Δv_normal| / Δx`, 1/s (after Gong et al. 2018). A face with no cell beyond it
/// counts as the one opposite.
pub(crate) fn gradient(gas: &dyn Gas, cells: &Block) -> Result<Vec<f64>, Error> {
    let (grid, mut gradient) = (gas.grid(), vec![0.0; cells.count()]);
    for axis in (0..3).filter(|&a| grid.active()[a]) {
        let inside = gas::read(gas, VELOCITY[axis], cells)?;
        let ends = [cells.origin[axis], cells.last()[axis]];
        let beyond = [layer_beyond(gas, cells, axis, ends[0], -1)?, layer_beyond(gas, cells, axis, ends[1], 1)?];
        let stride: usize = cells.cells[..axis].iter().product();
        for (offset, sum) in gradient.iter_mut().enumerate() {
            let index = cells.cell_at(offset)[axis];
            let in_layer = offset % stride + offset / (stride * cells.cells[axis]) * stride;
            let jumps = [0, 1].map(|side| {
                let neighbour = if index == ends[side] {
                    beyond[side].as_ref()?[in_layer]
                } else {
                    inside[if side == 0 { offset - stride } else { offset + stride }]
                };
                Some((neighbour - inside[offset]).abs())
            });
            let both = jumps[0].or(jumps[1]).unwrap_or(0.0) + jumps[1].or(jumps[0]).unwrap_or(0.0);
            *sum += both / (6.0 * grid.spacing()[axis]);
        }
    }
    Ok(gradient)
}

/// The velocity along `axis` in the layer a `step` from the box's layer `end`. There is none past an open or a shearing face.
fn layer_beyond(gas: &dyn Gas, cells: &Block, axis: usize, end: usize, step: isize) -> Result<Option<Vec<f64>>, Error> {
    let (index, is_mirrored) = gas.grid().image_along(axis, end as isize + step);
    if index == end && !is_mirrored {
        return Ok(None);
    }
    let mut layer = *cells;
    (layer.origin[axis], layer.cells[axis]) = (index, 1);
    let sign = if is_mirrored { -1.0 } else { 1.0 };
    Ok(Some(gas::read(gas, VELOCITY[axis], &layer)?.into_iter().map(|velocity| sign * velocity).collect()))
}

/// The change of a velocity across the cell `index` of a row from `first` to `last`, limited after van Leer (1974).
/// Plain interpolation would smear a cloud's line out to the speed of a wind beside it.
#[inline]
pub(crate) fn slope(index: usize, [first, last]: [usize; 2], wraps: bool, velocity: impl Fn(usize) -> f64) -> f64 {
    let [before, middle, after] = if wraps {
        [if index == first { last } else { index - 1 }, index, if index == last { first } else { index + 1 }]
    } else if last - first < 2 {
        return velocity(last) - velocity(first);
    } else {
        // A cell at an end takes its neighbour's.
        let middle = index.clamp(first + 1, last - 1);
        [middle - 1, middle, middle + 1]
    };
    let (behind, ahead) = (velocity(middle) - velocity(before), velocity(after) - velocity(middle));
    if behind * ahead > 0.0 { 2.0 * behind * ahead / (behind + ahead) } else { 0.0 }
}
