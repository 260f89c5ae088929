//! What shines and explodes: `[[source]]` and `[[supernova]]`.

use std::path::Path;

use photism_core::constants::{EV, M_SUN};
use photism_core::starlight::Population;
use photism_mesh::{AXES, Grid};
use photism_rt::MAX_SOURCES;
use toml::{Table, Value};

use super::document::{self, Mistake, require};
use super::quantity::{Quantity, in_cgs};
use super::schema::{self, Injection, Point, Tables};
use crate::error::Error;
use crate::stars::{Luminosity, Star};

/// The Lyman-Werner band's share of a young cluster's far-ultraviolet light (Kim et al. 2023, appendix A).
const LW_SHARE: f64 = 0.31;

/// Takes a row of a table of sources, as the keys of a `[[source]]`; or says what is wrong with it.
pub type TakeSource<'a> = &'a mut dyn FnMut(Table) -> Result<(), String>;
/// Reads a table of sources, and hands on each row.
pub type ReadSources = fn(&Path, TakeSource) -> Result<(), Error>;

/// An explosion, in cgs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Supernova {
    pub position: [f64; 3],
    pub time: f64,
    pub energy: f64,
    pub mass: f64,
    pub radius: f64,
    pub method: Injection,
}

/// A point in the grid. One that only rounding keeps off a face of the grid is put on it.
pub(super) fn position(point: &Point, key: &str, table: &schema::Grid, grid: &Grid) -> Result<[f64; 3], Mistake> {
    let mut position = in_cgs(point);
    for (axis, name) in AXES.iter().enumerate() {
        let (ends, slack) = ([grid.min()[axis], grid.max()[axis]], 1e-9 * grid.spacing()[axis]);
        position[axis] = ends.into_iter().find(|end| (position[axis] - end).abs() < slack).unwrap_or(position[axis]);
        let (min, max) = (&table.min[axis], &table.max[axis]);
        let cause = format!("{} is outside the grid, which runs from {min} to {max} along {name}", point[axis]);
        require((ends[0]..=ends[1]).contains(&position[axis]), format!("{key}.position"), cause)?;
    }
    Ok(position)
}

fn star(source: &schema::Source, key: &str, tables: &Tables, grid: &Grid) -> Result<Star, Mistake> {
    let point = source.position.as_ref().ok_or_else(|| Mistake::new(key, "missing key `position`"))?;
    let position = position(point, key, &tables.grid, grid)?;
    let split = source.pe.is_some() || source.lw.is_some();
    require(source.photons.is_none() || source.lyc.is_none(), format!("{key}.L_LyC"), "give Q or L_LyC, not both")?;
    require(source.fuv.is_none() || !split, format!("{key}.L_FUV"), "give L_FUV, or L_PE and L_LW, not both")?;
    let shines =
        source.photons.is_some() || [&source.lyc, &source.fuv, &source.optical].iter().any(|l| l.is_some()) || split;
    let cluster_mass = source.cluster_mass.as_ref().map(|mass| mass.cgs);
    require(
        shines || cluster_mass.is_some(),
        key,
        "a source needs Q, L_LyC, L_FUV, L_PE, L_LW, L_OPT or cluster_mass",
    )?;
    require(!shines || cluster_mass.is_none(), format!("{key}.cluster_mass"), "give it or luminosities, not both")?;
    let birth = source.birth.as_ref().map_or(0.0, |birth| birth.cgs);
    let is_tabulated =
        cluster_mass.is_none() || tables.time.end.cgs - birth <= Population::STANDARD.oldest() * (1.0 + 1e-3);
    require(is_tabulated, format!("{key}.birth"), "the cluster would grow older than its spectra, 10 Gyr")?;

    let [lyc, fuv, pe, lw, optical] = [&source.lyc, &source.fuv, &source.pe, &source.lw, &source.optical]
        .map(|power| power.as_ref().map_or(0.0, |power| power.cgs));
    let counted = source.photons.as_ref().map_or(0.0, |photons| photons.cgs) * tables.model.photon_energy_ev * EV;
    for (name, power) in
        [("Q", counted), ("L_LyC", lyc), ("L_FUV", fuv), ("L_PE", pe), ("L_LW", lw), ("L_OPT", optical)]
    {
        require(power <= 1e60, format!("{key}.{name}"), "a source may have at most 1e60 erg/s")?;
    }
    let is_bounded = cluster_mass.is_none_or(|mass| mass <= 1e20 * M_SUN);
    require(is_bounded, format!("{key}.cluster_mass"), "a cluster may have at most 1e20 Msun")?;
    let constant =
        Luminosity::Constant { lyc: lyc + counted, pe: pe + fuv * (1.0 - LW_SHARE), lw: lw + fuv * LW_SHARE, optical };
    Ok(Star { position, birth, luminosity: cluster_mass.map_or(constant, |mass| Luminosity::Cluster { mass }) })
}

