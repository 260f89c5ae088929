//! `[background]`: its strength, which may follow the star formation, and its way in.

use std::f64::consts::PI;

use photism_core::constants::{DRAINE_J_LW, DRAINE_J_PE, L_SUN, M_SUN, PC, YEAR};
use photism_core::starlight::Band;
use photism_mesh::{Boundary, Grid};
use photism_rt::Background;

use super::Case;
use super::document::{FACES, Mistake, require};
use super::fade::Fade;
use super::schema::{self, Side, Tables, Transfer};
use crate::particles::{self, LIFETIME, Particle};
use crate::stars::Star;

/// The light from beyond the galaxy, in Draine fields (Kim & Ostriker 2017).
const LEAST_CHI: f64 = 0.0024;
/// The far-ultraviolet luminosity of a disc's area that gives one Draine field (the same), erg/s/cm².
const LOCAL_LUMINOSITY: f64 = 6.9 * L_SUN / (PC * PC);
/// Cosmic rays ionize at `ξ = 2e-16 /s (Σ_SFR / 2.5e-3 Msun/yr/kpc²) (10.7 Msun/pc² / Σ_gas)` (Kim et al. 2023b). This is
/// `ξ` over `Σ_SFR / Σ_gas`.
const XI_PER_DEPLETION_RATE: f64 = 2e-16 * (10.7 * M_SUN) / (2.5e-3 * M_SUN / (1e6 * YEAR));

/// Of the background at one time.
#[derive(Clone, Copy)]
pub(crate) struct Strength {
    /// In Draine fields.
    pub chi: f64,
    /// 1/s.
    pub xi_cr: f64,
}

impl schema::Background {
    pub(crate) fn follows_stars(&self) -> bool {
        self.chi.cgs().is_none() || self.xi_cr.cgs().is_none()
    }

    /// What it has at any time.
    pub(crate) fn least(&self) -> Strength {
        Strength { chi: self.chi.cgs().unwrap_or(LEAST_CHI), xi_cr: self.xi_cr.cgs().unwrap_or(0.0) }
    }

    /// The fluxes through each lit face in the two bands, for this `chi`.
    fn fluxes(&self, chi: f64) -> [f64; 2] {
        // Cosmic rays need the column even in the dark.
        let chi = if self.attenuate_cosmic_rays { chi.max(1e-30) } else { chi };
        [DRAINE_J_PE, DRAINE_J_LW].map(|intensity| 4.0 * PI * intensity * chi / 6.0)
    }
}

impl Case {
    /// Where the grid has these `particles`, and this mass of `gas`.
    pub(crate) fn background_at(&self, time: f64, particles: &[Particle], gas: f64) -> Strength {
        let table = &self.tables.background;
        let held = table.hold.as_ref().map_or(Strength { chi: 0.0, xi_cr: 0.0 }, |hold| {
            let share = Fade::of(&hold.fade_from, hold.until.cgs).share_at(time);
            Strength { chi: hold.chi.cgs * share, xi_cr: hold.xi_cr.cgs * share }
        });
        let of_particle = |one: &Particle| Some(one.output(time)?.luminosity(Band::Fuv) * one.formed_mass / M_SUN);
        let area = self.grid.length(0) * self.grid.length(1);
        let of_stars =
            particles.iter().filter_map(of_particle).fold(0.0, |sum, one| sum + one) / (area * LOCAL_LUMINOSITY);
        // What the rays bring is not added a second time.
        let chi = if self.has_shining_particles() {
            LEAST_CHI.max(held.chi - of_stars)
        } else {
            held.chi.max(LEAST_CHI + of_stars)
        };
        let xi_cr = held.xi_cr.max(XI_PER_DEPLETION_RATE * particles::formation_rate(particles, time, LIFETIME) / gas);
        Strength { chi: table.chi.cgs().unwrap_or(chi), xi_cr: table.xi_cr.cgs().unwrap_or(xi_cr) }
    }

