//! Lines, points, bars and intervals against two axes.

use rustc_hash::FxHashSet;

use super::{Chart, Key, OPEN_ENDED, legend};
use crate::figure::axis::{Axis, Scale};
use crate::figure::canvas::{Anchor, Canvas, GREY, GRID, INK, Pen, Point};
use crate::figure::font::{self, LINE};

/// A value with its interval. No `upper` beside a `lower` means that there is no upper limit.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::figure) struct Range {
    pub value: Option<f64>,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
}

impl Range {
    pub fn values(self) -> impl Iterator<Item = f64> {
        [self.value, self.lower, self.upper].into_iter().flatten()
    }

    pub fn is_open(self) -> bool {
        self.lower.is_some() && self.upper.is_none()
    }

    /// Draws it along `scale`; `point` gives the place of a pixel of that scale.
    pub(super) fn draw(
        self,
        canvas: &mut Canvas,
        scale: &Scale,
        point: impl Fn(f64) -> Point,
        pen: Pen,
    ) {
        if let Some(lower) = self.lower {
            let end = self.upper.map_or(scale.pixels.1, |upper| scale.at(upper));
            canvas.interval(point(scale.at(lower)), point(end), self.is_open(), pen);
        }
        if let Some(value) = self.value {
            canvas.marker(point(scale.at(value)), 2.0 + pen.width, pen);
        }
    }
}

/// One layer of a plot.
#[derive(Debug, Clone)]
pub(in crate::figure) enum Mark {
    Line(Vec<Point>),
    Points(Vec<Point>),
    /// Points joined by a line.
    Series(Vec<Point>),
    /// Each bar's left edge, right edge and height.
    Bars(Vec<[f64; 3]>),
    Ranges(Vec<(f64, Range)>),
    Vertical(f64),
    Horizontal(f64),
    /// A shaded stretch of the horizontal axis, with or without an end.
    Stretch(f64, Option<f64>),
}

impl Mark {
    /// The values that each axis must hold.
    fn extent(&self) -> (Vec<f64>, Vec<f64>) {
        match self {
            Self::Line(points) | Self::Points(points) | Self::Series(points) => {
                points.iter().copied().unzip()
            }
            Self::Bars(bars) => (bars.iter())
                .flat_map(|&[left, right, height]| [(left, 0.0), (right, height)])
                .unzip(),
            Self::Ranges(ranges) => (
                ranges.iter().map(|(x, _)| *x).collect(),
                ranges
                    .iter()
                    .flat_map(|(_, range)| range.values())
                    .collect(),
            ),
            Self::Vertical(x) => (vec![*x], Vec::new()),
            Self::Horizontal(y) => (Vec::new(), vec![*y]),
            Self::Stretch(..) => Default::default(),
        }
    }

    fn key(&self, pen: Pen) -> Key {
        match self {
            Self::Line(_) | Self::Vertical(_) | Self::Horizontal(_) => Key::Line(pen),
            Self::Points(_) => Key::Marker(pen),
            Self::Series(_) => Key::Both(pen),
            Self::Ranges(_) => Key::Interval(pen),
            Self::Bars(_) | Self::Stretch(..) => Key::Block(pen.colour),
        }
    }

    fn is_open(&self) -> bool {
        matches!(self, Self::Ranges(ranges) if ranges.iter().any(|(_, range)| range.is_open()))
    }

