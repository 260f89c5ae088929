//! The potential against Poisson's equation, direct sums and closed forms.

use std::f64::consts::{PI, TAU};

use photism_core::constants::G;
use photism_gravity::{Disc, External, PointMass, Poisson};
use photism_mesh::Boundary::{Outflow, Periodic};
use photism_mesh::{Block, Grid};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Of unit cubes.
fn grid(cells: [usize; 3], open: [bool; 3], block_side: usize) -> Grid {
    let faces = open.map(|is_open| [if is_open { Outflow } else { Periodic }; 2]);
    Grid::new(cells, [0.0; 3], cells.map(|count| count as f64), faces).with_block_side(block_side)
}

fn lumpy([i, j, k]: [usize; 3]) -> f64 {
    ((i * i + 7 * j + 13 * k * j + 3 * k) % 11) as f64 + 0.5
}

/// Hands `visit` each cell, and Φ/G at an offset from it.
fn solved(
    grid: &Grid,
    density: impl Fn([usize; 3]) -> f64 + Sync,
    mut visit: impl FnMut([usize; 3], &dyn Fn([isize; 3]) -> f64),
) {
    let mut poisson = Poisson::new(grid);
    // A second solution must find nothing left of the first.
    for _ in 0..2 {
        poisson.solve(0.0, |block, values| {
            values.iter_mut().enumerate().for_each(|(i, to)| *to = density(block.cell_at(i)))
        });
    }
    let near = poisson.potential().with_ghosts(1, 1);
    for block in grid.blocks() {
        let padded = poisson.padded(&near, &block);
        for cell in (0..block.count()).map(|offset| block.cell_at(offset)) {
            let [i, j, k] = [0, 1, 2].map(|axis| (cell[axis] - block.origin[axis]) as isize);
            visit(cell, &|[x, y, z]| padded.row(j + y, k + z)[(i + 1 + x) as usize] / G);
        }
    }
}

fn all_cells(cells: [usize; 3]) -> impl Iterator<Item = [usize; 3]> {
    let whole = Block { index: 0, origin: [0; 3], cells };
    (0..whole.count()).map(move |offset| whole.cell_at(offset))
}

const SIDES: [[isize; 3]; 6] = [[-1, 0, 0], [1, 0, 0], [0, -1, 0], [0, 1, 0], [0, 0, -1], [0, 0, 1]];

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn with_at_most_one_open_axis_the_second_difference_is_the_density(
        cells in [1..12_usize, 1..9, 1..9],
        open_axis in 0..4_usize,
        side in 1..8_usize,
    ) {
        let open = [0, 1, 2].map(|axis| axis == open_axis && cells[axis] > 1);
        let count = cells.iter().product::<usize>() as f64;
        let mean = if open.contains(&true) { 0.0 } else { all_cells(cells).map(lumpy).sum::<f64>() / count };
        solved(&grid(cells, open, side), lumpy, |cell, potential| {
            let laplacian = SIDES.map(potential).iter().sum::<f64>() - 6.0 * potential([0; 3]);
            assert!((laplacian - 4.0 * PI * (lumpy(cell) - mean)).abs() < 1e-9, "{cell:?}");
        });
    }

    #[test]
    fn an_isolated_box_and_its_ghost_cells_have_the_direct_sum(cells in [2..9_usize, 2..7, 2..7], side in 1..8_usize) {
        solved(&grid(cells, [true; 3], side), lumpy, |cell, potential| {
            for offset in SIDES {
                let distance = |other: [usize; 3]| {
                    (0..3).map(|a| (cell[a] as f64 + offset[a] as f64 - other[a] as f64).powi(2)).sum::<f64>().sqrt()
                };
                let sum: f64 = all_cells(cells).map(|other| -lumpy(other) * distance(other).recip().min(2.38)).sum();
                assert!((potential(offset) / sum - 1.0).abs() < 1e-12, "{cell:?} {offset:?}");
            }
        });
    }
}

#[test]
fn a_sheet_pulls_alike_on_both_sides_and_its_ripple_decays() {
    let sheet = |[i, _, k]: [usize; 3]| if k == 5 { 1.0 + (TAU * i as f64 / 32.0).cos() } else { 0.0 };
    let wavenumber = TAU / 32.0;
    solved(&grid([32, 3, 20], [false, false, true], 8), sheet, |[i, _, k], potential| {
        let height = (k as f64 - 5.0).abs();
        let ripple = -TAU / wavenumber * (-wavenumber * height).exp() * (wavenumber * i as f64).cos();
        assert!((potential([0; 3]) - TAU * height - ripple).abs() < 0.005 * TAU / wavenumber);
    });
}

#[test]
fn a_periodic_row_of_points_has_the_sum_of_its_images() {
    let point = |cell: [usize; 3]| f64::from(cell == [3, 0, 4]);
    solved(&grid([12, 24, 9], [true, false, true], 5), point, |[i, j, k], potential| {
        let of_row = |x: f64| -> f64 {
            let image = |n: i32| (j as f64 + 24.0 * f64::from(n)).hypot(x - 3.0).hypot(k as f64 - 4.0);
            (-4000..=4000).map(|n| -image(n).recip()).sum()
        };
        if i >= 8 {
            let exact = of_row(i as f64 + 1.0) - of_row(i as f64);
            assert!(((potential([1, 0, 0]) - potential([0; 3])) / exact - 1.0).abs() < 0.03, "{i} {j} {k}");
        }
    });
}

#[test]
fn external_accelerations_are_the_slopes_of_their_potentials() {
    let external = External {
        uniform: Some([G, -2.0 * G, 0.5 * G]),
        point_mass: Some(PointMass { mass: 30.0, position: [1.0, 2.0, -1.0], softening: 0.7 }),
        disc: Some(Disc { stars: 0.4, height: 2.0, dark_matter: 0.1, radius: 5.0 }),
    };
    let point = [0.3, 1.1, -2.5];
    for axis in 0..3 {
        let at = |shift: f64| external.at([0, 1, 2].map(|a| point[a] + if a == axis { shift } else { 0.0 })).potential;
        let slope = (at(1e-4) - at(-1e-4)) / 2e-4;
        assert!((external.at(point).acceleration[axis] / slope + 1.0).abs() < 1e-6, "{axis}");
    }
}
