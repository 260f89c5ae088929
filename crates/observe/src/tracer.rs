//! What can be observed.

/// A spectral line, which gives a cube.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Line {
    /// The 21 cm line.
    HI,
    /// That from the rotational level J.
    CO(usize),
    /// At 158 µm.
    CII158,
    /// At 609 µm.
    CI609,
    /// At 370 µm.
    CI370,
    /// At 63 µm.
    OI63,
    /// At 145 µm.
    OI145,
}

/// What gives a map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Map {
    /// From recombination, dimmed by dust.
    Halpha,
    /// Thermal radio emission.
    FreeFree,
    /// Thermal emission, polarized by the magnetic field.
    Dust,
    /// The column of electrons.
    DispersionMeasure,
    /// Faraday rotation through the grid.
    RotationMeasure,
}

/// A line or a map, and its names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tracer {
    /// As users type it.
    pub name: &'static str,
    /// As it is printed.
    pub title: &'static str,
    /// Which it is.
    pub kind: Kind,
}

/// Of a [`Tracer`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// It has channels.
    Line(Line),
    /// It has none.
    Map(Map),
}

impl Tracer {
    /// All of them.
    pub const ALL: [Self; 14] = [
        Self::line("HI", "H I 21 cm", Line::HI),
        Self::line("CO1-0", "CO 1–0", Line::CO(1)),
        Self::line("CO2-1", "CO 2–1", Line::CO(2)),
        Self::line("CO3-2", "CO 3–2", Line::CO(3)),
        Self::line("CII158", "[C II] 158 µm", Line::CII158),
        Self::line("CI609", "[C I] 609 µm", Line::CI609),
        Self::line("CI370", "[C I] 370 µm", Line::CI370),
        Self::line("OI63", "[O I] 63 µm", Line::OI63),
        Self::line("OI145", "[O I] 145 µm", Line::OI145),
        Self::map("Halpha", "Hα", Map::Halpha),
        Self::map("free-free", "Free-free emission", Map::FreeFree),
        Self::map("dust", "Dust", Map::Dust),
        Self::map("DM", "Dispersion measure", Map::DispersionMeasure),
        Self::map("RM", "Rotation measure", Map::RotationMeasure),
    ];

    const fn line(name: &'static str, title: &'static str, line: Line) -> Self {
        Self { name, title, kind: Kind::Line(line) }
    }

    const fn map(name: &'static str, title: &'static str, map: Map) -> Self {
        Self { name, title, kind: Kind::Map(map) }
    }

    /// In any letter case.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|tracer| tracer.name.eq_ignore_ascii_case(name))
    }
}
