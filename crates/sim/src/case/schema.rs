//! The tables and keys of a case file, with their defaults. After `=>` stands what may become of a key at a restart.

use std::path::PathBuf;

use photism_core::Parameters;
use photism_core::constants::M_SUN;
use serde::{Deserialize, Serialize};

use super::formula::OrFormula;
use super::quantity::{OrEquilibrium, OrStarFormation, Quantity};
use super::table::tables;
use photism_calculators::units::{
    Acceleration, Age, AngularSpeed, Coordinate, Density, Distance, Duration, Ejecta, Energy, Exponent, Factor,
    HeatingPerH, Intensity, Luminosity, MagneticField, Mass, MassDensity, Moment, Pressure, Rate, RateCoefficient,
    Ratio, Speed, SurfaceDensity, Temperature, Velocity,
};

/// The version of the format that this program reads and writes.
pub(crate) const FORMAT_VERSION: u32 = 1;

/// Three coordinates.
pub type Point = [Quantity<Coordinate>; 3];

/// Declares choices among words, the first of which is the default.
macro_rules! choices {
    ($($type:ident { $default:ident $(, $other:ident)* })*) => {$(
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        #[allow(missing_docs, reason = "the manual describes every choice")]
        pub enum $type {
            #[default]
            $default,
            $($other,)*
        }
    )*};
}

choices! {
    Face { Outflow, NoInflow, Periodic, Reflect, Shearing }
    Step { Auto, Cfl, Chemical }
    Shape { Sphere, Box }
    Transfer { Uniform, SixRay }
    ThermalChoice { Ncr, TwoTemperature, KoyamaInutsuka, Adiabatic, Isothermal }
    Injection { Thermal, Auto }
    Riemann { Hllc, Hlld, Roe, Hlle }
    Precision { F64, F32 }
}

/// The temperature of a steady state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum SteadyTemperature {
    /// That of the gas's file, or of the case.
    Given,
    /// Where heating and cooling balance.
    Balance,
}

/// A face of the grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[allow(missing_docs, reason = "the manual describes every choice")]
pub enum Side {
    XMin,
    XMax,
    YMin,
    YMax,
    ZMin,
    ZMax,
}

impl Side {
    pub(crate) const ALL: [Self; 6] = [Self::XMin, Self::XMax, Self::YMin, Self::YMax, Self::ZMin, Self::ZMax];
}

