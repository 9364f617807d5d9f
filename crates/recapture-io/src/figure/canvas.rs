//! Shapes and text, written as SVG. Coordinates are pixels from the top left.
//!
//! Nothing has an id or a class, so that any number of drawings can stand in one page.

use std::collections::BTreeSet;
use std::fmt::{Arguments, Write};

use super::font::{self, LINE, SIZE};

pub(super) type Point = (f64, f64);
pub(super) type Colour = &'static str;

pub(super) const INK: Colour = "#222";
pub(super) const GREY: Colour = "#666";
pub(super) const GRID: Colour = "#e4e4e4";
pub(super) const WHITE: Colour = "#fff";
pub(super) const BLUE: Colour = "#0072b2";
pub(super) const PALE_BLUE: Colour = "#a9d3ec";
pub(super) const PALEST_BLUE: Colour = "#e6f1f8";
pub(super) const RED: Colour = "#d55e00";

/// Okabe and Ito's colours, which colour-blind readers can tell apart, less their yellow.
const PALETTE: [Colour; 7] = [BLUE, RED, "#009e73", "#cc79a7", "#e69f00", "#56b4e9", INK];

/// How a line or a series is drawn. Series differ in shape too, for print without colour.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Pen {
    pub colour: Colour,
    pub width: f64,
    pub dashes: &'static str,
    pub shape: usize,
}

impl Pen {
    pub const fn new(colour: Colour) -> Self {
        Self {
            colour,
            width: 1.7,
            dashes: "",
            shape: 0,
        }
    }

    pub const fn thin(colour: Colour) -> Self {
        Self {
            width: 1.0,
            ..Self::new(colour)
        }
    }

    pub const fn dashed(colour: Colour) -> Self {
        Self {
            width: 1.3,
            dashes: "5 4",
            ..Self::new(colour)
        }
    }

    /// The pen of the series at `index`.
    pub fn series(index: usize) -> Self {
        Self {
            dashes: ["", "7 3", "2 3"][index % 3],
            shape: index,
            ..Self::new(PALETTE[index % PALETTE.len()])
        }
    }
}

/// Which part of a text lies at the point given. The point is always at half its height.
#[derive(Debug, Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

/// A drawing, whose height grows as parts are stacked on it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Canvas {
    pub(super) width: f64,
    pub(super) height: f64,
    /// Every letter written, for the font's subset.
    pub letters: BTreeSet<char>,
    body: String,
}

impl Canvas {
    pub(super) fn new(width: f64) -> Self {
        Self {
            width,
            ..Self::default()
        }
    }

    fn add(&mut self, element: Arguments) {
        let _ = writeln!(self.body, "<{element}>");
    }

