//! The report and the workbook. The page of `recapture serve` shows the report's body.

mod analysis;
mod call;
mod document;
mod methods;
mod simulation;
mod sums;
#[cfg_attr(
    all(target_family = "wasm", not(feature = "workbook")),
    path = "no_workbook.rs"
)]
mod workbook;

use crate::Response;
use crate::figure::{self, escaped, font_rule};
pub use call::command_line;
use document::{Document, Medium};
pub(crate) use workbook::xlsx;

/// The report's style sheet, which the page shares.
#[doc(hidden)]
pub const REPORT_STYLE: &str = include_str!("report.css");

/// Nothing in a report may run or be fetched, whatever its data hold.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; font-src data:";

fn compose(response: &Response, medium: Medium) -> Document {
    let mut document = Document::new(medium);
    match response {
        Response::Analysis(analysis) => analysis::write(&mut document, analysis),
        Response::Simulation(found) => {
            simulation::simulation(&mut document, found, &figure::all(response))
        }
        Response::Plan(plan) => simulation::plan(&mut document, plan, &figure::all(response)),
        Response::Data { text, .. } => document.code(text),
    }
    document
}

/// A self-contained HTML report.
pub(crate) fn html(response: &Response) -> recapture::Result<String> {
    let document = compose(response, Medium::Paper);
    let (title, font) = (escaped(&document.title), font_rule(&document.letters));
    Ok(format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <title>{title}</title>\n<style>\n{font}\n{REPORT_STYLE}</style>\n</head>\n\
         <body>\n<main class=\"report\">\n{}</main>\n</body>\n</html>\n",
        document.html
    ))
}

/// The report's body for a page, with its figures drawn for `width` pixels.
#[doc(hidden)]
pub fn report_body(response: &Response, width: u32) -> String {
    let width = f64::from(width).clamp(280.0, figure::WIDTH);
    compose(response, Medium::Screen(width)).html
}
