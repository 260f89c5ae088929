//! A cold cloud sinks through warm gas, under a force that this program adds. Its argument is a folder for the results.

use photism::photism_core::constants::M_SUN;
use photism::{Case, Error, Operator, Simulation, State};

const CASE: &str = r#"
    time = { end = "12 Myr" }
    gas = { n_H = 0.5 }

    [grid]
    cells = [64, 128, 1]
    min = ["-20 pc", "0 pc", "0 pc"]
    max = ["20 pc", "80 pc", "1 pc"]
    boundary = "reflect"
"#;

/// A uniform pull towards small y, cm/s².
struct Weight(f64);

impl Operator for Weight {
    fn name(&self) -> &str {
        "weight"
    }

    fn advance(&mut self, state: &mut State, dt: f64) -> Result<(), Error> {
        state.accelerate(|_| [0.0, -self.0 * dt, 0.0]);
        Ok(())
    }
}

fn main() -> Result<(), Error> {
    let folder = std::env::args().nth(1).unwrap_or("runs/falling_cloud".into());
    let mut simulation = Simulation::new(Case::parse("falling_cloud", CASE, &[])?)?;

    // A disc of 10 cells in radius, a hundred times as dense and at the same pressure.
    let [columns, _, _] = simulation.state().cells();
    let pressure = simulation.state().field("pressure")?;
    let is_cloud = |i: usize| ((i % columns) as f64 - 31.5).hypot((i / columns) as f64 - 105.0) < 10.0;
    let n_h: Vec<f64> = (0..pressure.len()).map(|i| if is_cloud(i) { 50.0 } else { 0.5 }).collect();
    simulation.set_field("n_H", &n_h)?;
    simulation.set_field("pressure", &pressure)?;

    simulation.add_operator(Weight(3e-9))?;
    simulation.add_diagnostic("cold_Msun", |state| {
        state.integral(|cell| if cell.gas.temperature < 500.0 { cell.density } else { 0.0 }) / M_SUN
    });
    simulation.run(folder.as_ref())
}