tables! {
    Tables {
        #[serde(default = "format_version")]
        format_version: u32,
        grid: Grid,
        time: Time => by_key,
        gas: Gas => by_key,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        region: Vec<Region>,
        #[serde(default)]
        background: Background => by_key,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        source: Vec<Source>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        supernova: Vec<Supernova>,
        gravity: Option<Gravity>,
        shearing_box: Option<ShearingBox>,
        stars: Option<Stars>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        star: Vec<Star>,
        #[serde(default)]
        physics: Physics => by_key,
        two_temperature: Option<TwoTemperature>,
        #[serde(default)]
        rays: Rays => by_key,
        #[serde(default)]
        model: Parameters,
        #[serde(default)]
        output: Output => by_key,
        postprocess: Option<Postprocess> => may_change,
    }

    Grid {
        cells: [u32; 3],
        min: Point,
        max: Point,
        #[serde(default)]
        boundary: Faces,
    }

    #[derive(Default)]
    #[serde(default)]
    Faces {
        x_min: Face,
        x_max: Face,
        y_min: Face,
        y_max: Face,
        z_min: Face,
        z_max: Face,
    }

    Time {
        end: Quantity<Duration> => may_change,
        max_steps: Option<u64> => may_change,
        max_dt: Option<Quantity<Duration>> => changes_step,
        #[serde(default = "courant_number")]
        cfl: Quantity<Factor> => changes_step,
        #[serde(default)]
        step: Step => changes_step,
        chemical_factor: Option<Quantity<Factor>> => changes_step,
        wall_limit: Option<Quantity<Duration>> => may_change,
    }

    #[serde(default)]
    Background {
        chi: OrStarFormation<Intensity>,
        xi_cr: OrStarFormation<Rate>,
        #[serde(rename = "zeta_HI")]
        zeta_hi: Quantity<Rate>,
        transfer: Transfer,
        faces: Option<Vec<Side>>,
        column_length: Option<Quantity<Distance>>,
        #[serde(rename = "dissociates_H2")]
        dissociates_h2: bool,
        attenuate_cosmic_rays: bool,
        heating: Option<Quantity<HeatingPerH>> => changes_step,
        hold: Option<Hold>,
    }

    Hold {
        #[serde(default = "local_chi")]
        chi: Quantity<Intensity>,
        #[serde(default = "local_xi_cr")]
        xi_cr: Quantity<Rate>,
        fade_from: Option<Quantity<Age>>,
        until: Quantity<Duration>,
    }

    ShearingBox {
        omega: Quantity<AngularSpeed>,
        #[serde(default = "flat_rotation")]
        q: Quantity<Ratio>,
    }

    #[serde(default)]
    Stratified {
        surface_density: Quantity<SurfaceDensity>,
        dispersion: Quantity<Speed>,
        halo_dispersion: Quantity<Speed>,
        halo_share: Quantity<Ratio>,
        plasma_beta: Option<Quantity<Factor>>,
    }

    #[derive(Default)]
    Source {
        file: Option<PathBuf>,
        position: Option<Point>,
        #[serde(rename = "Q")]
        photons: Option<Quantity<Rate>>,
        #[serde(rename = "L_LyC")]
        lyc: Option<Quantity<Luminosity>>,
        #[serde(rename = "L_FUV")]
        fuv: Option<Quantity<Luminosity>>,
        #[serde(rename = "L_PE")]
        pe: Option<Quantity<Luminosity>>,
        #[serde(rename = "L_LW")]
        lw: Option<Quantity<Luminosity>>,
        #[serde(rename = "L_OPT")]
        optical: Option<Quantity<Luminosity>>,
        cluster_mass: Option<Quantity<Mass>>,
        birth: Option<Quantity<Moment>>,
    }

    Supernova {
        position: Point,
        #[serde(default = "at_once")]
        time: Quantity<Age>,
        #[serde(default = "supernova_energy")]
        energy: Quantity<Energy>,
        #[serde(default = "ejecta_mass")]
        ejecta_mass: Quantity<Ejecta>,
        radius_cells: Option<Quantity<Factor>>,
        #[serde(default)]
        method: Injection,
    }

    #[derive(Default)]
    #[serde(default)]
    Gravity {
        self_gravity: bool,
        uniform: Option<[Quantity<Acceleration>; 3]>,
        point_mass: Option<PointMass>,
        disc: Option<Disc>,
    }

    PointMass {
        mass: Quantity<Mass>,
        position: Point,
    }

    #[serde(default)]
    Disc {
        stars: Quantity<SurfaceDensity>,
        height: Quantity<Distance>,
        dark_matter: Quantity<MassDensity>,
        radius: Quantity<Distance>,
    }

    #[serde(default)]
    Stars {
        form: bool,
        accrete: bool,
        inflow_rule: bool,
        light: bool,
        winds: bool,
        supernovae: bool,
        runaways: bool,
        seed: u64,
    }

    #[derive(Default)]
    Star {
        file: Option<PathBuf>,
        position: Option<Point>,
        velocity: Option<[Quantity<Velocity>; 3]>,
        mass: Option<Quantity<Mass>>,
        age: Option<Quantity<Age>>,
    }

    #[serde(default)]
    TwoTemperature {
        #[serde(rename = "T_neutral")]
        neutral: Quantity<Temperature>,
        #[serde(rename = "T_ionized")]
        ionized: Quantity<Temperature>,
        alpha: Quantity<RateCoefficient>,
    }

    #[serde(default)]
    Physics {
        thermal: ThermalChoice,
        hydro: bool,
        riemann: Riemann,
        radiation_force: bool,
        optical_boost: bool,
        density_floor: Quantity<Density>,
        precision: Precision,
        fluxes: Precision => may_change,
    }

    #[derive(Default)]
    Rays {
        per_cell: Option<Quantity<Factor>>,
        first_level: Option<u8>,
        max_tau: Option<Quantity<Factor>>,
        negligible: Option<Quantity<Ratio>>,
        max_distance: Option<Quantity<Distance>>,
        max_horizontal: Option<Quantity<Distance>>,
        plane_parallel_above: Option<Quantity<Distance>>,
        merge: Option<bool> => may_change,
        reuse: Option<bool> => may_change,
        reuse_tolerance: Option<Quantity<Factor>> => may_change,
        seed: Option<u64>,
    }

    #[serde(default)]
    Output {
        snapshots: u32 => may_change,
        checkpoint_every: Option<Quantity<Duration>> => may_change,
        fields: Option<Vec<String>> => may_change,
        precision: Precision => may_change,
        compress: bool => may_change,
    }

    Postprocess {
        temperature: SteadyTemperature,
    }

    Turbulence {
        dispersion: Quantity<Speed>,
        #[serde(default = "slope_of_shocks")]
        slope: Quantity<Exponent>,
        #[serde(default = "natural_mixture")]
        solenoidal: Quantity<Ratio>,
        smallest_scale: Option<Quantity<Distance>>,
        largest_scale: Option<Quantity<Distance>>,
        #[serde(default)]
        seed: u64,
    }
}

