//! The choice of instruction set.

use fearless_simd::Level;

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Isa(pub(crate) Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    /// What every processor of the target has: SSE2, NEON, SIMD128, or plain arithmetic.
    Baseline,
}

impl Isa {
    /// The sets that this processor has, the fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
        let level = Level::try_detect().unwrap_or(Level::baseline());
        [
            #[cfg(target_arch = "x86_64")]
            level.as_avx512().map(|_| Kind::Avx512),
            #[cfg(target_arch = "x86_64")]
            level.as_avx2().map(|_| Kind::Avx2),
            Some(Kind::Baseline),
        ]
        .into_iter()
        .flatten()
        .map(Self)
    }

    /// The fastest set.
    pub fn best() -> Self {
        Self::available().next().unwrap_or(Self(Kind::Baseline))
    }

    /// `avx512`, `avx2`, `neon`, `simd128` or `portable`.
    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 => "avx512",
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => "avx2",
            Kind::Baseline if cfg!(all(target_arch = "aarch64", target_feature = "neon")) => "neon",
            Kind::Baseline if cfg!(all(target_arch = "wasm32", target_feature = "simd128")) => "simd128",
            Kind::Baseline => "portable",
        }
    }
}
