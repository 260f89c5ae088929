//! Light that is kept over steps, beside a trace in every one.

use crate::harness::{Folder, assert_near, column, last};

/// An H II region in turbulent gas, in steps as short as hot gas would ask for. Its star lies inside a cell, which it vents.
pub const SHORT_STEPS: &str = r#"
    grid = { cells = [18, 16, 16], min = ["-9 pc", "-8 pc", "-8 pc"], max = ["9 pc", "8 pc", "8 pc"] }
    time = { end = "0.06 Myr", max_dt = "0.3 kyr" }
    gas = { n_H = 40, turbulence = { dispersion = "3 km/s" } }
    source = [{ position = ["0.3 pc", "-0.4 pc", "0.2 pc"], Q = 1e49, L_FUV = "1e5 Lsun" }]
    background.transfer = "six-ray"
    rays.first_level = 3
    output.snapshots = 1"#;

/// Light is kept for several steps at a time.
pub const LOOSE: &str = "--set time.step=cfl --set rays.reuse_tolerance=0.1";

fn steps_traced(folder: &Folder, run: &str) -> f64 {
    let summary: serde_json::Value = serde_json::from_str(&folder.read(&format!("{run}/summary.json"))).unwrap();
    summary["steps_traced"].as_f64().unwrap()
}

/// The histories with reuse and without, and the share of the first one's steps that traced.
fn both_ways(folder: &Folder, options: &str) -> ([String; 2], f64) {
    let [kept, fresh] = [true, false].map(|reuse| {
        folder.photism(&format!("run case.toml --out {reuse} --overwrite --set rays.reuse={reuse} {options}"));
        folder.read(&format!("{reuse}/history.csv"))
    });
    assert_eq!(steps_traced(folder, "false"), last(&fresh, "step"));
    let share = steps_traced(folder, "true") / last(&kept, "step");
    ([kept, fresh], share)
}

#[test]
fn an_hii_region_grows_as_it_does_under_fresh_light() {
    let folder = Folder::with("case.toml", SHORT_STEPS);
    for (options, most_traced, tolerance) in [("", 0.95, 0.01), ("--set time.step=cfl", 0.9, 0.02), (LOOSE, 0.3, 0.1)] {
        let ([kept, fresh], traced) = both_ways(&folder, options);
        assert!(traced < most_traced, "{options}: {traced}");
        for name in ["ionized_mass_Msun", "radial_momentum_Msun_kms"] {
            assert_near(last(&kept, name), last(&fresh, name), tolerance);
        }
        assert_near(["f_gas", "f_dust", "f_escape"].map(|name| last(&kept, name)).iter().sum(), 1.0, 1e-6);
    }
}

#[test]
fn a_bright_steady_source_does_not_hide_the_front_of_a_faint_one() {
    // The faint star lies in the neutral half, and ionizes 30 cells of it. The bright one's light stops at that half's face.
    let case = r#"
        grid = { cells = [32, 12, 12], min = ["-16 pc", "-6 pc", "-6 pc"], max = ["16 pc", "6 pc", "6 pc"] }
        time = { end = "30 kyr", step = "cfl", max_dt = "0.5 kyr" }
        physics = { thermal = "two-temperature", hydro = false }
        gas = { n_H = 1, x_HII = 0 }
        region = [
            { shape = "box", min = ["-16 pc", "-6 pc", "-6 pc"], max = ["0 pc", "6 pc", "6 pc"], n_H = 0.1, x_HII = 1 },
            { shape = "box", min = ["0 pc", "-6 pc", "-6 pc"], max = ["2 pc", "6 pc", "6 pc"], n_H = 1e5 },
        ]
        source = [{ position = ["-8 pc", "0 pc", "0 pc"], Q = 1e49 }, { position = ["10 pc", "0 pc", "0 pc"], Q = 1e45 }]
        rays.first_level = 2
        output.snapshots = 1"#;
    let folder = Folder::with("case.toml", case);
    both_ways(&folder, "");
    let [kept, fresh] = ["true", "false"].map(|run| {
        let [density, ionized] = ["n_H", "x_HII"].map(|name| folder.field(&format!("{run}/snapshot_0001.h5"), name));
        density.iter().zip(ionized).filter(|(n_h, _)| (0.5..2.0).contains(*n_h)).map(|(_, x)| x).sum::<f64>()
    });
    assert!((22.0..33.0).contains(&fresh), "{fresh}");
    assert_near(kept, fresh, 0.04);
}