    fn draw(&self, canvas: &mut Canvas, across: &Scale, up: &Scale, pen: Pen) {
        let placed = |&(x, y): &Point| (across.at(x), up.at(y));
        let ((left, right), (bottom, top)) = (across.pixels, up.pixels);
        match self {
            Self::Line(points) => canvas.line(apart(points.iter().map(placed)), pen),
            Self::Points(points) => {
                let radius = if points.len() > 100 { 1.8 } else { 3.5 };
                for point in apart(points.iter().map(placed)) {
                    canvas.marker(point, radius, pen);
                }
            }
            Self::Series(points) => {
                Self::Line(points.clone()).draw(canvas, across, up, pen);
                Self::Points(points.clone()).draw(canvas, across, up, pen);
            }
            Self::Bars(bars) => {
                for &[start, end, height] in bars.iter().filter(|bar| bar[2] > 0.0) {
                    let (corner, foot) = (placed(&(start, height)), placed(&(end, 0.0)));
                    let corner = (corner.0.min(foot.0 - 0.5), corner.1.min(foot.1 - 0.7));
                    canvas.block(corner, foot, pen.colour);
                }
            }
            Self::Ranges(ranges) => {
                let pen = if ranges.len() > 30 {
                    Pen { width: 0.8, ..pen }
                } else {
                    pen
                };
                let mut last = f64::NEG_INFINITY;
                for (index, (x, range)) in ranges.iter().enumerate() {
                    let x = across.at(*x);
                    if (x - last).abs() >= 3.0 || index + 1 == ranges.len() {
                        range.draw(canvas, up, |y| (x, y), pen);
                        last = x;
                    }
                }
            }
            Self::Vertical(x) => canvas.line([(across.at(*x), bottom), (across.at(*x), top)], pen),
            Self::Horizontal(y) => canvas.line([(left, up.at(*y)), (right, up.at(*y))], pen),
            Self::Stretch(start, end) => {
                let end = end.map_or(right, |end| across.at(end));
                canvas.block((across.at(*start), top), (end, bottom), pen.colour);
            }
        }
    }
}

/// The first point in each pixel, so that a file's size does not follow the data's.
fn apart(points: impl Iterator<Item = Point>) -> impl Iterator<Item = Point> {
    let mut taken = FxHashSet::default();
    points.filter(move |&(x, y)| taken.insert((x as i32, y as i32)))
}

/// Layers drawn in order. Those with a label make the legend.
#[derive(Debug, Clone)]
pub(in crate::figure) struct Plot {
    across: Axis,
    up: Axis,
    layers: Vec<(String, Pen, Mark)>,
}

impl Plot {
    pub fn new(across: Axis, up: Axis) -> Self {
        Self {
            across,
            up,
            layers: Vec::new(),
        }
    }

    pub fn with(mut self, label: impl Into<String>, pen: Pen, mark: Mark) -> Self {
        if matches!(mark, Mark::Stretch(..)) || mark.extent() != Default::default() {
            self.layers.push((label.into(), pen, mark));
        }
        self
    }
}

impl Chart for Plot {
    fn draw(&self, width: f64) -> Canvas {
        let mut canvas = Canvas::new(width);
        let marks = || self.layers.iter().map(|(_, _, mark)| mark);
        let is_open = marks().any(Mark::is_open);
        let keys = (self.layers.iter()).map(|(label, pen, mark)| (mark.key(*pen), label.as_str()));
        let arrow = is_open.then_some((Key::Arrow(Pen::new(GREY)), OPEN_ENDED));
        legend(&mut canvas, keys.chain(arrow));

        let (xs, ys): (Vec<_>, Vec<_>) = marks().map(Mark::extent).unzip();
        let height = (0.46 * width).clamp(170.0, 280.0).round();
        let (top, bottom) = (canvas.height, canvas.height + height);
        let up = self.up.clone().open_if(is_open);
        let up = up.scale(ys.concat()).between(bottom, top);
        let (left, right) = (draw_upright(&mut canvas, &up), width - 12.0);
        let across = self.across.scale(xs.concat()).between(left, right);
        for (_, pen, mark) in &self.layers {
            mark.draw(&mut canvas, &across, &up, *pen);
        }
        canvas.height = bottom;
        across.draw_below(&mut canvas);
        canvas
    }
}

/// Draws a vertical axis and its grid, and gives the left edge of the room for the data.
fn draw_upright(canvas: &mut Canvas, up: &Scale) -> f64 {
    let (bottom, top) = up.pixels;
    let title = font::wrapped(&up.label(), bottom - top, 2);
    for (index, line) in title.iter().enumerate() {
        let place = ((index as f64 + 0.5) * LINE, top.midpoint(bottom));
        canvas.upright_text(place, Anchor::Middle, line);
    }
    let ticks = up.ticks(|_| 30.0);
    let labels = font::widest(ticks.iter().map(|(_, label)| label));
    let left = (title.len() as f64 * LINE + labels + 14.0).round();
    for (y, label) in &ticks {
        canvas.line([(left, *y), (canvas.width - 12.0, *y)], Pen::thin(GRID));
        canvas.line([(left - 4.0, *y), (left, *y)], Pen::thin(GREY));
        canvas.text((left - 7.0, *y), Anchor::End, INK, label);
    }
    canvas.line([(left, top), (left, bottom)], Pen::thin(GREY));
    left
}
