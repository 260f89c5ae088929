//! Observations of simple gas, against closed forms.

use std::f64::consts::PI;

use photism_core::Parameters;
use photism_core::constants::{KM, PC};
use photism_lines::{BuiltIn, Colliders, GAUSSIAN_AREA, Geometry, Solver};
use photism_mesh::{Block, Boundary, Grid, Shear};
use photism_observe::{Channels, Error, Gas, Moments, Observation, Request, Telescope, Tracer};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

type Formula = Box<dyn Fn([f64; 3]) -> f64 + Sync>;

/// Fields as formulas of the position in pc. The last one of a name holds.
struct Formulas {
    grid: Grid,
    parameters: Parameters,
    fields: Vec<(&'static str, Formula)>,
}

impl Gas for Formulas {
    fn grid(&self) -> &Grid {
        &self.grid
    }

    fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    fn has(&self, field: &str) -> bool {
        self.fields.iter().any(|known| known.0 == field)
    }

    fn read(&self, field: &str, cells: &Block) -> Result<Vec<f64>, String> {
        let (_, formula) = self.fields.iter().rfind(|known| known.0 == field).ok_or(field)?;
        Ok((0..cells.count()).map(|i| formula(self.grid.centre(cells.cell_at(i)).map(|x| x / PC))).collect())
    }
}

impl Formulas {
    /// Atomic gas at rest, with 100 atoms per cm³ at 100 K, in a box of these sides in pc about the origin.
    fn new(cells: [usize; 3], sides: [f64; 3]) -> Self {
        let [min, max] = [-0.5, 0.5].map(|end| sides.map(|side| end * side * PC));
        let grid = Grid::new(cells, min, max, [[Boundary::Outflow; 2]; 3]).with_block_side(4);
        let zeros = ["velocity_x", "velocity_y", "velocity_z", "x_H2", "x_HII", "x_e", "x_CO", "x_CII"];
        Self { grid, parameters: Parameters::default(), fields: Vec::new() }
            .uniform(&zeros.map(|name| (name, 0.0)))
            .uniform(&[("n_H", 100.0), ("temperature", 100.0), ("x_HI", 1.0), ("z_gas", 1.0), ("z_dust", 1.0)])
    }

    /// One pixel of it, so many pc deep.
    fn layer(depth: f64) -> Self {
        Self::new([1, 1, 10], [1.0, 1.0, depth])
    }

    fn with(mut self, name: &'static str, formula: impl Fn([f64; 3]) -> f64 + Sync + 'static) -> Self {
        self.fields.push((name, Box::new(formula)));
        self
    }

