//! The box around a panel, with its two axes.

use crate::axis::Axis;
use crate::drawing::{BLACK, Drawing, Pen, Point, Rect, Shape, Text};
use crate::ticks::{TICK_TEXT, Ticks};

pub(crate) const TITLE_TEXT: f64 = 23.0;
pub(crate) const RULE: Pen = Pen::solid(BLACK, 1.5);
const GRID: Pen = Pen::solid([232; 3], 1.0);
const TICK: f64 = 7.0;
/// Between an axis and its ticks' labels, and between those and its title.
const TO_LABELS: f64 = TICK + 4.0;
const TO_TITLE: f64 = 10.0;
/// What a horizontal axis takes with its labels and its title.
pub(crate) const AXIS_HEIGHT: f64 = TO_LABELS + TICK_TEXT + TO_TITLE + TITLE_TEXT;
/// How far a label or a title may reach past a frame's side.
pub(crate) const OVERHANG: f64 = 40.0;

fn draw_marks(drawing: &mut Drawing, ticks: &Ticks, at: impl Fn(f64) -> Point, outwards: Point) {
    let labelled = ticks.labelled.iter().map(|&(share, _)| (share, TICK));
    for (share, length) in labelled.chain(ticks.minor.iter().map(|&share| (share, 0.55 * TICK))) {
        let tip = [0, 1].map(|axis| at(share)[axis] + length * outwards[axis]);
        drawing.add(Shape::Line(vec![at(share), tip], RULE));
    }
}

/// The side of a box that a horizontal axis runs along.
#[derive(Clone, Copy)]
pub(crate) enum Side {
    Bottom,
    Top,
}

pub(crate) fn draw_horizontal_axis(drawing: &mut Drawing, axis: &Axis, along: &Rect, side: Side) {
    let (edge, outwards) = match side {
        Side::Bottom => (along.bottom(), 1.0),
        Side::Top => (along.top, -1.0),
    };
    let at = |share: f64, distance: f64| [along.left + share * along.width, edge + outwards * distance];
    let ticks = Ticks::across(axis, along.width);
    draw_marks(drawing, &ticks, |share| at(share, 0.0), [0.0, outwards]);
    for (share, label) in &ticks.labelled {
        let room = 2.0 * (OVERHANG + share.min(1.0 - share) * along.width);
        drawing.write(Text::centred(label, TICK_TEXT, at(*share, TO_LABELS + 0.5 * TICK_TEXT)).within(room));
    }
    let title = Text::centred(&axis.label, TITLE_TEXT, at(0.5, AXIS_HEIGHT - 0.5 * TITLE_TEXT));
    drawing.write(title.within(along.width + 2.0 * OVERHANG));
}

/// What a vertical axis takes with its labels and its title.
pub(crate) fn axis_width(axis: &Axis, height: f64) -> f64 {
    TO_LABELS + Ticks::upwards(axis, height).widest_label() + TO_TITLE + TITLE_TEXT
}

pub(crate) fn draw_frame(drawing: &mut Drawing, frame: &Rect, [x, y]: [&Axis; 2]) {
    drawing.outline(&frame.corners(), RULE);
    draw_horizontal_axis(drawing, x, frame, Side::Bottom);
    let ticks = Ticks::upwards(y, frame.height);
    draw_marks(drawing, &ticks, |share| frame.at([0.0, share]), [-1.0, 0.0]);
    for (share, label) in &ticks.labelled {
        drawing.write(Text::ending(label, TICK_TEXT, [frame.left - TO_LABELS, frame.at([0.0, *share])[1]]));
    }
    let middle = [frame.left - axis_width(y, frame.height) + 0.5 * TITLE_TEXT, frame.at([0.0, 0.5])[1]];
    drawing.write(Text::centred(&y.label, TITLE_TEXT, middle).upwards().within(frame.height + OVERHANG));
}

pub(crate) fn draw_grid(drawing: &mut Drawing, frame: &Rect, [x, y]: [&Axis; 2]) {
    let upright = Ticks::across(x, frame.width).labelled.into_iter().map(|(x, _)| [[x, 0.0], [x, 1.0]]);
    let level = Ticks::upwards(y, frame.height).labelled.into_iter().map(|(y, _)| [[0.0, y], [1.0, y]]);
    upright.chain(level).for_each(|ends| drawing.add(Shape::Line(ends.map(|end| frame.at(end)).into(), GRID)));
}
