//! `--where`.

use proptest::prelude::*;
use recapture::ErrorKind;
use recapture_io::{Format, Input, run};

use super::study::{Study, converted, counts};
use crate::support::{analysis, refusal, rendered, request, respond, seeded};

const FISH: &str = "id,ch,Species,Fork length (mm),first seen,girth,site
a,10,Trout,95,28/04/2024,50,Site 2
b,11,trout ,120,02/05/2024 09:30,130,Site 10
c,01,Brown trout,NA,13/05/2024,60,Site 2
d,11,sculpin,1250,,70,Site 1
e,10,,about 80,01/06/2024,80,Site 10
";

/// The animals of [`FISH`] that a condition keeps.
fn kept(condition: &str) -> String {
    let table = converted(&format!("histories --where {condition}"), FISH);
    table.lines().skip(1).map(|line| &line[..1]).collect()
}

#[test]
fn comparisons_keep_the_right_rows() {
    for (condition, wanted) in [
        ("species == 'TROUT'", "ab"),
        ("species = brown trout", "c"),
        ("species != \"trout\"", "cde"),
        ("species in ('trout', sculpin)", "abd"),
        ("species not in ['trout']", "cde"),
        ("species is missing", "e"),
        ("species != ''", "abcd"),
        ("`Fork length (mm)` >= 120", "bd"),
        ("fork_length < 120", "a"),
        ("120 < fork length", "d"),
        ("#4 == 95.0", "a"),
        ("fork_length == NA", "c"),
        ("not fork_length > 100", "ace"),
        ("girth > fork_length", "b"),
        ("first_seen <= '2024-05-02'", "ab"),
        ("first_seen > 2024-05-02", "ce"),
        ("first_seen == '2 May 2024'", "b"),
        ("site < 'Site 10'", "acd"),
        ("row not in (2, 6)", "bcd"),
        ("id == a or id == b and girth > 999", "a"),
        ("(id == a or id == b) AND NOT (girth < 99)", "b"),
        (
            "~!is.na(species) & id %in% c(\"a\", \"e\") | id == “c”",
            "ac",
        ),
    ] {
        assert_eq!(kept(condition), wanted, "{condition}");
    }
}

#[test]
fn long_tags_are_compared_by_every_digit() {
    let file = "id,ch\n98200012345678901,11\n98200012345678902,10\n";
    let table = converted("histories --where id == 98200012345678902", file);
    assert_eq!(table, "id,ch,freq\n98200012345678902,10,1\n");
}

#[test]
fn the_output_says_what_was_kept_and_what_could_not_be_compared() {
    let line = "schnabel --where fork_length > 90 and species != 'sculpen'";
    let reading = analysis(line, FISH).reading.join("\n");
    for part in [
        "Where fork_length > 90 and species != 'sculpen': 3 of 5 rows.",
        "In row 6, Fork length (mm) is no number",
        "No row has \"sculpen\" in Species. Did you mean \"sculpin\"?",
    ] {
        assert!(reading.contains(part), "{reading}");
    }
}

#[test]
fn a_fault_is_pointed_at() {
    for (condition, marks, message) in [
        ("girth >", "       ^", "needs a value"),
        ("girth 3 and", "        ^^^", "needs a comparison"),
        ("1 < girth < 3", "          ^", "\"and\", \"or\""),
        ("(girth > 3", "          ^", "closing bracket"),
        ("id == 'a", "      ^", "does not close"),
        ("id == a or girht > 3", "           ^^^^^", "mean \"girth\""),
        ("girth > 2 * x", "        ^^^^^", "no column"),
        ("first_seen > 2024", "             ^^^^", "holds no number"),
        ("species == trot", "           ^^^^", "none of the 5 rows"),
    ] {
        let found = refusal(&format!("schnabel --where {condition}"), FISH);
        let excerpt = format!("\n  {condition}\n  {marks}");
        assert!(
            found.contains(&excerpt) && found.contains(message),
            "{found}"
        );
    }
}

#[test]
fn length_and_depth_have_limits() {
    let deep = format!("{}girth > 0{}", "(".repeat(33), ")".repeat(33));
    let many = ["girth > 0"; 101].join(" or ");
    for condition in [deep, many, "not ".repeat(2000), "x".repeat(10_001)] {
        let error = respond(&format!("schnabel --where {condition}"), FISH).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Usage);
        assert!(error.message().contains("limit"), "{error}");
    }
}

#[test]
fn dates_that_keep_different_rows_need_a_format() {
    let file = "id,ch,born\na,11,03/04/2024\nb,10,04/03/2024\nc,01,01/01/2024\n";
    let line = "histories --where born > 2024-03-20";
    assert!(refusal(&format!("convert --to {line}"), file).contains("--date-format"));
    assert!(converted(&format!("{line} --date-format mdy"), file).contains("\nb,"));
}

const LOG: &str = "tag,period,species,length,site
A,3,trout,125,N
A,1,trout,110,N
B,1,trout,,N
B,3,trout,130,N
C,2,trout,121,N
C,3,trout,119,N
,2,trout,140,N
,3,trout,90,N
J,4,char,150,N
K,5,trout,150,S
J,-2,char,150,N
#REF!,NA,char,x,N
";

