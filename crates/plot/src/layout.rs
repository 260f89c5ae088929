//! Where a row's panels and their legends go. A row is as tall as what is in it needs, so nothing overlaps.

use crate::chart::Traced;
use crate::drawing::{Drawing, Point, Rect, Text};
use crate::frame::{AXIS_HEIGHT, OVERHANG, TITLE_TEXT, axis_width};
use crate::legend::{Entry, Legend};
use crate::map::Map;
use crate::panel::Panel;
use crate::scale::BAR_HEIGHT;

/// Below a row, so that its axes' titles are not taken for the next row's.
pub(crate) const BETWEEN_ROWS: f64 = 36.0;
const BELOW_LEGEND: f64 = 12.0;
/// What a chart's title takes above its frame.
const TITLE_HEIGHT: f64 = TITLE_TEXT + 12.0;

/// The room that each panel of a row has.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    /// With its axes.
    pub width: f64,
    /// The most that a frame may have.
    pub frame_height: f64,
    /// Before a frame, for its vertical axis.
    pub margin: f64,
}

impl Room {
    /// With one margin for all `panels`, so that their frames line up.
    pub fn new<'a>(panels: impl Iterator<Item = &'a Panel>, [width, frame_height]: [f64; 2]) -> Self {
        // The labels depend on the frame's height, which depends on the margin.
        let needed = |panel: &Panel| {
            let heights = [100.0, 140.0, 180.0].map(|axes| panel.frame_size([width - axes, frame_height])[1]);
            heights.map(|height| axis_width(panel.vertical_axis(), height))
        };
        Self { width, frame_height, margin: (panels.flat_map(needed).fold(0.0, f64::max) + 8.0).ceil() }
    }

    fn for_frame(&self) -> [f64; 2] {
        [self.width - self.margin - OVERHANG, self.frame_height]
    }
}

enum Content<'a> {
    Map(&'a Map),
    /// With its legend's place in the frame, if it has one there.
    Chart(Traced<'a>, Option<(Legend, Point)>),
}

struct Placed<'a> {
    content: Content<'a>,
    /// Its top is 0 until the row is drawn.
    frame: Rect,
    /// A legend that has no clear place in the frame.
    outside: Vec<Entry>,
}

impl<'a> Placed<'a> {
    fn new(panel: &'a Panel, left: f64, room: Room, shares_legend: bool) -> Self {
        let size = panel.frame_size(room.for_frame());
        let left = (left + room.margin + 0.5 * (room.for_frame()[0] - size[0])).floor();
        let (frame, mut outside) = (Rect::new([left, 0.0], size), Vec::new());
        let content = match panel {
            Panel::Map(map) => Content::Map(map),
            Panel::Chart(chart) => {
                let traced = chart.traced();
                let entries = traced.entries();
                let legend = Legend::in_one_column(&entries);
                let place = if entries.is_empty() || shares_legend {
                    None
                } else {
                    traced.clear_place(&legend, &Rect::new([0.0; 2], size))
                };
                if place.is_none() {
                    outside = entries;
                }
                Content::Chart(traced, place.map(|place| (legend, place)))
            }
        };
        Self { content, frame, outside }
    }

    fn title(&self) -> Option<&str> {
        let Content::Chart(traced, _) = &self.content else { return None };
        Some(traced.chart.title.as_str()).filter(|title| !title.is_empty())
    }

    fn is_bare_chart(&self) -> bool {
        matches!(self.content, Content::Chart(_, None)) && self.outside.is_empty()
    }
}

/// Gives the first panel every label of the row, once.
fn merge_legends(row: &mut [Placed]) {
    let Some((first, others)) = row.split_first_mut() else { return };
    for entry in others.iter_mut().flat_map(|placed| std::mem::take(&mut placed.outside)) {
        if first.outside.iter().all(|known| known.label != entry.label) {
            first.outside.push(entry);
        }
    }
}

/// Draws `panels` side by side below `top`, and returns where they end.
pub(crate) fn draw_row(drawing: &mut Drawing, panels: &[Panel], room: Room, top: f64, shares_legend: bool) -> f64 {
    let place = |(i, panel)| Placed::new(panel, i as f64 * room.width, room, shares_legend);
    let mut row: Vec<Placed> = panels.iter().enumerate().map(place).collect();
    if shares_legend {
        merge_legends(&mut row);
    }
    let titles = if row.iter().any(|placed| placed.title().is_some()) { TITLE_HEIGHT } else { 0.0 };
    // A legend above a chart spreads over those after it that have none.
    let above = |(i, placed): (usize, &Placed)| {
        let last = row[i + 1..].iter().take_while(|next| next.is_bare_chart()).last().unwrap_or(placed);
        Legend::within(&placed.outside, last.frame.right() + 0.5 * OVERHANG - placed.frame.left)
    };
    let legends: Vec<Legend> = row.iter().enumerate().map(above).collect();
    let heads = row.iter().zip(&legends).map(|(placed, legend)| match placed.content {
        Content::Map(_) => BAR_HEIGHT,
        Content::Chart(..) if placed.outside.is_empty() => 0.0,
        Content::Chart(..) => legend.size()[1] + BELOW_LEGEND,
    });
    let top = (top + heads.fold(0.0, f64::max) + titles).ceil();
    for (placed, legend) in row.iter().zip(&legends) {
        let frame = Rect { top, ..placed.frame };
        match &placed.content {
            Content::Map(map) => map.draw(drawing, &frame),
            Content::Chart(chart, inside) => chart.draw(drawing, &frame, inside.as_ref()),
        }
        if let Some(title) = placed.title() {
            let middle = [frame.left + 0.5 * frame.width, top - 0.5 * TITLE_HEIGHT];
            drawing.write(Text::centred(title, TITLE_TEXT, middle).within(frame.width));
        }
        legend.draw(drawing, [frame.left, top - titles - BELOW_LEGEND - legend.size()[1]]);
    }
    top + row.iter().map(|placed| placed.frame.height).fold(0.0, f64::max) + AXIS_HEIGHT
}
