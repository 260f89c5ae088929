//! `gas.file`: the gas of a snapshot, or of plain arrays with a snapshot's names.

use photism_core::Thermal;
use photism_core::constants::K_B;
use photism_mesh::{Block, Field};

use super::arrays::{GasArrays, MAGNETIC_FIELD, ROUNDING, VELOCITY, warn_left_out};
use super::magnetic;
use super::start::{Guesses, Start};
use super::survey::Survey;
use crate::case::schema::ThermalChoice;
use crate::case::{Case, Zone};
use crate::error::Error;
use crate::state::context::Context;

pub(crate) struct GasFile {
    arrays: GasArrays,
    survey: Survey,
}

/// What a file says of the gas's heat.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Heat {
    Temperature,
    /// A pressure, which gives a temperature only once the molecules are known.
    Pressure {
        has_molecules: bool,
    },
}

impl GasFile {
    /// Checks every value, and adds to the case what the arrays say of its fluid. Collective.
    pub fn survey(arrays: GasArrays, case: &mut Case) -> Result<Self, Error> {
        Self::check(&arrays, case).map_err(|error| case.mistake("gas.file", error))?;
        let file = Self { survey: Survey::of(&arrays, case)?, arrays };
        file.survey.warn(&file.arrays, case);
        file.warn_of_unused(case);
        if let (Some(n_h), None) = (file.survey.mean_density(case), &case.tables.gas.n_h) {
            case.fluid.n_h = n_h;
        }
        case.fluid.has_scalars |= file.arrays.has("z_gas") || file.arrays.has("z_dust");
        if file.is_magnetic() {
            case.fluid.walls = Some(magnetic::walls(&file.arrays, case, &|cause| case.mistake("gas.file", cause))?);
        }
        Ok(file)
    }

    fn check(arrays: &GasArrays, case: &Case) -> Result<(), Error> {
        if let Some(stored) = arrays.snapshot_case.as_ref() {
            let offset = stored.grid.shear_offset();
            let seam = offset.min(stored.grid.length(1) - offset) / stored.grid.spacing()[1];
            if seam > 0.1 && case.grid.boundaries(0)[0] == photism_mesh::Boundary::Periodic {
                let cause = format!(
                    "the snapshot's shearing faces had slid by {seam:.1} cells, and a new run starts with them in line, so its gas \
                     and field will not join there; take a snapshot at a multiple of L_y / (qΩ L_x), or resume the checkpoint"
                );
                case.warn("gas.file", cause);
            }
            let [stored, spacing] = [stored.grid.spacing(), case.grid.spacing()];
            if (0..3).any(|axis| (stored[axis] / spacing[axis] - 1.0).abs() > 1e-6) {
                case.warn("gas.file", "the snapshot's box has another size than the grid");
            }
        }
        let has_density = arrays.has("density") || arrays.has("n_H");
        let has_own_field = |zone: &Zone| zone.field != case.zones[0].field;
        let mistakes = [
            (
                !has_density && case.tables.gas.n_h.is_none(),
                "it has no `density` or `n_H`, and the case has no gas.n_H",
            ),
            (
                MAGNETIC_FIELD.iter().any(|name| arrays.has(name)) && case.zones.iter().any(has_own_field),
                "it has a magnetic field, which a region cannot replace without a divergence",
            ),
        ];
        mistakes.iter().find(|mistake| mistake.0).map_or(Ok(()), |mistake| Err(arrays.mistake(mistake.1)))
    }

    /// Names the arrays that Photism reads, but that do not reach this case's gas.
    fn warn_of_unused(&self, case: &Case) {
        let arrays = &self.arrays;
        let has_two_temperatures = |case: &Case| case.tables.physics.thermal == ThermalChoice::TwoTemperature;
        let warn = |names: &[&str], cause: &str| {
            let given: Vec<&str> = names.iter().copied().filter(|name| arrays.has(name)).collect();
            warn_left_out(&arrays.origin, &given, cause);
        };
        if arrays.snapshot_case.as_ref().and_then(Case::particle_rules).is_some() && case.particles.is_empty() {
            case.warn("gas.file", "only the snapshot's gas is taken; give its particles as a table of [[star]]");
        }
        if has_two_temperatures(case) {
            if !arrays.snapshot_case.as_ref().is_some_and(has_two_temperatures) {
                let cause =
                    "gas of two temperatures is atomic hydrogen alone, as warm as [two_temperature] and x_HII make it";
                warn(&["temperature", "pressure", "x_H2", "x_e"], cause);
            }
        } else if let Some(temperature) = case.fixed_temperature() {
            if arrays.snapshot_case.as_ref().and_then(Case::fixed_temperature) != Some(temperature) {
                warn(&["temperature", "pressure", "x_e"], "isothermal gas has gas.T everywhere");
            }
        } else if arrays.snapshot_case.is_none() {
            if arrays.has("temperature") {
                warn(&["pressure"], "`temperature` goes before it");
            }
            if !(arrays.has("temperature") && arrays.has("x_HII")) {
                warn(&["x_e"], "it counts only together with `temperature` and `x_HII`");
            }
        }
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.arrays.has(name)
    }

