//! The kinds of chart. They know nothing of capture and recapture.

mod heat;
mod plot;
mod rows;
mod sets;

pub(super) use heat::HeatMap;
pub(super) use plot::{Mark, Plot, Range};
pub(super) use rows::{Row, Rows, Spread};
pub(super) use sets::{Combination, Sets};

use super::canvas::{Anchor, Canvas, Colour, INK, Pen};
use super::font::{self, LINE};

pub(super) trait Chart {
    /// The chart at this width; it chooses its own height.
    fn draw(&self, width: f64) -> Canvas;

    fn boxed(self) -> Box<dyn Chart>
    where
        Self: Sized + 'static,
    {
        Box::new(self)
    }
}

/// What stands before a label in a legend.
#[derive(Debug, Clone, Copy)]
enum Key {
    Line(Pen),
    Marker(Pen),
    Both(Pen),
    Interval(Pen),
    Arrow(Pen),
    Block(Colour),
}

/// Adds a legend in as many lines as it needs. It stands above the data, so it covers none.
fn legend<'a>(canvas: &mut Canvas, entries: impl IntoIterator<Item = (Key, &'a str)>) {
    const KEY: f64 = 22.0;
    let mut x = f64::INFINITY;
    for (key, label) in entries.into_iter().filter(|(_, label)| !label.is_empty()) {
        let label = font::shortened(label, canvas.width - KEY - 8.0);
        let width = KEY + 6.0 + font::width(&label);
        if x + width > canvas.width {
            x = 1.0;
            canvas.height += LINE;
        }
        let y = canvas.height - LINE / 2.0;
        let (start, middle, end) = ((x, y), (x + KEY / 2.0, y), (x + KEY, y));
        match key {
            Key::Line(pen) | Key::Both(pen) => canvas.line([start, end], pen),
            Key::Interval(pen) => canvas.interval(start, end, false, pen),
            Key::Arrow(pen) => canvas.interval(start, end, true, pen),
            Key::Block(colour) => canvas.block((x + 4.0, y - 5.0), (x + KEY, y + 5.0), colour),
            Key::Marker(_) => {}
        }
        if let Key::Marker(pen) | Key::Both(pen) | Key::Interval(pen) = key {
            canvas.marker(middle, 3.5, pen);
        }
        canvas.text((x + KEY + 6.0, y), Anchor::Start, INK, &label);
        x += width + 16.0;
    }
    canvas.height += 8.0;
}

/// The legend's words for an arrow.
const OPEN_ENDED: &str = "no upper limit";
