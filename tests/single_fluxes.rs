//! Fluxes in `f32`, beside those in `f64`.

use crate::harness::{Folder, assert_near, column, last};

const BLAST: &str = "grid = { cells = [35, 12, 12], min = ['0 pc', '0 pc', '0 pc'], max = ['35 pc', '12 pc', '12 pc'], boundary = 'periodic' }
    time = { end = '1 Myr', max_steps = 25 }
    gas = { n_H = 1, T = 100, x_H2 = 0.2, x_HII = 0, velocity = ['3 km/s', '0 km/s', '1 km/s'] }
    region = [{ shape = 'sphere', center = ['30 pc', '5 pc', '6 pc'], radius = '3 pc', T = 1e4, x_H2 = 0, x_HII = 1, z_gas = 2 }]
    output.snapshots = 0
    physics.thermal = 'adiabatic'";
const FIELD: &str = "--set gas.magnetic_field=['3uG','2uG','0uG']";

/// In `f32`, then in `f64`.
fn histories(case: &str, options: &str) -> [String; 2] {
    let folder = Folder::with("case.toml", case);
    ["f32", "f64"].map(|width| {
        folder.photism(&format!("run case.toml --out {width} --set physics.fluxes={width} {options}"));
        folder.read(&format!("{width}/history.csv"))
    })
}

#[track_caller]
fn assert_same_flow([single, double]: &[String; 2], names: &[&str], tolerance: f64) {
    names.iter().for_each(|name| assert_near(last(single, name), last(double, name), tolerance));
    assert_ne!(last(single, "kinetic_erg"), last(double, "kinetic_erg"));
}

#[test]
fn every_solver_conserves_to_the_rounding_of_f64_at_any_density() {
    for (riemann, field, n_h) in
        [("hllc", "", 1e15), ("hlld", FIELD, 1.0), ("roe", FIELD, 3.0), ("roe", "", 1e-5), ("hlle", FIELD, 1.0)]
    {
        let both = histories(BLAST, &format!("--set physics.riemann={riemann} --set gas.n_H={n_h:e} {field}"));
        assert_same_flow(&both, &["kinetic_erg", "thermal_erg", "ionized_mass_Msun"], 1e-5);
        let energy = last(&both[0], "energy_erg") - last(&both[0], "nonconserved_erg");
        assert_near(energy, column(&both[0], "energy_erg")[0], 1e-13);
        for name in ["mass_Msun", "momentum_x_Msun_kms"] {
            assert_near(last(&both[0], name), column(&both[0], name)[0], 1e-13);
        }
        assert!(last(&both[0], "div_B") < 1e-14);
    }
}

#[test]
fn gravity_floors_open_faces_and_isothermal_gas_have_their_units() {
    let open = "--set grid.boundary=no-inflow --set gravity.uniform=[0,-1e-7,0] --set physics.density_floor=0.5";
    let both = histories(BLAST, open);
    assert_same_flow(&both, &["thermal_erg", "kinetic_erg", "mass_Msun", "outflow_Msun", "nonconserved_erg"], 1e-3);
    let isothermal = "--set physics.thermal=isothermal --set region=[] --set gas.turbulence={dispersion='3km/s'}";
    assert_same_flow(&histories(BLAST, isothermal), &["kinetic_erg"], 1e-5);
}

#[test]
fn a_sheared_disc_keeps_its_mass_and_field() {
    let both = histories(crate::shear::SHEARED, "--set stars.light=false --set background.attenuate_cosmic_rays=false");
    assert_same_flow(&both, &["thermal_erg", "kinetic_erg", "magnetic_erg"], 1e-3);
    let total = |row: usize| {
        ["mass_Msun", "stellar_mass_Msun", "outflow_Msun"].map(|name| column(&both[0], name)[row]).iter().sum()
    };
    assert_near(total(24), total(0), 1e-12);
    assert!(last(&both[0], "div_B") < 1e-13);
}

#[test]
fn cold_gas_that_drifts_keeps_its_heat() {
    let drift = "--set region=[] --set gas.T=10 --set gas.velocity=['300km/s','0km/s','0km/s'] --set gas.turbulence={dispersion='0.03km/s'}";
    assert_same_flow(&histories(BLAST, drift), &["thermal_erg"], 2e-3);
}

#[test]
fn a_moving_cloud_that_is_far_denser_than_the_gas_around_it_leaves_that_alone() {
    let case = "grid = { cells = [32, 32, 1], min = ['-10 pc', '-10 pc', '-10 pc'], max = ['10 pc', '10 pc', '10 pc'], boundary = 'periodic' }
        time.end = '0.02 Myr'
        gas = { n_H = 1e-4, T = 1e8, velocity = ['100 km/s', '30 km/s', '0 km/s'] }
        region = [{ shape = 'sphere', center = ['0 pc', '0 pc', '0 pc'], radius = '4 pc', n_H = 1e4, T = 10 }]
        output.snapshots = 1
        physics.thermal = 'adiabatic'";
    let folder = Folder::with("case.toml", case);
    let [single, double] = ["f32", "f64"].map(|width| {
        folder.photism(&format!("run case.toml --out {width} --set physics.fluxes={width}"));
        folder.field(&format!("{width}/snapshot_0001.h5"), "density")
    });
    single.into_iter().zip(double).for_each(|(single, double)| assert_near(single, double, 0.01));
}
