//! Where light cannot push the gas through its dust (Kim et al. 2023, section 6.2 and the last appendix).

use photism_core::constants::K_B;
use photism_core::{Conditions, Gas};
use photism_rt::Light;

/// Hotter gas sputters its grains, K.
const T_SPUTTERING: f64 = 1e6;
/// Above this ratio of radiation pressure to gas pressure, grains drift fast enough to be destroyed.
const DRIFT: f64 = 50.0;
/// Drift counts only in cells of less optical depth. Else it would turn off the force in the cold shell that absorbs
/// the light.
const THIN: f64 = 0.1;

/// The share of the absorbed momentum that reaches the gas: all of it, or without grains what the gas itself absorbs.
/// `dust_depth` is a cell's optical depth per H nucleus and cm³ at `z_dust` = 1.
#[inline]
pub(super) fn acting_share(light: &Light, gas: &Gas, conditions: &Conditions, dust_depth: f64) -> f64 {
    if light.absorbed <= 0.0 {
        return 0.0;
    }
    let drifts = || {
        // The flux over c: the force over the mean opacity.
        let force = light.force.iter().map(|component| component * component).sum::<f64>().sqrt();
        let radiation_pressure = force * (light.lyc + light.pe + light.lw) / light.absorbed;
        radiation_pressure > DRIFT * conditions.n_h * gas.particles() * K_B * gas.temperature
    };
    let is_bare = gas.temperature > T_SPUTTERING || conditions.n_h * conditions.z_dust * dust_depth < THIN && drifts();
    if is_bare { light.absorbed_by_gas / light.absorbed } else { 1.0 }
}

#[cfg(test)]
mod tests {
    use photism_core::constants::C_LIGHT;

    use super::*;

    #[test]
    fn grains_fail_in_hot_gas_and_in_thin_bright_gas() {
        // A beam whose pressure is 1e-10 dyn/cm², of which the gas absorbs a quarter.
        let (beam, opacity) = (1e-10 * C_LIGHT, 1e-21);
        let force = [0.0, 1e-10 * opacity, 0.0];
        let light = Light {
            lyc: beam,
            force,
            absorbed: beam * opacity,
            absorbed_by_gas: 0.25 * beam * opacity,
            ..Light::default()
        };
        let share = |temperature, dust_depth| {
            acting_share(&light, &Gas::new(temperature, 0.0, 0.0), &Conditions::solar_neighbourhood(1.0), dust_depth)
        };
        // The pressures are in the ratio 50 at 13,170 K.
        assert_eq!(
            [share(1.3e4, 0.01), share(1.35e4, 0.01), share(100.0, 0.2), share(2e6, 0.2)],
            [0.25, 1.0, 1.0, 0.25]
        );
    }
}
