//! Cases: their keys, their checks, and the values that follow from them.

mod background;
mod changes;
mod document;
mod fade;
mod formula;
mod gravity;
mod layers;
mod operator_table;
mod particles;
mod places;
mod profile;
pub mod quantity;
mod resolve;
pub mod schema;
mod shear;
mod sources;
pub(crate) mod table;
mod turbulence;
mod zones;

use std::path::{Path, PathBuf};

use photism_core::constants::M_H;
use photism_core::{Isa, Model, Thermal};
use photism_gravity::External;
use photism_hydro::Riemann;
use photism_hydro::state::Layout;
use photism_mesh::{Boundary, Grid};
use photism_rt::{Settings, Source};
use toml::Value;

pub(crate) use self::background::Strength;
use self::document::{Document, Mistake};
pub use self::document::{UNWRITTEN, bytes_to_parse};
pub(crate) use self::fade::Fade;
use self::layers::Layers;
pub(crate) use self::layers::halves;
pub(crate) use self::operator_table::OperatorTable;
use self::operator_table::OperatorTables;
use self::schema::{FORMAT_VERSION, Tables};
pub(crate) use self::sources::Supernova;
pub use self::sources::{ReadSources, TakeSource};
use self::table::Table;
pub(crate) use self::turbulence::Turbulence;
pub(crate) use self::zones::{Extent, FluidKind, Zone};
use crate::error::Error;
use crate::particles::Particle;
use crate::stars::Star;
use crate::warning;

/// Whether a command needs `[time]`.
#[derive(Clone, Copy)]
pub enum Span {
    /// It does, as a run.
    Given,
    /// It does not, as the search for a steady state.
    Unused,
}

/// What a case is made from.
pub struct CaseText<'a> {
    /// What errors call it.
    pub name: &'a str,
    /// TOML.
    pub text: &'a str,
    /// Each a `KEY=VALUE` that overrides the text.
    pub settings: &'a [String],
    /// Whether it must have `[time]`.
    pub span: Span,
    /// From which its files are found.
    pub folder: &'a Path,
    /// The vector instructions that it is to run on.
    pub isa: Isa,
    /// The reader of its tables of sources.
    pub read_sources: ReadSources,
    /// That of its tables of particles.
    pub read_particles: ReadSources,
}

/// A valid description of a simulation.
#[derive(Clone, Debug)]
pub struct Case {
    document: Document,
    /// Its keys, with every default filled in.
    pub tables: Tables,
    operator_tables: OperatorTables,
    /// The cells, and the ranks that hold them.
    pub grid: Grid,
    /// The microphysics.
    pub model: Model,
    /// The ambient gas, then the regions, each of which covers the earlier ones.
    pub(crate) zones: Vec<Zone>,
    pub(crate) fluid: FluidKind,
    pub(crate) riemann: Riemann,
    /// At the start.
    pub(crate) stars: Vec<Star>,
    pub(crate) particles: Vec<Particle>,
    pub(crate) supernovae: Vec<Supernova>,
    pub(crate) external_gravity: External,
    pub(crate) rays: Settings,
    /// The files that it was read from and that it names.
    pub inputs: Vec<PathBuf>,
}

impl Case {
    /// A case that may have the `operator_tables` too.
    pub(crate) fn with_tables(text: &CaseText, operator_tables: &[OperatorTable]) -> Result<Self, Error> {
        let document = Document::new(text.name, text.text, text.settings);
        let mut root = document.table()?;
        if matches!(text.span, Span::Unused) {
            root.entry("time").or_insert(toml::toml! { end = "1 s" }.into());
        }
        Self::resolve(document.clone(), root, text, operator_tables).map_err(|mistake| document.locate(mistake))
    }

