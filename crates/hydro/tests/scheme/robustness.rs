//! Flows that break a plain second-order scheme.

use std::f64::consts::TAU;

use photism_hydro::state::{DENSITY, ENERGY, FRACTIONS, MOTION, PLAIN};
use photism_hydro::{Riemann, Solver};
use photism_mesh::Boundary::{Outflow, Periodic, Reflect};
use photism_mesh::Grid;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::harness::{Cell, Flow, GAMMA, Point, SOLVERS, atomic, unit_box};

#[test]
fn gas_that_falls_to_the_floor_is_counted() {
    let mut flow = Flow::new(&unit_box([5, 1, 1], Outflow), |[x, ..]| atomic(1.0, [x, 0.0, 0.0], 1.0));
    flow.scheme.density_floor = 1.0;
    assert_eq!(Solver::new(flow.scheme, &flow.fluid).step(&mut flow.fluid, 0.0, 0.01).repaired_cells, 5);
    assert_eq!(flow.fluid.at(DENSITY, [2, 0, 0]), 1.0);
}

#[test]
fn an_emptied_cell_takes_the_mean_of_its_neighbours() {
    // A step far past the Courant limit, in which the middle cell loses more than it has.
    let gas =
        |[x, ..]: Point| atomic(1.0, [if (x - 0.5).abs() < 0.05 { 0.0 } else { (x - 0.5).signum() }, 0.0, 0.0], 1.0);
    let mut flow = Flow::new(&unit_box([11, 1, 1], Outflow), gas);
    assert!(Solver::new(flow.scheme, &flow.fluid).step(&mut flow.fluid, 0.0, 0.14).repaired_cells > 0);
    let cells = flow.cells();
    assert_eq!(cells[5].conserved[DENSITY], cells[4].conserved[DENSITY]);
    assert!(
        cells[5].primitive[MOTION] == 0.0
            && (cells[5].primitive[ENERGY] / cells[4].primitive[ENERGY] - 1.0).abs() < 1e-12
    );
}

/// Einfeldt et al. (1991): gas that parts at 92% of the speed that would leave a vacuum.
#[test]
fn a_near_vacuum_needs_no_repair() {
    let (sound, speed) = ((GAMMA * 0.4).sqrt(), 2.25);
    let gas = |[x, ..]: Point| atomic(1.0, [speed * (x - 0.5).signum(), 0.0, 0.0], 0.4);
    // Two centred rarefactions, with gas at rest between them.
    let exact =
        |x: f64| (((x - 0.5).abs() / 0.1 - speed) / sound * 0.25 + 0.75).clamp(1.0 - speed / sound / 3.0, 1.0).powi(3);
    let grid = unit_box([400, 1, 1], Outflow);
    for riemann in SOLVERS {
        for start in [Flow::new(&grid, gas), Flow::magnetized(&grid, gas, [1.0, 0.0, 0.0], |_| [0.0; 3])] {
            let end = start.with(riemann).after(0.1);
            let error = end.mean(|cell| (cell.primitive[DENSITY] - exact(cell.centre[0])).abs());
            assert!(error < 5e-3 && end.repaired == 0, "{riemann:?}: {error}, {}", end.repaired);
        }
    }
}

#[test]
fn a_blast_in_a_field_of_beta_one_thousandth_stays_physical() {
    let gas = |[x, y, z]: Point| {
        atomic(1.0, [0.0; 3], if (x - 0.5).hypot(y - 0.5).hypot(z - 0.5) < 0.12 { 1e3 } else { 0.1 })
    };
    let start =
        Flow::magnetized(&unit_box([28; 3], Periodic).with_block_side(15), gas, [10.0, 10.0, 0.0], |_| [0.0; 3]);
    for riemann in SOLVERS {
        let end = start.clone().with(riemann).after(0.012);
        let [mass, energy] =
            [DENSITY, ENERGY].map(|v| end.mean(|cell| cell.conserved[v]) / start.mean(|cell| cell.conserved[v]) - 1.0);
        assert!(mass.abs() < 1e-12 && energy.abs() < 1e-2 && end.divergence() < 1e-11, "{riemann:?}: {mass} {energy}");
        let counted = end.added_energy / start.mean(|cell| cell.conserved[ENERGY]);
        assert!(energy != 0.0 && (counted - energy).abs() < 1e-12, "{riemann:?}: {counted} of {energy}");
        // A shock only adds entropy; repairs may take some.
        let least = end
            .cells()
            .iter()
            .map(|cell| cell.primitive[ENERGY] / cell.primitive[DENSITY].powf(GAMMA))
            .fold(1.0, f64::min);
        assert!(least > 1e-3, "{riemann:?}: {least}");
    }
}

