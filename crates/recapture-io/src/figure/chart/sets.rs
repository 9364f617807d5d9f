//! The overlaps of several sets: a row of dots says which sets, and a bar how many. Unlike a Venn
//! diagram, it can be read with any number of sets.

use recapture::words;

use super::{Chart, Key, legend};
use crate::figure::axis::Axis;
use crate::figure::canvas::{Anchor, Canvas, GRID, INK, PALE_BLUE, Pen};
use crate::figure::font::{self, LINE};

const ROW: f64 = 19.0;

/// Those who are in some of the sets, and in none of the others.
#[derive(Debug, Clone)]
pub(in crate::figure) struct Combination {
    pub is_in: Vec<bool>,
    pub count: f64,
    pub fitted: Option<f64>,
}

#[derive(Debug, Clone)]
pub(in crate::figure) struct Sets {
    pub axis: Axis,
    pub names: Vec<String>,
    pub combinations: Vec<Combination>,
}

impl Sets {
    /// Writes the names above the dots, and gives the distance between the dots.
    fn draw_names(&self, canvas: &mut Canvas) -> f64 {
        let room = 0.5 * canvas.width / self.names.len().max(1) as f64;
        let widest = font::widest(&self.names);
        let is_level = widest + 8.0 <= room.min(56.0);
        let pitch = if is_level { widest + 8.0 } else { 0.0 }.max(room.min(20.0));
        canvas.height += if is_level {
            LINE
        } else {
            widest.min(140.0) + 4.0
        };
        let names = self.names.iter().enumerate();
        for (index, name) in names.step_by((14.0 / pitch).ceil() as usize) {
            let (x, y) = ((index as f64 + 0.5) * pitch + 2.0, canvas.height);
            if is_level {
                canvas.text((x, y - LINE / 2.0), Anchor::Middle, INK, name);
            } else {
                canvas.upright_text((x, y - 2.0), Anchor::Start, &font::shortened(name, 140.0));
            }
        }
        pitch
    }
}

impl Chart for Sets {
    fn draw(&self, width: f64) -> Canvas {
        let mut canvas = Canvas::new(width);
        let (rows, fit) = (&self.combinations, Pen::series(1));
        let has_fit = rows.iter().any(|row| row.fitted.is_some());
        let keys = [
            (Key::Block(PALE_BLUE), "observed"),
            (Key::Marker(fit), "fitted"),
        ];
        legend(&mut canvas, keys.into_iter().filter(|_| has_fit));
        let pitch = self.draw_names(&mut canvas);
        let counts = font::widest(rows.iter().map(|row| words::number(row.count)));
        let left = (self.names.len() as f64 * pitch + counts + 18.0).round();
        let values = rows
            .iter()
            .flat_map(|row| [0.0, row.count, row.fitted.unwrap_or(0.0)]);
        let scale = self.axis.scale(values).between(left, width - 12.0);
        let (top, bottom) = (canvas.height, canvas.height + rows.len() as f64 * ROW + 3.0);
        for (x, _) in scale.ticks_across() {
            canvas.line([(x, top), (x, bottom)], Pen::thin(GRID));
        }
        for (index, row) in rows.iter().enumerate() {
            let y = top + (index as f64 + 0.5) * ROW;
            let dots = |wanted: bool| {
                let places = row
                    .is_in
                    .iter()
                    .enumerate()
                    .filter(move |(_, is_in)| **is_in == wanted);
                places.map(|(place, _)| ((place as f64 + 0.5) * pitch + 2.0, y))
            };
            let radius = (0.4 * pitch).min(4.5);
            dots(false).for_each(|point| canvas.dot(point, radius, GRID));
            canvas.line(dots(true), Pen::new(INK));
            dots(true).for_each(|point| canvas.dot(point, radius, INK));
            canvas.text((left - 7.0, y), Anchor::End, INK, &words::number(row.count));
            canvas.block((left, y - 7.0), (scale.at(row.count), y + 7.0), PALE_BLUE);
            if let Some(fitted) = row.fitted {
                canvas.marker((scale.at(fitted), y), 3.2, fit);
            }
        }
        canvas.height = bottom;
        scale.draw_below(&mut canvas);
        canvas
    }
}
