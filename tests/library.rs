//! The crate `photism` as a library: a simulation that a program steps, changes, saves and extends.

use std::sync::Mutex;

use photism::photism_core::constants::{K_B, KM, MYR, PC};
use photism::{Case, Checkpoint, Error, Operator, Row, Simulation, State};

use crate::harness::{Folder, assert_near, column, last};
use crate::restarts::EVERYTHING;

const STILL: &str = "grid = { cells = [40, 2, 1], min = ['0 pc', '0 pc', '0 pc'], max = ['40 pc', '2 pc', '1 pc'], \
                              boundary = 'periodic' }
    time.end = '1 Myr'
    gas = { n_H = 2, T = 100 }
    physics.thermal = 'adiabatic'
    output.snapshots = 1";

fn case(text: &str) -> Case {
    Case::parse("case", text, &[]).unwrap()
}

#[track_caller]
fn assert_error<T>(result: Result<T, Error>, words: &str) {
    let message = result.err().expect("it is refused").to_string();
    assert!(message.contains(words), "{message}");
}

/// Pulls along x, ever harder, so that it has a state to keep.
#[derive(Default)]
struct Pull {
    age: f64,
}

/// cm/s³.
const JERK: f64 = 2.0 * KM / (MYR * MYR);

impl Operator for Pull {
    fn name(&self) -> &str {
        "pull"
    }

    fn advance(&mut self, state: &mut State, dt: f64) -> Result<(), Error> {
        let gain = JERK * (self.age + 0.5 * dt) * dt;
        state.accelerate(|_| [gain, 0.0, 0.0]);
        self.age += dt;
        Ok(())
    }

    fn time_step(&self, _: &State) -> f64 {
        0.05 * MYR
    }

    fn checkpoint(&mut self, checkpoint: &mut Checkpoint) {
        checkpoint.keep("age", &mut self.age);
    }

    fn report(&self, _: &State, row: &mut Row) {
        row.add("pulled_Myr", self.age / MYR);
    }
}

#[test]
fn steps_from_a_program_have_the_bits_of_the_command_line() {
    let folder = Folder::with("case.toml", EVERYTHING);
    folder.photism("run case.toml --out whole");
    let mut simulation = Simulation::new(case(EVERYTHING)).unwrap();
    (0..15).for_each(|_| simulation.step().unwrap());
    simulation.save(&folder.path("saved")).unwrap();
    let mut simulation = Simulation::resume(case(EVERYTHING), &folder.path("saved")).unwrap();
    (15..40).for_each(|_| simulation.step().unwrap());
    let history = folder.read("whole/history.csv");
    for name in ["time_Myr", "thermal_erg"] {
        assert_eq!(simulation.history(name).unwrap(), column(&history, name));
    }
    // The command line takes up what the program saved.
    folder.photism("run case.toml --out saved --resume");
    assert_eq!(folder.read("saved/history.csv"), history);
}

#[test]
fn a_field_that_is_set_reads_back_and_moves_with_the_gas() {
    let mut simulation = Simulation::new(case(STILL)).unwrap();
    let densities: Vec<f64> = (0..80).map(|i| if (5..15).contains(&(i % 40)) { 4.0 } else { 2.0 }).collect();
    simulation.set_field("n_H", &densities).unwrap();
    simulation.set_field("pressure", &[1e3 * K_B; 80]).unwrap();
    simulation.set_field("velocity_x", &[20.0 * PC / MYR; 80]).unwrap();
    let temperatures = simulation.state().field("temperature").unwrap();
    (0..80).for_each(|i| assert_near(temperatures[i], 1e3 / (1.1 * densities[i]), 1e-9));

    simulation.step_until(MYR).unwrap();
    let moved = simulation.state().field("n_H").unwrap();
    assert_near(moved[30], 4.0, 0.02);
    assert_near(moved[50], 2.0, 0.02);
}