/// `[gas]` and `[[region]]` share the keys that describe gas. Serde cannot both flatten and refuse unknown keys.
macro_rules! gas_tables {
    ($($gas:tt)*) => {
        tables! {
            Gas {
                file: Option<PathBuf> => may_move,
                stratified: Option<Stratified>,
                $($gas)*
            }
            Region {
                shape: Shape,
                center: Option<Point>,
                radius: Option<Quantity<Distance>>,
                min: Option<Point>,
                max: Option<Point>,
                $($gas)*
            }
        }
    };
}

gas_tables! {
    #[serde(rename = "n_H")]
    n_h: Option<OrFormula<Quantity<Density>>>,
    #[serde(rename = "T")]
    temperature: Option<OrFormula<OrEquilibrium<Temperature>>>,
    #[serde(rename = "P_over_k")]
    pressure: Option<Quantity<Pressure>>,
    #[serde(rename = "x_H2")]
    x_h2: Option<OrEquilibrium<Ratio>>,
    #[serde(rename = "x_HII")]
    x_hii: Option<OrEquilibrium<Ratio>>,
    velocity: Option<[Quantity<Velocity>; 3]>,
    magnetic_field: Option<[Quantity<MagneticField>; 3]>,
    z_gas: Option<Quantity<Ratio>>,
    z_dust: Option<Quantity<Ratio>>,
    turbulence: Option<Turbulence>,
    shielded: Option<bool>,
}

impl Region {
    /// The region's gas, with what it leaves open taken from `ambient`.
    pub(crate) fn gas(&self, ambient: &Gas) -> Gas {
        let (own, ambient) = (self.clone(), ambient.clone());
        let (temperature, pressure) = match (own.temperature, own.pressure) {
            (None, None) => (ambient.temperature, ambient.pressure),
            given => given,
        };
        Gas {
            n_h: own.n_h.or(ambient.n_h),
            temperature,
            pressure,
            x_h2: own.x_h2.or(ambient.x_h2),
            x_hii: own.x_hii.or(ambient.x_hii),
            velocity: own.velocity.or(ambient.velocity),
            magnetic_field: own.magnetic_field.or(ambient.magnetic_field),
            z_gas: own.z_gas.or(ambient.z_gas),
            z_dust: own.z_dust.or(ambient.z_dust),
            turbulence: own.turbulence.or(ambient.turbulence),
            shielded: own.shielded.or(ambient.shielded),
            file: ambient.file,
            stratified: ambient.stratified,
        }
    }
}

