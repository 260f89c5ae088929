//! Valid cases that cannot give what their author wants, beside ones that can.

use crate::harness::Folder;

const BOX: &str = r#"
    grid = { cells = [8, 8, 8], min = ["-4 pc", "-4 pc", "-4 pc"], max = ["4 pc", "4 pc", "4 pc"] }
    time = { end = "1 kyr", max_steps = 1 }
    output.snapshots = 0
"#;

fn remarks(rest: &str, options: &str) -> String {
    let finished =
        Folder::with("case.toml", format!("{BOX}{rest}")).attempt(&format!("run case.toml --out o {options}"));
    assert_eq!(finished.code, Some(0), "{}", finished.stderr);
    finished.stderr
}

/// The case is warned of in these `words`, and is not once `remedy` is applied.
#[track_caller]
fn assert_warned(rest: &str, words: &str, remedy: &str) {
    let [before, after] = ["", remedy].map(|options| remarks(rest, options));
    assert!(before.contains("warning") && before.contains(words), "{before}");
    assert!(!after.contains(words), "{after}");
}

#[test]
fn of_a_supernova_that_overcools() {
    let rest = "gas.n_H = 100\nsupernova = [{ position = ['0 pc', '0 pc', '0 pc'], radius_cells = 3 }]";
    assert_warned(rest, "radiates its heat before", "--set gas.n_H=1");
}

#[test]
fn of_an_unresolved_stromgren_sphere() {
    // R = (3 Q / 4 π α n²)^(1/3), with α = 3e-13 cm³/s.
    let rest = "gas.n_H = 1e4\nsource = [{ position = ['0 pc', '0 pc', '0 pc'], Q = 1e49 }]";
    assert_warned(rest, "Strömgren radius of 1.39e-1 pc", "--set gas.n_H=100");
}

#[test]
fn of_keys_that_the_thermal_model_ignores() {
    let rest = "gas.n_H = 30\nphysics.thermal = 'koyama-inutsuka'\nbackground.chi = 100";
    assert_warned(rest, "background.chi: it has no effect", "--set physics.thermal=ncr");
    let rest = "gas = { n_H = 30, T = 100 }\nphysics.thermal = 'adiabatic'\nmodel.h2_lines = false";
    assert_warned(rest, "model.h2_lines: it has no effect", "--set physics.thermal=ncr");
}

#[test]
fn of_light_that_is_cut_off_between_periodic_faces() {
    let rest = "gas = { n_H = 4, T = 1e4, x_HII = 1 }\nsource = [{ position = ['0 pc', '0 pc', '0 pc'], Q = 1e49 }]";
    let layer = "--set grid.boundary={x_min='periodic',x_max='periodic',y_min='periodic',y_max='periodic'}";
    assert!(remarks(rest, layer).contains("light is cut off"));
    assert!(!remarks(rest, &format!("{layer} --set rays.max_distance=700pc")).contains("cut off"));
}

#[test]
fn of_choices_for_work_that_a_run_does_not_do() {
    let still = "gas.n_H = 1\nphysics = { hydro = false, fluxes = 'f32' }\nspeed_limit.speed = '100 km/s'";
    assert_warned(still, "physics.fluxes: it has no effect", "--set physics.hydro=true");
    assert_warned(still, "speed_limit: it has no effect", "--set physics.hydro=true");
    assert_warned("output.compress = true\ngas.n_H = 1", "compress have no effect", "--set output.snapshots=1");
    assert_warned(
        "gas.n_H = 1\nrays.reuse = false",
        "rays.reuse: it has no effect",
        "--set background.transfer=six-ray",
    );
}
