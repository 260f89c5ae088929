//! The shearing box, against answers in closed form or from linear theory.

use std::f64::consts::{PI, TAU};

use photism_core::constants::{DRAINE_J_PE, G, KM, L_SUN, M_H, MYR, PC};
use photism_plot::Curve;
use photism_sim::{Cell, Error, State};

use super::check::Check;
use super::jobs::between;
use super::section::Section;
use super::trial::{self, Finding, chart, follow, grid, in_time, isothermal, last, start};

const SHEARING: &str = "{ x_min = 'shearing', x_max = 'shearing', y_min = 'periodic', y_max = 'periodic', \
                        z_min = 'periodic', z_max = 'periodic' }";
const OPEN_IN_Z: &str = "{ x_min = 'shearing', x_max = 'shearing', y_min = 'periodic', y_max = 'periodic', \
                         z_min = 'no-inflow', z_max = 'no-inflow' }";
const ROTATION: &str = "shearing_box.omega = '28 km/s/kpc'\n";
/// Per Myr. With `q = 1` it is the rate of shear too.
const OMEGA: f64 = 28.0 * KM * MYR / (1e3 * PC);
const STILL_GAS: &str = "physics = { thermal = 'isothermal', hydro = false }\n";

pub(super) fn section() -> Result<Section, Error> {
    let text = "Ω is 28 km/s/kpc and q is 1. The waves have 64² cells, a sound speed of 7 km/s and a density amplitude of \
                10⁻⁴. The magnetorotational wave has 32 cells, and the lit layer 32³.";
    let tests: [trial::Test; 5] = [layer, magnetorotational, || wave(true), || wave(false), epicycle];
    trial::section("The shearing box", "shear", text, &tests)
}

fn epicycle() -> Result<Finding, Error> {
    const SOURCE: &str = "Hill's equations";
    let keys = "time = { end = '1551.5 Myr', max_dt = '1 Myr' }
        gas = { n_H = 1, T = 100 }
        stars = { light = false, supernovae = false, accrete = false }
        star = [{ mass = '1 Msun', position = ['0 pc', '0 pc', '0 pc'], velocity = ['10 km/s', '0 km/s', '0 km/s'] }]\n";
    let mut simulation = start(&[&grid([8; 3], 128.0, SHEARING), ROTATION, STILL_GAS, keys])?;
    let x = |state: &State| state.particles().first().map_or(f64::NAN, |star| star.position[0] / PC);
    let points = follow(&mut simulation, 1551.5, x)?;
    let kappa = 2_f64.sqrt() * OMEGA;
    let amplitude = 10.0 * KM * MYR / PC / kappa;
    let exact = |time: f64| amplitude * (kappa * time).sin();
    let worst = points.iter().map(|&(time, x)| (x - exact(time)).abs()).fold(0.0, f64::max);
    let name = "Epicycle: the amplitude plus the largest error in ten turns [pc]";
    let check = Check::new(name, amplitude + worst, (amplitude, SOURCE), 0.01);
    Ok(Finding { chart: in_time("epicycle: x [pc]", points, SOURCE, exact), checks: vec![check] })
}

/// The times in Myr and the density amplitudes of a wave with `k = 2π (qΩt - 2, 1) / kpc` that starts at rest, from the
/// linear equations of Goldreich & Lynden-Bell (1965). `pull` is `4πGρ`, in 1/Myr².
fn linear_wave(pull: f64, end: f64) -> (Vec<f64>, Vec<f64>) {
    const STEPS: u32 = 12_000;
    // Lengths are in kpc, and the velocities are a quarter of a turn behind the density.
    let sound = 7.0 * KM * MYR / (1e3 * PC);
    let rates = |time: f64, [density, u, v]: [f64; 3]| {
        let [k_x, k_y] = [TAU * (OMEGA * time - 2.0), TAU];
        let push = (sound * sound - pull / (k_x * k_x + k_y * k_y)) * density;
        [-k_x * u - k_y * v, k_x * push + 2.0 * OMEGA * v, k_y * push - OMEGA * u]
    };
    let dt = end / f64::from(STEPS);
    let mut wave = [1.0, 0.0, 0.0];
    let step = |number: u32| {
        let (time, before) = (dt * f64::from(number), wave);
        let moved = |by: f64, rates: [f64; 3]| [0, 1, 2].map(|i| before[i] + by * rates[i]);
        wave = moved(dt, rates(time + 0.5 * dt, moved(0.5 * dt, rates(time, before))));
        (time, before[0])
    };
    (0..=STEPS).map(step).unzip()
}

