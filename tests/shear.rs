//! The shearing box: what it conserves, what crosses its faces, and what it refuses.

use photism::photism_core::constants::{KM, MYR, PC};

use crate::harness::{Folder, assert_near, column, last};

/// A disc whose gas, field, particles, blasts and rays all cross the shearing faces, in four blocks.
pub const SHEARED: &str = include_str!("../fuzz/seeds/case/4");

const BOX: &str = "time.end = '20 Myr'
    shearing_box.omega = '28 km/s/kpc'
    gas = { n_H = 1, T = 8000 }
    output.snapshots = 1
    physics.thermal = 'adiabatic'
    [grid]
    cells = [16, 16, 16]
    min = ['-256 pc', '-256 pc', '-256 pc']
    max = ['256 pc', '256 pc', '256 pc']
    [grid.boundary]
    x_min = 'shearing'
    x_max = 'shearing'
    y_min = 'periodic'
    y_max = 'periodic'
    z_min = 'periodic'
    z_max = 'periodic'";
/// `qΩ`, 1/Myr.
const SHEAR: f64 = 28.0 * KM * MYR / (1e3 * PC);

fn folder() -> Folder {
    Folder::with("case.toml", BOX)
}

fn mean(values: Vec<f64>) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

#[test]
fn the_tests_of_shear_validate() {
    let folder = Folder::new();
    folder.photism("validate --only shear --out o");
    assert!(folder.read("o/report.html").contains("5 of 5 checks hold"));
}

#[test]
fn a_sheared_run_has_the_same_bits_on_any_threads_and_across_restarts() {
    let folder = Folder::with("case.toml", SHEARED);
    folder.photism("run case.toml --out whole --threads 1");
    folder.photism("run case.toml --out cut --threads 2 --set time.max_steps=1");
    folder.photism("run case.toml --out cut --threads 3 --set time.max_steps=11 --resume");
    folder.photism("run case.toml --out cut --threads 2 --resume");
    folder.assert_same_runs("whole", "cut");

    let history = folder.read("whole/history.csv");
    assert!(last(&history, "supernovae") > 0.0 && column(&history, "div_B").iter().all(|&div_b| div_b < 1e-13));
    let total = |at: fn(&[f64]) -> f64| {
        ["mass_Msun", "stellar_mass_Msun", "outflow_Msun"].map(|name| at(&column(&history, name))).iter().sum()
    };
    assert_near(total(|rows| rows[rows.len() - 1]), total(|rows| rows[0]), 1e-12);
}

#[test]
fn turbulence_keeps_the_mass_and_the_vertical_flux_and_winds_up_a_radial_field() {
    let folder = folder();
    folder.photism(
        "run case.toml --out o --set gas.magnetic_field=['0.5uG','0uG','1uG'] --set gas.turbulence={dispersion='20km/s'}",
    );
    let history = folder.read("o/history.csv");
    assert_near(last(&history, "mass_Msun"), column(&history, "mass_Msun")[0], 1e-13);
    assert!(last(&history, "div_B") < 1e-13);
    let [b_x, b_y, b_z] =
        ["x", "y", "z"].map(|axis| mean(folder.field("o/snapshot_0001.h5", &format!("magnetic_field_{axis}"))));
    assert_near(b_x, 0.5e-6, 1e-12);
    assert_near(b_y, -0.5e-6 * SHEAR * 20.0, 1e-3);
    assert_near(b_z, 1e-6, 1e-12);
}

#[test]
fn the_stresses_do_the_work_that_the_gas_gains() {
    let folder = folder();
    folder.photism(
        "run case.toml --out o --set gas.magnetic_field=['2uG','-2uG','1uG'] --set gas.turbulence={dispersion='3km/s'}",
    );
    let history = folder.read("o/history.csv");
    let [maxwell, reynolds, dt] =
        ["maxwell_stress_K_cm3", "reynolds_stress_K_cm3", "dt_Myr"].map(|name| column(&history, name));
    let stress = |row: usize| (maxwell[row] + reynolds[row]) * photism::photism_core::constants::K_B;
    let work: f64 = (1..dt.len()).map(|row| 0.5 * (stress(row - 1) + stress(row)) * SHEAR * dt[row]).sum();
    assert_near(last(&history, "energy_erg") - column(&history, "energy_erg")[0], work * (512.0 * PC).powi(3), 0.02);
}

