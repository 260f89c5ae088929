//! The radiation field, from what the cells have absorbed.

use photism_core::constants::C_LIGHT;
use photism_core::shielding;
use photism_simd::Real;

use crate::medium::{Contents, DUST, FOR_CARBON, FOR_H2, FORCE, GAS, Medium};
use crate::ray::{LW, LYC, OPTICAL, PE};

/// The numbers in a [`Light`].
pub const LIGHT_VALUES: usize = 13;

/// A cell's mean radiation field. Each band's is `c E = 4π J`, in erg/s/cm² (Kim et al. 2023, equation 49). Over
/// Draine's field it is the `χ` of their equations 7 to 10.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Light<T = f64> {
    /// The Lyman continuum.
    pub lyc: T,
    /// The photoelectric band.
    pub pe: T,
    /// The Lyman-Werner band.
    pub lw: T,
    /// The Lyman-Werner band after self-shielding by H2 (equation 51), which gives `χ_H2` (equation 53).
    pub lw_for_h2: T,
    /// The Lyman-Werner band after the shielding of C.
    pub lw_for_carbon: T,
    /// The photoelectric band without dust; where that is not [traced](crate::Settings::unattenuated), the same as
    /// `pe`. Their ratio gives the effective optical depth (equation 54).
    pub pe_unattenuated: T,
    /// Optical light from sources.
    pub optical: T,
    /// The gas's opacity that the rays met, per cm.
    pub gas_opacity: T,
    /// The [dust](crate::Absorbers::dust) that they met.
    pub dust: T,
    /// The momentum absorbed by gas and dust, dyn/cm³: `Σ α F / c` over the bands, with the flux `F` of equation 50.
    pub force: [T; 3],
    /// The power absorbed by gas and dust, erg/s/cm³.
    pub absorbed: T,
}

impl<T: Copy> Light<T> {
    /// Its values, in order.
    #[inline(always)]
    pub fn to_array(self) -> [T; LIGHT_VALUES] {
        let Self {
            lyc,
            pe,
            lw,
            lw_for_h2,
            lw_for_carbon,
            pe_unattenuated,
            optical,
            gas_opacity,
            dust,
            force: [x, y, z],
            absorbed,
        } = self;
        [lyc, pe, lw, lw_for_h2, lw_for_carbon, pe_unattenuated, optical, gas_opacity, dust, x, y, z, absorbed]
    }

    /// The inverse of [`Light::to_array`].
    #[inline(always)]
    pub fn from_array(values: [T; LIGHT_VALUES]) -> Self {
        let [lyc, pe, lw, lw_for_h2, lw_for_carbon, pe_unattenuated, optical, gas_opacity, dust, x, y, z, absorbed] =
            values;
        Self {
            lyc,
            pe,
            lw,
            lw_for_h2,
            lw_for_carbon,
            pe_unattenuated,
            optical,
            gas_opacity,
            dust,
            force: [x, y, z],
            absorbed,
        }
    }
}

/// The field in one block.
#[derive(Clone, Copy)]
pub struct Lit<'a> {
    pub(crate) medium: &'a Medium,
    pub(crate) cell_volume: f64,
    /// The photoelectric band of the light from outside, without dust.
    pub(crate) background: Option<f64>,
    pub(crate) has_unattenuated: bool,
}

impl Lit<'_> {
    /// False if no cell has ionizing light.
    pub fn is_ionized(&self) -> bool {
        self.medium.is_ionized
    }

    /// The optical light that warms the dust of the cells at these offsets, as the photoelectric band that would come
    /// with it in the open. That from outside gets deeper than its photoelectric band (Kim et al. 2023, section 7.1.2);
    /// that of sources is taken to follow theirs.
    #[inline(always)]
    pub fn warming<R: Real<Scalar = f64>>(&self, offsets: R, light: &Light<R>) -> R {
        let Some(unattenuated) = self.background.filter(|&flux| flux > 0.0) else { return light.pe };
        let absorbed = self.medium.contents(offsets).absorbed[PE];
        let share = (self.medium.of_background(offsets, absorbed) / absorbed.at_least(f64::MIN_POSITIVE)).at_most(1.0);
        // Equation 54, for the light from outside alone.
        let tau_eff = -(light.pe * share * unattenuated.recip()).at_least(f64::MIN_POSITIVE).ln();
        shielding::optical_light_by_lane(tau_eff.at_least(0.0)) * unattenuated + light.pe * share.complement()
    }

    /// In the cells at these offsets, from `E = Σ ΔL / (α ΔV c)` (Kim et al. 2023, equations 49 to 51).
    #[inline(always)]
    pub fn at<R: Real<Scalar = f64>>(&self, offsets: R) -> Light<R> {
        let Contents { absorbers, absorbed, extras } = self.medium.contents(offsets);
        let units = &self.medium.units;
        let per_volume = units.power / self.cell_volume;
        let per_area = per_volume * units.length;
        let to_force = per_volume / C_LIGHT;
        // `1 / (α ΔV)` by band.
        let mut to_flux = units.opacities(absorbers);
        for band in 0..4 {
            to_flux[band] = R::splat(per_area) / to_flux[band];
        }
        let pe = absorbed[PE] * to_flux[PE];
        Light {
            lyc: absorbed[LYC] * to_flux[LYC],
            pe,
            lw: absorbed[LW] * to_flux[LW],
            lw_for_h2: absorbed[FOR_H2] * to_flux[LW],
            lw_for_carbon: absorbed[FOR_CARBON] * to_flux[LW],
            pe_unattenuated: if self.has_unattenuated {
                extras.unattenuated * per_area + self.background.unwrap_or(0.0)
            } else {
                pe
            },
            optical: extras.optical * to_flux[OPTICAL],
            gas_opacity: absorbers[GAS] * units.length.recip(),
            dust: absorbers[DUST] * units.length.recip(),
            force: [absorbed[FORCE] * to_force, absorbed[FORCE + 1] * to_force, absorbed[FORCE + 2] * to_force],
            absorbed: (absorbed[LYC] + absorbed[PE] + absorbed[LW] + extras.optical) * per_volume,
        }
    }
}