fn wave(has_gravity: bool) -> Result<Finding, Error> {
    const SOURCE: &str = "linear theory";
    const DENSITY: f64 = 1.4 * M_H;
    let keys = format!(
        "time.end = '120 Myr'\ngas.n_H = '1 + 1e-4 * cos(2 * pi * (y - 2 * x) / 1000)'\ngravity.self_gravity = {has_gravity}\n"
    );
    let mut simulation = start(&[&grid([64, 64, 1], 1000.0 / 64.0, SHEARING), ROTATION, &isothermal(7.0), &keys])?;
    let amplitude = |state: &State| {
        let tilt = OMEGA * state.time() / MYR - 2.0;
        let phase = |[x, y, _]: [f64; 3]| TAU * (y + tilt * x) / (1e3 * PC);
        2e4 * state.integral(|cell: &Cell| (cell.density / DENSITY - 1.0) * phase(cell.position).cos())
            / state.integral(|_| 1.0)
    };
    let points = follow(&mut simulation, 120.0, amplitude)?;
    let (times, amplitudes) = linear_wave(if has_gravity { 4.0 * PI * G * DENSITY * MYR * MYR } else { 0.0 }, 120.0);
    let exact = |time: f64| between(&times, &amplitudes, time);
    let worst = points.iter().map(|&(time, amplitude)| (amplitude - exact(time)).abs()).fold(0.0, f64::max);
    let peak = amplitudes.iter().fold(0.0, |peak: f64, amplitude| peak.max(amplitude.abs()));
    let name = if has_gravity { "Shearing wave with gravity" } else { "Shearing wave" };
    let check = Check::new(format!("{name}: the peak plus the largest error"), peak + worst, (peak, SOURCE), 0.03);
    Ok(Finding { chart: in_time(&name.to_lowercase(), points, SOURCE, exact), checks: vec![check] })
}

fn magnetorotational() -> Result<Finding, Error> {
    const SOURCE: &str = "Balbus & Hawley (1991)";
    // This field makes the box's height the wave that grows fastest, at qΩ/2.
    let keys = "time.end = '600 Myr'
        gas.n_H = 1
        gas.magnetic_field = ['0 uG', '0 uG', '1.047 uG']
        gas.turbulence = { dispersion = '1e-5 km/s', largest_scale = '500 pc', smallest_scale = '400 pc' }\n";
    let mut simulation = start(&[&grid([4, 4, 32], 500.0 / 32.0, SHEARING), ROTATION, &isothermal(7.0), keys])?;
    let strength = |state: &State| {
        let mean_square = |b_x: Vec<f64>| b_x.iter().map(|b| b * b).sum::<f64>() / b_x.len() as f64;
        0.5 * (1e12 * state.field("magnetic_field_x").map_or(f64::NAN, mean_square)).ln()
    };
    let mut points = follow(&mut simulation, 600.0, strength)?;
    points.retain(|point| point.0 > 10.0);
    let (times, logarithms): (Vec<f64>, Vec<f64>) = points.iter().copied().unzip();
    let end = last(&points);
    let rate = (end - between(&times, &logarithms, 400.0)) / 200.0;
    let check = Check::new("Magnetorotational instability: growth rate [1/Myr]", rate, (0.5 * OMEGA, SOURCE), 0.05);
    let exact = |time: f64| end + 0.5 * OMEGA * (time - 600.0);
    Ok(Finding { chart: in_time("magnetorotational wave: ln (B_x / µG)", points, SOURCE, exact), checks: vec![check] })
}

fn layer() -> Result<Finding, Error> {
    const SOURCE: &str = "a shining sheet";
    let keys = "time = { end = '13 Myr', max_dt = '7 Myr' }
        gas = { n_H = 3, T = 100 }
        background.chi = 0
        rays.max_horizontal = '768 pc'
        source = [{ position = ['0 pc', '0 pc', '0 pc'], L_PE = '1e6 Lsun' }]\n";
    let mut simulation = start(&[&grid([32; 3], 8.0, OPEN_IN_Z), ROTATION, STILL_GAS, keys])?;
    follow(&mut simulation, 13.0, |_| 0.0)?;
    let field = simulation.state().field("chi_PE")?;
    let mean = |(k, plane): (usize, &[f64])| (8.0 * (k as f64 - 15.5), plane.iter().sum::<f64>() / 1024.0);
    let points: Vec<(f64, f64)> = field.chunks(1024).enumerate().map(mean).collect();
    // J = L E₁(τ) / (8π L_x L_y), with E₁(τ) = ∫ exp(-τ/μ) dμ / μ, and here its mean over a cell of 8 pc.
    let opacity = 3.0 * photism_core::Parameters::default().sigma_dust_pe * PC;
    let exact = |z: f64| {
        let cosines = (0..2000).map(|i| (f64::from(i) + 0.5) / 2000.0);
        let at_face = |offset: f64, cosine: f64| (-opacity * (z.abs() + offset) / cosine).exp();
        let integral =
            cosines.map(|cosine| at_face(-4.0, cosine) - at_face(4.0, cosine)).sum::<f64>() / (2000.0 * 8.0 * opacity);
        1e6 * L_SUN * integral / (8.0 * PI * (256.0 * PC).powi(2) * DRAINE_J_PE)
    };
    let check = Check::new("Wrapped rays: mean χ at 100 pc", points[28].1, (exact(100.0), SOURCE), 0.02);
    let curves = vec![Curve::through("Photism", points)];
    Ok(Finding { chart: chart(["z [pc]", "wrapped rays: mean χ"], curves, SOURCE, exact), checks: vec![check] })
}
