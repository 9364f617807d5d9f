//! Any two lines as `--pool-rows` and `--pool-columns`.
#![no_main]

use recapture_io::{Example, Request};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (rows, columns) = recapture_fuzz::two_parts(text);
    let mut request = Request::new("stratified").set("replicates", 2);
    for (option, value) in [("pool-rows", rows), ("pool-columns", columns)] {
        if !value.is_empty() {
            request = request.set(option, value);
        }
    }
    let sockeye = Example::named("sockeye").unwrap();
    recapture_fuzz::answer(request, "sockeye.csv", sockeye.csv.as_bytes());
});
