//! The push of absorbed light (Kim et al. 2023, section 6.2), and where dust cannot pass it on to the gas (their eq. D1).

use photism_rt::Light;

use crate::case::Case;
use crate::state::chunk::Chunk;
use crate::state::context::Context;

/// Hotter gas sputters its grains, K.
const T_SPUTTERING: f64 = 1e6;
/// Above this ratio of radiation pressure to gas pressure, grains drift fast enough to be destroyed.
const DRIFT: f64 = 50.0;
/// Drift counts only in cells of less optical depth. Else it would turn off the force in the cold shell that absorbs
/// the light.
const THIN: f64 = 0.1;

/// A cell's optical depth per H nucleus and cm³, at `z_dust` = 1.
pub(super) fn dust_depth(case: &Case) -> f64 {
    case.model.parameters().sigma_dust_pe * case.grid.spacing().into_iter().fold(f64::INFINITY, f64::min)
}

pub(super) fn length(vector: [f64; 3]) -> f64 {
    vector.iter().map(|component| component * component).sum::<f64>().sqrt()
}

pub(super) fn loses_grains(
    radiation_pressure: impl FnOnce() -> f64,
    temperature: f64,
    pressure: f64,
    depth: f64,
) -> bool {
    temperature > T_SPUTTERING || depth < THIN && radiation_pressure() > DRIFT * pressure
}

/// Whether a cell whose dust has the optical `depth` loses its grains, so that only what the gas absorbs pushes it.
#[inline]
fn is_bare(light: &Light, temperature: f64, pressure: f64, depth: f64) -> bool {
    // The flux over c: the force over the mean opacity.
    let radiation_pressure =
        || length(light.force) * (light.lyc + light.pe + light.lw + light.optical) / light.absorbed;
    loses_grains(radiation_pressure, temperature, pressure, depth)
}

/// Lets the light push a chunk's gas for so long. Returns the largest acceleration over the cell's side, 1/s².
pub(super) fn push(context: &Context, chunk: &mut Chunk, time: f64) -> f64 {
    let per_side = context.case.grid.spacing().map(f64::recip);
    let dust_depth = dust_depth(context.case);
    let mut most = 0.0_f64;
    for i in 0..chunk.count {
        let light = chunk.light(i);
        if light.absorbed > 0.0 {
            let (gas, conditions) = chunk.at(i);
            let pressure = context.eos.pressure(&gas, &conditions);
            let depth = conditions.n_h * conditions.z_dust * dust_depth;
            let share = if is_bare(&light, gas.temperature, pressure, depth) {
                light.lyc * light.gas_opacity / light.absorbed
            } else {
                1.0
            };
            let per_density = share / (conditions.n_h * context.eos.mass_per_h);
            for axis in 0..3 {
                let acceleration = light.force[axis] * per_density;
                chunk.velocities[axis][i] += acceleration * time;
                most = most.max(acceleration.abs() * per_side[axis]);
            }
        }
    }
    most
}

#[cfg(test)]
mod tests {
    use photism_core::constants::C_LIGHT;

    use super::*;

    #[test]
    fn grains_fail_in_hot_gas_and_in_thin_bright_gas() {
        // A beam whose pressure is 1e-10 dyn/cm².
        let (beam, opacity) = (1e-10 * C_LIGHT, 1e-21);
        let light =
            Light { lyc: beam, force: [0.0, 1e-10 * opacity, 0.0], absorbed: beam * opacity, ..Light::default() };
        let cells = [(1e4, 1.99e-12, 0.01), (1e4, 2.01e-12, 0.01), (100.0, 1e-14, 0.2), (2e6, 1e-9, 0.2)];
        assert_eq!(
            cells.map(|(kelvin, pressure, depth)| is_bare(&light, kelvin, pressure, depth)),
            [true, false, false, true]
        );
    }
}
