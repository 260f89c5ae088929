//! The numbers that the vector lanes and the cells hold.

use bytemuck::Pod;
use photism_mesh::Grid;
use photism_simd::{Real, Scalar};

use crate::absorbers::CrossSections;
use crate::settings::Settings;
use crate::source::Source;

/// Dust absorbs this many times more in the photoelectric band than in the optical (Kim et al. 2023, section 6.2).
const PE_OVER_OPTICAL: f64 = 2.7;

/// The brightest light is about this many units, which leaves `f32` 68 decades below it and 8 for sums.
const BRIGHTEST: f64 = (1_u128 << 100) as f64;

/// `f32` or `f64`.
pub(crate) trait Number: Scalar + Pod {}
impl<S: Scalar + Pod> Number for S {}

/// Evaluates `$work` with `$number` as the [`Number`] of these [`Units`].
macro_rules! in_precision {
    ($units:expr, $number:ident => $work:expr) => {
        if $units.is_single {
            type $number = f32;
            $work
        } else {
            type $number = f64;
            $work
        }
    };
}
pub(crate) use in_precision;

/// Units in which a trace fits the range of `f32`. They are powers of two, so converting rounds nothing.
#[derive(Clone, Copy)]
pub(crate) struct Units {
    pub is_single: bool,
    /// About a cell's side, cm.
    pub length: f64,
    /// erg/s.
    pub power: f64,
    pub dust: CrossSections,
    /// Every cell absorbs at least this much in a unit of length, so that the absorbed light always measures the field.
    least_opacity: f64,
}

impl Units {
    pub fn new(grid: &Grid, settings: &Settings, dust: CrossSections, sources: &[Source]) -> Self {
        let length = power_of_two(grid.cell_volume().cbrt());
        let is_single = settings.is_single(grid);
        let beam = settings.background.map_or(0.0, |outside| outside.pe.max(outside.lw) * length * length);
        let brightest = sources.iter().flat_map(Source::by_band).fold(beam, f64::max);
        let power = power_of_two(brightest.max(1e-200)) / BRIGHTEST;
        Self { is_single, length, power, dust, least_opacity: if is_single { 1e-12 } else { 1e-40 } }
    }

    /// The nearest to `value` that a lane can hold in this `unit`. A limit must be one, or lanes that stop at it
    /// could hand back a ray that has not reached it.
    pub fn rounded(&self, value: f64, unit: f64) -> f64 {
        if self.is_single { f64::from((value / unit) as f32) * unit } else { value }
    }

    /// The absorption coefficient `α` of Kim et al. (2023, equation 6) by band, per unit of length, from a row of a
    /// [medium](crate::medium::Medium)'s absorbers.
    #[inline(always)]
    pub fn opacities<R: Real>(&self, [gas, dust, ..]: [R; 4]) -> [R; 4] {
        let least = R::splat(self.least_opacity);
        let CrossSections { lyc, pe, lw } = self.dust;
        [dust * lyc + gas + least, dust * pe + least, dust * lw + least, dust * (pe / PE_OVER_OPTICAL) + least]
    }
}

/// The largest that is not above `value`.
fn power_of_two(value: f64) -> f64 {
    f64::from_bits(value.to_bits() & f64::INFINITY.to_bits())
}
