//! Every method of every design, on small and degenerate studies.
//!
//! `PROPTEST_CASES` and `PROPTEST_RNG_SEED` make the search longer or different.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::Union;
use recapture::{Analysis, Design, ErrorKind, Estimate, Outcome, Quantity, Status};
use recapture_io::{Format, Response};

use crate::support::{rendered, respond, seeded};

/// Mostly the counts at which formulas divide by zero.
fn count() -> impl Strategy<Value = u64> + Clone {
    prop_oneof![4 => Just(0), 4 => 0..3u64, 6 => 0..30u64, 1 => 0..3000u64]
}

/// A share of a count, often none or all of it.
fn share() -> impl Strategy<Value = f64> {
    prop_oneof![1 => Just(0.0), 1 => Just(1.0), 3 => 0.0..1.0]
}

fn part(whole: u64, share: f64) -> u64 {
    (whole as f64 * share).round() as u64
}

fn joined(cells: impl IntoIterator<Item = impl ToString>) -> String {
    let cells: Vec<String> = cells.into_iter().map(|cell| cell.to_string()).collect();
    cells.join(",")
}

fn two_samples() -> impl Strategy<Value = String> {
    (count(), count(), share()).prop_map(|(marked, caught, share)| {
        let recaptured = part(marked.min(caught), share);
        format!("marked,caught,recaptured\n{marked},{caught},{recaptured}\n")
    })
}

fn series() -> impl Strategy<Value = String> {
    vec((count(), share(), share()), 1..7).prop_map(|samples| {
        let (mut file, mut marked) = ("caught,recaptured,newly_marked\n".to_owned(), 0);
        for (caught, again, lost) in samples {
            let recaptured = part(caught.min(marked), again);
            let new = part(caught - recaptured, 1.0 - lost.powi(4));
            marked += new;
            file += &format!("{caught},{recaptured},{new}\n");
        }
        file
    })
}

fn strata() -> impl Strategy<Value = String> {
    let table = |columns| {
        (
            vec((count(), vec(count(), columns)), 1..5),
            vec(count(), columns),
        )
    };
    (1..5usize)
        .prop_flat_map(table)
        .prop_map(|(rows, unmarked)| {
            let weeks = joined((1..=unmarked.len()).map(|week| format!("w{week}")));
            let mut file = format!("stratum,released,{weeks}\n");
            for (index, (unseen, found)) in rows.iter().enumerate() {
                let released = unseen + found.iter().sum::<u64>();
                file += &format!("r{index},{released},{}\n", joined(found));
            }
            file + &format!("unmarked,,{}\n", joined(unmarked))
        })
}

fn histories() -> impl Strategy<Value = String> {
    let animals = |occasions: usize| {
        let animal = (
            1..1u32 << occasions,
            count(),
            prop::bool::weighted(0.03),
            0..2,
            0..4,
        );
        (Just(occasions), vec(animal, 1..12))
    };
    (2..7usize)
        .prop_flat_map(animals)
        .prop_map(|(occasions, animals)| {
            let mut file = "ch,freq,sex,weight\n".to_owned();
            for (history, more, is_lost, sex, weight) in animals {
                let (sign, sex) = (if is_lost { "-" } else { "" }, ["F", "M"][sex as usize]);
                file += &format!(
                    "{history:0occasions$b},{sign}{},{sex},{weight}.5\n",
                    more + 1
                );
            }
            file
        })
}

fn frequencies() -> impl Strategy<Value = String> {
    vec(count(), 1..6).prop_map(|animals| {
        let row = |(times, animals)| format!("{times},{animals}\n");
        "times_caught,animals\n".to_owned() + &(1..).zip(animals).map(row).collect::<String>()
    })
}

fn passes() -> impl Strategy<Value = String> {
    (vec((count(), 1..4u64), 1..6), any::<bool>()).prop_map(|(passes, is_even)| {
        let row = |(caught, effort)| format!("{caught},{}\n", if is_even { 1 } else { effort });
        "caught,effort\n".to_owned() + &passes.into_iter().map(row).collect::<String>()
    })
}

fn lists() -> impl Strategy<Value = String> {
    let cells = |lists: usize| (Just(lists), vec(count(), (1 << lists) - 1));
    (2..5usize)
        .prop_flat_map(cells)
        .prop_map(|(lists, counts)| {
            let mut file = format!("{},count\n", joined(&["A", "B", "C", "D"][..lists]));
            for (pattern, count) in (1..).zip(counts) {
                file += &format!(
                    "{},{count}\n",
                    joined((0..lists).map(|list| pattern >> list & 1))
                );
            }
            file
        })
}

/// A design's command with one of `options`, and a file for it.
fn call(
    design: Design,
    options: &'static [&'static str],
    file: impl Strategy<Value = String> + 'static,
) -> (Design, BoxedStrategy<(String, String)>) {
    let mut intervals = vec![String::new(); 2];
    for method in design.methods() {
        intervals.extend(
            method
                .intervals
                .iter()
                .map(|kind| format!(" --interval {}", kind.name())),
        );
    }
    let level = select(&["0.95", "0.95", "0.5", "0.999"][..]);
    let line = (select(options), select(intervals), level).prop_map(move |(options, interval, level)| {
        format!("{design} --method all --replicates 20 --threads 1 --level {level}{interval}{options}")
    });
    (design, (line, file).boxed())
}