    fn uniform(self, values: &[(&'static str, f64)]) -> Self {
        values.iter().fold(self, |gas, &(name, value)| gas.with(name, move |_| value))
    }

    fn molecular(self, n_h: f64, temperature: f64, x_co: f64) -> Self {
        self.uniform(&[("n_H", n_h), ("temperature", temperature), ("x_HI", 0.0), ("x_H2", 0.5), ("x_CO", x_co)])
    }

    fn ionized(self) -> Self {
        self.uniform(&[("temperature", 1e4), ("x_HI", 0.0), ("x_HII", 1.0), ("x_e", 1.0)])
    }

    fn magnetized(self, [x, y, z]: [f64; 3]) -> Self {
        self.uniform(&[("magnetic_field_x", x * 1e-6), ("magnetic_field_y", y * 1e-6), ("magnetic_field_z", z * 1e-6)])
    }

    /// Without turbulence, and with a channel of 0.05 km/s at rest, unless `choose` says otherwise.
    fn attempt(&self, tracer: &str, choose: impl FnOnce(&mut Request)) -> Result<Observation, Error> {
        let mut request = Request::new(Tracer::named(tracer).unwrap());
        request.turbulence = Some(0.0);
        request.channels = channels(10.025, 401);
        choose(&mut request);
        Telescope::new(self, request)?.observe(&mut |_| ())
    }

    fn observe(&self, tracer: &str, choose: impl FnOnce(&mut Request)) -> Observation {
        self.attempt(tracer, choose).unwrap()
    }
}

fn channels(reach_kms: f64, count: usize) -> Channels {
    Channels { edges: [-reach_kms * KM, reach_kms * KM], count }
}

fn values(observation: &Observation, image: usize) -> Vec<f64> {
    observation.images[image].values.iter().copied().map(f64::from).collect()
}

fn peak(observation: &Observation, image: usize) -> f64 {
    values(observation, image).into_iter().fold(f64::NEG_INFINITY, f64::max)
}

fn moments(observation: &Observation) -> Moments {
    Moments::of(&observation.images[0].values, &observation.channels.unwrap())
}

/// The sum of an image over the sky, times pc².
fn flux(observation: &Observation, image: usize) -> f64 {
    values(observation, image).iter().sum::<f64>() * observation.view.pixel_size.iter().product::<f64>() / (PC * PC)
}

#[track_caller]
fn assert_near(got: f64, expected: f64, tolerance: f64) {
    assert!((got - expected).abs() <= tolerance * expected.abs(), "{got:e} is not within {tolerance} of {expected:e}");
}

#[test]
fn thick_hydrogen_has_its_depth_and_brightness_on_any_channels() {
    let gas = Formulas::layer(1e19 / PC);
    let fine = gas.observe("HI", |_| ());
    assert_near(peak(&fine, 0), 88.65, 1e-3);
    assert_near(peak(&fine, 1), 2.423, 1e-3);
    for count in [1, 4, 33] {
        assert_near(peak(&gas.observe("HI", |request| request.channels.count = count), 2), peak(&fine, 2), 1e-4);
    }
}

#[test]
fn thin_hydrogen_gives_its_column() {
    let seen = Formulas::layer(1e15 / PC).observe("HI", |_| ());
    assert_near(1e17 / peak(&seen, 2) * (1.0 - 2.73 / 100.0), 1.813e18, 1e-3);
}

#[test]
fn cold_gas_absorbs_only_what_lies_behind_it() {
    let gas = Formulas::layer(100.0).with("temperature", |[.., z]| if z < 0.0 { 20.0 } else { 100.0 });
    let at_rest = |sign: f64| values(&gas.observe("HI", |request| request.direction[2] = sign), 0)[200];
    assert_near(at_rest(1.0), 20.0 - 2.73, 5e-3);
    assert_near(at_rest(-1.0), 100.0 - 2.73, 5e-3);
}

#[test]
fn dense_carbon_monoxide_is_thermal() {
    // With the thermal 0.109 km/s, the full width is 1 km/s.
    let observe = |column: f64| {
        let gas = Formulas::layer(1.0).molecular(1e8, 20.0, column / (1e8 * PC));
        gas.observe("CO1-0", |request| request.turbulence = Some(0.5906 * KM))
    };
    assert_near(peak(&observe(1e16), 1), 0.4533, 3e-3);
    assert_near(peak(&observe(1e16), 0), 6.022, 3e-3);
    assert_near(peak(&observe(1e20), 0), 16.52, 1e-3);
}

/// In a flow `v = gr`, a thick line is flat, and is that of one zone with the column per velocity `n/g`.
#[test]
fn an_expanding_cloud_traps_photons_as_its_gradient_says_and_has_no_stripes() {
    let gradient = 2.0;
    let mut gas = Formulas::new([5, 5, 5], [5.0; 3]).molecular(600.0, 15.0, 2e-5);
    for (axis, name) in ["velocity_x", "velocity_y", "velocity_z"].into_iter().enumerate() {
        gas = gas.with(name, move |place| gradient * KM * place[axis]);
    }
    let column = 600.0 * 2e-5 * PC / (gradient * KM);
    let species = BuiltIn::CarbonMonoxide.species();
    let (colliders, mut solver) =
        (Colliders { temperature: 15.0, ..Colliders::default() }.with_h2(300.0), Solver::new(species));
    let zone = solver.one_zone(&colliders, column * KM, KM, Geometry::Sobolev).unwrap().nth(1).unwrap();
    assert!(zone.optical_depth > 5.0 && zone.excitation_temperature < 10.0, "{zone:?}");
    let seen = gas.observe("CO2-1", |_| ());
    // The channels within 4 km/s of rest.
    let middle = 120 * 25..281 * 25;
    values(&seen, 1)[middle.clone()].iter().for_each(|&tau| assert_near(tau, GAUSSIAN_AREA * zone.optical_depth, 2e-3));
    values(&seen, 0)[middle].iter().for_each(|&brightness| assert_near(brightness, zone.radiation_temperature, 5e-3));
}

#[test]
fn a_wind_beside_a_cloud_does_not_widen_its_line() {
    let gas = Formulas::layer(10.0)
        .molecular(1e3, 20.0, 0.0)
        .with("x_CO", |[.., z]| if z < 0.0 { 1e-9 } else { 0.0 })
        .with("velocity_z", |[.., z]| if z < 0.0 { 0.0 } else { 1e3 * KM });
    assert_near(moments(&gas.observe("CO1-0", |_| ())).dispersion[0], 0.109 / 2_f64.sqrt(), 0.03);
}

#[test]
fn a_cloud_on_a_periodic_face_has_the_line_that_it_has_inside() {
    let dispersion = |place: f64| {
        let way = move |z: f64| (z - place + 5.0).rem_euclid(10.0) - 5.0;
        let mut gas = Formulas::layer(10.0)
            .molecular(1e3, 20.0, 0.0)
            .with("x_CO", move |[.., z]| if way(z).abs() < 0.1 { 1e-9 } else { 0.0 })
            .with("velocity_z", move |[.., z]| way(z).abs() * 5.0 * KM);
        gas.grid = Grid::new([1, 1, 10], gas.grid.min(), gas.grid.max(), [[Boundary::Periodic; 2]; 3]);
        moments(&gas.observe("CO1-0", |request| request.channels = channels(4.0, 400))).dispersion[0]
    };
    [-4.5, 4.5].into_iter().for_each(|place| assert_near(dispersion(place), dispersion(0.5), 1e-3));
}

/// In thin, dense gas `W = λ³ A T_0 N_u / 8π`, with Boltzmann's `N_u`.
#[test]
fn fine_structure_lines_have_their_species_columns() {
    let (n_h, temperature, depth) = (1e11, 200.0_f64, 1e5);
    let mut gas = Formulas::layer(depth / PC).molecular(n_h, temperature, 3e-5);
    gas = gas.uniform(&[("x_CII", 2e-5), ("z_gas", 0.5), ("x_HII", 0.1), ("x_H2", 0.45)]);
    (gas.parameters.x_c, gas.parameters.x_o) = (3e-4, 5e-4);
    let carbon = [(1.0, 0.0), (3.0, 23.62), (5.0, 62.46)];
    let oxygen = [(5.0, 0.0), (3.0, 227.7), (1.0, 326.6)];
    let lines = [
        ("CII158", 2e-5, &[(2.0, 0.0), (4.0, 91.21)][..], 1, 2.3e-6),
        ("CI609", 1e-4, &carbon, 1, 7.88e-8),
        ("CI370", 1e-4, &carbon, 2, 2.65e-7),
        ("OI63", 1.95e-4, &oxygen, 1, 8.91e-5),
        ("OI145", 1.95e-4, &oxygen, 2, 1.75e-5),
    ];
    for (tracer, abundance, levels, upper, einstein_a) in lines {
        let boltzmann = |&(weight, energy): &(f64, f64)| weight * (-energy / temperature).exp();
        let column = abundance * n_h * depth * boltzmann(&levels[upper]) / levels.iter().map(boltzmann).sum::<f64>();
        let energy = levels[upper].1 - levels[upper - 1].1;
        let exact = (1.43878 / energy).powi(3) * einstein_a * energy * column / (8.0 * PI * KM);
        assert_near(peak(&gas.observe(tracer, |_| ()), 2), exact, 2e-3);
    }
    assert_eq!(peak(&gas.uniform(&[("temperature", 4e4)]).observe("CII158", |_| ()), 2), 0.0);
}

#[test]
fn a_maser_emits_without_opacity_and_is_reported_once() {
    let seen = Formulas::layer(0.1).molecular(2e4, 200.0, 3e-9).observe("CO1-0", |_| ());
    assert!(peak(&seen, 1) == 0.0 && peak(&seen, 0) > 0.0);
    assert!(
        matches!(&seen.warnings[..], [warning] if warning.contains("maser") && warning.contains("10 cells")),
        "{:?}",
        seen.warnings
    );
}

#[test]
fn emission_beyond_the_channels_or_the_rates_is_reported() {
    let seen = Formulas::layer(0.1).uniform(&[("velocity_z", 10.025 * KM)]).observe("HI", |_| ());
    assert!(matches!(&seen.warnings[..], [warning] if warning.starts_with("50% of")), "{:?}", seen.warnings);
    let seen = Formulas::layer(0.1).molecular(100.0, 5e3, 1e-12).observe("CO3-2", |_| ());
    assert!(matches!(&seen.warnings[..], [warning] if warning.contains("collision rates")), "{:?}", seen.warnings);
}

#[test]
fn a_shearing_box_shows_its_flow() {
    let mut gas = Formulas::new([6, 4, 1], [120.0, 1.0, 1.0]);
    let grid = Grid::new(gas.grid.cells(), gas.grid.min(), gas.grid.max(), [[Boundary::Periodic; 2]; 3]);
    gas.grid = grid.with_shear(Shear { omega: 0.03 * KM / PC, q: 1.5 });
    let seen = gas.uniform(&[("velocity_y", KM)]).observe("HI", |request| request.direction = [0.0, 1.0, 0.0]);
    // Seen along y with z up, x rises to the right.
    for (column, velocity) in moments(&seen).velocity.into_iter().enumerate() {
        assert!((velocity - (1.0 - 0.045 * (20.0 * column as f64 - 50.0))).abs() < 1e-4, "{column}: {velocity}");
    }
}

#[test]
fn an_ionized_layer_has_its_four_maps() {
    let gas = Formulas::layer(1.0).ionized().magnetized([3.0, 2.0, -1.0]);
    for (tracer, exact) in [("Halpha", 8.21e-4 / 2.408e-7), ("free-free", 16.12), ("DM", 100.0), ("RM", 81.19)] {
        assert_near(peak(&gas.observe(tracer, |_| ()), 0), exact, 1e-3);
    }
    assert_near(peak(&gas.observe("free-free", |request| request.frequency = Some(1e7)), 0), 1e4, 1e-6);
    assert_near(peak(&gas.uniform(&[("z_dust", 0.0)]).observe("Halpha", |_| ()), 0), 8.70e-4 / 2.408e-7, 1e-3);
}

#[test]
fn dust_is_polarized_across_the_field() {
    let dust = || Formulas::layer(1e19 / PC).uniform(&[("T_dust", 18.0)]);
    let plain = dust().observe("dust", |_| ());
    assert_eq!(plain.images.len(), 1);
    assert_near(peak(&plain, 0), 0.297, 2e-3);
    let across = 1.0 - 0.2 / 3.0;
    let fields = [
        ([0.0, 5.0, 0.0], [across, -0.2, 0.0]),
        ([5.0, 0.0, 0.0], [across, 0.2, 0.0]),
        ([5.0, 5.0, 0.0], [across, 0.0, -0.2]),
        ([0.0, 0.0, 5.0], [1.0 + 0.4 / 3.0, 0.0, 0.0]),
        ([0.0; 3], [1.0, 0.0, 0.0]),
    ];
    for (field, stokes) in fields {
        let seen = dust().magnetized(field).observe("dust", |_| ());
        assert!((0..3).all(|i| (peak(&seen, i) / peak(&plain, 0) - stokes[i]).abs() < 1e-6), "{field:?}");
    }
}

/// One cell of electrons, at `place`.
fn spot(cells: [usize; 3], sides: [f64; 3], place: [f64; 3]) -> Formulas {
    Formulas::new(cells, sides).with("x_e", move |at| f64::from((0..3).all(|a| (at[a] - place[a]).abs() < 0.01)))
}

#[test]
fn each_axis_has_its_orientation_with_and_without_tiles() {
    let gas = spot([9, 7, 5], [9.0, 7.0, 5.0], [3.0, -2.0, 2.0]);
    let views = [
        ([0.0, 0.0, 1.0], [9, 7], [1, 1]),
        ([0.0, 0.0, -1.0], [9, 7], [7, 1]),
        ([1.0, 0.0, 0.0], [7, 5], [5, 4]),
        ([-1.0, 0.0, 0.0], [7, 5], [1, 4]),
        ([0.0, 1.0, 0.0], [9, 5], [7, 4]),
        ([0.0, -1.0, 0.0], [9, 5], [1, 4]),
    ];
    for (direction, pixels, [column, row]) in views {
        for wanted in [None, Some(pixels[0])] {
            let seen = gas.observe("DM", |request| (request.direction, request.pixels) = (direction, wanted));
            assert_eq!(seen.view.pixels, pixels);
            assert_near(values(&seen, 0)[row * pixels[0] + column], 100.0, 1e-6);
            assert_near(flux(&seen, 0), 100.0, 1e-6);
        }
        for wanted in [1, 4, 13] {
            let seen = gas.observe("DM", |request| (request.direction, request.pixels) = (direction, Some(wanted)));
            assert_near(flux(&seen, 0), 100.0, 1e-6);
        }
    }
}

#[test]
fn a_view_that_only_rounding_keeps_off_an_axis_keeps_the_flux() {
    let gas = spot([9, 7, 5], [9.0, 7.0, 5.0], [3.0, -2.0, 2.0]);
    for pixels in [12, 20] {
        let seen =
            gas.observe("DM", |request| (request.direction, request.pixels) = ([6e-17, 1e-3, 1.0], Some(pixels)));
        assert_near(flux(&seen, 0), 100.0, 1e-6);
    }
}

#[test]
fn a_beam_has_its_width_and_keeps_the_flux() {
    let seen = spot([41, 21, 1], [41.0, 42.0, 1.0], [0.0; 3]).observe("DM", |request| request.beam = Some(8.0 * PC));
    let (image, middle) = (values(&seen, 0), 10 * 41 + 20);
    assert_near(flux(&seen, 0), 200.0, 1e-5);
    [middle + 4, middle - 2 * 41].into_iter().for_each(|pixel| assert_near(image[pixel], 0.5 * image[middle], 1e-5));

    let mut periodic = spot([8, 8, 1], [8.0, 8.0, 1.0], [3.5, 3.5, 0.0]);
    periodic.grid = Grid::new([8, 8, 1], periodic.grid.min(), periodic.grid.max(), [[Boundary::Periodic; 2]; 3]);
    assert_near(flux(&periodic.observe("DM", |request| request.beam = Some(6.0 * PC)), 0), 100.0, 1e-5);
    let mut deep = spot([8, 8, 2], [8.0, 8.0, 2.0], [3.5, 3.5, 0.5]);
    deep.grid = Grid::new([8, 8, 2], deep.grid.min(), deep.grid.max(), [[Boundary::Periodic; 2]; 3]);
    let finer = deep.observe("DM", |request| (request.beam, request.pixels) = (Some(6.0 * PC), Some(16)));
    assert_near(flux(&finer, 0), 100.0, 1e-5);
}

#[test]
fn neither_threads_nor_blocks_change_a_bit() {
    let observe = |threads: usize, block_side: usize, direction: [f64; 3]| {
        let mut gas = Formulas::new([9, 7, 6], [9.0, 7.0, 6.0]).molecular(1.0, 30.0, 1e-5);
        gas = gas.with("n_H", |[x, y, z]| 500.0 * (x + 2.0 * y * z).sin().exp());
        for (axis, name) in ["velocity_x", "velocity_y", "velocity_z"].into_iter().enumerate() {
            gas = gas.with(name, move |[x, y, z]| KM * (x * y + z + axis as f64).sin());
        }
        gas.grid = gas.grid.with_block_side(block_side);
        let choose = |request: &mut Request| {
            (request.direction, request.beam, request.channels) = (direction, Some(2.0 * PC), channels(3.0, 12));
        };
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| gas.observe("CO1-0", choose).images)
    };
    for direction in [[0.0, 1.0, 0.0], [1.0, -2.0, 0.5]] {
        assert_eq!(observe(1, 32, direction), observe(3, 4, direction));
    }
}

#[test]
fn a_value_that_no_gas_has_is_named_with_its_cell() {
    for (field, value) in [("temperature", 0.0), ("n_H", -1.0), ("velocity_z", f64::NAN), ("x_HI", f64::INFINITY)] {
        let gas = Formulas::layer(10.0).with(field, move |[.., z]| if z > 2.0 { value } else { 1.0 });
        let Err(Error::Unphysical(cause)) = gas.attempt("HI", |_| ()) else { panic!("{field}") };
        assert!(cause.contains(field) && cause.contains("[0, 0, 7]"), "{cause}");
    }
}

proptest! {
    #![proptest_config(Config { cases: 32, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn thin_gas_has_the_same_flux_from_any_direction_and_its_projected_velocity(
        direction in prop::array::uniform3(prop_oneof![Just(0.0), Just(1.0), -1.0..1.0]),
    ) {
        prop_assume!(direction != [0.0; 3]);
        let gas = Formulas::new([12, 10, 8], [12.0, 8.0, 10.0])
            .uniform(&[("temperature", 200.0), ("velocity_x", KM), ("velocity_y", -2.0 * KM), ("velocity_z", 0.5 * KM)])
            .with("x_HI", |[x, y, z]| 1e-5 * (-(x * x + y * y + z * z) / 8.0).exp());
        let observe = |direction| gas.observe("HI", |request| (request.direction, request.channels.count) = (direction, 20));
        let seen = observe(direction);
        assert_near(flux(&seen, 2), flux(&observe([0.0, 0.0, 1.0]), 2), 3e-3);
        let [x, y, z] = seen.view.direction;
        let middle = seen.view.pixels[1] / 2 * seen.view.pixels[0] + seen.view.pixels[0] / 2;
        prop_assert!((moments(&seen).velocity[middle] - (x - 2.0 * y + 0.5 * z)).abs() < 1e-3);
    }
}
