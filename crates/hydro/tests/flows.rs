//! The scheme against exact solutions and conservation laws.

use std::f64::consts::TAU;

use photism_hydro::state::{self, DENSITY, ENERGY, FRACTIONS, MOTION, PLAIN};
use photism_hydro::{Solver, crossing_rate};
use photism_mesh::Boundary::{self, Outflow, Periodic, Reflect};
use photism_mesh::{Field, Grid};
use photism_simd::{Isa, Single};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rayon::prelude::*;

const GAMMA: f64 = 5.0 / 3.0;
const DENSITY_FLOOR: f64 = 1e-12;

type Primitive = [f64; PLAIN];

fn unit_box(cells: [usize; 3], boundary: Boundary) -> Grid {
    Grid::new(cells, [0.0; 3], [1.0; 3], [[boundary; 2]; 3])
}

fn filled(grid: &Grid, gas: impl Fn([f64; 3]) -> Primitive + Sync) -> Field {
    let mut field = Field::new(grid, PLAIN, Some(MOTION));
    field.par_blocks_mut().for_each(|(block, values)| {
        for offset in 0..block.count() {
            let u = state::conserved(&gas(grid.centre(block.cell_at(offset))).map(Single));
            (0..PLAIN).for_each(|v| values[v * block.count() + offset] = u[v].0);
        }
    });
    field
}

/// The conserved variables of every cell at time `end`, x running fastest, and the number of repairs.
fn advanced(isa: Isa, mut field: Field, end: f64) -> (Vec<[f64; PLAIN]>, u64) {
    let (grid, mut solver) = (field.grid().clone(), Solver::new(isa, DENSITY_FLOOR, &field));
    let (mut time, mut repaired) = (0.0, 0);
    while time < end {
        let rate =
            field.par_blocks().map(|(block, u)| crossing_rate(isa, &grid, u, block.count())).reduce(|| 0.0, f64::max);
        let dt = (0.3 / rate).min(end - time);
        (time, repaired) = (time + dt, repaired + solver.step(&mut field, dt));
    }
    let [nx, ny, _] = grid.cells();
    (
        (0..grid.count()).map(|n| std::array::from_fn(|v| field.at(v, [n % nx, n / nx % ny, n / (nx * ny)]))).collect(),
        repaired,
    )
}

/// The density in Sod's tube at `x / t` (Toro 2009, chapter 4).
fn sod_density(speed: f64) -> f64 {
    let (c_left, g) = (GAMMA.sqrt(), (GAMMA - 1.0) / (GAMMA + 1.0));
    let behind_fan = |p: f64| 2.0 * c_left / (GAMMA - 1.0) * (1.0 - p.powf((GAMMA - 1.0) / (2.0 * GAMMA)));
    let behind_shock = |p: f64| (p - 0.1) * (2.0 / (GAMMA + 1.0) / 0.125 / (p + g * 0.1)).sqrt();
    let p = (2..60).fold(0.5, |p: f64, i| p + (behind_fan(p) - behind_shock(p)).signum() * 0.5_f64.powi(i));
    let (u, shocked) = (behind_fan(p), 0.125 * (p + g * 0.1) / (g * p + 0.1));
    match speed {
        s if s > u * shocked / (shocked - 0.125) => 0.125,
        s if s > u => shocked,
        s => (1.0 - g - g * s / c_left).powf(2.0 / (GAMMA - 1.0)).clamp(p.powf(1.0 / GAMMA), 1.0),
    }
}

#[test]
fn sods_tube_matches_the_exact_solution_along_each_axis() {
    for (axis, isa) in (0..3).flat_map(|axis| Isa::available().map(move |isa| (axis, isa))) {
        let grid = unit_box([0, 1, 2].map(|a| if a == axis { 401 } else { 1 }), Outflow).with_block_side(150);
        let sides = [[1.0, 0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0], [0.125, 0.0, 0.0, 0.0, 0.1, 0.0, 0.0, 1.0]];
        let (cells, _) = advanced(isa, filled(&grid, |x| sides[usize::from(x[axis] > 200.0 / 401.0)]), 0.2);
        let exact = |i: usize| sod_density((i as f64 - 199.5) / 401.0 / 0.2);
        let error = cells.iter().enumerate().map(|(i, u)| (u[DENSITY] - exact(i)).abs()).sum::<f64>() / 401.0;
        assert!(error < 2.5e-3, "{error} along axis {axis}");
        // The fractions ride on the gas: each side keeps its mass.
        let molecular = cells.iter().map(|u| u[FRACTIONS + 2]).sum::<f64>();
        assert!((molecular / (201.0 * 0.125) - 1.0).abs() < 1e-9, "{molecular}");
    }
}

