//! Every cell of the tested ranges reaches the end of its step, and at the same state in both precisions.

mod cells;

use photism_core::constants::{MYR, YEAR};
use photism_core::{Conditions, Gas, Model, Parameters, State};

use self::cells::{Outcome, Sample, step};

const CELLS_PER_SAMPLE: usize = 1000;

fn in_both_precisions(cell: State, dt: f64) -> [Outcome; 2] {
    let model = Model::default();
    [step::<f64>(&model, &[cell], dt).remove(0), step::<f32>(&model, &[cell], dt).remove(0)]
}

fn tightly(cell: State, dt: f64) -> Gas {
    let mut parameters = Parameters::default();
    parameters.step_limit = 0.01;
    let mut gas = cell.gas;
    Model::new(parameters).unwrap().step(&mut gas, &cell.conditions, dt).unwrap();
    gas
}

fn apart(a: &Gas, b: &Gas) -> f64 {
    (a.temperature / b.temperature).ln().abs()
}

/// A cell of the survey, and its step.
fn surveyed(seed: u64, index: usize) -> (State, f64) {
    let sample = Sample::new(seed, CELLS_PER_SAMPLE);
    (sample.cells[index], sample.dt)
}

fn survey(samples: u64) {
    let model = Model::default();
    let (mut most_substeps, mut differing) = (0, 0);
    for seed in 0..samples {
        let Sample { cells, dt } = Sample::new(seed, CELLS_PER_SAMPLE);
        let outcomes = step::<f64>(&model, &cells, dt).into_iter().zip(step::<f32>(&model, &cells, dt));
        for (index, (double, single)) in outcomes.enumerate() {
            for outcome in [&double, &single] {
                let is_sound = outcome.substeps > 0 && outcome.gas.validate().is_ok();
                assert!(is_sound, "cell {index} of sample {seed}, over {dt:e} s: {:?} {outcome:?}", cells[index]);
                most_substeps = most_substeps.max(outcome.substeps);
            }
            // The phase of gas that oscillates is soon lost.
            differing += u64::from(double.substeps < 1000 && apart(&double.gas, &single.gas) > 0.05);
        }
    }
    println!("at most {most_substeps} substeps; T in f32 and f64 is over 5% apart in {differing} cells");
    // A cell that ends just as it cools fastest magnifies any difference, but those are few.
    assert!(differing <= samples / 100, "{differing}");
}

#[test]
fn no_cell_fails_among_3e4() {
    survey(30);
}

#[test]
#[ignore = "takes minutes"]
fn no_cell_fails_among_1e7() {
    survey(10_000);
}

#[test]
fn a_cell_that_swings_about_its_equilibrium_settles_there() {
    let mut rich = Conditions::solar_neighbourhood(1e4);
    (rich.z_gas, rich.z_dust, rich.lyc_flux) = (10.0, 0.0, 1e-8 / 3.1e-18);
    let ionized = (State { gas: Gas::new(3000.0, 0.0, 0.9), conditions: rich }, MYR);
    // The slope of quenched nebular lines is rough in the first three, and that of H2's heating in the others.
    let found = [(9, 245), (21, 110), (26, 543), (22, 55), (117, 77), (121, 467), (228, 311), (235, 586)];
    for (cell, dt) in found.map(|(seed, index)| surveyed(seed, index)).into_iter().chain([ionized]) {
        for Outcome { gas, substeps } in in_both_precisions(cell, dt) {
            let balanced = Model::default().equilibrium_near(&gas, &cell.conditions, &Default::default()).unwrap();
            assert!((1..1000).contains(&substeps) && apart(&gas, &balanced) < 0.01, "{substeps} {gas:?} {balanced:?}");
        }
    }
}

#[test]
fn a_cell_that_truly_oscillates_ends_on_its_cycle() {
    for (seed, index) in [(1, 877), (191, 521), (227, 935), (238, 399), (275, 581)] {
        let cell = surveyed(seed, index).0;
        for Outcome { gas, substeps } in in_both_precisions(cell, 1e10 * YEAR) {
            assert!((1..10_000).contains(&substeps), "{substeps}");
            // Steps too short to skip anything take it far from there, and back.
            let mut later = State { gas, ..cell };
            let rates = Model::default().rates(&gas, &cell.conditions).unwrap();
            let dt = 0.002 / (rates.hii_creation + rates.hii_destruction);
            let is_near =
                |other: Gas, limit: f64| apart(&other, &gas).max((other.x_hii / gas.x_hii).ln().abs()) < limit;
            let mut track = (0..20_000).map(|_| {
                Model::default().step(&mut later.gas, &later.conditions, dt).unwrap();
                later.gas
            });
            assert!(
                track.any(|other| !is_near(other, 0.3)) && track.any(|other| is_near(other, 0.1)),
                "{seed} {gas:?}"
            );
        }
    }
}

#[test]
fn a_flash_of_light_leaves_its_heat_and_the_cooling_that_follows() {
    let mut bare = Conditions::solar_neighbourhood(0.01).with_chi(0.0);
    (bare.z_gas, bare.z_dust, bare.xi_cr, bare.lyc_flux) = (0.0, 0.0, 0.0, 1e-4 / 3.1e-18);
    let neutral = (State { gas: Gas::new(33_000.0, 0.0, 0.0), conditions: bare }, 0.1 * MYR);
    let found = [(1, 770), (24, 781), (75, 432), (98, 189), (116, 128), (125, 507), (127, 361), (156, 430), (182, 810)];
    for (cell, dt) in found.map(|(seed, index)| surveyed(seed, index)).into_iter().chain([neutral]) {
        let tight = tightly(cell, dt);
        for Outcome { gas, .. } in in_both_precisions(cell, dt) {
            assert!(apart(&gas, &tight) < 0.03, "{cell:?}: {gas:?}, not {tight:?}");
        }
    }
}