    pub(super) fn line(&mut self, points: impl IntoIterator<Item = Point>, pen: Pen) {
        let (points, colour, width) = (listed(points), pen.colour, pen.width);
        let dashes = match pen.dashes {
            "" => String::new(),
            dashes => format!(r#" stroke-dasharray="{dashes}""#),
        };
        self.add(format_args!(
            r#"polyline points="{points}" fill="none" stroke="{colour}" stroke-width="{width}"{dashes}/"#
        ));
    }

    pub(super) fn polygon(&mut self, points: impl IntoIterator<Item = Point>, fill: &str) {
        let points = listed(points);
        self.add(format_args!(r#"polygon points="{points}" fill="{fill}"/"#));
    }

    /// The rectangle with these opposite corners.
    pub(super) fn block(&mut self, from: Point, to: Point, fill: &str) {
        self.polygon([from, (to.0, from.1), to, (from.0, to.1)], fill);
    }

    pub(super) fn dot(&mut self, (x, y): Point, radius: f64, fill: Colour) {
        let (x, y, radius) = (rounded(x), rounded(y), rounded(radius));
        self.add(format_args!(
            r#"circle cx="{x}" cy="{y}" r="{radius}" fill="{fill}"/"#
        ));
    }

    /// A circle, diamond, square or triangle, as the pen has it.
    pub(super) fn marker(&mut self, (x, y): Point, radius: f64, pen: Pen) {
        let corners: &[Point] = match pen.shape % 4 {
            0 => return self.dot((x, y), radius, pen.colour),
            1 => &[(0.0, -1.35), (1.35, 0.0), (0.0, 1.35), (-1.35, 0.0)],
            2 => &[(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
            _ => &[(0.0, -1.3), (1.2, 0.9), (-1.2, 0.9)],
        };
        let corners = corners.iter();
        let corners = corners.map(|(right, down)| (x + right * radius, y + down * radius));
        self.polygon(corners, pen.colour);
    }

    /// An interval that runs to the right or upward. An open one ends in an arrow.
    pub(super) fn interval(&mut self, from: Point, to: Point, is_open: bool, pen: Pen) {
        let (right, down) = if from.1 == to.1 {
            (1.0, 0.0)
        } else {
            (0.0, -1.0)
        };
        let beside = |(x, y): Point, back: f64, side: f64| {
            (
                x - right * back + down * side,
                y - down * back + right * side,
            )
        };
        let pen = Pen { dashes: "", ..pen };
        let cap = |end: Point| [beside(end, 0.0, -3.0), beside(end, 0.0, 3.0)];
        self.line(cap(from), pen);
        if is_open {
            self.line([from, beside(to, 6.0, 0.0)], pen);
            self.polygon(
                [to, beside(to, 9.0, -4.0), beside(to, 9.0, 4.0)],
                pen.colour,
            );
        } else {
            self.line([from, to].into_iter().chain(cap(to)), pen);
        }
    }

    pub(super) fn text(&mut self, (x, y): Point, anchor: Anchor, colour: Colour, text: &str) {
        let place = format!(r#"x="{}" y="{}""#, rounded(x), rounded(y + 0.35 * SIZE));
        self.write(&place, anchor, colour, text);
    }

    /// Text that reads upward.
    pub(super) fn upright_text(&mut self, (x, y): Point, anchor: Anchor, text: &str) {
        let (x, y) = (rounded(x + 0.35 * SIZE), rounded(y));
        let place = format!(r#"transform="translate({x} {y}) rotate(-90)""#);
        self.write(&place, anchor, INK, text);
    }

    fn write(&mut self, place: &str, anchor: Anchor, colour: Colour, text: &str) {
        if text.is_empty() {
            return;
        }
        let anchor = match anchor {
            Anchor::Start => "",
            Anchor::Middle => r#" text-anchor="middle""#,
            Anchor::End => r#" text-anchor="end""#,
        };
        self.letters.extend(text.chars());
        let text = escaped(text);
        self.add(format_args!(
            r#"text {place}{anchor} fill="{colour}">{text}</text"#
        ));
    }

    /// Adds wrapped lines of text below all else, as near to `x` as they fit.
    pub(super) fn paragraph(&mut self, x: f64, anchor: Anchor, colour: Colour, text: &str) {
        let lines = font::wrapped(text, self.width - 2.0, 3);
        let half = font::widest(&lines) / 2.0;
        let x = match anchor {
            Anchor::Middle => x.min(self.width - half).max(half),
            _ => x,
        };
        for line in lines {
            self.text((x, self.height + LINE / 2.0), anchor, colour, &line);
            self.height += LINE;
        }
    }

    /// Draws `part` with its top left corner at `(x, y)`.
    pub(super) fn place(&mut self, (x, y): Point, part: Canvas) {
        self.height = self.height.max(y + part.height);
        self.letters.extend(part.letters);
        let (x, y, body) = (rounded(x), rounded(y), part.body);
        self.add(format_args!(
            "g transform=\"translate({x} {y})\">\n{body}</g"
        ));
    }

    /// The `svg` element, with `title` for screen readers and `head` before the drawing.
    pub fn svg(&self, title: &str, head: &str) -> String {
        let (width, height, title) = (self.width.ceil(), self.height.ceil(), escaped(title));
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\" font-size=\"{SIZE}\" \
             font-family=\"Figure, 'Noto Sans', Helvetica, Arial, sans-serif\" \
             stroke-linejoin=\"round\">\n<title>{title}</title>\n{head}\
             <rect width=\"{width}\" height=\"{height}\" fill=\"{WHITE}\"/>\n{}</svg>\n",
            self.body
        )
    }
}

fn rounded(pixels: f64) -> f64 {
    (pixels * 10.0).round() / 10.0 + 0.0
}

fn listed(points: impl IntoIterator<Item = Point>) -> String {
    let mut points: Vec<String> = (points.into_iter())
        .map(|(x, y)| format!("{},{}", rounded(x), rounded(y)))
        .collect();
    points.dedup();
    points.join(" ")
}

/// Text as it may stand in an element or a quoted attribute, of SVG or HTML.
pub(crate) fn escaped(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '&' => safe.push_str("&amp;"),
            '<' => safe.push_str("&lt;"),
            '>' => safe.push_str("&gt;"),
            '"' => safe.push_str("&quot;"),
            '\'' => safe.push_str("&#39;"),
            // XML forbids these even as references.
            '\u{FFFE}' | '\u{FFFF}' => safe.push(' '),
            _ if letter.is_control() => safe.push(' '),
            _ => safe.push(letter),
        }
    }
    safe
}
