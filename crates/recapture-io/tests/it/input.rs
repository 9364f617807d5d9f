//! Reading files as people keep them.

mod animals;
mod containers;
mod field;
mod filter;
mod limits;
mod messy;
mod programme;
mod properties;
mod sheets;
mod shuffles;
pub mod study;

use recapture::Design;
use recapture_io::{Example, Input, Request, run};

use crate::support::{analysis, refusal};

#[test]
fn a_third_sample_that_is_the_sum_of_two_is_not_taken_for_totals() {
    let file = "sample,caught,recaptured,released\n1,2,0,2\n2,4,1,3\n3,6,1,5\n";
    let summary = &analysis("schnabel", file).results[0].summary;
    assert!(summary.starts_with("3 samples"), "{summary}");
}

#[test]
fn a_column_with_its_roles_own_name_is_named_once() {
    let read = |file| analysis("schnabel", file).reading;
    assert_eq!(
        read("Caught,recaptured,nM\n34,0,34\n41,4,37\n"),
        ["Read as: Caught, recaptured, newly marked = nM"]
    );
    assert_eq!(read("ch,n\n10,5\n11,2\n"), ["Read as: ch, freq = n"]);
}

#[test]
fn an_error_points_at_the_cell_and_shows_its_row() {
    assert_eq!(
        refusal("estimate", "Mill Pond\n\nday,C,R\n1,34,0\n2,4l,4\n3,38,7\n"),
        "study.csv, row 5, column \"C\": \"4l\" is not a count\n  \
         day  C   R\n  \
         2    4l  4\n       \
         ^^\n\
         Leave only the number in the cell."
    );
}

#[test]
fn a_file_with_no_study_is_told_what_was_looked_for() {
    let message = refusal("estimate", "species,length\nperch,180\nperch,165\n");
    for part in ["species and length", "looked for a tag log", "--column"] {
        assert!(message.contains(part), "{message}");
    }
    assert!(refusal("estimate", "").contains("empty"));
    assert!(refusal("estimate", "%PDF-1.7").contains("a PDF document"));
    let missing = run(&Request::new("estimate").input(Input::path("no/such.csv")));
    assert!(missing.unwrap_err().message().contains("no such file"));
}

#[test]
fn rows_of_three_counts_are_a_series_only_if_their_marks_follow() {
    let design = |rows| analysis("estimate", format!("marked,caught,recaptured\n{rows}")).design;
    assert_eq!(design("34,41,4\n71,38,7\n"), Design::Schnabel);
    assert_eq!(design("34,41,4\n90,38,7\n"), Design::Petersen);
}

#[test]
fn intervals_come_from_the_dates() {
    let dates = ["2024-05-01", "2024-05-08", "2024-05-22", "2024-05-29"];
    let study = study::Study::sample();
    let dated = study.log("tag,date", |tag, at| format!("{tag},{}", dates[at]));
    let from_dates = analysis("open --method jolly-seber", dated);
    assert!(
        from_dates
            .reading
            .concat()
            .contains("1, 2 and 1 weeks apart")
    );
    let given = analysis(
        "open --method jolly-seber --time-intervals 1,2,1",
        study.compact(),
    );
    assert_eq!(from_dates.results[0].estimates, given.results[0].estimates);
}

#[test]
fn every_example_is_recognised_as_its_own_design() {
    for example in Example::ALL.iter().filter(|of| of.command != "open") {
        let found = analysis("estimate", example.csv).design;
        assert_eq!(found.name(), example.command, "{}", example.name);
    }
}

#[test]
fn the_perch_log_covers_its_true_size() {
    let perch = analysis("schnabel", Example::named("perch").unwrap().csv);
    let row = &perch.results[0].estimates[0];
    assert!(
        row.lower < Some(300.0) && row.upper > Some(300.0),
        "{row:?}"
    );
}

#[test]
fn headers_that_only_hint_at_their_design_are_recognised() {
    for (design, file) in [
        (
            Design::Petersen,
            "First sample,Second sample,In both\n50,41,6\n",
        ),
        (
            Design::Removal,
            "Fish,Pass,TL\n1,1,100\n2,1,110\n3,1,90\n4,2,101\n5,2,99\n6,3,80\n",
        ),
        (
            Design::Lists,
            "patient,Hospital,GP\n1,Y,N\n2,Y,Y\n3,N,Y\n4,Y,N\n",
        ),
        (Design::Petersen, "vole,t1,t2\n1,1,0\n2,1,1\n3,0,1\n"),
    ] {
        assert_eq!(analysis("estimate", file).design, design, "{file}");
    }
}