fn format_version() -> u32 {
    FORMAT_VERSION
}

fn courant_number() -> Quantity<Factor> {
    Quantity::bare(0.3)
}

pub(crate) fn slope_of_shocks() -> Quantity<Exponent> {
    Quantity::bare(-2.0)
}

pub(crate) fn natural_mixture() -> Quantity<Ratio> {
    Quantity::bare(2.0 / 3.0)
}

fn flat_rotation() -> Quantity<Ratio> {
    Quantity::bare(1.0)
}

fn local_chi() -> Quantity<Intensity> {
    Quantity::bare(photism_core::Conditions::solar_neighbourhood(1.0).chi_pe)
}

fn local_xi_cr() -> Quantity<Rate> {
    Quantity::bare(photism_core::Conditions::solar_neighbourhood(1.0).xi_cr)
}

fn at_once() -> Quantity<Age> {
    Quantity::written(0.0, "0 Myr".into())
}

fn supernova_energy() -> Quantity<Energy> {
    Quantity::written(1e51, "1e51 erg".into())
}

fn ejecta_mass() -> Quantity<Ejecta> {
    Quantity::written(10.0 * M_SUN, "10 Msun".into())
}

impl Faces {
    /// As [`Side::ALL`] has them.
    pub(crate) fn in_order(&self) -> [Face; 6] {
        [self.x_min, self.x_max, self.y_min, self.y_max, self.z_min, self.z_max]
    }
}

impl Default for TwoTemperature {
    fn default() -> Self {
        Self { neutral: Quantity::bare(100.0), ionized: Quantity::bare(1e4), alpha: Quantity::bare(2.59e-13) }
    }
}

/// The solar neighbourhood of Kim & Ostriker (2017).
impl Default for Disc {
    fn default() -> Self {
        Self {
            stars: Quantity::of("42 Msun/pc^2"),
            height: Quantity::of("245 pc"),
            dark_matter: Quantity::of("0.0064 Msun/pc^3"),
            radius: Quantity::of("8 kpc"),
        }
    }
}

/// The start of Kim & Ostriker (2017), with the gas of Kim et al. (2023b).
impl Default for Stratified {
    fn default() -> Self {
        Self {
            surface_density: Quantity::of("12 Msun/pc^2"),
            dispersion: Quantity::of("7 km/s"),
            halo_dispersion: Quantity::of("70 km/s"),
            halo_share: Quantity::bare(1e-5),
            plasma_beta: None,
        }
    }
}

impl Default for Stars {
    fn default() -> Self {
        Self {
            form: false,
            accrete: true,
            inflow_rule: false,
            light: true,
            winds: false,
            supernovae: true,
            runaways: false,
            seed: 0,
        }
    }
}

impl Default for Background {
    fn default() -> Self {
        Self {
            chi: OrStarFormation(Some(local_chi())),
            xi_cr: OrStarFormation(Some(local_xi_cr())),
            zeta_hi: Quantity::bare(0.0),
            transfer: Transfer::Uniform,
            faces: None,
            column_length: None,
            dissociates_h2: true,
            attenuate_cosmic_rays: false,
            heating: None,
            hold: None,
        }
    }
}

impl Default for Physics {
    fn default() -> Self {
        Self {
            thermal: ThermalChoice::Ncr,
            hydro: true,
            riemann: Riemann::Hllc,
            radiation_force: true,
            optical_boost: false,
            density_floor: Quantity::bare(1e-6),
            precision: Precision::F64,
            fluxes: Precision::F64,
        }
    }
}

impl Default for Output {
    fn default() -> Self {
        Self { snapshots: 10, checkpoint_every: None, fields: None, precision: Precision::F64, compress: false }
    }
}
