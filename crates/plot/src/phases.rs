//! Phase diagrams: the mass by density and temperature, and by density and pressure.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::axis::Axis;
use crate::colours::Colours;
use crate::curve::{Curve, Stroke};
use crate::look::{DENSITY, Look, PRESSURE, TEMPERATURE};
use crate::map::Map;
use crate::panel::Panel;

const BINS_PER_DECADE: f64 = 20.0;
/// Empty bins at each side.
const MARGIN: i32 = 6;

/// A curve on which heating and cooling balance.
pub struct Equilibrium {
    /// Its conditions, for the key.
    pub label: String,
    /// Each is the density of H nuclei, the temperature and the pressure over k.
    pub states: Vec<[f64; 3]>,
}

/// The mass by bin of density and of temperature, and of density and of pressure.
#[derive(Default)]
pub struct Phases([BTreeMap<[i32; 2], f64>; 2]);

fn edge(bin: i32) -> f64 {
    10_f64.powf(f64::from(bin) / BINS_PER_DECADE)
}

fn span(bins: &BTreeMap<[i32; 2], f64>, axis: usize) -> Range<i32> {
    let places = || bins.keys().map(|bin| bin[axis]);
    places().min().unwrap_or(0) - MARGIN..places().max().unwrap_or(0) + 1 + MARGIN
}

impl Phases {
    /// A `mass` in M☉, at a state like those of an [`Equilibrium`].
    pub(crate) fn add(&mut self, [n_h, temperature, pressure]: [f64; 3], mass: f64) {
        for (bins, height) in self.0.iter_mut().zip([temperature, pressure]) {
            *bins.entry([n_h, height].map(|value| (value.log10() * BINS_PER_DECADE).floor() as i32)).or_default() +=
                mass;
        }
    }

    /// The edges of the diagrams' bins of density.
    pub fn densities(&self) -> Vec<f64> {
        let bins = span(&self.0[0], 0);
        (bins.start..=bins.end).map(edge).collect()
    }

    /// Both diagrams, with `equilibria` over them.
    pub fn panels(&self, equilibria: &[Equilibrium]) -> Vec<Panel> {
        let panel = |(height, label): (usize, &str)| {
            let bins = &self.0[height];
            let [xs, ys] = [0, 1].map(|axis| span(bins, axis));
            let axis = |label: &str, bins: &Range<i32>| {
                Axis::logarithmic(label, [bins.start, bins.end].map(edge).into_iter(), 700.0)
            };
            let row = |y: i32| xs.clone().map(move |x| bins.get(&[x, y]).copied().unwrap_or(f64::NAN));
            let values: Vec<f64> = ys.clone().flat_map(row).collect();
            let scale = Look::new("mass in bins of 0.05 dex [M☉]", Colours::Viridis, 6.0).scale(&values);
            let curve = |(i, Equilibrium { label, states }): (usize, &Equilibrium)| {
                let points = states.iter().map(|state| (state[0], state[1 + height]));
                Curve::through(label, points).looking(if i == 0 { Curve::BLACK } else { i }, Stroke::line(i))
            };
            let map = Map::new([axis(DENSITY, &xs), axis(label, &ys)], scale, values, xs.len());
            Panel::Map(Map { curves: equilibria.iter().enumerate().map(curve).collect(), ..map })
        };
        [TEMPERATURE, PRESSURE].into_iter().enumerate().map(panel).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::figure::Figure;

    #[test]
    fn both_diagrams_have_the_equilibrium_and_the_key_names_it_once() {
        let (mut phases, states) = (Phases::default(), vec![[0.5, 7000.0, 3900.0], [50.0, 70.0, 3850.0]]);
        states.iter().for_each(|&state| phases.add(state, 1.0));
        let panels = phases.panels(&[Equilibrium { label: "equilibrium".into(), states }]);
        let ends: Vec<_> = panels.iter().map(|panel| panel.map().unwrap().curves[0].points[1]).collect();
        assert_eq!(ends, [(50.0, 70.0), (50.0, 3850.0)]);
        let drawing = Figure::in_rows(String::new(), panels, (800, 600)).drawing();
        assert_eq!(drawing.texts().filter(|text| text.words == "equilibrium").count(), 1);
    }
}
