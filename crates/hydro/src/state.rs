//! A cell's variables, conserved and primitive.
//!
//! Both forms have the density first, then the momentum or velocity, the total energy or pressure, and the
//! advected quantities, times the density or not. The magnetic field, if there is one, comes last.

use photism_core::constants::GAMMA;
use photism_mesh::{Field, Grid};
use photism_simd::{Real, load_columns};

/// The index of the density.
pub const DENSITY: usize = 0;
/// The index of the x momentum or velocity; y and z follow.
pub const MOTION: usize = 1;
/// The index of the total energy density or the pressure.
pub const ENERGY: usize = 4;
/// The index of the shares of hydrogen nuclei in H, H+ and H2, which sum to 1. All three are carried, so that the
/// smallest keeps its relative accuracy.
pub const FRACTIONS: usize = 5;
/// The number of variables without tracers or field, and the index of the first tracer.
pub const PLAIN: usize = 8;

/// The reflecting boundary condition of the magnetic field: how it meets the faces of one axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Wall {
    /// It runs along them. Their mirror reverses its normal component.
    Along,
    /// It runs straight through them. Their mirror reverses its other components.
    Across,
}

impl Wall {
    /// How `field` meets the faces of `axis`. An oblique one has no mirror image.
    pub fn facing(field: [f64; 3], axis: usize) -> Option<Self> {
        match [0, 1, 2].map(|turn| field[(axis + turn) % 3]) {
            [0.0, _, _] => Some(Self::Along),
            [_, 0.0, 0.0] => Some(Self::Across),
            _ => None,
        }
    }
}

/// Which variables a fluid has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Layout {
    /// Passive scalars: quantities that are advected, and never negative.
    pub tracers: usize,
    /// Whether there is a magnetic field.
    pub magnetic: bool,
}

impl Layout {
    /// The index of the field through the three lower faces; that through the upper ones follows. Both cells of a
    /// face hold the same bits for it, so that a cell knows its own energy and the grid's last faces have a home.
    pub fn faces(self) -> usize {
        PLAIN + self.tracers
    }

    /// The number of variables.
    pub fn variables(self) -> usize {
        self.faces() + if self.magnetic { 6 } else { 0 }
    }

    /// A fluid of zeros. `walls` matter only where a field meets reflecting faces.
    pub fn fluid(self, grid: &Grid, walls: [Wall; 3]) -> Field {
        let mut fluid = Field::new(grid, self.variables());
        for (axis, component) in (0..3).flat_map(|axis| [0, 1, 2].map(|component| (axis, component))) {
            let is_normal = component == axis;
            if is_normal {
                fluid.set_mirror(axis, MOTION + component, MOTION + component, -1.0);
            }
            let is_reversed = walls[axis] == if is_normal { Wall::Along } else { Wall::Across };
            for side in (0..2).filter(|_| self.magnetic) {
                // A mirror swaps the two faces that are parallel to it.
                let image_side = side ^ usize::from(is_normal);
                let face = self.faces() + 3 * side + component;
                let image = self.faces() + 3 * image_side + component;
                fluid.set_mirror(axis, face, image, if is_reversed { -1.0 } else { 1.0 });
            }
        }
        fluid
    }

    /// The field at the centres of the cells from `first` on, of a block's `count`.
    #[inline(always)]
    pub fn field<R: Real<Scalar = f64>>(self, conserved: &[f64], count: usize, first: usize) -> [R; 3] {
        if !self.magnetic {
            return [R::splat(0.0); 3];
        }
        at_centre(load_columns(&conserved[self.faces() * count + first..], count, count - first))
    }
}

/// The field at a cell's centre, from that through its three lower and three upper faces.
#[inline(always)]
pub fn at_centre<R: Real>(b: [R; 6]) -> [R; 3] {
    [(b[0] + b[3]) * 0.5, (b[1] + b[4]) * 0.5, (b[2] + b[5]) * 0.5]
}

/// The scalar product.
#[inline(always)]
pub(crate) fn dot<R: Real>(a: [R; 3], b: [R; 3]) -> R {
    a[2].mul_add(b[2], a[1].mul_add(b[1], a[0] * b[0]))
}

/// The magnetic energy density, which is the magnetic pressure too.
#[inline(always)]
pub fn magnetic<R: Real>(field: [R; 3]) -> R {
    dot(field, field) * 0.5
}

/// The momentum density of a conserved state, or the velocity of a primitive one.
#[inline(always)]
fn motion<R: Real, const N: usize>(state: &[R; N]) -> [R; 3] {
    [state[MOTION], state[MOTION + 1], state[MOTION + 2]]
}

/// The kinetic energy density of a conserved state.
#[inline(always)]
pub fn kinetic<R: Real, const N: usize>(u: &[R; N], per_density: R) -> R {
    dot(motion(u), motion(u)) * per_density * 0.5
}

/// The primitive form of a conserved state whose field has the energy density `magnetic`. The total energy
/// density is `E = P/(γ - 1) + ρv²/2 + B²/2` (Kim et al. 2023, equation 3).
#[inline(always)]
pub fn primitive<R: Real, const N: usize>(u: &[R; N], magnetic: R) -> [R; N] {
    let per_density = u[DENSITY].recip();
    let mut w = *u;
    for i in MOTION..N {
        w[i] = u[i] * per_density;
    }
    w[ENERGY] = (u[ENERGY] - (kinetic(u, per_density) + magnetic)) * (GAMMA - 1.0);
    w
}

/// The inverse of [`primitive`].
#[inline(always)]
pub fn conserved<R: Real, const N: usize>(w: &[R; N], magnetic: R) -> [R; N] {
    let mut u = *w;
    for i in MOTION..N {
        u[i] = w[i] * w[DENSITY];
    }
    u[ENERGY] = thermal_energy(w[ENERGY]) + (dot(motion(w), motion(&u)) * 0.5 + magnetic);
    u
}

/// The thermal energy density at a pressure.
#[inline(always)]
pub fn thermal_energy<R: Real>(pressure: R) -> R {
    pressure * (1.0 / (GAMMA - 1.0))
}

/// `ρ c_max² = γP + B²`. `c_max` is the fast magnetosonic speed across the field, the largest in any direction.
#[inline(always)]
pub(crate) fn rho_c_max_squared<R: Real>(pressure: R, magnetic: R) -> R {
    pressure * GAMMA + magnetic * 2.0
}
