//! A disc's vertical profiles, by phase.

use photism_calculators::phases;
use photism_core::constants::{K_B, M_SUN, PC, YEAR};
use photism_mesh::{Block, Grid};

use crate::axis::Axis;
use crate::chart::Chart;
use crate::curve::{Curve, Stroke};
use crate::look::PRESSURE;
use crate::panel::Panel;

const PHASES: usize = phases::NAMES.len();
/// Msun/yr/kpc², in cgs.
const FLUX_UNIT: f64 = M_SUN / (YEAR * 1e6 * PC * PC);
const FIELDS: [&str; 9] = [
    "density",
    "temperature",
    "x_HII",
    "pressure",
    "velocity_z",
    "magnetic_field_x",
    "magnetic_field_y",
    "magnetic_field_z",
    "n_H",
];

/// Means over a plane, in cgs. Those of a phase count the other phases as empty.
#[derive(Clone, Default)]
struct Layer {
    volume: [f64; PHASES],
    n_h: [f64; PHASES],
    /// `ρ v_z`, positive away from the midplane.
    outflow: [f64; PHASES],
    /// `P`, `ρ v_z²` and `(B² - 2 B_z²) / 8π`, as in Ostriker & Kim (2022).
    pressures: [f64; 3],
    /// `ρ ∂Φ/∂z`.
    pull: f64,
}

/// The means over each plane of a grid, from the bottom up.
pub struct Layers<'a> {
    grid: &'a Grid,
    planes: Vec<Layer>,
}

impl<'a> Layers<'a> {
    /// `read` gives a field by name in any box, with zeros for a magnetic field or a potential that is not there.
    pub fn new<E>(
        grid: &'a Grid,
        blocks: &[Block],
        read: impl Fn(&str, &Block) -> Result<Vec<f64>, E>,
    ) -> Result<Self, E> {
        let [nx, ny, nz] = grid.cells();
        let share = 1.0 / (nx * ny) as f64;
        let mut planes = vec![Layer::default(); nz];
        let neighbours = |k: usize| [k.saturating_sub(1), (k + 1).min(nz - 1)];
        for block in blocks {
            let fields: Vec<Vec<f64>> = FIELDS.iter().map(|name| read(name, block)).collect::<Result<_, _>>()?;
            let mut taller = *block;
            taller.origin[2] = neighbours(block.origin[2])[0];
            taller.cells[2] = neighbours(block.last()[2])[1] + 1 - taller.origin[2];
            let potential = read("gravitational_potential", &taller)?;
            for offset in 0..block.count() {
                let values = std::array::from_fn(|field| fields[field][offset]);
                let [density, temperature, x_hii, pressure, v_z, b_x, b_y, b_z, n_h] = values;
                // The snapshot of a failure has such cells.
                if !values.iter().all(|value| value.is_finite()) {
                    continue;
                }
                let [i, j, k] = block.cell_at(offset);
                let [below, above] = neighbours(k);
                let rise = potential[taller.offset_of([i, j, above])] - potential[taller.offset_of([i, j, below])];
                let magnetic = (b_x * b_x + b_y * b_y - b_z * b_z) / (8.0 * std::f64::consts::PI);
                let (plane, phase) = (&mut planes[k], phases::of(temperature, x_hii));
                plane.volume[phase] += share;
                plane.n_h[phase] += share * n_h;
                plane.outflow[phase] += share * density * v_z * grid.centre_along(2, k).signum();
                for (sum, term) in plane.pressures.iter_mut().zip([pressure, density * v_z * v_z, magnetic]) {
                    *sum += share * term;
                }
                plane.pull += share * density * rise / ((above - below) as f64 * grid.spacing()[2]);
            }
        }
        Ok(Self { grid, planes })
    }

    fn profile(&self, label: &str, value: impl Fn(usize, &Layer) -> f64) -> Curve {
        let point = |(k, plane)| (self.grid.centre_along(2, k) / PC, value(k, plane));
        Curve::through(label, self.planes.iter().enumerate().map(point))
    }

