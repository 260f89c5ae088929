//! Curves, slabs and recipes against the paper's figures and against evolution in time.

use photism_core::comparison::{Background, Recipe};
use photism_core::constants::{K_B, MYR};
use photism_core::{Conditions, Constraints, Exposure, H2Formation, Model, Parameters, State, Thermal};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[track_caller]
fn assert_near(got: f64, expected: f64, tolerance: f64) {
    assert!((got / expected - 1.0).abs() <= tolerance, "{got:e} is not within {tolerance} of {expected:e}");
}

/// The model of the paper's tests.
fn papers(change: impl FnOnce(&mut Parameters)) -> Model {
    let mut parameters = Parameters::default();
    parameters.h2_formation = H2Formation::Constant;
    change(&mut parameters);
    Model::new(parameters).unwrap()
}

fn spaced(first: f64, last: f64, count: i32) -> Vec<f64> {
    (0..count).map(|i| first * (last / first).powf(f64::from(i) / f64::from(count - 1))).collect()
}

fn local() -> Conditions {
    Conditions::solar_neighbourhood(1.0)
}

#[test]
fn the_two_phases_are_the_papers() {
    let range = papers(|_| ()).two_phase(&local(), Exposure::Unshielded).unwrap().unwrap();
    assert_near(range.at_min.pressure(), 2940.0, 0.01);
    assert_near(range.at_max.pressure(), 6600.0, 0.01);
    assert_near(range.at_min.gas.temperature, 270.0, 0.05);
    assert_near(range.at_max.gas.temperature, 5260.0, 0.03);

    let mut ionized = local();
    ionized.lyc_flux = 1e16;
    assert_eq!(Model::default().two_phase(&ionized, Exposure::Unshielded), Ok(None));
}

#[test]
fn shielded_gas_turns_molecular_where_the_paper_says() {
    let model = papers(|_| ());
    let states = model.equilibrium_curve(&local(), &spaced(10.0, 1000.0, 161), Exposure::Shielded).unwrap();
    let first = |holds: &dyn Fn(&State) -> bool| states.iter().find(|state| holds(state)).unwrap().conditions.n_h;
    assert_near(first(&|state| state.gas.x_h2 > 0.25), 20.0, 0.12);
    assert_near(first(&|state| model.rates(&state.gas, &state.conditions).unwrap().species.x_co > 0.8e-4), 350.0, 0.1);
}

#[test]
fn a_slab_without_cosmic_rays_follows_bialy_and_sternberg() {
    let mut surface = Conditions::solar_neighbourhood(1e3).with_chi(100.0);
    surface.xi_cr = 0.0;
    let slab = papers(|parameters| parameters.sigma_dust_lw = 1.9e-21).slab(&surface, 1e22, 500).unwrap();
    // αG/2 = 5.7.
    let (transition, column_hi) = (0.7 / 1.9e-21 * (1.0 + 5.7_f64.powf(1.0 / 0.7)).ln(), 6.7_f64.ln() / 1.9e-21);
    assert_near(slab.analytic_h2_transition.unwrap(), transition, 1e-9);
    assert_near(slab.analytic_column_hi.unwrap(), column_hi, 1e-9);
    assert_near(slab.h2_transition.unwrap(), transition, 0.1);
    assert_near(slab.column_hi, column_hi, 0.15);
}

#[test]
fn a_slabs_default_cells_have_converged_and_a_thin_one_emits_its_surfaces_lines() {
    let (model, surface) = (Model::default(), Conditions::solar_neighbourhood(1e4).with_chi(1e4));
    let [coarse, fine] =
        [photism_core::Slab::DEFAULT_CELLS, 8000].map(|cells| model.slab(&surface, 1e22, cells).unwrap());
    assert_near(coarse.h2_transition.unwrap(), fine.h2_transition.unwrap(), 0.01);
    assert_near(coarse.co_transition.unwrap(), fine.co_transition.unwrap(), 0.01);

    let thin = model.slab(&surface, 1e14, 10).unwrap();
    let (rates, lines) = (thin.cells[0].rates, thin.cells[9].intensities);
    let emitted = |intensity: f64| 4.0 * std::f64::consts::PI * intensity / 1e14;
    assert_near(emitted(lines.cii_158), rates.cool_cii, 1e-4);
    assert_near(emitted(lines.oi_63 + lines.oi_145), rates.cool_oi, 1e-4);
    assert_near(emitted(lines.ci_609 + lines.ci_370), rates.cool_ci, 1e-4);
}

