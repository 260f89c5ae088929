//! The solver against RADEX, closed forms and its own equations.

use photism_lines::{BuiltIn, Colliders, Emission, Failure, Geometry, Slab, SlabCell, Solver, Species};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const ROTOR: &str = include_str!("../../../fuzz/seeds/lamda/1");
const GEOMETRIES: [Geometry; 4] = [Geometry::Sphere, Geometry::Lvg, Geometry::Slab, Geometry::Sobolev];

fn molecular(temperature: f64, density: f64) -> Colliders {
    Colliders { temperature, ..Colliders::default() }.with_h2(density)
}

fn lines(species: &Species, gas: &Colliders, column: f64, geometry: Geometry) -> Vec<Emission> {
    Solver::new(species).one_zone(gas, column, 1e5, geometry).unwrap().collect()
}

#[track_caller]
fn assert_near(got: f64, expected: f64, tolerance: f64) {
    assert!((got / expected - 1.0).abs() <= tolerance, "{got:e} is not within {tolerance} of {expected:e}");
}

/// From RADEX, as SpectralRadex 1.1.5 runs it on LAMDA's files.
#[test]
fn built_in_species_agree_with_radex() {
    use BuiltIn::*;
    use Geometry::*;
    // The line; T, para-H2, ortho-H2, H, electrons, column and km/s; T_ex, τ and T_R.
    #[rustfmt::skip]
    let rows = [
        (IonizedCarbon, Lvg, 0, [6610.0, 0.0, 0.0, 995.0, 0.0905, 4.92e17, 9.07], [89.649, 0.135648, 6.55134]),
        (IonizedCarbon, Sphere, 0, [49.8, 46.8, 22.6, 9.24, 0.0, 1.43e17, 0.735], [16.6896, 1.29644, 0.281596]),
        (Carbon, Lvg, 0, [16.6, 93.5, 0.0, 287.0, 0.0131, 7.68e17, 2.93], [13.8549, 2.70312, 4.89296]),
        (Carbon, Slab, 0, [41.0, 124.0, 44.9, 0.0, 0.314, 5.48e15, 0.363], [13.141, 0.159038, 0.68928]),
        (CarbonMonoxide, Lvg, 0, [225.0, 1.65e5, 4.94e5, 0.0, 0.0, 4.21e17, 1.03], [234.921, 0.172969, 36.7429]),
        (CarbonMonoxide, Slab, 4, [23.2, 68.0, 204.0, 0.0, 0.0, 3.18e18, 0.898], [20.066, 191.397, 9.31696]),
        (CarbonMonoxide, Slab, 34, [257.0, 1.65e6, 0.0, 0.0, 0.0, 6.74e18, 0.912], [176.437, 1.81933e-4, 0.0177324]),
        (CarbonMonoxide, Sphere, 1, [41.4, 5230.0, 0.0, 0.0, 0.0, 2.94e15, 5.33], [16.0901, 0.101069, 1.0566]),
        (Oxygen, Lvg, 0, [1500.0, 1.95e5, 5.86e5, 7.28e5, 5610.0, 1.18e15, 0.846], [1003.68, 8.74278e-4, 0.781372]),
        (Oxygen, Sphere, 0, [36.5, 0.0, 0.0, 3.27e4, 2490.0, 5.54e17, 0.42], [31.2233, 6.64113, 0.154799]),
    ];
    for (species, geometry, line, state, expected) in rows {
        let [temperature, para_h2, ortho_h2, atomic_hydrogen, electrons, column, kms] = state;
        let gas = Colliders { temperature, para_h2, ortho_h2, atomic_hydrogen, electrons, ..Colliders::default() };
        let got = lines(species.species(), &gas, column / kms, geometry)[line];
        let got = [got.excitation_temperature, got.optical_depth, got.radiation_temperature];
        got.into_iter().zip(expected).for_each(|(got, expected)| assert_near(got, expected, 0.02));
    }
}

#[test]
fn dense_gas_is_thermal_and_empty_space_has_the_background() {
    let co = BuiltIn::CarbonMonoxide.species();
    let line = lines(co, &molecular(20.0, 1e10), 1e16, Geometry::Sphere)[0];
    assert_near(line.optical_depth, 0.4533, 1e-3);
    assert_near(line.radiation_temperature, 6.022, 1e-3);
    assert_near(line.intensity, 1.0645 * 6.022 * 1.5697e-9, 1e-3);
    assert_near(lines(co, &molecular(20.0, 1e10), 1e19, Geometry::Lvg)[0].radiation_temperature, 16.52, 1e-3);
    for line in &lines(co, &molecular(100.0, 0.0), 1e17, Geometry::Slab)[..10] {
        assert_near(line.excitation_temperature, 2.73, 1e-9);
    }
    // Levels that hold 1e-190 of the molecules are as exact as the others.
    assert_near(lines(co, &molecular(10.0, 1e18), 1e12, Geometry::Sphere)[39].excitation_temperature, 10.0, 1e-6);
    assert_eq!(lines(co, &molecular(3.0, 1e3), 1e12, Geometry::Sphere)[39].excitation_temperature, 0.0);
}

#[test]
fn a_strong_masers_gain_is_held() {
    let line = lines(BuiltIn::CarbonMonoxide.species(), &molecular(2000.0, 1e3), 2e18, Geometry::Sphere)[0];
    assert!(line.optical_depth < -1.0 && line.excitation_temperature < 0.0, "{line:?}");
    let unamplified = (-5.5321 / f64::exp_m1(5.5321 / line.excitation_temperature) + 0.8399) * -line.optical_depth;
    assert_near(line.radiation_temperature, unamplified * f64::exp_m1(1.0), 1e-3);
}

