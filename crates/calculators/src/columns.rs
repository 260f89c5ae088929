//! The columns that describe a state of the gas.

use photism_core::{Conditions, Gas, HydrogenCooling, Model, Rates, State};

use crate::Calculator;

/// A state with everything that follows from it.
pub struct Report {
    /// The gas and its conditions.
    pub state: State,
    /// The photoionization rate of H, 1/s.
    pub zeta_hi: f64,
    /// Every process.
    pub rates: Rates,
}

impl Calculator {
    /// Evaluates every process at `state`.
    #[inline]
    pub fn report(&self, state: State) -> Result<Report, photism_core::Error> {
        Ok(self.report_with(state, self.model.rates(&state.gas, &state.conditions)?))
    }

    /// The same for many states, which `sink` gets in order.
    pub fn report_each(&self, states: &[State], mut sink: impl FnMut(usize, Result<&Report, photism_core::Error>)) {
        self.rates_of_each(states, |i, rates| match rates {
            Ok(&rates) => sink(i, Ok(&Report { state: states[i], zeta_hi: zeta_hi(&self.model, &states[i]), rates })),
            Err(cause) => sink(i, Err(cause)),
        });
    }

    /// Only the rates of those reports, which need no copying.
    #[inline]
    pub(crate) fn rates_of_each(
        &self,
        states: &[State],
        mut sink: impl FnMut(usize, Result<&Rates, photism_core::Error>),
    ) {
        // In a browser, a second copy of the rates costs more to fetch than two lanes would save.
        if cfg!(target_family = "wasm") {
            return (0..).zip(states).for_each(|(i, &state)| {
                sink(i, self.report(state).as_ref().map(|report| &report.rates).map_err(|cause| *cause));
            });
        }
        self.model.rates_batch(states, &mut |i, rates| match rates {
            Ok(rates) if self.weighted => sink(i, Ok(&weighted(&self.model, *rates))),
            plain => sink(i, plain),
        });
    }

    #[inline]
    pub(crate) fn report_with(&self, state: State, rates: Rates) -> Report {
        Report {
            state,
            zeta_hi: zeta_hi(&self.model, &state),
            rates: if self.weighted { weighted(&self.model, rates) } else { rates },
        }
    }
}

/// `rates` with each part times its factor in the paper's sums (section 4): `S` for CIE and `1 - S` for the processes
/// of cold gas. `cool_cie` then includes the CIE cooling of hydrogen.
pub(crate) fn weighted(model: &Model, mut rates: Rates) -> Rates {
    let (hot, cold) = (rates.hot_weight, 1.0 - rates.hot_weight);
    let hydrogen = if model.parameters().hydrogen_cooling == HydrogenCooling::Cie { cold } else { 1.0 };
    let r = &mut rates;
    [&mut r.cool_lya, &mut r.cool_h_ionization, &mut r.cool_hii, &mut r.cool_h2_lines, &mut r.cool_h2_dissociation]
        .into_iter()
        .for_each(|part| *part *= hydrogen);
    [&mut r.heat_photoelectric, &mut r.heat_cosmic_ray, &mut r.heat_h2, &mut r.heat_photoionization]
        .into_iter()
        .chain([&mut r.cool_cii, &mut r.cool_ci, &mut r.cool_oi, &mut r.cool_co])
        .chain([&mut r.cool_grain_recombination, &mut r.cool_nebular, &mut r.cool_dust])
        .for_each(|part| *part *= cold);
    r.cool_cie = hot * (r.cool_cie + r.cool_cie_hydrogen);
    rates
}

impl Report {
    /// The values of [`state_names`].
    pub fn values(&self) -> impl Iterator<Item = f64> {
        given(&self.state.gas, &self.state.conditions, self.zeta_hi)
            .into_iter()
            .chain(DERIVED.iter().map(|column| column.1(&self.state, &self.rates)))
    }
}

