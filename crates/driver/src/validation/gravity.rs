//! Gravity, isothermal gas, open faces and driving, against answers in closed form.

use std::f64::consts::{FRAC_2_PI, PI, TAU};

use photism_core::constants::{G, KM, M_H, M_SUN, MYR, PC};
use photism_plot::Curve;
use photism_sim::{Error, State};

use super::check::Check;
use super::jobs::between;
use super::section::Section;
use super::trial::{
    self, Finding, ISOLATED, OPEN_IN_Z, PERIODIC, chart, follow, grid, in_time, isothermal, last, start,
};

const SELF_GRAVITY: &str = "gravity.self_gravity = true\n";
/// Of 100 H nuclei per cm³, g/cm³.
const DENSITY: f64 = 100.0 * 1.4 * M_H;

pub(super) fn section() -> Result<Section, Error> {
    let text = "Waves have a density amplitude of 10⁻⁴ on 64 cells. The sphere has 10 pc and 100 cm⁻³, on 64³ cells for its \
                potential and on 32³ for its fall. The sheet has 128 cells, and the driven box 32³.";
    trial::section(
        "Gravity and driving",
        "gravity",
        text,
        &[driving, stable_wave, unstable_wave, sphere, free_fall, sheet, no_inflow],
    )
}

/// Its amplitude over the first, and the square of its frequency in 1/Myr² (Jeans 1902).
fn jeans_wave(length_pc: f64, end_myr: f64) -> Result<(Vec<(f64, f64)>, f64), Error> {
    let keys = format!("time.end = '{end_myr} Myr'\ngas.n_H = '100 * (1 + 1e-4 * cos(2 * pi * x / {length_pc}))'\n");
    let mut simulation =
        start(&[&grid([64, 1, 1], length_pc / 64.0, PERIODIC), &isothermal(1.0), SELF_GRAVITY, &keys])?;
    let wavenumber = TAU / (length_pc * PC);
    let amplitude = |state: &State| {
        let of_cell = |cell: &photism_sim::Cell| (cell.density / DENSITY - 1.0) * (wavenumber * cell.position[0]).cos();
        2e4 * state.integral(of_cell) / state.integral(|_| 1.0)
    };
    let frequency_squared = ((wavenumber * KM).powi(2) - 4.0 * PI * G * DENSITY) * MYR * MYR;
    Ok((follow(&mut simulation, end_myr, amplitude)?, frequency_squared))
}

fn stable_wave() -> Result<Finding, Error> {
    let (points, squared) = jeans_wave(10.0, 27.0)?;
    let check =
        Check::new("Jeans wave: period [Myr]", trial::period(&points), (TAU / squared.sqrt(), "linear theory"), 0.01);
    let chart = in_time("Jeans wave: amplitude", points, "linear theory", |time| (squared.sqrt() * time).cos());
    Ok(Finding { chart, checks: vec![check] })
}

fn unstable_wave() -> Result<Finding, Error> {
    let (points, squared) = jeans_wave(20.0, 10.0)?;
    let exact = |time: f64| ((-squared).sqrt() * time).cosh();
    let check = Check::new("Jeans growth: amplitude at 10 Myr", last(&points), (exact(10.0), "linear theory"), 0.02);
    Ok(Finding { chart: in_time("Jeans growth: amplitude", points, "linear theory", exact), checks: vec![check] })
}

const COLD_SPHERE: &str = "time = { end = '2.648 Myr', max_dt = '0.05 Myr' }
    gas = { n_H = 0.1, T = 20 }
    region = [{ shape = 'sphere', center = ['0 pc', '0 pc', '0 pc'], radius = '10 pc', n_H = 100 }]
    physics.thermal = 'adiabatic'\n";

fn sphere() -> Result<Finding, Error> {
    let simulation = start(&[&grid([64; 3], 0.5, ISOLATED), SELF_GRAVITY, COLD_SPHERE])?;
    let potential = simulation.state().field("gravitational_potential")?;
    let row = &potential[64 * (32 + 64 * 32)..][..64];
    let points = row.iter().enumerate().map(|(i, value)| (0.5 * (i as f64 - 31.5), value / (KM * KM)));
    let exact = |x: f64| {
        let depth = if x.abs() < 10.0 { 100.0 - x * x / 3.0 } else { 2000.0 / (3.0 * x.abs()) };
        -TAU * G * DENSITY * depth * (PC / KM).powi(2)
    };
    let check = Check::new("Sphere: central potential [km²/s²]", row[32] / (KM * KM), (exact(0.0), "Newton's"), 0.01);
    let curves = vec![Curve::through("Photism", points)];
    Ok(Finding {
        chart: chart(["x [pc]", "sphere: potential [km²/s²]"], curves, "Newton's", exact),
        checks: vec![check],
    })
}

