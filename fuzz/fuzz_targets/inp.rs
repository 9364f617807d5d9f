//! Any bytes as a MARK file.
#![no_main]

use recapture_io::Request;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let request = Request::new("open").set("method", "jolly-seber");
    recapture_fuzz::answer(request, "study.inp", file);
});
