//! What one pass over a snapshot gives: projections, radial profiles and the phases.

use std::collections::BTreeMap;

use photism_core::constants::{K_B, KM, M_SUN, PC};
use photism_mesh::Block;

use crate::axis::Axis;
use crate::chart::Chart;
use crate::colours::Colours;
use crate::curve::Curve;
use crate::look::{DENSITY, Look, PRESSURE, TEMPERATURE};
use crate::map::Map;
use crate::marks::Marks;
use crate::panel::Panel;
use crate::phases::Phases;
use crate::planes::Cut;

const DENSITY_BINS_PER_DECADE: f64 = 10.0;
/// About the least column of a species that ultraviolet absorption lines show, cm⁻². That of H₂ is higher.
const LEAST_COLUMN: f64 = 1e12;
/// Each projection's field, label, colours, decades and floor.
const PROJECTIONS: [(&str, &str, Colours, f64, f64); 8] = [
    ("n_H", "column of H nuclei [cm⁻²]", Colours::Viridis, 4.0, 0.0),
    ("x_HI", "H column [cm⁻²]", Colours::Viridis, 4.0, LEAST_COLUMN),
    ("x_H2", "H₂ column [cm⁻²]", Colours::Viridis, 4.0, 100.0 * LEAST_COLUMN),
    ("x_HII", "H⁺ column [cm⁻²]", Colours::Viridis, 4.0, LEAST_COLUMN),
    ("x_CII", "C⁺ column [cm⁻²]", Colours::Viridis, 4.0, LEAST_COLUMN),
    ("x_CO", "CO column [cm⁻²]", Colours::Viridis, 5.0, LEAST_COLUMN),
    ("x_e", "emission measure [cm⁻⁶ pc]", Colours::Heat, 4.0, 1e-3),
    ("temperature", "mass-weighted temperature [K]", Colours::Heat, 8.0, 0.0),
];
const PROFILES: [&str; 7] = ["n_H", "temperature", "P", "v_r", "H", "H⁺", "2 H₂"];

/// The sums over a whole grid that projections, profiles and phase diagrams show.
pub struct Survey {
    /// Sums along the line of sight, for the [`PROJECTIONS`]. The last is that of n_H T.
    columns: [Vec<f64>; PROJECTIONS.len()],
    /// In shells one cell thick: the cells, and their sums of the [`PROFILES`].
    shells: Vec<(f64, [f64; PROFILES.len()])>,
    shell_pc: f64,
    /// The mass by density, temperature and pressure.
    pub phases: Phases,
    /// By bin of density: the cells, and the sum of their n_H.
    densities: BTreeMap<i32, [f64; 2]>,
}

impl Survey {
    /// Along the normal of `cut`, and about `centre`. `read` gives a field by name in each of `blocks`.
    pub fn new<E>(
        cut: &Cut,
        centre: [f64; 3],
        mass_per_h: f64,
        blocks: &[Block],
        read: impl Fn(&str, &Block) -> Result<Vec<f64>, E>,
    ) -> Result<Self, E> {
        let grid = cut.grid;
        let side =
            (0..3).filter(|&axis| grid.active()[axis]).map(|axis| grid.spacing()[axis]).reduce(f64::max).unwrap_or(PC);
        let depth = grid.spacing()[cut.normal];
        let mass = grid.cell_volume() * mass_per_h / M_SUN;
        let columns = PROJECTIONS.map(|_| vec![0.0; cut.cells.count()]);
        let mut survey = Self {
            columns,
            shells: Vec::new(),
            shell_pc: side / PC,
            phases: Default::default(),
            densities: BTreeMap::new(),
        };
        for piece in blocks {
            let names = [
                "n_H",
                "temperature",
                "pressure",
                "x_HI",
                "x_HII",
                "x_H2",
                "x_e",
                "velocity_x",
                "velocity_y",
                "velocity_z",
                "x_CII",
                "x_CO",
            ];
            let fields: Vec<Vec<f64>> = names.iter().map(|name| read(name, piece)).collect::<Result<_, _>>()?;
            for offset in 0..piece.count() {
                let (cell, values) = (piece.cell_at(offset), std::array::from_fn(|field| fields[field][offset]));
                let [n_h, temperature, pressure, x_hi, x_hii, x_h2, x_e, u, v, w, x_cii, x_co] = values;
                // The snapshot of a failure has such cells.
                if !(values.iter().all(|value| value.is_finite()) && n_h.min(temperature).min(pressure) > 0.0) {
                    continue;
                }
                let per_nucleus = [1.0, x_hi, x_h2, x_hii, x_cii, x_co, n_h * x_e * x_hii / PC, temperature];
                survey
                    .columns
                    .iter_mut()
                    .zip(per_nucleus)
                    .for_each(|(column, value)| column[cut.offset_of(cell)] += n_h * value * depth);

                let [x, y, z] = [0, 1, 2].map(|axis| grid.offset_along(axis, cell[axis], centre[axis]));
                let radius = x.hypot(y).hypot(z);
                let (shell, outwards) =
                    ((radius / side) as usize, (u * x + v * y + w * z) / radius.max(f64::MIN_POSITIVE) / KM);
                survey.shells.resize(survey.shells.len().max(shell + 1), Default::default());
                let (count, sums) = &mut survey.shells[shell];
                *count += 1.0;
                sums.iter_mut()
                    .zip([n_h, temperature, pressure / K_B, outwards, x_hi, x_hii, 2.0 * x_h2])
                    .for_each(|(sum, value)| *sum += value);

                let [cells, nuclei] =
                    survey.densities.entry((n_h.log10() * DENSITY_BINS_PER_DECADE).floor() as i32).or_default();
                *cells += 1.0;
                *nuclei += n_h;

                survey.phases.add([n_h, temperature, pressure / K_B], n_h * mass);
            }
        }
        Ok(survey)
    }

