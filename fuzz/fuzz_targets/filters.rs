//! A `--where`, and then any further rows for the log that it filters.
#![no_main]

use recapture_io::Request;

const LOG: &str = "tag,date,species,length,site
A,2024-05-01,trout,110,N
A,2024-05-02,trout,125,N
B,2024-05-01,char,,S
,2024-05-03,trout,90,S
";

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (condition, rows) = recapture_fuzz::two_parts(text);
    let request = Request::new("convert")
        .set("to", "histories")
        .set("where", condition);
    recapture_fuzz::answer(request, "log.csv", format!("{LOG}{rows}").as_bytes());
});
