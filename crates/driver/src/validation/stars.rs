//! Particles and their feedback, against answers in closed form.

use std::f64::consts::TAU;

use photism_core::constants::{G, KM, M_H, M_SUN, MYR, PC};
use photism_core::starlight::Population;
use photism_plot::{Curve, Stroke};
use photism_sim::{Error, State};

use super::check::Check;
use super::jobs::between;
use super::section::Section;
use super::trial::{
    self, Finding, ISOLATED, OPEN_IN_Z, PERIODIC, chart, follow, grid, in_time, isothermal, last, start,
};

const DARK_IN_STILL_GAS: &str = "gas = { n_H = 1e-4, T = 10 }
    physics = { thermal = 'isothermal', hydro = false }
    stars = { light = false, supernovae = false, accrete = false }\n";

pub(super) fn section() -> Result<Section, Error> {
    let text = "The binary's two particles are 8 cells apart. Shu's sphere and the wind are the examples collapse and wind_bubble. \
                The cluster has 10⁵ M☉, and the blasts lie off the centre of a cell of 8 pc.";
    trial::section("Stars", "stars", text, &[wind, binary, disc, accretion, supernovae, blast])
}

fn binary() -> Result<Finding, Error> {
    const SOURCE: &str = "Kepler's laws";
    let speed = (G * 2000.0 * M_SUN / (8.0 * PC)).sqrt();
    let period = TAU * 8.0 * PC / speed / MYR;
    let star = |side: f64| {
        let (x, v) = (4.0 * side, 0.5 * side * speed / KM);
        format!(
            "{{ mass = '1000 Msun', position = ['{x} pc', '0 pc', '0 pc'], velocity = ['0 km/s', '{v} km/s', '0 km/s'] }}"
        )
    };
    let end = 3.0 * period;
    let keys = format!(
        "time = {{ end = '{end} Myr', max_dt = '0.2 Myr' }}\ngravity.self_gravity = true\nstar = [{}, {}]\n",
        star(1.0),
        star(-1.0)
    );
    let mut simulation = start(&[&grid([32; 3], 1.0, ISOLATED), DARK_IN_STILL_GAS, &keys])?;
    let apart = |state: &State, axis: usize| match state.particles() {
        [one, other] => (one.position[axis] - other.position[axis]) / PC,
        _ => f64::NAN,
    };
    let points = follow(&mut simulation, end, |state| apart(state, 0))?;
    let checks = vec![
        Check::new("Binary: period [Myr]", trial::period(&points), (period, SOURCE), 0.01),
        Check::new(
            "Binary: distance after three orbits [pc]",
            last(&points).hypot(apart(simulation.state(), 1)),
            (8.0, SOURCE),
            0.01,
        ),
    ];
    Ok(Finding {
        chart: in_time("binary: distance along x [pc]", points, SOURCE, |time| 8.0 * (TAU * time / period).cos()),
        checks,
    })
}

fn disc() -> Result<Finding, Error> {
    const SOURCE: &str = "a small swing";
    let keys = "time = { end = '200 Myr', max_dt = '1 Myr' }
        gravity.disc = true
        star = [{ mass = '1 Msun', position = ['0 pc', '0 pc', '10 pc'] }]\n";
    let mut simulation = start(&[&grid([4, 4, 8], 128.0, OPEN_IN_Z), DARK_IN_STILL_GAS, keys])?;
    let points = follow(&mut simulation, 200.0, |state| {
        state.particles().first().map_or(f64::NAN, |star| star.position[2] / PC)
    })?;
    // The density at the midplane, of stars and dark matter.
    let period = TAU / (2.0 * TAU * G * (42.0 / (2.0 * 245.0) + 0.0064) * M_SUN / PC.powi(3)).sqrt() / MYR;
    let check = Check::new("Disc: period [Myr]", trial::period(&points), (period, SOURCE), 0.005);
    Ok(Finding {
        chart: in_time("disc: height [pc]", points, SOURCE, |time| 10.0 * (TAU * time / period).cos()),
        checks: vec![check],
    })
}

