//! A `--date-format`, which may be empty, and then a date on each line.
#![no_main]

use recapture_io::Request;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (format, dates) = recapture_fuzz::two_parts(text);
    let row = |(index, date): (usize, &str)| format!("A{}\t{date}\n", index % 3);
    let rows: String = dates.lines().enumerate().map(row).collect();
    let period = ["day", "week", "month", "year"][text.len() % 4];
    let mut request = Request::new("convert")
        .set("to", "wide")
        .set("occasion-by", period);
    if !format.is_empty() {
        request = request.set("date-format", format);
    }
    recapture_fuzz::answer(request, "log.tsv", format!("tag\tdate\n{rows}").as_bytes());
});
