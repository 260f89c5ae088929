//! Section 7.5.1: the gas into which the H II regions expand.

use photism_core::Gas;

use crate::examples;
use crate::validation::check::{Check, KnownDifference};
use photism_io::case_file;
use photism_sim::Error;
use photism_sim::initial::preview;

/// The paper's metallicities, with their molecular fractions and temperatures in K.
const STATED: [[f64; 3]; 2] = [[1.0, 0.88, 46.0], [0.1, 0.40, 33.0]];
const PAPER: &str = "the paper's text";
const NOT_IN_BALANCE: &str = "The paper's temperature is that of P/k = 3000 K cm⁻³, as the next row shows, and so evidently an initial \
    condition. Heating and cooling then warm the gas to Photism's.";

/// The example's gas at the start.
fn ambient(z: f64, setting: Option<&str>) -> Result<Gas, Error> {
    let mut settings = vec![format!("gas.z_gas={z}"), format!("gas.z_dust={z}")];
    settings.extend(setting.map(Into::into));
    preview::ambient_gas(&case_file::parse("hii_region", examples::text("hii_region")?, &settings)?)
}

pub(super) fn checks() -> Result<Vec<Check>, Error> {
    let mut checks = Vec::new();
    for ([z, molecular, kelvin], bound) in STATED.into_iter().zip([1.1, 1.6]) {
        let balanced = ambient(z, None)?;
        let at_3000 = ambient(z, Some("gas.P_over_k=3000"))?;
        checks.extend([
            Check::new(format!("Z = {z}: ambient molecular fraction"), 2.0 * balanced.x_h2, (molecular, PAPER), 0.02),
            Check::new(
                format!("Z = {z}: ambient T in thermal balance [K]"),
                balanced.temperature,
                (kelvin, PAPER),
                0.02,
            )
            .differing(KnownDifference { bound, cause: NOT_IN_BALANCE }),
            Check::new(
                format!("Z = {z}: ambient T at P/k = 3000 K cm⁻³ [K]"),
                at_3000.temperature,
                (kelvin, PAPER),
                0.02,
            ),
        ]);
    }
    Ok(checks)
}
