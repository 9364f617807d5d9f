//! A table of counts, shaded by size.

use recapture::words;

use super::Chart;
use crate::figure::canvas::{Anchor, Canvas, INK, WHITE};
use crate::figure::font::{self, LINE};

/// The most room that a row's or column's name gets.
const NAME_ROOM: f64 = 130.0;

/// Past this height the rows get thinner, and only some are named.
const TALLEST: f64 = 620.0;

#[derive(Debug, Clone)]
pub(in crate::figure) struct HeatMap {
    /// What the rows, the columns and the counts are.
    pub titles: [&'static str; 3],
    pub rows: Vec<String>,
    pub columns: Vec<String>,
    pub counts: Vec<Vec<f64>>,
}

/// One hue from light to dark, which reads the same without colour.
fn shade(depth: f64) -> String {
    let channel = |light: f64, dark: f64| (light + depth * (dark - light)).round() as u8;
    let [red, green, blue] = [
        channel(222.0, 0.0),
        channel(237.0, 68.0),
        channel(248.0, 124.0),
    ];
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The names that fit when each has `pitch` pixels, with the distance to the middle of each.
fn spaced(names: &[String], pitch: f64, room: f64) -> Vec<(f64, String)> {
    let names = names
        .iter()
        .enumerate()
        .step_by((LINE / pitch).ceil() as usize);
    let placed = |(index, name): (usize, &String)| {
        ((index as f64 + 0.5) * pitch, font::shortened(name, room))
    };
    names.map(placed).collect()
}

impl HeatMap {
    fn draw_scale(&self, canvas: &mut Canvas, largest: f64) {
        let (start, y) = (format!("{}: 0", self.titles[2]), LINE / 2.0);
        canvas.text((1.0, y), Anchor::Start, INK, &start);
        let left = font::width(&start) + 7.0;
        for step in 0..10 {
            let x = left + 8.0 * f64::from(step);
            canvas.block(
                (x, y - 5.0),
                (x + 8.5, y + 5.0),
                &shade(f64::from(step) / 9.0),
            );
        }
        canvas.text(
            (left + 86.0, y),
            Anchor::Start,
            INK,
            &words::number(largest),
        );
        canvas.height = LINE + 10.0;
    }

    fn draw_column_names(&self, canvas: &mut Canvas, left: f64, pitch: f64) {
        let y = canvas.height + 5.0;
        if font::widest(&self.columns) + 6.0 <= pitch && pitch >= LINE {
            for (x, name) in spaced(&self.columns, pitch, pitch) {
                canvas.text((left + x, y + LINE / 2.0), Anchor::Middle, INK, &name);
            }
            canvas.height += LINE + 8.0;
        } else {
            let names = spaced(&self.columns, pitch, NAME_ROOM);
            for (x, name) in &names {
                canvas.upright_text((left + x, y), Anchor::End, name);
            }
            canvas.height += font::widest(names.iter().map(|(_, name)| name)) + 12.0;
        }
    }
}

impl Chart for HeatMap {
    fn draw(&self, width: f64) -> Canvas {
        let mut canvas = Canvas::new(width);
        let largest = self
            .counts
            .iter()
            .flatten()
            .fold(1.0, |most, count| count.max(most));
        self.draw_scale(&mut canvas, largest);
        let (rows, columns) = (
            self.rows.len().max(1) as f64,
            self.columns.len().max(1) as f64,
        );
        let tall = (TALLEST / rows).min(28.0).max(110.0 / rows);
        let names = spaced(&self.rows, tall, NAME_ROOM.min(0.25 * width));
        let left = (LINE + font::widest(names.iter().map(|(_, name)| name)) + 14.0).round();
        let (top, wide) = (canvas.height, ((width - left - 8.0) / columns).min(110.0));
        canvas.height += rows * tall;
        canvas.upright_text(
            (LINE / 2.0, top.midpoint(canvas.height)),
            Anchor::Middle,
            self.titles[0],
        );
        for (y, name) in &names {
            canvas.text((left - 7.0, top + y), Anchor::End, INK, name);
        }
        canvas.block(
            (left, top),
            (left + columns * wide, canvas.height),
            "#f6f6f6",
        );
        let has_numbers = tall >= LINE && font::width(&words::number(largest)) + 4.0 <= wide;
        for (row, counts) in self.counts.iter().enumerate() {
            for (column, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0.0) {
                let (x, y) = (left + column as f64 * wide, top + row as f64 * tall);
                let gap = if has_numbers { 0.5 } else { 0.0 };
                canvas.block(
                    (x + gap, y + gap),
                    (x + wide - gap, y + tall - gap),
                    &shade(count / largest),
                );
                if has_numbers {
                    let colour = if count > 0.6 * largest { WHITE } else { INK };
                    let middle = (x + wide / 2.0, y + tall / 2.0);
                    canvas.text(
                        middle,
                        Anchor::Middle,
                        colour,
                        &font::shortened(&words::number(count), wide),
                    );
                }
            }
        }
        self.draw_column_names(&mut canvas, left, wide);
        canvas.paragraph(
            left + columns * wide / 2.0,
            Anchor::Middle,
            INK,
            self.titles[1],
        );
        canvas
    }
}
