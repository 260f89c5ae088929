//! Star particles: their budgets, merging, feedback and files.

use photism::photism_core::constants::{KM, M_SUN};

use crate::harness::{Folder, assert_near, column, last};

/// Gravity, particles of every kind, driving and light, in four blocks.
pub const WITH_STARS: &str = include_str!("../fuzz/seeds/case/3");

const BOX: &str = "grid = { cells = [16, 16, 16], min = ['0 pc', '0 pc', '0 pc'], max = ['16 pc', '16 pc', '16 pc'], \
                            boundary = 'periodic' }
    time.end = '1 Myr'
    gas = { n_H = 10, T = 100 }
    output.snapshots = 1
    physics.thermal = 'adiabatic'
    stars = { light = false, supernovae = false }";

fn star(position: [f64; 3], velocity: [f64; 3], mass: f64, age: f64) -> String {
    let [position, velocity] = [position.map(|x| format!("{x} pc")), velocity.map(|v| format!("{v} km/s"))];
    format!("{{ position = {position:?}, velocity = {velocity:?}, mass = '{mass} Msun', age = '{age} Myr' }}")
}

fn with_stars(stars: &[String]) -> Folder {
    Folder::with("case.toml", format!("{BOX}\nstar = [{}]", stars.join(", ")))
}

#[track_caller]
fn assert_mass_is_kept(history: &str) {
    let [gas, stars, outflow] = ["mass_Msun", "stellar_mass_Msun", "outflow_Msun"].map(|name| column(history, name));
    (0..gas.len()).for_each(|row| assert_near(gas[row] + stars[row] + outflow[row], gas[0] + stars[0], 1e-12));
}

#[test]
fn a_run_with_stars_has_the_same_bits_on_any_threads_and_across_restarts() {
    let folder = Folder::with("case.toml", WITH_STARS);
    folder.photism("run case.toml --out whole --threads 1");
    folder.photism("run case.toml --out cut --threads 2 --set time.max_steps=1");
    folder.photism("run case.toml --out cut --threads 3 --set time.max_steps=9 --resume");
    folder.photism("run case.toml --out cut --threads 2 --resume");
    folder.assert_same_runs("whole", "cut");
    let history = folder.read("whole/history.csv");
    assert!(
        last(&history, "formed_Msun") > 100.0 && last(&history, "supernovae") > 1.0 && last(&history, "stars") > 2.0
    );
    folder.photism("plot whole/snapshot_0001.h5");
}

#[test]
fn gas_and_particles_keep_their_mass_and_momentum_together() {
    let folder =
        with_stars(&[star([3.2, 15.7, 8.1], [2.0, 1.0, 0.0], 800.0, 0.0), star([9.5, 4.0, 6.6], [0.0; 3], 300.0, 0.0)]);
    folder.photism("run case.toml --out o --set gravity.self_gravity=true --set gas.n_H=100+x*y --set gas.T=20");
    let history = folder.read("o/history.csv");
    assert_mass_is_kept(&history);
    assert!(last(&history, "formed_Msun") > 20.0);
    assert_near(last(&history, "momentum_x_Msun_kms"), 1600.0, 1e-9);
    assert_near(last(&history, "momentum_y_Msun_kms"), 800.0, 1e-9);
}

#[test]
fn two_accreting_particles_merge_across_a_periodic_face() {
    let folder =
        with_stars(&[star([0.5, 8.0, 8.0], [0.0; 3], 100.0, 2.0), star([14.5, 8.0, 8.0], [0.0, 4.0, 0.0], 300.0, 1.0)]);
    folder.photism("run case.toml --out o --set time.end=1yr");
    let table = folder.read("o/stars.csv");
    assert_eq!(column(&table, "id"), [0.0, 1.0, 0.0]);
    for (name, exact) in [("mass_Msun", 400.0), ("x_pc", 15.0), ("vy_kms", 3.0), ("age_Myr", 1.250_001)] {
        assert_near(last(&table, name), exact, 1e-9);
    }
}

#[test]
fn a_particle_leaves_by_an_open_face_and_is_counted() {
    let folder = with_stars(&[star([8.0, 8.0, 12.0], [0.0, 0.0, 5.0], 100.0, 50.0)]);
    folder.photism("run case.toml --out o --set grid.boundary=no-inflow");
    let history = folder.read("o/history.csv");
    assert_mass_is_kept(&history);
    assert_eq!(last(&history, "stars"), 0.0);
    assert_near(last(&history, "outflow_Msun"), 100.0, 1e-9);
}

