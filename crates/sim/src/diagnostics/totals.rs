//! Sums over the grid, in an order that no count of threads or ranks changes.

use photism_core::constants::{K_B, KM, M_SUN, PC};
use photism_hydro::state::{self, DENSITY, ENERGY, FRACTIONS, Layout, MOTION, PLAIN};
use photism_mesh::{Block, Message, Plane};
use photism_simd::{Kernel, MAX_LANES, Mask, Real, Scalar, load_columns};
use rayon::prelude::*;

use super::row::Row;
use crate::state::State;

/// The shell is the gas that is denser than the ambient gas by this factor.
const SHELL_CONTRAST: f64 = 1.1;
const SUMS: usize = 15;

/// Each cell's offset from the centre along each axis, to its nearest image where the axis is periodic.
struct Offsets([Vec<f64>; 3]);

impl Offsets {
    fn new(state: &State) -> Self {
        let (grid, centre) = (&state.case.grid, state.case.centre());
        Self([0, 1, 2].map(|axis| {
            // The slack lets a vector be loaded from any cell.
            (0..grid.cells()[axis] + MAX_LANES).map(|i| grid.offset_along(axis, i, centre[axis])).collect()
        }))
    }
}

fn summed<const N: usize>(state: &State, slots: Vec<[f64; N]>) -> [f64; N]
where
    [f64; N]: Message,
{
    state.case.grid.reduce(slots, |sums, part| std::array::from_fn(|i| sums[i] + part[i]))
}

fn mean(sum: f64, count: f64) -> f64 {
    if count > 0.0 { sum / count } else { 0.0 }
}

/// Adds the history's sums, radii and shares of the ionizing photons. A radius is zero where there is no front or shell.
/// Returns the gas's momentum, g cm/s. Collective.
pub(crate) fn columns(state: &State, row: &mut Row) -> [f64; 3] {
    let offsets = Offsets::new(state);
    let shell_density = SHELL_CONTRAST * state.eos.ambient.n_h * state.eos.mass_per_h;
    let sums =
        |(block, fluid)| f64::dispatch(state.eos.isa, BlockSums { block, fluid, offsets: &offsets, shell_density });
    let sums: [f64; SUMS] = summed(state, state.fields.gas.fluid.par_blocks().map(sums).collect());
    let [mass, energy, kinetic, radial_momentum, ionized, molecular, x, y, z, reynolds, ..] =
        sums.map(|sum| sum * state.case.grid.cell_volume());
    let [.., front_sum, front_cells, shell_sum, shell_cells, ionized_cells] = sums;
    let is_sharp = front_cells == 0.0 && ionized_cells > 0.0;
    let front_radius = if is_sharp { sharp_front_radius(state, &offsets) } else { mean(front_sum, front_cells) };
    let [magnetic, maxwell, divergence] = if state.eos.layout.magnetic { magnetism(state) } else { [0.0; 3] };
    let magnetic = magnetic * state.case.grid.cell_volume();
    let photons = state.light.photons;

    row.add("mass_Msun", mass / M_SUN);
    row.add("energy_erg", energy);
    row.add("kinetic_erg", kinetic);
    row.add("thermal_erg", energy - kinetic - magnetic);
    row.add("magnetic_erg", magnetic);
    row.add("radial_momentum_Msun_kms", radial_momentum / (M_SUN * KM));
    row.add("ionized_mass_Msun", ionized / M_SUN);
    row.add("molecular_mass_Msun", molecular / M_SUN);
    row.add("front_radius_pc", front_radius / PC);
    row.add("shell_radius_pc", mean(shell_sum, shell_cells) / PC);
    row.add("f_gas", mean(photons.gas, photons.emitted));
    row.add("f_dust", mean(photons.dust, photons.emitted));
    row.add("f_escape", mean(photons.escaped, photons.emitted));
    row.add("div_B", divergence);
    if state.case.grid.shear().is_some() {
        let cells = state.case.grid.count() as f64;
        row.add("reynolds_stress_K_cm3", reynolds / (K_B * cells * state.case.grid.cell_volume()));
        row.add("maxwell_stress_K_cm3", maxwell / (K_B * cells));
    }
    [x, y, z]
}

struct BlockSums<'a> {
    block: Block,
    fluid: &'a [f64],
    offsets: &'a Offsets,
    shell_density: f64,
}

