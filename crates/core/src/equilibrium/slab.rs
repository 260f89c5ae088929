//! A photodissociation region: a uniform slab, lit by a beam from one side (the paper, sections 7.2 and 7.3).

use alloc::vec::Vec;
use core::f64::consts::PI;

use libm::{exp, log, log1p, pow};

use super::balance::{Columns, Problem};
use super::constraints::Constraints;
use super::curve::Path;
use crate::error::{POSITIVE, require};
use crate::{Conditions, Error, Lines, Model, Rates, State};

/// One layer of a [`Slab`]. Columns are per cm², from the surface to the layer's middle.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SlabCell {
    /// The gas, and the field that reaches it.
    pub state: State,
    /// Every process there.
    pub rates: Rates,
    /// Of H nuclei.
    pub column: f64,
    /// Of H atoms.
    pub column_hi: f64,
    /// Of H2 molecules.
    pub column_h2: f64,
    /// What the slab up to the layer's far side emits, if the lines are optically thin, erg/s/cm²/sr.
    pub intensities: Lines,
}

impl SlabCell {
    /// The visual extinction from the surface, mag.
    pub fn extinction(&self) -> f64 {
        self.column * self.state.conditions.z_dust / 1.87e21
    }
}

/// A slab in equilibrium. Columns are per cm².
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Slab {
    /// From the surface inwards.
    pub cells: Vec<SlabCell>,
    /// The column of H nuclei at which half of them are in H2, if they come to be.
    pub h2_transition: Option<f64>,
    /// The column of H nuclei at which half of the carbon is in CO, if it comes to be.
    pub co_transition: Option<f64>,
    /// The column of H atoms in the whole slab.
    pub column_hi: f64,
    /// The transition's column without cosmic rays, by the formula of Bialy & Sternberg (2016) with a formation rate
    /// of `3e-17 z_dust` cm³/s. `None` without dust.
    pub analytic_h2_transition: Option<f64>,
    /// Likewise the column of H atoms, after Sternberg et al. (2014).
    pub analytic_column_hi: Option<f64>,
}

impl Slab {
    /// Enough cells to place the transitions within a percent.
    pub const DEFAULT_CELLS: usize = 500;
}

impl Model {
    /// A slab of `column` H nuclei per cm² under `surface`, in `cells` that are evenly spaced in the logarithm of
    /// the column. Each cell's equilibrium continues that of the one before. The column attenuates cosmic rays;
    /// ionizing light is not dimmed.
    pub fn slab(&self, surface: &Conditions, column: f64, cells: usize) -> Result<Slab, Error> {
        self.slab_under(surface, column, cells, |depth| self.behind(surface, depth))
    }

    /// [`Model::slab`] with the surface's cosmic rays at every depth.
    pub fn slab_with_uniform_cosmic_rays(
        &self,
        surface: &Conditions,
        column: f64,
        cells: usize,
    ) -> Result<Slab, Error> {
        self.slab_under(surface, column, cells, |depth| Conditions {
            xi_cr: surface.xi_cr,
            ..self.behind(surface, depth)
        })
    }

    fn slab_under(
        &self,
        surface: &Conditions,
        column: f64,
        cells: usize,
        at_depth: impl Fn(f64) -> Conditions,
    ) -> Result<Slab, Error> {
        surface.validate()?;
        require(column > 0.0, "column", column, POSITIVE)?;
        require(cells >= 2, "cells", cells as f64, "at least 2")?;
        // The first cell is too thin to shield its H2.
        let first = (1e-4 * column).min(1e14);
        let face = |i: usize| {
            if i == 0 { 0.0 } else { first * exp(log(column / first) * (i - 1) as f64 / (cells - 1) as f64) }
        };

        let mut layers = Vec::with_capacity(cells);
        let (mut columns, mut column_hi, mut intensities) = (Columns::default(), 0.0, Lines::default());
        let (mut path, mut last) = (Path::default(), None);
        for i in 0..cells {
            let (middle, width) = (0.5 * (face(i) + face(i + 1)), face(i + 1) - face(i));
            columns.own = 0.5 * width;
            let problem = Problem::new(self, at_depth(middle), Constraints::default(), columns);
            let root = match (path.guess(log(middle)).and_then(|guess| problem.continued(guess)), last) {
                (Some(root), _) => root,
                (None, Some(last)) => problem.nearest(last)?,
                (None, None) => problem.least_molecular()?,
            };
            path.push(log(middle), root);
            last = Some(root);

            let state = problem.state(&root);
            let rates = self.rates(&state.gas, &state.conditions)?;
            intensities = intensities.plus(width / (4.0 * PI), &rates.lines);
            let (hi, h2) = (state.gas.x_hi * width, state.gas.x_h2 * width);
            layers.push(SlabCell {
                state,
                rates,
                column: middle,
                column_hi: column_hi + 0.5 * hi,
                column_h2: columns.h2 + 0.5 * h2,
                intensities,
            });
            (column_hi, columns.h2, columns.carbon) =
                (column_hi + hi, columns.h2 + h2, columns.carbon + rates.species.x_ci * width);
        }

        let analytic = self.analytic_columns(surface);
        Ok(Slab {
            h2_transition: halfway(&layers, |cell| 2.0 * cell.state.gas.x_h2),
            co_transition: halfway(&layers, |cell| cell.rates.species.x_co / (self.parameters().x_c * surface.z_gas)),
            cells: layers,
            column_hi,
            analytic_h2_transition: analytic.map(|columns| columns.0),
            analytic_column_hi: analytic.map(|columns| columns.1),
        })
    }

    /// The transition's column (Kim et al. 2023, eq. 63) and the column of H atoms (eq. 60), from `α` (eq. 61) and
    /// `G` (eq. 62).
    fn analytic_columns(&self, surface: &Conditions) -> Option<(f64, f64)> {
        const BETA: f64 = 0.7;
        let sigma = self.parameters().sigma_dust_lw * surface.z_dust;
        let relative = sigma / 1.9e-21;
        let alpha = 3.8e4 * surface.chi_h2 / surface.z_dust * (100.0 / surface.n_h);
        let half_alpha_g = 0.5 * alpha * 3e-5 * relative * pow(9.9 / (1.0 + 8.9 * relative), 0.37);
        (sigma > 0.0).then(|| (BETA / sigma * log1p(pow(half_alpha_g, 1.0 / BETA)), log1p(half_alpha_g) / sigma))
    }
}

/// The column at which `share` first reaches one half.
fn halfway(cells: &[SlabCell], share: impl Fn(&SlabCell) -> f64) -> Option<f64> {
    let first = cells.iter().position(|cell| share(cell) >= 0.5)?;
    let Some(before) = first.checked_sub(1).map(|i| &cells[i]) else { return Some(0.0) };
    let after = &cells[first];
    Some(before.column + (after.column - before.column) * (0.5 - share(before)) / (share(after) - share(before)))
}

impl Lines {
    fn plus(&self, weight: f64, other: &Self) -> Self {
        Self {
            cii_158: self.cii_158 + weight * other.cii_158,
            oi_63: self.oi_63 + weight * other.oi_63,
            oi_145: self.oi_145 + weight * other.oi_145,
            ci_609: self.ci_609 + weight * other.ci_609,
            ci_370: self.ci_370 + weight * other.ci_370,
        }
    }
}
