//! Conservation across the shearing faces (after Gressel & Ziegler 2007; Stone & Gardiner 2010, section 4).
//!
//! Each face has found its fluxes from its own ghosts, so the two differ by truncation errors. After the step, each takes
//! the mean of its own and the other's, remapped:
//!
//! - What that adds or takes is shared by the cells on both sides, in proportion to what they have. So a thin cell beside a
//!   dense one is never drained. Mass and momentum are conserved to rounding.
//! - The EMF along y is averaged on each edge, which keeps `∇·B` and the net `B_z`; that along z in its mean over y, which
//!   leaves the net `B_y` to the shear alone.
//! - The rest of the energy is heat, as far as the gas can bear it. What it cannot is counted.

use photism_mesh::{Field, Remap, RingPart, Rings, Slopes};
use photism_simd::{Kernel, Real, Scalar, load_columns, store_columns};

use crate::floors::normalize_fractions;
use crate::ledger::{Ledger, face_record};
use crate::scheme::Scheme;
use crate::state::{DENSITY, ENERGY, FRACTIONS, MOTION, PLAIN, kinetic, magnetic, thermal_energy};

/// One face takes at most this share of what a cell has.
const MOST_TAKEN: f64 = 0.4;
/// The heat changes a cell's by at most this share, times the share of the cell's energy that is heat.
const MOST_HEAT: f64 = 0.3;
/// By side: the sign with which a flux through the face adds to the cell before it.
const INWARDS: [f64; 2] = [1.0, -1.0];

/// Something of each cell of a plane's two rings.
type Pair = [Vec<f64>; 2];

/// Corrects the cells at the faces after a step of `dt` from `time`. Returns the sum of the energy densities that they have
/// gained beyond their fluxes. Collective.
pub(crate) fn apply(scheme: &Scheme, fluid: &mut Field, ledgers: &[Ledger], time: f64, dt: f64) -> f64 {
    let grid = fluid.grid().clone();
    let variables = fluid.variables();
    let read = |part: RingPart, to: &mut [f64]| match part.variable.checked_sub(variables) {
        None => fluid.read_ring(part, to),
        Some(item) => {
            let ledger = &ledgers[grid.slot(part.block.index).expect("the block is this rank's")];
            to.copy_from_slice(ledger.at_face(part.block, part.column.side, part.k, item));
        }
    };
    let matched = grid.rings([1, 0, variables + face_record::count(scheme.layout)], read, |rings| {
        let remaps = grid.remaps(grid.shear_offset_at(time + 0.5 * dt));
        let faces = Faces { length: rings.length, remaps, dt_dx: grid.spacing().map(|dx| dt / dx) };
        f64::dispatch(scheme.isa, Matching { scheme, faces, rings })
    });
    let plane = |z: usize| matched[z].as_ref().expect("a rank has the rings of its blocks");
    fluid.write_rings(|z| &plane(z).0);
    // Several ranks may have a plane, but one has its first cell.
    let of_block = |block: photism_mesh::Block| {
        (block.origin[2]..=block.last()[2]).filter(|_| block.origin[..2] == [0, 0]).map(|z| plane(z).1).sum::<f64>()
    };
    grid.sum(grid.own_blocks().map(of_block).collect())
}

/// The two faces in one plane.
struct Faces {
    length: usize,
    remaps: [Remap; 2],
    dt_dx: [f64; 3],
}

impl Faces {
    #[inline(always)]
    fn pair(&self) -> Pair {
        [vec![0.0; self.length], vec![0.0; self.length]]
    }

