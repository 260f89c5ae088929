//! What is known of the paper's H II region in closed form, or nearly so.

use std::f64::consts::PI;

use photism_core::constants::{
    A_RADIATION, C_LIGHT, DRAINE_J_LW, DRAINE_J_PE, EV, K_B, KM, L_SUN, M_H, M_SUN, MYR, PC,
};

/// Ionizing photons per second.
pub(super) const PHOTONS: f64 = 1.24e50;
/// Around it, per cm³, and in g/cm³.
const N_H: f64 = 100.0;
const DENSITY: f64 = 1.4 * M_H * N_H;
/// Of the ionizing, Lyman-Werner and photoelectric bands, erg/s; and their dust cross sections at Z = 1, cm².
const LUMINOSITIES: [f64; 3] = [PHOTONS * 19.4 * EV, 0.31 * 1.36e6 * L_SUN, 0.69 * 1.36e6 * L_SUN];
const CROSS_SECTIONS: [f64; 3] = [1.94e-21, 2e-21, 1e-21];

/// Case B, cm³/s (Draine 2011, equation 14.6).
pub(super) fn recombination(temperature: f64) -> f64 {
    2.54e-13 * (temperature / 1e4).powf(-0.8163 - 0.0208 * (temperature / 1e4).ln())
}

/// Of H⁺ on grains at Z = 1, cm³/s per H nucleus, in `chi` Draine fields and among `n_e` electrons per cm³ (Weingartner &
/// Draine 2001, ApJ 563, 842, equation 8).
pub(super) fn recombination_on_grains(temperature: f64, chi: f64, n_e: f64) -> f64 {
    let psi = 1.7 * chi * temperature.sqrt() / n_e;
    let inner = 1.0 + 508.7 * temperature.powf(0.01586) * psi.powf(-0.4723 - 1.102e-5 * temperature.ln());
    12.25e-14 / (1.0 + 8.074e-6 * psi.powf(1.378) * inner)
}

/// K, at a radius in pc and behind a column of H nuclei in cm⁻², where dust alone has dimmed the light and heats itself by it
/// (the paper, equation 46). Optical light is as strong as the photoelectric band, in Draine fields.
pub(super) fn dust_temperature(radius: f64, column: f64, z: f64) -> f64 {
    let [lyc, lw, pe] = [0, 1, 2].map(|band| {
        let sigma = CROSS_SECTIONS[band];
        sigma * LUMINOSITIES[band] * (-sigma * z * column).exp() / (4.0 * PI * (radius * PC).powi(2))
    });
    let optical = pe * (1.0 + CROSS_SECTIONS[1] * DRAINE_J_LW / (CROSS_SECTIONS[2] * DRAINE_J_PE));
    // It emits with a cross section of 2e-25 (T / 10 K)² cm².
    ((lyc + lw + pe + optical) / (2e-27 * C_LIGHT * A_RADIATION)).powf(1.0 / 6.0)
}

/// A uniform, isothermal H II region, whose dust takes a fixed fraction of the photons.
pub(super) struct Expansion {
    /// The Strömgren radius at the start, pc.
    pub stromgren: f64,
    /// The fraction of the ionizing photons that the gas absorbs.
    pub f_ion: f64,
    /// The ionized gas's isothermal speed of sound, cm/s.
    sound: f64,
}

impl Expansion {
    /// With the dusty Strömgren sphere of Petrosian, Silk & Field (1972), integrated outwards. The temperature is in K.
    pub fn new(z: f64, temperature: f64) -> Self {
        let (rate, step) = (recombination(temperature) * N_H * N_H, 1e-3 * PC);
        let (mut radius, mut photons) = (0.0, PHOTONS);
        while photons > 0.0 {
            photons -= (4.0 * PI * (radius + 0.5 * step).powi(2) * rate + photons * CROSS_SECTIONS[0] * z * N_H) * step;
            radius += step;
        }
        let sound = (2.1 * K_B * temperature / (1.4 * M_H)).sqrt();
        Self { stromgren: radius / PC, f_ion: 4.0 / 3.0 * PI * radius.powi(3) * rate / PHOTONS, sound }
    }

    /// pc, at a time in Myr (Hosokawa & Inutsuka 2006; the paper's R_IF in section 7.5.1).
    pub fn front(&self, time: f64) -> f64 {
        let crossings = time * MYR * self.sound / (self.stromgren * PC);
        self.stromgren * (1.0 + 1.75 * (4.0_f64 / 3.0).sqrt() * crossings).powf(4.0 / 7.0)
    }

    /// The mass in g that a sphere of this radius in cm held at the start.
    fn swept(radius: f64) -> f64 {
        4.0 / 3.0 * PI * DENSITY * radius.powi(3)
    }

    /// The ionized gas's density over that at the start, where the front is at this radius in cm.
    fn dilution(&self, radius: f64) -> f64 {
        (self.stromgren * PC / radius).powf(1.5)
    }

    /// Solar masses (the paper's M_ion, with that front).
    pub fn ionized_mass(&self, time: f64) -> f64 {
        let radius = self.front(time) * PC;
        Self::swept(radius) * self.dilution(radius) / M_SUN
    }

    /// Solar masses times km/s (the paper's p_r, with that front).
    pub fn momentum(&self, time: f64) -> f64 {
        let radius = self.front(time) * PC;
        Self::swept(radius) * self.sound * (4.0 / 3.0 * self.dilution(radius)).sqrt() / (M_SUN * KM)
    }

    /// The factor by which the light's force raises that momentum: d(M dR/dt)/dt = 4π R² ρ_ion c_s² + L/c for a thin shell
    /// (Krumholz & Matzner 2009), from the same start.
    pub fn gain_by_light(&self, time: f64) -> f64 {
        const STEPS: u32 = 10_000;
        let (dt, force) = (time * MYR / f64::from(STEPS), LUMINOSITIES.iter().sum::<f64>() / C_LIGHT);
        let (mut radius, mut momentum) = (self.stromgren * PC, self.momentum(0.0) * M_SUN * KM);
        for _ in 0..STEPS {
            momentum += dt * (4.0 * PI * (radius * self.sound).powi(2) * DENSITY * self.dilution(radius) + force);
            radius += dt * momentum / Self::swept(radius);
        }
        momentum / (self.momentum(time) * M_SUN * KM)
    }
}
