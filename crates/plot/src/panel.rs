//! The parts of a figure.

use crate::axis::Axis;
use crate::chart::Chart;
use crate::map::Map;

/// One part of a figure.
pub enum Panel {
    /// Curves.
    Chart(Chart),
    /// An image with a colour bar.
    Map(Map),
}

impl Panel {
    pub(crate) fn map(&self) -> Option<&Map> {
        if let Self::Map(map) = self { Some(map) } else { None }
    }

    pub(crate) fn vertical_axis(&self) -> &Axis {
        match self {
            Self::Chart(chart) => &chart.y,
            Self::Map(map) => &map.y,
        }
    }

    /// The size of its frame in this room, in whole pixels.
    pub(crate) fn frame_size(&self, [width, height]: [f64; 2]) -> [f64; 2] {
        let size = match self.map().and_then(Map::aspect) {
            Some(aspect) => [width.min(height * aspect), height.min(width / aspect)],
            None => [width, height.min(width)],
        };
        size.map(f64::floor)
    }
}
