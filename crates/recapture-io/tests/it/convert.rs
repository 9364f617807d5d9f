//! Tests of `convert` through the public interface.

use proptest::prelude::*;
use recapture::ErrorKind;
use recapture_io::{Example, Response};

use crate::input::study::{Study, converted, counts};
use crate::support::{analysis, refusal, respond, seeded};

const LOG: &str = "Tag,Date,Sex,Mass (g),Dead
007,2024-05-01,F,12.5,
b2,2024-05-01,M,,
B2,2024-05-02,M,14,yes
007,2024-05-05,F,13,
c3,2024-05-05,M,9,
";

fn messages(to: &str, file: &str) -> String {
    match respond(&format!("convert --to {to}"), file).unwrap() {
        Response::Data { messages, .. } => messages.join("\n"),
        other => panic!("not a data file: {other:?}"),
    }
}

#[test]
fn histories_keep_tags_losses_and_first_measurements() {
    assert_eq!(
        converted("histories", LOG),
        "id,ch,freq,Sex,Mass\n007,101,1,F,12.5\nb2,110,-1,M,14\nc3,001,1,M,9\n"
    );
    assert!(messages("histories", LOG).contains("--time-intervals 1,3"));
}

#[test]
fn a_wide_table_is_headed_by_the_dates() {
    let wide = converted("wide", LOG);
    assert!(wide.starts_with("id,2024-05-01,2024-05-02,2024-05-05,freq,Sex,Mass\n007,1,0,1,1,F,"));
    assert!(messages("histories", &wide).contains("--time-intervals 1,3"));
    assert_eq!(
        converted("wide", "ch\n10\n11\n"),
        "occasion1,occasion2,freq\n1,0,1\n1,1,1\n"
    );
    let yearless = converted("wide", "tag,date\nA,28-Mar\nA,2-Apr\n");
    assert_eq!(yearless, "id,28 Mar,02 Apr,freq\nA,1,1,1\n");
}

#[test]
fn rcapture_gets_nothing_but_a_row_of_occasions_for_each_animal() {
    assert_eq!(
        converted("rcapture", "ch,freq,sex\n101,2,F\n011,1,M\n"),
        "occasion1,occasion2,occasion3\n1,0,1\n1,0,1\n0,1,1\n"
    );
    assert!(messages("rcapture", LOG).contains("no place for animals that died"));
    assert!(messages("wide", LOG).contains("--to rcapture"));
    assert!(refusal("convert --to rcapture --by sex", LOG).contains("one group at a time"));
    assert!(refusal("convert --to rcapture", "ch,freq\n11,1e11\n").contains("dfreq"));
}

#[test]
fn marked_gets_none_of_the_names_that_it_keeps_for_itself() {
    let log = "id,occasion,age,sex\n007,1,adult,F\n007,2,adult,F\nb2,2,young,M\n";
    assert_eq!(
        converted("marked", log),
        "tag,ch,freq,animal_age,sex\n007,11,1,adult,F\nb2,01,1,young,M\n"
    );
    assert!(messages("histories", log).contains("--to marked"));
    assert!(!messages("histories", "ch\n11\n10\n").contains("marked"));
}

#[test]
fn a_mark_file_has_only_numbers() {
    assert_eq!(
        converted("inp", LOG),
        "/* --covariates SexM,Mass */\n/* 007 */ 101 1 0 12.5;\n/* b2 */ 110 -1 1 14;\n\
         /* c3 */ 001 1 1 9;\n"
    );
    assert!(messages("inp", LOG).contains("Sex is written as SexM, with 0 for F"));
    assert!(messages("inp", "ch,mass\n10,3\n11,NA\n").contains("MARK does not accept"));
}

#[test]
fn groups_become_count_columns_and_come_back() {
    let inp = converted("inp --by sex --column ignore=mass", LOG);
    assert_eq!(
        inp,
        "/* --groups F,M */\n/* 007 */ 101 1 0;\n/* b2 */ 110 0 -1;\n/* c3 */ 001 0 1;\n"
    );
    assert_eq!(
        converted("inp", &inp),
        "/* --groups F,M */\n101 1 0;\n110 0 -1;\n001 0 1;\n"
    );
}

#[test]
fn series_counts_leave_the_dead_out_of_the_marks() {
    assert_eq!(
        converted("series", LOG),
        "sample,date,caught,recaptured,marked\n1,2024-05-01,2,0,0\n2,2024-05-02,1,1,2\n\
         3,2024-05-05,2,1,1\n"
    );
}

#[test]
fn tags_stay_text() {
    let log = "tag,occasion\n=cmd,1\n=cmd,2\n\"a,*/ 1;\",1\n";
    let histories = converted("histories", log);
    assert_eq!(histories, "id,ch,freq\n'=cmd,11,1\n\"a,*/ 1;\",10,1\n");
    assert_eq!(converted("histories", &histories), histories);
    assert_eq!(counts("", converted("inp", log)), counts("", log));
    // RMark takes a line's first semicolon for the record's end.
    assert!(converted("inp", log).ends_with("/* a_* / 1_ */ 10 1;\n"));
}

#[test]
fn what_cannot_be_converted_is_refused() {
    assert!(refusal("convert --to inp", "C,R\n9,0\n8,2\n").contains("--to series"));
    assert!(refusal("convert --to series", "pass1,pass2\n9,4\n").contains("removal passes"));
    let uneven = "site,tag,occasion\nA,x,1\nA,x,2\nB,y,1\nB,y,2\nB,y,3\n";
    assert!(refusal("convert --to wide --by site", uneven).contains("\"A\" has 2 occasions"));
    assert_eq!(
        respond("convert", LOG).unwrap_err().kind(),
        ErrorKind::Usage
    );
}

#[test]
fn the_perch_give_one_estimate_in_every_layout() {
    let perch = Example::named("perch").unwrap().csv;
    let estimates = |file: &str| analysis("schnabel", file).results.remove(0).estimates;
    for to in ["histories", "wide", "inp", "series", "marked"] {
        assert_eq!(estimates(&converted(to, perch)), estimates(perch), "{to}");
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn every_layout_reads_back_to_the_same_study(study in Study::random(), by in any::<bool>()) {
        let log = study.log("tag,occasion,dead,sex,mass,injured", |tag, at| {
            let (lost, sex) = (study.is_lost(tag, at), ["F", "M"][tag % 2]);
            format!("{tag},{},{lost},{sex},{}.25,{}", at + 1, tag % 7, tag % 3 / 2)
        });
        let by = if by { " --by sex" } else { "" };
        let convert = |to: &str, file: &str| converted(&format!("{to}{by}"), file);
        let histories = convert("histories", &log);
        for to in ["histories", "wide"] {
            prop_assert_eq!(&convert("histories", &convert(to, &log)), &histories);
        }
        let series = convert("series", &log);
        prop_assert_eq!(&convert("series", &series), &series);
        let inp = convert("inp", &log);
        prop_assert_eq!(counts("", &inp), study.counts());
        let untagged = |line: &str| line.rsplit("*/ ").next().unwrap().to_owned() + "\n";
        prop_assert_eq!(converted("inp", &inp), inp.lines().map(untagged).collect::<String>());
    }
}
