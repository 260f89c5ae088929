//! What one pass over a snapshot gives: projections, radial profiles and the phases.

use std::collections::BTreeMap;

use photism_core::constants::{K_B, KM, M_SUN, PC};

use crate::axis::Axis;
use crate::chart::{Chart, Curve};
use crate::figure::Panel;
use crate::map::{Colours, Map};
use crate::planes::{Cut, Look};
use crate::stars::Star;
use photism_mesh::Block;

const BINS_PER_DECADE: f64 = 20.0;
const DENSITY_BINS_PER_DECADE: f64 = 10.0;
/// The place of the emission measure among the projections.
const EMISSION: usize = 3;
const PROFILES: [&str; 7] = ["n_H", "temperature", "P", "v_r", "H", "H⁺", "2 H₂"];

/// The sums over a whole grid that projections, profiles and phase diagrams show.
pub struct Survey {
    /// Sums along the line of sight: of n_H, its atoms, molecules, n_e n_H+, CO, and n_H T.
    columns: [Vec<f64>; 6],
    /// In shells one cell thick: the cells, and their sums of the [`PROFILES`].
    shells: Vec<(f64, [f64; PROFILES.len()])>,
    shell_pc: f64,
    /// The mass by bin of density and of temperature, and of density and of pressure.
    phases: [BTreeMap<[i32; 2], f64>; 2],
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
        let columns = [(); 6].map(|()| vec![0.0; cut.cells.count()]);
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
                "x_CO",
            ];
            let fields: Vec<Vec<f64>> = names.iter().map(|name| read(name, piece)).collect::<Result<_, _>>()?;
            for offset in 0..piece.count() {
                let (cell, values) = (piece.cell_at(offset), std::array::from_fn(|field| fields[field][offset]));
                let [n_h, temperature, pressure, x_hi, x_hii, x_h2, x_e, u, v, w, x_co] = values;
                // The snapshot of a failure has such cells.
                if !(values.iter().all(|value| value.is_finite()) && n_h.min(temperature).min(pressure) > 0.0) {
                    continue;
                }
                let per_nucleus = [1.0, x_hi, x_h2, n_h * x_e * x_hii / PC, x_co, temperature];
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

                for (bins, height) in survey.phases.iter_mut().zip([temperature, pressure / K_B]) {
                    *bins
                        .entry([n_h, height].map(|value| (value.log10() * BINS_PER_DECADE).floor() as i32))
                        .or_default() += n_h * mass;
                }
            }
        }
        Ok(survey)
    }

    /// Maps of the columns along the line of sight.
    pub fn projections(&self, cut: &Cut, stars: &[Star]) -> Vec<Panel> {
        let mut columns = self.columns.clone();
        columns[5].iter_mut().zip(&self.columns[0]).for_each(|(sum, nuclei)| *sum /= nuclei);
        let looks = [
            Look::new("H nuclei [cm⁻²]", Colours::Viridis, 4.0),
            Look::new("H atoms [cm⁻²]", Colours::Viridis, 4.0),
            Look::new("H₂ [cm⁻²]", Colours::Viridis, 4.0),
            Look::new("emission measure [cm⁻⁶ pc]", Colours::Heat, 4.0),
            Look::new("CO [cm⁻²]", Colours::Viridis, 5.0),
            Look::new("temperature, mean by mass [K]", Colours::Heat, 8.0),
        ];
        let smooth =
            |panel| if let Panel::Map(map) = panel { Panel::Map(Map { is_smooth: true, ..map }) } else { panel };
        columns.into_iter().zip(&looks).map(|plane| smooth(cut.own_panel(plane, stars))).collect()
    }

    /// Those of H nuclei and of the emission measure alone.
    pub fn nuclei_and_emission(&self, cut: &Cut, stars: &[Star]) -> Vec<Panel> {
        self.projections(cut, stars).into_iter().step_by(EMISSION).collect()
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
            chart("H nuclei [cm⁻³]", Some(9.0), &["n_H"]),
            chart("temperature [K]", Some(9.0), &["temperature"]),
            chart("pressure / k [K cm⁻³]", Some(9.0), &["P"]),
            chart("radial velocity [km/s]", None, &["v_r"]),
            chart("share of hydrogen", Some(6.0), &PROFILES[4..]),
        ]
    }

    /// The distribution of the density, by volume and by mass.
    pub fn density_distribution(&self) -> Chart {
        let edge = |bin: i32| 10_f64.powf(f64::from(bin) / DENSITY_BINS_PER_DECADE);
        let curve = |(weight, label): (usize, &str)| {
            let total: f64 = self.densities.values().map(|sums| sums[weight]).sum();
            let step = |(&bin, sums): (&i32, &[f64; 2])| {
                [bin, bin + 1].map(|end| (edge(end), sums[weight] / total * DENSITY_BINS_PER_DECADE))
            };
            Curve::through(label, self.densities.iter().flat_map(step))
        };
        let curves = ["by volume", "by mass"].into_iter().enumerate().map(curve).collect();
        Chart::logarithmic("H nuclei [cm⁻³]", "share per decade", 7.0, curves)
    }

    /// Maps of the mass by density and temperature, and by density and pressure.
    pub fn phases(&self) -> Vec<Panel> {
        let panel = |(bins, label): (&BTreeMap<[i32; 2], f64>, &str)| {
            let [xs, ys] = [0, 1].map(|axis| {
                let places = || bins.keys().map(|bin| bin[axis]);
                places().min().unwrap_or(0) - 4..places().max().unwrap_or(0) + 5
            });
            let axis = |label: &str, bins: &std::ops::Range<i32>| {
                Axis::logarithmic(
                    label,
                    [bins.start, bins.end].map(|edge| 10_f64.powf(f64::from(edge) / BINS_PER_DECADE)).into_iter(),
                    700.0,
                )
            };
            let values: Vec<f64> = ys
                .clone()
                .flat_map(|y| xs.clone().map(move |x| bins.get(&[x, y]).copied().unwrap_or(f64::NAN)))
                .collect();
            let scale = Axis::logarithmic("mass in bins of 0.05 dex [M☉]", values.iter().copied(), 6.0);
            Panel::Map(Map {
                x: axis("H nuclei [cm⁻³]", &xs),
                y: axis(label, &ys),
                scale,
                colours: Colours::Viridis,
                values,
                columns: xs.len(),
                is_smooth: false,
                marks: Vec::new(),
                outlines: Vec::new(),
            })
        };
        self.phases.iter().zip(["temperature [K]", "pressure / k [K cm⁻³]"]).map(panel).collect()
    }
}
