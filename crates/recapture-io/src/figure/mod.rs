//! Figures. They draw what a result holds, and compute no statistics of their own.
//!
//! `analysis`, `simulation` and `plan` turn results into `chart`s, which draw on a `canvas`.

mod analysis;
mod axis;
mod canvas;
mod chart;
mod designs;
mod font;
mod plan;
#[cfg_attr(
    all(target_family = "wasm", not(feature = "png")),
    path = "no_raster.rs"
)]
mod raster;
mod simulation;
mod subset;
mod time;

use recapture::{Cell, Error, Result, Table, words};

use crate::Response;
use crate::write::keys::gathered;
pub(crate) use analysis::{of_groups, of_outcome};
use canvas::{Anchor, GREY, INK, Point};
pub(crate) use canvas::{Canvas, escaped};
use chart::Chart;
pub use font::FONT;
pub(crate) use subset::font_rule;

/// The width of a figure in pixels: 17 cm, the text of a page.
pub(crate) const WIDTH: f64 = 640.0;

/// The most panels in a figure.
const MAX_PANELS: usize = 12;

/// The room between panels.
const GUTTER: f64 = 18.0;

/// A chart and its heading, which may be empty.
type Panel = (String, Box<dyn Chart>);

/// One chart, or several of a kind.
pub(crate) struct Figure {
    /// The name that `--figure` takes.
    pub name: &'static str,
    /// What it shows and how to read it.
    pub caption: &'static str,
    panels: Vec<Panel>,
    /// Whether two panels may stand side by side.
    is_paired: bool,
    /// What is left out, if anything.
    note: String,
}

impl Figure {
    /// A figure of the first `panels`, unless there are none.
    fn new(
        name: &'static str,
        caption: &'static str,
        panels: impl IntoIterator<Item = Panel>,
    ) -> Option<Self> {
        let mut rest = panels.into_iter();
        let panels: Vec<Panel> = rest.by_ref().take(MAX_PANELS).collect();
        let note = rest
            .next()
            .map(|_| format!("Only the first {MAX_PANELS} panels are drawn."));
        (!panels.is_empty()).then(|| Self {
            name,
            caption,
            panels,
            is_paired: true,
            note: note.unwrap_or_default(),
        })
    }

    /// Gives each panel the whole width.
    fn stacked(mut self) -> Self {
        self.is_paired = false;
        self
    }

    /// A drawing for each row of panels, so that a page can break between them.
    pub fn rows(&self, width: f64) -> Vec<Canvas> {
        let is_paired = self.is_paired && self.panels.len() > 1 && width >= WIDTH;
        let (across, room) = if is_paired {
            (2, (width - GUTTER) / 2.0)
        } else {
            (1, width)
        };
        let row = |panels: &[Panel]| {
            let mut row = Canvas::new(width);
            for (index, (heading, chart)) in panels.iter().enumerate() {
                let mut panel = Canvas::new(room);
                panel.paragraph(1.0, Anchor::Start, INK, heading);
                panel.place((0.0, panel.height), chart.draw(room));
                row.place((index as f64 * (room + GUTTER), 0.0), panel);
            }
            row
        };
        let mut rows: Vec<Canvas> = self.panels.chunks(across).map(row).collect();
        if let Some(last) = rows.last_mut() {
            last.paragraph(1.0, Anchor::Start, GREY, &self.note);
        }
        rows
    }

    /// The whole figure in one drawing, with a margin.
    fn sheet(&self) -> Canvas {
        let margin = GUTTER / 2.0;
        let mut sheet = Canvas::new(WIDTH + 2.0 * margin);
        for row in self.rows(WIDTH) {
            sheet.place((margin, sheet.height + margin), row);
            sheet.height += margin;
        }
        sheet
    }
}

/// Every figure of a response, the main one first.
pub(crate) fn all(response: &Response) -> Vec<Figure> {
    match response {
        Response::Analysis(analysis) => analysis::figures(analysis),
        Response::Simulation(simulation) => simulation::figures(simulation),
        Response::Plan(plan) => plan::figures(plan),
        Response::Data { .. } => Vec::new(),
    }
}

fn choose(response: &Response, name: Option<&str>) -> Result<Figure> {
    let figures = all(response);
    let names: Vec<&str> = figures.iter().map(|figure| figure.name).collect();
    let is_wanted =
        |figure: &Figure| name.is_none_or(|name| name.eq_ignore_ascii_case(figure.name));
    figures
        .into_iter()
        .find(is_wanted)
        .ok_or_else(|| match name {
            Some(name) if !names.is_empty() => {
                Error::usage(format!("these results have no figure \"{name}\""))
                    .with_remedy(format!("Choose from {}.", words::either(&names)))
            }
            _ => {
                Error::usage("these results have nothing to draw").with_remedy("Leave out --plot.")
            }
        })
}

/// The figure of that name, or the main one, as SVG.
pub(crate) fn svg(response: &Response, name: Option<&str>) -> Result<String> {
    let figure = choose(response, name)?;
    let sheet = figure.sheet();
    let style = format!("<style>{}</style>\n", font_rule(&sheet.letters));
    Ok(sheet.svg(figure.caption, &style))
}

/// The figure of that name, or the main one, as PNG.
pub(crate) fn png(response: &Response, name: Option<&str>) -> Result<Vec<u8>> {
    raster::png(&choose(response, name)?.sheet().svg("", ""))
}

/// The numbers in a column, row by row; no rows if there is no such column.
fn column(table: &Table, name: &str) -> Vec<Option<f64>> {
    table
        .column(name)
        .into_iter()
        .flatten()
        .map(Cell::number)
        .collect()
}

/// A point for each row that has a number in both columns.
fn points(table: &Table, across: &str, up: &str) -> Vec<Point> {
    let pairs = column(table, across).into_iter().zip(column(table, up));
    pairs.filter_map(|(x, y)| x.zip(y)).collect()
}

/// A cell as a label.
fn label(cell: &Cell) -> String {
    let number = cell.number().map(|number| number.to_string());
    number
        .or(cell.text().map(str::to_owned))
        .unwrap_or_default()
}