#[test]
fn steady_light_is_traced_in_one_step_of_ten_and_that_of_a_fast_star_in_all() {
    let case = r#"
        grid = { cells = [12, 6, 6], min = ["0 pc", "0 pc", "0 pc"], max = ["12 pc", "6 pc", "6 pc"] }
        time = { end = "41 kyr", max_dt = "1 kyr" }
        physics = { thermal = "adiabatic", radiation_force = false }
        gas = { n_H = 1e-3, T = 1e4, x_HII = 1, x_H2 = 0 }
        stars = { accrete = false, supernovae = false }
        star = [{ position = ["1.5 pc", "3.2 pc", "3.2 pc"], mass = "100 Msun" }]
        rays.first_level = 2
        output.snapshots = 1"#;
    let folder = Folder::with("case.toml", case);
    folder.photism("run case.toml --out still");
    assert_eq!(steps_traced(&folder, "still"), 5.0);
    folder.photism("run case.toml --out fast --set star.0.velocity=['210km/s','0km/s','0km/s']");
    assert_eq!(steps_traced(&folder, "fast"), 41.0);
}

#[test]
fn a_run_that_stops_on_kept_light_resumes_with_the_same_bits() {
    let folder = Folder::with("case.toml", SHORT_STEPS);
    let mut held = 0;
    for options in ["", LOOSE, &format!("{LOOSE} --set physics.precision=f32")] {
        let run = format!("run case.toml {options} --out");
        folder.photism(&format!("{run} whole --overwrite --threads 1"));
        let steps = last(&folder.read("whole/history.csv"), "step") as u32;
        folder.photism(&format!("{run} parts --overwrite --set time.max_steps={}", steps - 6));
        for stop in steps - 5..=steps {
            let names = hdf5::File::open(folder.path("parts/checkpoint.h5")).unwrap().member_names().unwrap();
            held += names.iter().filter(|name| *name == "traced_dust").count();
            folder.photism(&format!("{run} parts --resume --threads 3 --set time.max_steps={stop}"));
        }
        folder.assert_same_runs("whole", "parts");
    }
    assert!(held >= 12);
}

#[test]
fn a_resumed_run_may_change_its_approximations() {
    let folder = Folder::with("case.toml", SHORT_STEPS);
    folder.photism("run case.toml --out o --set time.step=cfl --set time.max_steps=20");
    let before = steps_traced(&folder, "o");
    let changes = "--set rays.reuse=false --set rays.merge=false --set physics.fluxes=f32";
    folder.photism(&format!("run case.toml --out o --resume --set time.step=cfl --set time.max_steps=25 {changes}"));
    assert_eq!(steps_traced(&folder, "o"), before + 5.0);
    assert_eq!(column(&folder.read("o/history.csv"), "step").len(), 26);
    folder.assert_refused("run case.toml --out o --resume --set rays.per_cell=2", &["rays.per_cell", "may not change"]);
}

#[test]
fn a_small_clump_in_a_large_hii_region_is_ionized_on_time() {
    // It takes 0.2% of the star's photons. Hot gas in a far corner sets the step.
    let case = r#"
        grid = { cells = [20, 20, 20], min = ["-10 pc", "-10 pc", "-10 pc"], max = ["10 pc", "10 pc", "10 pc"] }
        time.end = "10 kyr"
        gas = { n_H = 3, T = 8000, x_HII = 1, x_H2 = 0 }
        region = [
            { shape = "sphere", center = ["6 pc", "0 pc", "0 pc"], radius = "1.3 pc", n_H = 10, T = 2000, x_HII = 0, x_H2 = 0 },
            { shape = "box", min = ["6 pc", "6 pc", "6 pc"], max = ["10 pc", "10 pc", "10 pc"], n_H = 0.002, T = 1.2e7 },
        ]
        source = [{ position = ["-8.1 pc", "0.2 pc", "0.3 pc"], Q = 1e49 }]
        output.snapshots = 1"#;
    let folder = Folder::with("case.toml", case);
    both_ways(&folder, "");
    let [kept, fresh] = ["true", "false"].map(|run| {
        let [density, atomic] = ["n_H", "x_HI"].map(|name| folder.field(&format!("{run}/snapshot_0001.h5"), name));
        80.0 - density.iter().zip(atomic).filter(|(n_h, _)| **n_h > 5.0).map(|(n_h, x)| n_h * x).sum::<f64>()
    });
    assert!((40.0..75.0).contains(&fresh), "{fresh}");
    assert_near(kept, fresh, 0.05);
}

#[test]
fn the_papers_chemical_steps_trace_every_time_unless_told_otherwise() {
    let folder = Folder::with("case.toml", SHORT_STEPS);
    let run = "run case.toml --set time.step=chemical --set time.max_steps=20";
    folder.photism(&format!("{run} --out default"));
    folder.photism(&format!("{run} --out reused --set rays.reuse=true"));
    assert_eq!(steps_traced(&folder, "default"), 20.0);
    assert!(steps_traced(&folder, "reused") < 20.0);
}
