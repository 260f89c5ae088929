//! From a stage's changes to new states, a row at a time.
//!
//! In cold gas the thermal energy is a small difference of large energies, and their truncation errors swamp it.
//! There the pressure is advanced on its own, adiabatically, and the total energy follows (after Bryan et al. 1995).
//! A cell in a shock keeps its total energy, and so its heat, unless that would leave it below its adiabat.

use photism_core::constants::GAMMA;
use photism_simd::{Mask, Real, lanes_of};

use crate::line::{Line, field_energy, get, set, vectors};
use crate::stage::{Change, Shape};
use crate::state::{DENSITY, ENERGY, FRACTIONS, PLAIN, conserved, kinetic, magnetic, primitive, thermal};

/// Gas is cold if it has less thermal energy than this share of its kinetic and magnetic energy, both before and
/// after a step.
const COLD: f64 = 1e-3;
/// A cell whose density changes, or whose pressure falls, by more than this factor in half a step is not resolved in
/// time. A rise in pressure is the ordinary start of a shock, which must stay centred to keep its speed.
const ABRUPT: f64 = 1.5;
/// What a step leaves below these shares of a cell's mass and pressure is a small difference of large fluxes, with a
/// doubtful velocity and temperature.
const DRAINED: f64 = 0.25;
const STARVED: f64 = 0.05;
/// A first-order step within the Courant condition leaves a cell more of its mass than this.
const EMPTIED: f64 = 0.01;
/// Keeps a pressure positive, and gas at the floor unrepaired, however they are rounded.
const MARGIN: f64 = 1e-13;

/// What went wrong in a cell.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trouble {
    /// A first-order step may do better.
    pub is_suspect: bool,
    /// Its mass or energy has been changed to keep it physical.
    pub is_repaired: bool,
    /// It has no physical state.
    pub is_lost: bool,
}

/// Where `pressure`, which is what the total `energy` leaves, stands for under `share` of the other energies.
#[inline(always)]
fn is_cold<R: Real>(pressure: R, energy: R, share: f64) -> R::Mask {
    thermal(pressure).abs().lt((energy - thermal(pressure)) * share)
}

/// The pressure after `∂P/∂t + ∇·(P v) = (1 - γ) P ∇·v`, with `working` as the `P` on the right.
#[inline(always)]
fn adiabatic<R: Real<Scalar = f64>>(shape: &Shape, change: &Change, i: usize, old: R, working: R) -> R {
    let [volume, pressure]: [R; 2] = get(&change.fluid[shape.scheme.layout.faces()..], i);
    old + pressure + working * volume * (GAMMA - 1.0)
}

/// Turns a row of conserved states, with a ghost on each side, into the primitive states that a
/// [stage](crate::stage::Stage::climb) reads. Returns whether any may be cold.
#[inline(always)]
pub(crate) fn to_primitive<R: Real<Scalar = f64>, const MAGNETIC: bool>(shape: &Shape, row: &mut [Line]) -> bool {
    let (first, range, mut cold) = (shape.scheme.layout.faces(), shape.along_x(1, 1), false);
    for i in vectors::<R>(&range) {
        if MAGNETIC {
            let centred = centre_and_rise::<R>(get(&row[first..], i));
            set(&mut row[first..], i, centred);
        }
        let u: [R; PLAIN] = get(row, i);
        let w = primitive(&u, field_energy::<R, MAGNETIC>(row, first, i));
        let may_be_cold = is_cold(w[ENERGY], u[ENERGY], 2.0 * COLD);
        cold |= may_be_cold.any() && (may_be_cold & R::Mask::first(range.end - i)).any();
        set(row, i, w);
        for tracer in &mut row[PLAIN..first] {
            tracer.set(i, tracer.get::<R>(i) / u[DENSITY]);
        }
    }
    cold
}

/// The field at the centre and half its rise across the cell, from that through the lower and upper faces.
#[inline(always)]
fn centre_and_rise<R: Real>(mut b: [R; 6]) -> [R; 6] {
    for c in 0..3 {
        (b[c], b[3 + c]) = ((b[c] + b[3 + c]) * 0.5, (b[3 + c] - b[c]) * 0.5);
    }
    b
}

/// Sets `half`, whose lines start `lag` cells earlier, to the primitive states whose fluxes are to act over the whole
/// step: those after `change`. Marked cells keep the state `old`, and so do those that change abruptly; else a thin
/// cell that the half step has filled could lose more gas than it ever gets.
#[inline(always)]
pub(crate) fn predict<R: Real<Scalar = f64>, const MAGNETIC: bool>(
    shape: &Shape,
    old: &[Line],
    change: &Change,
    half: &mut [Line],
    lag: usize,
) {
    let layout = shape.scheme.layout;
    for i in vectors::<R>(&shape.along_x(0, 0)) {
        let (before, steps): ([R; PLAIN], [R; PLAIN]) = (get(old, i), get(change.fluid, i));
        let mut u = conserved(&before, field_energy::<R, MAGNETIC>(old, layout.faces(), i));
        let (old_energy, mut field, mut new_field) = (u[ENERGY], [R::splat(0.0); 6], [R::splat(0.0); 6]);
        for v in 0..PLAIN {
            u[v] = u[v] + steps[v];
        }
        if MAGNETIC {
            (field, new_field) = (get(&old[layout.faces()..], i), centre_and_rise(get(change.faces, i)));
            for c in 0..6 {
                new_field[c] = new_field[c] + field[c];
            }
        }
        let mut after = primitive(&u, magnetic([new_field[0], new_field[1], new_field[2]]));
        if shape.thermal {
            let cold = is_cold(before[ENERGY], old_energy, COLD) & is_cold(after[ENERGY], u[ENERGY], COLD);
            after[ENERGY] = R::select(cold, adiabatic(shape, change, i, before[ENERGY], before[ENERGY]), after[ENERGY]);
        }
        let is_gradual = after[DENSITY].lt(before[DENSITY] * ABRUPT) & before[DENSITY].lt(after[DENSITY] * ABRUPT);
        let mut stays = !(is_gradual & before[ENERGY].lt(after[ENERGY] * ABRUPT));
        if shape.marked {
            stays = stays | half[layout.variables()].get::<R>(i - lag).above(0.0);
        }
        if stays.any() {
            for v in 0..PLAIN {
                after[v] = R::select(stays, before[v], after[v]);
            }
            for c in 0..6 {
                new_field[c] = R::select(stays, field[c], new_field[c]);
            }
        }
        for v in FRACTIONS..PLAIN {
            after[v] = after[v].at_least(0.0);
        }
        set(half, i - lag, after);
        if MAGNETIC {
            set(&mut half[layout.faces()..], i - lag, new_field);
        }
        for v in PLAIN..layout.faces() {
            let tracer = (old[v].get::<R>(i) * before[DENSITY] + change.fluid[v].get::<R>(i)) / u[DENSITY];
            half[v].set(i - lag, R::select(stays, old[v].get(i), tracer.at_least(0.0)));
        }
    }
}

