//! Any text as a formula, in each design that takes one.
#![no_main]

use recapture_io::Request;

const HISTORIES: &[u8] =
    b"ch,freq,sex,weight\n1100,4,F,1.5\n1011,3,M,2\n0110,5,F,3\n0101,2,M,2.5\n";
const LISTS: &[u8] = b"A,B,C,count\n1,0,0,9\n0,1,0,8\n0,0,1,7\n1,1,0,3\n1,0,1,2\n0,1,1,4\n";

libfuzzer_sys::fuzz_target!(|formula: &str| {
    let (design, method, option, file) = [
        ("closed", "huggins", "p", HISTORIES),
        ("open", "cjs", "phi", HISTORIES),
        ("lists", "loglinear", "model", LISTS),
    ][formula.len() % 3];
    let request = Request::new(design).set("method", method).set("threads", 1);
    let request = request.set("interval", "normal").set(option, formula);
    recapture_fuzz::answer(request, "study.csv", file);
});