    /// One variable of both columns.
    #[inline(always)]
    fn rings<'a>(&self, columns: &'a [&mut [f64]; 2], variable: usize) -> [&'a [f64]; 2] {
        [&columns[0][variable * self.length..][..self.length], &columns[1][variable * self.length..][..self.length]]
    }

    /// Sets `change` to what the mean of both faces' `fluxes` adds to the cell before each.
    #[inline(always)]
    fn mismatch(&mut self, fluxes: [&[f64]; 2], change: &mut Pair) {
        for side in 0..2 {
            self.remaps[side].apply(Slopes::Limited, fluxes[1 - side], &mut change[side]);
            let factor = 0.5 * INWARDS[side] * self.dt_dx[0];
            for (change, own) in change[side].iter_mut().zip(fluxes[side]) {
                *change = (*change - own) * factor;
            }
        }
    }

    /// Shares each of the `amounts` between its cell and those opposite, by their `weights`, and leaves in its place what
    /// that cell gets. No amount takes more than the share `most` of the weights.
    #[inline(always)]
    fn share(&mut self, amounts: &mut Pair, weights: [&[f64]; 2], most: f64, scratch: &mut Pair) {
        for side in 0..2 {
            self.remaps[side].apply(Slopes::Flat, weights[1 - side], &mut scratch[side]);
            for ((per_weight, amount), own) in scratch[side].iter_mut().zip(&amounts[side]).zip(weights[side]) {
                let share = amount / (*per_weight + own);
                *per_weight = if share.abs() < f64::INFINITY { if share < -most { -most } else { share } } else { 0.0 };
            }
        }
        for side in 0..2 {
            self.remaps[side].apply(Slopes::Flat, &scratch[1 - side], &mut amounts[side]);
            for ((amount, per_weight), weight) in amounts[side].iter_mut().zip(&scratch[side]).zip(weights[side]) {
                *amount = (*amount + per_weight) * weight;
            }
        }
    }

    #[inline(always)]
    fn add(&self, columns: &mut [&mut [f64]; 2], side: usize, variable: usize, change: &[f64], factor: f64) {
        for (value, change) in columns[side][variable * self.length..].iter_mut().zip(change) {
            *value += change * factor;
        }
    }
}

#[inline(always)]
fn total([lower, upper]: [&[f64]; 2]) -> f64 {
    lower.iter().zip(upper).map(|(lower, upper)| lower + upper).sum()
}

#[inline(always)]
fn borrowed([lower, upper]: &Pair) -> [&[f64]; 2] {
    [lower, upper]
}

/// The rings have the cells' variables, and then the [records](face_record) of their faces.
struct Matching<'a> {
    scheme: &'a Scheme,
    faces: Faces,
    rings: Rings,
}

impl Kernel<f64> for Matching<'_> {
    type Output = (Rings, f64);

    #[inline(always)]
    fn run<R: Real<Scalar = f64>>(self) -> (Rings, f64) {
        let Self { scheme, mut faces, mut rings } = self;
        let columns = &mut rings.facing_mut(0);
        let mut heat = faces.pair();
        energies::<R>(scheme, columns, &mut heat);
        let mut change = faces.pair();
        let mut scratch = faces.pair();
        match_gas(scheme, &mut faces, columns, &mut change, &mut scratch);
        if scheme.layout.magnetic {
            match_field(scheme, &mut faces, columns, &mut change);
        }
        let added = match_energy::<R>(scheme, &mut faces, columns, &heat, &mut change, &mut scratch);
        (rings, added)
    }
}

/// Sets `heat` to the thermal energy that the total leaves in each cell.
#[inline(always)]
fn energies<R: Real<Scalar = f64>>(scheme: &Scheme, columns: &[&mut [f64]; 2], heat: &mut Pair) {
    let length = heat[0].len();
    for side in 0..2 {
        for first in (0..length).step_by(R::LANES) {
            let u: [R; FRACTIONS] = load_columns(&columns[side][first..], length, length - first);
            let e_mag = magnetic(scheme.layout.field::<R>(columns[side], length, first));
            let thermal = u[ENERGY] - (kinetic(&u, u[DENSITY].recip()) + e_mag);
            store_columns([thermal], &mut heat[side][first..], length, length - first);
        }
    }
}

