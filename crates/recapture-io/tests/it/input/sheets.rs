//! What spreadsheets and other programs leave in and around a table.

use recapture_io::{Input, Request, run};
use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};

use super::containers::{archive, ods, ods_rows, xlsx};
use super::study::{Study, converted, counts};
use crate::support::{analysis, refusal};

const SERIES: &str = "day,caught,recaptured\n1,34,0\n2,41,4\n3,38,7\n";
const COUNTS: [[usize; 3]; 3] = [[34, 0, 0], [41, 4, 34], [38, 7, 71]];

/// A workbook of `table`, from A1, after `change`.
fn changed(table: &str, change: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut book = Workbook::new();
    book.add_worksheet().write(0, 0, "About").unwrap();
    let sheet = book.add_worksheet();
    for (row, line) in (0..).zip(table.lines()) {
        for (column, cell) in (0..).zip(line.split(',')) {
            match cell.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number),
                Err(_) => sheet.write(row, column, cell),
            }
            .unwrap();
        }
    }
    change(sheet);
    book.save_to_buffer().unwrap()
}

fn merge(sheet: &mut Worksheet, rows: [u32; 2], columns: [u16; 2], text: &str) {
    let ([top, bottom], [left, right]) = (rows, columns);
    (sheet.merge_range(top, left, bottom, right, text, &Format::new())).unwrap();
}

fn warning(code: &str, file: impl AsRef<[u8]>) -> Option<String> {
    let warnings = analysis("schnabel", file).results.remove(0).warnings;
    let found = warnings.into_iter().find(|warning| warning.code == code);
    found.map(|warning| warning.message)
}

