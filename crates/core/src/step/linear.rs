//! The equations of a step, linearized about one state.
//!
//! The unknowns are the three hydrogen fractions and the energy `θ = T (1.1 + x_e - x_H2)`, which is the pressure
//! over `n_H k_B`.

use photism_simd::Real;

use crate::Gas;
use crate::constants::GAMMA;
use crate::processes::{Budget, Chemistry};
use crate::terms::TINY;

/// Declares a struct of vectors with a lane-wise `select`.
macro_rules! lanes {
    ($(#[$meta:meta])* $type:ident { $($(#[$doc:meta])* $field:ident,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy)]
        pub(super) struct $type<R> {
            $($(#[$doc])* pub $field: R,)*
        }

        impl<R: Real> $type<R> {
            #[inline(always)]
            pub fn zero() -> Self {
                Self { $($field: R::splat(0.0)),* }
            }
            #[inline(always)]
            pub fn select(mask: R::Mask, if_true: &Self, if_false: &Self) -> Self {
                Self { $($field: R::select(mask, if_true.$field, if_false.$field)),* }
            }
        }
    };
}

lanes! {
    /// The time derivatives of the independent unknowns, or their integrals over a substep.
    Flow { energy, hii, h2, }
}

/// A small change of state.
#[derive(Clone, Copy)]
pub(super) struct Change<R> {
    pub energy: R,
    pub ln_t: R,
    pub hi: R,
    pub hii: R,
    pub h2: R,
    pub electrons: R,
}

lanes! {
    /// The derivatives of a [`Flow`], and of the energy and the electrons, by the state.
    Jacobian {
        temperature,
        /// `dθ / d ln T`.
        heat_capacity,
        electrons_per_hii,
        electrons_per_ln_t,
        heating_per_ln_t,
        heating_per_hi,
        heating_per_hii,
        heating_per_h2,
        hii_per_hi,
        /// `-d(flow.hii) / d x_HII`, through the electrons too.
        hii_decay,
        hii_per_ln_t,
        h2_per_hi,
        h2_decay,
        h2_per_ln_t,
    }
}

impl<R: Real> Flow<R> {
    /// `self + factor * other`.
    #[inline(always)]
    pub fn plus(&self, factor: R, other: &Self) -> Self {
        Self {
            energy: factor.mul_add(other.energy, self.energy),
            hii: factor.mul_add(other.hii, self.hii),
            h2: factor.mul_add(other.h2, self.h2),
        }
    }

    #[inline(always)]
    pub fn times(&self, factor: R) -> Self {
        Self { energy: self.energy * factor, hii: self.hii * factor, h2: self.h2 * factor }
    }
}

impl<R: Real> Change<R> {
    #[inline(always)]
    pub fn independent(&self) -> Flow<R> {
        Flow { energy: self.energy, hii: self.hii, h2: self.h2 }
    }
}

/// The flow at `gas`, whose `x_e` is that of `chemistry`, and its derivatives. The energy follows
/// Kim et al. 2023, eq. 56, and the fractions eq. 57, with the reactions of eq. 15 and eq. 20.
#[inline(always)]
pub(super) fn linearize<R: Real>(gas: &Gas<R>, chemistry: &Chemistry<R>, budget: &Budget<R>) -> (Flow<R>, Jacobian<R>) {
    let (reactions, electrons) = (&chemistry.reactions, &chemistry.electrons);
    let (creation, destruction) = (reactions.hii_creation(), reactions.hii_destruction());
    let (h2_creation, h2_destruction) = (reactions.h2_formation, reactions.h2_destruction());
    let flow = Flow {
        energy: (budget.heating - budget.cooling) * (GAMMA - 1.0),
        hii: creation.value * gas.x_hi - destruction.value * gas.x_hii,
        h2: h2_creation * gas.x_hi - h2_destruction.value * gas.x_h2,
    };
    let per_x_e = gas.x_e.at_least(TINY).recip();
    let hii_per_e = (creation.per_ln_e * gas.x_hi - destruction.per_ln_e * gas.x_hii) * per_x_e;
    let heating_per_e = budget.per_ln_e * per_x_e;
    let jacobian = Jacobian {
        temperature: gas.temperature,
        heat_capacity: gas.temperature * (gas.particles_by_lane() + electrons.per_ln_t),
        electrons_per_hii: electrons.per_hii,
        electrons_per_ln_t: electrons.per_ln_t,
        heating_per_ln_t: heating_per_e.mul_add(electrons.per_ln_t, budget.per_ln_t) * (GAMMA - 1.0),
        heating_per_hi: budget.per_hi * (GAMMA - 1.0),
        heating_per_hii: heating_per_e.mul_add(electrons.per_hii, budget.per_hii) * (GAMMA - 1.0),
        heating_per_h2: budget.per_h2 * (GAMMA - 1.0),
        hii_per_hi: creation.value,
        // An avalanche of ionization is left explicit: taken implicitly, a long step would run it backwards.
        hii_decay: (destruction.value - hii_per_e * electrons.per_hii).at_least(0.0),
        hii_per_ln_t: creation.per_ln_t * gas.x_hi - destruction.per_ln_t * gas.x_hii + hii_per_e * electrons.per_ln_t,
        h2_per_hi: h2_creation,
        h2_decay: h2_destruction.value,
        h2_per_ln_t: -(h2_destruction.per_ln_t * gas.x_h2),
    };
    (flow, jacobian)
}

impl<R: Real> Jacobian<R> {
    /// How the flow changes with the state.
    #[inline(always)]
    pub fn times(&self, change: &Change<R>) -> Flow<R> {
        let by_fractions =
            self.heating_per_hi * change.hi + self.heating_per_hii * change.hii + self.heating_per_h2 * change.h2;
        Flow {
            energy: self.heating_per_ln_t.mul_add(change.ln_t, by_fractions),
            hii: self.hii_per_hi * change.hi - self.hii_decay * change.hii + self.hii_per_ln_t * change.ln_t,
            h2: self.h2_per_hi * change.hi - self.h2_decay * change.h2 + self.h2_per_ln_t * change.ln_t,
        }
    }

    /// The change with these parts.
    #[inline(always)]
    pub fn change(&self, ln_t: R, [hi, hii, h2]: [R; 3]) -> Change<R> {
        let from_hii = self.electrons_per_hii * hii;
        let energy = self.heat_capacity.mul_add(ln_t, self.temperature * (from_hii - h2));
        Change { energy, ln_t, hi, hii, h2, electrons: self.electrons_per_ln_t.mul_add(ln_t, from_hii) }
    }

    /// Factors `1 - hJ`.
    #[inline(always)]
    pub fn implicit(&self, h: R) -> Implicit<R> {
        let hii_kept = h.mul_add(self.hii_decay, R::splat(1.0)).recip();
        let h2_kept = h.mul_add(self.h2_decay, R::splat(1.0)).recip();
        let (to_hii, to_h2) = (h * self.hii_per_hi * hii_kept, h * self.h2_per_hi * h2_kept * 2.0);
        let fractions = Fractions { hii_kept, h2_kept, to_hii, to_h2, hi_kept: (to_hii + to_h2 + 1.0).recip() };
        let per_ln_t = fractions.solve(h * self.hii_per_ln_t, h * self.h2_per_ln_t);
        let energy_row = [
            -(h * self.heating_per_hi),
            self.temperature * self.electrons_per_hii - h * self.heating_per_hii,
            -(h.mul_add(self.heating_per_h2, self.temperature)),
        ];
        // Thermal instability is left explicit too.
        let damping = (dot(energy_row, per_ln_t) - h * self.heating_per_ln_t).at_least(0.0);
        Implicit { fractions, per_ln_t, energy_row, per_pivot: (self.heat_capacity + damping).recip() }
    }
}

#[inline(always)]
fn dot<R: Real>(a: [R; 3], b: [R; 3]) -> R {
    a[0].mul_add(b[0], a[1].mul_add(b[1], a[2] * b[2]))
}

/// The implicit equations of the fractions at fixed temperature.
#[derive(Clone, Copy)]
struct Fractions<R> {
    hi_kept: R,
    hii_kept: R,
    h2_kept: R,
    to_hii: R,
    to_h2: R,
}

impl<R: Real> Fractions<R> {
    /// The changes of H, H+ and H2. Each comes from Cramer's rule, not from the other two, and so keeps its
    /// relative accuracy however small its fraction is.
    #[inline(always)]
    fn solve(&self, hii_source: R, h2_source: R) -> [R; 3] {
        let (ionized, bound) =
            (hii_source * self.hii_kept * self.hi_kept, h2_source * self.h2_kept * self.hi_kept * 2.0);
        let traded = ionized * self.to_h2 - bound * self.to_hii;
        [-(ionized + bound), ionized + traded, (bound - traded) * 0.5]
    }
}

/// `1 - hJ`, with the fractions eliminated in favour of the temperature.
#[derive(Clone, Copy)]
pub(super) struct Implicit<R> {
    fractions: Fractions<R>,
    per_ln_t: [R; 3],
    energy_row: [R; 3],
    per_pivot: R,
}

impl<R: Real> Implicit<R> {
    /// The change `δ` with `(1 - hJ) δ = source`, or the nearest whose `ln_t` is at least `lowest`.
    #[inline(always)]
    pub fn solve(&self, jacobian: &Jacobian<R>, source: &Flow<R>, lowest: R) -> Change<R> {
        let mut fractions = self.fractions.solve(source.hii, source.h2);
        let free = (source.energy - dot(self.energy_row, fractions)) * self.per_pivot;
        // A select and not a maximum, so that NaN passes.
        let ln_t = R::select(free.lt(lowest), lowest, free);
        for i in 0..3 {
            fractions[i] = ln_t.mul_add(self.per_ln_t[i], fractions[i]);
        }
        jacobian.change(ln_t, fractions)
    }
}
