//! Named rows along one axis: intervals side by side, or box plots.

use super::{Chart, Key, OPEN_ENDED, Range, legend};
use crate::figure::axis::{Axis, Scale};
use crate::figure::canvas::{Anchor, BLUE, Canvas, GREY, GRID, INK, PALE_BLUE, Pen};
use crate::figure::font::{self, LINE};

/// Narrower charts leave out the figures at the right.
const WIDTH_FOR_FIGURES: f64 = 480.0;

/// Longer charts have tighter rows, of one line each.
const FEW_ROWS: usize = 20;

/// What a row shows.
#[derive(Debug, Clone, Copy)]
pub(in crate::figure) enum Spread {
    Interval(Range, Pen),
    /// A whisker's end, the quartiles and the other whisker's end; then the mean.
    Box([f64; 5], Option<f64>),
    /// No numbers, but these words.
    Missing(&'static str),
}

impl Spread {
    fn values(&self) -> Vec<f64> {
        match *self {
            Self::Interval(range, _) => range.values().collect(),
            Self::Box(quantiles, mean) => quantiles.into_iter().chain(mean).collect(),
            Self::Missing(_) => Vec::new(),
        }
    }

    fn draw(&self, canvas: &mut Canvas, scale: &Scale, y: f64) {
        match *self {
            Self::Interval(range, pen) => range.draw(canvas, scale, |x| (x, y), pen),
            Self::Box(quantiles, mean) => {
                let [low, first, median, third, high] = quantiles.map(|value| scale.at(value));
                canvas.interval((low, y), (high, y), false, Pen::thin(BLUE));
                canvas.block((first, y - 7.0), (third, y + 7.0), PALE_BLUE);
                canvas.line([(median, y - 7.0), (median, y + 7.0)], Pen::new(BLUE));
                if let Some(mean) = mean {
                    canvas.marker((scale.at(mean), y), 2.5, MEAN);
                }
            }
            Self::Missing(words) => {
                canvas.text((scale.pixels.0 + 4.0, y), Anchor::Start, GREY, words)
            }
        }
    }
}

const MEAN: Pen = Pen {
    shape: 1,
    ..Pen::new(INK)
};

#[derive(Debug, Clone)]
pub(in crate::figure) struct Row {
    pub name: String,
    pub spread: Spread,
    /// Written at the right, where there is room.
    pub figures: String,
}

#[derive(Debug, Clone)]
pub(in crate::figure) struct Rows {
    pub axis: Axis,
    pub rows: Vec<Row>,
    /// What the intervals drawn with each pen are.
    pub keys: Vec<(Pen, String)>,
    /// A labelled line across the rows.
    pub reference: Option<(String, Pen, f64)>,
}

impl Rows {
    /// An axis that holds every row, for panels that each show some of them.
    pub fn shared_axis(&self) -> Axis {
        let values = self.rows.iter().flat_map(|row| row.spread.values());
        let ends = [values.clone().reduce(f64::min), values.reduce(f64::max)];
        let axis = self.axis.clone().including(ends.into_iter().flatten());
        axis.open_if(self.is_open())
    }

    fn is_open(&self) -> bool {
        let is_open =
            |row: &Row| matches!(row.spread, Spread::Interval(range, _) if range.is_open());
        self.rows.iter().any(is_open)
    }

    fn draw_legend(&self, canvas: &mut Canvas) {
        let mut entries: Vec<(Key, &str)> = (self.keys.iter())
            .map(|(pen, label)| (Key::Interval(*pen), label.as_str()))
            .collect();
        if self
            .rows
            .iter()
            .any(|row| matches!(row.spread, Spread::Box(..)))
        {
            entries.extend([
                (Key::Block(PALE_BLUE), "middle half"),
                (Key::Marker(MEAN), "mean"),
            ]);
        }
        if self.is_open() {
            entries.push((Key::Arrow(Pen::new(GREY)), OPEN_ENDED));
        }
        entries.extend(
            (self.reference.iter()).map(|(label, pen, _)| (Key::Line(*pen), label.as_str())),
        );
        legend(canvas, entries);
    }
}

impl Chart for Rows {
    fn draw(&self, width: f64) -> Canvas {
        let mut canvas = Canvas::new(width);
        self.draw_legend(&mut canvas);
        let (lines, gap) = if self.rows.len() <= FEW_ROWS {
            (2, 9.0)
        } else {
            (1, 0.0)
        };
        let names: Vec<Vec<String>> = (self.rows.iter())
            .map(|row| font::wrapped(&row.name, 0.36 * width, lines))
            .collect();
        let height = |name: &Vec<String>| name.len().max(1) as f64 * LINE + gap;
        let figures = font::widest(self.rows.iter().map(|row| &row.figures));
        let has_figures = width >= WIDTH_FOR_FIGURES && figures < 0.36 * width;
        let left = (font::widest(names.iter().flatten()) + 12.0).round();
        let right = (width - 12.0 - if has_figures { figures } else { 0.0 }).round();

        let values = self.rows.iter().flat_map(|row| row.spread.values());
        let values = values.chain(self.reference.iter().map(|(_, _, value)| *value));
        let axis = self.axis.clone().open_if(self.is_open());
        let scale = axis.scale(values).between(left, right);
        let (top, bottom) = (
            canvas.height,
            canvas.height + names.iter().map(height).sum::<f64>() + 4.0,
        );
        for (x, _) in scale.ticks_across() {
            canvas.line([(x, top), (x, bottom)], Pen::thin(GRID));
        }
        for (row, name) in self.rows.iter().zip(&names) {
            let y = canvas.height + height(name) / 2.0;
            for (index, line) in name.iter().enumerate() {
                let down = (index as f64 - (name.len() - 1) as f64 / 2.0) * (LINE - 2.0);
                canvas.text((left - 10.0, y + down), Anchor::End, INK, line);
            }
            row.spread.draw(&mut canvas, &scale, y);
            if has_figures {
                canvas.text((width - 1.0, y), Anchor::End, INK, &row.figures);
            }
            canvas.height += height(name);
        }
        if let Some((_, pen, value)) = self.reference {
            canvas.line([(scale.at(value), top), (scale.at(value), bottom)], pen);
        }
        canvas.height = bottom;
        scale.draw_below(&mut canvas);
        canvas
    }
}