#[test]
fn an_oblique_sound_wave_converges_at_second_order() {
    let error = |side: usize| {
        let wave = |[x, y, z]: [f64; 3]| {
            let rise = 1e-6 * (TAU * (x + y + z)).sin();
            let v = rise / 3_f64.sqrt();
            [1.0 + rise, v, v, v, 1.0 / GAMMA + rise, 1.0, 0.0, 0.0]
        };
        let start = filled(&unit_box([side; 3], Periodic), wave);
        let [before, after] = [0.0, 1.0 / 3_f64.sqrt()].map(|end| advanced(Isa::best(), start.clone(), end).0);
        before.iter().zip(&after).map(|(a, b)| (a[DENSITY] - b[DENSITY]).abs()).sum::<f64>() / before.len() as f64
    };
    let order = (error(24) / error(48)).log2();
    assert!((1.8..2.3).contains(&order), "{order}");
}

#[test]
fn a_mirror_gives_half_of_the_symmetric_problem() {
    let blast =
        |[x, y, _]: [f64; 3]| [1.0, 0.0, 0.0, 0.0, if x.hypot(y - 0.4) < 0.2 { 100.0 } else { 1.0 }, 1.0, 0.0, 0.0];
    let faces = [Outflow; 2];
    let whole = Grid::new([32, 16, 1], [-1.0, 0.0, 0.0], [1.0; 3], [faces; 3]);
    let half = Grid::new([16, 16, 1], [0.0; 3], [1.0; 3], [[Reflect, Outflow], faces, faces]);
    let [whole, half] = [whole, half].map(|grid| advanced(Isa::best(), filled(&grid, blast), 0.1).0);
    assert_eq!(whole.chunks(32).flat_map(|row| &row[16..]).collect::<Vec<_>>(), half.iter().collect::<Vec<_>>());
}

#[test]
fn gas_that_falls_to_the_floor_is_counted() {
    let mut field = filled(&unit_box([5, 1, 1], Outflow), |[x, ..]| [1.0, x, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0]);

    assert_eq!(Solver::new(Isa::best(), 1.0, &field).step(&mut field, 0.01), 5);
    assert_eq!(field.at(DENSITY, [2, 0, 0]), 1.0);
}

#[test]
fn a_fast_wind_on_a_dense_cloud_makes_no_absurd_cells() {
    let gas = |[x, y, _]: [f64; 3]| match (x - 0.4).hypot(y - 0.5) < 0.15 {
        true => [1e4, 0.0, 0.0, 0.0, 1e-4, 0.0, 0.0, 1.0],
        false => [1.0, 1.0, 0.0, 0.0, 1e-4, 1.0, 0.0, 0.0],
    };
    for u in advanced(Isa::best(), filled(&unit_box([48, 48, 1], Outflow), gas), 1.0).0 {
        // No gas has more energy per mass than a few times the wind's.
        assert!(u[DENSITY] > 1e-6 && (0.0..3.0).contains(&(u[ENERGY] / u[DENSITY])), "{u:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_closed_box_conserves_whatever_its_blocks(
        cells in [1..14_usize, 1..9, 2..9],
        side in 1..7_usize,
        periodic in any::<bool>(),
        random in prop::collection::vec([0.5..2.0, -1.0..1.0, -1.0..1.0, -1.0..1.0, 0.5..4.0, 0.0..1.0, 0.0..1.0], 37),
    ) {
        let gas = |[x, y, z]: [f64; 3]| {
            let [density, vx, vy, vz, pressure, a, b]: [f64; 7] = random[(977.0 * x + 1733.0 * y + 3571.0 * z) as usize % 37];
            [density, vx, vy, vz, pressure, a * b, a * (1.0 - b), 1.0 - a]
        };
        let grid = unit_box(cells, if periodic { Periodic } else { Reflect });
        let [(before, _), (after, repaired)] = [0.0, 0.1].map(|end| advanced(Isa::best(), filled(&grid, gas), end));
        prop_assert_eq!(repaired, 0);
        for v in (0..PLAIN).filter(|v| periodic || !(MOTION..ENERGY).contains(v)) {
            let change = before.iter().zip(&after).map(|(a, b)| a[v] - b[v]).sum::<f64>();
            prop_assert!(change.abs() < 1e-13 * grid.count() as f64, "variable {v} changed by {change}");
        }
        for u in &after {
            prop_assert!(u[FRACTIONS..].iter().all(|&x| x >= 0.0) && (u[FRACTIONS..].iter().sum::<f64>() / u[DENSITY] - 1.0).abs() < 1e-14);
        }
        prop_assert_eq!(advanced(Isa::best(), filled(&grid.with_block_side(side), gas), 0.1).0, after);
    }
}
