//! What holds for every cell, in every precision and on every instruction set.

use photism_core::constants::MYR;
use photism_core::{Batch, CellError, Column, Conditions, Error, Gas, Isa, Model, Parameters, Precision};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

type Cell = (Gas, Conditions);

/// Zero now and then, else evenly spread in the logarithm.
fn decades(low: f64, high: f64) -> impl Strategy<Value = f64> {
    prop_oneof![1 => Just(0.0), 5 => (low..high).prop_map(|power| 10_f64.powf(power))]
}

fn cell() -> impl Strategy<Value = Cell> {
    let gas = (0.5..9.0, decades(-8.0, 4.0), decades(-8.0, 4.0)).prop_map(|(log_t, h2, hii): (f64, f64, f64)| {
        let x_hi = 1.0 / (1.0 + 2.0 * h2 + hii);
        Gas { temperature: 10_f64.powf(log_t), x_hi, x_hii: hii * x_hi, x_h2: h2 * x_hi, x_e: hii * x_hi }
    });
    let light = (decades(-4.0, 7.0), decades(-8.0, 0.0), decades(-20.0, -12.0), decades(0.0, 15.0));
    let conditions =
        (-6.0..8.0, decades(-3.0, 1.0), decades(-3.0, 1.0), light).prop_map(|(log_n, z_gas, z_dust, light)| {
            let mut c = Conditions::solar_neighbourhood(10_f64.powf(log_n)).with_chi(light.0);
            (c.z_gas, c.z_dust, c.chi_h2, c.xi_cr, c.lyc_flux) = (z_gas, z_dust, light.0 * light.1, light.2, light.3);
            c
        });
    (gas, conditions)
}

fn step<S: Precision>(model: &Model, cells: &[Cell], dt: f64) -> (Vec<Gas>, Result<u64, CellError>) {
    let (mut gas, mut conditions) = (cells[0].0.map(|_| Vec::new()), cells[0].1.map(|_| Vec::new()));
    for cell in cells {
        gas.each_mut().zip(cell.0).map(|(column, value)| column.push(S::from_f64(value)));
        conditions.each_mut().zip(cell.1).map(|(column, value)| column.push(S::from_f64(value)));
    }
    let batch =
        Batch::new(gas.each_mut().map(Vec::as_mut_slice), conditions.each_ref().map(|column| Column::PerCell(column)));
    let outcome = model.step_batch(batch.unwrap(), dt);
    ((0..cells.len()).map(|i| gas.each_ref().map(|column| column[i].as_f64())).collect(), outcome)
}

fn distance(a: &Gas, b: &Gas) -> f64 {
    let apart = |a: f64, b: f64, floor: f64| (a - b).abs() / (a.max(b) + floor);
    apart(a.temperature, b.temperature, 0.0).max(apart(a.x_hii, b.x_hii, 1e-5)).max(apart(a.x_h2, b.x_h2, 1e-3))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn nuclei_and_charge_are_conserved(cells in prop::collection::vec(cell(), 40), log_myr in -6.0..3.0) {
        let (model, dt) = (Model::default(), MYR * 10_f64.powf(log_myr));
        for ((after, outcome), rounding) in [(step::<f64>(&model, &cells, dt), 1e-14), (step::<f32>(&model, &cells, dt), 1e-6)] {
            prop_assert!(outcome.is_ok(), "{outcome:?} {:?}", cells[outcome.unwrap_err().cell]);
            for (gas, (_, conditions)) in after.iter().zip(&cells) {
                prop_assert!(gas.validate().is_ok() && gas.temperature > 2.729, "{gas:?}");
                prop_assert!((gas.x_hi + gas.x_hii + 2.0 * gas.x_h2 - 1.0).abs() < rounding);
                prop_assert!(gas.temperature < 3.5e4 || gas.x_h2 == 0.0);
                if gas.temperature < 1.9e4 {
                    let x_e = model.gas(gas.temperature, gas.x_h2, gas.x_hii, conditions).unwrap().x_e;
                    let s = model.rates(&Gas { x_e, ..*gas }, conditions).unwrap().species;
                    let ions = gas.x_hii * (1.0 + 3.2e-4 * conditions.z_gas) + s.x_cii + s.x_ions;
                    prop_assert!((x_e - ions).abs() <= 1e-6 * ions + 1e-29, "{x_e} {ions}");
                    prop_assert!((s.x_cii + s.x_ci + s.x_co - 1.6e-4 * conditions.z_gas).abs() <= 1e-15);
                }
            }
        }
    }

    #[test]
    fn a_cell_does_not_depend_on_its_neighbours(cells in prop::collection::vec(cell(), 1..40), log_myr in -4.0..1.0) {
        for isa in Isa::available() {
            let (model, dt) = (Model::default().with_isa(isa), MYR * 10_f64.powf(log_myr));
            let alone: Vec<Gas> = cells.iter().map(|&cell| step::<f64>(&model, &[cell], dt).0[0]).collect();
            prop_assert_eq!(step::<f64>(&model, &cells, dt).0, alone);
        }
    }

    #[test]
    fn vector_lanes_give_the_scalar_result(cells in prop::collection::vec(cell(), 20), log_myr in -4.0..1.0) {
        let dt = MYR * 10_f64.powf(log_myr);
        for isa in Isa::available() {
            let model = Model::default().with_isa(isa);
            for (lane, (mut gas, conditions)) in step::<f64>(&model, &cells, dt).0.iter().zip(cells.clone()) {
                model.step(&mut gas, &conditions, dt).unwrap();
                prop_assert!(distance(lane, &gas) < 1e-4, "{isa:?}: {lane:?} {gas:?} {conditions:?}");
            }
        }
    }
}

#[test]
fn a_bad_cell_is_named_and_stays_while_the_others_advance() {
    let good = (Gas::new(5000.0, 0.0, 0.0), Conditions::solar_neighbourhood(100.0));
    let mut cells = vec![good; 30];
    (cells[11].1.z_dust, cells[20].0.x_hii) = (f64::NAN, 2.0);
    let (after, outcome) = step::<f64>(&Model::default(), &cells, MYR);
    assert_eq!(outcome.unwrap_err().to_string(), "cell 11: z_dust is NaN, but must be zero or more, and finite");
    for (i, gas) in after.iter().enumerate() {
        assert!(if i == 11 || i == 20 { *gas == cells[i].0 } else { gas.temperature < 100.0 });
    }
}

#[test]
fn a_step_that_cannot_finish_is_an_error() {
    let mut parameters = Parameters::default();
    parameters.max_substeps = 3;
    let mut gas = Gas::new(5000.0, 0.0, 0.0);
    let outcome = Model::new(parameters).unwrap().step(&mut gas, &Conditions::solar_neighbourhood(100.0), MYR);
    assert_eq!((outcome, gas), (Err(Error::TooManySubsteps), Gas::new(5000.0, 0.0, 0.0)));
}

#[test]
fn neutral_hydrogen_near_a_star_keeps_its_relative_accuracy() {
    let mut near = Conditions::solar_neighbourhood(1.0);
    (near.lyc_flux, near.z_dust) = (1e-2 / 3.1e-18, 0.0);
    let (model, cell) = (Model::default(), (Gas::new(100.0, 0.3, 0.0), near));
    for gas in [step::<f64>(&model, &[cell], MYR).0[0], step::<f32>(&model, &[cell], MYR).0[0]] {
        let balance = model.rates(&gas, &near).unwrap().hii_destruction / 1e-2;
        assert!(balance < 1e-10 && (gas.x_hi / balance - 1.0).abs() < 0.01, "{gas:?}");
    }
}