#[test]
fn dense_gas_emits_its_lines_as_in_thermal_equilibrium() {
    let lines = Model::default()
        .rates(&photism_core::Gas::new(200.0, 0.0, 0.0), &Conditions::solar_neighbourhood(1e11))
        .unwrap()
        .lines;
    let boltzmann = |energy: f64| (-energy / (200.0 * K_B)).exp();
    assert_near(
        lines.oi_145 / lines.oi_63,
        boltzmann(1.365e-14) / 3.0 * 1.75e-5 * 1.365e-14 / (8.91e-5 * 3.144e-14),
        1e-4,
    );
    assert_near(
        lines.ci_370 / lines.ci_609,
        boltzmann(5.363e-15) * 5.0 / 3.0 * 2.65e-7 * 5.363e-15 / (7.88e-8 * 3.261e-15),
        1e-4,
    );
}

#[test]
fn other_recipes_have_their_published_pressures() {
    let (model, densities) = (Model::default(), spaced(0.01, 100.0, 401));
    let pressures = |recipe, from: f64, to: f64| {
        let states = model.compare(recipe, &densities).unwrap().into_iter().zip(densities.clone());
        states
            .filter(move |(_, n_h)| (from..to).contains(n_h))
            .map(|(at, n_h)| n_h * at.gas.particles() * at.gas.temperature)
    };
    let shielded = Recipe::UvbShielded(Background::Redshift0);
    assert_near(pressures(shielded, 0.0, 0.1).fold(0.0, f64::max), 278.0, 0.05);
    assert_near(pressures(shielded, 0.1, 1.0).fold(f64::MAX, f64::min), 94.0, 0.05);
    // Rosen & Bregman's curve has no unstable branch.
    assert!(pressures(Recipe::RosenBregman(Background::Redshift0), 0.0, 100.0).is_sorted());
    // At 100 K, Koyama & Inutsuka's cooling balances heating at n = 1 / (0.14 exp(-0.92)).
    assert_near(
        model.compare(Recipe::KoyamaInutsuka, &[1.0 / (0.14 * (-0.92_f64).exp())]).unwrap()[0].gas.temperature,
        100.0,
        1e-6,
    );
}

#[test]
fn at_constant_pressure_gas_loses_enthalpy() {
    // An explicit integral of (5/2) k dθ/dt = Γ - n Λ, for gas that stays ionized.
    let (model, around) = (Model::default(), Conditions::solar_neighbourhood(0.1));
    let start = State { gas: model.gas(2e6, 0.0, 1.0, &around).unwrap(), conditions: around };
    let (mut state, mut time) = (start, 0.0);
    while state.gas.temperature > 1e6 {
        let mut fixed = Constraints::default();
        fixed.thermal = Thermal::Temperature(state.gas.temperature * 0.999);
        let before = state.gas.temperature * state.gas.particles();
        state.gas = model.equilibrium(&state.conditions, &fixed).unwrap();
        state.conditions.n_h *= start.pressure() / state.pressure();
        time += 2.5 * K_B * (before - state.gas.temperature * state.gas.particles())
            / model.rates(&state.gas, &state.conditions).unwrap().cooling;
    }
    let mut stepped = start;
    model.step_at_constant_pressure(&mut stepped, time).unwrap();
    assert_near(stepped.pressure(), start.pressure(), 1e-12);
    assert_near(stepped.gas.temperature, state.gas.temperature, 0.03);

    // In the end it is the cold phase at that pressure.
    model.step_at_constant_pressure(&mut stepped, 100.0 * MYR).unwrap();
    let cold = model.equilibrium_curve(&around, &[stepped.conditions.n_h], Exposure::Unshielded).unwrap()[0];
    assert_near(cold.pressure(), start.pressure(), 0.01);
}

