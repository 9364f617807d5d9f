//! From files to results and back: everything that the `recapture` command does, as a library.
//!
//! The command, its web page and the R and Python packages each build a [`Request`], [`run`] it,
//! and show the [`Response`].
//!
//! ```
//! use recapture_io::{Format, Input, Request, run};
//!
//! let file = Input::bytes("pond.csv", "marked,caught,recaptured\n50,41,6\n");
//! let response = run(&Request::new("estimate").input(file).set("level", "90%"))?;
//! let text = String::from_utf8(response.render(Format::Text)?).unwrap();
//! assert!(text.contains("Population: 305  (90% interval 196 to 742)"));
//! # Ok::<(), recapture::Error>(())
//! ```
//!
//! # Features
//!
//! All are on by default, and can be turned off only for WebAssembly: other targets always have
//! them. Asking for a format or a file that is off gives an error that names the feature.
//!
//! | feature | gives |
//! | --- | --- |
//! | `parallel` | work on several threads; results are the same without it |
//! | `png` | [`Format::Png`] |
//! | `save` | [`Request::save`] |
//! | `workbook` | reading xlsx, xls and ods, and [`Format::Xlsx`] |

// Some of what the reader shares is used only for workbooks.
#![cfg_attr(
    all(target_family = "wasm", not(feature = "workbook")),
    allow(dead_code)
)]

mod command;
mod convert;
mod estimate;
mod evidence;
mod examples;
mod figure;
#[doc(hidden)]
pub mod front;
mod plan;
mod read;
mod report;
mod request;
mod response;
mod simulate;
mod write;

#[doc(hidden)]
pub use command::Command;
pub use examples::Example;
#[doc(hidden)]
pub use figure::FONT;
#[doc(hidden)]
pub use read::{Preview, preview};
#[doc(hidden)]
pub use recapture::interface::Files;
#[doc(hidden)]
pub use report::{REPORT_STYLE, command_line, report_body};
pub use request::{Input, Request, run};
pub use response::{Format, Response};
#[doc(hidden)]
pub use simulate::ScenarioFile;