    fn resolve(
        document: Document,
        mut root: toml::Table,
        text: &CaseText,
        operator_tables: &[OperatorTable],
    ) -> Result<Self, Mistake> {
        if let Some(version) =
            root.get("format_version").filter(|version| version.as_integer() != Some(FORMAT_VERSION.into()))
        {
            let cause = format!("it is {version}, but this version of Photism reads only {FORMAT_VERSION}");
            return Err(Mistake::new("format_version", cause));
        }
        let operator_tables = operator_table::take_from(&mut root, operator_tables)?;
        let mut tables: Tables = document::deserialize(Value::Table(root))?;
        resolve::limits(&tables)?;
        resolve::choices(&mut tables);
        shear::require_fit_faces(&tables)?;
        let grid = shear::resolve(&tables, resolve::grid(&tables.grid)?)?;
        let model = resolve::model(tables.model, "model.")?.with_isa(text.isa);
        let external_gravity =
            tables.gravity.as_ref().map(|table| gravity::resolve(table, &grid)).transpose()?.unwrap_or_default();
        let layers = Layers::resolve(&tables, &grid, &external_gravity, model.parameters().mu_h * M_H)?;
        let zones = zones::zones(&mut tables, &grid, layers)?;
        if let Some(file) = &mut tables.gas.file {
            // So that the resolved case finds it from any folder.
            *file = std::path::absolute(text.folder.join(&*file)).map_err(|cause| Mistake::new("gas.file", cause))?;
            document::require(file.to_str().is_some(), "gas.file", "its whole path must be valid Unicode")?;
        }
        let lists = tables.source.iter().map(|source| &source.file).chain(tables.star.iter().map(|star| &star.file));
        let inputs = lists.flatten().map(|file| text.folder.join(file)).chain(tables.gas.file.clone()).collect();
        let stars = sources::stars(&mut tables, &grid, text.folder, text.read_sources)?;
        let particles = particles::resolve(&mut tables, &grid, text.folder, text.read_particles)?;
        let supernovae = sources::supernovae(&mut tables, &grid)?;
        let mut rays = resolve::rays(&mut tables.rays, &grid, tables.time.step)?;
        rays.background = background::resolve(&mut tables, &grid, &stars)?;
        rays.unattenuated = tables.background.attenuate_cosmic_rays;
        rays.prefers_single = tables.physics.precision == schema::Precision::F32;
        let fluid = FluidKind::of(&zones, &grid)?;
        let riemann = resolve::riemann(&mut tables.physics.riemann, fluid.walls.is_some());
        Ok(Self {
            document,
            tables,
            operator_tables,
            grid,
            model,
            zones,
            fluid,
            riemann,
            stars,
            particles,
            supernovae,
            external_gravity,
            rays,
            inputs,
        })
    }

    /// The case with every default filled in, which reruns it.
    pub fn to_toml(&self) -> String {
        const PLAIN: &str = "a case holds only what TOML can";
        let mut text = toml::to_string(&self.tables).expect(PLAIN);
        for (table, keys) in &self.operator_tables {
            if let Some(keys) = keys {
                text += &format!("\n{}", toml::Table::from_iter([(table.name.into(), keys.clone())]));
            }
        }
        document::with_exponents(text)
    }

    /// The keys of an operator's own table, if the case has it.
    pub(crate) fn operator_table<T: Table>(&self, name: &str) -> Option<T> {
        let (_, keys) = self.operator_tables.iter().find(|(table, _)| table.name == name)?;
        keys.as_ref().map(operator_table::typed)
    }

    /// Whether it has an operator's own table.
    pub(crate) fn has_table(&self, name: &str) -> bool {
        self.operator_tables.iter().any(|(table, keys)| table.name == name && keys.is_some())
    }

    /// The waves that the table at `key` describes.
    pub(crate) fn spectrum(&self, key: &str, mut table: schema::Turbulence) -> Result<Turbulence, Error> {
        turbulence::resolve(&mut table, key, &self.grid).map_err(|mistake| self.document.locate(mistake))
    }

    /// A zone with the values that its formulas and layers have in one cell.
    pub(crate) fn zone_in_cell(&self, zone: &Zone, cell: [usize; 3]) -> Result<Zone, Error> {
        zone.in_cell(&self.grid, cell).map_err(|mistake| self.document.locate(mistake))
    }

    pub(crate) fn has_self_gravity(&self) -> bool {
        self.tables.gravity.as_ref().is_some_and(|gravity| gravity.self_gravity)
    }

    /// Whether it is a patch of a disc about z = 0, whose history and pictures show what is measured of those.
    pub fn is_disc(&self) -> bool {
        let has_height = self.grid.active()[2] && self.grid.boundaries(2)[0] != Boundary::Periodic;
        let is_patch =
            (0..2).all(|axis| !self.grid.active()[axis] || self.grid.boundaries(axis)[0] == Boundary::Periodic);
        let is_held =
            self.external_gravity.disc.is_some() || self.zones[0].is_stratified() || self.grid.shear().is_some();
        has_height && is_patch && is_held
    }

    /// `[stars]`, if it has particles or may form them.
    pub fn particle_rules(&self) -> Option<&schema::Stars> {
        self.tables.stars.as_ref().filter(|rules| rules.form || !self.particles.is_empty())
    }

    pub(crate) fn has_shining_particles(&self) -> bool {
        self.particle_rules().is_some_and(|rules| rules.light)
    }

    /// That of isothermal gas, K.
    pub(crate) fn fixed_temperature(&self) -> Option<f64> {
        let Thermal::Temperature(temperature) = self.zones[0].constraints.thermal else { return None };
        (self.tables.physics.thermal == schema::ThermalChoice::Isothermal).then_some(temperature)
    }

