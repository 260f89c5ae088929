//! Ionization and dissociation fronts keep time, whatever else shines and however long the steps could be.

use photism::photism_core::constants::{M_H, M_SUN};

use crate::harness::{Folder, assert_near, at, column, last};

#[test]
fn a_bright_source_does_not_stall_the_front_of_a_faint_one() {
    // The bright sphere, of 4.6 pc, is finished when the faint star lights up outside it.
    let case = r#"
        time = { end = "13 kyr" }
        gas = { n_H = 100 }
        source = [
            { position = ["0 pc", "0 pc", "0 pc"], Q = 3e49 },
            { position = ["8 pc", "0 pc", "0 pc"], Q = 6e47, birth = "12 kyr" },
        ]
        physics = { thermal = "two-temperature", hydro = false }
        output = { snapshots = 0 }
        [grid]
        cells = [40, 20, 20]
        min = ["0 pc", "0 pc", "0 pc"]
        max = ["10 pc", "5 pc", "5 pc"]
        boundary = { x_min = "reflect", y_min = "reflect", z_min = "reflect" }"#;
    let folder = Folder::with("case.toml", case);
    let ionized = |name: &str, options: &str| {
        folder.photism(&format!("run case.toml --out {name} {options}"));
        last(&folder.read(&format!("{name}/history.csv")), "ionized_mass_Msun")
    };
    let of_faint_star = 4.0 * (ionized("both", "") - ionized("bright", "--set source.1.Q=1e30"));
    // M = M_St (1 - exp(-t / t_rec)), with t_rec = 1.2235 kyr.
    let exact = 6e47 / (2.59e-13 * 100.0) * 1.4 * M_H / M_SUN * -(-1.0 / 1.2235_f64).exp_m1();
    assert_near(of_faint_star, exact, 0.1);
}

/// The H2 that `light` destroys with one snapshot, and on steps of 500 yr.
fn destroyed(light: &str) -> [f64; 2] {
    let case = r#"
        grid = { cells = [12, 12, 12], min = ["0 pc", "0 pc", "0 pc"], max = ["6 pc", "6 pc", "6 pc"] }
        time = { end = "0.1 Myr" }
        gas = { n_H = 100, T = 20, x_H2 = 0.5 }
        physics = { hydro = false }
        output = { snapshots = 1 }"#;
    let folder = Folder::with("case.toml", format!("{case}\n{light}"));
    [("auto", ""), ("short", "--set time.max_dt=500yr")].map(|(name, options)| {
        folder.photism(&format!("run case.toml --out {name} {options}"));
        let history = folder.read(&format!("{name}/history.csv"));
        let (first, left) = (at(&history, "molecular_mass_Msun", "step", 0.0), last(&history, "molecular_mass_Msun"));
        // Else the front would have left the box, or never formed.
        assert!(0.02 * first < left && left < 0.98 * first, "{left} of {first} Msun are left");
        assert!(name == "short" || column(&history, "step").len() < 150);
        first - left
    })
}

#[test]
fn the_dissociation_front_of_a_source_keeps_time() {
    let light =
        "background.dissociates_H2 = false\nsource = [{ position = ['0 pc', '0 pc', '0 pc'], L_FUV = '1e5 Lsun' }]";
    let [auto, short] = destroyed(light);
    assert_near(auto, short, 0.05);
}

#[test]
fn the_dissociation_front_of_light_from_outside_keeps_time() {
    let [auto, short] = destroyed("background = { transfer = 'six-ray', chi = 300, faces = ['x_min'] }");
    assert_near(auto, short, 0.05);
}
