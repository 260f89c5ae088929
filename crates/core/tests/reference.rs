//! The model against the authors' program and against closed forms.

use std::collections::HashMap;

use photism_core::constants::{K_B, MYR, YEAR};
use photism_core::{
    Conditions, Constraints, Gas, H2Formation, HydrogenCooling, Model, Parameters, State, Thermal, shielding,
};

type Row = HashMap<&'static str, f64>;

fn rows(table: &'static str) -> Vec<Row> {
    let mut lines = table.lines().map(|line| line.split(','));
    let header = lines.next().unwrap();
    lines.map(|values| header.clone().zip(values.map(|value| value.parse().unwrap())).collect()).collect()
}

fn conditions(row: &Row) -> Conditions {
    let mut c = Conditions::solar_neighbourhood(row["n_H"]).with_chi(row["chi_PE"]);
    [c.z_gas, c.z_dust, c.chi_lw, c.chi_h2, c.chi_c, c.xi_cr] =
        ["z_gas", "z_dust", "chi_LW", "chi_H2", "chi_C", "xi_cr"].map(|name| row[name]);
    (c.lyc_flux, c.dvdr) = (row["zeta_HI"] / 3.1e-18, row.get("dvdr").copied().unwrap_or(1.0));
    c
}

#[track_caller]
fn assert_near(what: &str, got: f64, expected: f64, tolerance: f64, floor: f64) {
    assert!((got - expected).abs() <= tolerance * (expected.abs() + floor), "{what}: {got:e}, not {expected:e}");
}

fn model_with(change: impl FnOnce(&mut Parameters)) -> Model {
    let mut parameters = Parameters::default();
    change(&mut parameters);
    Model::new(parameters).unwrap()
}

#[test]
fn a_batch_has_each_states_rates_or_error_wherever_it_stands() {
    let state = |row: &Row| {
        let gas = Gas { x_e: row["x_e"], ..Gas::new(row["T"], row["x_H2"], row["x_HII"]) };
        State { gas, conditions: conditions(row) }
    };
    let mut states: Vec<State> = rows(include_str!("data/rates.csv")).iter().map(state).collect();
    states[5].gas.temperature = f64::NAN;
    let model = Model::default();
    let batch = |states: &[State]| {
        let mut all = Vec::new();
        model.rates_batch(states, &mut |_, rates| all.push(rates.copied().map_err(|error| error.to_string())));
        all
    };
    let all = batch(&states);
    assert_eq!(all[1..], batch(&states[1..]));
    for (got, state) in all.into_iter().zip(&states) {
        match (got, model.rates(&state.gas, &state.conditions)) {
            (Ok(got), Ok(alone)) => {
                assert_near("heating", got.heating, alone.heating, 1e-5, 0.0);
                assert_near("cooling", got.cooling, alone.cooling, 1e-5, 0.0);
                assert_near("x_CO", got.species.x_co, alone.species.x_co, 1e-5, 1e-12);
                assert_near("[O I] 63", got.lines.oi_63, alone.lines.oi_63, 1e-5, 1e-6 * alone.cooling.abs());
                assert_near("H2's loss", got.h2_destruction, alone.h2_destruction, 1e-5, 0.0);
            }
            (got, alone) => assert_eq!(got, alone.map_err(|error| error.to_string())),
        }
    }
}

#[test]
fn every_process_has_the_authors_rate() {
    for row in rows(include_str!("data/rates.csv")) {
        let gas = Gas { x_e: row["x_e"], ..Gas::new(row["T"], row["x_H2"], row["x_HII"]) };
        let r = Model::default().rates(&gas, &conditions(&row)).unwrap();
        let (heat, cool) = (1e-6 * r.heating, 1e-6 * r.cooling.abs());
        for (name, got, floor) in [
            ("x_CII", r.species.x_cii, 1e-12),
            ("x_CO", r.species.x_co, 1e-12),
            ("x_ions", r.species.x_ions, 1e-12),
            ("heat_photoelectric", r.heat_photoelectric, heat),
            ("heat_cosmic_ray", r.heat_cosmic_ray, heat),
            ("heat_H2", r.heat_h2, heat),
            ("cool_Lya", r.cool_lya, cool),
            ("cool_H_ionization", r.cool_h_ionization, cool),
            ("cool_HII", r.cool_hii, cool),
            ("cool_H2_lines", r.cool_h2_lines, cool),
            ("cool_H2_dissociation", r.cool_h2_dissociation, cool),
            ("cool_CII", r.cool_cii, cool),
            ("cool_CI", r.cool_ci, cool),
            ("cool_OI", r.cool_oi, cool),
            ("cool_CO", r.cool_co, cool),
            ("cool_grain_recombination", r.cool_grain_recombination, cool),
            ("cool_nebular", r.cool_nebular, cool),
            ("HII_creation", r.hii_creation, 0.0),
            ("HII_destruction", r.hii_destruction, 0.0),
            ("H2_creation", r.h2_creation, 0.0),
            ("H2_destruction", r.h2_destruction, 0.0),
        ] {
            assert_near(name, got, row[name], 2e-3, floor);
        }
    }
}

