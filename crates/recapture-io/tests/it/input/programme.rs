//! `--join`, `--bin`, `--passes`, `--marking-ends`, and years and months from the dates.

use recapture::{Analysis, Error, Outcome, Result};
use recapture_io::{Input, Response, run};

use crate::support::{analysis, refusal, request};

const FISH: &str = "site,year,pass,species,length,weight
Site 10,2023,1,trout,95,9
Site 10,2023,1,trout,130,22
Site 10,2023,1,trout,120,
Site 10,2023,2,trout,140,30
site 2,2023,1,sculpin,60,3
Site 2,2023,2,sculpin,70,4
Site 2,2024,1,trout,150,35
Site 2,2024,1,trout,90,8
";
const VISITS: &str = "Site,Year,passes,metres,total
Site 10,2023,3,100,4
Site 10,2024,2,80,0
Site 2,2023,2,50,2
Site 2,2024,1,60,2
";
const EACH_VISIT: &str = "removal --by site,year --passes passes";

fn try_joined(line: &str, file: &str, visits: &str) -> Result<Analysis> {
    let request = request(line).input(Input::bytes("fish.csv", file));
    match run(&request.input_as("join", Input::bytes("visits.csv", visits)))? {
        Response::Analysis(analysis) => Ok(*analysis),
        other => panic!("not an analysis: {other:?}"),
    }
}

#[track_caller]
fn joined(line: &str, file: &str, visits: &str) -> Analysis {
    try_joined(line, file, visits).unwrap_or_else(|error| panic!("refused: {error}"))
}

fn place(error: &Error) -> (&str, usize, &str) {
    let found = error.file().zip(error.row()).zip(error.column());
    let ((file, row), column) = found.unwrap_or_else(|| panic!("no place: {error}"));
    (file, row, column)
}

fn names(analysis: &Analysis) -> Vec<&str> {
    let names = analysis
        .results
        .iter()
        .map(|result| result.group.as_deref());
    names.flatten().collect()
}

fn size(outcome: &Outcome) -> Option<f64> {
    outcome.population().and_then(|row| row.estimate)
}

/// Each group has the result of these catches, written out.
#[track_caller]
fn assert_catches(got: &Analysis, wanted: &[(&str, &str)]) {
    assert_eq!(names(got), Vec::from_iter(wanted.iter().map(|of| of.0)));
    for (got, (name, catches)) in got.results.iter().zip(wanted) {
        let rows = (1..).zip(catches.split(','));
        let rows: Vec<String> = rows.map(|(pass, n)| format!("{pass},{n}\n")).collect();
        let wanted = analysis("removal", format!("pass,caught\n{}", rows.concat()));
        let wanted = &wanted.results[0];
        assert_eq!(got.summary, wanted.summary, "{name}");
        assert_eq!(size(got), size(wanted), "{name}");
    }
}

#[test]
fn a_visit_with_no_fish_is_a_zero_and_an_empty_last_pass_counts() {
    let line = format!("{EACH_VISIT} --where species == trout --area metres");
    let got = joined(&line, FISH, VISITS);
    let wanted = [
        ("Site 2 / 2023", "0,0"),
        ("Site 2 / 2024", "2"),
        ("Site 10 / 2023", "3,1,0"),
        ("Site 10 / 2024", "0,0"),
    ];
    assert_catches(&got, &wanted);
    let said = "Joined to visits.csv on site and year.".to_owned();
    assert!(got.reading.contains(&said), "{:?}", got.reading);
    assert_eq!(got.options["join"], "visits.csv");
}

#[test]
fn every_visit_has_every_class() {
    let line = "removal --by site,length --passes passes --bin length=0,120 \
                --where year == 2023 and species == trout";
    let wanted = [
        ("Site 2 / 0-120", "0,0"),
        ("Site 2 / >=120", "0,0"),
        ("Site 10 / 0-120", "1,0,0"),
        ("Site 10 / >=120", "2,1,0"),
    ];
    assert_catches(&joined(line, FISH, VISITS), &wanted);
}

#[test]
fn a_visit_that_the_filter_leaves_out_is_no_zero() {
    let line = format!("{EACH_VISIT} --where metres > 55 and 90 > metres and species == trout");
    let wanted = [("Site 2 / 2024", "2"), ("Site 10 / 2024", "0,0")];
    assert_catches(&joined(&line, FISH, VISITS), &wanted);

    let file = "site,habitat,pass,species\nA,pool,1,trout\nA,pool,2,eel\nB,pool,1,eel\n\
                C,riffle,1,trout\n";
    let line = "removal --by site --passes 2 --where habitat == pool and species == trout";
    assert_catches(&analysis(line, file), &[("A", "1,0"), ("B", "0,0")]);
}

