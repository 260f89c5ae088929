//! A run's life on a shared machine: its folder, signals, limits and launchers.

use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use photism::photism_core::Model;
use photism::photism_core::constants::{K_B, M_H};
use photism::{Case, Simulation};

use crate::harness::{Folder, assert_near, column, last};

const CASE: &str = "# Mine.
grid = { cells = [8, 1, 1], min = ['0 pc', '0 pc', '0 pc'], max = ['8 pc', '1 pc', '1 pc'] }
gas = { n_H = 100, T = 50 }
";
const RUN: &str = "run case.toml --threads 1 --set time.end=0.55Myr";
const ENDLESS: &str = "run case.toml --threads 1 --set time={end='1e3Gyr',max_dt='1yr'} --out o";

fn folder() -> Folder {
    Folder::with("case.toml", CASE)
}

fn snapshots(folder: &Folder, run: &str) -> usize {
    folder.names(run).iter().filter(|name| name.ends_with(".xdmf")).count()
}

/// Starts an endless run, and waits until it is under way.
fn started(folder: &Folder, launcher: &str) -> Child {
    let mut child = folder.command(launcher, ENDLESS).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    // As when its terminal has closed, nothing that it says can be written.
    drop(child.stderr.take());
    wait_for_steps(folder, 2);
    child
}

fn wait_for_steps(folder: &Folder, steps: usize) {
    let rows = || std::fs::read_to_string(folder.path("o/history.csv")).map_or(0, |text| text.lines().count());
    let (start, before) = (Instant::now(), rows());
    while rows() < before + steps {
        assert!(start.elapsed().as_secs() < 120, "the run does not go on");
        std::thread::sleep(Duration::from_millis(2));
    }
}

fn signal(child: &Child, name: &str) {
    assert!(Command::new("sh").args(["-c", &format!("kill -s {name} {}", child.id())]).status().unwrap().success());
}

#[test]
fn rounding_makes_no_step_and_no_snapshot() {
    for (end, expected) in [("1.1Myr", 16), ("550.00000000001kyr", 11)] {
        let folder = folder();
        folder.photism(&format!("{RUN} --out o"));
        folder.photism(&format!("{RUN} --out o --resume --set time.end={end}"));
        assert_eq!(snapshots(&folder, "o"), expected);
        assert!(column(&folder.read("o/history.csv"), "dt_Myr")[1..].iter().all(|&dt| dt > 1e-6));
    }
    // The sum of many equal steps falls short of their product.
    let folder = folder();
    folder.photism(&format!("{RUN} --out o --set physics.thermal=adiabatic --set time.max_dt=11yr"));
    assert_eq!((last(&folder.read("o/history.csv"), "step"), snapshots(&folder, "o")), (50_000.0, 11));
}

#[test]
fn a_run_with_its_own_thermal_model_is_not_resumed_with_the_built_in_one() {
    let folder = folder();
    let case = Case::parse("own", CASE, &["time={end='0.55Myr',max_steps=1}".into()]).unwrap();
    Simulation::with_thermal_model(case.clone(), Box::new(Model::default())).unwrap().run(&folder.path("own")).unwrap();
    folder.assert_refused(&format!("{RUN} --out own --resume"), &["thermal model of its own", "Model`"]);
    Simulation::new(case).unwrap().run(&folder.path("built_in")).unwrap();
    folder.photism(&format!("{RUN} --out built_in --resume"));
}

#[test]
fn the_users_files_outlast_every_run_in_their_folder() {
    let folder = folder();
    folder.write("snapshot_010.h5", "another code's");
    folder.write("other.toml", CASE);
    for command in [
        "run other.toml --set time.end=1kyr --overwrite",
        "run case.toml --set time.end=1kyr --overwrite",
        "run case.toml --set time.end=2kyr --resume",
        "run case.resolved.toml --set time.end=3kyr --resume",
        "postprocess case.toml --overwrite",
    ] {
        folder.photism(&format!("{command} --out ."));
        assert_eq!([folder.read("case.toml"), folder.read("snapshot_010.h5")], [CASE, "another code's"]);
    }
    folder.assert_refused("run case.resolved.toml --out . --overwrite", &["would replace"]);
    let stars = "x_pc,y_pc,z_pc,Q\n1,0,0,1e49\n";
    folder.write("history.csv", stars);
    folder.assert_refused(&format!("{RUN} --set source.0.file=history.csv --out . --overwrite"), &["history.csv"]);
    assert_eq!(folder.read("history.csv"), stars);

    // A resolved case is replaced with its run, unless it is the input.
    folder.photism(&format!("{RUN} --out o"));
    folder.photism(&format!("{RUN} --out o --overwrite --set gas.T=60"));
    folder.photism("run o/case.toml --out o --overwrite --set gas.T=70");
    assert!(folder.read("o/case.toml").contains("T = 60") && folder.read("o/case.resolved.toml").contains("T = 70"));
}

