//! `photism lines`, a slab's emergent lines, and the abundances of carbon and oxygen.

use crate::harness::{Folder, assert_near, column, last};

const ROTOR: &str = include_str!("../fuzz/seeds/lamda/1");
const HEADER: &str = "T,column,fwhm_kms,n_H2";

#[test]
fn a_row_for_each_state_and_line_on_any_threads() {
    let rows = "dense,20,1e20,1000,1e9\nthin,20,1e16,1000,100\n".repeat(2000);
    let folder = Folder::with("s.csv", format!("name,T,column [m^-2],fwhm_kms [m/s],n_H2\n{rows}"));
    let table = folder.photism("lines s.csv --species co --threads 2 --plot ladder.svg");
    assert!(table.starts_with("name,state,upper,lower,frequency_GHz,T_ex,tau,T_R,W_K_kms,I\ndense,0,2,1,1.15271"));
    assert_eq!((table.lines().count(), last(&table, "state"), last(&table, "upper")), (160_001, 3999.0, 41.0));
    assert_near(column(&table, "W_K_kms")[0], 1.0645 * 6.022, 1e-3);
    assert!(table == folder.photism("lines s.csv --species CO --threads 1"));
    assert!(folder.read("ladder.svg").contains("<svg"));
}

#[test]
fn each_kind_of_doubt_gets_one_remark() {
    let rows = "20,1e15,1,1e3,0,0\n".to_string() + &"2000,2e18,1,1e3,1,1\n5000,1e12,1,1e6,1,0\n".repeat(3);
    let folder = Folder::with("s.csv", format!("{HEADER},n_HI,n_e\n{rows}"));
    let remarks = folder.attempt("lines s.csv --species CO --geometry lvg --timing").stderr;
    let expected =
        ["with electrons or H,", "in 3 states, first in state 2 (5000 K", "maser in 3 states", "solver_seconds="];
    assert_eq!(remarks.lines().count(), expected.len(), "{remarks}");
    assert!(remarks.lines().zip(expected).all(|(remark, words)| remark.contains(words)), "{remarks}");
}

#[test]
fn bad_states_and_damaged_files_are_named() {
    let folder = Folder::with("xy.dat", ROTOR.replace("9.6e-7", "?"));
    let refused = |table: &str, species: &str, words: &[&str]| {
        folder.write("s.csv", table);
        folder.assert_refused(&format!("lines s.csv --species {species}"), words);
    };
    let good = format!("{HEADER}\n20,1e15,1,1e3\n");
    refused(&good, "xy.dat", &["xy.dat:13", "Einstein's A"]);
    refused(&good, "HCN", &["no file", "CO, CII, CI, OI"]);
    refused(&format!("{good}20,1e15,0,1e3\n"), "CO", &["s.csv:3", "fwhm_kms is 0.0"]);
    refused(&format!("{good}20,1e15,1,-1\n"), "CO", &["s.csv:3", "n_H2 is -1.0"]);
    refused("T,column,fwhm_kms,nH2\n20,1e15,1,1e3\n", "CO", &["did you mean `n_H2`", "no column gives"]);
    refused(&format!("{HEADER},n_para_H2\n20,1e15,1,1e3,10\n"), "CO", &["s.csv:2", "give either"]);

    folder.write("s.csv", format!("{good}20,1e300,1e-300,1e3\n"));
    let failed = folder.attempt("lines s.csv --species CO --out lines.csv");
    assert!(
        failed.code == Some(1) && failed.stderr.contains("s.csv:3: state 1: the level populations do not converge")
    );
    assert!(!folder.path("lines.csv").exists());
}

#[test]
fn a_slabs_summary_has_its_last_cells_lines_and_x_co() {
    let folder = Folder::new();
    let [cells, summary] = ["", "--summary"].map(|flag| folder.photism(&format!("pdr --n 1e3 --chi 10 {flag}")));
    for line in ["E_CII_158", "E_OI_63", "E_CI_370", "E_CO_1_0", "E_CO_10_9"] {
        assert_eq!(last(&cells, line), last(&summary, line));
    }
    let (h2, kelvin_kms) = (0.5 * (1e22 - last(&summary, "N_HI")), last(&summary, "E_CO_1_0") / 1.5697e-9);
    assert_near(last(&summary, "X_CO"), h2 / kelvin_kms, 1e-3);
    let bare = folder.photism("pdr --n 1e3 --set x_C=0 --summary");
    assert!(last(&bare, "E_CO_1_0") == 0.0 && last(&bare, "X_CO").is_nan() && last(&bare, "E_OI_63") > 0.0);
}

#[test]
fn carbon_and_oxygen_are_what_is_set() {
    let folder = Folder::with("s.csv", "n_H,T,x_H2,z_gas\n1e3,30,0.45,0.5\n");
    let table = folder.photism("rates s.csv --set x_C=3e-4 --set x_O=1e-4");
    let [cii, ci, co, oi] = ["x_CII", "x_CI", "x_CO", "x_OI"].map(|name| last(&table, name));
    assert_near(cii + ci + co, 1.5e-4, 1e-8);
    assert_near(oi + co, 0.5e-4, 1e-8);
    // In cold gas, twice the metals are twice the carbon and oxygen.
    let doubled = folder.photism("equilibrium --n 100 --set x_C=3.2e-4 --set x_O=6.4e-4");
    assert_near(last(&doubled, "x_e"), last(&folder.photism("equilibrium --n 100 --z-gas 2"), "x_e"), 1e-3);
    folder.assert_refused("rates s.csv --set x_C=8.43", &["x_C", "from 0 to 0.01"]);
}

#[test]
fn a_case_has_the_carbon_that_it_sets() {
    let case = "grid = { cells = [8, 1, 1], min = ['0 pc', '0 pc', '0 pc'], max = ['8 pc', '1 pc', '1 pc'] }
        time.end = '1 kyr'
        gas = { n_H = 100, T = 60 }
        model.x_C = 3e-4";
    let folder = Folder::with("case.toml", case);
    folder.photism("run case.toml --out run");
    assert_near(folder.field("run/snapshot_0001.h5", "x_CII")[0], 3e-4, 0.03);
    assert!(folder.read("run/case.toml").contains("x_C = 3e-4"));
    folder.assert_refused("run case.toml --out run --resume --set model.x_C=2e-4", &["model.x_C"]);
}

#[test]
fn no_result_replaces_an_input_or_another_result() {
    let states = format!("{HEADER}\n20,1e15,1,1e3\n");
    let folder = Folder::with("s.csv", &states);
    folder.write("xy.dat", ROTOR);
    for outputs in ["--out ./s.csv", "--out xy.dat", "--out a.png --plot ./a.png"] {
        folder.assert_refused(&format!("lines s.csv --species xy.dat {outputs}"), &["the same file"]);
    }
    assert!(folder.read("s.csv") == states && folder.read("xy.dat") == ROTOR && !folder.path("a.png").exists());
}
