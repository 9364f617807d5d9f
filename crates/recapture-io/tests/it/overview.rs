//! What people hand in from many groups, shown from the made-up `drawn/programme.json`.

use std::io::Cursor;

use calamine::{Reader, Xlsx};
use recapture::{Cell, Table};
use recapture_io::{Format, Response, report_body};
use serde_json::{Value, json};

use crate::figures::{assert_legible, names, stored, svg};
use crate::report::assert_in_order;
use crate::support::{rendered, respond};

/// The programme, changed by `change`.
fn changed(change: impl FnOnce(&mut Value)) -> Response {
    let mut json: Value = serde_json::from_str(include_str!("drawn/programme.json")).unwrap();
    change(&mut json);
    Response::from_json(&json.to_string()).unwrap()
}

/// The text output with single spaces for its padding and line breaks.
fn prose(response: &Response) -> String {
    Vec::from_iter(rendered(response, Format::Text).split_whitespace()).join(" ")
}

fn table(response: &Response, name: &str) -> Table {
    let mut tables = response.tables().into_iter();
    tables.find(|table| table.name == name).expect(name)
}

fn column(table: &Table, name: &str) -> Vec<Cell> {
    table.column(name).expect(name).cloned().collect()
}

fn sheets(response: &Response) -> Vec<String> {
    let bytes = response.render(Format::Xlsx).unwrap();
    Xlsx::new(Cursor::new(bytes)).unwrap().sheet_names()
}

#[test]
fn the_text_gives_the_answer_then_the_tables_then_each_warning_once() {
    insta::assert_snapshot!("text", rendered(&stored("programme"), Format::Text));
}

#[test]
fn a_change_is_clear_only_if_its_interval_says_so() {
    let cases = [
        (
            json!([0.88, 0.8, 1.04]),
            "2024 is 12% below 2023 (95% interval 20% below to 4% above), which is no clear change.",
        ),
        (
            json!([0.88, 0.8, 1.0]),
            "(95% interval 20% below to 0% above), which is no clear change.",
        ),
        (
            json!([4.0, 1.5, 9.0]),
            "2024 is 4 times 2023 (95% interval 50% above to 9 times), which is a clear rise.",
        ),
        (
            json!([0.5, 0.2, null]),
            "(95% interval from 80% below, with no upper limit), which is no clear change.",
        ),
        (
            json!([0.5, null, null]),
            "2024 is 50% below 2023 (no interval), so chance cannot be ruled out.",
        ),
        (
            json!([null, null, null]),
            "The change from 2023 to 2024 has no estimate: none were caught.",
        ),
    ];
    for (figures, sentence) in cases {
        let text = prose(&changed(|json| {
            let row = &mut json["changes"][0]["estimates"][1];
            for (index, name) in ["estimate", "lower", "upper"].into_iter().enumerate() {
                row[name] = figures[index].clone();
            }
            row["reason"] = "none were caught".into();
        }));
        assert!(text.contains(sentence), "{sentence}\n{text}");
    }
}

#[test]
fn years_are_never_added_up_for_people() {
    let response = stored("programme");
    for format in [Format::Text, Format::DetailedText, Format::Html] {
        let shown = rendered(&response, format);
        for part in ["244 to 299", "(total)", "The total leaves out"] {
            assert!(!shown.contains(part), "{format:?}: {part}");
        }
    }
    assert!(!sheets(&response).contains(&"total".to_owned()));

    let timeless = changed(|json| json["time"] = Value::Null);
    assert_in_order(
        &prose(&timeless),
        &[
            "Total population: 257 (95% interval 244 to 299)",
            "The total leaves out",
        ],
    );
    assert_eq!(column(&table(&timeless, "total"), "N"), [257.0.into()]);
}

#[test]
fn the_summaries_have_a_column_for_each_key() {
    let response = stored("programme");
    let summary = table(&response, "summary");
    assert_eq!(summary.columns[..4], ["site", "year", "seen", "N"]);
    let first = ["Alder".into(), 2022.0.into(), 40.0.into(), Cell::from(46.0)];
    assert_eq!((summary.rows.len(), &summary.rows[0][..4]), (8, &first[..]));
    assert_eq!(column(&summary, "density_upper")[0], 50.0.into());
    assert_eq!(column(&summary, "per")[0], "100 m".into());
    assert_eq!(column(&summary, "warnings")[3], "few-caught".into());
    let expanded = column(&table(&response, "subtotals"), "N_expanded");
    assert_eq!(expanded[2], 2925.0.into());
    let changes = table(&response, "changes");
    assert_eq!(changes.columns[..4], ["quantity", "from", "to", "estimate"]);
    let times = [2022.0, 2023.0, 2022.0].map(Cell::from);
    assert_eq!(column(&changes, "from"), times);

    let padded = changed(|json| json["results"][0]["keys"]["year"] = "007".into());
    let years = column(&table(&padded, "summary"), "year");
    assert_eq!(years[..2], ["007", "2023"].map(Cell::from));
}