fn any_call() -> impl Strategy<Value = (String, String)> {
    const CLOSED: &[&str] = &[
        "",
        " --p ~sex + weight",
        " --p ~time + c",
        " --heterogeneity chao --time",
    ];
    const OPEN: &[&str] = &[
        "",
        " --phi ~sex + weight --p ~time",
        " --phi ~Time --c-hat 2",
    ];
    const STRATA: &[&str] = &["", " --pool none", " --pooling logical"];
    let mut calls = vec![
        call(Design::Petersen, &["", " --area 2"], two_samples()),
        call(Design::Schnabel, &["", " --terms 1"], series()),
        call(Design::Stratified, STRATA, strata()),
        call(Design::Closed, CLOSED, histories()),
        call(Design::Closed, &["", " --occasions 5"], frequencies()),
        call(Design::Removal, &[""], passes()),
        call(Design::Lists, &[" --iterations 200"], lists()),
        call(Design::Open, OPEN, histories()),
    ];
    // A design with no awkward files of its own is tried on what its generator makes.
    for &design in Design::ALL {
        if calls.iter().all(|(own, _)| *own != design) {
            calls.push(call(design, &[""], simulated(design)));
        }
    }
    Union::new(calls.into_iter().map(|(_, call)| call))
}

/// Studies from the design's generator, in populations from a handful up.
fn simulated(design: Design) -> impl Strategy<Value = String> {
    let study = move |(population, seed): (u32, u32)| {
        let line =
            format!("simulate --design {design} --population {population} --seed {seed} --data");
        Some(rendered(
            &recapture_io::run(&crate::support::request(&line)).ok()?,
            Format::Text,
        ))
    };
    (select(&[5, 30, 300][..]), any::<u32>()).prop_filter_map("nothing was caught", study)
}

fn check_row(row: &Estimate, outcome: &Outcome) {
    let numbers = [row.estimate, row.se, row.lower, row.upper];
    assert!(numbers.iter().flatten().all(|x| x.is_finite()), "{row:?}");
    assert!(row.se.is_none_or(|se| se >= 0.0), "{row:?}");
    match row.status {
        Status::Ok => assert!(row.estimate.is_some(), "{row:?}"),
        _ => assert!(
            row.reason.as_ref().is_some_and(|reason| !reason.is_empty()),
            "{row:?}"
        ),
    }
    let Some(lower) = row.lower else {
        assert_eq!(row.upper, None, "{row:?}");
        return;
    };
    assert!(row.upper.is_none_or(|upper| lower <= upper), "{row:?}");
    assert!(row.interval.is_some() && row.level.is_some(), "{row:?}");
    assert!(
        lower >= 0.0 || row.quantity == Quantity::Coefficient,
        "{row:?}"
    );
    if row.quantity == Quantity::Size && row.at.is_none() && row.given.is_empty() {
        assert!(
            lower >= outcome.seen.unwrap(),
            "{row:?}, with {:?} seen",
            outcome.seen
        );
    }
}

fn check(analysis: &Analysis) {
    for outcome in &analysis.results {
        assert!(
            outcome
                .estimates
                .iter()
                .any(|row| row.method == outcome.recommended)
        );
        for row in &outcome.estimates {
            check_row(row, outcome);
        }
        for check in &outcome.checks {
            assert!(
                check.p.is_none_or(|p| (0.0..=1.0).contains(&p)),
                "{check:?}"
            );
        }
        for table in &outcome.tables {
            assert!(
                table
                    .rows
                    .iter()
                    .all(|row| row.len() == table.columns.len()),
                "{table:?}"
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn every_method_gives_a_sound_row_or_a_reason((line, file) in any_call()) {
        let response = match respond(&line, &file) {
            Ok(response) => response,
            Err(error) => {
                // A formula may ask for what this file lacks, such as a second sex.
                let has_formula = line.contains('~');
                prop_assert!(error.kind() == ErrorKind::Data || has_formula, "{error}");
                prop_assert!(error.remedy().is_some(), "{error}");
                return Ok(());
            }
        };
        let Response::Analysis(analysis) = &response else { panic!("not an analysis") };
        check(analysis);
        let text = rendered(&response, Format::DetailedText);
        let mut words = text.split(|letter: char| !letter.is_alphabetic());
        prop_assert!(!words.any(|word| word == "NaN" || word == "inf"), "{text}");
        let json = rendered(&response, Format::Json);
        prop_assert_eq!(&Response::from_json(&json).unwrap(), &response);
        if let Ok(figure) = response.render(Format::Svg) {
            let figure = String::from_utf8(figure).unwrap();
            let drawing = figure.rsplit("</style>").next().unwrap();
            prop_assert!(!drawing.contains("NaN"), "{drawing}");
        }
    }
}
