//! The push of absorbed light (Kim et al. 2023, section 6.2), and where dust cannot pass it on to the gas (their eq. D1).

use photism_core::{Conditions, Gas};
use photism_rt::Light;
use photism_simd::{Kernel, Mask, Real, Scalar};

use crate::case::Case;
use crate::state::chunk::Chunk;
use crate::state::context::Context;
use crate::state::light::gas_opacity;

/// Hotter gas sputters its grains, K.
const T_SPUTTERING: f64 = 1e6;
/// Above this ratio of radiation pressure to gas pressure, grains drift fast enough to be destroyed.
const DRIFT: f64 = 50.0;
/// Drift counts only in cells of less optical depth. Else it would turn off the force in the cold shell that absorbs
/// the light.
const THIN: f64 = 0.1;

/// Light from an earlier step pushes a cell at most so many times as hard as it would the gas that is now there.
const MOST_OVERDRIVE: f64 = 2.0;

/// A cell's optical depth per H nucleus and cm³, at `z_dust` = 1.
pub(super) fn dust_depth(case: &Case) -> f64 {
    case.model.parameters().sigma_dust_pe * case.grid.spacing().into_iter().fold(f64::INFINITY, f64::min)
}

#[inline(always)]
pub(super) fn length<R: Real>([x, y, z]: [R; 3]) -> R {
    (x * x + y * y + z * z).sqrt()
}

#[inline(always)]
pub(super) fn loses_grains<R: Real>(radiation_pressure: R, temperature: R, pressure: R, depth: R) -> R::Mask {
    temperature.above(T_SPUTTERING) | depth.below(THIN) & radiation_pressure.gt(pressure * DRIFT)
}

/// Whether a cell whose dust has the optical `depth` loses its grains, so that only what the gas absorbs pushes it.
#[inline(always)]
fn is_bare<R: Real>(light: &Light<R>, temperature: R, pressure: R, depth: R) -> R::Mask {
    // The flux over c: the force over the mean opacity.
    let radiation_pressure = length(light.force) * (light.lyc + light.pe + light.lw + light.optical) / light.absorbed;
    loses_grains(radiation_pressure, temperature, pressure, depth)
}

/// The share of the force of an earlier step's light that still acts on a cell which has since been emptied or ionized. The
/// light `met` this gas opacity and dust, and the gas took the share `by_gas` of it.
#[inline(always)]
pub(super) fn still_absorbed<R: Real>(
    case: &Case,
    (gas, conditions): (&Gas<R>, &Conditions<R>),
    met: [R; 2],
    by_gas: R,
) -> R {
    let now = [gas_opacity(case.model.parameters(), gas.x_hi, gas.x_h2), conditions.z_dust];
    let mut shares = [by_gas, by_gas.complement()];
    for part in 0..2 {
        shares[part] = (shares[part] * (now[part] * conditions.n_h / met[part])).only_if(met[part].above(0.0));
    }
    ((shares[0] + shares[1]) * MOST_OVERDRIVE).at_most(1.0)
}

/// Lets the light push a chunk's gas for so long. Returns the largest acceleration over the cell's side, 1/s².
pub(super) fn push(context: &Context, chunk: &mut Chunk, time: f64) -> f64 {
    f64::dispatch(context.eos.isa, Push { context, chunk, time })
}

struct Push<'a> {
    context: &'a Context<'a>,
    chunk: &'a mut Chunk,
    time: f64,
}

impl Kernel<f64> for Push<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<R: Real<Scalar = f64>>(self) -> f64 {
        let Self { context, chunk, time } = self;
        let per_side = context.case.grid.spacing().map(f64::recip);
        let dust_depth = dust_depth(context.case);
        let mut most = R::splat(0.0);
        for i in (0..chunk.count).step_by(R::LANES) {
            let light = chunk.lights::<R>(i);
            let is_lit = light.absorbed.above(0.0) & R::Mask::first(chunk.count - i);
            if !is_lit.any() {
                continue;
            }
            let (gas, conditions) = chunk.cells::<R>(i);
            let pressure = context.eos.pressure_by_lane(&gas, &conditions);
            let depth = conditions.n_h * conditions.z_dust * dust_depth;
            let by_gas = light.lyc * light.gas_opacity / light.absorbed;
            let is_bare = is_bare(&light, gas.temperature, pressure, depth);
            let mut share = R::select(is_bare, by_gas, R::splat(1.0));
            if context.light.is_reused {
                let met = [light.gas_opacity, light.dust];
                share = share
                    * still_absorbed(context.case, (&gas, &conditions), met, R::select(is_bare, R::splat(1.0), by_gas));
            }
            let per_density = share / (conditions.n_h * context.eos.mass_per_h);
            for axis in 0..3 {
                let acceleration = (light.force[axis] * per_density).only_if(is_lit);
                let velocities = &mut chunk.velocities[axis][i..];
                (R::load(velocities) + acceleration * time).store(velocities);
                most = most.max(acceleration.abs() * per_side[axis]);
            }
        }
        most.lanes().iter().copied().fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use photism_core::constants::C_LIGHT;
    use photism_simd::Single;

    use super::*;

    #[test]
    fn old_light_pushes_emptied_or_ionized_gas_at_most_twice_as_hard_as_it_should() {
        let case = Case::of(
            "grid = { cells = [1, 1, 1], min = ['0 pc', '0 pc', '0 pc'], max = ['1 pc', '1 pc', '1 pc'] }
            time.end = '1 Myr'
            gas.n_H = 10",
        )
        .unwrap();
        let met = [10.0 * case.model.parameters().sigma_hi, 10.0].map(Single);
        let share = |n_h: f64, x_hii: f64, by_gas: f64| {
            let (gas, conditions) =
                (Gas::new(1e4, 0.0, x_hii).map(Single), Conditions::solar_neighbourhood(n_h).map(Single));
            still_absorbed(&case, (&gas, &conditions), met, Single(by_gas)).0
        };
        let found = [share(6.0, 0.0, 0.5), share(1.0, 0.0, 0.5), share(10.0, 1.0, 0.9), share(10.0, 1.0, 0.3)];
        assert!(found.iter().zip([1.0, 0.2, 0.2, 1.0]).all(|(got, right)| (got - right).abs() < 1e-12), "{found:?}");
    }

    #[test]
    fn grains_fail_in_hot_gas_and_in_thin_bright_gas() {
        // A beam whose pressure is 1e-10 dyn/cm².
        let (beam, opacity) = (1e-10 * C_LIGHT, 1e-21);
        let light =
            Light { lyc: beam, force: [0.0, 1e-10 * opacity, 0.0], absorbed: beam * opacity, ..Light::default() };
        let light = Light::from_array(light.to_array().map(Single));
        let cells = [(1e4, 1.99e-12, 0.01), (1e4, 2.01e-12, 0.01), (100.0, 1e-14, 0.2), (2e6, 1e-9, 0.2)];
        assert_eq!(
            cells.map(|(kelvin, pressure, depth)| is_bare(&light, Single(kelvin), Single(pressure), Single(depth))),
            [true, false, false, true]
        );
    }
}
