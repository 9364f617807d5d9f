//! Any bytes as a scenario file, of which one study is drawn.
#![no_main]

use recapture_io::Request;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let request = Request::new("simulate").set("data", true);
    recapture_fuzz::answer(request, "scenario.toml", file);
});