/// The rows of a table as `[[source]]` tables.
fn of_file(path: &Path, read: ReadSources, tables: &Tables, grid: &Grid) -> Result<Vec<(schema::Source, Star)>, Error> {
    let mut sources = Vec::new();
    read(path, &mut |keys| {
        let resolved = document::deserialize(Value::Table(keys)).and_then(|source| {
            require(sources.len() < MAX_SOURCES, "", format!("there may be at most {MAX_SOURCES} sources"))?;
            star(&source, "", tables, grid).map(|star| sources.push((source, star)))
        });
        resolved.map_err(Mistake::of_a_row)
    })?;
    Ok(sources)
}

/// The sources. Those of files, which are found from `folder`, take their place in `tables`, so that the resolved case
/// stands alone.
pub(super) fn stars(tables: &mut Tables, grid: &Grid, folder: &Path, read: ReadSources) -> Result<Vec<Star>, Mistake> {
    let mut all = Vec::new();
    for (index, source) in std::mem::take(&mut tables.source).into_iter().enumerate() {
        let key = format!("source.{index}");
        if let Some(file) = &source.file {
            let is_alone = source == schema::Source { file: Some(file.clone()), ..schema::Source::default() };
            require(is_alone, &key, "a source that names a file has no other key")?;
            all.extend(
                of_file(&folder.join(file), read, tables, grid)
                    .map_err(|error| Mistake::new(format!("{key}.file"), error))?,
            );
        } else {
            all.push((source.clone(), star(&source, &key, tables, grid)?));
        }
        require(all.len() <= MAX_SOURCES, "source", format!("there may be at most {MAX_SOURCES}"))?;
    }
    let stars;
    (tables.source, stars) = all.into_iter().unzip();
    Ok(stars)
}

/// In the order in which they explode. Fills in the default of their radius.
pub(super) fn supernovae(tables: &mut Tables, grid: &Grid) -> Result<Vec<Supernova>, Mistake> {
    let side = grid.longest_active_side();
    let supernova = |(index, table): (usize, &mut schema::Supernova)| {
        let key = format!("supernova.{index}");
        let is_thermal = table.method == Injection::Thermal;
        let cause = "the momentum that \"auto\" gives is that of three dimensions";
        require(is_thermal || grid.active() == [true; 3], format!("{key}.method"), cause)?;
        let cells = table.radius_cells.get_or_insert(Quantity::bare(if is_thermal { 5.0 } else { 3.0 })).cgs;
        require(cells >= 1.0, format!("{key}.radius_cells"), "it must be at least 1")?;
        Ok(Supernova {
            position: position(&table.position, &key, &tables.grid, grid)?,
            time: table.time.cgs,
            energy: table.energy.cgs,
            mass: table.ejecta_mass.cgs,
            radius: cells * side,
            method: table.method,
        })
    };
    let mut all = tables.supernova.iter_mut().enumerate().map(supernova).collect::<Result<Vec<_>, _>>()?;
    all.sort_by(|a, b| a.time.total_cmp(&b.time));
    Ok(all)
}
