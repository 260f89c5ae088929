//! A snapshot as the gas of a synthetic observation.

use photism_core::Parameters;
use photism_mesh::{Block, Grid};
use photism_observe::{Gas, MAGNETIC_FIELD};
use photism_sim::Error;

use crate::stored::Stored;

impl Stored {
    /// Whether `output.fields` would have kept a field out, had the run had it.
    fn leaves_out(&self, field: &str) -> bool {
        self.case.tables.output.fields.as_ref().is_some_and(|kept| !kept.iter().any(|name| name == field))
    }

    /// The metallicity of all cells, where it is known to be uniform. A run stores it only otherwise.
    fn uniform(&self, field: &str) -> Option<f64> {
        let tables = &self.case.tables;
        let (ambient, in_regions): (_, Vec<_>) = match field {
            "z_gas" => (&tables.gas.z_gas, tables.region.iter().map(|region| &region.z_gas).collect()),
            "z_dust" => (&tables.gas.z_dust, tables.region.iter().map(|region| &region.z_dust).collect()),
            _ => return None,
        };
        let ambient = ambient.as_ref()?.cgs;
        let may_vary = tables.gas.file.is_some() || in_regions.into_iter().flatten().any(|own| own.cgs != ambient);
        let is_unknown = may_vary && self.leaves_out(field);
        (!self.has(field) && !is_unknown).then_some(ambient)
    }

    /// Whether its run may have had a magnetic field, which `output.fields` left out.
    pub fn hides_magnetic_field(&self) -> bool {
        let tables = &self.case.tables;
        let in_regions = tables.region.iter().any(|region| region.magnetic_field.is_some());
        let may_have = tables.gas.file.is_some() || tables.gas.magnetic_field.is_some() || in_regions;
        may_have && MAGNETIC_FIELD.iter().all(|field| self.leaves_out(field))
    }

    /// An observation's error, with this snapshot's name.
    pub fn explain(&self, error: photism_observe::Error) -> Error {
        explain(error, |field| self.leaves_out(field), |cause| self.mistake(cause))
    }
}

/// An observation's error, with the reason for a missing field. `mistake` names the gas.
pub fn explain(
    error: photism_observe::Error,
    is_left_out: impl Fn(&str) -> bool,
    mistake: impl Fn(&str) -> Error,
) -> Error {
    use photism_observe::Error::{Missing, Request, Unconverged, Unphysical, Unreadable};
    match &error {
        Request(cause) | Unreadable(cause) => Error::Input(cause.clone()),
        Unphysical(cause) => mistake(cause),
        Unconverged(cause) => Error::Failure(cause.clone()),
        Missing(fields) => {
            let reason = if fields.iter().any(|field| is_left_out(field)) {
                "its run's output.fields must name all that this tracer needs"
            } else if fields.iter().all(|field| MAGNETIC_FIELD.contains(field)) {
                "its run had no magnetic field"
            } else {
                "only a run with the full model, physics.thermal = \"ncr\", has carbon's chemistry and the dust's temperature"
            };
            mistake(&format!("{error}; {reason}"))
        }
    }
}

impl Gas for Stored {
    fn grid(&self) -> &Grid {
        &self.case.grid
    }

    fn parameters(&self) -> &Parameters {
        self.case.model.parameters()
    }

    fn has(&self, field: &str) -> bool {
        Stored::has(self, field) || field == "n_H" && Stored::has(self, "density") || self.uniform(field).is_some()
    }

    fn read(&self, field: &str, cells: &Block) -> Result<Vec<f64>, String> {
        match self.uniform(field) {
            Some(value) => Ok(vec![value; cells.count()]),
            None => Stored::read(self, field, cells).map_err(|error| error.to_string()),
        }
    }
}