#[test]
fn a_table_of_sites_invents_no_visit() {
    let sites = "site,river\nSite 2,Wye\nSite 10,Usk\nSite 11,Usk\n";
    let got = joined(
        "removal --by river,year --where species == trout",
        FISH,
        sites,
    );
    assert_eq!(names(&got), ["Usk / 2023", "Wye / 2023", "Wye / 2024"]);
    let pooled = "removal --by year --column ignore=site --where species == trout";
    assert_catches(
        &joined(pooled, FISH, VISITS),
        &[("2023", "3,1"), ("2024", "2")],
    );
    let is_said = |line: &String| line.starts_with("Left out of visits.csv");
    assert!(got.reading.iter().any(is_said), "{:?}", got.reading);
}

#[test]
fn faults_are_placed_in_the_file_that_has_them() {
    let fault = |visits: &str| try_joined(EACH_VISIT, FISH, visits).unwrap_err();
    let unvisited = fault(&VISITS.replace("Site 2,2024", "Site 2,2025"));
    assert_eq!(place(&unvisited), ("fish.csv", 8, "year"));
    let twice = fault(&format!("{VISITS}site 2,2023,2,50,2\n"));
    assert_eq!(place(&twice), ("visits.csv", 6, "Year"));
    assert!(twice.message().starts_with("row 4 is for Site"), "{twice}");
    let blank = fault(&VISITS.replace("2024,2,80", "2024,,80"));
    assert_eq!(place(&blank), ("visits.csv", 3, "passes"));
    let too_few = fault(&VISITS.replace("2023,3,100", "2023,1,100"));
    assert_eq!(place(&too_few), ("fish.csv", 5, "pass"));
    let unrelated = fault("reach,passes\nA,2\nB,3\n");
    assert_eq!(unrelated.file(), Some("visits.csv"), "{unrelated}");
}

#[test]
fn fish_with_no_visit_are_not_dropped_by_a_joined_column() {
    let visits = VISITS.replace("Site 2,2024,1,60,2\n", "");
    let by_metres = format!("{EACH_VISIT} --where metres > 0");
    let error = try_joined(&by_metres, FISH, &visits).unwrap_err();
    assert_eq!(error.row(), Some(8), "{error}");
    let by_year = format!("{EACH_VISIT} --where year == 2023 and species == trout");
    assert_eq!(joined(&by_year, FISH, &visits).results.len(), 2);
}

#[test]
fn each_file_keeps_its_own_decimal_mark() {
    let file = "site,pass,caught,temperature\nA,1,60,9.5\nA,2,20,9.5\n";
    let visits = "site;area;depth\nA;1,250;0,5\n";
    let got = joined("removal --by site --area area", file, visits);
    let typed = analysis("removal --by site --area 1.25ha", file);
    let values =
        |of: &Analysis| Vec::from_iter(of.results[0].estimates.iter().map(|of| of.estimate));
    assert_eq!(values(&got), values(&typed));
}

#[test]
fn passes_fill_a_skipped_number_and_a_blank_cell() {
    let skipped = analysis(
        "removal --by site --passes 4",
        "site,pass,caught\nA,1,30\nA,3,2\n",
    );
    assert_catches(&skipped, &[("A", "30,0,2,0")]);
    let wide = "site,pass1,pass2,pass3,made\nA,30,8,,3\nB,20,5,0,2\n";
    let wide = analysis("removal --by site --passes made", wide);
    assert_catches(&wide, &[("A", "30,8,0"), ("B", "20,5")]);
    let uneven = refusal("removal --passes 3", "pass,caught,effort\n1,30,5\n2,8,4\n");
    assert!(uneven.contains("no row to give its effort"), "{uneven}");
}

#[test]
fn years_and_months_come_from_the_dates() {
    let file = "site,date,pass,caught\nA,2024-05-30,1,30\nA,2024-05-30,2,8\n\
                A,2023-05-02,1,20\nA,2023-05-02,2,5\n";
    let by_year = [("2023", "20,5"), ("2024", "30,8")];
    assert_catches(&analysis("removal --by year", file), &by_year);
    let by_month = analysis("removal --by month", file);
    assert_eq!(names(&by_month), ["2023-05", "2024-05"]);
    let visits = "site,year,passes\nA,2023,2\nA,2024,3\n";
    let got = joined("removal --by year --passes passes", file, visits);
    assert_catches(&got, &[("2023", "20,5"), ("2024", "30,8,0")]);
    let doubtful = "date,pass,caught\n01/05/2024,1,30\n01/05/2024,2,8\n";
    assert!(refusal("removal --by month", doubtful).contains("--date-format"));
}