fn histories(condition: &str) -> Vec<String> {
    let table = converted(&format!("histories --where {condition}"), LOG);
    let history = |line: &str| line.split(',').take(2).collect::<Vec<_>>().join(" ");
    table.lines().skip(1).map(history).collect()
}

#[test]
fn an_emptied_occasion_stays_unless_its_time_or_place_is_filtered_out() {
    assert_eq!(histories("tag == A"), ["A 10100"]);
    assert_eq!(histories("tag == A and site == N"), ["A 1010"]);
    assert_eq!(histories("tag == A and period <= 3"), ["A 101"]);
    assert_eq!(histories("species == char and period > 0"), ["J 00010"]);
}

#[test]
fn an_animal_is_judged_at_its_first_capture() {
    let large = histories("length >= 120 and period in (1, 2, 3)");
    assert_eq!(large, ["B 101", "C 011", " 010"]);
    assert_eq!(
        histories("length < 120 and period > 0"),
        ["A 10100", " 00100"]
    );
    // A study that starts later finds A grown.
    assert!(histories("length >= 120 and period in (2, 3)").contains(&"A 01".to_owned()));
}

#[test]
fn an_emptied_pass_caught_nothing() {
    let fish = "site,pass,species\nA,1,trout\nA,1,trout\nA,1,trout\nA,2,trout\nA,3,char\n\
                B,1,trout\nB,1,trout\nB,2,trout\nC,4,char\n";
    let summaries = |options: &str| {
        let results = analysis(&format!("removal {options}"), fish).results;
        Vec::from_iter(results.into_iter().map(|result| result.summary))
    };
    let by_site = summaries("--by site --where species == trout");
    assert!(by_site[0].starts_with("3 passes, 4 caught"), "{by_site:?}");
    assert!(by_site[1].starts_with("2 passes, 3 caught"), "{by_site:?}");
    let shortened = summaries("--where species == trout and site == A and pass < 3");
    assert!(
        shortened[0].starts_with("2 passes, 4 caught"),
        "{shortened:?}"
    );
}

#[test]
fn an_emptied_sample_stays_in_a_log_without_tags() {
    let log = "date,species,recap\n2024-05-01,trout,N\n2024-05-02,char,N\n2024-05-03,trout,Y\n";
    let found = counts(" --where species == trout", log);
    assert_eq!(found, [[1, 0, 0], [0, 0, 1], [1, 1, 1]]);
}

#[test]
fn each_of_several_lists_is_filtered() {
    let list = |name, text: &str| Input::bytes(name, text.as_bytes());
    let request = request("lists --where year == 2024")
        .input(list("gp.csv", "id,year\nann,2024\nbob,2024\ncy,2023\n"))
        .input(list("lab.csv", "year,id\n2024,ann\n2023,dee\n2024,eve\n"));
    let text = rendered(&run(&request).unwrap(), Format::Text);
    assert!(
        text.contains("lab.csv: Where year == 2024: 2 of 3 rows."),
        "{text}"
    );
    assert!(text.contains("3 seen"), "{text}");
}

#[test]
fn a_label_written_once_outlives_its_row() {
    let log = "date,tag\n2024-05-01,A\n,B\n,C\n2024-05-02,A\n,B\n,D\n";
    let table = converted("histories --where tag != A", log);
    assert_eq!(table, "id,ch,freq\nB,11,1\nC,10,1\nD,01,1\n");
}

#[test]
fn the_filter_that_a_refusal_shows_works() {
    for (options, file, wanted) in [
        (
            "",
            "tag,Trap night\nA,1\nA,2\nB,NA\nC,\nB,1\n",
            "Trap_night is not missing",
        ),
        (
            "",
            "tag,night\nA,1\nA,2\nB,3\nC,extra\n",
            "night != 'extra'",
        ),
        ("", "caught,recaptured\n34,\n41,\n38,7\n", "row != 3"),
        (
            " --where tag == A or tag == B",
            "tag,date\nA,2024-05-01\nA,2024-05-02\nB,\n",
            "(tag == A or tag == B) and date is not missing",
        ),
    ] {
        let message = refusal(&format!("schnabel{options}"), file);
        assert!(
            message.ends_with(&format!("--where \"{wanted}\"")),
            "{message}"
        );
        analysis(&format!("schnabel --where {wanted}"), file);
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn rows_that_are_filtered_out_change_nothing(study in Study::random()) {
        let header = "tag,occasion,dead,species";
        let log = study.log(header, |tag, at| {
            format!("{tag},{},{},vole", at + 1, study.is_lost(tag, at))
        });
        let mixed = format!("{log}S1,1,maybe,shrew\n9.8E+14,?,,shrew\n");
        prop_assert_eq!(counts(" --where species == vole", mixed), counts("", log));
    }

    #[test]
    fn any_text_gets_rows_or_a_refusal(
        parts in prop::collection::vec(prop::sample::select(vec![
            "girth", "first_seen", "row", "(", ")", ",", "'", "`", "é", "==", "<", "in", "is",
            "not", "and", "or", "3", "2024-05-02", " ", " ",
        ]), 0..9)
    ) {
        let line = format!("convert --to histories --where {}", parts.concat());
        if let Err(error) = respond(&line, FISH) {
            prop_assert!(error.to_string().contains('^') || error.remedy().is_some());
        }
    }
}