/// Mass, momentum, species and tracers.
#[inline(always)]
fn match_gas(scheme: &Scheme, faces: &mut Faces, columns: &mut [&mut [f64]; 2], change: &mut Pair, scratch: &mut Pair) {
    let layout = scheme.layout;
    // The density goes last, since it weighs the momentum.
    for variable in (0..layout.faces()).rev().filter(|&variable| variable != ENERGY) {
        let is_momentum = (MOTION..ENERGY).contains(&variable);
        let weights = faces.rings(columns, if is_momentum { DENSITY } else { variable });
        faces.mismatch(faces.rings(columns, layout.variables() + variable), change);
        let wanted = if variable == DENSITY { total(borrowed(change)) } else { 0.0 };
        faces.share(change, weights, if is_momentum { f64::INFINITY } else { MOST_TAKEN }, scratch);
        if variable == DENSITY {
            // What the bound has held back comes from all the cells.
            let rest = (wanted - total(borrowed(change))) / total(weights);
            for side in (0..2).filter(|_| rest.is_finite()) {
                change[side].iter_mut().zip(weights[side]).for_each(|(change, weight)| *change += rest * weight);
            }
        }
        for side in 0..2 {
            faces.add(columns, side, variable, &change[side], 1.0);
        }
    }
}

/// By `∂B/∂t = -∇×E`, from the changes of the EMFs on the faces' edges.
#[inline(always)]
fn match_field(scheme: &Scheme, faces: &mut Faces, columns: &mut [&mut [f64]; 2], change: &mut Pair) {
    let layout = scheme.layout;
    let field = |face: usize, axis: usize| layout.faces() + 3 * face + axis;
    let first_emf = layout.variables() + face_record::first_emf(layout);
    let [dt_dx, _, dt_dz] = faces.dt_dx;
    for edge in 0..2 {
        faces.mismatch(faces.rings(columns, first_emf + edge), change);
        for side in 0..2 {
            faces.add(columns, side, field(edge, 2), &change[side], 1.0);
            faces.add(columns, side, field(side, 0), &change[side], -INWARDS[edge] * INWARDS[side] * dt_dz / dt_dx);
        }
    }
    let [lower, upper] = faces.rings(columns, first_emf + 2);
    let excess = lower.iter().zip(upper).map(|(lower, upper)| lower - upper).sum::<f64>();
    change[0].fill(0.5 * dt_dx * excess / faces.length as f64);
    for side in 0..2 {
        for face in 0..2 {
            faces.add(columns, side, field(face, 1), &change[0], 1.0);
        }
    }
}

/// Gives the cells the total energy that goes with their new gas and field, from the `heat` that they had. Returns what they
/// have gained beyond the fluxes.
#[inline(always)]
fn match_energy<R: Real<Scalar = f64>>(
    scheme: &Scheme,
    faces: &mut Faces,
    columns: &mut [&mut [f64]; 2],
    heat: &Pair,
    change: &mut Pair,
    scratch: &mut Pair,
) -> f64 {
    let length = faces.length;
    faces.mismatch(faces.rings(columns, scheme.layout.variables() + ENERGY), change);
    let mut left = faces.pair();
    energies::<R>(scheme, columns, &mut left);
    for side in 0..2 {
        for j in 0..length {
            change[side][j] += left[side][j] - heat[side][j];
        }
    }
    let wanted = total(borrowed(change));
    faces.share(change, borrowed(heat), MOST_TAKEN, scratch);
    for side in 0..2 {
        for first in (0..length).step_by(R::LANES) {
            let count = length - first;
            let mut u: [R; PLAIN] = load_columns(&columns[side][first..], length, count);
            let [before]: [R; 1] = load_columns(&heat[side][first..], length, count);
            let [wish]: [R; 1] = load_columns(&change[side][first..], length, count);
            let most = before.squared() / u[ENERGY] * MOST_HEAT;
            let gain = wish.min(most).max(-most);
            store_columns([gain], &mut change[side][first..], length, count);
            normalize_fractions(&mut u);
            let thermal = match &scheme.isothermal {
                Some(isothermal) => thermal_energy(isothermal.pressure(&u)),
                None => before + gain,
            };
            let e_mag = magnetic(scheme.layout.field::<R>(columns[side], length, first));
            u[ENERGY] = thermal + (kinetic(&u, u[DENSITY].recip()) + e_mag);
            store_columns(u, &mut columns[side][first..], length, count);
        }
    }
    if scheme.isothermal.is_some() { 0.0 } else { total(borrowed(change)) - wanted }
}
