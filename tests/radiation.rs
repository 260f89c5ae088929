//! Light from outside, clusters, the force, and fronts on time.

use photism::photism_core::constants::{C_LIGHT, KM, L_SUN, M_H, M_SUN, MYR, PC};

use crate::harness::{Folder, assert_near, at, column, last};
use crate::simulations::BOX;

#[test]
fn a_line_of_cells_lit_from_one_end_relaxes_to_the_slab() {
    let case = r#"
        grid = { cells = [1200, 1, 1], min = ["0 cm", "0 cm", "0 cm"], max = ["6e18 cm", "1e18 cm", "1e18 cm"] }
        time = { end = "150 Myr" }
        gas = { n_H = 1e3 }
        background = { chi = 60, transfer = "six-ray", faces = ["x_min"], attenuate_cosmic_rays = true }
        physics = { hydro = false }
        output = { snapshots = 1 }"#;
    let folder = Folder::with("case.toml", case);
    folder.photism("run case.toml --out o");
    let slab = folder.photism("pdr --n 1e3 --chi 10 --dvdr 0 --column 6e21 --cells 2000");
    for (field, name) in [
        ("temperature", "T"),
        ("x_H2", "x_H2"),
        ("x_CII", "x_CII"),
        ("x_e", "x_e"),
        ("xi_cr", "xi_cr"),
        ("T_dust", "T_dust"),
    ] {
        let values = folder.field("o/snapshot_0001.h5", field);
        for cell in [60, 150, 300, 600, 1100] {
            assert_near(values[cell], at(&slab, name, "N_H", 5e18 * (cell as f64 + 0.5)), 0.02);
        }
    }
}

#[test]
fn a_fast_front_keeps_time_on_long_steps_only_with_auto() {
    // So thick a gas has a sharp front: M = M_St (1 - exp(-t / t_rec)), here with t_rec = 1.2235 kyr.
    let case = r#"
        grid = { cells = [24, 24, 24], min = ["0 pc", "0 pc", "0 pc"], max = ["4 pc", "4 pc", "4 pc"] }
        time = { end = "1 kyr", max_dt = "200 yr" }
        gas = { n_H = 100, x_HII = 0 }
        source = [{ position = ["0 pc", "0 pc", "0 pc"], Q = 1e49 }]
        physics = { thermal = "two-temperature", hydro = false }
        output = { snapshots = 0 }"#;
    let folder = Folder::with("case.toml", case);
    let ionized = |step: &str| {
        folder.photism(&format!("run case.toml --out {step} --set time.step={step} --set grid.boundary={{x_min='reflect',y_min='reflect',z_min='reflect'}}"));
        8.0 * last(&folder.read(&format!("{step}/history.csv")), "ionized_mass_Msun")
    };
    let exact = 1e49 / (2.59e-13 * 100.0) * 1.4 * M_H / M_SUN * -(-1.0 / 1.2235_f64).exp_m1();
    assert_near(ionized("auto"), exact, 0.04);
    assert_near(ionized("chemical"), exact, 0.04);
    assert!(ionized("cfl") < 0.2 * exact);
}

/// The radial momentum after 20 kyr in dusty gas, over that of one solar luminosity.
fn momentum(n_h: f64, source: &str, options: &str) -> f64 {
    let rest = "time.end = '20 kyr'\nphysics.thermal = 'adiabatic'\noutput.snapshots = 0";
    let folder =
        Folder::with("case.toml", format!("{BOX}\n{rest}\ngas = {{ n_H = {n_h}, T = 10 }}\n[[source]]\n{source}"));
    folder.photism(&format!("run case.toml --out o {options}"));
    last(&folder.read("o/history.csv"), "radial_momentum_Msun_kms") / (L_SUN / C_LIGHT * 0.02 * MYR / (M_SUN * KM))
}

#[test]
fn a_source_inside_a_thick_cell_delivers_its_momentum() {
    // What each face passes on points along its axis, which takes the mean cosine over a cube's face.
    assert_near(momentum(1e5, "position = ['0.5 pc', '0.5 pc', '0.5 pc']\nL_PE = '1e4 Lsun'", "") / 1e4, 0.831, 0.03);
}

#[test]
fn optical_light_pushes_only_when_asked() {
    let source = "position = ['0 pc', '0 pc', '0 pc']\nL_PE = '1 Lsun'\nL_OPT = '2.7 Lsun'";
    // Thin dust absorbs 2.7 times less of it.
    assert_near(momentum(0.1, source, "--set physics.optical_boost=true") / momentum(0.1, source, ""), 2.0, 2e-3);
}

