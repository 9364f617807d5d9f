//! What the R and Python packages share: every job that they ask for, as plain [`Value`]s.
//!
//! A package runs a job under [`watch`] and turns the value into its own language's objects.
//! It keeps a result as JSON, from which the result is written and drawn again, so none of its
//! objects points into Rust's memory.

mod call;
mod catalogue;
mod data;
mod factors;
mod result;
mod source;
mod value;
mod watch;

use std::path::Path;

pub use call::Call;
pub use catalogue::catalogue;
pub use recapture::{Error, Monitor, Result};
use recapture_io::{Example, Format, Input, Request, Response};
pub use source::{Column, Source};
pub use value::Value;
pub use watch::watch;

/// What [`Call::run`] gave for the result saved as `json`.
pub fn restore(json: &str) -> Result<Value> {
    result::record(&Response::from_json(json)?)
}

/// A result as `text`, `details`, or the format of a file extension. Text is [`Value::Text`].
pub fn render(json: &str, format: &str, figure: Option<&str>) -> Result<Value> {
    let format = match format {
        "text" => Format::Text,
        "details" => Format::DetailedText,
        extension => Format::of_path(Path::new(&format!("result.{extension}")))?,
    };
    let bytes = rendered(json, format, figure)?;
    Ok(match format {
        Format::Png | Format::Xlsx => Value::Bytes(bytes),
        _ => String::from_utf8_lossy(&bytes).as_ref().into(),
    })
}

/// Writes a result in the format of `path`'s extension, unless `path` is among its `sources`.
pub fn save(json: &str, path: &str, figure: Option<&str>, sources: &[String]) -> Result<Value> {
    let inputs = sources.iter().map(Input::path);
    let request = inputs.fold(Request::new("estimate"), Request::input);
    let bytes = rendered(json, Format::of_path(Path::new(path))?, figure)?;
    request.save(Path::new(path), &bytes)?;
    Ok(path.into())
}

/// A built-in data set, as a frame.
pub fn example(name: &str) -> Result<Value> {
    data::frame(Example::named(name)?.csv)
}

fn rendered(json: &str, format: Format, figure: Option<&str>) -> Result<Vec<u8>> {
    let response = Response::from_json(json)?;
    match figure {
        Some(_) => response.figure(figure, format),
        None => response.render(format),
    }
}
