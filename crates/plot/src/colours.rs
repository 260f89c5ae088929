//! Colour maps.

use crate::drawing::Colour;

/// Two that rise steadily in lightness, and one that is lightest in its middle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Colours {
    Viridis,
    Heat,
    Diverging,
}

const VIRIDIS: [Colour; 9] = [
    [68, 1, 84],
    [71, 45, 123],
    [59, 82, 139],
    [44, 114, 142],
    [33, 145, 140],
    [40, 174, 128],
    [94, 201, 98],
    [173, 220, 48],
    [253, 231, 37],
];
const HEAT: [Colour; 5] = [[5, 5, 25], [85, 20, 110], [185, 55, 85], [248, 140, 15], [252, 250, 170]];
const DIVERGING: [Colour; 5] = [[20, 55, 125], [85, 150, 205], [232, 230, 226], [222, 115, 85], [125, 15, 35]];

/// The colour at a `share` of the way through evenly spaced `stops`. Beyond an end, it is that end's.
pub(crate) fn blend(stops: &[Colour], share: f64) -> Colour {
    let place = if share > 0.0 { share.min(1.0) } else { 0.0 } * (stops.len() - 1) as f64;
    let below = (place as usize).min(stops.len() - 2);
    [0, 1, 2].map(|part| {
        let [from, to] = [below, below + 1].map(|stop| f64::from(stops[stop][part]));
        (from + (place - below as f64) * (to - from)).round() as u8
    })
}

impl Colours {
    pub fn at(self, share: f64) -> Colour {
        let stops: &[Colour] = match self {
            Self::Viridis => &VIRIDIS,
            Self::Heat => &HEAT,
            Self::Diverging => &DIVERGING,
        };
        blend(stops, share)
    }
}