#[test]
fn a_long_step_converges_on_the_tight_solution() {
    for (step_limit, tolerance) in [(0.1, 0.03), (0.01, 2e-3)] {
        let model = model_with(|parameters| parameters.step_limit = step_limit);
        for row in rows(include_str!("data/evolve.csv")) {
            let around = conditions(&row);
            let mut gas = model.gas(row["T"], row["x_H2"], row["x_HII"], &around).unwrap();
            model.step(&mut gas, &around, row["dt_kyr"] * 1e3 * YEAR).unwrap();
            assert_near("T", gas.temperature, row["T_end"], tolerance, 0.0);
            assert_near("x_HII", gas.x_hii, row["x_HII_end"], tolerance, 1e-5);
            assert_near("x_H2", gas.x_h2, row["x_H2_end"], tolerance, 1e-3);
        }
    }
}

#[test]
fn equilibria_are_the_reference_ones() {
    let model = Model::default();
    for row in rows(include_str!("data/equilibrium.csv")) {
        let mut around = Conditions::solar_neighbourhood(row["n_H"]).with_chi(row["chi"]);
        (around.xi_cr, around.z_gas, around.z_dust) = (row["xi_cr"], row["z_gas"], row["z_dust"]);
        let gas = model.equilibrium(&around, &Constraints::default()).unwrap();
        let t_dust = model.rates(&gas, &around).unwrap().species.t_dust;
        for (name, got) in [("T", gas.temperature), ("x_H2", gas.x_h2), ("x_e", gas.x_e), ("T_dust", t_dust)] {
            assert_near(name, got, row[name], 2e-3, 0.0);
        }
    }
}

#[test]
fn the_cloud_of_the_papers_h_ii_region_is_88_percent_molecular() {
    let mut cloud = Conditions::solar_neighbourhood(100.0);
    cloud.chi_h2 = 0.0;
    let model = model_with(|parameters| parameters.h2_formation = H2Formation::Constant);
    let gas = model.equilibrium(&cloud, &Constraints::default()).unwrap();
    assert_near("2 x_H2", 2.0 * gas.x_h2, 0.88, 0.01, 0.0);

    let mut fixed = Constraints::default();
    (fixed.thermal, fixed.x_h2) = (Thermal::Pressure(5000.0), Some(0.1));
    let gas = model.equilibrium(&cloud, &fixed).unwrap();
    assert_near("T", gas.temperature, 50.0, 1e-3, 0.0);
}

#[test]
fn gas_that_nothing_heats_sits_at_the_floor() {
    let mut dark = Conditions::solar_neighbourhood(100.0).with_chi(0.0);
    (dark.xi_cr, dark.z_dust) = (0.0, 0.0);
    assert_eq!(Model::default().equilibrium(&dark, &Constraints::default()).unwrap().temperature, 2.73);
}

#[test]
fn photoionization_heats_by_the_photoelectrons_energy() {
    let mut lit = Conditions::solar_neighbourhood(1.0);
    lit.lyc_flux = 1e9;
    let rates = Model::default().rates(&Gas::new(100.0, 0.2, 0.1), &lit).unwrap();
    let ev = 0.5 * 3.1e-9 * 3.4 + 0.2 * 4.6e-9 * 4.4;
    assert_near("heating", rates.heat_photoionization, ev * 1.602177e-12, 1e-6, 0.0);
}

#[test]
fn dust_emits_what_it_absorbs_and_gains_from_the_gas() {
    for (n_h, chi, temperature) in [(1.0, 1.0, 8000.0), (1e7, 0.0, 30.0), (1e9, 1e3, 10.0), (1e4, 1e8, 300.0)] {
        let rates = Model::default()
            .rates(&Gas::new(temperature, 0.4, 0.0), &Conditions::solar_neighbourhood(n_h).with_chi(chi))
            .unwrap();
        let emission = |t: f64| 2e-25 * (t.min(150.0) / 10.0).powi(2) * 4.0 * 5.670374e-5 * t.powi(4);
        let (t_dust, light) = (rates.species.t_dust, 2.0 * 4.0 * std::f64::consts::PI * chi * (1.8e-25 + 6e-26));
        assert_near(
            "exchange",
            rates.cool_dust,
            3.2e-34 * n_h * temperature.sqrt() * (temperature - t_dust),
            1e-6,
            0.0,
        );
        assert_near("emission", emission(t_dust), light + emission(6.0) + rates.cool_dust, 1e-5, 0.0);
    }
}

