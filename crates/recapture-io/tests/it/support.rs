//! Helpers shared by the tests.

use recapture::{Analysis, Result};
use recapture_io::{Format, Input, Request, Response, run};

/// A request from a command line without quoting, such as `schnabel --method all --stress`.
pub fn request(line: &str) -> Request {
    let mut parts = line.split(" --");
    let mut request = Request::new(parts.next().unwrap());
    for option in parts {
        let (name, value) = option.split_once(' ').unwrap_or((option, "true"));
        request = request.set(name, value);
    }
    request
}

/// Runs a command line on a file called `study.csv`.
pub fn respond(line: &str, file: impl AsRef<[u8]>) -> Result<Response> {
    run(&request(line).input(Input::bytes("study.csv", file.as_ref())))
}

#[track_caller]
pub fn analysis(line: &str, file: impl AsRef<[u8]>) -> Analysis {
    match respond(line, file) {
        Ok(Response::Analysis(analysis)) => *analysis,
        Ok(other) => panic!("not an analysis: {other:?}"),
        Err(error) => panic!("refused: {error}"),
    }
}

/// The whole message of a refusal.
#[track_caller]
pub fn refusal(line: &str, file: impl AsRef<[u8]>) -> String {
    respond(line, file)
        .expect_err("it was not refused")
        .to_string()
}

pub fn rendered(response: &Response, format: Format) -> String {
    String::from_utf8(response.render(format).unwrap()).unwrap()
}

#[track_caller]
pub fn assert_near(got: Option<f64>, wanted: f64, tolerance: f64) {
    let error = (got.unwrap() - wanted).abs();
    assert!(
        error <= tolerance * wanted.abs(),
        "got {got:?}, wanted {wanted}"
    );
}

/// A seeded configuration for property tests.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1938),
        failure_persistence: None,
        ..Default::default()
    }
}
