//! Thermal energy changes only by heating and cooling, however the number of particles jumps.

use photism_core::constants::M_H;
use photism_core::host::{Cells, Host, Matter, Units};
use photism_core::{Batch, Column, Conditions, Constraints, Gas, Model, Precision, State, Thermal};

/// Too short for any heating or cooling to show, s.
const INSTANT: f64 = 1e-3;

fn energy(gas: &Gas) -> f64 {
    gas.temperature * (1.1 + gas.x_e - gas.x_h2)
}

fn stepped<S: Precision>(gas: Gas, dt: f64) -> Gas {
    let mut arrays = gas.map(|value| [S::from_f64(value)]);
    let conditions = Conditions::solar_neighbourhood(100.0).map(|value| Column::Uniform(S::from_f64(value)));
    let batch = Batch::new(arrays.each_mut().map(|array| array.as_mut_slice()), conditions).unwrap();
    Model::default().step_batch(batch, dt).unwrap();
    arrays.map(|[value]| value.as_f64())
}

/// Gas on both sides of 2e4 and 3.5e4 K, with too few electrons or too many, and hydrogen that does not quite add up.
fn unsettled_gases() -> Vec<Gas> {
    let mut gases = Vec::new();
    for temperature in [30.0, 1.2e4, 1.999e4, 2e4, 2.001e4, 3.499e4, 3.5e4, 4e4, 6.5e4, 1e5, 1e7, 1e9] {
        for (x_h2, x_hii) in [(0.0, 0.0), (0.5, 0.0), (0.2, 0.3), (5e-5, 0.0), (0.0, 1.0)] {
            for x_e in [0.0, x_hii, 1.2] {
                let gas = Gas { x_e, ..Gas::new(temperature, x_h2, x_hii) };
                gases.extend([gas, Gas { x_hi: gas.x_hi + 9e-5, ..gas }]);
            }
        }
    }
    gases
}

#[test]
fn an_instant_keeps_the_energy_of_any_gas() {
    for gas in unsettled_gases() {
        for dt in [0.0, INSTANT] {
            for (after, rounding) in [(stepped::<f64>(gas, dt), 1e-8), (stepped::<f32>(gas, dt), 1e-6)] {
                assert!((energy(&after) / energy(&gas) - 1.0).abs() < rounding, "{gas:?} became {after:?}");
                assert!(after.temperature < 3.5e4 || after.x_h2 == 0.0, "{gas:?} became {after:?}");
            }
        }
    }
}

#[test]
fn hot_molecules_share_their_heat_among_the_atoms() {
    // Ionized helium and metals give 0.2 electrons, so 0.8 particles become 1.3.
    let hot = stepped::<f64>(Gas { x_e: 0.2, ..Gas::new(1e7, 0.5, 0.0) }, INSTANT);
    assert!((hot.temperature / (1e7 * 0.8 / 1.3) - 1.0).abs() < 1e-3 && hot.x_h2 == 0.0, "{hot:?}");
    // All of it dissociates, though the gas ends below 2e4 K, where it has next to no electrons.
    let warm = stepped::<f64>(Gas::new(3.6e4, 0.5, 0.0), INSTANT);
    assert!((warm.temperature / (3.6e4 * 0.6 / 1.1) - 1.0).abs() < 1e-3 && warm.x_h2 < 1e-12, "{warm:?}");
}

#[test]
fn an_instant_at_constant_pressure_keeps_the_density() {
    for gas in unsettled_gases() {
        let mut state = State { gas, conditions: Conditions::solar_neighbourhood(100.0) };
        Model::default().step_at_constant_pressure(&mut state, INSTANT).unwrap();
        assert!((state.conditions.n_h / 100.0 - 1.0).abs() < 1e-8, "{gas:?} became {state:?}");
    }
}

