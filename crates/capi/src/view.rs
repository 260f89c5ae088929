//! The cells of one call, as the core takes them.

use photism_calculators::columns::{by_field, lyc_flux};
use photism_core::host::{Cells, Host, Matter, Units};
use photism_core::shielding::Columns;
use photism_core::{CellError, Conditions, Error, Gas, Model, State};

use crate::array::{Strided, photism_array};
use crate::boundary::{Failure, PHOTISM_BAD_CELL, PHOTISM_NOT_SOLVED};
use crate::cells::photism_cells;
use crate::held::Held;
use crate::model::photism_model;
use crate::span::Span;

pub(crate) struct View<'a> {
    pub model: &'a Model,
    pub host: Host<'a>,
    pub span: Span,
    pub held: Held,
    x_ci: Option<Strided>,
    substeps: Option<Strided>,
    /// The conditions that all cells share, and the arrays of the others. Here `lyc_flux` holds `zeta_HI`.
    shared: Conditions,
    varying: Option<Conditions<Option<Strided>>>,
    shielding: Shielding,
    times_density: bool,
    /// The host's own description, for naming what is wrong in a cell.
    given: photism_cells,
}

enum Shielding {
    None,
    Local,
    Columns([Option<Strided>; 3]),
}

/// The optional arrays that are only read.
fn inputs(c: &photism_cells) -> [(&'static str, photism_array); 13] {
    macro_rules! named {
        ($($member:ident),*) => { [$((stringify!($member), c.$member)),*] };
    }
    named![z_gas, z_dust, chi_PE, chi_LW, chi_H2, chi_C, chi_opt, xi_cr, zeta_HI, dvdr, N_H, N_H2, N_C]
}

impl<'a> View<'a> {
    /// `None` if there are no cells, for which a host's arrays may well be null.
    ///
    /// # Safety
    /// The pointers are null or valid, and each array of `cells` holds the cells asked for, which no other thread
    /// is changing.
    pub unsafe fn new(
        model: *const photism_model,
        cells: *const photism_cells,
        first: i64,
        count: i64,
    ) -> Result<Option<Self>, Failure> {
        // SAFETY: the caller's promise.
        let (model, given) = unsafe { (&model.as_ref().ok_or("model is null")?.model, photism_cells::read(cells)?) };
        let skipped = first.checked_sub(given.index_base).and_then(|skipped| isize::try_from(skipped).ok());
        let skipped = skipped.filter(|&skipped| skipped >= 0);
        let skipped = skipped.ok_or_else(|| format!("first is {first}, but cells count from {}", given.index_base))?;
        let count = usize::try_from(count).map_err(|_| format!("count is {count}, but must be zero or more"))?;
        let host = Host::new(model, units(&given)).map_err(|error| error.to_string())?;
        if count == 0 {
            return Ok(None);
        }

        let span = Span { first, skipped, count };
        // SAFETY: the caller's promise.
        let optional = |name, array, is_written| unsafe { span.optional(name, array, is_written) };
        let mut read = [None; 13];
        for (strided, (name, array)) in read.iter_mut().zip(inputs(&given)) {
            *strided = optional(name, array, false)?;
        }
        let [conditions @ .., n_h, n_h2, n_c] = read;
        let (arrays, columns) = (by_field(None, conditions), [n_h, n_h2, n_c]);
        let defaults = Conditions::solar_neighbourhood(1.0);
        let mut any_varies = false;
        let varying = arrays.map(|array| array.filter(|array| !array.is_uniform()).inspect(|_| any_varies = true));
        let shielding = match (given.local_shielding != 0, columns.iter().any(Option::is_some)) {
            (false, false) => Shielding::None,
            (true, false) => Shielding::Local,
            (false, true) => Shielding::Columns(columns),
            (true, true) => return Err("local_shielding goes with none of N_H, N_H2 and N_C".into()),
        };
        Ok(Some(Self {
            model,
            host,
            span,
            // SAFETY: the caller's promise.
            held: unsafe { Held::new(&given, span) }?,
            x_ci: optional("x_CI", given.x_CI, true)?,
            substeps: optional("substeps", given.substeps, true)?,
            shared: defaults.zip(arrays).map(|(default, array)| array.map_or(default, |array| array.get(0))),
            varying: any_varies.then_some(varying),
            shielding,
            times_density: given.abundances_times_density != 0,
            given,
        }))
    }

    pub fn state(&self, cell: usize) -> Result<State, Error> {
        let matter = self.matter(cell);
        let (gas, conditions) = (self.host.gas(&matter)?, self.conditions(cell, self.host.n_h(matter.density)));
        conditions.validate().map(|()| State { gas, conditions })
    }

    /// A cell's state at this temperature, before its electrons are found.
    pub fn state_at(&self, cell: usize, temperature: f64) -> Result<State, Error> {
        let Matter { density, x_h2, x_hii, .. } = self.matter(cell);
        // Any energy will do for reading the abundances.
        let held = self.host.gas(&Matter::new(density, 1.0, x_h2, x_hii, 0.0))?;
        let conditions = self.conditions_with(cell, self.host.n_h(density), None);
        let gas = Gas::new(temperature, held.x_h2, held.x_hii);
        conditions.validate().and_then(|()| gas.validate()).map(|()| State { gas, conditions })
    }

    #[inline(always)]
    fn conditions_with(&self, cell: usize, n_h: f64, x_ci: Option<Strided>) -> Conditions {
        let mut outside = self.varying.as_ref().map_or(self.shared, |arrays| {
            self.shared.zip(arrays.each_ref()).map(|(shared, array)| array.map_or(shared, |array| array.get(cell)))
        });
        // What is wrong becomes NaN, which fails the cell; `failure` then finds the cause.
        (outside.n_h, outside.lyc_flux) = (n_h, lyc_flux(self.model, outside.lyc_flux).unwrap_or(f64::NAN));
        let or_zero = |array: Option<Strided>| array.map_or(0.0, |array| array.get(cell));
        let columns = match self.shielding {
            Shielding::None => return outside,
            Shielding::Columns([h, h2, carbon]) => Columns::new(or_zero(h), or_zero(h2), or_zero(carbon)),
            Shielding::Local => {
                let Matter { density, x_h2, .. } = self.matter(cell);
                let factor = if self.times_density { 1.0 / density } else { 1.0 };
                let [x_h2, x_ci] = [x_h2, or_zero(x_ci)].map(|held| (factor * held).max(0.0));
                Columns::local(n_h, x_h2, x_ci)
            }
        };
        self.model.shielded(&outside, &columns).unwrap_or(outside.with_chi(f64::NAN))
    }

    /// The error with the host's number of the cell, and its own name for a bad value.
    pub fn failure(&self, cell: usize, cause: Error) -> Failure {
        let bad_input = inputs(&self.given).into_iter().find_map(|(name, array)| {
            // SAFETY: `new` was promised these arrays.
            let value = unsafe { self.span.optional(name, array, false) }.ok()??.get(cell);
            if !(0.0..f64::INFINITY).contains(&value) {
                return Some(format!("{name} is {value:?}, but must be zero or more, and finite"));
            }
            (name == "zeta_HI").then(|| lyc_flux(self.model, value).err())?
        });
        let is_bad = bad_input.is_some() || matches!(cause, Error::Invalid { .. });
        let number = self.span.first.saturating_add(cell as i64);
        Failure {
            code: if is_bad { PHOTISM_BAD_CELL } else { PHOTISM_NOT_SOLVED },
            cell: Some(number),
            message: format!("cell {number}: {}", bad_input.unwrap_or_else(|| cause.to_string())),
        }
    }

    pub fn reported<T>(&self, outcome: Result<T, CellError>) -> Result<T, Failure> {
        outcome.map_err(|error| self.failure(error.cell, error.cause))
    }
}

fn units(cells: &photism_cells) -> Units {
    let mut units = Units::new(cells.density_unit, cells.length_unit, cells.time_unit);
    if cells.energy_per_volume != 0 {
        units = units.with_energy_per_volume();
    }
    if cells.abundances_times_density != 0 {
        units = units.with_abundances_times_density();
    }
    units
}

impl Cells for View<'_> {
    fn count(&self) -> usize {
        self.span.count
    }

    #[inline(always)]
    fn matter(&self, cell: usize) -> Matter {
        self.held.get(cell)
    }

    #[inline(always)]
    fn conditions(&self, cell: usize, n_h: f64) -> Conditions {
        self.conditions_with(cell, n_h, self.x_ci)
    }

    fn has_uniform_conditions(&self) -> bool {
        self.varying.is_none() && matches!(self.shielding, Shielding::None)
    }

    #[inline(always)]
    fn set_matter(&mut self, cell: usize, matter: &Matter) {
        self.held.set(cell, matter);
        self.x_ci.inspect(|array| array.set(cell, matter.x_ci));
    }

    #[inline(always)]
    fn note(&mut self, cell: usize, outcome: Result<u32, Error>) {
        self.substeps.inspect(|array| array.set(cell, outcome.unwrap_or(0).into()));
    }
}
