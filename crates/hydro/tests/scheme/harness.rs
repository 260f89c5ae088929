//! Sets up a fluid, advances it and reads it back.

use photism_hydro::state::{self, Layout, PLAIN, Wall};
use photism_hydro::{Riemann, Scheme, Solver, crossing_rate};
use photism_mesh::{Boundary, Field, Grid};
use photism_simd::{Isa, Single};
use rayon::prelude::*;

pub const GAMMA: f64 = 5.0 / 3.0;
pub const SOLVERS: [Riemann; 3] = [Riemann::Contact, Riemann::Roe, Riemann::Hlle];

pub type Point = [f64; 3];
pub type Primitive = [f64; PLAIN];

pub fn unit_box(cells: [usize; 3], boundary: Boundary) -> Grid {
    Grid::new(cells, [0.0; 3], [1.0; 3], [[boundary; 2]; 3])
}

pub fn atomic(density: f64, [u, v, w]: Point, pressure: f64) -> Primitive {
    [density, u, v, w, pressure, 1.0, 0.0, 0.0]
}

#[derive(Clone)]
pub struct Flow {
    pub scheme: Scheme,
    pub fluid: Field,
    pub repaired: u64,
    /// By repairs, and by the separate pressure of cold gas.
    pub added_energy: f64,
    pub outflow: f64,
    pub courant: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell {
    pub centre: Point,
    pub conserved: [f64; PLAIN],
    pub primitive: Primitive,
    pub field: Point,
}

impl Flow {
    pub fn new(grid: &Grid, gas: impl Fn(Point) -> Primitive + Sync) -> Self {
        Self::filled(grid, None, gas, |_, _| 0.0)
    }

    /// With the field `uniform` plus the curl of `potential`.
    pub fn magnetized(
        grid: &Grid,
        gas: impl Fn(Point) -> Primitive + Sync,
        uniform: Point,
        potential: impl Fn(Point) -> Point + Sync,
    ) -> Self {
        let (sides, active) = (grid.spacing(), grid.active());
        let through = |corner: [usize; 3], a: usize| {
            // The potential along `c`, on the edge that starts at `corner` or one further along `step`.
            let rise = |c: usize, step: usize| {
                let [near, far] = [0, usize::from(active[step])].map(|shift| {
                    let index = [0, 1, 2].map(|i| corner[i] + if i == step { shift } else { 0 });
                    potential(
                        [0, 1, 2]
                            .map(|i| grid.min()[i] + sides[i] * (index[i] as f64 + if i == c { 0.5 } else { 0.0 })),
                    )[c]
                });
                (far - near) / sides[step]
            };
            uniform[a] + rise((a + 2) % 3, (a + 1) % 3) - rise((a + 1) % 3, (a + 2) % 3)
        };
        Self::filled(grid, Some([0, 1, 2].map(|axis| Wall::facing(uniform, axis).unwrap_or(Wall::Along))), gas, through)
    }

    fn filled(
        grid: &Grid,
        walls: Option<[Wall; 3]>,
        gas: impl Fn(Point) -> Primitive + Sync,
        through: impl Fn([usize; 3], usize) -> f64 + Sync,
    ) -> Self {
        let layout = Layout { tracers: 0, magnetic: walls.is_some() };
        let mut fluid = layout.fluid(grid, walls.unwrap_or([Wall::Along; 3]));
        fluid.par_blocks_mut().for_each(|(block, values)| {
            for offset in 0..block.count() {
                for face in 0..layout.variables() - PLAIN {
                    let (mut corner, axis) = (block.cell_at(offset), face % 3);
                    corner[axis] += face / 3 * usize::from(grid.active()[axis]);
                    if grid.boundaries(axis)[0] == Boundary::Periodic {
                        corner[axis] %= grid.cells()[axis];
                    }
                    values[(PLAIN + face) * block.count() + offset] = through(corner, axis);
                }
                let field = state::magnetic(layout.field(values, block.count(), offset));
                let u = state::conserved(&gas(grid.centre(block.cell_at(offset))).map(Single), field);
                (0..PLAIN).for_each(|v| values[v * block.count() + offset] = u[v].0);
            }
        });
        Self {
            scheme: Scheme {
                isa: Isa::best(),
                layout,
                riemann: Riemann::Contact,
                density_floor: 1e-12,
                no_inflow: [[false; 2]; 3],
                isothermal: None,
                single: None,
            },
            fluid,
            repaired: 0,
            added_energy: 0.0,
            outflow: 0.0,
            courant: 0.3,
        }
    }

    pub fn with(mut self, riemann: Riemann) -> Self {
        self.scheme.riemann = riemann;
        self
    }

    pub fn after(mut self, end: f64) -> Self {
        let (Scheme { isa, layout, .. }, grid) = (self.scheme, self.fluid.grid().clone());
        let (mut solver, mut time) = (Solver::new(self.scheme, &self.fluid), 0.0);
        for step in 0.. {
            let rates: Vec<f64> = self.fluid.par_blocks().map(|(_, u)| crossing_rate(isa, layout, &grid, u)).collect();
            assert!(rates.iter().all(|rate| rate.is_finite()) && step < 100_000, "failed at step {step}, time {time}");
            if time >= end {
                break;
            }
            let dt = (self.courant / rates.into_iter().fold(0.0, f64::max)).min(end - time);
            let report = solver.step(&mut self.fluid, time, dt);
            time += dt;
            self.repaired += report.repaired_cells;
            self.added_energy += report.added_energy;
            self.outflow += report.outflow;
        }
        self
    }

    fn indices(&self) -> impl Iterator<Item = [usize; 3]> {
        let [nx, ny, nz] = self.fluid.grid().cells();
        (0..nx * ny * nz).map(move |n| [n % nx, n / nx % ny, n / (nx * ny)])
    }

    /// With x running fastest.
    pub fn cells(&self) -> Vec<Cell> {
        let cell = |cell| {
            let (grid, conserved) = (self.fluid.grid(), std::array::from_fn(|v| self.fluid.at(v, cell)));
            let block = grid.block_holding(cell);
            let field = self.scheme.layout.field(self.fluid.block(block.index), block.count(), block.offset_of(cell));
            let primitive = state::primitive(&conserved.map(Single), state::magnetic(field)).map(|value| value.0);
            Cell { centre: grid.centre(cell), conserved, primitive, field: field.map(|value| value.0) }
        };
        self.indices().map(cell).collect()
    }

    pub fn mean(&self, value: impl Fn(&Cell) -> f64) -> f64 {
        self.cells().iter().map(value).sum::<f64>() / self.fluid.grid().count() as f64
    }

    /// The largest divergence of the field, from the lower faces of neighbours where there are any.
    pub fn divergence(&self) -> f64 {
        let grid = self.fluid.grid();
        let rise = |cell: [usize; 3], axis: usize| {
            let mut next = cell;
            next[axis] += 1;
            let is_last = next[axis] == grid.cells()[axis];
            let upper = if is_last { self.fluid.at(PLAIN + 3 + axis, cell) } else { self.fluid.at(PLAIN + axis, next) };
            (upper - self.fluid.at(PLAIN + axis, cell)) / grid.spacing()[axis]
        };
        self.indices().map(|cell| (0..3).map(|axis| rise(cell, axis)).sum::<f64>().abs()).fold(0.0, f64::max)
    }
}
