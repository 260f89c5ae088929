//! Gravity, isothermal gas, driving, and starts from formulas.

use photism::photism_core::constants::{G, KM, M_H, M_SUN, MYR, PC};

use crate::harness::{Folder, assert_near, column, last};

const BOX: &str = "grid = { cells = [12, 12, 12], min = ['-6 pc', '-6 pc', '-6 pc'], max = ['6 pc', '6 pc', '6 pc'] }
    time.end = '1 Myr'
    gas = { n_H = 10, T = 100 }
    output.snapshots = 1
    physics.thermal = 'adiabatic'";

fn folder() -> Folder {
    Folder::with("case.toml", BOX)
}

#[test]
fn the_tests_of_gravity_and_stars_validate() {
    let folder = Folder::new();
    folder.photism("validate --only gravity,stars --out o");
    let report = folder.read("o/report.html");
    assert!(report.contains("8 of 8 checks hold") && report.contains("12 of 12 checks hold"));
}

#[test]
fn uniform_gravity_gives_gas_its_speed_and_no_heat() {
    let folder = folder();
    folder.photism("run case.toml --out o --set grid.boundary=periodic --set gravity.uniform=[0,-1e-8,0]");
    let history = folder.read("o/history.csv");
    assert_near(last(&history, "momentum_y_Msun_kms") / last(&history, "mass_Msun"), -1e-8 * MYR / KM, 1e-12);
    assert_near(last(&history, "thermal_erg"), column(&history, "thermal_erg")[0], 1e-10);
}

#[test]
fn a_point_mass_has_its_softened_potential() {
    let folder = folder();
    let point = "gravity.point_mass={mass='1e3Msun',position=['-2.5pc','-5.5pc','-5.5pc']}";
    folder.photism(&format!("run case.toml --out o --set time.max_steps=1 --set {point}"));
    let potential = folder.field("o/snapshot_0000.h5", "gravitational_potential");
    assert_near(potential[0], -G * 1e3 * M_SUN / (10_f64.sqrt() * PC), 1e-12);
}

#[test]
fn gravitys_coupling_is_second_order_in_time() {
    let folder = folder();
    // A long wave in cold gas, whose cells are too many for their size to matter.
    let crest = |dt: f64| {
        folder.photism(&format!(
            "run case.toml --out o --overwrite --set gravity.self_gravity=true --set time={{end='6Myr',max_dt='{dt}Myr'}} \
             --set grid={{cells=[256,1,1],min=['0pc','0pc','0pc'],max=['256pc','1pc','1pc'],boundary='periodic'}} \
             --set gas={{n_H='100+0.01*cos(2*pi*(x-0.5)/256)',T=0.1}}"
        ));
        folder.field("o/snapshot_0001.h5", "n_H")[0]
    };
    let [coarse, middle, fine] = [1.0, 0.5, 0.25].map(crest);
    assert!((3.5..4.5).contains(&((coarse - middle) / (middle - fine))), "{coarse} {middle} {fine}");
}

#[test]
fn gas_that_leaves_is_counted_by_its_flux() {
    let folder = folder();
    folder.photism(
        "run case.toml --out o --set grid.boundary=no-inflow --set gas.velocity=['3km/s','-4km/s','5km/s'] \
         --set time.end=0.1Myr --set grid.cells=[70,8,8]",
    );
    let history = folder.read("o/history.csv");
    assert_near(last(&history, "mass_Msun") + last(&history, "outflow_Msun"), column(&history, "mass_Msun")[0], 1e-13);
    let through_three_faces = 14.0 * M_H * (12.0 * PC).powi(2) * 12.0 * KM * 0.1 * MYR / M_SUN;
    assert_near(last(&history, "outflow_Msun"), through_three_faces, 0.05);
}

#[test]
fn isothermal_gas_keeps_its_temperature_through_shocks_and_contacts() {
    let region = "region = [{ shape = 'box', min = ['0 pc', '-9 pc', '-9 pc'], max = ['9 pc', '9 pc', '9 pc'], x_H2 = 0.5, \
                  velocity = ['-30 km/s', '0 km/s', '0 km/s'] }]";
    let folder = Folder::with("case.toml", format!("{BOX}\n{region}"));
    folder.photism("run case.toml --out o --set physics.thermal=isothermal --set time.end=0.2Myr");
    folder.field("o/snapshot_0001.h5", "temperature").iter().for_each(|&kelvin| assert_near(kelvin, 100.0, 1e-9));
    assert!(folder.field("o/snapshot_0001.h5", "n_H").iter().any(|&n_h| n_h > 25.0));
}

#[test]
fn driving_adds_its_power_without_momentum_until_it_ends() {
    let folder = folder();
    let driving = "driving={power=1e33,correlation_time='2Myr',until='0.6Myr'}";
    folder.photism(&format!("run case.toml --out o --set grid.boundary=periodic --set {driving}"));
    let history = folder.read("o/history.csv");
    assert_near(last(&history, "energy_erg") - column(&history, "energy_erg")[0], 1e33 * 0.6 * MYR, 1e-11);
    assert_near(last(&history, "driving_erg"), 1e33 * 0.6 * MYR, 1e-11);
    assert!(last(&history, "momentum_x_Msun_kms").abs() < 1e-12 * last(&history, "mass_Msun"));
}

