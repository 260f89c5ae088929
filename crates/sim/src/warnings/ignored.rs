//! Keys that the chosen thermal model ignores.

use photism_core::starlight::Band;
use photism_core::{Parameters, Thermal};

use crate::case::Case;
use crate::case::schema::{Background, ThermalChoice, Transfer};

/// The keys that differ from their defaults, and change nothing under the thermal model that the case names.
pub(super) fn keys(case: &Case) -> Vec<String> {
    let (tables, thermal) = (&case.tables, case.tables.physics.thermal);
    if thermal == ThermalChoice::Ncr {
        return Vec::new();
    }
    let is_hydrogen = thermal == ThermalChoice::TwoTemperature;
    // What these models leave to equilibrium, they take from the full model.
    let starts_from_full_model = !is_hydrogen
        && case.zones.iter().map(|zone| zone.constraints).any(|fixed| {
            let in_balance = thermal == ThermalChoice::Adiabatic && fixed.thermal == Thermal::Balance;
            in_balance || fixed.x_h2.is_none() || fixed.x_hii.is_none()
        });
    let ionizes = case.has_shining_particles() || case.stars.iter().any(|star| star.shines_in(Band::LyC));
    let has_dusty_rays = !is_hydrogen && case.has_rays();
    let light_pushes_dust = has_dusty_rays && case.has_radiation_force();
    let is_six_ray = tables.background.transfer == Transfer::SixRay;

    let (given, default) = (&tables.background, Background::default());
    let default_z = if is_hydrogen { 0.0 } else { 1.0 };
    let other_z_gas = case.zones.iter().find(|zone| zone.z_gas != default_z);
    let other_z_dust = case.zones.iter().find(|zone| zone.z_dust != default_z);
    let mut keys = Vec::new();
    let mut add = |key: &str, is_ignored: bool| keys.extend(is_ignored.then(|| key.to_string()));
    // No light is what a model without light has.
    let has_other_chi = given.chi != default.chi && given.chi.cgs() != Some(0.0);
    let has_other_xi_cr = given.xi_cr != default.xi_cr && given.xi_cr.cgs() != Some(0.0);
    add("background.transfer", is_six_ray && !light_pushes_dust);
    add("background.attenuate_cosmic_rays", given.attenuate_cosmic_rays);
    if is_hydrogen {
        let has_far_ultraviolet = case.stars.iter().position(|star| star.shines_in(Band::Fuv));
        add(&format!("source.{}", has_far_ultraviolet.unwrap_or(0)), has_far_ultraviolet.is_some() && !ionizes);
    } else {
        add("source", !case.stars.is_empty() && !case.has_radiation_force());
        add("stars.light", case.has_shining_particles() && !case.has_radiation_force());
    }
    if starts_from_full_model {
        return keys;
    }
    add("background.chi", has_other_chi && !(is_six_ray && light_pushes_dust));
    add("background.xi_cr", has_other_xi_cr);
    add("background.zeta_HI", given.zeta_hi.cgs > 0.0 && !is_hydrogen);
    add("background.dissociates_H2", !given.dissociates_h2);
    other_z_gas.inspect(|zone| add(&format!("{}.z_gas", zone.key), true));
    other_z_dust.inspect(|zone| add(&format!("{}.z_dust", zone.key), !has_dusty_rays));

    let is_used = |name: &str| match name {
        "mu_H" => true,
        "sigma_HI" | "photon_energy_eV" => ionizes,
        "sigma_H2" => ionizes && !is_hydrogen,
        "sigma_dust_PE" | "sigma_dust_LW" | "sigma_dust_LyC" => has_dusty_rays,
        "T_floor" if tables.background.heating.is_some() => true,
        "T_floor" | "step_limit" | "max_substeps" => thermal == ThermalChoice::KoyamaInutsuka,
        _ => false,
    };
    let [given, default] = [tables.model, Parameters::default()]
        .map(|parameters| toml::Table::try_from(parameters).expect("the parameters are plain values"));
    for (name, value) in &given {
        add(&format!("model.{name}"), default.get(name) != Some(value) && !is_used(name));
    }
    keys
}
