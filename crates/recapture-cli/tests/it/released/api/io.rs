//! The public items of `recapture-io`.

use std::fmt::{Debug, Display};
use std::path::Path;

use recapture::plan::Plan;
use recapture::simulate::Simulation;
use recapture::{Analysis, Monitor, Result, Table};
use recapture_io::{Example, Format, Input, Request, Response, run};

fields! { Example:
    name: &'static str,
    command: &'static str,
    by: Option<&'static str>,
    description: &'static str,
    csv: &'static str,
}
traits!(Example: Clone, Copy, Debug);
const _: &[Example] = Example::ALL;
const _: fn(&str) -> Result<Example> = Example::named;
const _: fn(&Example) -> Input = Example::input;

variants! { Format:
    Text, DetailedText, Json, Csv, Xlsx, Html, Svg, Png
}
traits!(Format: Clone, Copy, Debug, PartialEq, Eq);
const _: fn(&Path) -> Result<Format> = Format::of_path;

traits!(Input: Clone, Debug);
fn input_path(path: impl AsRef<Path>) -> Input {
    Input::path(path)
}
fn input_bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Input {
    Input::bytes(name, bytes)
}
const _: fn() -> Input = Input::stdin;

traits!(Request: Clone, Debug);
const _: fn(&str) -> Request = Request::new;
const _: fn(Request, Input) -> Request = Request::input;
fn request_set(this: Request, name: &str, value: impl Display) -> Request {
    Request::set(this, name, value)
}
const _: fn(Request, &Monitor) -> Request = Request::monitor;
const _: fn(&Request, &Path, &[u8]) -> Result<()> = Request::save;

const _: fn(Box<Analysis>) -> Response = Response::Analysis;
const _: fn(Box<Simulation>) -> Response = Response::Simulation;
const _: fn(Box<Plan>) -> Response = Response::Plan;
const _: fn(Response) -> Option<(String, Vec<String>)> = |value| match value {
    Response::Data { text, messages, .. } => Some((text, messages)),
    _ => None,
};
traits!(Response: Clone, Debug, PartialEq);
const _: fn(&Response, Format) -> Result<Vec<u8>> = Response::render;
const _: fn(&Response, Option<&str>, Format) -> Result<Vec<u8>> = Response::figure;
const _: fn(&Response) -> Vec<Table> = Response::tables;
const _: fn(&str) -> Result<Response> = Response::from_json;

const _: fn(&Request) -> Result<Response> = run;