fn accretion() -> Result<Finding, Error> {
    const SOURCE: &str = "Shu (1977)";
    /// Solar masses per Myr, for A = 6.
    const RATE: f64 = 21.6;
    let moving = [
        "grid.cells=[49,33,33]",
        "grid.min.0=-3.0625pc",
        "grid.max.0=3.0625pc",
        "region.0.center.0=-1pc",
        "gas.velocity=['0.4 km/s','0 km/s','0 km/s']",
    ];
    let mut curves = Vec::new();
    let mut checks = Vec::new();
    for (name, settings) in [("at rest", &[][..]), ("moving", &moving)] {
        let mut simulation = trial::start_example("collapse", settings)?;
        let points = trial::column(&mut simulation, 3.0, "stellar_mass_Msun")?;
        let (times, masses): (Vec<f64>, Vec<f64>) = points.iter().copied().unzip();
        let gain = last(&points) - between(&times, &masses, 1.5);
        let count = simulation.state().particles().len() as f64;
        checks.push(Check::new(format!("Collapse, {name}: particles"), count, (1.0, SOURCE), 0.0));
        checks.push(Check::new(
            format!("Collapse, {name}: gain from 1.5 to 3 Myr [M☉]"),
            gain,
            (1.5 * RATE, SOURCE),
            0.05,
        ));
        curves.push(Curve::through(name, points));
    }
    let [resting, moved] = [0, 1].map(|run| last(&curves[run].points));
    checks.push(Check::new("Collapse, moving: last mass [M☉]", moved, (resting, "that at rest"), 0.02));
    Ok(Finding {
        chart: chart(["time [Myr]", "collapse: the particle's mass [M☉]"], curves, SOURCE, |time| RATE * time),
        checks,
    })
}

fn wind() -> Result<Finding, Error> {
    const SOURCE: &str = "Weaver et al. (1977)";
    let points = trial::column(&mut trial::start_example("wind_bubble", &[])?, 0.1, "shell_radius_pc")?;
    let exact = |time: f64| 0.88 * (8.65e36 * (time * MYR).powi(3) / (1.4 * M_H)).powf(0.2) / PC;
    let check = Check::new("Wind: shell's radius at 0.1 Myr [pc]", last(&points), (exact(0.1), SOURCE), 0.05);
    Ok(Finding { chart: in_time("wind: shell's radius [pc]", points, SOURCE, exact), checks: vec![check] })
}

fn supernovae() -> Result<Finding, Error> {
    const SOURCE: &str = "Starburst99";
    let keys = "time.end = '40 Myr'
        gas.n_H = 30
        stars = { light = false, accrete = false }
        star = [{ mass = '1e5 Msun', position = ['1.3 pc', '-2.2 pc', '3.1 pc'] }]\n";
    let mut simulation = start(&[&grid([16; 3], 64.0, PERIODIC), &isothermal(7.0), keys])?;
    let points = trial::column(&mut simulation, 40.0, "supernovae")?;
    let rate =
        |age_myr: f64| Population::STANDARD.at(age_myr * MYR).map_or(0.0, |output| 1e5 * output.supernova_rate * MYR);
    let exact = |time: f64| (0..400).map(|i| rate((f64::from(i) + 0.5) * time / 400.0) * time / 400.0).sum();
    let first = points.iter().find(|point| point.1 > 0.0).map_or(f64::NAN, |point| point.0);
    let checks = vec![
        Check::new("Cluster: supernovae in 40 Myr", last(&points), (1060.0, SOURCE), 0.09),
        Check::new("Cluster: end of the step of its first [Myr]", first, (3.35, SOURCE), 0.07),
    ];
    Ok(Finding { chart: in_time("cluster: supernovae so far", points, SOURCE, exact), checks })
}

fn blast() -> Result<Finding, Error> {
    const SOURCE: &str = "Kim & Ostriker (2015)";
    let exact = |exponent: f64| 2.8 * 10_f64.powf(-0.17 * exponent);
    let mut points = Vec::new();
    let mut checks = Vec::new();
    for exponent in [1.0, 1.5, 2.0, 2.5, 3.0] {
        let keys = format!(
            "time.end = '1 yr'\ngas.n_H = {}\nsupernova = [{{ position = ['1.3 pc', '-2.2 pc', '3.1 pc'], method = 'auto' }}]\n",
            10_f64.powf(exponent)
        );
        let mut simulation = start(&[&grid([16; 3], 8.0, PERIODIC), &isothermal(1.0), &keys])?;
        let momentum = 1e-5 * last(&trial::column(&mut simulation, 1e-6, "radial_momentum_Msun_kms")?);
        points.push((exponent, momentum));
        let name = format!("Blast at 10^{exponent} cm⁻³: radial momentum [10⁵ M☉ km/s]");
        checks.push(Check::new(name, momentum, (exact(exponent), SOURCE), 0.01));
    }
    let curves = vec![Curve::through("Photism", points).looking(0, Stroke::Dots)];
    let chart = chart(["log₁₀ of the density [cm⁻³]", "blast: momentum [10⁵ M☉ km/s]"], curves, SOURCE, exact);
    Ok(Finding { chart, checks: Check::worst(checks).into_iter().collect() })
}
