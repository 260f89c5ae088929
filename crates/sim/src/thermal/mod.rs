//! The thermal models that a case may name.

mod adiabatic;
mod isothermal;
mod koyama_inutsuka;
pub(crate) mod model;
mod single;
pub(crate) mod two_temperature;

use self::adiabatic::Adiabatic;
use self::isothermal::Isothermal;
use self::koyama_inutsuka::KoyamaInutsuka;
use self::model::ThermalModel;
use self::two_temperature::TwoTemperature;
use crate::case::Case;
use crate::case::schema::{Precision, ThermalChoice};

/// The thermal model that a case names.
pub(crate) fn named_in(case: &Case) -> Box<dyn ThermalModel> {
    let model = case.model.clone();
    match case.tables.physics.thermal {
        ThermalChoice::Ncr if case.tables.physics.precision == Precision::F32 => Box::new(single::InSingles(model)),
        ThermalChoice::Ncr => Box::new(model),
        ThermalChoice::Adiabatic => Box::new(Adiabatic(model)),
        ThermalChoice::Isothermal => {
            let temperature = case.fixed_temperature().expect("a case of isothermal gas has its temperature");
            Box::new(Isothermal { inert: Adiabatic(model), temperature })
        }
        ThermalChoice::KoyamaInutsuka => Box::new(KoyamaInutsuka(model)),
        ThermalChoice::TwoTemperature => {
            let table = case.tables.two_temperature.clone().unwrap_or_default();
            let temperatures = [table.neutral.cgs, table.ionized.cgs];
            Box::new(TwoTemperature { temperatures, alpha: table.alpha.cgs, sigma: model.parameters().sigma_hi })
        }
    }
}
