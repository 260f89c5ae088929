//! `gas.stratified`: a disc of two isothermal layers, each with `ρ ∝ exp(-Φ/σ²)` and `P = ρσ²` (Kim & Ostriker 2017).

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use photism_core::constants::{C_LIGHT, G, K_B};
use photism_gravity::External;
use photism_mesh::{Boundary, Grid};

use super::document::{Mistake, require};
use super::schema::Tables;

const KEY: &str = "gas.stratified";
const MAX_PLANES: usize = 1 << 20;

/// The gas in one plane of cells.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layer {
    pub n_h: f64,
    /// Over `k_B`.
    pub pressure: f64,
    /// Along y, G.
    pub field: Option<f64>,
}

/// By plane.
#[derive(Clone, Debug)]
pub(super) struct Layers(pub Arc<[Layer]>);

/// How many times the grid goes into its disc: twice, if the midplane is a mirror.
pub(crate) fn halves(grid: &Grid) -> f64 {
    let mut faces = grid.boundaries(2).into_iter().zip([grid.min()[2], grid.max()[2]]);
    if faces.any(|face| face == (Boundary::Reflect, 0.0)) { 2.0 } else { 1.0 }
}

impl Layers {
    pub fn resolve(
        tables: &Tables,
        grid: &Grid,
        external: &External,
        mass_per_h: f64,
    ) -> Result<Option<Self>, Mistake> {
        let Some(table) = &tables.gas.stratified else { return Ok(None) };
        let has_self_gravity = tables.gravity.as_ref().is_some_and(|gravity| gravity.self_gravity);
        require(tables.gas.n_h.is_none(), "gas.n_H", "give it or stratified, not both")?;
        require(tables.gas.file.is_none(), "gas.file", "give it or stratified, not both")?;
        require(
            has_self_gravity || external.exists(),
            KEY,
            "it needs gravity to hold it, such as gravity.disc = true",
        )?;
        require((2..=MAX_PLANES).contains(&grid.cells()[2]), KEY, "it needs 2 to 2^20 cells along z")?;
        for (name, speed) in [("dispersion", &table.dispersion), ("halo_dispersion", &table.halo_dispersion)] {
            require(
                speed.cgs >= 1.0 && speed.cgs < C_LIGHT,
                format!("{KEY}.{name}"),
                "it must be from 1 cm/s to the speed of light",
            )?;
        }
        require(table.halo_share.cgs <= 1.0, format!("{KEY}.halo_share"), "it is a fraction, from 0 to 1")?;
        require(table.surface_density.cgs <= 1e10, format!("{KEY}.surface_density"), "it must be at most 1e10 g/cm²")?;
        let is_moderate = table.plasma_beta.as_ref().is_none_or(|beta| beta.cgs >= 1e-6);
        require(is_moderate, format!("{KEY}.plasma_beta"), "it must be at least 1e-6")?;

        // The gas's own potential is taken as that of a thin sheet.
        let sheet = if has_self_gravity { TAU * G * table.surface_density.cgs } else { 0.0 };
        let [x, y] = [0, 1].map(|axis| 0.5 * (grid.min()[axis] + grid.max()[axis]));
        let heights = (0..grid.cells()[2]).map(|k| grid.centre_along(2, k));
        let potentials: Vec<f64> = heights.map(|z| external.at([x, y, z]).potential + sheet * z.abs()).collect();
        let deepest = potentials.iter().copied().fold(f64::INFINITY, f64::min);
        let squares = [&table.dispersion, &table.halo_dispersion].map(|speed| speed.cgs.powi(2));
        let shapes = |potential: f64| {
            [0, 1].map(|i| [1.0, table.halo_share.cgs][i] * ((deepest - potential) / squares[i]).exp())
        };
        let column: f64 = potentials.iter().flat_map(|&potential| shapes(potential)).sum();
        let midplane = table.surface_density.cgs / (halves(grid) * column * grid.spacing()[2]);
        let floor = tables.physics.density_floor.cgs * mass_per_h;
        require(
            midplane > floor,
            format!("{KEY}.surface_density"),
            "even its midplane would be below physics.density_floor",
        )?;

        let layer = |&potential: &f64| {
            let [disc, halo] = shapes(potential).map(|shape| shape * midplane);
            // What the floor adds is as hot as the halo, or without one as the disc.
            let added = (floor - disc - halo).max(0.0);
            let pressure =
                disc * squares[0] + halo * squares[1] + added * squares[usize::from(table.halo_share.cgs > 0.0)];
            let field = table.plasma_beta.as_ref().map(|beta| (8.0 * PI * pressure / beta.cgs).sqrt());
            Layer { n_h: (disc + halo + added) / mass_per_h, pressure: pressure / K_B, field }
        };
        Ok(Some(Self(potentials.iter().map(layer).collect())))
    }

    pub fn densest(&self) -> Layer {
        *self.0.iter().max_by(|a, b| a.n_h.total_cmp(&b.n_h)).expect("a grid has planes")
    }

    pub fn mean_n_h(&self) -> f64 {
        self.0.iter().map(|layer| layer.n_h).sum::<f64>() / self.0.len() as f64
    }
}
