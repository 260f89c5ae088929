//! Checkpoints: stops, kills, a full disk, and files of other versions.

use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::harness::{Folder, assert_near, column, last};

/// Every module, in three blocks.
pub const EVERYTHING: &str = include_str!("../fuzz/seeds/case/1");

const RUN: &str = "run case.toml --threads 1 --out";

/// A folder with that case, and its run that never stopped.
fn with_whole_run() -> Folder {
    let folder = Folder::with("case.toml", EVERYTHING);
    folder.photism(&format!("{RUN} whole"));
    folder
}

impl Folder {
    fn spawn(&self, arguments: &str) -> Child {
        self.command("", arguments).stderr(Stdio::null()).spawn().unwrap()
    }

    fn wait_for(&self, name: &str) {
        let start = Instant::now();
        while !self.path(name).exists() {
            assert!(start.elapsed().as_secs() < 120, "{name} never came");
            std::thread::sleep(Duration::from_millis(2));
        }
    }
}

#[test]
fn a_run_stopped_at_any_step_resumes_bit_for_bit() {
    let folder = with_whole_run();
    let times = column(&folder.read("whole/history.csv"), "time_Myr");
    let explosion = times.iter().position(|&time| time > 0.009_999_999).unwrap();
    folder.photism(&format!("{RUN} cut --set time.max_steps=0"));
    for (steps, threads) in [(3, 2), (explosion, 1), (explosion + 1, 3), (40, 1), (40, 1)] {
        folder.photism(&format!("run case.toml --out cut --resume --threads {threads} --set time.max_steps={steps}"));
    }
    folder.assert_same_runs("whole", "cut");

    folder.photism(&format!("{RUN} timed --set time.wall_limit=1e-6s"));
    assert_eq!(last(&folder.read("timed/history.csv"), "step"), 1.0);
    assert!(folder.read("timed/summary.json").contains("wall_limit"));
    folder.photism(&format!("{RUN} timed --resume --set time.wall_limit=24h"));
    folder.assert_same_runs("whole", "timed");
}

#[test]
fn a_run_killed_at_random_moments_resumes_bit_for_bit() {
    let (folder, mut seed, mut kills) = (with_whole_run(), 1_u64, 0);
    let mut child = folder.spawn(&format!("{RUN} cut"));
    folder.wait_for("cut/checkpoint.h5");
    // The waits grow, so that a slow machine gets to the end too.
    while child.try_wait().unwrap().is_none_or(|status| !status.success()) {
        assert!(child.try_wait().unwrap().is_none(), "a resumed run failed");
        child.kill().and_then(|()| child.wait()).unwrap();
        (child, kills, seed) = (folder.spawn(&format!("{RUN} cut --resume")), kills + 1, seed * 48_271 % 2_147_483_647);
        std::thread::sleep(Duration::from_micros(seed % (60_000 + 10_000 * kills)));
    }
    assert!(kills > 0);
    folder.assert_same_runs("whole", "cut");
}

#[test]
fn a_signal_leaves_a_checkpoint_and_a_second_run_is_kept_out() {
    let folder = Folder::with("case.toml", EVERYTHING);
    for signal in ["INT", "TERM"] {
        let run =
            format!("{RUN} {signal} --set time.max_steps=1000000 --set time.end=1Gyr --set output={{snapshots=1}}");
        let mut child = folder.spawn(&run);
        folder.wait_for(&format!("{signal}/snapshot_0000.h5"));
        folder.assert_refused(&format!("{run} --overwrite"), &["another run"]);
        assert!(
            Command::new("sh").args(["-c", &format!("kill -s {signal} {}", child.id())]).status().unwrap().success()
        );
        assert!(child.wait().unwrap().success() && folder.path(&format!("{signal}/snapshot_0001.h5")).exists());

        let steps = last(&folder.read(&format!("{signal}/history.csv")), "step") + 2.0;
        folder.photism(&format!("{run} --resume --set time.max_steps={steps}"));
        folder.photism(&format!("{} --overwrite --set time.max_steps={steps}", run.replacen(signal, "whole", 1)));
        folder.assert_same_runs("whole", signal);
    }
}

#[test]
fn a_full_disk_leaves_the_last_checkpoint_whole() {
    let folder = with_whole_run();
    folder.photism(&format!("{RUN} cut --set time.max_steps=5"));
    // A limit on the size of files, in blocks of 512 bytes, fails writes as a full disk does: first the history's, then HDF5's.
    for blocks in [1, 6, 20, 200] {
        let (mut command, script) =
            (Command::new("sh"), format!("ulimit -f {blocks} && exec \"$0\" {RUN} cut --resume"));
        let output =
            command.args(["-c", &script, env!("CARGO_BIN_EXE_photism")]).current_dir(folder.path("")).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(1) && message.contains("cannot write") && message.contains("too large"),
            "{:?} {message}",
            output.status
        );
        assert!(
            folder.read("cut/history.csv").ends_with('\n')
                && !folder.names("cut").iter().any(|name| name.contains("partial"))
        );
    }
    folder.photism(&format!("{RUN} cut --resume"));
    folder.assert_same_runs("whole", "cut");
}

