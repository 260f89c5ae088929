//! The curves of thermal equilibrium that a case's phase diagrams are read against.

use photism_core::comparison::{KOYAMA_INUTSUKA_HEATING, Recipe};
use photism_core::{Conditions, Exposure, State};
use photism_plot::Equilibrium;
use photism_plot::calculators::conditions_label;
use photism_sim::case::schema::{ThermalChoice, Transfer};
use photism_sim::{Case, remark};

type Curves = Result<Vec<Equilibrium>, Box<dyn std::error::Error>>;

/// Those of the ambient gas. A background that follows the star formation is taken at its value near the Sun.
fn ambient(case: &Case) -> Result<Conditions, String> {
    let (background, local) = (&case.tables.background, Conditions::solar_neighbourhood(1.0));
    let mut ambient = local.with_chi(background.chi.cgs().unwrap_or(local.chi_pe));
    ambient.xi_cr = background.xi_cr.cgs().unwrap_or(local.xi_cr);
    [ambient.z_gas, ambient.z_dust] =
        [&case.tables.gas.z_gas, &case.tables.gas.z_dust].map(|z| z.as_ref().map_or(1.0, |z| z.cgs));
    ambient.extra_heating = background.heating.as_ref().map_or(0.0, |rate| rate.cgs);
    ambient.lyc_flux = photism_calculators::columns::lyc_flux(&case.model, background.zeta_hi.cgs)?;
    if !background.dissociates_h2 {
        ambient.chi_h2 = 0.0;
    }
    Ok(ambient)
}

/// Unshielded, and shielded too where the gas absorbs the background.
fn of_full_model(case: &Case, densities: &[f64]) -> Curves {
    let (ambient, background) = (ambient(case)?, &case.tables.background);
    let conditions = conditions_label(&ambient, background.zeta_hi.cgs);
    let mut kinds = vec![(Exposure::Unshielded, format!("unshielded equilibrium at {conditions}"))];
    if background.transfer != Transfer::Uniform {
        kinds.push((Exposure::Shielded, "shielded equilibrium".into()));
    }
    let point = |state: &State| [state.conditions.n_h, state.gas.temperature, state.pressure()];
    let curve = |(exposure, label)| {
        let states = case.model.equilibrium_curve(&ambient, densities, exposure)?;
        Ok(Equilibrium { label, states: states.iter().map(point).collect() })
    };
    kinds.into_iter().map(curve).collect()
}

/// That gas keeps the composition that it starts with.
fn of_koyama_inutsuka(case: &Case, densities: &[f64]) -> Curves {
    // More heating has the balance of less gas.
    let heating = 1.0 + ambient(case)?.extra_heating / KOYAMA_INUTSUKA_HEATING;
    let thinner: Vec<f64> = densities.iter().map(|n_h| n_h / heating).collect();
    let particles = photism_sim::initial::preview::ambient_gas(case)?.particles();
    let balances = case.model.compare(Recipe::KoyamaInutsuka, &thinner)?;
    let temperatures = balances.iter().map(|balance| balance.gas.temperature);
    let states = densities.iter().zip(temperatures).map(|(&n_h, kelvin)| [n_h, kelvin, n_h * particles * kelvin]);
    Ok(vec![Equilibrium { label: "equilibrium of Koyama & Inutsuka (2002)".into(), states: states.collect() }])
}

/// None for gas that neither heats nor cools. The diagrams stand without them, so a failure is only remarked.
pub(super) fn of(case: &Case, densities: &[f64]) -> Vec<Equilibrium> {
    let curves = match case.tables.physics.thermal {
        ThermalChoice::Ncr => of_full_model(case, densities),
        ThermalChoice::KoyamaInutsuka => of_koyama_inutsuka(case, densities),
        ThermalChoice::TwoTemperature | ThermalChoice::Adiabatic | ThermalChoice::Isothermal => Ok(Vec::new()),
    };
    curves.inspect_err(|cause| remark!("the phase diagrams have no equilibrium curve: {cause}")).unwrap_or_default()
}