/// Quirk (1994): a Mach 20 shock runs down a duct, one row of which is a little denser.
#[test]
fn a_shock_along_the_grid_grows_no_carbuncle() {
    let (mach, sound) = (20.0_f64, GAMMA.sqrt());
    let (density, pressure) = (4.0 * mach * mach / (mach * mach + 3.0), (5.0 * mach * mach - 1.0) / 4.0);
    let gas = |[x, y, _]: Point| match x < 10.0 {
        true => atomic(density, [mach * sound * (1.0 - 1.0 / density), 0.0, 0.0], pressure),
        false => atomic(if y == 6.5 { 1.001 } else { 1.0 }, [0.0; 3], 1.0),
    };
    let grid = Grid::new([400, 13, 1], [0.0; 3], [400.0, 13.0, 1.0], [[Outflow; 2], [Reflect; 2], [Outflow; 2]]);
    for riemann in SOLVERS {
        for start in [Flow::new(&grid, gas), Flow::magnetized(&grid, gas, [0.0, 0.0, 0.01], |_| [0.0; 3])] {
            let end = start.with(riemann).after(370.0 / (mach * sound));
            let sideways = end.cells().iter().map(|cell| cell.primitive[MOTION + 1].abs()).fold(0.0, f64::max);
            assert!(sideways < 1e-3 * mach * sound, "{riemann:?}: {sideways}");
        }
    }
}

#[test]
fn cold_gas_in_fast_flow_stays_on_its_adiabat() {
    // Mach 1e4, with a swell of Mach 100 that compresses the gas by half before the end.
    let gas = |[x, ..]: Point| atomic(1.0, [1.0 + 0.01 * (TAU * x).sin(), 0.0, 0.0], 1e-8);
    let end = Flow::new(&unit_box([128, 1, 1], Periodic), gas).after(5.0);
    for Cell { primitive: w, .. } in end.cells() {
        assert!((w[ENERGY] / w[DENSITY].powf(GAMMA) / 1e-8 - 1.0).abs() < 0.02, "{w:?}");
    }
    assert!(end.repaired == 0 && end.cells().iter().any(|cell| cell.primitive[DENSITY] > 1.4));
}

#[test]
fn a_cold_flow_that_hits_a_wall_gets_its_heat() {
    let grid = Grid::new([200, 1, 1], [0.0; 3], [1.0; 3], [[Reflect, Outflow]; 3]);
    let w = Flow::new(&grid, |_| atomic(1.0, [-1.0, 0.0, 0.0], 1e-9)).after(1.5).cells()[50].primitive;
    assert!((w[DENSITY] / 4.0 - 1.0).abs() < 0.01 && (w[ENERGY] * 0.75 - 1.0).abs() < 0.01, "{w:?}");
}

/// Noh's (1987) problem in a line: two cold streams meet, and the shocks leave gas at rest that is four times as dense.
#[test]
fn cold_streams_keep_their_shocks_heat_on_short_steps() {
    let gas = |[x, ..]: Point| atomic(1.0, [(0.5 - x).signum(), 0.0, 0.0], 1e-9);
    let start = Flow { courant: 2e-3, ..Flow::new(&unit_box([64, 1, 1], Outflow), gas) };
    let end = start.after(0.45);
    // The streams bring 1/2 in unit time through each end.
    assert!((end.mean(|cell| cell.conserved[ENERGY]) / 0.95 - 1.0).abs() < 1e-3 && end.added_energy.abs() < 1e-3);
    assert!((end.cells()[37].primitive[DENSITY] / 4.0 - 1.0).abs() < 0.03, "{:?}", end.cells()[37]);
}

#[test]
fn a_shock_is_the_same_in_any_frame_and_along_any_field() {
    // Rankine and Hugoniot's relations for streams that meet at 1 each.
    for pressure in [1e-4, 0.035, 0.5] {
        let shock = 2.0 / 3.0 + (4.0 / 9.0 + GAMMA * pressure).sqrt();
        for (drift, field) in
            [([50.0, 0.0, 0.0], 0.0), ([0.0, 300.0, 0.0], 0.0), ([0.0; 3], 50.0), ([50.0, 0.0, 0.0], 50.0)]
        {
            // The streams part again at the box's ends, too far off to matter.
            let gas = |[x, ..]: Point| atomic(1.0, [drift[0] + (0.5 - x).signum(), drift[1], 0.0], pressure);
            let start = Flow::magnetized(&unit_box([256, 1, 1], Periodic), gas, [field, 0.0, 0.0], |_| [0.0; 3]);
            let cells = start.after(0.2).cells();
            let half_width = 0.2 * (shock - 1.0);
            let is_shocked = |cell: &&Cell| (0.3..0.7).contains(&((cell.centre[0] - 0.5).abs() / half_width));
            let shocked: Vec<f64> = cells.iter().filter(is_shocked).map(|cell| cell.primitive[DENSITY]).collect();
            let compression = shocked.iter().sum::<f64>() / shocked.len() as f64;
            let exact = shock / (shock - 1.0);
            // A known difference: under the drift across it, the half step follows the adiabat in the shock too, and
            // the compression is up to 4.5% too low.
            let allowed = if drift[1] > 0.0 { -0.05..0.03 } else { -0.03..0.03 };
            assert!(allowed.contains(&(compression / exact - 1.0)), "{compression} for {exact}: {drift:?}, {field}");
        }
    }
}