fn free_fall() -> Result<Finding, Error> {
    let mut simulation = start(&[&grid([32; 3], 1.0, ISOLATED), SELF_GRAVITY, COLD_SPHERE])?;
    let central = |state: &State| state.field("n_H").map_or(f64::NAN, |n_h| n_h[16 + 32 * (16 + 32 * 16)]);
    let points = follow(&mut simulation, 2.648, central)?;
    // A cycloid: the radius goes as cos² β, when the time is (2/π) (β + sin β cos β) of the whole fall.
    let fall = (3.0 * PI / (32.0 * G * DENSITY)).sqrt() / MYR;
    let angles = (0..200).map(|i| 0.005 * f64::from(i));
    let (times, densities): (Vec<f64>, Vec<f64>) =
        angles.map(|beta| (fall * FRAC_2_PI * (beta + beta.sin() * beta.cos()), 100.0 / beta.cos().powi(6))).unzip();
    let exact = |time: f64| between(&times, &densities, time);
    let mut change = |name: &str| simulation.history(name).map(|values| values[values.len() - 1] - values[0]);
    let checks = vec![
        Check::new("Free fall: central density [cm⁻³]", last(&points), (exact(2.648), "the cycloid"), 0.02),
        Check::new(
            "Free fall: energy gained [erg]",
            change("energy_erg")?,
            (-change("gravitational_erg")?, "that released"),
            0.01,
        ),
    ];
    Ok(Finding { chart: in_time("free fall: central density [cm⁻³]", points, "the cycloid", exact), checks })
}

fn sheet() -> Result<Finding, Error> {
    const SOURCE: &str = "Spitzer (1942)";
    let keys = "time.end = '100 Myr'\ngas.n_H = '10 / cosh(z / 51.69)^2'\n";
    let mut simulation = start(&[&grid([1, 1, 128], 4.0, OPEN_IN_Z), &isothermal(5.0), SELF_GRAVITY, keys])?;
    follow(&mut simulation, 100.0, |_| 0.0)?;
    let heights = (0..128).map(|k| 4.0 * (f64::from(k) - 63.5));
    let points: Vec<(f64, f64)> = heights.zip(simulation.state().field("n_H")?).collect();
    let exact = |z: f64| 10.0 / (z / 51.69).cosh().powi(2);
    let worst = points.iter().map(|&(z, n_h)| (n_h - exact(z)).abs()).fold(0.0, f64::max);
    let check =
        Check::new("Sheet: the peak plus the largest change in 100 Myr [cm⁻³]", 10.0 + worst, (10.0, SOURCE), 0.005);
    let curves = vec![Curve::through("Photism", points)];
    Ok(Finding { chart: chart(["z [pc]", "sheet at 100 Myr [cm⁻³]"], curves, SOURCE, exact), checks: vec![check] })
}

fn no_inflow() -> Result<Finding, Error> {
    const SOURCE: &str = "a steady outflow";
    let keys = "time.end = '10 Myr'\ngas.n_H = 1\ngas.velocity = ['2 km/s', '0 km/s', '0 km/s']\n";
    let mut simulation = start(&[&grid([64, 1, 1], 100.0 / 64.0, ISOLATED), &isothermal(1.0), keys])?;
    let masses = trial::column(&mut simulation, 10.0, "mass_Msun")?;
    let points: Vec<(f64, f64)> = masses.iter().map(|&(time, mass)| (time, mass / masses[0].1)).collect();
    let exact = |time: f64| 1.0 - 2.0 * KM * time * MYR / (100.0 * PC);
    let check = Check::new("No inflow: fraction of the mass left", last(&points), (exact(10.0), SOURCE), 0.01);
    Ok(Finding { chart: in_time("no inflow: fraction of the mass left", points, SOURCE, exact), checks: vec![check] })
}

fn driving() -> Result<Finding, Error> {
    const SOURCE: &str = "a separate program";
    let mut simulation = trial::start_example("driven_turbulence", &["grid.cells=[32,32,32]", "time.end=50Myr"])?;
    let energies = trial::column(&mut simulation, 50.0, "kinetic_erg")?;
    let mass = simulation.history("mass_Msun")?[0] * M_SUN;
    let points: Vec<(f64, f64)> =
        energies.iter().map(|&(time, energy)| (time, (2.0 * energy / mass).sqrt() / (0.2 * KM))).collect();
    let late = points.windows(2).filter(|pair| pair[0].0 >= 20.0);
    let mean = late.clone().map(|pair| pair[1].1 * (pair[1].0 - pair[0].0)).sum::<f64>()
        / late.map(|pair| pair[1].0 - pair[0].0).sum::<f64>();
    let check = Check::new("Driving: mean Mach number from 20 to 50 Myr", mean, (3.8, SOURCE), 0.15);
    let chart = in_time("driving: Mach number", points, SOURCE, |time| if time >= 20.0 { 3.8 } else { f64::NAN });
    Ok(Finding { chart, checks: vec![check] })
}
