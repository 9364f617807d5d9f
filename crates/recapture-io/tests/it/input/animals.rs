//! Files of animals that hold several populations, or could be read in more than one way.

use proptest::prelude::*;
use recapture::{Analysis, Design};
use recapture_io::{Input, run};

use super::study::Study;
use crate::support::{analysis, refusal, request, seeded};

const SERIES: &str = "schnabel --method schnabel";

/// The sample's log once for each of `values`, with tags that start with the matching `prefixes`.
fn logs(column: &str, values: [&str; 2], prefixes: [&str; 2]) -> String {
    let mut file = format!("tag,occasion,{column}\n");
    for (value, prefix) in values.into_iter().zip(prefixes) {
        for (tag, at) in Study::sample().captures() {
            file += &format!("{prefix}{tag},{},{value}\n", at + 1);
        }
    }
    file
}

/// Each group's name and estimate.
fn estimates(analysis: &Analysis) -> Vec<(&str, Option<f64>)> {
    let groups = analysis.results.iter();
    groups
        .map(|of| {
            (
                of.group.as_deref().unwrap_or_default(),
                of.estimates[0].estimate,
            )
        })
        .collect()
}

fn plain() -> Option<f64> {
    estimates(&analysis(SERIES, Study::sample().compact()))[0].1
}

#[test]
fn species_and_years_that_restart_are_never_pooled() {
    for (column, values, prefixes) in [
        ("species", ["vole", "mouse"], ["V", "M"]),
        ("Espèce", ["vole", "mouse"], ["", ""]),
        ("year", ["2023", "2024"], ["", ""]),
    ] {
        let found = analysis(SERIES, logs(column, values, prefixes));
        assert_eq!(
            estimates(&found)[..2],
            values.map(|name| (name, plain())),
            "{column}"
        );
    }
    let file = logs("species", ["vole", "mouse"], ["V", "M"]);
    let pooled = analysis(&format!("{SERIES} --column ignore=species"), file);
    assert_eq!(pooled.results.len(), 1);
}

#[test]
fn places_are_warned_of_only_if_they_share_no_animals() {
    let warning = |prefixes| {
        let found = analysis(SERIES, logs("pond", ["Alder", "Birch"], prefixes));
        let mut warnings = found.results[0].warnings.iter();
        warnings
            .find(|of| of.code == "pooled-groups")
            .map(|of| of.message.clone())
    };
    assert!(warning(["A", "B"]).unwrap().ends_with("--by pond"));
    assert_eq!(warning(["A", "A"]), None);
}

#[test]
fn an_animal_keeps_the_class_of_its_first_capture() {
    let study = Study::sample();
    let class = |tag, at| match study.is_recapture(tag, at) {
        true => "adult",
        false => "young",
    };
    let log = study.log("tag,occasion,age", |tag, at| {
        format!("{tag},{},{}", at + 1, class(tag, at))
    });
    let found = analysis(&format!("{SERIES} --by age"), &log);
    assert_eq!(estimates(&found), [("young", plain())]);
    let carried = analysis("closed --method mh-chao", &log).reading.concat();
    assert!(
        carried.contains("age changed between captures, the first value is used"),
        "{carried}"
    );
}

#[test]
fn an_identifier_in_two_columns_needs_both_to_agree() {
    let file = logs("side", ["left", "right"], ["", ""]);
    let found = analysis("closed --method mh-chao --column id=tag,side", file);
    assert!(
        found.results[0].summary.contains("30 animals"),
        "{}",
        found.results[0].summary
    );
}

fn ticks(header: &str) -> String {
    let patterns = [
        "1,0,0", "0,1,0", "0,0,1", "1,1,0", "1,0,1", "0,1,1", "1,0,0",
    ];
    let rows = patterns
        .iter()
        .cycle()
        .take(28)
        .zip(1..)
        .map(|(pattern, id)| format!("{id},{pattern}\n"));
    format!("{header}\n{}", rows.collect::<String>())
}

