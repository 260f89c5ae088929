//! What gravity, driving and particles add to a step of hydrodynamics, at 128³ on one core.

use criterion::{Criterion, SamplingMode, Throughput};
use photism::{Case, Simulation};

const GAS: &str =
    "grid = { cells = [128, 128, 128], min = ['0 pc', '0 pc', '0 pc'], max = ['128 pc', '128 pc', '128 pc'] }
    time.end = '1 Gyr'
    gas = { n_H = 1, T = 8000, turbulence = { dispersion = '5 km/s', smallest_scale = '32 pc' } }
    physics.thermal = 'adiabatic'\n";

/// A thousand, which accrete but give nothing back.
fn dark_particles() -> String {
    // Irrational strides spread them evenly.
    let star = |index: u32| {
        let position = [2.0, 3.0, 5.0].map(|n: f64| format!("{} pc", (f64::from(index) * n.sqrt()).fract() * 128.0));
        format!("{{ mass = '100 Msun', position = {position:?} }}")
    };
    format!(
        "stars = {{ light = false, supernovae = false }}\nstar = [{}]",
        (0..1000).map(star).collect::<Vec<_>>().join(",")
    )
}

pub fn steps(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("step");
    group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(1 << 21));
    for (name, boundary, keys) in [
        ("periodic", "periodic", ""),
        ("periodic with gravity", "periodic", "gravity.self_gravity = true"),
        ("periodic with driving", "periodic", "driving = { power = 1e34, correlation_time = '5 Myr' }"),
        ("periodic with particles", "periodic", &dark_particles()),
        ("isolated", "no-inflow", ""),
        ("isolated with gravity", "no-inflow", "gravity.self_gravity = true"),
    ] {
        let start =
            || Simulation::new(Case::parse(name, &format!("{GAS}{keys}"), &[format!("grid.boundary={boundary}")])?);
        // Only a benchmark that the filter lets through makes its grid.
        let mut simulation = None;
        group.bench_function(name, |bencher| {
            let simulation = simulation.get_or_insert_with(|| start().unwrap());
            bencher.iter(|| simulation.step().unwrap());
        });
    }
}