#[test]
fn a_wind_and_a_blast_give_the_same_in_a_moving_frame() {
    let run = |speed: f64| {
        let folder = with_stars(&[star([8.3, 7.6, 8.9], [speed, 0.0, 0.0], 1e7, 5.0)]);
        folder.photism(&format!(
            "run case.toml --out o --set time.end=1kyr --set stars={{light=false,winds=true}} \
             --set gas.velocity=['{speed}km/s','0km/s','0km/s']"
        ));
        let history = folder.read("o/history.csv");
        assert_mass_is_kept(&history);
        let mass = last(&history, "mass_Msun") + last(&history, "stellar_mass_Msun");
        assert!((last(&history, "momentum_x_Msun_kms") / mass - speed).abs() < 1e-10);
        let in_frame = last(&history, "energy_erg") - 0.5 * last(&history, "mass_Msun") * M_SUN * (speed * KM).powi(2);
        assert!(last(&history, "supernovae") > 0.0);
        // What is left is the wind's.
        in_frame - 1e51 * last(&history, "supernovae")
    };
    assert_near(run(300.0), run(0.0), 1e-3);
}

#[test]
fn a_blast_takes_the_stage_that_its_cells_can_hold() {
    let folder = Folder::with(
        "case.toml",
        format!("{BOX}\nsupernova = [{{ position = ['8.2 pc', '0.3 pc', '7.9 pc'], method = 'auto' }}]"),
    );
    let blast = |settings: &str| {
        folder.photism(&format!("run case.toml --out o --overwrite --set time.end=1s {settings}"));
        let history = folder.read("o/history.csv");
        let gain = |name: &str| last(&history, name) - column(&history, name)[0];
        [gain("kinetic_erg"), gain("thermal_erg"), gain("radial_momentum_Msun_kms")]
    };
    // The whole box is too light for the Sedov-Taylor stage; a wider sphere is heavy enough; the first one is.
    for (n_h, kinetic_share) in [(0.01, 1.0), (3.0, 0.28), (30.0, 0.28)] {
        let [kinetic, thermal, _] = blast(&format!("--set gas.n_H={n_h}"));
        assert_near(kinetic, kinetic_share * 1e51, 1e-6);
        assert_near(kinetic + thermal, 1e51, 1e-9);
    }
    let [_, thermal, momentum] = blast("--set gas.n_H=1e3");
    assert_near(momentum, 2.8e5 * 1e3_f64.powf(-0.17), 1e-3);
    assert!(thermal.abs() < 1e42);
    let [.., of_octant] =
        blast("--set gas.n_H=1e3 --set grid.boundary=reflect --set supernova.0.position=['0pc','0pc','0pc']");
    assert_near(8.0 * of_octant, momentum, 1e-3);
}

#[test]
fn runaways_leave_the_number_of_supernovae_as_it_is() {
    let folder = with_stars(&[star([8.0; 3], [0.0; 3], 1e5, 0.0)]);
    folder.photism(
        "run case.toml --out o --set time.end=41Myr --set stars={light=false,accrete=false,runaways=true} \
         --set grid.max=['4kpc','4kpc','4kpc'] --set physics.thermal=isothermal --set output.snapshots=4",
    );
    let history = folder.read("o/history.csv");
    assert_mass_is_kept(&history);
    // Binaries count twice, which widens the scatter of 1060 to 42.
    assert_near(last(&history, "supernovae"), 1060.0, 0.12);
    assert!(column(&history, "stars").iter().any(|&count| count > 100.0) && last(&history, "stars") == 1.0);
}

#[test]
fn a_particle_shines_as_a_source_of_its_mass_and_age() {
    let folder = with_stars(&[star([8.0; 3], [0.0; 3], 30.0, 2.0)]);
    let still = "--set physics={hydro=false} --set time.end=1kyr --set grid.boundary=outflow";
    folder.photism(&format!("run case.toml --out particle {still} --set stars={{accrete=false}}"));
    let source = "source=[{position=['8pc','8pc','8pc'],cluster_mass='30Msun',birth='-2Myr'}]";
    folder.photism(&format!("run case.toml --out source {still} --set star=[] --set {source}"));
    let [of_particle, of_source] =
        ["particle", "source"].map(|run| last(&folder.read(&format!("{run}/history.csv")), "ionized_mass_Msun"));
    assert!(of_source > 10.0);
    assert_near(of_particle, of_source, 1e-9);
}

