//! The HTML report and the workbook.

use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};
use recapture_io::{Example, Format, Response, run};

use crate::figures::{example, stored};
use crate::support::{rendered, request, respond};

const HOSTILE: &str =
    "site,marked,caught,recaptured\n<script>alert(1)</script>,50,41,6\n=1+1,30,30,0\n";

fn report(response: &Response) -> String {
    rendered(response, Format::Html)
}

#[track_caller]
pub fn assert_in_order(html: &str, parts: &[&str]) {
    parts
        .iter()
        .fold(html, |rest, part| match rest.split_once(part) {
            Some((_, after)) => after,
            None => panic!("no {part:?} in its place"),
        });
}

#[test]
fn the_results_match_their_snapshot() {
    let html = report(&stored("schnabel"));
    let body = &html[html.find("<main").unwrap()..html.find("<h2>Assumptions").unwrap()];
    let parts = body
        .split("<svg")
        .map(|part| part.split("</svg>").last().unwrap());
    insta::assert_snapshot!("results", parts.collect::<Vec<_>>().join("<svg/>"));
}

#[test]
fn the_sunfish_report_has_every_part_in_order() {
    let call = request("schnabel --stress --replicates 50 --seed 7");
    let html = report(&run(&call.input(Example::named("sunfish").unwrap().input())).unwrap());
    assert_in_order(
        &html,
        &[
            "<h1>Schnabel census",
            "is 444, and with 95% confidence it lies between 323 and 652.",
            "Figure 1.",
            "every assumption holds",
            "<h2>Checks",
            "<h2>The data as read",
            "Read as: ",
            "<table>",
            "<h2>Assumptions",
            "<h2>Methods",
            "(Schnabel 1938)",
            "<h3>References",
            "Schnabel (1938).",
            concat!("recapture ", env!("CARGO_PKG_VERSION"), " with the seed 7"),
            "recapture schnabel FILE --replicates 50 --seed 7 --stress",
        ],
    );
}

#[test]
fn every_examples_report_stands_alone_cites_its_method_and_is_small() {
    for found in Example::ALL {
        let html = report(&example(found));
        let outside = html
            .replace("http://www.w3.org/2000/svg", "")
            .replace("url(data:", "");
        for reference in ["<script", "src=", "href=", "url(", "@import"] {
            assert!(!outside.contains(reference), "{}: {reference}", found.name);
        }
        assert!(
            html.contains("<h3>References") && html.contains("<svg"),
            "{}",
            found.name
        );
        assert!(html.len() < 150_000, "{}: {} bytes", found.name, html.len());
    }
}

#[test]
fn simulations_and_plans_say_how_to_repeat_them() {
    let of = |line| report(&run(&request(line)).unwrap());
    let simulation = of("simulate --preset goldfish --replicates 200");
    assert_in_order(
        &simulation,
        &[
            "<td>chapman",
            "<svg",
            "recapture simulate --preset goldfish --replicates 200",
        ],
    );
    let plan = of("plan --design petersen --population 500 --precision 25%");
    assert_in_order(
        &plan,
        &[
            "Mark ",
            "<svg",
            "<table>",
            "recapture plan petersen --population 500 --precision 25%",
        ],
    );
}

#[test]
fn many_groups_get_an_overview_and_no_section_each() {
    let rows: String = (1..=200)
        .map(|site| format!("site {site},50,41,{}\n", site % 9))
        .collect();
    let html = report(
        &respond(
            "petersen --by site",
            format!("site,marked,caught,recaptured\n{rows}"),
        )
        .unwrap(),
    );
    assert_in_order(
        &html,
        &["200 groups", "<td>site 200", "Warnings", "Figure 1."],
    );
    assert!(!html.contains("<h2>site 1<") && html.len() < 300_000);
}

#[test]
fn names_never_become_markup() {
    let html = report(&respond("petersen --by site", HOSTILE).unwrap());
    assert!(
        !html.contains("<script")
            && html.contains("<h2>&lt;script&gt;alert(1)&lt;/script&gt;</h2>")
    );
}

#[test]
fn the_workbook_holds_every_table_unrounded_and_no_formula() {
    let response = respond("petersen --by site", HOSTILE).unwrap();
    let bytes = response.render(Format::Xlsx).unwrap();
    assert_eq!(bytes, response.render(Format::Xlsx).unwrap());
    let mut workbook = Xlsx::new(Cursor::new(bytes)).unwrap();
    for table in response.tables() {
        assert!(workbook.worksheet_formula(&table.name).unwrap().is_empty());
        let cell = |cell: &recapture::Cell| {
            let text = cell.text().map(|text| Data::String(text.to_owned()));
            cell.number()
                .map(Data::Float)
                .or(text)
                .unwrap_or(Data::Empty)
        };
        let header = table.columns.iter().cloned().map(Data::String).collect();
        let rows = table.rows.iter().map(|row| row.iter().map(cell).collect());
        let expected: Vec<Vec<Data>> = std::iter::once(header).chain(rows).collect();
        let sheet = workbook.worksheet_range(&table.name).unwrap();
        assert_eq!(sheet.rows().collect::<Vec<_>>(), expected, "{}", table.name);
    }
    let about = workbook.worksheet_range("about").unwrap();
    assert!(about.rows().any(|row| row[0] == "--by" && row[1] == "site"));
}