/// Fish `a` grows out of its class, and `b` comes twice in each sample.
const LAKE: &str = "tag,date,length
a1,2025-04-09,455
a1,2025-04-02,448
b2,2025-04-02,500
b2,2025-04-15,500
c3,2025-04-15,400
d4,2025-04-15,510
a1,2025-05-01,460
b2,2025-05-01,505
b2,2025-05-08,505
e5,2025-05-08,300
f6,2025-05-08,470
g7,2025-05-08,480
";

#[test]
fn an_animal_counts_once_in_each_sample_and_keeps_its_first_class() {
    let line = "petersen --marking-ends 2025-04-15 --method chapman";
    let chapman = |m: f64, c: f64, r: f64| Some((m + 1.0) * (c + 1.0) / (r + 1.0) - 1.0);
    assert_eq!(
        size(&analysis(line, LAKE).results[0]),
        chapman(4.0, 5.0, 2.0)
    );
    let classes = analysis(&format!("{line} --bin length=450,520 --by length"), LAKE);
    assert_eq!(names(&classes), ["<450", "450-520"]);
    let sizes = Vec::from_iter(classes.results.iter().map(size));
    assert_eq!(sizes, [chapman(2.0, 2.0, 1.0), chapman(2.0, 3.0, 1.0)]);
    let late = refusal("petersen --marking-ends 2025-05-08", LAKE);
    assert!(
        late.contains("nothing was caught after 2025-05-08"),
        "{late}"
    );
    let counts = "marked,caught,recaptured\n50,41,6\n";
    assert!(refusal(line, counts).contains("a row for each capture"));
}

#[test]
fn a_listed_occasion_with_no_capture_stays_in_a_log() {
    let log = "tag,occasion\na1,1\nb2,1\na1,2\nc3,2\nb2,3\nc3,3\n";
    let got = joined("closed", log, "occasion,crew\n1,x\n2,x\n3,y\n4,y\n");
    let written = analysis("closed", "id,ch\na1,1100\nb2,1010\nc3,0110\n");
    assert_eq!(got.results[0].summary, written.results[0].summary);
}

#[test]
fn plain_groups_keep_the_order_of_the_file() {
    let file = "site,pass1,pass2\nB,30,8\nA,20,5\n";
    assert_eq!(names(&analysis("removal --by site", file)), ["B", "A"]);
    let with_passes = analysis("removal --by site --passes 2", file);
    assert_eq!(names(&with_passes), ["A", "B"]);
}

#[test]
fn a_cell_that_cannot_be_classed_or_weighed_is_refused_by_its_row() {
    for (options, good, bad, column) in [
        ("--bin length=25", "130,22", "13o,22", "length"),
        ("--weight weight", "130,22", "130,-9", "weight"),
    ] {
        let line = format!("removal --by site,year,species {options}");
        let error = try_joined(&line, &FISH.replace(good, bad), VISITS).unwrap_err();
        assert_eq!(place(&error), ("fish.csv", 3, column));
    }
}

#[test]
fn several_columns_identify_a_person_together() {
    let lists = |other: &str| {
        let registry = Input::bytes("registry.csv", "first,last,born\nA,X,1\nA,Y,1\nB,X,2\n");
        let request = request("lists --column id=first,last,born").input(registry);
        run(&request.input(Input::bytes("other.csv", other)))
    };
    let Ok(Response::Analysis(found)) = lists("born,last,first\n1,x,a\n2,x,a\n") else {
        panic!("not read");
    };
    assert_eq!(found.results[0].seen, Some(4.0));
    let error = lists("first,last,dob\nA,X,1\n").unwrap_err();
    assert_eq!(error.file(), Some("other.csv"));
}

#[test]
fn a_visit_with_no_row_is_a_zero_in_each_column_of_catches() {
    let file = "site,pass,trout,salmon\nA,1,30,12\nA,2,8,3\n";
    let got = joined(
        "removal --by site --passes passes",
        file,
        "site,passes\nA,3\nB,2\n",
    );
    let wanted = [
        ("A / salmon", "12,3,0"),
        ("A / trout", "30,8,0"),
        ("B / salmon", "0,0"),
        ("B / trout", "0,0"),
    ];
    assert_catches(&got, &wanted);
}