    /// The same before the grid is filled, with the mass that the case suggests.
    pub(crate) fn background_at_start(&self) -> Strength {
        let n_h = self.zones[0].mean_n_h().unwrap_or(self.fluid.n_h);
        self.background_at(
            0.0,
            &self.particles,
            n_h * self.mass_per_h() * self.grid.count() as f64 * self.grid.cell_volume(),
        )
    }

    /// The light from outside that is traced, if the background has this `chi`.
    pub(crate) fn light_from_outside(&self, chi: f64) -> Option<Background> {
        let [pe, lw] = self.tables.background.fluxes(chi);
        self.rays.background.map(|background| Background { pe, lw, ..background })
    }
}

fn require_valid_hold(table: &schema::Background) -> Result<(), Mistake> {
    let Some(hold) = &table.hold else { return Ok(()) };
    require(table.follows_stars(), "background.hold", "it needs chi or xi_cr = \"star-formation\"")?;
    require(hold.chi.cgs <= 1e10, "background.hold.chi", "it must be at most 1e10")?;
    require(hold.xi_cr.cgs <= 1.0, "background.hold.xi_cr", "it must be at most 1 /s")?;
    require(
        Fade::of(&hold.fade_from, hold.until.cgs).is_in_order(),
        "background.hold.fade_from",
        "it must be before until",
    )
}

/// The background, if it is traced. Fills in the default of its faces.
pub(super) fn resolve(tables: &mut Tables, grid: &Grid, stars: &[Star]) -> Result<Option<Background>, Mistake> {
    const LENGTH: &str = "background.column_length";
    let particles_shine =
        tables.stars.as_ref().is_some_and(|rules| rules.light && (rules.form || !tables.star.is_empty()));
    let table = &mut tables.background;
    require_valid_hold(table)?;
    if table.transfer == Transfer::Uniform {
        require(table.faces.is_none(), "background.faces", "faces are lit only with transfer = \"six-ray\"")?;
        require(table.column_length.is_none(), LENGTH, "it needs transfer = \"six-ray\"")?;
        let has_rays = particles_shine || stars.iter().any(|star| star.shines_in(Band::Pe));
        let cause =
            "the column comes from rays, so it needs transfer = \"six-ray\" or a source of far-ultraviolet light";
        return require(has_rays || !table.attenuate_cosmic_rays, "background.attenuate_cosmic_rays", cause)
            .map(|()| None);
    }
    let column_length = table.column_length.as_ref().map(|length| length.cgs);
    let can_be_lit = |axis: usize, side: usize| match grid.boundaries(axis)[side] {
        Boundary::Outflow => true,
        Boundary::Periodic => column_length.is_some(),
        Boundary::Reflect => false,
    };
    let is_open = |&face: &Side| grid.active()[face as usize / 2] && can_be_lit(face as usize / 2, face as usize % 2);
    let lit = table.faces.get_or_insert_with(|| Side::ALL.into_iter().filter(is_open).collect());
    let key = if lit.is_empty() { "background.transfer" } else { "background.faces" };
    require(
        !lit.is_empty(),
        key,
        "no face is lit; by default, light enters through the outflow faces, and a periodic box needs column_length",
    )?;
    let mut faces = [[false; 2]; 3];
    for (axis, side) in lit.iter().map(|&face| (face as usize / 2, face as usize % 2)) {
        let name = FACES[2 * axis + side];
        require(
            can_be_lit(axis, side),
            key,
            format!(
                "{name} is closed; only an outflow or no-inflow face can be lit, or a periodic one with column_length"
            ),
        )?;
        require(!std::mem::replace(&mut faces[axis][side], true), key, format!("{name} stands twice"))?;
    }
    let has_periodic = (0..3).any(|axis| faces[axis].contains(&true) && grid.boundaries(axis)[0] == Boundary::Periodic);
    require(has_periodic || column_length.is_none(), LENGTH, "it is for periodic faces, and none is lit")?;
    require(column_length.is_none_or(|length| length <= 1e30), LENGTH, "it must be at most 1e30 cm")?;
    let [pe, lw] = table.fluxes(table.least().chi);
    Ok(Some(Background {
        faces,
        pe,
        lw,
        dissociates_h2: table.dissociates_h2,
        column_length: column_length.unwrap_or(0.0),
    }))
}
