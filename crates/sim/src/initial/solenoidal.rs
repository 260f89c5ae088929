//! From a magnetic field at the cells' centres to one through their faces, without divergence.
//!
//! The field is interpolated to the faces, and the gradient of a potential is taken off (Brackbill & Barnes 1980). That is
//! the least change which does it.

use photism_hydro::state::Wall;
use photism_mesh::{Block, Boundary, Field, Grid};
use rayon::prelude::*;

/// The potential is found when no cell's `|div B| Δx` is above this share of the largest `|B|`.
const TOLERANCE: f64 = 1e-13;

/// Sums what `terms` gives for each cell's offset, in the same order on any ranks. Collective.
fn total<const N: usize>(grid: &Grid, terms: impl Fn(&Block, usize) -> [f64; N] + Sync) -> [f64; N] {
    let add = |sums: [f64; N], terms: &[f64]| std::array::from_fn(|i| sums[i] + terms[i]);
    let of_block =
        |block: Block| (0..block.count()).fold([0.0; N], |sums, offset| add(sums, &terms(&block, offset))).to_vec();
    let blocks = grid.own_blocks().collect::<Vec<_>>().into_par_iter().map(of_block);
    let sums = grid.reduce(blocks.collect(), |one, other| one.iter().zip(other).map(|(a, b)| a + b).collect());
    std::array::from_fn(|i| sums[i])
}

/// How the field at the `centres` meets each axis's mirrors; or an axis whose mirror it meets askew. Collective.
pub(super) fn walls(centres: &Field) -> Result<[Wall; 3], usize> {
    let (grid, mut walls) = (centres.grid(), [Wall::Along; 3]);
    for axis in (0..3).filter(|&axis| grid.active()[axis]) {
        let ends = [0, grid.cells()[axis] - 1];
        let mirrors: Vec<usize> =
            (0..2).filter(|&side| grid.boundaries(axis)[side] == Boundary::Reflect).map(|side| ends[side]).collect();
        let [across, one, other] = total(grid, |block, offset| {
            let touches = mirrors.contains(&block.cell_at(offset)[axis]);
            [0, 1, 2].map(|turn| {
                if touches {
                    centres.block(block.index)[(axis + turn) % 3 * block.count() + offset].powi(2)
                } else {
                    0.0
                }
            })
        });
        if across.min(one + other) > 0.1 * (across + one + other) {
            return Err(axis);
        }
        walls[axis] = if across > one + other { Wall::Across } else { Wall::Along };
    }
    Ok(walls)
}

/// The field through each cell's three lower and three upper faces, and the root mean square of the change that freed
/// it of divergence, over that of the field. Collective.
pub(super) fn on_faces(mut centres: Field, walls: [Wall; 3]) -> (Field, f64) {
    let grid = centres.grid().clone();
    let (active, sides) = (grid.active(), grid.spacing());
    // The weight of each axis in `div B Δx`.
    let shortest = (0..3).filter(|&axis| active[axis]).map(|axis| sides[axis]).fold(f64::INFINITY, f64::min);
    let weights = [0, 1, 2].map(|axis| if active[axis] { shortest / sides[axis] } else { 0.0 });
    (0..3).filter(|&axis| walls[axis] == Wall::Along).for_each(|axis| centres.set_mirror(axis, axis, axis, -1.0));
    let (near, mut faces) = (centres.with_ghosts(2, 3), Field::new(&grid, 6));
    for_each_face(&mut faces, |value, cell, axis, side| {
        let at = |steps: isize| {
            let (steps, value) =
                (if active[axis] { side + steps } else { 0 }, |steps| near.beside(axis, cell, axis, steps));
            let index = cell[axis] as isize + steps;
            // Past an outflow face, the field goes on in a straight line.
            let past = index - index.clamp(0, grid.cells()[axis] as isize - 1);
            let is_open = past != 0 && grid.boundaries(axis)[usize::from(past > 0)] == Boundary::Outflow;
            value(steps)
                + if is_open { (value(steps) - value(steps - past - past.signum())) * past.abs() as f64 } else { 0.0 }
        };
        // With these weights, the mean of two faces gives the centre back to fourth order.
        *value = ((at(-1) + at(0)) * 5.0 - (at(-2) + at(1))) / 8.0;
    });

    let divergence = |faces: &Field, block: &Block, offset: usize| {
        let value = |face: usize| faces.block(block.index)[face * block.count() + offset];
        (0..3).map(|axis| (value(3 + axis) - value(axis)) * weights[axis]).sum::<f64>()
    };
    // What flows out of the grid on balance is taken evenly off its open faces.
    let is_open = |axis: usize, side: usize| match grid.boundaries(axis)[side] {
        Boundary::Periodic => false,
        Boundary::Outflow => active[axis],
        Boundary::Reflect => active[axis] && walls[axis] == Wall::Across,
    };
    let area = |axis: usize| {
        (0..2).filter(|&side| is_open(axis, side)).count() as f64
            * weights[axis]
            * (grid.count() / grid.cells()[axis]) as f64
    };
    let excess = total(&grid, |block, offset| [divergence(&faces, block, offset)])[0] / (0..3).map(area).sum::<f64>();
    let interpolated = faces.clone();
    for_each_face(&mut faces, |value, cell, axis, side| {
        if is_open(axis, side as usize) && cell[axis] == [0, grid.cells()[axis] - 1][side as usize] {
            *value -= excess * (2 * side - 1) as f64;
        }
    });

    let mut source = Field::new(&grid, 1);
    source.par_blocks_mut().for_each(|(block, values)| {
        (0..block.count()).for_each(|offset| values[offset] = divergence(&faces, &block, offset))
    });
    let potential = potential(source, weights, TOLERANCE * largest(&faces));
    let potential = potential.with_ghosts(1, 1);
    for_each_face(&mut faces, |value, cell, axis, side| {
        *value -= (potential.beside(0, cell, axis, side) - potential.beside(0, cell, axis, side - 1)) * weights[axis];
    });
    let [change, size] = total(&grid, |block, offset| {
        let value = |field: &Field, face: usize| field.block(block.index)[face * block.count() + offset];
        let squares =
            |face| [(value(&faces, face) - value(&interpolated, face)).powi(2), value(&interpolated, face).powi(2)];
        (0..6).map(squares).fold([0.0; 2], |sums, squares| [sums[0] + squares[0], sums[1] + squares[1]])
    });
    (faces, (change / size.max(f64::MIN_POSITIVE)).sqrt())
}

