//! Working files, whose headers say less than their values do.

use recapture::{Analysis, Design};

use crate::support::{analysis, assert_near, refusal};

const SERIES: &str = "schnabel --method schnabel";

/// Each group's name, and the animals seen in it.
fn seen(found: &Analysis) -> Vec<(&str, f64)> {
    let groups = found.results.iter();
    groups
        .map(|of| (of.group.as_deref().unwrap_or_default(), of.seen.unwrap()))
        .collect()
}

fn warning<'a>(found: &'a Analysis, code: &str) -> Option<&'a str> {
    let mut warnings = found.results[0].warnings.iter();
    warnings.find(|of| of.code == code).map(|of| &*of.message)
}

/// Three days on which 20 animals are caught, half of them again on the next: each capture's
/// animal, day and whether it is a recapture.
fn captures() -> impl Iterator<Item = (u32, u32, bool)> {
    (0..3).flat_map(|day| (1..=20).map(move |at| (10 * day + at, day + 1, day > 0 && at <= 10)))
}

fn table(header: &str, rows: impl Iterator<Item = String>) -> String {
    rows.fold(format!("{header}\n"), |file, row| file + &row + "\n")
}

#[test]
fn species_under_an_abbreviation_are_kept_apart() {
    let row = |(tag, day, _)| format!("T{tag},{day},{}", if tag % 4 == 0 { "BHC" } else { "MTS" });
    let file = table("tag,occasion,SPE_COR", captures().map(row));
    for line in [SERIES, &format!("{SERIES} --by spe_cor")] {
        assert_eq!(seen(&analysis(line, &file)), [("MTS", 30.0), ("BHC", 10.0)]);
    }
}

#[test]
fn healthy_and_dead_are_fates_under_any_header() {
    let row = |(tag, day, _)| format!("T{tag},{day},{}", if tag < 4 { "dead" } else { "healthy" });
    let found = analysis(
        SERIES,
        table("tag,occasion,frog_state", captures().map(row)),
    );
    let wanted = (20.0 * 17.0 + 20.0 * 27.0) / 20.0;
    assert_near(found.results[0].estimates[0].estimate, wanted, 1e-9);
}

/// [`captures`] in each of three years, with the tags if `is_tagged`.
fn seasons(is_tagged: bool) -> String {
    let season = |year| {
        captures().map(move |(tag, day, is_again)| {
            let status = if is_again { "Resighted" } else { "Marked" };
            let tag = if is_tagged { tag } else { 0 };
            format!("{tag},{year}-07-0{day},{status}")
        })
    };
    table("BUGNO,date,status", (2017..2020).flat_map(season))
}

#[test]
fn marks_that_start_afresh_each_year_give_a_result_for_each() {
    for (is_tagged, why) in [(true, "given afresh"), (false, "no tags")] {
        let file = seasons(is_tagged);
        let message = refusal("estimate", &file);
        assert!(
            message.contains(why) && message.contains("--by year\n"),
            "{message}"
        );
        let found = analysis("estimate --method schnabel --by year", &file);
        assert_eq!(
            seen(&found),
            [("2017", 40.0), ("2018", 40.0), ("2019", 40.0)]
        );
        assert_eq!(found.reading[0].contains("id = BUGNO"), is_tagged);
    }
}

#[test]
fn a_marking_pass_and_a_recapture_pass_are_two_samples_and_sites_are_named() {
    let site = |(site, shift): (&'static str, u32)| {
        let two = captures().filter(|&(_, pass, _)| pass < 3);
        two.map(move |(_, pass, is_again)| {
            let flag = if is_again { "R" } else { "" };
            format!("2024-10-{},{site},{pass},{flag}", 10 * pass + shift)
        })
    };
    let rows = [("Alder", 0), ("Birch", 1)].into_iter().flat_map(site);
    let file = table("Date,Site,Pass,Recap", rows);
    let found = analysis("estimate", &file);
    assert_eq!(found.design, Design::Petersen);
    assert_near(
        found.results[0].estimates[0].estimate,
        41.0 * 41.0 / 21.0 - 1.0,
        1e-9,
    );
    assert!(
        warning(&found, "pooled-groups")
            .unwrap()
            .ends_with("--by Site")
    );
    assert_eq!(
        warning(&analysis("estimate --by Site", &file), "pooled-groups"),
        None
    );
}

