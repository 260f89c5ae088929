//! `run`, `check` and `example`.

use photism::photism_core::constants::{C_LIGHT, K_B, KM, L_SUN, M_H, M_SUN, MYR, PC};
use photism::photism_core::{self, Conditions, Constraints, Gas};
use photism::{Case, Cells, Simulation, ThermalModel};

use crate::harness::{Folder, assert_near, column, last};

pub const BOX: &str =
    r#"grid = { cells = [16, 16, 16], min = ["-8 pc", "-8 pc", "-8 pc"], max = ["8 pc", "8 pc", "8 pc"] }"#;

#[test]
fn the_h_ii_region_expands_like_a_thin_shell() {
    // One octant at the example's resolution, with no absorption by dust.
    let folder = Folder::new();
    folder.photism(
        "run --example hii_region --out o --set grid.cells=[20,20,20] --set grid.min=['0pc','0pc','0pc'] \
         --set grid.max=['25pc','25pc','25pc'] --set grid.boundary={x_min='reflect',y_min='reflect',z_min='reflect'} \
         --set model.sigma_dust_LyC=0 --set time.end=1.5Myr --set output.snapshots=1",
    );
    let [x_hii, temperature] = ["x_HII", "temperature"].map(|name| folder.field("o/snapshot_0001.h5", name));
    let mut warm: Vec<f64> = x_hii.iter().zip(temperature).filter(|cell| *cell.0 > 0.99).map(|cell| cell.1).collect();
    warm.sort_by(f64::total_cmp);
    let t = warm[warm.len() / 2];
    assert!((6500.0..9500.0).contains(&t), "{t}");

    let stromgren = (3.0 * 1.24e50 / (4.0 * std::f64::consts::PI * 2.59e-13 * (t / 1e4).powf(-0.82) * 1e4)).cbrt();
    // A thin shell from rest, pushed by gas in ionization balance: d(R³ v)/dt = 3 c² R² (R_St / R)^1.5.
    let (sound_squared, dt) = (2.1 * K_B * t / (1.4 * M_H), 1e-4 * MYR);
    let (mut radius, mut speed) = (stromgren, 0.0);
    for _ in 0..15_000 {
        speed += 3.0 * (sound_squared * (stromgren / radius).powf(1.5) - speed * speed) / radius * dt;
        radius += speed * dt;
    }
    let history = folder.read("o/history.csv");
    assert_near(last(&history, "front_radius_pc"), radius / PC, 0.03);
    assert_near(last(&history, "f_gas") + last(&history, "f_escape"), 1.0, 1e-9);
    assert!(last(&history, "shell_radius_pc") > last(&history, "front_radius_pc"));
    assert_eq!(last(&history, "time_Myr"), 1.5);

    folder.photism("run o/case.toml --out single --set physics.precision=f32");
    let single = folder.read("single/history.csv");
    assert_ne!(single, history);
    assert_near(last(&single, "ionized_mass_Msun"), last(&history, "ionized_mass_Msun"), 0.01);
    assert!(std::fs::read(folder.path("o/overview.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn absorbed_light_gives_its_momentum_to_the_gas() {
    let case = r#"
        time = { end = "20 kyr" }
        gas = { n_H = 30, T = 100 }
        source = [{ position = ["0 pc", "0 pc", "0 pc"], L_PE = "1 Lsun" }]
        physics = { thermal = "adiabatic" }
        output = { snapshots = 0 }"#;
    let folder = Folder::with("case.toml", format!("{BOX}{case}"));
    folder.photism("run case.toml --out o --set grid.cells=[48,48,48]");
    // The absorbed share, summed over the solid angles of the patches of one face.
    let patches = (0..100 * 100).map(|i| [i % 100, i / 100].map(|index| (f64::from(index) + 0.5) / 100.0));
    let distances = patches.map(|[y, z]| (1.0 + y * y + z * z).sqrt());
    let absorbed = distances.map(|r| -(-30e-21 * 8.0 * PC * r).exp_m1() / r.powi(3)).sum::<f64>() * 24e-4
        / (4.0 * std::f64::consts::PI);
    let momentum = absorbed * L_SUN / C_LIGHT * 0.02 * MYR / (M_SUN * KM);
    assert_near(last(&folder.read("o/history.csv"), "radial_momentum_Msun_kms"), momentum, 0.02);
}

#[test]
fn the_resolved_case_reruns_bit_for_bit_on_other_threads() {
    let folder = Folder::new();
    folder.photism(
        "run --example shadow --out a --threads 1 --set grid.cells=[37,11,9] --set time.max_steps=6 \
         --set region.0.z_dust=0.3 --set gas.velocity=['3km/s','0km/s','-1km/s']",
    );
    folder.photism("run a/case.toml --out b --threads 3");
    folder.assert_same_runs("a", "b");
    assert_eq!(folder.read("a/case.toml"), folder.read("b/case.toml"));
    assert_eq!(column(&folder.read("a/history.csv"), "step"), [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    let dust = folder.field("a/snapshot_0001.h5", "z_dust");
    assert_near(dust.iter().copied().fold(1.0, f64::min), 0.3, 1e-3);
    assert_near(dust.iter().copied().fold(0.0, f64::max), 1.0, 1e-3);
}

#[test]
fn gas_in_equilibrium_stays_and_snapshots_come_on_time() {
    let folder = Folder::with("case.toml", format!("{BOX}\ntime.end = '3 Myr'\ngas.n_H = 100\noutput.snapshots = 3"));
    folder.photism("run case.toml");
    let history = folder.read("runs/case/history.csv");
    assert_near(last(&history, "mass_Msun"), 100.0 * 1.4 * M_H * (16.0 * PC).powi(3) / M_SUN, 1e-12);
    assert_near(last(&history, "thermal_erg"), column(&history, "thermal_erg")[0], 1e-4);
    // The reference equilibrium of the unshielded solar neighbourhood.
    assert_near(folder.field("runs/case/snapshot_0003.h5", "temperature")[0], 62.65, 1e-3);
    let parameters =
        hdf5::File::open(folder.path("runs/case/snapshot_0002.h5")).unwrap().group("simulation_parameters").unwrap();
    assert_near(parameters.attr("current_time").unwrap().read_scalar().unwrap(), 2.0 * MYR, 1e-14);
}

#[test]
fn a_sharp_front_has_the_radius_of_its_faces() {
    let region = "[[region]]\nshape = 'sphere'\ncenter = ['0 pc', '0 pc', '0 pc']\nradius = '5 pc'\nx_HII = 1";
    let folder = Folder::with(
        "case.toml",
        format!("{BOX}\ntime.end = '1 yr'\ngas.n_H = 1\nphysics.thermal = 'adiabatic'\n{region}"),
    );
    folder.photism("run case.toml --out o --set output.snapshots=0");
    assert_near(column(&folder.read("o/history.csv"), "front_radius_pc")[0], 5.0, 0.03);
}

#[test]
fn doubtful_cases_get_warnings() {
    let source = "source = [{ position = ['0 pc', '0 pc', '0 pc'], Q = 1e50 }]";
    let folder = Folder::with(
        "case.toml",
        format!("{BOX}\n{source}\ntime.end = '1 kyr'\ngas = {{ n_H = 1, T = 1, x_HII = 1 }}"),
    );
    let warnings = folder
        .attempt("run case.toml --set grid.boundary=periodic --set physics.hydro=false --set time.step=cfl")
        .stderr;
    assert!(["time.max_dt", "T_floor", "rays.max_distance"].iter().all(|key| warnings.contains(key)), "{warnings}");
}

#[test]
fn an_earlier_run_is_replaced_only_when_asked() {
    let (folder, run) = (Folder::new(), "run --example blast --set grid.cells=[8,8,1] --out o");
    folder.photism(run);
    std::fs::write(folder.path("o/notes.txt"), "mine").unwrap();
    folder.assert_refused(run, &["--overwrite"]);
    folder.assert_refused(&format!("{run} --overwrite --set gas.x_H2=0.7"), &["x_H2"]);
    assert!(folder.path("o/snapshot_0003.h5").exists());
    folder.photism(&format!("{run} --overwrite --set output.snapshots=1"));
    assert!(!folder.path("o/snapshot_0003.h5").exists() && folder.read("o/notes.txt") == "mine");
}

#[test]
fn every_example_checks_and_starts() {
    let folder = Folder::new();
    for name in folder.photism("example").lines().map(|line| line.split(' ').next().unwrap()) {
        std::fs::write(folder.path("case.toml"), folder.photism(&format!("example {name}"))).unwrap();
        // The full-size runs need more memory than some machines have.
        let smaller = match name {
            "hii_region_256" => " --set grid.cells=[32,32,32]",
            "galactic_disc_r8" => " --set grid.cells=[16,16,96]",
            _ => "",
        };
        assert!(folder.photism(&format!("check case.toml{smaller}")).contains("MB of memory"));
        folder.photism(&format!("run case.toml --out {name} --set time.max_steps=2 --set output.snapshots=0{smaller}"));
        assert_eq!(last(&folder.read(&format!("{name}/history.csv")), "step"), 2.0);
    }
}

#[test]
fn the_resolved_case_has_numbers_as_people_write_them() {
    let resolved = Folder::new().photism("check --example hii_region");
    for line in ["Q = 1.24e50", "xi_cr = 2e-16", "sigma_dust_LyC = 1.94e-21", "n_H = 100.0", "zeta_HI = 0.0"] {
        assert!(resolved.lines().any(|found| found == line), "{line} is not in {resolved}");
    }
}

/// Halves the temperature every million years.
struct Fading;

impl ThermalModel for Fading {
    fn initial(&self, _: &Conditions, _: &Constraints) -> Result<Gas, photism_core::Error> {
        Ok(Gas::new(1000.0, 0.0, 0.0))
    }

    fn step(&self, cells: Cells, dt: f64) -> Result<(), (usize, String)> {
        cells.gas.temperature.iter_mut().for_each(|temperature| *temperature *= 0.5_f64.powf(dt / MYR));
        Ok(())
    }
}

#[test]
fn a_users_thermal_model_plugs_in() {
    let (folder, text) = (Folder::new(), format!("{BOX}\ntime.end = '2 Myr'\ngas.n_H = 1\noutput.snapshots = 1"));
    let simulation = Simulation::with_thermal_model(Case::parse("fading", &text, &[]).unwrap(), Box::new(Fading));
    simulation.unwrap().run(&folder.path("o")).unwrap();
    assert_near(folder.field("o/snapshot_0001.h5", "temperature")[0], 250.0, 1e-12);
}