#[test]
fn another_problem_or_a_bad_checkpoint_is_refused() {
    let (folder, resume) = (Folder::with("case.toml", EVERYTHING), format!("{RUN} o --resume"));
    folder.assert_refused(&resume, &["nothing to resume"]);
    folder.photism(&format!("{RUN} o --set time.max_steps=1"));
    for (setting, words) in [
        ("grid.cells=[66,6,6]", "has [66, 6, 5]"),
        ("source.0.cluster_mass=200Msun", "has \"100 Msun\""),
        ("model.mu_H=1", "has 1.4"),
    ] {
        folder.assert_refused(&format!("{resume} --set {setting}"), &[setting, words]);
    }
    folder.photism(&format!("{resume} --set time.max_steps=2 --set gas.n_H=10cm^-3"));

    let whole = std::fs::read(folder.path("o/checkpoint.h5")).unwrap();
    folder.write("o/checkpoint.h5", &whole[..whole.len() / 2]);
    folder.assert_refused(&resume, &["checkpoint.h5", "cut short"]);
    let mut damaged = whole.clone();
    damaged[whole.len() / 2] ^= 1;
    folder.write("o/checkpoint.h5", damaged);
    folder.assert_refused(&resume, &["checkpoint.h5", "damaged"]);
    std::fs::copy(folder.path("o/snapshot_0000.h5"), folder.path("o/checkpoint.h5")).unwrap();
    folder.assert_refused(&resume, &["it is a snapshot"]);
    folder.write("o/checkpoint.h5", whole);
    folder.edit("o/checkpoint.h5", |file| file.group("photism")?.attr("format_version")?.write_scalar(&3));
    folder.assert_refused(&resume, &["format version 3"]);
    assert_eq!(last(&folder.read("o/history.csv"), "step"), 2.0);
}

/// These files stand for what users have stored. They are never written anew.
#[test]
fn files_of_format_version_1_open() {
    let folder = Folder::with("case.toml", include_bytes!("stored/version_1/case.toml"));
    std::fs::create_dir(folder.path("o")).unwrap();
    folder.write("o/checkpoint.h5", include_bytes!("stored/version_1/checkpoint.h5"));
    folder.write("old.h5", include_bytes!("stored/version_1/snapshot.h5"));
    folder.photism("plot old.h5");
    folder.photism("run case.toml --out o --resume --set time.max_steps=4 --set time.max_dt=1s");
    folder.photism("plot o");
    folder.photism("run case.toml --out new --set gas.file=old.h5 --set region=[] --set gas.turbulence.dispersion=0km/s --set time.max_steps=0");
    let (resumed, started) = (folder.read("o/history.csv"), folder.read("new/history.csv"));
    assert_eq!(column(&resumed, "step"), [0.0, 1.0, 2.0, 3.0, 4.0]);
    // That version did not count it, so its rows leave it empty.
    let is_counted: Vec<bool> = resumed.lines().map(|row| !row.ends_with(',')).collect();
    assert_eq!(is_counted, [true, false, false, false, false, true]);
    for name in ["mass_Msun", "kinetic_erg", "thermal_erg", "ionized_mass_Msun", "molecular_mass_Msun", "magnetic_erg"]
    {
        let stored = column(&resumed, name)[3];
        assert_near(last(&resumed, name), stored, 1e-3);
        assert_near(last(&started, name), stored, if name == "magnetic_erg" { 0.01 } else { 1e-9 });
    }
}

#[test]
fn a_sheared_checkpoint_of_format_version_1_opens_with_the_light_that_it_kept() {
    let folder = Folder::with("case.toml", include_bytes!("stored/version_1_sheared_with_light/case.toml"));
    std::fs::create_dir(folder.path("o")).unwrap();
    folder.write("o/checkpoint.h5", include_bytes!("stored/version_1_sheared_with_light/checkpoint.h5"));
    folder.photism("run case.toml --out o --resume --set time.max_steps=10");
    assert!(folder.read("o/summary.json").contains("\"steps_traced\": 1\n"));
    // An epicycle has begun: v_y = -(2 - q) Ω t v_x, with 2000 km/s/kpc for 10 kyr.
    let history = folder.read("o/history.csv");
    assert_near(last(&history, "momentum_y_Msun_kms") / last(&history, "mass_Msun"), -0.020454, 1e-3);
}

#[test]
fn files_of_format_version_1_with_stars_open() {
    assert_stars_go_on(include_bytes!("stored/version_1_with_stars/checkpoint.h5"));
}

#[test]
fn a_checkpoint_of_format_version_2_opens() {
    assert_stars_go_on(include_bytes!("stored/version_2/checkpoint.h5"));
}

#[track_caller]
fn assert_stars_go_on(checkpoint: &[u8]) {
    let folder = Folder::with("case.toml", include_bytes!("stored/version_1_with_stars/case.toml"));
    std::fs::create_dir(folder.path("o")).unwrap();
    folder.write("o/checkpoint.h5", checkpoint);
    folder.write("old.h5", include_bytes!("stored/version_1_with_stars/snapshot.h5"));
    folder.photism("plot old.h5");
    folder.photism("run case.toml --out o --resume --set time.max_steps=100");
    let (stored, resumed) = (include_str!("stored/version_1_with_stars/stars.csv"), folder.read("o/stars.csv"));
    assert!(resumed.lines().take(2).eq(stored.lines().take(2)));
    // 20 km/s for 0.1 Myr.
    assert_near(last(&resumed, "x_pc"), 1.0 + 2.0454, 1e-4);
    assert_near(last(&folder.read("o/history.csv"), "driving_erg"), 1e30 * 3.15576e12, 1e-9);
}