    /// Of the gas that lies farther from the midplane than the centre of the plane `k`, per area.
    fn weight(&self, k: usize) -> f64 {
        let is_above = self.grid.centre_along(2, k) >= 0.0;
        let beyond = if is_above { &self.planes[k + 1..] } else { &self.planes[..k] };
        let pull = beyond.iter().map(|plane| plane.pull).sum::<f64>() + 0.5 * self.planes[k].pull;
        self.grid.spacing()[2] * if is_above { pull } else { -pull }
    }

    /// Against the height: each phase's density, volume and outflow, and the pressures beside the weight.
    pub fn charts(&self) -> Vec<Panel> {
        let by_phase = |value: fn(&Layer) -> [f64; PHASES]| -> Vec<Curve> {
            let curve = |(phase, name): (usize, &&str)| self.profile(name, |_, plane| value(plane)[phase]);
            phases::NAMES.iter().enumerate().map(curve).collect()
        };
        let chart = |label: &str, decades: Option<f64>, curves: Vec<Curve>| {
            let values = curves.iter().flat_map(|curve| &curve.points).map(|point| point.1);
            let y = decades.map_or_else(
                || Axis::around_zero(label, values.clone()),
                |decades| Axis::logarithmic(label, values.clone(), decades),
            );
            let x = Axis::linear("z [pc]", self.grid.min()[2] / PC, self.grid.max()[2] / PC);
            Panel::Chart(Chart::new(x, y.padded(), curves))
        };
        let term = |(term, name)| self.profile(name, |_, plane| plane.pressures[term] / K_B);
        let mut pressures: Vec<Curve> =
            ["thermal", "turbulent", "magnetic"].into_iter().enumerate().map(term).collect();
        pressures.push(self.profile("their sum", |_, plane| plane.pressures.iter().sum::<f64>() / K_B));
        pressures.push(self.profile("weight", |k, _| self.weight(k) / K_B).looking(Curve::BLACK, Stroke::Dashed));
        vec![
            chart("mean density of H nuclei [cm⁻³]", Some(6.0), by_phase(|plane| plane.n_h)),
            chart("volume fraction", None, by_phase(|plane| plane.volume)),
            chart(PRESSURE, Some(4.0), pressures),
            chart("net outflow [M☉/yr/kpc²]", None, by_phase(|plane| plane.outflow.map(|flux| flux / FLUX_UNIT))),
        ]
    }
}

#[cfg(test)]
mod tests {
    use photism_mesh::Boundary;

    use super::*;

    #[test]
    fn an_isothermal_layer_at_rest_weighs_what_its_pressure_holds() {
        // With Φ = ω²z²/2, the density is a Gaussian of the width σ/ω.
        let (sigma, width) = (7e5, 100.0 * PC);
        let side = [10.0 * PC, 10.0 * PC, 640.0 * PC];
        let grid = Grid::new([2, 2, 128], side.map(|x| -x), side, [[Boundary::Periodic; 2]; 3]);
        let read = |name: &str, block: &Block| {
            let value = |offset| {
                let height = (grid.centre(block.cell_at(offset))[2] / width).powi(2) / 2.0;
                match name {
                    "density" => 1e-24 * (-height).exp(),
                    "pressure" => 1e-24 * (-height).exp() * sigma * sigma,
                    "gravitational_potential" => height * sigma * sigma,
                    _ => 0.0,
                }
            };
            Ok::<_, ()>((0..block.count()).map(value).collect())
        };
        let layers = Layers::new(&grid, &grid.blocks().collect::<Vec<_>>(), read).unwrap();
        for k in [45, 63, 64, 80] {
            let balance = layers.weight(k) / layers.planes[k].pressures[0];
            assert!((balance - 1.0).abs() < 5e-3, "{balance} in plane {k}");
        }
    }
}