#[test]
fn released_tables_and_sheets_keep_their_places() {
    let response = stored("programme");
    assert_in_order(
        &rendered(&response, Format::Csv),
        &[
            "group,method,",
            "\nElm / 2024,",
            "\n(total),carle-strub,,N,,257,",
            "\n(subtotal) 2022,carle-strub,,N,,72,",
            "\n(change),carle-strub,,ratio,2024,0.729,",
        ],
    );
    assert_eq!(
        sheets(&response).join(" "),
        "summary subtotals changes estimates models checks warnings about"
    );
    let file = "site,marked,caught,recaptured\nmill,50,41,6\nford,30,30,9\n";
    let plain = sheets(&respond("petersen --by site", file).unwrap()).join(" ");
    assert!(plain.starts_with("estimates ") && plain.ends_with(" about summary total"));
}

#[test]
fn the_report_and_the_page_open_with_the_total_and_the_change() {
    let response = stored("programme");
    for html in [
        rendered(&response, Format::Html),
        report_body(&response, 320),
    ] {
        assert_in_order(
            &html,
            &[
                "Density in 2024: 24.4 per 100 m",
                "The best estimate of the total in 2024 is 78,",
                "2024 is 27% below 2023",
                "data-name=\"over-time\"",
                "data-name=\"sites\"",
                "<td>Alder",
                "(Zou and Donner 2008)",
                "(Hankin 1984)",
                "Biomass is",
                "Hankin (1984).",
            ],
        );
    }
}

#[test]
fn shared_coefficients_are_shown_and_their_correlation_is_declared() {
    let row = json!({"method": "carle-strub", "quantity": "beta", "at": "width", "estimate": -0.25, "status": "ok"});
    let response = changed(|json| json["total"]["estimates"][0] = row);
    let html = rendered(&response, Format::Html);
    assert_in_order(&html, &["<td>width", "allow for their correlation"]);
    assert!(!html.contains("independent.") && !html.contains("separately"));
}

#[test]
fn the_main_figure_has_the_totals_and_each_site_over_the_years() {
    let response = stored("programme");
    assert_eq!(names(&response)[..2], ["over-time", "sites"]);
    assert_in_order(
        &svg(&response, "over-time"),
        &[">All together<", ">2022<", ">Alder<", ">Birch<", ">Elm<"],
    );

    // Times that are no numbers keep their order, though the first site lacks the first of them.
    let seasons = changed(|json| {
        let text = (json.to_string().replace("2022", "spring"))
            .replace("2023", "summer")
            .replace("2024", "autumn");
        *json = serde_json::from_str(&text).unwrap();
        json["subtotals"] = json!([]);
        json["results"].as_array_mut().unwrap().remove(0);
    });
    let drawing = svg(&seasons, "over-time");
    let first_panel = drawing.split(">Birch<").next().unwrap();
    assert_in_order(first_panel, &[">spring<", ">summer<", ">autumn<"]);
    assert_legible(&seasons);
}

#[test]
fn thousands_of_groups_are_cut_short_in_the_text_alone() {
    let response = changed(|json| {
        let group = |site: u32| {
            let mut group = json["results"][3].clone();
            group["group"] = format!("s{site} / 2022").into();
            group["keys"]["site"] = format!("s{site}").into();
            group["warnings"][0]["message"] = match site {
                1 => "Only 1 fish was caught.".into(),
                _ => format!("Only {site} fishes were caught.").into(),
            };
            group
        };
        json["results"] = (1..=1500).map(group).collect();
    });
    let text = rendered(&response, Format::Text);
    assert!(text.lines().count() < 150 && text.contains("and 1,400 more. --output"));
    assert!(text.contains("All 1,500 groups. For s1 / 2022: Only 1 fish was caught."));
    assert_eq!(table(&response, "summary").rows.len(), 1500);
}

#[test]
fn a_lone_group_shows_its_expansion_and_the_doubts_about_it() {
    let text = prose(&changed(|json| {
        json["results"].as_array_mut().unwrap().truncate(1);
        json["total"]["estimates"] = json["subtotals"][0]["estimates"].clone();
    }));
    let parts = [
        "Biomass: 1,081",
        "Expanded population: 4,114",
        "The total leaves out",
    ];
    assert_in_order(&text, &parts);
}

#[test]
fn completeness_follows_the_answer_in_percentages() {
    let row = |quantity: &str, at: Value, [estimate, lower, upper]: [f64; 3]| {
        json!({"method": "loglinear", "quantity": quantity, "at": at, "estimate": estimate,
            "lower": lower, "upper": upper, "level": 0.95, "status": "ok"})
    };
    let estimates = [
        row("N", Value::Null, [500.0, 460.0, 560.0]),
        row("density", Value::Null, [78.2, 71.9, 87.5]),
        row("completeness", "registry".into(), [0.55, 0.49, 0.6]),
        row("completeness", Value::Null, [0.92, 0.82, 0.998]),
    ];
    let json = json!({"schema": 1, "design": "lists", "per": "100,000", "notes": ["A remark."],
        "results": [{"recommended": "loglinear", "estimates": estimates}]});
    let text = prose(&Response::from_json(&json.to_string()).unwrap());
    assert_in_order(
        &text,
        &[
            "Density: 78.2 per 100,000 (95% interval 71.9 to 87.5)",
            "On at least one list: 92% (95% interval 82% to 99.8%)",
            "registry 55% 49% to 60%",
            "A remark.",
        ],
    );
    assert_eq!(text.matches("registry").count(), 1);
}
