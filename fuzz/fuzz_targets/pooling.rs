//! Any two lines as `--pool-rows` and `--pool-columns`.
#![no_main]

use recapture_io::Request;

const TABLE: &[u8] =
    b"week,released,1,2,3\n1,90,20,5,0\n2,80,0,18,6\n3,70,0,0,21\nexamined,,200,260,240\n";

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (rows, columns) = recapture_fuzz::two_parts(text);
    let request = Request::new("stratified")
        .set("method", "darroch")
        .set("threads", 1);
    let request = request.set("pool-rows", rows).set("pool-columns", columns);
    recapture_fuzz::answer(request.set("interval", "normal"), "run.csv", TABLE);
});