#[test]
fn a_cluster_from_a_table_shines_from_its_birth_as_its_age_says() {
    let rest = "time = { end = '6 Myr', max_dt = '0.1 Myr' }\ngas.n_H = 1e-3\nbackground.chi = 0\nphysics.hydro = false\noutput.snapshots = 6";
    let folder = Folder::with("case.toml", format!("{BOX}\n{rest}\nsource = [{{ file = 'stars.csv' }}]"));
    folder.write(
        "stars.csv",
        "name,x_pc,y_pc,z_pc,cluster_mass_Msun,birth_Myr\nfirst,0,0,0,600,1.23\nsecond,0,0,0,400,1.23\n",
    );
    folder.photism("run case.toml --out o");
    assert!(column(&folder.read("o/history.csv"), "time_Myr").iter().any(|time| (time - 1.23).abs() < 1e-12));
    assert!(folder.field("o/snapshot_0001.h5", "chi_PE").iter().all(|&chi| chi == 0.0));
    // The last step's light is that of its middle.
    let age = 6.0 - 1.23 - 0.5 * last(&folder.read("o/history.csv"), "dt_Myr");
    let luminosity = last(&folder.photism(&format!("cluster --age {age}Myr --mass 1e3Msun")), "L_PE") * L_SUN;
    let radius = |i: usize| {
        [i % 16, i / 16 % 16, i / 256].map(|index| (index as f64 - 7.5).powi(2)).iter().sum::<f64>().sqrt() * PC
    };
    let chi = folder.field("o/snapshot_0006.h5", "chi_PE");
    let diluted =
        chi.iter().enumerate().map(|(i, chi)| chi * 1.8e-4 * (4.0 * std::f64::consts::PI * radius(i)).powi(2));
    assert_near(diluted.sum::<f64>() / 4096.0, luminosity, 0.01);

    folder.write("stars.csv", "x_pc,y_pc,z_pc,Q\n0,0,0,1e49\n0,9,0,1e49\n");
    folder.assert_refused("check case.toml", &["stars.csv:3", "outside"]);
    folder.write("stars.csv", "x_pc,y_pc,z_pc,Q,L_FUV\n0,0,0,1e49,1e5\n");
    folder.assert_refused("check case.toml", &["stars.csv", "did you mean `L_FUV_Lsun`"]);
}

#[test]
fn rays_that_end_as_negligible_leave_out_less_than_their_share() {
    let sources = "source = [{ position = ['-6 pc', '-6 pc', '-6 pc'], L_FUV = '1e5 Lsun' }, { position = ['-6 pc', '0 pc', '-7 pc'], L_FUV = '3e4 Lsun' }]";
    let folder =
        Folder::with("case.toml", format!("{BOX}\n{sources}\ntime = {{ end = '1 yr', max_steps = 0 }}\ngas.n_H = 300"));
    for share in ["0", "1e-3"] {
        folder
            .photism(&format!("run case.toml --out {share} --set grid.cells=[32,32,32] --set rays.negligible={share}"));
    }
    for name in ["chi_PE", "chi_LW", "chi_H2"] {
        let [all, cut] = ["0", "1e-3"].map(|share| folder.field(&format!("{share}/snapshot_0000.h5"), name));
        let most = all.iter().zip(cut).map(|(all, cut)| (all - cut).abs()).fold(0.0, f64::max);
        assert!(most > 0.0 && most < 1e-3, "{name}: {most}");
    }
}

#[test]
fn a_faint_lamp_does_not_shield_lit_gas_from_cosmic_rays_and_the_key_leaves_the_dust_alone() {
    let rest = "time.end = '1 s'\noutput.snapshots = 1\ngas = { n_H = 300, T = 30 }
        source = [{ position = ['0 pc', '0 pc', '0 pc'], L_FUV = '1e-10 Lsun' }]";
    let folder = Folder::with("case.toml", format!("{BOX}\n{rest}"));
    let field = |name: &str, options: &str| {
        folder.photism(&format!("run case.toml --out o --overwrite {options}"));
        folder.field("o/snapshot_0000.h5", name)
    };
    let attenuated = "--set background.attenuate_cosmic_rays=true";
    field("xi_cr", attenuated).into_iter().for_each(|rate| assert_near(rate, 2e-16, 1e-6));
    let bright = "--set source.0.L_FUV=1e5Lsun --set rays.negligible=0";
    for (with, without) in field("T_dust", &format!("{bright} {attenuated}")).into_iter().zip(field("T_dust", bright)) {
        assert_near(with, without, 1e-6);
    }
}