#[test]
fn a_merged_cell_holds_for_all_its_rows() {
    let log = "tag,night\nA,1\n,2\nB,1\n,2\nC,2\n";
    let wanted = "id,ch,freq\nA,11,1\nB,10,1\nC,01,1\n,01,-1\n";
    let book = changed(log, |sheet| merge(sheet, [1, 2], [0, 0], "A"));
    assert_eq!(converted("histories", book), wanted);
    let cell = r#"<table:table-cell office:value-type="string"><text:p>A<"#;
    let spanned = cell.replace(" office", r#" table:number-rows-spanned="2" office"#);
    let book = ods(&ods_rows(log).replace(cell, &spanned));
    assert_eq!(converted("histories", book), wanted);
}

#[test]
fn a_header_of_merged_cells_is_no_row_of_data() {
    let book = changed("Site,Pass,,\n,1,2,3\nA,40,20,9\n", |sheet| {
        merge(sheet, [0, 1], [0, 0], "Site");
        merge(sheet, [0, 0], [1, 3], "Pass");
    });
    let summary = &analysis("removal", book).results[0].summary;
    assert!(summary.contains("3 passes, 69 caught"), "{summary}");
}

#[test]
fn hidden_rows_are_read_with_a_warning() {
    let book = changed(SERIES, |sheet| drop(sheet.set_row_hidden(2)));
    let hidden = r#"<table:table-row table:visibility="filter">"#;
    let rows: Vec<String> = SERIES.lines().map(ods_rows).collect();
    let filtered = rows[2].replace("<table:table-row>", hidden);
    let open = ods(&[&rows[0], &rows[1], &filtered, &rows[3]]
        .map(String::clone)
        .concat());
    for book in [book, open] {
        assert_eq!(counts("", &book), COUNTS);
        assert!(warning("hidden-rows", book).unwrap().contains("row 3."));
    }
    let below = changed(SERIES, |sheet| drop(sheet.set_row_hidden(9)));
    assert_eq!(warning("hidden-rows", below), None);
}

#[test]
fn an_old_workbook_shows_its_hidden_rows_too() {
    let mut book = include_bytes!("series.xls").to_vec();
    assert_eq!(warning("hidden-rows", &book), None);
    // The record of the third row, and its flag for "hidden".
    let record = (book.windows(6)).position(|bytes| bytes == [8, 2, 16, 0, 2, 0]);
    book[record.unwrap() + 16] |= 0x20;
    assert!(warning("hidden-rows", book).unwrap().contains("row 3."));
}

#[test]
fn a_formula_needs_a_saved_value() {
    let with = |formula: Formula| {
        changed(
            "day,caught,recaptured,dead\n1,34,0\n2,41,4\n3,38,7",
            |sheet| {
                sheet.write(2, 3, formula).unwrap();
            },
        )
    };
    // Writers that cannot calculate save a 0, or nothing.
    let zero = with(Formula::new("=1+2"));
    let message = refusal("estimate", &zero);
    assert!(message.contains("row 3, column \"dead\": the cell is a formula"));
    assert_eq!(counts(" --column ignore=dead", zero), COUNTS);
    let cell = |value: &str| {
        let text = |text| format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#);
        let sheet = format!(
            "<worksheet><sheetData><row>{}{}{}</row><row><c><v>9</v></c><c><v>0</v></c>{value}\
             </row><row><c><v>8</v></c><c><v>2</v></c></row></sheetData></worksheet>",
            text("caught"),
            text("recaptured"),
            text("notes")
        );
        let links = |kind: &str, target: &str| {
            format!(
                "<Relationships><Relationship Id=\"a\" Target=\"{target}\" Type=\"http://schemas.\
                 openxmlformats.org/officeDocument/2006/relationships/{kind}\"/></Relationships>"
            )
        };
        let book = r#"<workbook><sheets><sheet name="S" r:id="a"/></sheets></workbook>"#;
        archive(&[
            ("_rels/.rels", &links("officeDocument", "xl/workbook.xml")),
            ("xl/workbook.xml", book),
            (
                "xl/_rels/workbook.xml.rels",
                &links("worksheet", "worksheets/s.xml"),
            ),
            ("xl/worksheets/s.xml", &sheet),
        ])
    };
    for unsaved in ["<c><f>1+2</f><v/></c>", r#"<c t="str"><f>A1</f></c>"#] {
        assert!(refusal("estimate", cell(unsaved)).contains("formula"));
    }
    let blank = cell(r#"<c t="str"><f>""</f><v></v></c>"#);
    assert_eq!(counts("", blank), [[9, 0, 0], [8, 2, 9]]);
}

#[test]
fn counts_typed_as_text_are_counts() {
    let book = changed(SERIES, |sheet| {
        sheet.write(2, 1, "41\u{a0}").unwrap();
        // The sum skips the text.
        let sum = |range, value| Formula::new(format!("=SUM({range})")).set_result(value);
        sheet.write(4, 1, sum("B2:B4", "72")).unwrap();
        sheet.write(4, 2, sum("C2:C4", "11")).unwrap();
    });
    assert_eq!(counts("", book), COUNTS);
    let book = changed(SERIES, |sheet| drop(sheet.write(1, 1, "2.000")));
    assert!(refusal("estimate", book).contains("could be 2 or 2000"));
}

#[test]
fn an_error_word_is_never_a_label() {
    for (options, log) in [
        ("", "tag,night\nA,1\nA,2\n#REF!,1\n#REF!,2\n"),
        ("", "tag,trip\nA,north\nA,south\n#12,#REF!\n"),
        (" --by sex", "tag,night,sex\nA,1,F\nA,2,F\nB,1,#REF!\n"),
    ] {
        let message = refusal(&format!("schnabel{options}"), log);
        assert!(message.contains("row 4") && message.contains("\"#REF!\" is not a value"));
    }
}

#[test]
fn an_error_word_matches_no_people() {
    let list = |name| Input::bytes(name, &b"ann\n#REF!\n"[..]);
    let request = Request::new("lists")
        .input(list("a.csv"))
        .input(list("b.csv"));
    let error = run(&request).unwrap_err();
    assert_eq!(error.row(), Some(2));
    assert!(error.message().contains("spreadsheet's error"));
}

#[test]
fn tags_of_sixteen_digits_are_exact_or_refused() {
    let study = Study::sample();
    let log = |tag: fn(usize) -> String| {
        study.log("tag,night", |animal, at| {
            format!("{},{}", tag(animal), at + 1)
        })
    };
    let exact = log(|animal| (8_820_001_234_567_000 + animal).to_string());
    assert_eq!(
        converted("histories", xlsx(&[("Log", &exact)])),
        converted("histories", &exact)
    );
    let cut = log(|animal| (8_820_001_234_567_000 + 10 * animal).to_string());
    for file in [xlsx(&[("Log", &cut)]), cut.into_bytes()] {
        assert!(refusal("schnabel", file).contains("was rounded"));
    }
}

#[test]
fn tables_at_the_side_are_left_out() {
    let beside = |left: &str, right: &str| {
        let blank = ",".repeat(left.lines().next().unwrap().matches(',').count());
        let (mut left, mut right) = (left.lines(), right.lines());
        let line = || match (left.next(), right.next()) {
            (None, None) => None,
            (left, right) => Some(format!(
                "{},,{}\n",
                left.unwrap_or(&blank),
                right.unwrap_or("")
            )),
        };
        std::iter::from_fn(line).collect::<String>()
    };
    let numbered = |header: &str, rows: usize| {
        let row = |row| format!("\n{row},{}", 10 + row % 7);
        header.to_owned() + &(1..=rows).map(row).collect::<String>()
    };
    let weather = numbered("day,temperature", 12);
    assert_eq!(counts("", beside(SERIES, &weather)), COUNTS);
    assert_eq!(counts("", beside(&weather, SERIES)), COUNTS);
    let row = |row| format!("T{},{}\n", row % 45, 1 + row / 4);
    let log = "tag,day\n".to_owned() + &(0..400).map(row).collect::<String>();
    let both = beside(&log, &numbered("day,caught", 100));
    assert_eq!(counts("", &both), counts("", &log));
    let reading = analysis("schnabel", both).reading.join("\n");
    assert!(
        reading.contains("another table: columns D to E"),
        "{reading}"
    );
    let spaced = "day,caught,,recaptured,newly marked\n1,34,,0,34\n2,41,,4,37\n3,38,,7,\n";
    assert_eq!(counts("", spaced), COUNTS);
}

#[test]
fn the_last_comment_may_be_the_header() {
    let study = Study::sample();
    for separator in [" ", "\t", ","] {
        let header = "# Voles on the heath\n# Session ID Occasion Detector";
        let log = study.log(header, |tag, at| {
            format!("heath {tag} {} C6 21.5", at + 1).replace(' ', separator)
        });
        assert_eq!(counts("", log), study.counts(), "{separator:?}");
    }
}

#[test]
fn a_mark_file_may_lack_its_last_semicolon() {
    let file = "/* one bed */\n110 3;\n011 12";
    assert_eq!(converted("histories", file), "ch,freq\n110,3\n011,12\n");
    let reading = analysis("schnabel", file).reading.join("\n");
    assert!(reading.contains("line 3, has no semicolon"), "{reading}");
}

#[test]
fn a_letter_for_a_zero_is_pointed_out() {
    let log = "tag,night\n50C1,1\n50C2,1\n5OC1,2\n50C2,2\n";
    assert!(
        warning("similar-tags", log)
            .unwrap()
            .contains("5OC1 and 50C1")
    );
}
