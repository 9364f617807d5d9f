//! Past each limit there is a refusal that states it.

use recapture_io::{Input, Request, run};

use super::containers::{archive, ods};
use crate::support::refusal;

#[track_caller]
fn assert_refused(line: &str, file: impl AsRef<[u8]>, limit: &str) {
    let message = refusal(line, file);
    assert!(message.contains(limit), "{message}");
}

#[test]
fn a_huge_file_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(500_000_001).unwrap();
    let error = run(&Request::new("estimate").input(Input::path(file.path()))).unwrap_err();
    assert!(error.message().contains("limit of 500 MB"), "{error}");
}

#[test]
fn a_workbook_that_unpacks_to_too_much_is_refused() {
    let mut bytes = archive(&[("xl/workbook.xml", "<workbook/>")]);
    let directory = bytes.windows(4).position(|at| at == b"PK\x01\x02").unwrap();
    bytes[directory + 24..][..4].copy_from_slice(&2_000_000_000u32.to_le_bytes());
    assert_refused("estimate", bytes, "once unpacked");
}

#[test]
fn a_cell_repeated_over_a_whole_sheet_is_refused() {
    let rows = r#"<table:table-row table:number-rows-repeated="1000000"><table:table-cell
        table:number-columns-repeated="16000" office:value-type="float" office:value="1"/>
        </table:table-row>"#;
    assert_refused("estimate", ods(rows), "more cells than the limit");
}

#[test]
fn too_many_columns_are_refused() {
    for separator in [",", " "] {
        let row = format!("1{separator}").repeat(17_000) + "\n";
        assert_refused("estimate", row.repeat(2), "limit of 16,384");
    }
}

#[test]
fn too_many_occasions_are_refused() {
    let log: String = (1..=1001).map(|at| format!("A,{at}\n")).collect();
    assert_refused("schnabel", format!("tag,occasion\n{log}"), "limit is 1,000");
    let history = "1".repeat(1001);
    assert_refused("schnabel", format!("ch\n{history}\n"), "limit is 1,000");
}

#[test]
fn too_many_groups_are_refused() {
    let rows = "50,41,6\n".repeat(100_001);
    let file = format!("marked,caught,recaptured\n{rows}");
    assert_refused("petersen", file, "limit is 100,000");
}

#[test]
fn too_many_groups_by_occasions_are_refused() {
    let log: String = (1..=10_001).map(|at| format!("s{at},A,{at}\n")).collect();
    let file = format!("site,tag,occasion\n{log}");
    assert_refused("schnabel --by site", file, "10,001 groups by 10,001");
}
