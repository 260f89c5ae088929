//! The cost per cell of chemistry, hydrodynamics and rays, on one core and each instruction set; and the
//! time that the calculators take.

mod operators;

use criterion::{BatchSize, Criterion, SamplingMode, Throughput};
use photism_core::constants::{MYR, PC, YEAR};
use photism_core::{Batch, Column, Conditions, Exposure, Gas, Isa, Model, Precision, Slab};
use photism_hydro::state::{DENSITY, ENERGY, FRACTIONS, Layout, PLAIN, Wall};
use photism_hydro::{Riemann, Scheme, Solver, Units};
use photism_mesh::{Boundary, Grid};
use photism_rt::{Absorbers, Background, CrossSections, Settings, Source, Tracer};
use rayon::prelude::*;

fn chemistry<S: Precision>(criterion: &mut Criterion, precision: &str) {
    const CELLS: usize = 4096;
    // Densities from 0.01 to 1e4 and temperatures from 10 to 1e6 K, in no order.
    let spread = |low: f64, decades: f64, stride: f64| {
        (0..CELLS).map(move |i| low * 10_f64.powf(decades * (i as f64 * stride).fract()))
    };
    let densities: Vec<S> = spread(0.01, 6.0, 0.618_034).map(S::from_f64).collect();
    let mut far = Gas::new(0.0, 0.1, 0.01).map(|value| vec![S::from_f64(value); CELLS]);
    far.temperature = spread(10.0, 5.0, 0.414_213).map(S::from_f64).collect();
    let mut conditions = Conditions::solar_neighbourhood(1.0).map(|value| Column::Uniform(S::from_f64(value)));
    conditions.n_h = Column::PerCell(&densities);

    let mut group = criterion.benchmark_group("chemistry");
    group.throughput(Throughput::Elements(CELLS as u64));
    for isa in Isa::available() {
        let model = Model::default().with_isa(isa);
        let step = |gas: &mut Gas<Vec<S>>, dt: f64| {
            model.step_batch(Batch::new(gas.each_mut().map(Vec::as_mut_slice), conditions).unwrap(), dt).unwrap()
        };
        let mut near = far.clone();
        step(&mut near, 1e3 * MYR);
        for (name, gas) in [("near", &near), ("far", &far)] {
            group.bench_function(format!("{name}/{precision}/{}", isa.name()), |bencher| {
                bencher.iter_batched_ref(|| gas.clone(), |gas| step(gas, 3e3 * YEAR), BatchSize::LargeInput);
            });
        }
    }
}

/// Cells in equilibrium, in batches from the cache's size to far beyond it.
fn batches(criterion: &mut Criterion) {
    let (model, mut group) = (Model::default(), criterion.benchmark_group("batch"));
    let densities: Vec<f64> = (0..1000).map(|i| 0.01 * 1e6_f64.powf((f64::from(i) * 0.618_034).fract())).collect();
    let step = |gas: &mut Gas<Vec<f64>>, densities: &[f64], dt: f64| {
        let mut conditions = Conditions::solar_neighbourhood(1.0).map(Column::Uniform);
        conditions.n_h = Column::PerCell(densities);
        model.step_batch(Batch::new(gas.each_mut().map(Vec::as_mut_slice), conditions).unwrap(), dt).unwrap()
    };
    let mut settled = Gas::new(1e3, 0.1, 0.01).map(|value| vec![value; densities.len()]);
    step(&mut settled, &densities, 1e3 * MYR);
    for copies in [1, 100, 10_000] {
        let (mut gas, densities) = (settled.each_ref().map(|column| column.repeat(copies)), densities.repeat(copies));
        group.throughput(Throughput::Elements(densities.len() as u64));
        group.bench_function(densities.len().to_string(), |bencher| {
            bencher.iter(|| step(&mut gas, &densities, 3e3 * YEAR))
        });
    }
}

fn calculators(criterion: &mut Criterion) {
    let (model, outside) = (Model::default(), Conditions::solar_neighbourhood(100.0));
    let densities: Vec<f64> = (0..200).map(|i| 1e-2 * 1e8_f64.powf(f64::from(i) / 199.0)).collect();
    let mut group = criterion.benchmark_group("calculators");
    for (name, exposure) in [("unshielded curve", Exposure::Unshielded), ("shielded curve", Exposure::Shielded)] {
        group.bench_function(name, |bencher| {
            bencher.iter(|| model.equilibrium_curve(&outside, &densities, exposure).unwrap())
        });
    }
    group.bench_function("slab", |bencher| bencher.iter(|| model.slab(&outside, 1e22, Slab::DEFAULT_CELLS).unwrap()));
}