#[test]
fn an_equilibrium_keeps_its_given_pressure_through_an_instant() {
    let (model, conditions) = (Model::default(), Conditions::solar_neighbourhood(100.0));
    for pressure in [3e3, 2.2e6, 3e6, 4.2e6, 8e6, 1e9] {
        for x_h2 in [None, Some(0.4)] {
            let mut fixed = Constraints::default();
            (fixed.thermal, fixed.x_h2) = (Thermal::Pressure(pressure), x_h2);
            let gas = stepped::<f64>(model.equilibrium(&conditions, &fixed).unwrap(), INSTANT);
            assert!((100.0 * energy(&gas) / pressure - 1.0).abs() < 1e-8, "{pressure} {gas:?}");
        }
    }
}

struct Grid(Vec<Matter>);

impl Cells for Grid {
    fn count(&self) -> usize {
        self.0.len()
    }
    fn matter(&self, cell: usize) -> Matter {
        self.0[cell]
    }
    fn conditions(&self, _: usize, n_h: f64) -> Conditions {
        Conditions::solar_neighbourhood(n_h)
    }
    fn set_matter(&mut self, cell: usize, matter: &Matter) {
        self.0[cell] = *matter;
    }
}

#[test]
fn a_host_gets_its_energy_back_after_an_instant() {
    let model = Model::default();
    let host = Host::new(&model, Units::CGS).unwrap();
    // Advection has left 5% too many molecules.
    let advected = |gas: &Gas| host.matter(140.0 * M_H, &Gas { x_h2: 1.05 * gas.x_h2, ..*gas });
    let before: Vec<Matter> = unsettled_gases().iter().map(advected).collect();
    let (mut doubles, mut singles) = (Grid(before.clone()), Grid(before.clone()));
    host.step::<f64>(&mut doubles, INSTANT).unwrap();
    host.step::<f32>(&mut singles, INSTANT).unwrap();
    for (grid, rounding) in [(doubles, 1e-8), (singles, 1e-6)] {
        for (after, before) in grid.0.iter().zip(&before) {
            assert!((after.energy / before.energy - 1.0).abs() < rounding, "{before:?} became {after:?}");
        }
    }
}

#[test]
fn changes_below_the_rounding_of_f32_add_up() {
    let (model, steps, dt) = (Model::default(), 2000, 3e7);
    let thin = Conditions::solar_neighbourhood(1e-4).with_chi(0.0);
    // Hot gas cools, and cold gas is ionized and loses its H2, by about 1e-8 or less in a step.
    for (temperature, x_h2, x_hii) in [(1e8, 0.0, 1.0), (3e6, 0.0, 1.0), (5000.0, 0.2, 0.3)] {
        let start = model.gas(temperature, x_h2, x_hii, &thin).unwrap().map(|value| f64::from(value as f32));
        let start = Gas { x_hi: 1.0 - start.x_hii - 2.0 * start.x_h2, ..start };
        let mut exact = start;
        model.step(&mut exact, &thin, f64::from(steps) * dt).unwrap();

        let mut rounded = start.map(|value| [value as f32]);
        let mut remainders = start.map(|_| [0.0]);
        let host = Host::new(&model, Units::CGS).unwrap();
        let before = host.matter(1.4e-4 * M_H, &start);
        let mut grid = Grid(vec![before]);
        for _ in 0..steps {
            let conditions = thin.map(|value| Column::Uniform(value as f32));
            let batch = Batch::new(rounded.each_mut().map(|array| array.as_mut_slice()), conditions).unwrap();
            let batch = batch.with_remainders(remainders.each_mut().map(|array| array.as_mut_slice())).unwrap();
            model.step_batch(batch, dt).unwrap();
            host.step::<f32>(&mut grid, dt).unwrap();
        }
        let end = rounded.zip(remainders).map(|([value], [rest])| f64::from(value) + f64::from(rest));
        let is_right = |got: f64, exact: f64, start: f64| (got - exact).abs() <= 0.01 * (exact - start).abs();
        assert!(is_right(energy(&end), energy(&exact), energy(&start)), "{end:?}, not {exact:?}");
        if x_h2 > 0.0 {
            assert!(is_right(end.x_h2, exact.x_h2, start.x_h2) && is_right(end.x_hii, exact.x_hii, start.x_hii));
        } else {
            // The host's light differs, which hot gas does not feel.
            assert!(is_right(grid.0[0].energy / before.energy, energy(&exact) / energy(&start), 1.0));
        }
    }
}
