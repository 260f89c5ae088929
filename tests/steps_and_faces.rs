//! The length of steps, the grid's faces, and what the history says of both.

use crate::harness::{Folder, assert_near, column, last};

const BOX: &str = r#"
    grid = { cells = [8, 8, 8], min = ["-4 pc", "-4 pc", "-4 pc"], max = ["4 pc", "4 pc", "4 pc"] }
    time = { end = "1 Myr" }
    output.snapshots = 0
"#;
const WIND: &str =
    "gas = { n_H = 1, T = 100, velocity = ['2 km/s', '0 km/s', '0 km/s'] }\nphysics.thermal = 'adiabatic'";

fn history(folder: &Folder, name: &str, options: &str) -> String {
    folder.photism(&format!("run case.toml --out {name} {options}"));
    folder.read(&format!("{name}/history.csv"))
}

#[test]
fn an_unstable_courant_number_is_lowered_to_a_third() {
    let folder = Folder::with("case.toml", format!("{BOX}{WIND}"));
    assert!(folder.attempt("run case.toml --out high --set time.cfl=0.5").stderr.contains("unstable above 1/3"));
    let usual = column(&history(&folder, "usual", ""), "dt_Myr")[1];
    assert_near(column(&folder.read("high/history.csv"), "dt_Myr")[1], usual / 0.9, 1e-12);
}

#[test]
fn a_new_courant_number_acts_in_the_first_step_after_a_restart() {
    let folder = Folder::with("case.toml", format!("{BOX}{WIND}"));
    history(&folder, "o", "--set time.max_steps=2");
    let steps = column(&history(&folder, "o", "--resume --set time.cfl=0.1"), "dt_Myr");
    assert_near(steps[3], steps[2] / 3.0, 1e-9);
}

#[test]
fn an_event_that_only_rounding_keeps_off_a_snapshot_leaves_no_sliver_of_a_step() {
    let star = "gas.n_H = 1\nsource = [{ position = ['0 pc', '0 pc', '0 pc'], L_FUV = '1 Lsun', birth = '330 kyr' }]";
    let folder = Folder::with("case.toml", format!("{BOX}{star}"));
    let steps = column(&history(&folder, "o", "--set time.end=1.1Myr --set output.snapshots=10"), "dt_Myr");
    assert!(steps[1..].iter().all(|&dt| dt > 1e-6), "{steps:?}");
}

#[test]
fn gas_enters_by_an_outflow_face_and_not_by_a_no_inflow_face() {
    let folder = Folder::with("case.toml", format!("{BOX}{WIND}"));
    let share_left = |face: &str| {
        let masses = column(&history(&folder, face, &format!("--set grid.boundary.x_min={face}")), "mass_Msun");
        masses.last().unwrap() / masses[0]
    };
    assert_near(share_left("outflow"), 1.0, 1e-12);
    // 2 km/s carry 2.045 of the 8 pc out by the far face, which the rarefaction has not reached.
    assert_near(share_left("no-inflow"), 1.0 - 2.0454 / 8.0, 2e-3);
}

#[test]
fn the_history_counts_the_energy_that_is_not_conserved() {
    let clump = "region = [{ shape = 'sphere', center = ['0 pc', '0 pc', '0 pc'], radius = '2 pc', n_H = 10, \
                 turbulence.dispersion = '3 km/s' }]";
    let options = "--set gas.T=10 --set gas.velocity.0=100km/s --set grid.boundary=periodic --set time.max_steps=30";
    let history = history(&Folder::with("case.toml", format!("{BOX}{WIND}\n{clump}")), "o", options);
    let energies = column(&history, "energy_erg");
    let gain = energies.last().unwrap() - energies[0];
    assert!(gain.abs() > 1e-9 * energies[0]);
    assert_near(last(&history, "nonconserved_erg"), gain, 1e-4);
}

#[test]
fn radii_leave_out_an_axis_of_one_cell() {
    let rest = "gas = { n_H = 1, T = 100 }\nphysics.thermal = 'adiabatic'\nsupernova = [{ position = ['0 pc', '0 pc', '0 pc'] }]";
    let folder = Folder::with("case.toml", format!("{BOX}{rest}"));
    let [middle, edge] = ["0pc", "-4pc"].map(|z| {
        let options = format!("--set grid.cells=[24,24,1] --set time.max_steps=10 --set supernova.0.position.2={z}");
        last(&history(&folder, &format!("z{z}"), &options), "shell_radius_pc")
    });
    assert!(middle > 1.0);
    assert_near(edge, middle, 1e-12);
}