    /// Comments for a case file, with the range of each array.
    pub fn ranges(&self) -> String {
        self.survey.in_words(&self.arrays)
    }

    pub fn heat(&self) -> Option<Heat> {
        let pressure = self.arrays.has("pressure").then(|| Heat::Pressure { has_molecules: self.arrays.has("x_H2") });
        self.arrays.has("temperature").then_some(Heat::Temperature).or(pressure)
    }

    fn is_magnetic(&self) -> bool {
        MAGNETIC_FIELD.iter().any(|name| self.arrays.has(name))
    }

    /// If it has one. Collective.
    pub(super) fn field(&self, case: &Case) -> Result<Option<Field>, Error> {
        let walls = case.fluid.walls.filter(|_| self.is_magnetic());
        walls
            .map(|walls| magnetic::field(&self.arrays, case, walls, &|cause| case.mistake("gas.file", cause)))
            .transpose()
    }

    /// The cells of a block, by their offset and zone: what a region gives itself, or else the file, or else `[gas]`.
    pub(super) fn cells<'a>(
        &'a self,
        Context { case, eos, thermal, .. }: Context<'a>,
        block: Block,
    ) -> Result<impl FnMut(usize, &Zone) -> Result<Start, Error> + use<'a>, Error> {
        let densities = self.arrays.densities(case.model.parameters().mu_h, &block)?;
        let names = ["temperature", "pressure", "x_H2", "x_HII", "x_e", "z_gas", "z_dust"].into_iter().chain(VELOCITY);
        let arrays: Vec<_> = names.map(|name| self.arrays.values(name, &block)).collect::<Result<_, _>>()?;
        let mut guesses = Guesses::default();
        Ok(move |offset: usize, zone: &Zone| {
            let [temperature, pressure, x_h2, x_hii, x_e, z_gas, z_dust, u, v, w] =
                std::array::from_fn(|i| arrays[i].as_ref().map(|array| array[offset]));
            let (own, unless, mut fixed) =
                (zone.gives, |value: Option<f64>, is_own: bool| value.filter(|_| !is_own), zone.constraints);
            let mut conditions = zone.conditions(eos.ambient);
            conditions.n_h = unless(densities.as_ref().map(|array| array[offset]), own.n_h).unwrap_or(conditions.n_h);
            conditions.z_gas = unless(z_gas, own.z_gas).unwrap_or(zone.z_gas);
            conditions.z_dust = unless(z_dust, own.z_dust).unwrap_or(zone.z_dust);
            let heat =
                temperature.map(Thermal::Temperature).or(pressure.map(|pressure| Thermal::Pressure(pressure / K_B)));
            fixed.thermal = heat.filter(|_| !own.heat).unwrap_or(fixed.thermal);
            // A fraction that a region gives itself leaves the other one only so much room.
            let room =
                |is_own: bool, given: Option<f64>, nuclei: f64| 1.0 - given.filter(|_| is_own).unwrap_or(0.0) * nuclei;
            fixed.x_hii =
                unless(x_hii, own.x_hii).map(|x| x.clamp(0.0, room(own.x_h2, fixed.x_h2, 2.0))).or(fixed.x_hii);
            let most = 0.5 * (1.0 - fixed.x_hii.unwrap_or(0.0));
            fixed.x_h2 = unless(x_h2, own.x_h2)
                .map(|x| if own.x_hii || x < most + ROUNDING { x.clamp(0.0, most) } else { x })
                .or(fixed.x_h2);

            let start = guesses.solve(thermal, &conditions, &fixed).and_then(|mut gas| {
                if (temperature, x_hii) == (Some(gas.temperature), Some(gas.x_hii)) && eos.isothermal.is_none() {
                    gas.x_e = x_e.map_or(gas.x_e, |x_e| x_e.max(gas.x_hii));
                }
                let velocity =
                    [0, 1, 2].map(|axis| unless([u, v, w][axis], own.velocity).unwrap_or(zone.velocity[axis]));
                Start::new(thermal, gas, conditions, velocity)
            });
            start.map_err(|error| self.arrays.mistake(format!("at {:?}, {error}", block.cell_at(offset))))
        })
    }
}