#[test]
fn the_advice_after_an_early_kill_works() {
    let folder = folder();
    let mut child = started(&folder, "");
    child.kill().and_then(|()| child.wait()).unwrap();
    folder.assert_refused(&format!("{RUN} --out o --resume"), &["--overwrite in place of --resume"]);
    folder.photism(&format!("{RUN} --out o --overwrite"));
    assert!(!folder.attempt("postprocess case.toml --out o").stderr.contains("--resume"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_hangup_leaves_a_checkpoint_except_under_nohup() {
    let folder = folder();
    let mut child = started(&folder, "env --default-signal=HUP");
    signal(&child, "HUP");
    assert!(child.wait().unwrap().success() && folder.path("o/checkpoint.h5").exists());

    let folder = self::folder();
    let mut child = started(&folder, "nohup");
    signal(&child, "HUP");
    wait_for_steps(&folder, 10);
    child.kill().and_then(|()| child.wait()).unwrap();
}

#[test]
fn a_picture_that_fails_loses_nothing_else() {
    let folder = folder();
    std::fs::create_dir_all(folder.path("o/overview.png")).unwrap();
    let finished = folder.attempt(&format!("{RUN} --out o"));
    assert!(
        finished.code == Some(0) && finished.stderr.contains("warning: there is no picture"),
        "{}",
        finished.stderr
    );
    assert!(folder.read("o/summary.json").contains("\"stopped_by\": \"end\""));
    folder.photism(&format!("{RUN} --out o --resume --set time.end=1Myr"));
}

#[test]
fn check_takes_the_case_of_a_larger_machine_and_one_for_postprocess() {
    let folder = folder();
    // Adiabatic gas takes 152 bytes for each of 2^42 cells.
    let large = folder.photism("check --example blast --set grid.cells=[16384,16384,16384]");
    assert!(large.contains("668.5 TB of memory") && large.contains("This machine has"), "{large}");
    folder.assert_refused("check --example blast --set grid.cells=[1e9,1e9,1e9]", &["grid.cells", "memory"]);
    assert!(folder.photism("check case.toml").contains("photism postprocess"));
    assert!(!folder.photism("check case.toml --set time.end=1Myr").contains("postprocess"));
}

#[test]
fn the_case_that_postprocess_writes_reruns_it() {
    let folder = folder();
    folder.photism("postprocess case.toml --out first --temperature balance");
    folder.photism("postprocess first/case.toml --out again");
    folder.assert_same_runs("first", "again");
    assert!(folder.field("again/snapshot_0000.h5", "temperature")[0] > 55.0);
    folder.photism("postprocess first/case.toml --out held --temperature given");
    assert_near(folder.field("held/snapshot_0000.h5", "temperature")[0], 50.0, 1e-9);
    assert!(folder.attempt("run first/case.toml --out o").stderr.contains("no effect on a run"));
}

#[cfg(target_os = "linux")]
#[test]
fn what_passes_a_limit_on_memory_is_refused() {
    let folder = folder();
    folder.write("long.toml", format!("{CASE}list = [\n{}]", "{ a = 1 },\n".repeat(2_000_000)));
    for option in ["-v", "-d"] {
        for (arguments, code) in [
            ("run --example blast --threads 1 --set grid.cells=[200,200,200]", 2),
            ("check long.toml", 2),
            ("check --example blast --set grid.cells=[200,200,200]", 0),
            (RUN, 0),
        ] {
            let script = format!("set -f; ulimit {option} 600000 && exec \"$0\" {arguments}");
            let mut shell = Command::new("sh");
            let output = shell
                .args(["-c", &script, env!("CARGO_BIN_EXE_photism")])
                .current_dir(folder.path(""))
                .output()
                .unwrap();
            let said = String::from_utf8(output.stderr).unwrap();
            assert!(output.status.code() == Some(code) && said.contains("ulimit") == (code == 2), "{script}: {said}");
        }
    }
}

#[test]
fn each_of_many_regions_is_warned_of_at_its_own_line() {
    let region = "[[region]]\nshape = 'sphere'\ncenter = ['99 pc', '0 pc', '0 pc']\nradius = '1 pc'\n";
    let folder = Folder::with("case.toml", format!("{CASE}{}", region.repeat(3000)));
    let said = folder.attempt(&format!("{RUN} --set time.max_steps=0 --set output.snapshots=0")).stderr;
    assert!(
        said.contains("case.toml:4:1: region.0: no cell") && said.contains("case.toml:12000:1: region.2999: no cell")
    );
}

#[test]
fn each_region_has_its_own_dispersion() {
    let region = |first: u32, speed: u32, seed: u32| {
        format!(
            "[[region]]\nshape = 'box'\nmin = ['{first} pc', '0 pc', '0 pc']\nmax = ['{} pc', '1 pc', '1 pc']\n\
             turbulence = {{ dispersion = '{speed} km/s', seed = {seed} }}\n",
            first + 2
        )
    };
    let folder = Folder::with("case.toml", [CASE.into(), region(0, 1, 0), region(2, 2, 0), region(4, 3, 7)].concat());
    folder.photism(&format!("{RUN} --out o --set grid.cells=[64,1,1] --set time.max_steps=0"));
    let velocities = ["x", "y", "z"].map(|axis| folder.field("o/snapshot_0000.h5", &format!("velocity_{axis}")));
    for (quarter, speed) in [1e5, 2e5, 3e5, 0.0].into_iter().enumerate() {
        let squares = velocities.iter().flat_map(|along| &along[16 * quarter..][..16]).map(|v| v * v);
        assert_near((squares.sum::<f64>() / 16.0).sqrt(), speed, 1e-9);
    }
}

#[test]
fn tasks_that_start_at_once_get_their_own_folders() {
    let folder = folder();
    let mut launches = vec![("env OMPI_COMM_WORLD_SIZE=6", " --serial"), ("env SLURM_STEP_NUM_TASKS=6", " --serial")];
    if !cfg!(feature = "mpi") {
        launches.extend([("env SLURM_STEP_NUM_TASKS=6", ""), ("env SLURM_STEP_NUM_TASKS=6 PMI_SIZE=6", "")]);
        for mpirun in ["OMPI_COMM_WORLD_SIZE=2", "PMI_SIZE=2 MPI_LOCALNRANKS=1", "PMI_SIZE=8"] {
            let output = folder.command(&format!("env SLURM_STEP_NUM_TASKS=2 {mpirun}"), RUN).output().unwrap();
            assert_eq!(output.status.code(), Some(2), "{mpirun}");
        }
    }
    let start = |(launcher, flag): &(&str, &str)| {
        folder.command(launcher, &format!("{RUN}{flag}")).stderr(Stdio::null()).spawn().unwrap()
    };
    let tasks: Vec<Child> = launches.iter().map(start).collect();
    assert!(tasks.into_iter().all(|mut task| task.wait().unwrap().success()));
    folder.assert_refused(&format!("{RUN} --set gas.x_H2=0.7"), &["x_H2"]);
    assert_eq!(folder.names("runs").len(), launches.len());
}

#[test]
fn snapshots_count_nuclei_and_free_particles() {
    let folder = folder();
    folder.photism(&format!("{RUN} --out o --set physics.thermal=adiabatic --set gas.x_H2=0.25 --set gas.x_HII=0.2"));
    let first = |name: &str| folder.field("o/snapshot_0000.h5", name)[0];
    assert_near(first("n_H"), 100.0, 1e-12);
    assert_near(first("density"), 140.0 * M_H, 1e-12);
    // H, H2, H+, electrons and helium.
    assert_near(first("number_density"), 30.0 + 25.0 + 20.0 + 20.0 + 10.0, 1e-12);
    assert_near(first("pressure"), 105.0 * K_B * 50.0, 1e-12);
}