#[test]
fn at_constant_pressure_hot_gas_loses_its_h2_at_once() {
    let start =
        State { gas: photism_core::Gas::new(1e5, 0.4, 0.0), conditions: Conditions::solar_neighbourhood(100.0) };
    let mut state = start;
    Model::default().step_at_constant_pressure(&mut state, 1.0).unwrap();
    // More particles than the 0.7 per H nucleus share the same thermal energy.
    assert_eq!(state.gas.x_h2, 0.0);
    assert_near(state.conditions.n_h, 100.0, 1e-4);
    assert_near(state.gas.temperature * state.gas.particles(), 1e5 * 0.7, 1e-4);
}

#[test]
fn dense_metal_poor_gas_takes_a_stable_root() {
    // Pumping of H2 puts an unstable root at 700 K; gas that starts there cools to 523 K.
    let mut outside = local().with_chi(9.591);
    (outside.z_gas, outside.z_dust, outside.xi_cr) = (0.010011, 0.010011, 7.2316e-15);
    let state = Model::default().equilibrium_curve(&outside, &[351_363.5], Exposure::Unshielded).unwrap()[0];
    assert_near(state.gas.temperature, 523.0, 0.01);
}

#[test]
fn gas_with_only_dust_takes_its_temperature() {
    let mut outside = local().with_chi(1e-4);
    (outside.z_gas, outside.xi_cr) = (0.0, 0.0);
    let state = Model::default().equilibrium_curve(&outside, &[1e6], Exposure::Shielded).unwrap()[0];
    assert_near(state.gas.temperature, 6.0, 1e-3);
}

fn outside() -> impl Strategy<Value = Conditions> {
    let decades =
        |low: f64, high: f64| prop_oneof![1 => Just(0.0), 6 => (low..high).prop_map(|power| 10_f64.powf(power))];
    (decades(-4.0, 6.0), decades(-20.0, -12.0), decades(-4.0, 1.0), decades(-4.0, 1.0), any::<bool>()).prop_map(
        |(chi, xi, z, dust, tied)| {
            let mut outside = local().with_chi(chi);
            (outside.xi_cr, outside.z_gas, outside.z_dust) = (xi, z, if tied { z } else { dust });
            outside
        },
    )
}

fn exposure() -> impl Strategy<Value = Exposure> {
    prop_oneof![Just(Exposure::Unshielded), Just(Exposure::Shielded)]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..Default::default() })]

    #[test]
    fn every_input_has_an_equilibrium_that_evolution_leaves_in_place(
        outside in outside(),
        exposure in exposure(),
        powers in prop::array::uniform8(-4.0..7.0),
    ) {
        let model = Model::default();
        for State { gas, conditions } in model.equilibrium_curve(&outside, &powers.map(|power| 10_f64.powf(power)), exposure).unwrap() {
            let mut later = gas;
            model.step(&mut later, &conditions, 1e3 * MYR).unwrap();
            let moved = |a: f64, b: f64, floor: f64| (a - b).abs() / (a + floor);
            let moved = [moved(gas.temperature, later.temperature, 0.0), moved(gas.x_h2, later.x_h2, 1e-12), moved(gas.x_e, later.x_e, 1e-12)];
            prop_assert!(moved.iter().all(|&share| share < 1e-3), "{gas:?} became {later:?} in {conditions:?}");
        }
    }

    #[test]
    fn a_curve_has_the_equilibria_of_its_densities_alone(outside in outside(), exposure in exposure(), first in 0..10_usize) {
        let (model, densities) = (Model::default(), spaced(1e7, 1e-4, 111));
        for state in model.equilibrium_curve(&outside, &densities, exposure).unwrap().iter().skip(first).step_by(10) {
            let alone = model.equilibrium_curve(&outside, &[state.conditions.n_h], exposure).unwrap()[0].gas;
            let agree = |a: f64, b: f64| (a - b).abs() <= 2e-3 * a + 1e-20;
            prop_assert!(agree(alone.temperature, state.gas.temperature) && agree(alone.x_h2, state.gas.x_h2), "{alone:?}, not {state:?}");
        }
    }

    #[test]
    fn every_slab_is_solved(mut surface in outside(), power in 0.0..7.0) {
        surface.n_h = 10_f64.powf(power);
        let slab = Model::default().slab(&surface, 1e23, 100).unwrap();
        prop_assert!(slab.cells.iter().all(|cell| cell.state.gas.validate().is_ok() && cell.column_hi + 2.0 * cell.column_h2 <= cell.column * (1.0 + 1e-9)));
    }
}
