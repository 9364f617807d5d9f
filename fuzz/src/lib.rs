//! What the fuzz targets share. A refusal is a right answer; a panic, a hang or NaN is not.

use recapture_io::{Format, Input, Request, run};

/// Runs `request` on one file, and prints the answer or the refusal as the command would.
pub fn answer(request: Request, name: &str, file: &[u8]) {
    let request = request.input(Input::bytes(name, file)).set("threads", 1);
    match run(&request) {
        Ok(response) => {
            let text = response.render(Format::DetailedText);
            assert!(text.is_ok_and(|text| !text.is_empty()));
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
}

/// Recognises the study in a file and estimates, with little resampling.
pub fn estimate(name: &str, file: &[u8]) {
    answer(Request::new("estimate").set("replicates", 2), name, file);
}

/// The first line of `text`, and the rest.
pub fn two_parts(text: &str) -> (&str, &str) {
    text.split_once('\n').unwrap_or((text, ""))
}