/// Hands `visit` each face's value, its cell, its axis, and 0 for the lower or 1 for the upper.
fn for_each_face(faces: &mut Field, visit: impl Fn(&mut f64, [usize; 3], usize, isize) + Sync) {
    faces.par_blocks_mut().for_each(|(block, values)| {
        for (face, values) in values.chunks_mut(block.count()).enumerate() {
            values
                .iter_mut()
                .enumerate()
                .for_each(|(offset, value)| visit(value, block.cell_at(offset), face % 3, face as isize / 3));
        }
    });
}

/// Collective.
fn largest(field: &Field) -> f64 {
    let of_block =
        |(_, values): (Block, &[f64])| values.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    field.grid().reduce(field.par_blocks().map(of_block).collect(), f64::max)
}

/// Solves Poisson's equation by conjugate gradients, with no gradient through the grid's own faces. Collective.
fn potential(mut residual: Field, weights: [f64; 3], tolerance: f64) -> Field {
    let (grid, [x, y, z]) = (residual.grid().clone(), weights.map(|weight| weight * weight));
    let product = |a: &Field, b: &Field| {
        let of_block =
            |(block, a): (Block, &[f64])| a.iter().zip(b.block(block.index)).map(|(a, b)| a * b).sum::<f64>();
        grid.sum(a.par_blocks().map(of_block).collect())
    };
    let combine = |target: &mut Field, own: f64, other: &Field, weight: f64| {
        let blocks = target.par_blocks_mut().zip(other.par_blocks());
        blocks.for_each(|((_, target), (_, other))| {
            target.iter_mut().zip(other).for_each(|(a, b)| *a = own * *a + weight * b)
        });
    };
    let (mut potential, mut direction, mut image) = (residual.blank(), residual.clone(), residual.blank());
    let mut size = product(&residual, &residual);
    // The iterations needed grow with the grid's side, and this is several times as many.
    let most =
        100.0 * (0..3).filter(|&a| weights[a] > 0.0).map(|a| grid.cells()[a] as f64 / weights[a]).fold(0.0, f64::max);
    for _ in 0..most as usize {
        if largest(&residual) <= tolerance {
            break;
        }
        let near = direction.with_ghosts(1, 1);
        image.par_blocks_mut().for_each(|(block, image)| {
            let mut rows = image.chunks_mut(block.cells[0]);
            near.for_each_row(&block, |[below, here, above], j| {
                let (line, around) = (
                    here.from(0, -1, j),
                    [here.from(0, 0, j - 1), here.from(0, 0, j + 1), below.from(0, 0, j), above.from(0, 0, j)],
                );
                for (i, value) in rows.next().into_iter().flatten().enumerate() {
                    let bend = |before: f64, after: f64| (after - line[i + 1]) - (line[i + 1] - before);
                    *value = bend(line[i], line[i + 2]) * x
                        + bend(around[0][i], around[1][i]) * y
                        + bend(around[2][i], around[3][i]) * z;
                }
            });
        });
        let step = size / product(&direction, &image);
        combine(&mut potential, 1.0, &direction, step);
        combine(&mut residual, 1.0, &image, -step);
        let last = std::mem::replace(&mut size, product(&residual, &residual));
        combine(&mut direction, size / last, &residual, 1.0);
    }
    potential
}