#[test]
fn a_bad_field_is_refused_and_changes_nothing() {
    let mut simulation = Simulation::new(case(STILL)).unwrap();
    let mut values = [300.0; 80];
    assert_error(simulation.set_field("temprature", &values), "did you mean `temperature`");
    assert_error(simulation.set_field("temperature", &values[1..]), "79 values for 80 cells");
    values[79] = -1.0;
    assert_error(simulation.set_field("temperature", &values), "temperature");
    assert_error(simulation.state().field("presure"), "did you mean `pressure`");
    assert_near(simulation.state().field("temperature").unwrap()[0], 100.0, 1e-12);
}

#[test]
fn a_users_operator_and_diagnostic_last_through_a_restart() {
    let folder = Folder::new();
    let equip = |simulation: &mut Simulation| {
        simulation.add_operator(Pull::default()).unwrap();
        simulation.add_diagnostic("slowest_kms", |state| state.minimum(|cell| cell.velocity[0]) / KM);
    };
    let mut simulation = Simulation::new(case(STILL)).unwrap();
    equip(&mut simulation);
    assert_error(simulation.add_operator(Pull::default()), "`pull` is taken");
    simulation.step_until(0.5 * MYR).unwrap();
    assert_eq!(simulation.state().steps(), 10);
    simulation.save(&folder.path("o")).unwrap();

    folder.assert_refused("run o/case.toml --out o --resume", &["`pull`"]);
    let mut simulation = Simulation::resume(case(STILL), &folder.path("o")).unwrap();
    assert_error(simulation.step(), "`pull`");
    equip(&mut simulation);
    simulation.run(&folder.path("o")).unwrap();
    let history = folder.read("o/history.csv");
    assert_near(last(&history, "pulled_Myr"), 1.0, 1e-12);
    assert_near(last(&history, "slowest_kms"), 0.5 * JERK * MYR * MYR / KM, 1e-12);
    assert!(folder.read("o/summary.json").contains("\"pull\""));
}

#[test]
fn uniform_heating_is_counted_and_its_rate_may_change_at_a_restart() {
    let folder = Folder::with("case.toml", format!("{STILL}\nuniform_heating.rate = '1e-27 erg/s/cm^3'"));
    folder.photism("run case.toml --out o");
    folder.photism("run case.toml --out o --resume --set time.end=2Myr --set uniform_heating.rate=3e-27");
    let history = folder.read("o/history.csv");
    let added = (1e-27 + 3e-27) * MYR * 80.0 * PC.powi(3);
    assert_near(last(&history, "uniform_heating_erg"), added, 1e-12);
    assert_near(last(&history, "thermal_erg") - column(&history, "thermal_erg")[0], added, 1e-12);
    folder.assert_refused("check case.toml --set uniform_heating.rat=1", &["uniform_heating", "`rate`"]);
    folder.assert_refused("check case.toml --set uniform_heating.rate=3pc", &["uniform_heating.rate"]);
}

struct Remarks(Mutex<Vec<(log::Level, String)>>);

impl log::Log for Remarks {
    fn enabled(&self, _: &log::Metadata) -> bool {
        true
    }

    fn log(&self, record: &log::Record) {
        self.0.lock().unwrap().push((record.level(), format!("{}: {}", record.target(), record.args())));
    }

    fn flush(&self) {}
}

#[test]
fn warnings_reach_the_programs_logger() {
    static REMARKS: Remarks = Remarks(Mutex::new(Vec::new()));
    log::set_logger(&REMARKS).unwrap();
    log::set_max_level(log::LevelFilter::Info);
    Simulation::new(case(&format!("{STILL}\nbackground.xi_cr = 3e-16"))).unwrap();
    let remarks = REMARKS.0.lock().unwrap().clone();
    let is_it = |(level, text): &(_, String)| {
        *level == log::Level::Warn && text.starts_with("photism: ") && text.contains("xi_cr")
    };
    assert!(remarks.iter().any(is_it), "{remarks:?}");
}