#[test]
fn one_times_rows_of_a_run_start_another_and_a_users_table_is_kept() {
    let folder = with_stars(&[star([3.0, 4.0, 5.0], [1.0, -2.0, 3.0], 70.0, 45.0)]);
    folder.photism("run case.toml --out o");
    let again = "run case.toml --out p --set star=[{file='stars.csv'}]";
    let table = folder.read("o/stars.csv");
    folder.write("stars.csv", &table);
    folder.assert_refused(again, &["stars.csv", "one time"]);
    let lines: Vec<&str> = table.lines().collect();
    folder.write("stars.csv", [lines[0], lines[2]].join("\n"));
    folder.photism(again);
    for name in ["x_pc", "vz_kms", "age_Myr", "mass_Msun"] {
        assert_near(column(&folder.read("p/stars.csv"), name)[0], last(&table, name), 1e-14);
    }
    folder.assert_refused(&again.replace("--out p", "--out . --overwrite"), &["stars.csv", "which it reads"]);
    folder.write("stars.csv", "a catalogue");
    folder.photism("run case.toml --out . --overwrite --set star=[]");
    assert_eq!(folder.read("stars.csv"), "a catalogue");
}

#[test]
fn bad_particles_are_refused_by_their_keys() {
    let folder = with_stars(&[star([8.0; 3], [0.0; 3], 100.0, 0.0)]);
    for (setting, words) in [
        ("star.0.position.1=17pc", ["star.0.position", "outside the grid"]),
        ("star.0.mass=-1Msun", ["star.0.mass", "positive"]),
        ("stars.form=true", ["stars.form", "gravity.self_gravity"]),
        ("grid.cells=[16,16,8]", ["star", "cubic cells"]),
        ("grid.boundary=reflect", ["star", "reflecting face of x"]),
    ] {
        folder.assert_refused(&format!("check case.toml --set {setting}"), &words);
    }
}

#[test]
fn a_blast_in_a_cavity_keeps_its_energy_and_blasts_together_make_none() {
    let one = "{ position = ['8 pc', '8 pc', '8 pc'], method = 'auto' }";
    let gained = |keys: &str, settings: &str| {
        let folder = Folder::with("case.toml", format!("{BOX}\n{keys}"));
        folder.photism(&format!("run case.toml --out o --set time.end=1s {settings}"));
        let energies = column(&folder.read("o/history.csv"), "energy_erg");
        energies[energies.len() - 1] - energies[0]
    };
    let wall =
        "region = [{ shape = 'box', min = ['13 pc', '0 pc', '0 pc'], max = ['16 pc', '16 pc', '16 pc'], n_H = 1e5 }]";
    assert_near(gained(&format!("supernova = [{one}]\n{wall}"), "--set gas.n_H=0.003"), 1e51, 1e-6);
    let together = gained(&format!("supernova = [{}]", [one; 30].join(", ")), "--set gas.n_H=300");
    assert!((2e52..3.001e52).contains(&together), "{together:e}");
}

#[test]
fn sinks_whose_control_volumes_overlap_share_alike() {
    let folder = with_stars(&[star([6.5; 3], [0.0; 3], 100.0, 0.0), star([8.5; 3], [0.0; 3], 100.0, 0.0)]);
    let peak = "gas.n_H=100/(1+(x-7.5)^2+(y-7.5)^2+(z-7.5)^2)";
    folder.photism(&format!("run case.toml --out o --set physics.hydro=false --set time.max_steps=1 --set {peak}"));
    assert_mass_is_kept(&folder.read("o/history.csv"));
    let masses = column(&folder.read("o/stars.csv"), "mass_Msun");
    assert!(masses[2] > 101.0);
    assert_near(masses[3], masses[2], 1e-12);
}

#[test]
fn an_eccentric_orbit_keeps_its_energy_for_ten_turns() {
    let folder = with_stars(&[star([26.0, 16.0, 16.0], [0.0, 1.0, 0.0], 1.0, 50.0)]);
    folder.photism(
        "run case.toml --out o --set grid.max=['32pc','32pc','32pc'] --set physics.hydro=false --set time.end=150Myr \
         --set gravity.point_mass={mass='1e4Msun',position=['16pc','16pc','16pc']} --set gas.n_H=1e-6",
    );
    let table = folder.read("o/stars.csv");
    let energy = |row: usize| {
        let squares = |names: [&str; 2], centre: f64| names.map(|name| (column(&table, name)[row] - centre).powi(2));
        let [speed, distance] =
            [squares(["vx_kms", "vy_kms"], 0.0), squares(["x_pc", "y_pc"], 16.0)].map(|[a, b]| a + b);
        0.5 * speed - 43.009 / (distance + 4.0).sqrt()
    };
    assert_near(energy(1), energy(0), 0.005);
}