fn grid(boundary: Boundary) -> Grid {
    Grid::new([64; 3], [-40.0 * PC; 3], [40.0 * PC; 3], [[boundary; 2]; 3])
}

/// A blast, in a field if `magnetic`.
fn fluid(criterion: &mut Criterion, name: &str, magnetic: bool) {
    let (grid, layout) = (grid(Boundary::Periodic), Layout { tracers: 0, magnetic });
    let mut blast = layout.fluid(&grid, [Wall::Along; 3]);
    blast.par_blocks_mut().for_each(|(block, values)| {
        for offset in 0..block.count() {
            let radius = grid.centre(block.cell_at(offset)).iter().map(|x| x * x).sum::<f64>().sqrt();
            let energy = if radius < 8.0 * PC { 10.0 } else { 0.1 } + if magnetic { 0.5 } else { 0.0 };
            let field = (PLAIN..layout.variables()).zip([0.8, 0.6, 0.0].into_iter().cycle());
            for (variable, value) in [(DENSITY, 1.0), (ENERGY, energy), (FRACTIONS, 1.0)].into_iter().chain(field) {
                values[variable * block.count() + offset] = value;
            }
        }
    });
    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::Elements(grid.count() as u64));
    for (isa, precision) in Isa::available().flat_map(|isa| [(isa, "f64"), (isa, "f32")]) {
        let scheme = Scheme {
            isa,
            layout,
            riemann: Riemann::Contact,
            density_floor: 1e-6,
            no_inflow: [[false; 2]; 3],
            isothermal: None,
            single: (precision == "f32").then(|| Units::near(1.0, 1.0)),
        };
        let (mut solver, mut fluid) = (Solver::new(scheme, &blast), blast.clone());
        group.bench_function(format!("{precision}/{}", isa.name()), |bencher| {
            bencher.iter(|| solver.step(&mut fluid, 0.0, 0.05 * PC))
        });
    }
}

/// The light of the H II region example, light from outside, and many such sources.
fn rays(criterion: &mut Criterion) {
    let (grid, dust) = (grid(Boundary::Outflow), CrossSections { lyc: 1.94e-21, pe: 1e-21, lw: 2e-21 });
    let source = [Source { position: [0.0; 3], lyc: 3.9e39, pe: 3.6e39, lw: 1.6e39, optical: 0.0 }];
    let outside =
        Background { faces: [[true; 2]; 3], pe: 3.8e-4, lw: 6.3e-5, dissociates_h2: true, column_length: 0.0 };
    let cloud = Absorbers { gas_opacity: 0.0, dust: 100.0, h2: 44.0, carbon: 1e-4 };
    for (name, sources, background) in [("rays", &source[..], None), ("six-ray", &[], Some(outside))] {
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Elements(grid.count() as u64));
        for (isa, precision) in Isa::available().flat_map(|isa| [(isa, "f64"), (isa, "f32")]) {
            let settings = Settings { background, prefers_single: precision == "f32", ..Settings::for_grid(&grid) };
            let mut tracer = Tracer::new(isa, &grid, settings, dust);
            group.bench_function(format!("{precision}/{}", isa.name()), |bencher| {
                bencher.iter(|| tracer.trace(sources, 0, |_| std::iter::repeat(cloud)))
            });
        }
    }
    let mut group = criterion.benchmark_group("sources");
    group.sampling_mode(SamplingMode::Flat);
    for count in [1, 10, 100] {
        // Irrational strides spread them evenly over the middle half of the box.
        let place =
            |index: u32| [2.0, 3.0, 5.0].map(|n: f64| ((index as f64 * n.sqrt() + 0.5).fract() - 0.5) * 40.0 * PC);
        let sources: Vec<_> = (0..count).map(|index| Source { position: place(index), ..source[0] }).collect();
        let mut tracer = Tracer::new(Isa::best(), &grid, Settings::for_grid(&grid), dust);
        group.bench_function(count.to_string(), |bencher| {
            bencher.iter(|| tracer.trace(&sources, 0, |_| std::iter::repeat(cloud)))
        });
    }
}

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    let second = std::time::Duration::from_secs(1);
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(second / 2)
        .measurement_time(2 * second)
        .configure_from_args();
    chemistry::<f64>(&mut criterion, "f64");
    chemistry::<f32>(&mut criterion, "f32");
    batches(&mut criterion);
    calculators(&mut criterion);
    fluid(&mut criterion, "hydrodynamics", false);
    fluid(&mut criterion, "MHD", true);
    rays(&mut criterion);
    operators::steps(&mut criterion);
    criterion.final_summary();
}
