//! Potentials that are given by formulas. They have no periodic images.

use std::f64::consts::TAU;

use photism_core::constants::G;

/// What gravity does at one place.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pull {
    /// cm/s².
    pub acceleration: [f64; 3],
    /// erg/g.
    pub potential: f64,
}

/// `Φ = -GM / √(r² + a²)`.
#[derive(Clone, Copy, Debug)]
pub struct PointMass {
    /// g.
    pub mass: f64,
    /// cm.
    pub position: [f64; 3],
    /// `a`, cm.
    pub softening: f64,
}

/// The old stars and the dark halo about a galaxy's midplane at z = 0, as Kim & Ostriker (2017) have them:
/// `Φ = 2πG Σ z_* [√(1 + z²/z_*²) - 1] + 2πG ρ R² ln(1 + z²/R²)`.
#[derive(Clone, Copy, Debug)]
pub struct Disc {
    /// `Σ`, g/cm².
    pub stars: f64,
    /// `z_*`, cm.
    pub height: f64,
    /// `ρ`, g/cm³.
    pub dark_matter: f64,
    /// `R`, the distance from the galaxy's centre, cm.
    pub radius: f64,
}

impl Disc {
    fn at(&self, z: f64) -> Pull {
        let slant = z.hypot(self.height);
        let halo = (z / self.radius).powi(2);
        let downwards = TAU * G * z * (self.stars / slant + 2.0 * self.dark_matter / (1.0 + halo));
        let of_stars = self.stars * z * z / (slant + self.height);
        let of_halo = self.dark_matter * self.radius.powi(2) * halo.ln_1p();
        Pull { acceleration: [0.0, 0.0, -downwards], potential: TAU * G * (of_stars + of_halo) }
    }
}

/// The sum of those that are given.
#[derive(Clone, Copy, Debug, Default)]
pub struct External {
    /// An acceleration that is the same everywhere, with `Φ = -g·x`.
    pub uniform: Option<[f64; 3]>,
    /// One that stands still.
    pub point_mass: Option<PointMass>,
    /// A galaxy's.
    pub disc: Option<Disc>,
}

impl External {
    /// Whether there is any.
    pub fn exists(&self) -> bool {
        self.uniform.is_some() || self.point_mass.is_some() || self.disc.is_some()
    }

    /// As a function of x, on the line at `y` and `z`.
    #[inline]
    pub fn along_row(&self, y: f64, z: f64) -> impl Fn(f64) -> Pull {
        let uniform = self.uniform.unwrap_or_default();
        let mut of_row = self.disc.map_or(Pull::default(), |disc| disc.at(z));
        of_row.potential -= uniform[1] * y + uniform[2] * z;
        (0..3).for_each(|axis| of_row.acceleration[axis] += uniform[axis]);
        move |x| {
            let mut pull = of_row;
            pull.potential -= uniform[0] * x;
            if let Some(PointMass { mass, position, softening }) = self.point_mass {
                let offset = [x - position[0], y - position[1], z - position[2]];
                let distance_squared = offset.iter().map(|x| x * x).sum::<f64>() + softening * softening;
                let potential = -G * mass / distance_squared.sqrt();
                pull.potential += potential;
                (0..3).for_each(|axis| pull.acceleration[axis] += potential / distance_squared * offset[axis]);
            }
            pull
        }
    }

    /// At one place.
    pub fn at(&self, [x, y, z]: [f64; 3]) -> Pull {
        self.along_row(y, z)(x)
    }
}
