//! What the fuzz targets share. A refusal is a right answer; a panic or a hang is not.

use recapture_io::{Format, Input, Request, run};

/// Runs `request` on one file, and prints the answer or the refusal as the command would.
pub fn answer(request: Request, name: &str, file: &[u8]) {
    let request = request.input(Input::bytes(name, file));
    match run(&request) {
        Ok(response) => {
            let text = response.render(Format::DetailedText);
            assert!(text.is_ok_and(|text| !text.is_empty()));
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
}

/// Reads a file as whatever study it holds. `convert` does that without the cost of an estimate.
pub fn read(name: &str, file: &[u8]) {
    let layout = ["series", "histories", "wide", "inp"][file.len() % 4];
    answer(Request::new("convert").set("to", layout), name, file);
}

/// The first line of `text`, and the rest.
pub fn two_parts(text: &str) -> (&str, &str) {
    text.split_once('\n').unwrap_or((text, ""))
}
