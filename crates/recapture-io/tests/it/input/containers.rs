//! Encodings, separators, line ends, workbooks and MARK files.

use std::io::{Cursor, Write};

use recapture_io::{Input, Request, run};
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
use zip::write::{SimpleFileOptions, ZipWriter};

use super::study::{Study, converted, counts};
use crate::support::{analysis, refusal};

const SERIES: &str = "site,caught,recaptured\nÉtang Noël,34,0\nÉtang Noël,41,4\n";
const COUNTS: [[usize; 3]; 2] = [[34, 0, 0], [41, 4, 34]];

/// A workbook of CSV tables, each starting at B3 of its sheet.
pub fn xlsx(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut book = Workbook::new();
    let as_date = Format::new().set_num_format("dd/mm/yyyy");
    for (name, table) in sheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (2..).zip(table.lines()) {
            for (column, cell) in (1..).zip(line.split(',')) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number),
                    _ if cell.matches('-').count() == 2 => {
                        let date = ExcelDateTime::parse_from_str(cell).unwrap();
                        sheet.write_with_format(row, column, &date, &as_date)
                    }
                    _ => sheet.write(row, column, cell),
                }
                .unwrap();
            }
        }
    }
    book.save_to_buffer().unwrap()
}

pub fn archive(entries: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in entries {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// An OpenDocument workbook of one sheet with these rows.
pub fn ods(rows: &str) -> Vec<u8> {
    let content = format!(
        "<office:document-content><office:body><office:spreadsheet>\
         <table:table table:name=\"Data\">{rows}</table:table>\
         </office:spreadsheet></office:body></office:document-content>"
    );
    archive(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &content),
    ])
}

pub fn ods_rows(table: &str) -> String {
    let cell = |cell: &str| match cell.parse::<f64>() {
        Ok(_) => format!(r#"<table:table-cell office:value-type="float" office:value="{cell}"/>"#),
        _ => format!(
            r#"<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>"#
        ),
    };
    let row = |line: &str| {
        let cells: String = line.split(',').map(cell).collect();
        format!("<table:table-row>{cells}</table:table-row>")
    };
    table.lines().map(row).collect()
}

#[test]
fn every_encoding_separator_and_line_end_gives_the_same_study() {
    let plain = converted("series --by site", SERIES);
    assert!(plain.contains("Étang Noël,2,41,4,34"), "{plain}");
    for separator in [",", ";", "\t", "|", "   "] {
        for end in ["\n", "\r\n", "\r", "\r\r\n"] {
            let text = SERIES.replace(',', separator).replace('\n', end);
            let marked = format!("\u{feff}{text}");
            for bytes in [
                marked.clone().into_bytes(),
                marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().map(|latin| latin as u8).collect::<Vec<u8>>(),
            ] {
                assert_eq!(converted("series --by site", bytes), plain, "{text:?}");
            }
        }
    }
}

#[test]
fn a_guessed_code_page_is_stated_and_can_be_overruled() {
    let file = b"site,caught,recaptured\n\xc8ervena,34,0\n\xc8ervena,41,4\n";
    assert!(analysis("schnabel", file).reading[1].contains("--encoding"));
    let named = analysis("schnabel --by site --encoding windows-1250", file);
    assert_eq!(named.results[0].group.as_deref(), Some("Červena"));
}

#[test]
fn the_sheet_that_holds_a_study_is_found() {
    let book = xlsx(&[("About", "Mill Pond\nCounts by day"), ("Data", SERIES)]);
    assert_eq!(counts("", &book), COUNTS);
    let reading = analysis("estimate", &book).reading;
    assert!(reading.contains(&"From the sheet \"Data\".".to_owned()));
}

#[test]
fn two_sheets_of_studies_need_a_choice() {
    let book = xlsx(&[("2023", "C,R\n9,0\n8,1"), ("2024", SERIES)]);
    assert!(refusal("estimate", &book).contains("--sheet 2023"));
    assert_eq!(counts(" --sheet 2024", &book), COUNTS);
    assert!(refusal("estimate --sheet 2025", &book).contains("no sheet \"2025\""));
}

#[test]
fn an_error_in_a_workbook_gives_the_sheets_own_row() {
    let message = refusal("estimate", xlsx(&[("Data", "C,R\n9,0\n8,x\n7,2")]));
    assert!(
        message.contains("sheet \"Data\", row 5, column \"R\""),
        "{message}"
    );
}

#[test]
fn a_workbooks_dates_and_long_tags_are_read_as_stored() {
    let study = Study::sample();
    let log = |prefix: &str| {
        let row = |tag, at| format!("{prefix}{tag},2024-0{}-0{}", at + 1, 4 - at);
        xlsx(&[("Log", &study.log("tag,date", row))])
    };
    assert_eq!(counts("", log("9820001234567")), study.counts());
    assert!(refusal("schnabel", log("98200012345678901")).contains("rounded"));
}

#[test]
fn an_open_document_workbook_is_read() {
    assert_eq!(counts("", ods(&ods_rows(SERIES))), COUNTS);
}

#[test]
fn an_old_excel_workbook_is_read() {
    assert_eq!(counts("", include_bytes!("series.xls")), COUNTS);
}

#[test]
fn a_broken_workbook_is_refused() {
    let book = xlsx(&[("Data", SERIES)]);
    for bytes in [&book[..book.len() / 2], &archive(&[("notes.txt", "none")])] {
        assert!(refusal("estimate", bytes).contains("cannot be read as a workbook"));
    }
}

#[test]
fn a_mark_file_keeps_signs_groups_and_covariates() {
    let file = "/* two\nlines; 1 */\r\n110 2 0 1.5 ;\n\n /* a */ 110\t-1 3 -2; /* b */\n011 0 0 7;";
    assert_eq!(
        converted("histories --groups M,F --covariates mass", file),
        "ch,freq,group,mass\n110,2,M,1.5\n110,-1,M,-2\n110,3,F,-2\n"
    );
}

#[test]
fn a_faulty_mark_file_is_refused_at_its_line() {
    for (file, fault) in [
        (
            "110 1;\n/* a\n*/\n11 1;",
            "line 4: the history 11 has length 2",
        ),
        ("110 1;\n1A0 1;", "multi-state"),
        ("110 1 2;", "--groups"),
        ("110 1;\n011", "line 2: the record does not end"),
        ("110 1;\n/* open", "line 2: a comment"),
        ("Nest survival group=1;\n1 9 9 0 1;", "nest survival"),
    ] {
        let request = Request::new("schnabel").input(Input::bytes("study.inp", file));
        let message = run(&request).unwrap_err().to_string();
        assert!(message.contains(fault), "{message}");
    }
}