#[test]
fn the_largest_courant_number_is_stable() {
    for cells in [[8, 1, 1], [8, 8, 1], [8; 3]] {
        let grid = unit_box(cells, Periodic);
        let gas = |x: Point| atomic(1.0, [0.0; 3], if x == grid.centre([0; 3]) { 1.01 } else { 1.0 });
        let end = Flow { courant: photism_hydro::largest_courant_number(&grid), ..Flow::new(&grid, gas) }.after(30.0);
        assert!(end.cells().iter().all(|cell| (cell.primitive[DENSITY] - 1.0).abs() < 0.01), "{cells:?}");
    }
}

#[test]
fn a_fast_wind_on_a_dense_cloud_makes_no_absurd_cells() {
    let gas = |[x, y, _]: Point| match (x - 0.4).hypot(y - 0.5) < 0.15 {
        true => [1e4, 0.0, 0.0, 0.0, 1e-4, 0.0, 0.0, 1.0],
        false => atomic(1.0, [1.0, 0.0, 0.0], 1e-4),
    };
    for riemann in SOLVERS {
        let end = Flow::new(&unit_box([48, 48, 1], Outflow), gas).with(riemann).after(1.0);
        for Cell { conserved: u, .. } in end.cells() {
            // No gas has more energy per mass than a few times the wind's.
            assert!(u[DENSITY] > 1e-6 && (0.0..3.0).contains(&(u[ENERGY] / u[DENSITY])), "{riemann:?}: {u:?}");
        }
        assert_eq!(end.repaired, 0, "{riemann:?}");
    }
}

/// Gas from a table of random numbers between -1 and 1, whose density and pressure span `decades`.
fn random_flow(grid: &Grid, table: &[[f64; 10]], decades: f64, field: Option<Point>) -> Flow {
    let drawn = |x: Point| {
        let [i, j, k] = [0, 1, 2].map(|a| (x[a] * grid.cells()[a] as f64 + 0.25) as usize % grid.cells()[a]);
        table[(i + 15 * j + 11 * k) % table.len()]
    };
    let gas = |x| {
        let [density, pressure, u, v, w, a, b, ..] = drawn(x);
        let ([density, pressure], [a, b]) =
            ([density, pressure].map(|x| 10_f64.powf(0.5 * decades * x)), [a, b].map(f64::abs));
        [density, u, v, w, pressure * density.max(1.0), a * b, a * (1.0 - b), 1.0 - a]
    };
    let tangle = if grid.boundaries(0)[0] == Periodic { 0.02 } else { 0.0 };
    field.map_or_else(
        || Flow::new(grid, gas),
        |field| Flow::magnetized(grid, gas, field, |x| [7, 8, 9].map(|i| tangle * drawn(x)[i])),
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_closed_box_conserves_whatever_its_blocks(
        cells in [1..14_usize, 1..9, 1..9],
        side in 1..7_usize,
        periodic in any::<bool>(),
        riemann in prop::sample::select(&SOLVERS[..]),
        field in prop::sample::select(&[None, Some([0.5, 0.0, 0.0]), Some([0.0, 0.0, -2.0])][..]),
        decades in prop::sample::select(&[0.6, 3.0][..]),
        table in prop::collection::vec(prop::array::uniform10(-1.0..1.0), 37),
    ) {
        let grid = unit_box(cells, if periodic { Periodic } else { Reflect });
        let start = random_flow(&grid, &table, decades, field).with(riemann);
        let (end, time) = (start.clone().after(0.02), 0.02);
        prop_assert!(end.repaired == 0 || field.is_some() && decades > 1.0 || riemann == Riemann::Roe, "{}", end.repaired);
        let is_kept = |&v: &usize| match v {
            DENSITY => true,
            ENERGY => end.repaired == 0,
            FRACTIONS.. => decades < 1.0,
            _ => periodic,
        };
        for v in (0..PLAIN).filter(is_kept) {
            let change = end.mean(|cell| cell.conserved[v]) - start.mean(|cell| cell.conserved[v]);
            prop_assert!(change.abs() < 1e-13 * start.mean(|cell| cell.conserved[ENERGY]).max(1.0), "variable {v} changed by {change}");
        }
        let gain = end.mean(|cell| cell.conserved[ENERGY]) - start.mean(|cell| cell.conserved[ENERGY]);
        prop_assert!((gain - end.added_energy).abs() < 1e-13 * start.mean(|cell| cell.conserved[ENERGY]).max(1.0));
        prop_assert!(field.is_none() || end.divergence() < 1e-12, "{}", end.divergence());
        for Cell { primitive: w, .. } in end.cells() {
            prop_assert!(w[FRACTIONS..].iter().all(|&x| x >= 0.0) && (w[FRACTIONS..].iter().sum::<f64>() - 1.0).abs() < 1e-14);
        }
        let cut = random_flow(&grid.with_block_side(side), &table, decades, field).with(riemann).after(time);
        prop_assert!(cut.cells() == end.cells() && cut.repaired == end.repaired);
    }
}