#[test]
fn a_particle_comes_back_through_the_other_face_where_its_image_is() {
    let folder = folder();
    let star = "star=[{mass='1Msun',position=['200pc','0pc','0pc'],velocity=['10km/s','0km/s','0km/s']}]";
    folder.photism(&format!(
        "run case.toml --out o --set {star} --set stars={{light=false,supernovae=false,accrete=false}}"
    ));
    // Hill's equations, with κ² = 2Ω².
    let (kappa, speed) = (2_f64.sqrt() * SHEAR, 10.0 * KM * MYR / PC);
    let x = 200.0 + speed / kappa * (20.0 * kappa).sin();
    let y = -SHEAR * (200.0 * 20.0 + 2.0 * speed / kappa.powi(2) * (1.0 - (20.0 * kappa).cos()));
    let stars = folder.read("o/stars.csv");
    assert_near(last(&stars, "x_pc"), x - 512.0, 1e-6);
    assert_near(last(&stars, "y_pc"), y + SHEAR * 512.0 * 20.0, 1e-6);
    assert_near(last(&stars, "vx_kms"), 10.0 * (20.0 * kappa).cos(), 1e-6);
}

#[test]
fn a_blast_on_a_shearing_face_is_whole_and_lands_at_the_offset() {
    let folder = folder();
    // By then the faces have slid by four cells.
    let time = 128.0 / (SHEAR * 512.0);
    let blast = format!("supernova=[{{position=['256pc','16pc','16pc'],radius_cells=2,time='{time}Myr'}}]");
    folder.photism(&format!("run case.toml --out o --set {blast} --set time.end={}Myr", time + 1e-4));
    let history = folder.read("o/history.csv");
    assert_near(last(&history, "energy_erg") - column(&history, "energy_erg")[0], 1e51, 1e-6);
    let pressure = folder.field("o/snapshot_0001.h5", "pressure");
    let at = |i: usize, j: usize| pressure[i + 16 * (j + 16 * 8)] / pressure[0];
    assert!(at(15, 8) > 10.0 && at(0, 8) < 1.01);
    assert_near(at(0, 12), at(15, 8), 1e-3);
}

#[test]
fn a_box_that_cannot_shear_is_refused_by_name() {
    let folder = folder();
    let refused = |settings: &str, words: &[&str]| folder.assert_refused(&format!("check case.toml {settings}"), words);
    refused("--set grid.boundary.y_min=outflow --set grid.boundary.y_max=outflow", &["y_min", "periodic along y"]);
    refused("--set grid.boundary.x_max=outflow", &["x_min", "opposite"]);
    refused("--set grid.boundary=shearing", &["only x_min and x_max"]);
    refused("--set grid.boundary=periodic", &["shearing_box", "\"shearing\""]);
    refused("--set shearing_box={q=1}", &["omega"]);
    refused("--set shearing_box.q=2", &["shearing_box.q", "below 2"]);
    folder.write("case.toml", BOX.replace("shearing_box.omega = '28 km/s/kpc'", ""));
    refused("", &["x_min", "shearing_box.omega"]);
}

#[test]
fn a_particle_beside_a_shearing_face_does_not_pull_itself() {
    let folder = folder();
    folder.photism(
        "run case.toml --out o --set star=[{mass='1e7Msun',position=['250pc','7pc','0pc']}] --set gravity.self_gravity=true \
         --set stars={light=false,supernovae=false,accrete=false} --set physics.hydro=false --set time.max_dt=1Myr",
    );
    assert_near(last(&folder.read("o/stars.csv"), "x_pc"), 250.0, 1e-10);
}

#[test]
fn a_driven_wave_stays_with_the_gas() {
    let folder = folder();
    folder.photism(
        "run case.toml --out o --set time.end=8Myr --set output.snapshots=4 --set gas.T=1 --set grid.cells=[16,32,1] \
         --set grid.min.0=-200pc --set grid.max.0=200pc --set grid.min.2=-1pc --set grid.max.2=1pc \
         --set driving={power=1e20,correlation_time='1e9Myr',smallest_scale='500pc',solenoidal=1}",
    );
    // The two middle columns move opposite ways, so the phase of their sum stands still.
    let phase = |number: usize| {
        let v_z = folder.field(&format!("o/snapshot_000{number}.h5"), "velocity_z");
        let sum = |wave: fn(f64) -> f64| {
            (0..32)
                .map(|j| (v_z[16 * j + 7] + v_z[16 * j + 8]) * wave(j as f64 * std::f64::consts::TAU / 32.0))
                .sum::<f64>()
        };
        sum(f64::sin).atan2(sum(f64::cos))
    };
    assert!((phase(4) - phase(1)).abs() < 0.01, "{} {}", phase(4), phase(1));
}

#[test]
fn a_box_off_the_centre_and_a_snapshot_whose_faces_have_slid_are_warned_of() {
    let folder = folder();
    let remarks = |options: &str| folder.attempt(&format!("run case.toml --overwrite {options}")).stderr;
    assert!(!remarks("--out o").contains("warning"));
    let again = "--out again --set time.max_steps=1 --set";
    assert!(remarks(&format!("{again} gas={{file='o/snapshot_0001.h5'}}")).contains("had slid by 6.8 cells"));
    assert!(!remarks(&format!("{again} gas={{file='o/snapshot_0000.h5'}}")).contains("had slid"));
    assert!(remarks(&format!("{again} grid.min.0=100pc")).contains("x = 0 is where the shear stands still"));
}
