//! The thermal energy in `evolve` and in simulations: it changes by heating and cooling, however slight, and by no more.

use crate::harness::{Folder, assert_near, column, last};

#[test]
fn evolve_starts_from_the_pressure_that_rates_reports() {
    for table in ["n_H,T,x_H2\n100,1e7,0.5\n", "n_H,T,x_H2\n100,3.6e4,0.5\n", "n_H,T,x_HII,x_e\n1,1e6,1,0\n"] {
        let folder = Folder::with("s.csv", table);
        let pressure = last(&folder.photism("rates s.csv"), "P_over_k");
        for flags in ["", "--precision f32", "--track", "--constant pressure"] {
            assert_near(last(&folder.photism(&format!("evolve s.csv --dt 1s {flags}")), "P_over_k"), pressure, 1e-5);
        }
    }
}

/// The fall of the temperature in the last row of `table`, from `start`.
fn fall(table: &str, start: f64) -> f64 {
    start - last(table, "T")
}

#[test]
fn short_steps_in_f32_cool_hot_thin_gas() {
    // Each step takes about 1e-9 of the energy.
    let folder = Folder::with("s.csv", "n_H,T,x_HII\n1e-3,1e8,1\n");
    let whole = fall(&folder.photism("evolve s.csv --dt 2Myr"), 1e8);
    assert!(whole > 1e3, "{whole}");
    assert_near(fall(&folder.photism("evolve s.csv --dt 50yr --steps 40000 --precision f32"), 1e8), whole, 1e-3);
}

#[test]
fn a_simulation_in_f32_cools_hot_thin_gas() {
    let case = r#"
        grid = { cells = [4, 1, 1], min = ["0 pc", "0 pc", "0 pc"], max = ["0.04 pc", "0.01 pc", "0.01 pc"], boundary = "periodic" }
        time = { end = "1 kyr" }
        gas = { n_H = 1e-3, T = "1e8 K", x_HII = 1, x_H2 = 0 }
    "#;
    let folder = Folder::with("case.toml", case);
    let [double, single] = ["f64", "f32"].map(|precision| {
        folder.photism(&format!("run case.toml --out {precision} --set physics.precision={precision}"));
        let history = folder.read(&format!("{precision}/history.csv"));
        1.0 - last(&history, "energy_erg") / column(&history, "energy_erg")[0]
    });
    assert!((1e-8..1e-6).contains(&double), "{double}");
    assert_near(single, double, 0.05);
}
