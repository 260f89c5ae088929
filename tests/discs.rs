//! A patch of a disc: its start, its light, what fades, and what is measured of it.

use std::f64::consts::PI;

use photism::photism_core::constants::{DRAINE_J_PE, K_B, KM, L_SUN, M_H, M_SUN, MYR, PC, YEAR};

use crate::harness::{Folder, assert_near, at, column, last};

const PATCH: &str = "time = { end = '10 Myr', max_dt = '0.25 Myr' }
    gas.stratified = { surface_density = '12 Msun/pc^2' }
    gravity.disc = true
    output.snapshots = 1
    physics.thermal = 'adiabatic'
    [grid]
    cells = [8, 8, 128]
    min = ['-32 pc', '-32 pc', '-512 pc']
    max = ['32 pc', '32 pc', '512 pc']
    [grid.boundary]
    x_min = 'periodic'
    x_max = 'periodic'
    y_min = 'periodic'
    y_max = 'periodic'
    z_min = 'no-inflow'
    z_max = 'no-inflow'";

fn folder() -> Folder {
    Folder::with("case.toml", PATCH)
}

#[test]
fn a_stratified_start_has_its_gas_and_field_and_bears_its_own_weight() {
    let folder = folder();
    folder.photism("run case.toml --out o");
    let history = folder.read("o/history.csv");
    assert_near(column(&history, "gas_Msun_pc2")[0], 12.0, 1e-12);
    assert_near(last(&history, "thermal_pressure_K_cm3"), last(&history, "weight_K_cm3"), 0.01);
    assert_near(last(&history, "scale_height_pc"), column(&history, "scale_height_pc")[0], 0.01);
    let densest = folder.field("o/snapshot_0000.h5", "density").into_iter().fold(0.0, f64::max);
    assert_near(column(&history, "thermal_pressure_K_cm3")[0] * K_B / densest, (7.0 * KM).powi(2), 2e-3);

    folder.photism("run case.toml --out b --set gas.stratified.plasma_beta=4 --set time.max_steps=1");
    let [thermal, magnetic] =
        ["thermal", "magnetic"].map(|kind| column(&folder.read("b/history.csv"), &format!("{kind}_pressure_K_cm3"))[0]);
    assert_near(thermal / magnetic, 4.0, 1e-12);
}

#[test]
fn the_phases_and_the_outflow_are_those_of_the_gas() {
    let folder = folder();
    let upper = "region=[{shape='box',min=['-32pc','-32pc','0pc'],max=['32pc','32pc','512pc'],n_H=1,T=1e6,x_HII=1,\
                 velocity=['0km/s','0km/s','10km/s']}]";
    folder.photism(&format!("run case.toml --out o --set gas={{n_H=3,T=100}} --set {upper} --set time.max_steps=1"));
    let first = |name: &str| column(&folder.read("o/history.csv"), name)[0];
    assert_near(first("f_mass_cold"), 0.75, 1e-12);
    assert_near(first("f_volume_hot"), 0.5, 1e-12);
    let flux = 1.4 * M_H * 10.0 * KM * YEAR * (1e3 * PC).powi(2) / M_SUN;
    assert_near(first("outflow_Msun_yr_kpc2"), flux, 1e-12);
    assert_near(first("hot_outflow_Msun_yr_kpc2"), flux, 1e-12);

    folder.photism("plot o");
    let names = folder.names("o/plots");
    assert!(
        ["disc.png", "edge_on.png", "face_on.png", "layers.png"].iter().all(|name| names.contains(&name.to_string()))
    );
}

#[test]
fn driving_and_the_held_background_fade_in_a_straight_line() {
    let folder = folder();
    let times = "fade_from='2Myr',until='6Myr'";
    folder.photism(&format!(
        "run case.toml --out o --set driving={{power=1e33,correlation_time='5Myr',largest_scale='64pc',{times}}} \
         --set background={{chi='star-formation',xi_cr='star-formation',hold={{chi=2,{times}}}}}"
    ));
    let history = folder.read("o/history.csv");
    assert_near(last(&history, "driving_erg"), 1e33 * 4.0 * MYR, 2e-3);
    assert_near(at(&history, "background_chi", "time_Myr", 5.0), 0.5, 1e-9);
    assert_near(at(&history, "background_xi_cr", "time_Myr", 4.0), 1e-16, 1e-9);
    assert_eq!([last(&history, "background_chi"), last(&history, "background_xi_cr")], [0.0024, 0.0]);
}

