//! The radiation field, from what the cells have absorbed.

use photism_core::constants::C_LIGHT;
use photism_core::shielding;
use photism_simd::Real;

use crate::medium::{FOR_CARBON, FOR_H2, FORCE, Medium};
use crate::ray::{LW, LYC, OPTICAL, PE};

/// A cell's mean radiation field. Each band's is `c E = 4π J`, in erg/s/cm².
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Light<T = f64> {
    /// The Lyman continuum.
    pub lyc: T,
    /// The photoelectric band.
    pub pe: T,
    /// The Lyman-Werner band.
    pub lw: T,
    /// The Lyman-Werner band after self-shielding by H2.
    pub lw_for_h2: T,
    /// The Lyman-Werner band after the shielding of C.
    pub lw_for_carbon: T,
    /// The photoelectric band without dust; where that is not [traced](crate::Settings::unattenuated), the same as `pe`.
    pub pe_unattenuated: T,
    /// Optical light from sources.
    pub optical: T,
    /// The gas's opacity that the rays met, per cm.
    pub gas_opacity: T,
    /// The momentum absorbed by gas and dust, dyn/cm³.
    pub force: [T; 3],
    /// The power absorbed by gas and dust, erg/s/cm³.
    pub absorbed: T,
}

impl<T: Copy> Light<T> {
    /// Its values, in order.
    #[inline(always)]
    pub fn to_array(self) -> [T; 12] {
        let Self {
            lyc,
            pe,
            lw,
            lw_for_h2,
            lw_for_carbon,
            pe_unattenuated,
            optical,
            gas_opacity,
            force: [x, y, z],
            absorbed,
        } = self;
        [lyc, pe, lw, lw_for_h2, lw_for_carbon, pe_unattenuated, optical, gas_opacity, x, y, z, absorbed]
    }

    /// The inverse of [`Light::to_array`].
    #[inline(always)]
    pub fn from_array(values: [T; 12]) -> Self {
        let [lyc, pe, lw, lw_for_h2, lw_for_carbon, pe_unattenuated, optical, gas_opacity, x, y, z, absorbed] = values;
        Self {
            lyc,
            pe,
            lw,
            lw_for_h2,
            lw_for_carbon,
            pe_unattenuated,
            optical,
            gas_opacity,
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
        let absorbed = self.medium.contents(offsets).1[PE];
        let share = (self.medium.of_background(offsets, absorbed) / absorbed.at_least(f64::MIN_POSITIVE)).at_most(1.0);
        let depth = -(light.pe * share * unattenuated.recip()).at_least(f64::MIN_POSITIVE).ln();
        shielding::optical_light_by_lane(depth.at_least(0.0)) * unattenuated + light.pe * share.complement()
    }

    /// In the cells at these offsets, from `E = Σ ΔL / (α ΔV c)`.
    #[inline(always)]
    pub fn at<R: Real<Scalar = f64>>(&self, offsets: R) -> Light<R> {
        let ((absorbers, absorbed, [bare, optical]), units) = (self.medium.contents(offsets), &self.medium.units);
        let per_volume = units.power / self.cell_volume;
        let (mut scale, per_area) = (units.opacities(absorbers), per_volume * units.length);
        for band in 0..4 {
            scale[band] = R::splat(per_area) / scale[band];
        }
        let (pe, per_power) = (absorbed[PE] * scale[PE], per_volume / C_LIGHT);
        Light {
            lyc: absorbed[LYC] * scale[LYC],
            pe,
            lw: absorbed[LW] * scale[LW],
            lw_for_h2: absorbed[FOR_H2] * scale[LW],
            lw_for_carbon: absorbed[FOR_CARBON] * scale[LW],
            pe_unattenuated: if self.has_unattenuated { bare * per_area + self.background.unwrap_or(0.0) } else { pe },
            optical: optical * scale[OPTICAL],
            gas_opacity: absorbers[0] * units.length.recip(),
            force: [absorbed[FORCE] * per_power, absorbed[FORCE + 1] * per_power, absorbed[FORCE + 2] * per_power],
            absorbed: (absorbed[LYC] + absorbed[PE] + absorbed[LW] + optical) * per_volume,
        }
    }
}
