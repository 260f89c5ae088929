//! The gas at the start, as `[gas]` and `[[region]]` describe it.

use photism_calculators::units::Ratio;
use photism_core::{Conditions, Constraints, Thermal};
use photism_hydro::state::Wall;
use photism_mesh::{AXES, Boundary, Grid};
use serde::{Deserialize, Serialize};

use super::document::{Mistake, require};
use super::formula::{Formula, OrFormula};
use super::layers::Layers;
use super::profile::Profile;
use super::quantity::{OrEquilibrium, Quantity, in_cgs};
use super::schema::{self, Shape, Tables, ThermalChoice, Transfer};
use super::turbulence::{self, Turbulence};

/// Which variables the fluid has, and its ambient density. The gas's file may add to it.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct FluidKind {
    /// The ambient density, or else the file's mean.
    pub n_h: f64,
    /// Whether metals and dust differ from place to place, and so move with the gas as passive scalars.
    #[serde(rename = "is_traced")]
    pub has_scalars: bool,
    /// How the magnetic field meets reflecting faces, if there is one.
    pub walls: Option<[Wall; 3]>,
}

impl FluidKind {
    pub(super) fn of(zones: &[Zone], grid: &Grid) -> Result<Self, Mistake> {
        let has_scalars = zones.iter().any(|zone| (zone.z_gas, zone.z_dust) != (zones[0].z_gas, zones[0].z_dust));
        Ok(Self { n_h: zones[0].n_h.unwrap_or(1.0), has_scalars, walls: walls(zones, grid)? })
    }
}

/// The keys that a region gives itself, which go before the gas's file.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gives {
    pub n_h: bool,
    pub heat: bool,
    pub x_h2: bool,
    pub x_hii: bool,
    pub velocity: bool,
    pub z_gas: bool,
    pub z_dust: bool,
}

impl Gives {
    fn of(region: &schema::Region) -> Self {
        Self {
            n_h: region.n_h.is_some(),
            heat: region.temperature.is_some() || region.pressure.is_some(),
            x_h2: region.x_h2.is_some(),
            x_hii: region.x_hii.is_some(),
            velocity: region.velocity.is_some(),
            z_gas: region.z_gas.is_some(),
            z_dust: region.z_dust.is_some(),
        }
    }
}

/// Gas of one kind, and where it is at the start.
#[derive(Clone, Debug)]
pub(crate) struct Zone {
    /// `gas` or `region.N`.
    pub key: String,
    pub extent: Extent,
    pub gives: Gives,
    /// `None` leaves it to the gas's file. This and the temperature are means, where formulas give them.
    pub n_h: Option<f64>,
    pub constraints: Constraints,
    pub velocity: [f64; 3],
    /// G.
    pub field: Option<[f64; 3]>,
    pub z_gas: f64,
    pub z_dust: f64,
    pub turbulence: Option<Turbulence>,
    pub is_shielded: bool,
    n_h_profile: Option<Profile>,
    temperature_profile: Option<Profile>,
    strata: Option<Strata>,
}

/// What a zone takes from `gas.stratified`. Its own values are those of the midplane.
#[derive(Clone, Debug)]
struct Strata {
    layers: Layers,
    gives_n_h: bool,
    gives_pressure: bool,
    /// That of the layers adds to it.
    uniform_field: Option<[f64; 3]>,
}

/// The sum of a uniform field and one `along_y`, if there is either.
fn joined_field(uniform: Option<[f64; 3]>, along_y: Option<f64>) -> Option<[f64; 3]> {
    let [x, y, z] = uniform.unwrap_or_default();
    along_y.map(|more| [x, y + more, z]).or(uniform)
}

impl Zone {
    pub fn has_formulas(&self) -> bool {
        self.n_h_profile.is_some() || self.temperature_profile.is_some()
    }

    pub fn is_stratified(&self) -> bool {
        self.strata.is_some()
    }

    /// Over the grid, if it is stratified.
    pub(super) fn mean_n_h(&self) -> Option<f64> {
        self.strata.as_ref().map(|strata| strata.layers.mean_n_h())
    }

    /// With the values that its formulas and layers have in one cell.
    pub(super) fn in_cell(&self, grid: &Grid, cell: [usize; 3]) -> Result<Self, Mistake> {
        let mut zone =
            Self { n_h_profile: None, temperature_profile: None, strata: None, key: self.key.clone(), ..*self };
        if let Some(Strata { layers, gives_n_h, gives_pressure, uniform_field }) = &self.strata {
            let layer = layers.0[cell[2]];
            if *gives_n_h {
                zone.n_h = Some(layer.n_h);
            }
            if *gives_pressure {
                zone.constraints.thermal = Thermal::Pressure(layer.pressure);
            }
            zone.field = joined_field(*uniform_field, layer.field);
        }
        if let Some(profile) = &self.n_h_profile {
            zone.n_h = Some(profile.in_cell(grid, cell)?);
        }
        if let Some(profile) = &self.temperature_profile {
            zone.constraints.thermal = Thermal::Temperature(profile.in_cell(grid, cell)?);
        }
        Ok(zone)
    }