#[test]
fn numbered_animals_that_had_no_tag_and_never_came_again_are_warned_of() {
    let tagged = || captures().map(|(tag, day, _)| format!("{tag},{day},C{tag}"));
    let bare = (100..130).map(|animal| format!("{animal},2,"));
    let header = "animal_id,occasion,chip";
    let found = analysis(SERIES, table(header, tagged().chain(bare)));
    let message = warning(&found, "untagged-animals").unwrap();
    assert!(
        message.starts_with("Of the 30 animals with no chip, 0 "),
        "{message}"
    );
    assert_eq!(
        warning(
            &analysis(SERIES, table(header, tagged())),
            "untagged-animals"
        ),
        None
    );
}

#[test]
fn a_traps_n_is_its_release() {
    let rows = "1,0,0,NA,0,0\n2,10,50,200,0,0\n3,20,80,300,0,0\n4,12,60,100,0,0\n";
    let found = analysis("estimate", format!("strata,m,n,u,yoym,yoyn\n{rows}"));
    let named = format!("week,recaptured,released,unmarked,a,b\n{rows}");
    assert_eq!(found.design, Design::Stratified);
    assert_eq!(
        found.results[0].estimates[0].estimate,
        analysis("stratified", named).results[0].estimates[0].estimate
    );
    assert!(warning(&found, "catch-unknown").is_some());
}

#[test]
fn one_species_that_is_not_fished_down_does_not_hide_the_others() {
    let file = "effort,Snapper,Jobfish,Grouper\n20,90,12,40\n22,60,15,28\n19,30,14,15\n";
    let wanted = [("Snapper", 180.0), ("Jobfish", 41.0), ("Grouper", 83.0)];
    assert_eq!(seen(&analysis("estimate", file)), wanted);
}

#[test]
fn passes_among_other_methods_are_offered_and_the_others_are_no_passes() {
    let counts = [
        ("Spot Shock", 5),
        ("Practice Pass 1", 4),
        ("Pass 1", 20),
        ("Pass 2", 8),
        ("Pass 3", 3),
    ];
    let fish = |(method, count)| (0..count).map(move |at| format!("{method},{}", 90 + at));
    let file = table("Method,Length", counts.into_iter().flat_map(fish));
    let condition = "Method in ('Pass 1', 'Pass 2', 'Pass 3')";
    let message = refusal("estimate", &file);
    assert!(
        message.ends_with(&format!("--column pass=Method --where \"{condition}\"")),
        "{message}"
    );
    let found = analysis(
        &format!("estimate --column pass=Method --where {condition}"),
        &file,
    );
    assert!(found.results[0].summary.starts_with("3 passes, 31 caught"));
}

#[test]
fn an_effort_number_is_a_pass_and_one_command_adds_up_its_size_classes() {
    let survey = |survey| {
        [(1, 50, 20), (1, 75, 10), (2, 50, 8), (2, 75, 4), (3, 50, 3)]
            .map(|(pass, size, caught)| format!("{survey},{size},{caught},{pass}"))
    };
    let file = table(
        "surveyid,sizebin,catch,EffortNumber",
        [7, 9].into_iter().flat_map(survey),
    );
    let options = "--column ignore=sizebin --by surveyid";
    let message = refusal("estimate", &file);
    assert!(message.contains(options), "{message}");
    let found = analysis(&format!("estimate {options}"), &file);
    assert!(found.results[0].summary.starts_with("3 passes, 45 caught"));
}

#[test]
fn counts_of_histories_may_have_a_prefix_for_each_visit() {
    let file = "plot,may_01,may_10,may_11,june_01,june_10,june_11\nA,3,4,5,1,0,2\nB,1,2,3,0,1,4\n";
    assert_eq!(
        seen(&analysis("estimate", file)),
        [("may", 18.0), ("june", 8.0)]
    );
}

#[test]
fn a_table_with_no_study_is_told_what_it_is_most_like() {
    let states = refusal(
        "estimate",
        "0,1,0,2\n1,3,0,0\n0,0,2,0\n2,0,0,3\n1,2,3,0\n0,0,0,1\n",
    );
    assert!(states.contains("states"), "{states}");
    let message = refusal("estimate", "date,length\n2024-05-01,180\n2024-05-02,165\n");
    assert!(
        message.lines().count() < 10 && message.contains("found only date"),
        "{message}"
    );
}

#[test]
fn the_days_of_a_long_log_can_be_grouped() {
    let row = |at: u32| format!("T{},{}-{:02}-15", at % 25, 2010 + at / 12, at % 12 + 1);
    let file = table("tag,date", (0..40).map(row));
    let is_told = |line: &str| {
        analysis(line, &file)
            .reading
            .concat()
            .contains("add --occasion-by month")
    };
    assert!(is_told(SERIES));
    assert!(!is_told(&format!("{SERIES} --occasion-by year")));
}