#[test]
fn hot_gas_cools_as_in_collisional_ionization_equilibrium() {
    let (model, around) = (Model::default(), Conditions::solar_neighbourhood(1.0));
    let rates = |model: &Model, temperature: f64| {
        let mut fixed = Constraints::default();
        fixed.thermal = Thermal::Temperature(temperature);
        model.rates(&model.equilibrium(&around, &fixed).unwrap(), &around).unwrap()
    };
    // The paper's peak; and fully ionized H and He, with metals.
    let peak = (0..40).map(|i| rates(&model, 1e5 * 1.05_f64.powi(i)).cooling).fold(0.0, f64::max);
    assert_near("peak", peak, 5.5e-22, 0.03, 0.0);
    assert_near("x_e", rates(&model, 1e8).species.x_e, 1.0 + 2.0 * 0.0955 + 0.009, 2e-3, 0.0);
    assert_eq!((rates(&model, 3.5e4).heating, rates(&model, 3.5e4).h2_creation), (0.0, 0.0));
    // Hydrogen in its own equilibrium cools as the table says.
    let tabulated = model_with(|parameters| parameters.hydrogen_cooling = HydrogenCooling::Cie);
    assert_near("CIE", rates(&tabulated, 3e7).cooling, rates(&model, 3e7).cooling, 0.05, 0.0);
}

#[test]
fn ionized_gas_recombines_as_one_over_time() {
    // Metals cool the gas onto a floor that holds its temperature, so x = 1 / (1 + α n t).
    let model = model_with(|parameters| (parameters.t_floor, parameters.step_limit) = (1000.0, 0.02));
    let mut bare = Conditions::solar_neighbourhood(10.0).with_chi(0.0);
    (bare.xi_cr, bare.z_dust) = (0.0, 0.0);
    let mut gas = Gas::new(1000.0, 0.0, 1.0);
    model.step(&mut gas, &bare, 0.1 * MYR).unwrap();
    let alpha = 2.753e-14 * 315.614_f64.powf(1.5) * (1.0 + 115.188_f64.powf(0.407)).powf(-2.242);
    assert_near("T", gas.temperature, 1000.0, 0.01, 0.0);
    assert_near("x_HII", gas.x_hii, 1.0 / (1.0 + alpha * 10.0 * 0.1 * MYR), 2e-3, 0.0);
}

#[test]
fn a_short_step_changes_the_energy_by_heating_less_cooling() {
    let (model, around) = (Model::default(), Conditions::solar_neighbourhood(30.0));
    for temperature in [20.0, 5000.0, 2.8e4, 1e6] {
        let mut gas = model.gas(temperature, 0.0, 0.05, &around).unwrap();
        let energy = |gas: &Gas| 1.5 * K_B * gas.temperature * gas.particles();
        let (before, rates) = (energy(&gas), model.rates(&gas, &around).unwrap());
        model.step(&mut gas, &around, 100.0).unwrap();
        assert_near("power", (energy(&gas) - before) / 100.0, rates.heating - rates.cooling, 2e-3, 0.0);
    }
}

#[test]
fn the_optical_lines_that_a_step_leaves_out_are_negligible() {
    let at = |temperature| {
        Model::default().rates(&Gas::new(temperature, 0.0, 0.5), &Conditions::solar_neighbourhood(1.0)).unwrap()
    };
    for cold in [3.0, 30.0, 100.0, 290.0].map(at) {
        assert!(cold.cool_lya < 1e-16 * at(1e4).cool_lya && cold.cool_nebular < 1e-16 * at(1e4).cool_nebular);
    }
}

#[test]
fn shielding_has_its_closed_form() {
    assert_near("thin", shielding::h2(0.0), 0.965 + 0.035 * (-8.5e-4_f64).exp(), 1e-12, 0.0);
    assert_near("wings", shielding::h2(5e20), 0.035e-3 * (-0.85_f64).exp(), 1e-5, 0.0);
    assert_near("carbon", shielding::carbon(1e17, 1e21), (-1.6 - 0.28_f64).exp() / 1.28, 1e-12, 0.0);
}
