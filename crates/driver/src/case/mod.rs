//! Case files: reading, checking and writing them.

mod changes;
mod document;
mod places;
mod quantity;
mod resolve;
pub(crate) mod schema;
mod sources;
mod turbulence;
mod zones;

use std::path::{Path, PathBuf};

use photism_core::Model;
use photism_hydro::Riemann;
use photism_mesh::{Boundary, Grid};
use photism_rt::Settings;
use toml::Value;

use self::document::{Document, Mistake};
pub(crate) use self::resolve::AXES;
use self::schema::{FORMAT_VERSION, Tables};
pub(crate) use self::sources::{Star, Supernova};
pub(crate) use self::turbulence::Turbulence;
pub(crate) use self::zones::{Extent, Makeup, Zone};
use crate::input::Lines;
use crate::{Error, machine};

/// Whether a command needs `[time]`.
#[derive(Clone, Copy)]
pub(crate) enum Span {
    Given,
    Unused,
}

/// A valid description of a simulation.
#[derive(Clone, Debug)]
pub struct Case {
    document: Document,
    pub(crate) tables: Tables,
    pub(crate) grid: Grid,
    pub(crate) model: Model,
    /// The ambient gas, then the regions, each of which covers the earlier ones.
    pub(crate) zones: Vec<Zone>,
    pub(crate) makeup: Makeup,
    pub(crate) riemann: Riemann,
    pub(crate) stars: Vec<Star>,
    pub(crate) supernovae: Vec<Supernova>,
    pub(crate) rays: Settings,
    /// The files that it was read from and that it names.
    pub(crate) inputs: Vec<PathBuf>,
}

impl Case {
    /// Reads a case file. Each of `settings` is a `KEY=VALUE` that overrides it, as `--set` does.
    pub fn read(path: &Path, settings: &[String]) -> Result<Self, Error> {
        Self::read_for(Span::Given, path, settings)
    }

    pub(crate) fn read_for(span: Span, path: &Path, settings: &[String]) -> Result<Self, Error> {
        let name = path.display().to_string();
        document::require_room_to_read(&name, path.metadata().map_or(0, |file| file.len()))?;
        let document = Document::new(&name, &Lines::open(path)?.all()?, settings);
        let mut case = Self::of_document(span, &document, path.parent().unwrap_or(Path::new("")))?;
        case.inputs.push(path.into());
        Ok(case)
    }

    /// [`Case::read`] for a case's text. Errors call it `name`, and its files are found from the working folder.
    pub fn parse(name: &str, text: &str, settings: &[String]) -> Result<Self, Error> {
        Self::of_document(Span::Given, &Document::new(name, text, settings), Path::new(""))
    }

    fn of_document(span: Span, document: &Document, folder: &Path) -> Result<Self, Error> {
        let mut root = document.table()?;
        if let (Span::Unused, Some(tables)) = (span, root.as_table_mut()) {
            tables.entry("time").or_insert(toml::toml! { end = "1 s" }.into());
        }
        let mut case = Self::resolve(document.clone(), root, folder).map_err(|mistake| document.locate(mistake))?;
        case.model = case.model.with_isa(machine::isa()?);
        Ok(case)
    }

    fn resolve(document: Document, root: Value, folder: &Path) -> Result<Self, Mistake> {
        if let Some(version) =
            root.get("format_version").filter(|version| version.as_integer() != Some(FORMAT_VERSION.into()))
        {
            let cause = format!("it is {version}, but this version of Photism reads only {FORMAT_VERSION}");
            return Err(Mistake::new("format_version", cause));
        }
        let mut tables: Tables = document::deserialize(root)?;
        resolve::limits(&tables)?;
        resolve::choices(&mut tables);
        let grid = resolve::grid(&tables.grid)?;
        let (model, zones) = (resolve::model(tables.model, "model.")?, zones::zones(&mut tables, &grid)?);
        if let Some(file) = &mut tables.gas.file {
            // So that the resolved case finds it from any folder.
            *file = std::path::absolute(folder.join(&*file)).map_err(|cause| Mistake::new("gas.file", cause))?;
            document::require(file.to_str().is_some(), "gas.file", "its whole path must be valid Unicode")?;
        }
        let of_sources = tables.source.iter().filter_map(|source| Some(folder.join(source.file.as_ref()?)));
        let inputs = of_sources.chain(tables.gas.file.clone()).collect();
        let (stars, supernovae) = (sources::stars(&mut tables, &grid, folder)?, sources::supernovae(&tables, &grid)?);
        let mut rays = resolve::rays(&mut tables.rays, &grid)?;
        rays.background = sources::background(&mut tables, &grid, &stars)?;
        rays.unattenuated = tables.background.attenuate_cosmic_rays;
        rays.prefers_single = tables.physics.precision == schema::Precision::F32;
        let makeup = Makeup::of(&zones, &grid)?;
        let riemann = resolve::riemann(&mut tables.physics.riemann, makeup.walls.is_some());
        Ok(Self { document, tables, grid, model, zones, makeup, riemann, stars, supernovae, rays, inputs })
    }

    /// The case with every default filled in, which reruns it.
    pub fn to_toml(&self) -> String {
        document::with_exponents(toml::to_string(&self.tables).expect("a case holds only what TOML can"))
    }

    /// Whether its author gave it a `[time]`.
    pub(crate) fn span(&self) -> Span {
        if self.document.has("time") { Span::Given } else { Span::Unused }
    }

    pub(crate) fn name(&self) -> &str {
        &self.document.name
    }

    /// Whether it has sources or light from outside to trace.
    pub(crate) fn has_rays(&self) -> bool {
        !self.stars.is_empty() || self.rays.background.is_some()
    }

    /// The Courant number that steps take: the case's, or the largest that is stable.
    pub(crate) fn courant_number(&self) -> f64 {
        let largest = if self.tables.physics.hydro { photism_hydro::largest_courant_number(&self.grid) } else { 1.0 };
        self.tables.time.cfl.cgs.min(largest)
    }

    /// The name without folder or ending.
    pub(crate) fn title(&self) -> String {
        Path::new(self.name()).file_stem().unwrap_or_default().to_string_lossy().into()
    }

    /// The point that radii are measured from: the first source or supernova, or else the grid's centre. Along an axis
    /// with one mirror, that is the mirror.
    pub(crate) fn centre(&self) -> [f64; 3] {
        let (grid, first) = (&self.grid, self.stars.first().map(|star| star.source.position));
        let middle = |axis: usize| match grid.boundaries(axis) {
            [Boundary::Reflect, Boundary::Outflow] => grid.min()[axis],
            [Boundary::Outflow, Boundary::Reflect] => grid.max()[axis],
            _ => 0.5 * (grid.min()[axis] + grid.max()[axis]),
        };
        first.or(self.supernovae.first().map(|first| first.position)).unwrap_or([0, 1, 2].map(middle))
    }

    /// An error at the line of `key`.
    pub(crate) fn mistake(&self, key: &str, cause: impl ToString) -> Error {
        self.document.locate(Mistake::new(key, cause))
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
pub(crate) fn model_with(settings: &[String]) -> Result<Model, Error> {
    let settings: Vec<String> = settings.iter().map(|setting| setting.trim_start_matches("model.").into()).collect();
    let document = Document::new("--set", "", &settings);
    let model = document::deserialize(document.table()?).and_then(|parameters| resolve::model(parameters, ""));
    Ok(model.map_err(|mistake| document.locate(mistake))?.with_isa(machine::isa()?))
}
