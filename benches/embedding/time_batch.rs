//! Prints the least nanoseconds per cell that Rust takes over a file of cells; see `compare.py`.

use std::error::Error;
use std::time::Instant;

use photism_calculators::library::{self, Input, Options, Value};
use photism_core::constants::YEAR;
use photism_core::{Batch, Column, Conditions, Gas, Model, Precision};

const DT: f64 = 3e3 * YEAR;

fn step<S: Precision>(model: &Model, gas: &mut Gas<Vec<S>>, n_h: &[S]) {
    let mut conditions = Conditions::solar_neighbourhood(1.0).map(|value| Column::Uniform(S::from_f64(value)));
    conditions.n_h = Column::PerCell(n_h);
    let batch = Batch::new(gas.each_mut().map(Vec::as_mut_slice), conditions).expect("the columns are of one length");
    model.step_batch(batch, DT).expect("the cells are valid");
}

fn time<S: Clone>(repeats: usize, start: &Gas<Vec<S>>, work: impl Fn(&mut Gas<Vec<S>>)) -> f64 {
    let once = |_| {
        let (mut gas, clock) = (start.clone(), Instant::now());
        work(&mut gas);
        clock.elapsed().as_secs_f64()
    };
    1e9 * (0..repeats).map(once).fold(f64::INFINITY, f64::min) / start.temperature.len() as f64
}

fn main() -> Result<(), Box<dyn Error>> {
    let [_, path, repeats, job] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: time_batch CELLS REPEATS f64|f32|evolve|table".into());
    };
    let values: Vec<f64> = std::fs::read(path)?.as_chunks().0.iter().map(|&bytes| f64::from_ne_bytes(bytes)).collect();
    let column = |i: usize| values[i * values.len() / 6..(i + 1) * values.len() / 6].to_vec();
    let [n_h, temperature, x_h2, x_hii, x_hi, x_e] = std::array::from_fn(column);
    let (model, gas, repeats) = (Model::default(), Gas { temperature, x_hi, x_hii, x_h2, x_e }, repeats.parse()?);
    let nanoseconds = match job.as_str() {
        "f64" => time(repeats, &gas, |gas| step(&model, gas, &n_h)),
        "f32" => {
            let single = |values: &Vec<f64>| values.iter().map(|&value| value as f32).collect::<Vec<_>>();
            let n_h = single(&n_h);
            time(repeats, &gas.each_ref().map(single), |gas| step(&model, gas, &n_h))
        }
        "table" => time(repeats, &gas, |gas| {
            let Gas { temperature, x_hi, x_hii, x_h2, x_e } = &*gas;
            let columns =
                [("n_H", &n_h), ("T", temperature), ("x_H2", x_h2), ("x_HII", x_hii), ("x_HI", x_hi), ("x_e", x_e)];
            let mut options = Options::default();
            options.insert("dt".into(), Value::Cgs(vec![DT]));
            options.insert("threads".into(), Value::Numbers(vec![1.0]));
            let table = library::evolve(&columns.map(|(name, values)| Input { name, values }), &[n_h.len()], options);
            std::hint::black_box(table.expect("the cells are valid"));
        }),
        // A table gives temperatures, so `evolve` finds their electrons before it steps.
        _ => time(repeats, &gas, |gas| {
            let (mut conditions, mut x_e) = (Conditions::solar_neighbourhood(1.0).map(Column::Uniform), Vec::new());
            conditions.n_h = Column::PerCell(&n_h);
            let found = model
                .species_batch(gas.each_ref().map(Vec::as_slice), conditions, &mut |_, species| x_e.push(species.x_e));
            found.expect("the columns are of one length");
            gas.x_e = x_e;
            step(&model, gas, &n_h);
        }),
    };
    println!("{nanoseconds}");
    Ok(())
}