/// The values of [`DERIVED`] and [`REACTIONS`]. Taken all at once, their functions are inlined.
#[inline]
pub(crate) fn write_derived(state: &State, rates: &Rates, row: &mut [f64; DERIVED.len() + REACTIONS.len()]) {
    for i in 0..DERIVED.len() {
        row[i] = DERIVED[i].1(state, rates);
    }
    for i in 0..REACTIONS.len() {
        row[DERIVED.len() + i] = REACTIONS[i].1(state, rates);
    }
}

/// The columns of every table of states.
pub fn state_names() -> impl Iterator<Item = &'static str> {
    GIVEN.into_iter().chain(DERIVED.iter().map(|column| column.0))
}

/// A column's name, and the way to its value.
pub type Column = (&'static str, fn(&State, &Rates) -> f64);

/// What a table of states may give.
pub const GIVEN: [&str; 16] = [
    "n_H", "T", "x_H2", "x_HII", "x_HI", "x_e", "z_gas", "z_dust", "chi_PE", "chi_LW", "chi_H2", "chi_C", "chi_opt",
    "xi_cr", "zeta_HI", "dvdr",
];

/// What every calculator adds.
pub const DERIVED: [Column; 26] = [
    ("P_over_k", |state, _| state.pressure()),
    ("x_CII", |_, rates| rates.species.x_cii),
    ("x_CI", |_, rates| rates.species.x_ci),
    ("x_CO", |_, rates| rates.species.x_co),
    ("x_OI", |_, rates| rates.species.x_oi),
    ("x_ions", |_, rates| rates.species.x_ions),
    ("T_dust", |_, rates| rates.species.t_dust),
    ("heating", |_, rates| rates.heating),
    ("cooling", |_, rates| rates.cooling),
    ("heat_photoelectric", |_, rates| rates.heat_photoelectric),
    ("heat_cosmic_ray", |_, rates| rates.heat_cosmic_ray),
    ("heat_H2", |_, rates| rates.heat_h2),
    ("heat_photoionization", |_, rates| rates.heat_photoionization),
    ("cool_Lya", |_, rates| rates.cool_lya),
    ("cool_H_ionization", |_, rates| rates.cool_h_ionization),
    ("cool_HII", |_, rates| rates.cool_hii),
    ("cool_H2_lines", |_, rates| rates.cool_h2_lines),
    ("cool_H2_dissociation", |_, rates| rates.cool_h2_dissociation),
    ("cool_CII", |_, rates| rates.cool_cii),
    ("cool_CI", |_, rates| rates.cool_ci),
    ("cool_OI", |_, rates| rates.cool_oi),
    ("cool_CO", |_, rates| rates.cool_co),
    ("cool_grain_recombination", |_, rates| rates.cool_grain_recombination),
    ("cool_nebular", |_, rates| rates.cool_nebular),
    ("cool_dust", |_, rates| rates.cool_dust),
    ("cool_CIE", |_, rates| rates.cool_cie),
];

/// What `rates` adds.
pub const REACTIONS: [Column; 4] = [
    ("HII_creation", |_, rates| rates.hii_creation),
    ("HII_destruction", |_, rates| rates.hii_destruction),
    ("H2_creation", |_, rates| rates.h2_creation),
    ("H2_destruction", |_, rates| rates.h2_destruction),
];

/// What `evolve` adds.
pub const SUBSTEPS: &str = "substeps";

/// What `evolve --track` adds.
pub const TIME: &str = "time_Myr";

/// Whether a calculator writes a column of this name. Given as input, it would be out of date.
pub fn is_result(name: &str) -> bool {
    [SUBSTEPS, TIME].contains(&name) || DERIVED.iter().chain(&REACTIONS).any(|column| column.0 == name)
}

/// What `rates --shielded` adds: the light and cosmic rays outside each state, which its own columns give as they
/// are inside. In the order of [`shielded_fields`].
pub const OUTSIDE_FIELDS: [&str; 6] = ["chi_PE_0", "chi_LW_0", "chi_H2_0", "chi_C_0", "chi_opt_0", "xi_cr_0"];

/// What shielding changes.
pub fn shielded_fields(c: &mut Conditions) -> [&mut f64; OUTSIDE_FIELDS.len()] {
    [&mut c.chi_pe, &mut c.chi_lw, &mut c.chi_h2, &mut c.chi_c, &mut c.chi_opt, &mut c.xi_cr]
}

/// Why a result whose `chi_H2` is below its `chi_LW` is not shielded again.
pub const SHIELDED_ALREADY: &str = "this result has been shielded already, since its chi_H2 is below its chi_LW; \
    do not ask for shielding, or give the light and cosmic rays outside the gas";

/// The fields in the order of [`GIVEN`], with `zeta_hi` in place of the flux.
pub fn given<T: Copy>(g: &Gas<T>, c: &Conditions<T>, zeta_hi: T) -> [T; GIVEN.len()] {
    [
        c.n_h,
        g.temperature,
        g.x_h2,
        g.x_hii,
        g.x_hi,
        g.x_e,
        c.z_gas,
        c.z_dust,
        c.chi_pe,
        c.chi_lw,
        c.chi_h2,
        c.chi_c,
        c.chi_opt,
        c.xi_cr,
        zeta_hi,
        c.dvdr,
    ]
}

/// The conditions' columns of [`GIVEN`] after `n_H`, each by its field, with those that are absent following the ones
/// that they default to. `lyc_flux` holds `zeta_HI`.
#[inline]
pub fn by_field<T: Copy>(n_h: Option<T>, given: [Option<T>; 10]) -> Conditions<Option<T>> {
    let [z_gas, z_dust, chi_pe, chi_lw, chi_h2, chi_c, chi_opt, xi_cr, zeta_hi, dvdr] = given;
    let mut c = Conditions::solar_neighbourhood(1.0).map(|_| None);
    (c.n_h, c.z_gas, c.z_dust, c.chi_pe, c.chi_lw) = (n_h, z_gas, z_dust, chi_pe, chi_lw);
    (c.chi_h2, c.chi_c, c.chi_opt) = (chi_h2.or(chi_lw), chi_c.or(chi_lw), chi_opt.or(chi_pe));
    (c.xi_cr, c.lyc_flux, c.dvdr) = (xi_cr, zeta_hi, dvdr);
    c
}

/// The state that a row's values describe, in the order of [`GIVEN`], with the defaults for those that are absent.
/// Without `x_e`, the electrons are only those of H+.
pub fn state(model: &Model, values: [Option<f64>; GIVEN.len()]) -> Result<State, String> {
    let [n_h, t, x_h2, x_hii, x_hi, x_e, others @ ..] = values;
    let mut gas = Gas::new(t.unwrap_or(f64::NAN), x_h2.unwrap_or(0.0), x_hii.unwrap_or(0.0));
    gas.x_e = x_e.unwrap_or(gas.x_e);
    // Near a star x_HI is too small to follow from the others, so a table may give it.
    gas.x_hi = x_hi.unwrap_or(gas.x_hi);
    let defaults = Conditions::solar_neighbourhood(f64::NAN);
    let mut conditions = by_field(n_h, others).zip(defaults).map(|(given, default)| given.unwrap_or(default));
    conditions.lyc_flux = lyc_flux(model, conditions.lyc_flux)?;
    conditions.validate().and(gas.validate()).map_err(|error| error.to_string())?;
    Ok(State { gas, conditions })
}

/// The flux of ionizing photons that ionizes H at the rate `zeta_hi`.
#[inline]
pub fn lyc_flux(model: &Model, zeta_hi: f64) -> Result<f64, String> {
    match model.parameters().sigma_hi {
        _ if zeta_hi == 0.0 => Ok(0.0),
        _ if zeta_hi < 0.0 => Err(format!("zeta_HI is {zeta_hi:?}, but must be zero or more")),
        0.0 => Err(format!("zeta_HI is {zeta_hi:?}, but with sigma_HI = 0 nothing ionizes H")),
        sigma => Ok(zeta_hi / sigma),
    }
}

/// The inverse of [`lyc_flux`].
pub fn zeta_hi(model: &Model, state: &State) -> f64 {
    state.conditions.lyc_flux * model.parameters().sigma_hi
}