    /// Its density and abundances, in the `ambient` light.
    pub fn conditions(&self, mut ambient: Conditions) -> Conditions {
        (ambient.n_h, ambient.z_gas, ambient.z_dust) = (self.n_h.unwrap_or(ambient.n_h), self.z_gas, self.z_dust);
        ambient
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Extent {
    Everywhere,
    Sphere { centre: [f64; 3], radius: f64 },
    Box { min: [f64; 3], max: [f64; 3] },
}

impl Extent {
    /// The lower and upper corner of a box around it.
    pub fn corners(&self, grid: &Grid) -> [[f64; 3]; 2] {
        match *self {
            Self::Everywhere => [grid.min(), grid.max()],
            Self::Sphere { centre, radius } => [centre.map(|x| x - radius), centre.map(|x| x + radius)],
            Self::Box { min, max } => [min, max],
        }
    }

    pub fn holds(&self, point: [f64; 3]) -> bool {
        match self {
            Self::Everywhere => true,
            Self::Sphere { centre, radius } => {
                (0..3).map(|i| (point[i] - centre[i]).powi(2)).sum::<f64>() <= radius * radius
            }
            Self::Box { min, max } => (0..3).all(|i| (min[i]..=max[i]).contains(&point[i])),
        }
    }
}

/// How the field meets the mirrors of each axis, if there is a field.
fn walls(zones: &[Zone], grid: &Grid) -> Result<Option<[Wall; 3]>, Mistake> {
    let mut walls = [None; 3];
    for axis in (0..3).filter(|&axis| grid.active()[axis] && grid.boundaries(axis).contains(&Boundary::Reflect)) {
        for (zone, field) in
            zones.iter().filter_map(|zone| Some((zone, zone.field.filter(|field| *field != [0.0; 3])?)))
        {
            let wall = Wall::facing(field, axis);
            let name = AXES[axis];
            let cause = format!(
                "a reflecting face of {name} is a mirror, so the field must lie all along it, or all along {name}"
            );
            require(
                wall.is_some() && *walls[axis].get_or_insert(wall) == wall,
                format!("{}.magnetic_field", zone.key),
                cause,
            )?;
        }
    }
    Ok(zones.iter().any(|zone| zone.field.is_some()).then(|| walls.map(|wall| wall.flatten().unwrap_or(Wall::Along))))
}

/// The ambient gas, then the regions. Fills in the defaults of `[gas]`.
pub(super) fn zones(tables: &mut Tables, grid: &Grid, layers: Option<Layers>) -> Result<Vec<Zone>, Mistake> {
    let (gas, thermal) = (&mut tables.gas, tables.physics.thermal);
    let is_hydrogen = thermal == ThermalChoice::TwoTemperature;
    if gas.pressure.is_none() && (layers.is_none() || is_hydrogen) {
        gas.temperature.get_or_insert(OrFormula::Value(OrEquilibrium(None)));
    }
    let none_unless = |reacts: bool| OrEquilibrium((!reacts).then(|| Quantity::bare(0.0)));
    gas.x_h2.get_or_insert(none_unless(thermal == ThermalChoice::Ncr));
    gas.x_hii.get_or_insert(none_unless(thermal == ThermalChoice::Ncr || is_hydrogen));
    gas.velocity.get_or_insert([(); 3].map(|()| Quantity::written(0.0, "0 km/s".into())));
    for ratio in [&mut gas.z_gas, &mut gas.z_dust] {
        ratio.get_or_insert(Quantity::bare(if is_hydrogen { 0.0 } else { 1.0 }));
    }

    let stir = |table: &mut Option<schema::Turbulence>, key: &str| {
        table.as_mut().map(|table| turbulence::resolve(table, &format!("{key}.turbulence"), grid)).transpose()
    };
    let everywhere = stir(&mut gas.turbulence, "gas")?;
    let floor = &tables.physics.density_floor;
    let can_shield = thermal == ThermalChoice::Ncr && tables.background.transfer == Transfer::SixRay;
    let zone = |key: String, extent: Extent, gives: Gives, gas: &schema::Gas| {
        let profile = |name: &str, formula: Option<&Formula>, is_own: bool, floor: f64| {
            let centre = if let (Extent::Sphere { centre, .. }, true) = (extent, is_own) { centre } else { [0.0; 3] };
            let key = format!("{}.{name}", if is_own { &key } else { "gas" });
            formula.map(|formula| Profile { key, formula: formula.clone(), centre, floor })
        };
        let n_h_profile = profile("n_H", gas.n_h.as_ref().and_then(OrFormula::formula), gives.n_h, floor.cgs);
        let temperature_profile = profile("T", gas.temperature.as_ref().and_then(OrFormula::formula), gives.heat, 0.0);
        // A zone without cells may have any valid mean.
        let mean = |profile: &Option<Profile>, any: f64| {
            let mean = |profile: &Profile| profile.mean(grid, extent.corners(grid), |point| extent.holds(point));
            profile.as_ref().map(|profile| Ok(mean(profile)?.unwrap_or(any).max(profile.floor))).transpose()
        };
        let n_h = mean(&n_h_profile, 1.0)?.or(gas.n_h.as_ref().and_then(OrFormula::value).map(|n_h| n_h.cgs));
        let strata = layers.clone().map(|layers| Strata {
            layers,
            gives_n_h: n_h.is_none(),
            gives_pressure: gas.temperature.is_none() && gas.pressure.is_none(),
            uniform_field: gas.magnetic_field.as_ref().map(in_cgs),
        });
        let midplane = layers.as_ref().map(Layers::densest);
        let n_h = n_h.or(midplane.map(|layer| layer.n_h));
        let temperature = gas.temperature.as_ref().and_then(OrFormula::value).and_then(OrEquilibrium::cgs);
        if thermal == ThermalChoice::Isothermal {
            let name = if gas.pressure.is_some() { "P_over_k" } else { "T" };
            let cause = "isothermal gas has one temperature everywhere, which gas.T must give as a number";
            require(temperature.is_some() && !gives.heat, format!("{key}.{name}"), cause)?;
        }
        let temperature = mean(&temperature_profile, 100.0)?.or(temperature);
        let is_shielded = gas.shielded == Some(true);
        let cause = "it needs background.transfer = \"six-ray\", and the thermal model \"ncr\"";
        require(can_shield || !is_shielded, format!("{key}.shielded"), cause)?;
        require(n_h.is_some() || gas.file.is_some(), &key, "missing key `n_H`")?;
        require(
            n_h.is_none_or(|n_h| n_h >= floor.cgs),
            format!("{key}.n_H"),
            format!("it is below physics.density_floor, {floor}"),
        )?;
        let mut constraints = Constraints::default();
        constraints.thermal = match (&gas.temperature, &gas.pressure) {
            (Some(_), Some(_)) => return Err(Mistake::new(format!("{key}.P_over_k"), "give T or P_over_k, not both")),
            (_, Some(pressure)) => Thermal::Pressure(pressure.cgs),
            (None, None) => midplane.map_or(Thermal::Balance, |layer| Thermal::Pressure(layer.pressure)),
            (_, None) => temperature.map_or(Thermal::Balance, Thermal::Temperature),
        };
        [constraints.x_h2, constraints.x_hii] =
            [&gas.x_h2, &gas.x_hii].map(|x| x.as_ref().and_then(OrEquilibrium::cgs));
        let ratio = |z: &Option<Quantity<Ratio>>| z.as_ref().map_or(1.0, |z| z.cgs);
        let velocity = gas.velocity.as_ref().map_or([0.0; 3], in_cgs);
        let slow = velocity.iter().all(|speed| speed.abs() < photism_core::constants::C_LIGHT);
        require(slow, format!("{key}.velocity"), "it must be slower than light")?;
        let given = [
            (if gas.pressure.is_some() { "P_over_k" } else { "T" }, constraints.thermal != Thermal::Balance),
            ("x_H2", constraints.x_h2.is_some_and(|x| x > 0.0)),
            ("z_dust", ratio(&gas.z_dust) > 0.0),
        ];
        for (name, is_given) in given {
            let cause =
                "gas of two temperatures is atomic hydrogen alone, as warm as [two_temperature] and x_HII make it";
            require(!(is_hydrogen && is_given), format!("{key}.{name}"), cause)?;
        }
        let field = joined_field(gas.magnetic_field.as_ref().map(in_cgs), midplane.and_then(|layer| layer.field));
        require(
            field.iter().flatten().all(|b| b.abs() < 1e20),
            format!("{key}.magnetic_field"),
            "it must be below 1e20 G",
        )?;
        Ok(Zone {
            key,
            extent,
            gives,
            is_shielded,
            n_h_profile,
            temperature_profile,
            strata,
            turbulence: everywhere,
            n_h,
            constraints,
            velocity,
            field,
            z_gas: ratio(&gas.z_gas),
            z_dust: ratio(&gas.z_dust),
        })
    };
    let mut zones = vec![zone("gas".into(), Extent::Everywhere, Gives::default(), gas)?];
    for (index, region) in tables.region.iter_mut().enumerate() {
        let key = format!("region.{index}");
        let extent = match (region.shape, &region.center, &region.radius, &region.min, &region.max) {
            (Shape::Sphere, Some(centre), Some(radius), None, None) => {
                Extent::Sphere { centre: in_cgs(centre), radius: radius.cgs }
            }
            (Shape::Box, None, None, Some(min), Some(max)) => {
                require(
                    (0..3).all(|i| max[i].cgs > min[i].cgs),
                    format!("{key}.max"),
                    "it must be above min along each axis",
                )?;
                Extent::Box { min: in_cgs(min), max: in_cgs(max) }
            }
            (Shape::Sphere, ..) => return Err(Mistake::new(key, "a sphere has center and radius, and no min or max")),
            (Shape::Box, ..) => return Err(Mistake::new(key, "a box has min and max, and no center or radius")),
        };
        let turbulence = stir(&mut region.turbulence, &key)?.or(everywhere);
        zones.push(Zone { turbulence, ..zone(key, extent, Gives::of(region), &region.gas(gas))? });
    }
    Ok(zones)
}