    /// Maps along the line of sight, of the fields that `is_shown` accepts. That of `x_e` is the emission measure.
    pub fn projections(&self, cut: &Cut, marks: &Marks, is_shown: impl Fn(&str) -> bool) -> Vec<Panel> {
        let mut columns = self.columns.clone();
        let [nuclei, .., temperature] = &mut columns;
        temperature.iter_mut().zip(nuclei).for_each(|(sum, nuclei)| *sum /= *nuclei);
        let shown = columns.into_iter().zip(PROJECTIONS).filter(|(_, (field, ..))| is_shown(field));
        let panels = shown.map(|(values, (_, label, colours, decades, floor))| {
            match cut.own_panel((values, &Look::new(label, colours, decades).above(floor)), marks) {
                Panel::Map(map) => Panel::Map(Map { is_smooth: true, ..map }),
                profile => profile,
            }
        });
        panels.collect()
    }

    /// Those of H nuclei and of the emission measure alone.
    pub fn nuclei_and_emission(&self, cut: &Cut, marks: &Marks) -> Vec<Panel> {
        self.projections(cut, marks, |field| ["n_H", "x_e"].contains(&field))
    }

    /// The mean by volume of `n_H`, `temperature`, `P`, `v_r`, `H`, `H⁺` or `2 H₂`, against the radius in pc.
    pub fn profile(&self, name: &str) -> Vec<(f64, f64)> {
        let place = PROFILES.iter().position(|known| *known == name);
        let shells = self.shells.iter().enumerate().filter(|(_, shell)| shell.0 > 0.0);
        shells.filter_map(|(i, (count, sums))| Some(((i as f64 + 0.5) * self.shell_pc, sums[place?] / count))).collect()
    }

    /// Charts of the means in shells.
    pub fn profiles(&self) -> Vec<Chart> {
        let chart = |label: &str, decades: Option<f64>, names: &[&str]| {
            let curve = |name: &&str| Curve::through(if names.len() > 1 { name } else { "" }, self.profile(name));
            let curves: Vec<Curve> = names.iter().map(curve).collect();
            let values = curves.iter().flat_map(|curve| &curve.points).map(|point| point.1);
            let linear = || Axis::around_zero(label, values.clone());
            let y = decades.map_or_else(linear, |decades| Axis::logarithmic(label, values.clone(), decades));
            Chart::new(Axis::linear("radius [pc]", 0.0, self.shells.len() as f64 * self.shell_pc), y.padded(), curves)
        };
        vec![
            chart(DENSITY, Some(9.0), &["n_H"]),
            chart(TEMPERATURE, Some(9.0), &["temperature"]),
            chart(PRESSURE, Some(9.0), &["P"]),
            chart("radial velocity [km/s]", None, &["v_r"]),
            chart("fraction of hydrogen", Some(6.0), &PROFILES[4..]),
        ]
    }

    /// The distribution of the density, by volume and by mass.
    pub fn density_distribution(&self) -> Chart {
        let edge = |bin: i32| 10_f64.powf(f64::from(bin) / DENSITY_BINS_PER_DECADE);
        let curve = |(weight, label): (usize, &str)| {
            let total: f64 = self.densities.values().map(|sums| sums[weight]).sum();
            let step = |bin: i32| {
                let sum = self.densities.get(&bin).map_or(0.0, |sums| sums[weight]);
                [bin, bin + 1].map(|end| (edge(end), sum / total * DENSITY_BINS_PER_DECADE))
            };
            // The curve falls to nothing in an empty bin, and does not bridge it.
            let bins = self.densities.first_key_value().zip(self.densities.last_key_value());
            let bins = bins.into_iter().flat_map(|((&first, _), (&last, _))| first..=last);
            Curve::through(label, bins.flat_map(step))
        };
        let curves = ["by volume", "by mass"].into_iter().enumerate().map(curve).collect();
        Chart::logarithmic(DENSITY, "fraction per decade", 7.0, curves)
    }
}

#[cfg(test)]
mod tests {
    use photism_mesh::{Boundary, Grid};

    use super::*;

    #[test]
    fn the_column_of_ionized_carbon_is_drawn_and_a_trace_of_co_is_not() {
        let grid = Grid::new([2; 3], [0.0; 3], [1e19; 3], [[Boundary::Periodic; 2]; 3]);
        let read = |name: &str, block: &Block| {
            let known = [("n_H", 100.0), ("x_CII", 1.6e-4), ("x_CO", 1e-21)].into_iter().find(|known| known.0 == name);
            Ok::<_, ()>(vec![known.map_or(1.0, |known| known.1); block.count()])
        };
        let cut = Cut::new(&grid, None, [0.0; 3]);
        let survey = Survey::new(&cut, [0.0; 3], 1e-24, &grid.blocks().collect::<Vec<_>>(), read).unwrap();
        let panels = survey.projections(&cut, &Marks::default(), |field| field.starts_with("x_C"));
        let [ions, co] = [0, 1].map(|place| panels[place].map().unwrap());
        assert!(ions.scale.axis.label.starts_with("C⁺") && (ions.values[0] / 1.6e17 - 1.0).abs() < 1e-12);
        assert!(co.scale.axis.label.contains("all below") && co.scale.axis.share(co.values[0]) < 0.0);
    }
}
