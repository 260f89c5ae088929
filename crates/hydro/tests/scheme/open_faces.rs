//! Outflow and no-inflow faces.

use photism_hydro::state::{DENSITY, MOTION};
use photism_mesh::Boundary::{Outflow, Reflect};
use photism_mesh::Grid;

use crate::harness::{Cell, Flow, Point, SOLVERS, atomic, unit_box};

fn without_inflow(mut flow: Flow) -> Flow {
    flow.scheme.no_inflow = [[true; 2]; 3];
    flow
}

#[test]
fn a_field_does_not_grow_once_a_blast_has_left() {
    let gas = |[x, y, z]: Point| {
        atomic(1.0, [0.0; 3], if (x - 0.6).hypot(y - 0.55).hypot(z - 0.52) < 0.15 { 1e4 } else { 1.0 })
    };
    let energy = |cell: &Cell| cell.field.iter().map(|b| b * b).sum::<f64>();
    for field in [[1.5, 0.0, 0.0], [0.5, 1.0, -1.0]] {
        let start = Flow::magnetized(&unit_box([12; 3], Outflow), gas, field, |_| [0.0; 3]);
        for start in [start.clone(), without_inflow(start)] {
            let end = start.clone().after(1.0);
            assert!(end.mean(energy) < start.mean(energy) && end.divergence() < 1e-12, "{}", end.mean(energy));
        }
    }
}

#[test]
fn gas_leaves_by_one_no_inflow_face_and_none_enters_by_the_other() {
    for (axis, sign, riemann) in (0..6).map(|n| (n % 3, [1.0, -1.0][n / 3], SOLVERS[n % 3])) {
        let along = |value: f64| [0, 1, 2].map(|a| if a == axis { value } else { 0.0 });
        let grid = unit_box([0, 1, 2].map(|a| if a == axis { 64 } else { 1 }), Outflow).with_block_side(20);
        let gas = |_| atomic(1.0, along(2.0 * sign), 0.6);
        for start in [Flow::new(&grid, gas), Flow::magnetized(&grid, gas, [0.3; 3], |_| [0.0; 3])] {
            let end = without_inflow(start.with(riemann)).after(0.1);
            let mass = end.mean(|cell| cell.conserved[DENSITY]);
            assert!((mass - 0.8).abs() < 1e-9, "{mass} along {axis}, with {riemann:?}");
        }
    }
}

#[test]
fn no_inflow_faces_are_walls_to_gas_that_converges_whatever_the_blocks() {
    let gas = |x: Point| atomic(1.0 + x[0] * x[2], x.map(|x| 0.4 - x), 1.0);
    for cells in [[7, 6, 5], [2, 9, 2]] {
        let grid = Grid::new(cells, [0.0; 3], [1.0; 3], [[Reflect, Outflow], [Outflow; 2], [Outflow, Reflect]]);
        for field in [None, Some([0.0, 0.5, 0.0])] {
            let [start, cut] = [&grid, &grid.clone().with_block_side(2)].map(|grid| {
                let start =
                    field.map_or_else(|| Flow::new(grid, gas), |b| Flow::magnetized(grid, gas, b, |_| [0.0; 3]));
                without_inflow(start)
            });
            let end = start.clone().after(0.05);
            let [before, after] = [&start, &end].map(|flow| flow.mean(|cell| cell.conserved[DENSITY]));
            assert!((after - before).abs() < 1e-14, "{before} to {after} on {cells:?} in {field:?}");
            assert!(end.cells()[0].primitive[MOTION + 1] < start.cells()[0].primitive[MOTION + 1]);
            assert!(cut.after(0.05).cells() == end.cells());
        }
    }
}
