//! Sources and star particles, as marks on a map.

use std::f64::consts::PI;

use photism_core::constants::{M_SUN, MYR};

use crate::colours::blend;
use crate::drawing::{BLACK, Colour, Drawing, Pen, Point, Rect, Shape, WHITE};
use crate::legend::{Entry, Sample};

/// The colours of the youngest particles and of the oldest, and the age from which that holds.
const BY_AGE: [Colour; 2] = [[120, 240, 255], [255, 70, 50]];
const OLDEST_MYR: f64 = 40.0;
const SOURCE_RADIUS: f64 = 11.0;

/// A particle, in cgs.
#[derive(Clone, Copy)]
pub struct Star {
    /// In the grid.
    pub position: [f64; 3],
    /// It sets the mark's size.
    pub mass: f64,
    /// It sets the mark's colour.
    pub age: f64,
}

/// All that is marked on a grid's maps.
#[derive(Default)]
pub struct Marks {
    /// The positions of the sources that shine, cm.
    pub sources: Vec<[f64; 3]>,
    /// Drawn as discs.
    pub particles: Vec<Star>,
}

#[derive(Clone, Copy)]
enum Symbol {
    Source { radius: f64 },
    Particle { radius: f64, oldness: f64 },
}

impl Symbol {
    fn draw(self, drawing: &mut Drawing, [x, y]: Point) {
        match self {
            Self::Source { radius } => {
                let corner = |i: u8| {
                    let (reach, (sin, cos)) =
                        (radius * [1.0, 0.42][usize::from(i % 2)], (f64::from(i) * PI / 5.0).sin_cos());
                    [x + reach * sin, y - reach * cos]
                };
                let corners: Vec<Point> = (0..10).map(corner).collect();
                drawing.outline(&corners, Pen::solid(BLACK, 2.5));
                drawing.add(Shape::Polygon(corners, WHITE));
            }
            Self::Particle { radius, oldness } => {
                drawing.add(Shape::Discs(vec![[x, y]], radius as f32 + 1.2, BLACK));
                drawing.add(Shape::Discs(vec![[x, y]], radius as f32, blend(&BY_AGE, oldness)));
            }
        }
    }
}

/// A symbol, and its place as shares of a map's width and height.
pub(crate) struct Mark {
    symbol: Symbol,
    pub place: Point,
}

impl Mark {
    pub fn draw(&self, drawing: &mut Drawing, frame: &Rect) {
        self.symbol.draw(drawing, frame.at(self.place));
    }
}

impl Marks {
    /// `project` gives a position's place on a map.
    pub(crate) fn projected(&self, project: impl Fn([f64; 3]) -> Point) -> Vec<Mark> {
        // Many sources must not hide the map.
        let radius = (SOURCE_RADIUS * (20.0 / self.sources.len() as f64).powf(0.25)).clamp(3.0, SOURCE_RADIUS);
        let sources = self.sources.iter().map(|&position| (Symbol::Source { radius }, position));
        let particles = self.particles.iter().map(|star| {
            let radius = (2.0 * (star.mass / M_SUN).log10() - 1.0).clamp(2.0, 11.0);
            (Symbol::Particle { radius, oldness: star.age / (OLDEST_MYR * MYR) }, star.position)
        });
        let marks = particles.chain(sources).map(|(symbol, position)| Mark { symbol, place: project(position) });
        marks.filter(|mark| mark.place.iter().all(|share| share.is_finite())).collect()
    }

    /// What explains the kinds that it has.
    pub(crate) fn key(&self) -> Vec<Entry> {
        let source = Sample::Symbol(|drawing, at| Symbol::Source { radius: SOURCE_RADIUS }.draw(drawing, at));
        let young = Sample::Symbol(|drawing, at| Symbol::Particle { radius: 6.0, oldness: 0.0 }.draw(drawing, at));
        let old = Sample::Symbol(|drawing, at| Symbol::Particle { radius: 6.0, oldness: 1.0 }.draw(drawing, at));
        let mut key = Vec::new();
        if !self.sources.is_empty() {
            key.push(Entry::new("source, projected", source));
        }
        if !self.particles.is_empty() {
            key.push(Entry::new("newborn star particle, projected; size shows mass", young));
            key.push(Entry::new(&format!("aged {OLDEST_MYR} Myr or more"), old));
        }
        key
    }
}