impl Kernel<f64> for BlockSums<'_> {
    type Output = [f64; SUMS];

    #[inline(always)]
    fn run<R: Real<Scalar = f64>>(self) -> [f64; SUMS] {
        let (Block { origin, cells: [nx, ny, nz], .. }, Offsets(offsets), one) =
            (self.block, self.offsets, R::splat(1.0));
        let mut sums = [R::splat(0.0); SUMS];
        for row in 0..ny * nz {
            let (y, z) = (R::splat(offsets[1][origin[1] + row % ny]), R::splat(offsets[2][origin[2] + row / ny]));
            for i in (0..nx).step_by(R::LANES) {
                let u: [R; PLAIN] = load_columns(&self.fluid[row * nx + i..], nx * ny * nz, nx - i);
                let x = R::load(&offsets[0][origin[0] + i..]);
                let (radius, per_density) = ((x * x + y * y + z * z).sqrt(), u[DENSITY].recip());
                let x_hii = u[FRACTIONS + 1] * per_density;
                let (in_front, in_shell) =
                    (!x_hii.below(0.1) & !x_hii.above(0.9), u[DENSITY].above(self.shell_density));
                let mut terms = [
                    u[DENSITY],
                    u[ENERGY],
                    state::kinetic(&u, per_density),
                    (u[MOTION] * x + u[MOTION + 1] * y + u[MOTION + 2] * z) / radius.at_least(f64::MIN_POSITIVE),
                    u[FRACTIONS + 1],
                    u[FRACTIONS + 2],
                    u[MOTION],
                    u[MOTION + 1],
                    u[MOTION + 2],
                    u[MOTION] * u[MOTION + 1] * per_density,
                    radius.only_if(in_front),
                    one.only_if(in_front),
                    radius.only_if(in_shell),
                    one.only_if(in_shell),
                    one.only_if(x_hii.above(0.5)),
                ];
                if nx - i < R::LANES {
                    for term in &mut terms {
                        *term = term.only_if(R::Mask::first(nx - i));
                    }
                }
                for s in 0..SUMS {
                    sums[s] = sums[s] + terms[s];
                }
            }
        }
        sums.map(|sum| sum.lanes().iter().sum())
    }
}

/// The sums of the cells' magnetic energy densities and of their stresses `-B_x B_y`, and the largest `|div B| Δx` over the largest `|B|`.
fn magnetism(state: &State) -> [f64; 3] {
    let (layout, sides) = (state.eos.layout, state.case.grid.spacing());
    let weights = sides.map(|side| sides.into_iter().fold(f64::INFINITY, f64::min) / side);
    let of_block =
        |(_, fluid): (Block, &[f64])| f64::dispatch(state.case.model.isa(), Magnetism { layout, fluid, weights });
    let join = |a: [f64; 4], b: [f64; 4]| [a[0] + b[0], a[1] + b[1], a[2].max(b[2]), a[3].max(b[3])];
    let [energy, stress, strongest, divergence] =
        state.case.grid.reduce(state.fields.gas.fluid.par_blocks().map(of_block).collect(), join);
    [energy, stress, mean(divergence, (2.0 * strongest).sqrt())]
}

struct Magnetism<'a> {
    layout: Layout,
    fluid: &'a [f64],
    weights: [f64; 3],
}

impl Kernel<f64> for Magnetism<'_> {
    /// The sums of the energy densities and of the stresses; the largest energy density and the largest divergence.
    type Output = [f64; 4];

    #[inline(always)]
    fn run<R: Real<Scalar = f64>>(self) -> [f64; 4] {
        let (count, [x, y, z]) = (self.fluid.len() / self.layout.variables(), self.weights);
        let [mut sum, mut stress, mut strongest, mut divergence] = [R::splat(0.0); 4];
        for first in (0..count).step_by(R::LANES) {
            let field: [R; 3] = self.layout.field(self.fluid, count, first);
            let energy = state::magnetic(field);
            let is_cell = R::Mask::first((count - first).min(R::LANES));
            let b: [R; 6] = load_columns(&self.fluid[self.layout.faces() * count + first..], count, count - first);
            sum = sum + energy.only_if(is_cell);
            stress = stress - (field[0] * field[1]).only_if(is_cell);
            strongest = strongest.max(energy);
            divergence = divergence.max(((b[3] - b[0]) * x + (b[4] - b[1]) * y + (b[5] - b[2]) * z).abs());
        }
        let largest = |values: &R| values.lanes().iter().copied().fold(0.0, f64::max);
        [sum.lanes().iter().sum(), stress.lanes().iter().sum(), largest(&strongest), largest(&divergence)]
    }
}

/// The mean distance of the faces across which x_HII passes 0.5.
fn sharp_front_radius(state: &State, Offsets(offsets): &Offsets) -> f64 {
    let (fluid, grid) = (&state.fields.gas.fluid, &state.case.grid);
    let (active, spacing, near) = (grid.active(), grid.spacing(), fluid.with_ghosts(1, PLAIN));
    let block_sums = |(block, _): (Block, _)| {
        let ([mut sum, mut faces], mut offset) = ([0.0; 2], 0);
        near.for_each_row(&block, |[_, here, above], j| {
            for i in 0..block.cells[0] as isize {
                let is_ionized = |(plane, i, j): (&Plane, isize, isize)| {
                    plane.from(FRACTIONS + 1, i, j)[0] > 0.5 * plane.from(DENSITY, i, j)[0]
                };
                for (axis, next) in [(here, i + 1, j), (here, i, j + 1), (above, i, j)].into_iter().enumerate() {
                    if active[axis] && is_ionized(next) != is_ionized((here, i, j)) {
                        let cell = block.cell_at(offset);
                        let face =
                            [0, 1, 2].map(|a| offsets[a][cell[a]] + if a == axis { 0.5 * spacing[a] } else { 0.0 });
                        (sum, faces) = (sum + face.iter().map(|x| x * x).sum::<f64>().sqrt(), faces + 1.0);
                    }
                }
                offset += 1;
            }
        });
        [sum, faces]
    };
    let [sum, faces] = summed(state, fluid.par_blocks().map(block_sums).collect());
    mean(sum, faces)
}
