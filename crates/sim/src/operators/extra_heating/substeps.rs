//! The substeps of a user's heating function, which all cells take together.
//!
//! Each holds the rates of its start fixed, and then adds half of what they have changed by, as Heun's method does. That
//! correction is the error of the first part: if it is too large, the substep is taken again, shorter. Without a thermal model,
//! the rates' slope is integrated exactly (Cox & Matthews 2002, eq. 22), so stiff gas needs no short substeps. With one, whose
//! balance with fixed rates must be kept, a substep is shorter than the time in which that slope acts.

use photism_core::constants::GAMMA;

use super::heat;
use crate::error::Error;
use crate::state::State;

/// The largest correction, as a share of a cell's thermal energy.
const TOLERANCE: f64 = 0.005;
/// The slope is found over this share of the energy, so that a jump in the rates gives none that is infinite.
const PROBE: f64 = 0.01;

/// erg per H nucleus.
fn energies(state: &State) -> Result<Vec<f64>, Error> {
    let pressures = state.field("pressure")?.into_iter().zip(state.field("n_H")?);
    Ok(pressures.map(|(pressure, n_h)| pressure / ((GAMMA - 1.0) * n_h)).collect())
}

/// `(e^z - 1) / z` and `(e^z - 1 - z) / z²`.
fn phi(z: f64) -> [f64; 2] {
    if z.abs() < 1e-5 { [1.0 + 0.5 * z, 0.5] } else { [z.exp_m1() / z, (z.exp_m1() - z) / (z * z)] }
}

/// Advances the gas by `dt`. `advance` takes it through a substep of some length under fixed rates. Returns what that has
/// given for those that were kept.
pub(crate) fn take<T>(
    state: &mut State,
    dt: f64,
    advance: impl Fn(&mut State, f64, &[f64]) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    let (at, volume) = (state.offsets(), state.case.grid.cell_volume());
    let (cells, has_model) = (0..state.whole().count(), state.thermal.evolves());
    let (mut done, mut length, mut kept) = (0.0, dt, Vec::new());
    for _ in 0..state.case.model.parameters().max_substeps {
        let (gas, before, rates) = (state.fields.gas.clone(), energies(state)?, state.own_heating_rates(done)?);
        heat(state, |cell| PROBE * before[at(cell)]);
        let warmer = state.own_heating_rates(done)?;
        let mut slopes: Vec<f64> =
            cells.clone().map(|i| ((warmer[i] - rates[i]) / (PROBE * before[i])).min(0.0)).collect();
        if has_model {
            length = slopes.iter().fold(length, |length, slope| length.min(slope.abs().recip()));
            slopes.fill(0.0);
        }
        let (outcome, held, corrections, error) = loop {
            state.fields.gas = gas.clone();
            length = length.min(dt - done);
            let held: Vec<f64> = cells.clone().map(|i| rates[i] * phi(slopes[i] * length)[0]).collect();
            let outcome = advance(state, length, &held)?;
            let (after, later) = (energies(state)?, state.own_heating_rates(done + length)?);
            let unforeseen = |i: usize| later[i] - rates[i] - slopes[i] * (after[i] - before[i]);
            let corrections: Vec<f64> =
                cells.clone().map(|i| length * phi(slopes[i] * length)[1] * unforeseen(i)).collect();
            let error = cells.clone().map(|i| corrections[i].abs() / after[i]).fold(0.0, f64::max) / TOLERANCE;
            if error <= 1.0 {
                break (outcome, held, corrections, error);
            }
            length *= (0.8 / error.sqrt()).max(0.1);
            if done + length <= done {
                return Err(Error::Failure("no substep is short enough for the heating function".into()));
            }
        };
        let [n_h, after] = [state.field("n_H")?, energies(state)?];
        // Without a thermal model the gain is known, whatever the floor has refused.
        let gain = |i: usize| n_h[i] * if has_model { held[i] * length } else { after[i] - before[i] };
        state.own_heating.added +=
            cells.clone().map(gain).sum::<f64>() * volume + heat(state, |cell| corrections[at(cell)]);
        kept.push(outcome);
        if length >= dt - done {
            return Ok(kept);
        }
        done += length;
        // The correction grows as the square of the length.
        length *= (0.8 / error.sqrt()).min(4.0);
    }
    Err(Error::Failure("the heating function needs more than model.max_substeps".into()))
}
