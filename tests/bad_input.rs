//! Mistakes in a case get exit code 2, their place and their cause, before any work.

use crate::harness::Folder;

#[test]
fn mistakes_in_a_file_are_named_with_their_line() {
    let example = Folder::new().photism("example hii_region");
    let mistakes: &[(&str, &str, &[&str])] = &[
        ("n_H = 100", "z_gaz = 0.1\nn_H = 100", &["case.toml:13:", "unknown key", "did you mean `z_gas`"]),
        ("\"2.93 Myr\"", "\"2.93 pc\"", &["case.toml:10:7", "time.end", "wrong unit"]),
        ("\"2.93 Myr\"", "2.93", &["time.end", "no unit"]),
        ("\"2.93 Myr\"", "2.93 Myr", &["case.toml:10:"]),
        ("n_H = 100", "n_H = -100", &["gas.n_H", "positive"]),
        ("n_H = 100", "T = 100", &["missing key `n_H`"]),
        ("n_H = 100", "n_H = 100\nx_H2 = 0.4\nx_HII = 0.5", &["x_HII + 2 x_H2"]),
        ("[64, 64, 64]", "[64, 0, 64]", &["grid.cells", "along y"]),
        ("[64, 64, 64]", "[64, 64]", &["grid.cells", "length 3"]),
        ("[64, 64, 64]", "[64, 64, 64, 64]", &["grid.cells", "length 3"]),
        ("position = [\"0 pc\"", "position = [\"400 pc\"", &["source.0.position", "outside"]),
        ("Q = 1.24e50", "Q = nan", &["source.0.Q", "finite"]),
        ("[[source]]", "[source]", &["[[source]]"]),
        ("\"constant\"", "\"constnat\"", &["model.h2_formation", "did you mean `constant`"]),
        ("[grid]", "format_version = 2\n[grid]", &["format_version", "only 1"]),
    ];
    for (old, new, words) in mistakes {
        let folder = Folder::with("case.toml", example.replace(old, new));
        folder.assert_refused("run case.toml --out o", words);
        folder.assert_refused("check case.toml", words);
        assert!(!folder.path("o").exists());
    }
    let folder = Folder::with("case.toml", example.replace("[64, 64, 64]", "[100000, 100000, 100000]"));
    folder.assert_refused("run case.toml --out o", &["grid.cells", "memory"]);
    assert!(!folder.path("o").exists());
}

#[test]
fn mistakes_in_settings_are_named() {
    for (setting, cause) in [
        ("time.end", "KEY=VALUE"),
        ("time.cfl=0.9", "unstable"),
        ("source.3.Q=1", "list of 1"),
        ("source.0.L_LyC=1Lsun", "not both"),
        ("grid.boundary.x_max=periodic", "opposite"),
        ("model.mu_H=0", "positive"),
        ("source.0.Q=1e300", "at most 1e60"),
        ("rays.first_level=30", "at most"),
        ("source.0.cluster_mass=1e3Msun", "not both"),
        ("supernova.0.position=['50pc','0pc','0pc']", "outside"),
        ("gas.magnetic_field=[1,0,0]", "no unit"),
        ("background.faces=['x_min']", "six-ray"),
        ("phisics.hydro=false", "`physics`"),
    ] {
        Folder::new().assert_refused(&format!("check --example hii_region --set {setting}"), &[setting, cause]);
    }
    Folder::new().assert_refused("run --example hii_regoin", &["did you mean `hii_region`"]);
    Folder::new().assert_refused("run absent.toml", &["absent.toml"]);
}

#[test]
fn counts_and_units_as_people_type_them_are_read() {
    let folder = Folder::with(
        "case.toml",
        format!("\u{feff}{}", Folder::new().photism("example remnant").replace('\n', "\r\n")),
    );
    let check = "check case.toml --set time.max_steps=1e4 --set supernova.0.ejecta_mass=3Msol --set gas.n_H=2cm⁻³ --set gas.magnetic_field=['5µG','0G','0G']";
    assert!(folder.photism(check).contains("max_steps = 10000"));
    folder.assert_refused("check case.toml --set time.max_steps=1.5", &["whole number"]);
    assert_eq!(folder.photism("cooling --T 1e4:1e6:1e1").lines().count(), 11);
}

#[test]
fn settings_without_effect_and_untested_values_get_warnings() {
    let folder = Folder::with("s.csv", "n_H,T,z_gas\n1,100,1\n1,100,30\n1,100,40\n");
    for (command, words) in [
        ("check --example blast --set rays.per_cell=9", "no effect"),
        ("check --example stromgren --set physics.riemann=roe", "no effect"),
        ("check --example remnant --set gas.z_gas=50", "that the paper tested"),
        ("equilibrium --chi 1e7,2e7", "that the paper tested"),
        ("rates s.csv", "s.csv:3"),
    ] {
        let finished = folder.attempt(command);
        assert!(
            finished.code == Some(0) && finished.stderr.matches(words).count() == 1,
            "{command}: {}",
            finished.stderr
        );
    }
}