#[test]
fn formulas_give_each_cell_its_gas_and_r_starts_at_a_spheres_centre() {
    let region = "region = [{ shape = 'sphere', center = ['-5.5 pc', '-5.5 pc', '-5.5 pc'], radius = '2.1 pc', \
                  n_H = '1e3 * exp(-r^2)' }]";
    let folder = Folder::with("case.toml", format!("{BOX}\n{region}"));
    folder.photism("run case.toml --out o --set time.max_steps=0 --set gas.T=100+x*y-z");
    let [n_h, temperature] = ["n_H", "temperature"].map(|name| folder.field("o/snapshot_0000.h5", name));
    [1e3, 1e3 * (-1.0_f64).exp(), 1e3 * (-4.0_f64).exp(), 10.0]
        .iter()
        .zip(n_h)
        .for_each(|(&exact, n_h)| assert_near(n_h, exact, 1e-12));
    assert_near(temperature[1], 100.0 + 4.5 * 5.5 + 5.5, 1e-12);
    folder.photism("check o/case.toml");
}

#[test]
fn a_shielded_start_is_steady_and_keeps_what_is_given() {
    let folder = folder();
    let run = "run case.toml --overwrite --out o --set physics={hydro=false} --set background.transfer=six-ray \
               --set gas={n_H=100,shielded=true}";
    folder.photism(&format!("{run} --set time.end=20Myr"));
    let molecular = column(&folder.read("o/history.csv"), "molecular_mass_Msun");
    assert!(molecular[0] > 0.5 * last(&folder.read("o/history.csv"), "mass_Msun"));
    assert_near(molecular[molecular.len() - 1], molecular[0], 0.01);
    folder.photism(&format!("{run} --set time.max_steps=0 --set gas.T=70"));
    folder.field("o/snapshot_0000.h5", "temperature").iter().for_each(|&kelvin| assert_near(kelvin, 70.0, 1e-9));
}

#[test]
fn bad_gravity_formulas_and_driving_are_refused_by_their_keys() {
    let folder = folder();
    for (settings, words) in [
        ("gravity.self_gravity=true grid.boundary.y_min=reflect", ["gravity.self_gravity", "reflecting face of y"]),
        ("gravity.self_gravity=true grid.cells=[12,12,6]", ["gravity.self_gravity", "cubes"]),
        ("gravity.disc.hieght=1pc", ["gravity.disc", "`height`"]),
        ("gas.n_H=100/R", ["gas.n_H", "`R` is unknown"]),
        ("gas.n_H=x", ["gas.n_H", "must be positive"]),
        ("gas.shielded=true", ["gas.shielded", "six-ray"]),
        ("physics.thermal=isothermal gas.T=equilibrium", ["gas.T", "as a number"]),
        ("driving.power=1e33", ["driving", "correlation_time"]),
        ("background.transfer=six-ray grid.boundary=periodic", ["background.transfer", "column_length"]),
        ("background.transfer=six-ray background.column_length=3pc", ["column_length", "none is lit"]),
    ] {
        folder.assert_refused(&format!("run case.toml --out o --set {}", settings.replace(' ', " --set ")), &words);
    }
}

#[test]
fn an_unresolved_jeans_length_gets_a_warning_unless_stars_may_form() {
    let folder = folder();
    let run = "run case.toml --out o --overwrite --set gravity.self_gravity=true --set time.max_steps=1";
    let warns = |more: &str| folder.attempt(&format!("{run} {more}")).stderr.contains("Jeans length");
    let dense = "--set gas.n_H=1e4";
    assert_eq!([warns(""), warns(dense), warns(&format!("{dense} --set stars.form=true"))], [false, true, false]);
}

#[test]
fn a_cold_cloud_that_falls_freely_keeps_its_pressure() {
    let folder = folder();
    folder.photism(
        "run case.toml --out o --set grid={cells=[64,1,1],min=['0pc','0pc','0pc'],max=['128pc','2pc','2pc'],boundary='periodic'} \
         --set gas={n_H='1+99*exp(-((x-50)/12)^2)',P_over_k=3000} --set gravity.uniform=[-3e-9,0,0] --set time.end=10Myr",
    );
    let first = folder.field("o/snapshot_0000.h5", "pressure")[0];
    folder.field("o/snapshot_0001.h5", "pressure").iter().for_each(|&pressure| assert_near(pressure, first, 0.01));
}

#[test]
fn a_vanishing_force_leaves_the_flow_as_it_is() {
    let folder = folder();
    let run = "run case.toml --overwrite --set grid.boundary=periodic --set gas.turbulence.dispersion=1km/s --set time.end=1yr";
    folder.photism(&format!("{run} --out free"));
    let free = folder.field("free/snapshot_0001.h5", "velocity_x");
    for seed in 0..4 {
        folder.photism(&format!("{run} --out o --set driving={{power=1e20,correlation_time='1Myr',seed={seed}}}"));
        let driven = folder.field("o/snapshot_0001.h5", "velocity_x");
        assert!(free.iter().zip(driven).all(|(free, driven)| (free - driven).abs() < 1e-6 * KM), "{seed}");
    }
}