#[test]
fn a_state_without_an_answer_fails() {
    let co = BuiltIn::CarbonMonoxide.species();
    assert_eq!(
        Solver::new(co).solve(&molecular(20.0, 1e3), f64::INFINITY, Geometry::Lvg).err(),
        Some(Failure::NotConverged)
    );
    // Without its line and without collisions, nothing says how many are in level 2.
    let rotor = Species::from_lamda(&ROTOR.replace("1.0e-7", "0")).unwrap();
    assert_eq!(Solver::new(&rotor).solve(&molecular(20.0, 0.0), 1.0, Geometry::Lvg).err(), Some(Failure::DeadEnd(2)));
}

/// The integral over velocity of `[J(T) - J(T_CMB)] (1 - exp(-τ exp(-v²/b²)))`, as a series in τ.
#[test]
fn a_thermal_slab_follows_the_curve_of_growth() {
    let co = BuiltIn::CarbonMonoxide.species();
    let cells = [SlabCell { gas: molecular(20.0, 1e10), column: 4e15 }; 50];
    let b = f64::hypot(1.5e5, 0.10899e5);
    let tau = 0.4533 * 20.0 * 1.0645e5 / (std::f64::consts::PI.sqrt() * b);
    let terms = (1..60).scan(-1.0, |term, n| {
        *term *= -tau / f64::from(n);
        Some(*term / f64::from(n).sqrt())
    });
    let exact = 16.52 * std::f64::consts::PI.sqrt() * b * terms.sum::<f64>();
    for merging in [0.0, 1.0] {
        let by_cell = &Slab { species: co, cells: &cells, turbulence: 1.5e5, merging }.emergent(&[0]).unwrap()[0];
        assert_near(by_cell[49], exact, 1e-3);
        assert!(by_cell.is_sorted() && by_cell[0] > exact / 50.0);
    }
}

#[test]
fn cold_gas_in_front_absorbs_and_behind_it_does_not() {
    let [warm, cold] =
        [(100.0, 1e18), (5.0, 1e21)].map(|(kelvin, column)| SlabCell { gas: molecular(kelvin, 1e9), column });
    let whole = |cells: &[SlabCell]| {
        let slab = Slab { species: BuiltIn::IonizedCarbon.species(), cells, turbulence: 1.5e5, merging: 1.0 };
        slab.emergent(&[0]).unwrap()[0][cells.len() - 1]
    };
    assert_near(whole(&[warm, cold]), whole(&[warm]), 1e-3);
    assert!(whole(&[cold, warm]) < 0.02 * whole(&[warm]));
}

fn decades(range: std::ops::Range<f64>) -> impl Strategy<Value = f64> {
    range.prop_map(|power| 10_f64.powf(power))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    /// With the rotor's rates at 100 K and above, written out anew.
    #[test]
    fn every_level_is_in_balance(kelvin in decades(2.0..3.7), n in decades(-1.0..8.0), column in decades(6.0..16.0), geometry in 0..4_usize) {
        let (rotor, geometry) = (Species::from_lamda(ROTOR).unwrap(), GEOMETRIES[geometry]);
        let mut solver = Solver::new(&rotor);
        let populations = solver.solve(&molecular(kelvin, n), column, geometry).unwrap();
        let (f, g, energy) = (populations.fractions, [1.0, 3.0, 5.0], [0.0, 4.0, 12.0].map(|e| 1.438777 * e));
        let (mut gain, mut loss) = ([0.0; 3], [0.0; 3]);
        for (u, l, k, a) in [(1, 0, 4e-11, 1e-7), (2, 0, 3e-11, 0.0), (2, 1, 7e-11, 9.6e-7)] {
            let beta = geometry.escape_probability(populations.opacity(l) * column);
            let photons = 1.0 / f64::exp_m1((energy[u] - energy[l]) / 2.73);
            let down = f[u] * (n * k + a * beta * (1.0 + photons));
            let up = f[l] * g[u] / g[l] * (n * k * f64::exp((energy[l] - energy[u]) / kelvin) + a * beta * photons);
            (gain[l], loss[u], gain[u], loss[l]) = (gain[l] + down, loss[u] + down, gain[u] + up, loss[l] + up);
        }
        for level in 0..3 {
            prop_assert!((gain[level] / loss[level] - 1.0).abs() < 1e-3, "{gain:?} {loss:?}");
        }
    }

    #[test]
    fn any_state_converges_and_high_levels_do_not_matter_to_low_lines(
        species in 0..4_usize, kelvin in decades(0.3..4.0), n in decades(-2.0..9.0), column in decades(5.0..17.0), geometry in 0..4_usize,
    ) {
        let (species, gas) = (BuiltIn::ALL[species].species(), Colliders { electrons: 1e-4 * n, ..molecular(kelvin, n) });
        let (mut all, mut low) = (Solver::new(species), Solver::up_to(species, 1));
        let [all, low] = [&mut all, &mut low].map(|solver| solver.solve(&gas, column, GEOMETRIES[geometry]).unwrap());
        prop_assert!((all.fractions.iter().sum::<f64>() - 1.0).abs() < 1e-9);
        prop_assert!((low.emissivity(0) / all.emissivity(0) - 1.0).abs() < 5e-3);
    }
}
