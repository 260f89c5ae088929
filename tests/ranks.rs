//! Runs under a real `mpirun`.

use crate::harness::Folder;
#[cfg(feature = "mpi")]
use crate::restarts::EVERYTHING;

#[cfg(not(feature = "mpi"))]
#[test]
fn a_build_without_mpi_refuses_to_run_copies() {
    let folder = Folder::new();
    let output = folder.command("env OMPI_COMM_WORLD_SIZE=4", "run --example blast").output().unwrap();
    assert!(output.status.code() == Some(2) && String::from_utf8(output.stderr).unwrap().contains("--features mpi"));
}

#[cfg(feature = "mpi")]
impl Folder {
    /// `before` may start other ranks. Returns the exit code and the standard error.
    fn launch(&self, before: &str, ranks: usize, arguments: &str) -> (Option<i32>, String) {
        let launcher = format!("mpirun --allow-run-as-root --oversubscribe --timeout 300 {before} -n {ranks}");
        let output = self.command(&launcher, arguments).output().unwrap();
        (output.status.code(), String::from_utf8(output.stderr).unwrap())
    }

    #[track_caller]
    fn on_ranks(&self, ranks: usize, arguments: &str) -> String {
        let (code, stderr) = self.launch("", ranks, arguments);
        assert_eq!(code, Some(0), "{arguments}: {stderr}");
        stderr
    }
}

#[cfg(feature = "mpi")]
#[test]
fn a_periodic_case_on_eight_ranks_has_the_bits_of_one_process() {
    // Twelve blocks, some of them one cell thin. The explosion straddles the corner, and needs flux correction.
    let case = r#"
        grid = { cells = [65, 34, 33], min = ["0 pc", "0 pc", "0 pc"], max = ["65 pc", "34 pc", "33 pc"], boundary = "periodic" }
        time = { end = "1 Myr", max_steps = 14 }
        gas = { n_H = 3, T = 30, magnetic_field = ["200 uG", "100 uG", "0 uG"], turbulence = { dispersion = "20 km/s" } }
        source = [{ position = ["32 pc", "31.5 pc", "32.2 pc"], Q = 1e50, L_FUV = "1e5 Lsun" }]
        supernova = [{ position = ["0.2 pc", "33.5 pc", "0 pc"], radius_cells = 2 }]
        rays = { per_cell = 1, max_distance = "20 pc" }
        output = { snapshots = 1 }"#;
    let folder = Folder::with("case.toml", case);
    folder.photism("run case.toml --out alone");
    let remarks = folder.on_ranks(8, "run case.toml --out eight");
    folder.assert_same_runs("alone", "eight");
    assert!(
        remarks.matches("14 steps").count() == 1 && folder.read("eight/summary.json").contains("\"ranks\": 8"),
        "{remarks}"
    );
}

#[cfg(feature = "mpi")]
#[test]
fn a_checkpoint_of_three_ranks_resumes_on_two_and_on_more_ranks_than_blocks() {
    let (folder, run) = (Folder::with("case.toml", EVERYTHING), "run case.toml --set output={snapshots=40} --out");
    folder.photism(&format!("{run} alone"));
    folder.on_ranks(3, &format!("{run} shared --set time.max_steps=15"));
    folder.on_ranks(2, &format!("{run} shared --set time.max_steps=30 --resume"));
    folder.on_ranks(5, &format!("{run} shared --resume"));
    folder.assert_same_runs("alone", "shared");

    for command in ["run --set time.max_steps=2", "postprocess"] {
        let from_file = format!("{command} case.toml --set gas.file=alone/snapshot_0001.h5 --overwrite --out");
        folder.photism(&format!("{from_file} one"));
        folder.on_ranks(3, &format!("{from_file} three"));
        folder.assert_same_runs("one", "three");
    }
}

#[cfg(feature = "mpi")]
#[test]
fn a_failure_on_one_rank_ends_all_with_one_message() {
    let folder = Folder::with("case.toml", EVERYTHING);
    let assert_fails = |(code, stderr): (Option<i32>, String), expected: i32, words: &str| {
        assert!(
            code == Some(expected) && stderr.matches("error: ").count() == 1 && stderr.contains(words),
            "{code:?} {stderr}"
        );
    };
    let others = format!("-n 2 {} run case.toml --out a :", env!("CARGO_BIN_EXE_photism"));
    assert_fails(folder.launch(&others, 1, "run absent.toml --out a"), 2, "absent.toml");

    // Only the last block has gas that needs more than two substeps.
    let hot = "region=[{shape='box',min=['32.5pc','0pc','0pc'],max=['33pc','1pc','1pc'],T=1e5,n_H=1e4}]";
    let calm = "--set source=[] --set supernova=[] --set background={} --set gas={n_H=10} --set physics.hydro=false";
    assert_fails(
        folder.launch("", 3, &format!("run case.toml --out b {calm} --set {hot} --set model.max_substeps=2")),
        1,
        "cell [65, 0, 0]",
    );
    assert!(folder.path("b/failure.h5").exists());

    // The first rank alone writes, and cannot replace a folder.
    folder.photism("run case.toml --out c --set time.max_steps=1");
    std::fs::remove_file(folder.path("c/history.csv"))
        .and_then(|()| std::fs::create_dir(folder.path("c/history.csv")))
        .unwrap();
    assert_fails(folder.launch("", 3, "run case.toml --out c --resume"), 1, "history.csv");
}

#[cfg(feature = "mpi")]
#[test]
fn stars_gravity_and_driving_have_the_same_bits_on_any_ranks() {
    let folder = Folder::with("case.toml", crate::stars::WITH_STARS);
    folder.photism("run case.toml --out alone");
    folder.on_ranks(3, "run case.toml --out shared --set time.max_steps=13");
    folder.on_ranks(5, "run case.toml --out shared --resume");
    folder.assert_same_runs("alone", "shared");
}

#[cfg(feature = "mpi")]
#[test]
fn a_sheared_disc_has_the_same_bits_on_any_ranks() {
    let folder = Folder::with("case.toml", crate::shear::SHEARED);
    let run = "run case.toml --set grid.cells.1=36 --set grid.min.1=-288pc --set grid.max.1=288pc --out";
    folder.photism(&format!("{run} alone"));
    folder.on_ranks(3, &format!("{run} shared --set time.max_steps=13"));
    folder.on_ranks(5, &format!("{run} shared --resume"));
    folder.assert_same_runs("alone", "shared");
}

#[cfg(feature = "mpi")]
#[test]
fn merged_rays_have_the_same_bits_on_any_ranks() {
    let folder = Folder::with("case.toml", crate::many_sources::groups());
    folder.photism("run case.toml --out alone");
    folder.on_ranks(3, "run case.toml --out shared");
    folder.assert_same_runs("alone", "shared");
}

#[cfg(feature = "mpi")]
#[test]
fn kept_light_follows_its_blocks_from_rank_to_rank() {
    let folder = Folder::with("case.toml", crate::reused_light::SHORT_STEPS);
    // The star's corner has most of the work, so the blocks are dealt out anew.
    let run = format!(
        "run case.toml {} --set source.0.position=['-6.3pc','-5.4pc','-5.2pc'] --out",
        crate::reused_light::LOOSE
    );
    folder.photism(&format!("{run} alone"));
    folder.on_ranks(3, &format!("{run} shared --set time.max_steps=104"));
    folder.on_ranks(2, &format!("{run} shared --resume"));
    folder.assert_same_runs("alone", "shared");
}
