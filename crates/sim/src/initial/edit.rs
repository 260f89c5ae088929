//! Setting one field of gas that is already there.

use photism_core::Gas;
use photism_simd::Single;
use rayon::prelude::*;

use super::arrays::{MAGNETIC_FIELD, Quantity, VELOCITY};
use crate::case::schema::ThermalChoice;
use crate::error::Error;
use crate::state::State;
use crate::state::cells::Cell;
use crate::state::equation_of_state::EquationOfState;
use crate::state::fields::OTHER_ELECTRONS;

/// Why this simulation cannot take a field that a file could give.
fn obstacle(state: &State, name: &str) -> Option<&'static str> {
    let has_two_temperatures = state.case.tables.physics.thermal == ThermalChoice::TwoTemperature;
    match name {
        _ if MAGNETIC_FIELD.contains(&name) => Some("one component alone would have a divergence; give it in gas.file"),
        "z_gas" | "z_dust" if !state.eos.has_scalars() => {
            Some("it is the same everywhere, unless regions differ in it or gas.file has it")
        }
        "temperature" | "pressure" | "x_H2" | "x_e" | "z_dust" if has_two_temperatures => {
            Some("gas of two temperatures is atomic hydrogen alone, as warm as [two_temperature] and x_HII make it")
        }
        "temperature" | "pressure" | "x_e" if state.eos.isothermal.is_some() => {
            Some("isothermal gas has gas.T everywhere, and only the electrons of H+")
        }
        _ => None,
    }
}

/// Atomic hydrogen makes room, and only after that the other species.
fn set_share(share: f64, own: &mut f64, atomic: &mut f64, other: &mut f64) {
    *own = share.clamp(0.0, 1.0);
    *other = other.min(1.0 - *own);
    *atomic = 1.0 - *own - *other;
}

/// All else stays, the temperature included; only the pressure gives way, or for a new pressure the temperature.
fn set(eos: &EquationOfState, cell: &mut Cell, name: &str, value: f64) {
    let other_electrons = cell.gas.x_e - cell.gas.x_hii;
    let Gas { temperature, x_hi, x_hii, x_h2, x_e } = &mut cell.gas;
    let mut molecular = 2.0 * *x_h2;
    match name {
        "density" => cell.conditions.n_h = value / eos.mass_per_h,
        "n_H" => cell.conditions.n_h = value,
        "temperature" => *temperature = value,
        "pressure" => *temperature *= value / cell.pressure,
        "x_H2" => set_share(2.0 * value, &mut molecular, x_hi, x_hii),
        "x_HII" => set_share(value, x_hii, x_hi, &mut molecular),
        "z_gas" => cell.conditions.z_gas = value,
        "z_dust" => cell.conditions.z_dust = value,
        _ => VELOCITY.iter().zip(&mut cell.velocity).filter(|axis| *axis.0 == name).for_each(|axis| *axis.1 = value),
    }
    *x_h2 = 0.5 * molecular;
    *x_e = if name == "x_e" { value.max(*x_hii) } else { *x_hii + other_electrons };
}

/// From `values` for the whole grid, with x running fastest. After an error the gas is as it was.
pub(crate) fn set_field(state: &mut State, name: &str, values: &[f64]) -> Result<(), Error> {
    let quantity = Quantity::named(name)?;
    if let Some(cause) = obstacle(state, name) {
        return Err(Error::Input(format!("cannot set {name:?}: {cause}")));
    }
    quantity.require_fit(values, state.cells())?;

    let whole = state.whole();
    let (context, gas) = state.split();
    let eos = context.eos;
    gas.par_blocks_mut().for_each(|(block, arrays)| {
        let cells = block.count();
        let mut reader = context.reader(&block);
        while let Some(chunk) = reader.next(arrays.as_ref()) {
            for (i, &offset) in chunk.offsets.iter().enumerate() {
                let mut cell = Cell::of(&context, &block, chunk, i);
                set(eos, &mut cell, name, values[whole.offset_of(block.cell_at(offset))]);
                let conserved = eos.conserved(
                    &cell.gas.map(Single),
                    &cell.conditions.map(Single),
                    cell.velocity.map(Single),
                    chunk.field(i).map(Single),
                );
                (0..eos.layout.faces()).for_each(|v| arrays.fluid[v * cells + offset] = conserved[v].0);
                arrays.unadvected[OTHER_ELECTRONS * cells + offset] = (cell.gas.x_e - cell.gas.x_hii).max(0.0);
            }
        }
    });
    Ok(())
}