#[test]
fn the_background_follows_a_cluster() {
    let folder = folder();
    folder.photism(
        "run case.toml --out o --set time.max_steps=1 --set background={chi='star-formation',xi_cr='star-formation'} \
         --set star=[{mass='1e3Msun',age='1Myr',position=['0pc','0pc','0pc']}] --set stars={light=false,supernovae=false}",
    );
    let first = |name: &str| column(&folder.read("o/history.csv"), name)[0];
    let rate = 1e3 / 40e6 / 0.064_f64.powi(2);
    assert_near(first("sfr_40Myr_Msun_yr_kpc2"), rate, 1e-9);
    assert_near(first("background_xi_cr"), 2e-16 * (rate / 2.5e-3) * (10.7 / 12.0), 1e-9);
    // Starburst99 has some 450 Lsun of far ultraviolet for each Msun at that age.
    assert_near(first("background_chi"), 450.0 * 1e3 / 64_f64.powi(2) / 6.9, 0.15);
}

#[test]
fn plane_parallel_light_is_that_of_a_shining_sheet() {
    let folder = folder();
    folder.photism(
        "run case.toml --out o --set gas={n_H=1,T=100} --set background.chi=0 --set time.max_steps=1 --set physics.hydro=false \
         --set source=[{position=['0pc','0pc','0pc'],L_PE='1e4Lsun'}] --set rays={max_horizontal='2kpc',plane_parallel_above='64pc'}",
    );
    let chi = folder.field("o/snapshot_0001.h5", "chi_PE");
    // J = L E₁(τ) / (8π L_x L_y), at τ = 1e-21 cm² n_H z. E₁ is from its series.
    for plane in [2, 40, 76, 110] {
        let tau = 1e-21 * (8.0 * PC * (f64::from(plane) - 63.5)).abs();
        let terms = (1..30)
            .scan(-1.0, |power, k| Some(std::mem::replace(power, -*power * tau / f64::from(k + 1)) / f64::from(k)));
        let e_1 = -0.577_215_664_9 - tau.ln() - tau * terms.sum::<f64>();
        let expected = 1e4 * L_SUN * e_1 / (8.0 * PI * (64.0 * PC).powi(2) * DRAINE_J_PE);
        chi[64 * plane as usize..][..64].iter().for_each(|&chi| assert_near(chi, expected, 0.02));
    }
}

#[test]
fn only_a_mirror_in_the_midplane_halves_the_gas() {
    let folder = folder();
    let whole = 12.0 * 64.0 * 64.0;
    for (options, mass) in [("grid.boundary.z_max=reflect", whole), ("grid.min.2=0pc", 0.5 * whole)] {
        folder.photism(&format!(
            "run case.toml --out o --overwrite --set time.max_steps=1 --set grid.boundary.z_min=reflect --set {options}"
        ));
        assert_near(column(&folder.read("o/history.csv"), "mass_Msun")[0], mass, 1e-12);
    }
    let finished = folder.attempt("check case.toml --set gas.stratified.plasma_beta=1 --set gas.T=100");
    assert!(finished.stderr.contains("plasma_beta: it is for the layers' own pressure"), "{}", finished.stderr);
}

#[test]
fn the_speed_limit_adds_mass_alone_and_counts_it() {
    let folder = folder();
    folder.photism(
        "run case.toml --out o --set gravity={} --set grid.boundary=periodic --set time.max_steps=10 \
         --set gas={n_H=1e-3,T=1e4,velocity=['0km/s','0km/s','30km/s']} --set supernova=[{position=['0pc','0pc','0pc'],radius_cells=3}] \
         --set speed_limit.speed=800km/s",
    );
    let history = folder.read("o/history.csv");
    let change = |name: &str| last(&history, name) - column(&history, name)[0];
    assert_near(change("mass_Msun"), 10.0 + last(&history, "speed_limit_Msun"), 1e-12);
    assert_near(change("energy_erg"), 1e51, 1e-3);
    // All of that energy at 800 km/s would take this mass.
    assert_near(change("mass_Msun"), 2e51 / (800.0 * KM).powi(2) / M_SUN, 0.15);
    // No wave is faster than 1.25 times the limit.
    assert!(last(&history, "dt_Myr") > 0.3 * 8.0 * PC / (1000.0 * KM * MYR));
    folder.assert_refused("check case.toml --set speed_limit.speed=1km/s", &["speed_limit.speed", "30 km/s"]);
}
