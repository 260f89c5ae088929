//! Smaller snapshots: `output.fields`, `output.precision` and `output.compress`.

use crate::harness::{Folder, assert_near};

const BOX: &str = "grid = { cells = [34, 16, 16], min = ['0 pc', '0 pc', '0 pc'], max = ['34 pc', '16 pc', '16 pc'] }
    time = { end = '1 Myr', max_steps = 1 }
    gas = { n_H = '2 + sin(x)', T = 100, x_H2 = 0.1, x_HII = 0.3 }
    output.snapshots = 1
    physics.thermal = 'adiabatic'";

#[test]
fn a_small_snapshot_has_the_values_of_a_whole_one_and_can_be_drawn_and_started_from() {
    let folder = Folder::with("case.toml", BOX);
    let size = |run: &str| std::fs::metadata(folder.path(&format!("{run}/snapshot_0001.h5"))).unwrap().len();
    let n_h = |run: &str| folder.field(&format!("{run}/snapshot_0001.h5"), "n_H");
    folder.photism("run case.toml --out whole");
    folder.photism("run case.toml --out packed --set output.compress=true");
    folder.photism("run case.toml --out single --set output.precision=f32");
    folder.photism("run case.toml --out few --set output.fields=['n_H','temperature']");
    assert!(n_h("packed") == n_h("whole") && n_h("few") == n_h("whole"));
    assert!(n_h("single").into_iter().zip(n_h("whole")).all(|(single, whole)| single == f64::from(whole as f32)));
    assert!(
        4 * size("packed") < size("whole") && 4 * size("few") < size("whole") && 5 * size("single") < 3 * size("whole")
    );
    assert!(folder.read("single/snapshot_0001.xdmf").contains(r#"Precision="4" Format="HDF""#));

    assert!(folder.attempt("plot few").stderr.contains("only slices"));
    assert_eq!(folder.names("few/plots"), ["animation.gif", "history.png", "slices.png"]);
    for run in ["few", "single"] {
        folder.photism(&format!("run case.toml --out again --overwrite --set gas={{file='{run}/snapshot_0001.h5'}}"));
        assert_near(folder.field("again/snapshot_0000.h5", "n_H")[5], n_h("whole")[5], 1e-7);
    }
}

#[test]
fn a_field_that_is_misspelt_is_refused_and_one_that_is_absent_is_warned_of() {
    let folder = Folder::with("case.toml", BOX);
    folder.assert_refused("check case.toml --set output.fields=['temprature']", &["output.fields", "temperature"]);
    folder.assert_refused("check case.toml --set output.fields=[]", &["output.fields", "empty"]);
    let finished = folder.attempt("run case.toml --out o --set output.fields=['n_H','x_CO']");
    assert!(finished.code == Some(0) && finished.stderr.contains("this run has no x_CO"));
}
