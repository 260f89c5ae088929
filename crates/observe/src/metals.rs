//! Lines of CO, C+, C and O, from each cell's level populations with Sobolev's escape probability (after Gong et al. 2018).

use std::f64::consts::FRAC_2_SQRT_PI;

use photism_core::constants::PC;
use photism_core::{Gas, Parameters};
use photism_lines::{BuiltIn, Colliders, Failure, GAUSSIAN_AREA, Geometry, Partner, Solver};

use crate::gas::Fields;
use crate::tracer::Line;

/// The length that traps photons in gas without a velocity gradient, cm.
const LONGEST_PATH: f64 = 100.0 * PC;
/// An inversion matters from this optical depth down.
const MASER: f64 = -0.1;
/// The fields of the collision partners.
const PARTNERS: [&str; 6] = ["n_H", "temperature", "x_HI", "x_H2", "x_HII", "x_e"];

/// One line of a species.
#[derive(Clone, Copy)]
pub(crate) struct Metal {
    pub species: BuiltIn,
    index: usize,
}

/// What a particle does to the line.
#[derive(Clone, Copy, Default)]
pub(crate) struct Excited {
    /// `κ`, cm³/s; zero in a maser.
    pub opacity: f64,
    /// `κ [J(T_ex) - J(T_CMB)]`, K cm³/s.
    pub emission: f64,
    pub is_maser: bool,
    /// Whether the gas is beyond the temperatures of the rates of the partner that it has most of.
    pub is_beyond_rates: bool,
}

impl Metal {
    /// `None` for H I, and for a line that the species does not have.
    pub fn of(line: Line) -> Option<Self> {
        let (species, upper) = match line {
            Line::HI => return None,
            Line::CO(upper) => (BuiltIn::CarbonMonoxide, upper),
            Line::CII158 => (BuiltIn::IonizedCarbon, 1),
            Line::CI609 => (BuiltIn::Carbon, 1),
            Line::CI370 => (BuiltIn::Carbon, 2),
            Line::OI63 => (BuiltIn::Oxygen, 1),
            Line::OI145 => (BuiltIn::Oxygen, 2),
        };
        Some(Self { species, index: species.species().line_between(upper, upper.checked_sub(1)?)? })
    }

    pub fn line(&self) -> &'static photism_lines::Line {
        &self.species.species().lines()[self.index]
    }

    pub fn solver(&self) -> Solver<'static> {
        Solver::up_to(self.species.species(), self.line().upper)
    }

    pub fn fields(&self) -> Vec<&'static str> {
        let own: &[&str] = match self.species {
            BuiltIn::CarbonMonoxide => &["x_CO"],
            BuiltIn::IonizedCarbon => &["x_CII"],
            BuiltIn::Carbon => &["x_CO", "x_CII", "z_gas"],
            BuiltIn::Oxygen => &["x_CO", "z_gas"],
        };
        [&PARTNERS[..], own].concat()
    }

    /// Of the species in each cell, 1/cm³. The model has no higher ions, so metals fade as gas turns hot.
    pub fn densities(&self, fields: &Fields, parameters: &Parameters) -> Vec<f64> {
        let [n_h, temperature, x_hii, x_co, x_cii, z_gas] =
            fields.get(["n_H", "temperature", "x_HII", "x_CO", "x_CII", "z_gas"]);
        let abundance = |i: usize| match self.species {
            BuiltIn::CarbonMonoxide => x_co[i],
            BuiltIn::IonizedCarbon => x_cii[i],
            BuiltIn::Carbon => parameters.x_c * z_gas[i] - x_cii[i] - x_co[i],
            BuiltIn::Oxygen => parameters.x_o * z_gas[i] * (1.0 - x_hii[i]) - x_co[i],
        };
        (0..n_h.len())
            .map(|i| n_h[i] * abundance(i).max(0.0) * (1.0 - photism_core::hot_weight(temperature[i])))
            .collect()
    }

    /// Those of the cell at an offset.
    pub fn colliders(fields: &Fields) -> impl Fn(usize) -> Colliders {
        let [n_h, temperature, x_hi, x_h2, x_hii, x_e] = fields.get(PARTNERS);
        move |i| {
            let gas = Gas { temperature: temperature[i], x_hi: x_hi[i], x_hii: x_hii[i], x_h2: x_h2[i], x_e: x_e[i] };
            Colliders::of_gas(&gas, n_h[i])
        }
    }

    /// The partners that the species has no rates for.
    pub fn missing_partners(&self) -> Vec<&'static str> {
        Partner::ALL
            .into_iter()
            .filter(|&partner| self.species.species().tabulated(partner).is_none())
            .map(Partner::name)
            .collect()
    }

    /// Photons escape past `τ = κn min(1 / (1.0645 |dv/dr|), L / (√π b))`, in cgs.
    pub fn excite(
        &self,
        solver: &mut Solver,
        gas: &Colliders,
        density: f64,
        gradient: f64,
        doppler: f64,
    ) -> Result<Excited, Failure> {
        let column = density * (GAUSSIAN_AREA * gradient).recip().min(0.5 * FRAC_2_SQRT_PI * LONGEST_PATH / doppler);
        let populations = solver.solve(gas, column, Geometry::Sobolev)?;
        let signed = populations.opacity(self.index);
        let opacity = signed.max(0.0);
        let tables = Partner::ALL
            .into_iter()
            .filter_map(|partner| Some((gas.density(partner), self.species.species().tabulated(partner)?)));
        let commonest = tables.max_by(|a, b| a.0.total_cmp(&b.0));
        Ok(Excited {
            opacity,
            emission: populations.emissivity(self.index) - opacity * self.line().background(),
            is_maser: signed * column < MASER,
            is_beyond_rates: commonest
                .is_some_and(|(_, [coldest, hottest])| !(coldest..=hottest).contains(&gas.temperature)),
        })
    }
}