/// Adds `change` to the conserved states of `row`, whose primitive states at the half step are `half`, and keeps
/// them physical where that needs no neighbours. Tells `report` of each cell along x that was in trouble. Sets
/// `added` to the energy density that each cell gets beyond its fluxes, and returns whether any may have got some.
#[inline(always)]
pub(crate) fn correct<R: Real<Scalar = f64>, const MAGNETIC: bool>(
    shape: &Shape,
    row: &mut [Line],
    change: &Change,
    half: &[Line],
    added: &mut Line,
    mut report: impl FnMut(usize, Trouble),
) -> bool {
    let mut may_have_added = shape.thermal;
    let (first, floor, range) = (shape.scheme.layout.faces(), shape.scheme.density_floor, shape.along_x(0, 0));
    for i in vectors::<R>(&range) {
        let (old, mut u): ([R; PLAIN], [R; PLAIN]) = (get(row, i), get(change.fluid, i));
        for v in 0..PLAIN {
            u[v] = old[v] + u[v];
        }
        let (mut old_field, mut field) = (R::splat(-0.0), R::splat(-0.0));
        if MAGNETIC {
            let (before, mut after): ([R; 6], [R; 6]) = (get(&row[first..], i), get(change.faces, i));
            for c in 0..6 {
                after[c] = before[c] + after[c];
            }
            set(&mut row[first..], i, after);
            let ([a, b, c, ..], [x, y, z, ..]) = (centre_and_rise(before), centre_and_rise(after));
            (old_field, field) = (magnetic([a, b, c]), magnetic([x, y, z]));
        }
        let (pressure, working) = (primitive(&u, field)[ENERGY], half[ENERGY].get::<R>(i));
        let motion = kinetic(&u, u[DENSITY].recip());
        let conserved_energy = u[ENERGY];
        let mut starved = !pressure.gt((working * STARVED).max(u[ENERGY] * (0.1 * MARGIN)));
        if shape.thermal {
            let old_pressure = primitive(&old, old_field)[ENERGY];
            let cold = is_cold(old_pressure, old[ENERGY], COLD) & is_cold(pressure, u[ENERGY], COLD);
            let heat = thermal(adiabatic(shape, change, i, old_pressure, working).max(working * STARVED));
            let energy = heat.max((motion + field) * MARGIN) + (motion + field);
            let is_shocked = change.in_shock.get::<R>(i).above(0.0) & conserved_energy.gt(energy);
            u[ENERGY] = R::select(cold & !is_shocked | starved & !cold, energy, conserved_energy);
            starved = starved & !cold;
        }

        let suspect = starved | !u[DENSITY].gt(old[DENSITY] * DRAINED);
        let (thin, mut lift) = (u[DENSITY].below(floor * (1.0 - MARGIN)), R::splat(1.0));
        if (suspect | thin).any() {
            let lost = !(u[DENSITY].gt(old[DENSITY] * EMPTIED) & (u[ENERGY] + pressure).is_finite());
            for lane in lanes_of(((suspect | thin) & R::Mask::first(range.end - i)).bits()) {
                let [is_suspect, is_repaired, is_lost] =
                    [suspect.bits(), (starved | thin).bits(), lost.bits()].map(|bits| bits >> lane & 1 == 1);
                report(i + lane - range.start, Trouble { is_suspect, is_repaired, is_lost });
            }
            // The mass that lifts a cell to the floor is cold and at rest.
            let lifted = thin & !lost;
            lift = R::select(lifted, R::splat(floor) / u[DENSITY], lift);
            u[ENERGY] = R::select(lifted, u[ENERGY] - motion * lift.recip().complement(), u[ENERGY]);
            u[DENSITY] = R::select(lifted, R::splat(floor), u[DENSITY]);
            may_have_added = true;
        }
        added.set(i, u[ENERGY] - conserved_energy);
        let shares = [u[FRACTIONS].at_least(0.0), u[FRACTIONS + 1].at_least(0.0), u[FRACTIONS + 2].at_least(0.0)];
        let scale = u[DENSITY] / (shares[0] + shares[1] + shares[2]);
        for s in 0..3 {
            u[FRACTIONS + s] = shares[s] * scale;
        }
        set(row, i, u);
        for v in PLAIN..first {
            row[v].set(i, (row[v].get::<R>(i) + change.fluid[v].get::<R>(i)).at_least(0.0) * lift);
        }
    }
    may_have_added
}