#[test]
fn ticks_name_their_other_reading_and_ask_if_it_is_as_likely() {
    let read = |header| {
        let found = analysis("estimate", ticks(header));
        (found.design, found.reading.concat())
    };
    let (design, said) = read("tag,census1,census2,census3");
    assert!(
        design == Design::Closed && said.contains("recapture lists study.csv"),
        "{said}"
    );
    let (design, said) = read("id,hospital,gp,coroner");
    assert!(
        design == Design::Lists && said.contains("recapture closed study.csv"),
        "{said}"
    );
    let asked = refusal("estimate", ticks("id,A,B,C"));
    for command in ["recapture closed study.csv", "recapture lists study.csv"] {
        assert!(asked.contains(command), "{asked}");
    }
    assert_eq!(
        analysis("estimate --method mh-chao", ticks("id,A,B,C")).design,
        Design::Closed
    );
}

#[test]
fn captures_and_traps_are_not_two_lists() {
    let files = request("estimate")
        .input(Input::bytes(
            "captures.csv",
            "id,occasion,trap\n1,1,1\n2,1,2\n1,2,2\n",
        ))
        .input(Input::bytes("traps.csv", "id,x,y\n1,0,0\n2,0,10\n"));
    let message = run(&files).unwrap_err().to_string();
    assert!(
        message.contains("recapture lists captures.csv traps.csv"),
        "{message}"
    );
}

#[test]
fn a_roster_of_tags_and_one_overused_tag_are_pointed_out() {
    let rows: String = (0..60)
        .map(|tag| format!("T{tag},{}\n", tag % 3 + 1))
        .collect();
    let roster = format!("tag,occasion\n{rows}");
    assert!(refusal("estimate", &roster).contains("no tag comes twice"));
    let found = analysis(SERIES, roster + &"T77,1\nT77,2\n".repeat(20));
    assert!(
        found.results[0]
            .warnings
            .iter()
            .any(|of| of.code == "overused-tag")
    );
}

#[test]
fn a_lower_limit_far_above_the_animals_seen_is_questioned() {
    let is_questioned = |twice: u32| {
        let file = format!("ch,freq\n100,300\n010,300\n001,300\n110,{twice}\n");
        let found = analysis("closed --method mh-chao", file);
        found.results[0]
            .warnings
            .iter()
            .any(|of| of.code == "far-above-seen")
    };
    assert!(is_questioned(3) && !is_questioned(200));
}

/// The cells of a log of two species whose animals grow, under its header.
fn growing() -> Vec<[String; 5]> {
    let study = Study::sample();
    let mut rows = vec![["tag", "date", "species", "age", "fate"].map(String::from)];
    for (species, skipped) in [("vole", 0), ("mouse", 3)] {
        for (tag, at) in study.captures().skip(skipped) {
            let age = ["young", "adult"][usize::from(tag % 3 + at > 2)];
            let fate = ["alive", "not found"][usize::from(tag == 18 && at == 1)];
            let (tag, date) = (format!("{species}{tag}"), format!("2024-05-0{}", at + 1));
            rows.push([tag, date, species.into(), age.into(), fate.into()]);
        }
    }
    rows
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn the_order_of_a_logs_rows_and_columns_changes_no_result(
        shuffled in Just(growing()[1..].to_vec()).prop_shuffle(),
        order in Just(vec![0, 1, 2, 3, 4]).prop_shuffle(),
    ) {
        let results = |rows: &[[String; 5]], order: &[usize]| {
            let line = |row: &[String; 5]| Vec::from_iter(order.iter().map(|&at| row[at].as_str())).join(",") + "\n";
            let file: String = growing()[..1].iter().chain(rows).map(line).collect();
            let found = analysis(&format!("{SERIES} --by age"), file);
            let mut results: Vec<String> = estimates(&found).iter().map(|of| format!("{of:?}")).collect();
            results.sort();
            results
        };
        let plain = results(&growing()[1..], &[0, 1, 2, 3, 4]);
        prop_assert_eq!(plain.len(), 4);
        prop_assert_eq!(results(&shuffled, &order), plain);
    }
}