    /// Whether its author gave it a `[time]`.
    pub fn span(&self) -> Span {
        if self.document.has("time") { Span::Given } else { Span::Unused }
    }

    /// What errors call it.
    pub fn name(&self) -> &str {
        &self.document.name
    }

    /// The name without folder or ending.
    pub fn title(&self) -> String {
        Path::new(self.name()).file_stem().unwrap_or_default().to_string_lossy().into()
    }

    /// Whether it has sources or light from outside to trace.
    pub(crate) fn has_rays(&self) -> bool {
        !self.stars.is_empty() || self.has_shining_particles() || self.rays.background.is_some()
    }

    pub(crate) fn reuses_light(&self) -> bool {
        self.has_rays() && self.tables.rays.reuse != Some(false)
    }

    pub(crate) fn reuse_tolerance(&self) -> f64 {
        self.tables.rays.reuse_tolerance.as_ref().map_or(0.03, |share| share.cgs)
    }

    /// Whether light, if there is any, pushes the gas.
    pub(crate) fn has_radiation_force(&self) -> bool {
        self.tables.physics.hydro && self.tables.physics.radiation_force
    }

    /// What rays carry from a star at `time`.
    pub(crate) fn light_of(&self, star: &Star, time: f64) -> Source {
        let source = star.light_at(time, self.tables.model.photon_energy_ev);
        if self.tables.physics.optical_boost { source } else { Source { optical: 0.0, ..source } }
    }

    /// The luminosity of its stars at the start, erg/s.
    pub fn luminosity(&self) -> f64 {
        let sources = self.stars.iter().map(|star| self.light_of(star, 0.0));
        sources.map(|source| source.lyc + source.pe + source.lw + source.optical).sum()
    }

    /// The gas's mass for each H nucleus, g.
    pub fn mass_per_h(&self) -> f64 {
        self.model.parameters().mu_h * M_H
    }

    /// The fluid's variables. Its passive scalars are the metals and the dust.
    pub(crate) fn layout(&self) -> Layout {
        Layout { tracers: if self.fluid.has_scalars { 2 } else { 0 }, magnetic: self.fluid.walls.is_some() }
    }

    /// The Courant number that steps take: the case's, or the largest that is stable.
    pub(crate) fn courant_number(&self) -> f64 {
        let largest = if self.tables.physics.hydro { photism_hydro::largest_courant_number(&self.grid) } else { 1.0 };
        self.tables.time.cfl.cgs.min(largest)
    }

    /// s.
    pub(crate) fn max_dt(&self) -> f64 {
        self.tables.time.max_dt.as_ref().map_or(f64::INFINITY, |dt| dt.cgs)
    }

    /// The point that radii are measured from: the first source, supernova or particle, or else the grid's centre. Along
    /// an axis with one mirror, that is the mirror.
    pub fn centre(&self) -> [f64; 3] {
        let grid = &self.grid;
        let middle = |axis: usize| match grid.boundaries(axis) {
            [Boundary::Reflect, Boundary::Outflow] => grid.min()[axis],
            [Boundary::Outflow, Boundary::Reflect] => grid.max()[axis],
            _ => 0.5 * (grid.min()[axis] + grid.max()[axis]),
        };
        let first_star = self.stars.first().map(|star| star.position);
        let first_supernova = self.supernovae.first().map(|first| first.position);
        first_star
            .or(first_supernova)
            .or(self.particles.first().map(|first| first.position))
            .unwrap_or([0, 1, 2].map(middle))
    }

    /// An error at the line of `key`.
    pub fn mistake(&self, key: &str, cause: impl ToString) -> Error {
        self.document.locate(Mistake::new(key, cause))
    }

    /// A warning at the line of `key`.
    pub fn warn(&self, key: &str, cause: impl ToString) {
        warning!("{}", self.mistake(key, cause));
    }

    /// An error of the core about the gas of `zone`.
    pub(crate) fn mistake_in(&self, zone: &Zone, error: photism_core::Error) -> Error {
        let mut mistake = resolve::at_named_key(&format!("{}.", zone.key), error);
        if mistake.key == zone.key && zone.key != self.zones[0].key {
            mistake.cause += "; a region takes from [gas] what it does not give itself";
        }
        self.document.locate(mistake)
    }
}

/// The model with a calculator's `--set` options, whose keys are those of `[model]`.
pub fn model_with(settings: &[String]) -> Result<Model, Error> {
    let settings: Vec<String> = settings.iter().map(|setting| setting.trim_start_matches("model.").into()).collect();
    let document = Document::new("--set", "", &settings);
    let parameters = document::deserialize(Value::Table(document.table()?));
    parameters.and_then(|parameters| resolve::model(parameters, "")).map_err(|mistake| document.locate(mistake))
}
