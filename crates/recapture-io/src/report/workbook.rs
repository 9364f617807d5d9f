//! Results as an Excel workbook.

use recapture::{Cell, Error, Result, Table, words};
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use crate::Response;
use crate::write::{summary, tidy};

/// Excel's limits.
const MAX_ROWS: usize = 1_048_575;
const MAX_COLUMNS: usize = 16_384;
const MAX_LETTERS_IN_CELL: usize = 16_000;
const MAX_LETTERS_IN_NAME: usize = 31;

/// A workbook with a sheet for each table, and one that says how they were made.
pub(crate) fn xlsx(response: &Response) -> Result<Vec<u8>> {
    let tables = sheets(response);
    if let Some(table) = tables.iter().find(|table| is_too_large(table)) {
        let rows = words::counted(table.rows.len() as u64, "row");
        return Err(Error::usage(format!(
            "the table \"{}\", of {rows}, is too large for a sheet",
            table.name
        ))
        .with_remedy("Write the results as .json or .csv."));
    }
    write(&tables).map_err(|cause| {
        Error::data(format!("the workbook cannot be made: {cause}"))
            .with_remedy("Write the results as .json or .csv.")
    })
}

fn is_too_large(table: &Table) -> bool {
    table.rows.len() > MAX_ROWS || table.columns.len() > MAX_COLUMNS
}

fn sheets(response: &Response) -> Vec<Table> {
    let mut about = about(response);
    let Response::Analysis(analysis) = response else {
        return response.tables().into_iter().chain([about]).collect();
    };
    let mut sheets = Vec::new();
    for (index, table) in tidy::tables(analysis).into_iter().enumerate() {
        let is_curve = index >= tidy::COMMON_TABLES && table.title.is_none();
        if is_curve && is_too_large(&table) {
            let reason = format!("the points of \"{}\", too many for a sheet", table.name);
            about.push(["left out".into(), reason.into()]);
        } else {
            sheets.push(table);
        }
    }
    sheets.push(about);
    // Programs read sheets by their places, so the summaries go last. Only where there are
    // subtotals, which no workbook without summaries had, can they come first.
    let place = match analysis.subtotals.is_empty() {
        true => sheets.len(),
        false => 0,
    };
    sheets.splice(place..place, summary::tables(analysis));
    sheets
}

fn about(response: &Response) -> Table {
    let mut table = Table::new("about", ["name", "value"]);
    let (command, version, seed, options) = match response {
        Response::Analysis(found) => (
            found.design.name(),
            &found.version,
            Some(found.seed),
            &found.options,
        ),
        Response::Simulation(found) => {
            ("simulate", &found.version, Some(found.seed), &found.options)
        }
        Response::Plan(found) => ("plan", &found.version, None, &found.options),
        Response::Data { .. } => return table,
    };
    let mut add = |name: &str, value: &str| table.push([name.into(), value.into()]);
    add("version", version);
    add("command", command);
    // As text, since a spreadsheet would round a long one.
    seed.iter().for_each(|seed| add("seed", &seed.to_string()));
    options
        .iter()
        .for_each(|(name, value)| add(&format!("--{name}"), value));
    if let Response::Analysis(analysis) = response {
        analysis
            .reading
            .iter()
            .for_each(|line| add("reading", line));
        analysis.notes.iter().for_each(|note| add("note", note));
    }
    table
}

fn write(tables: &[Table]) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    // A fixed date, so that the same results give the same bytes.
    let date = ExcelDateTime::from_ymd(2000, 1, 1)?;
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&date));
    for table in tables {
        let name: String = table.name.chars().take(MAX_LETTERS_IN_NAME).collect();
        fill(workbook.add_worksheet().set_name(name)?, table)?;
    }
    workbook.save_to_buffer()
}

/// Text is stored as a string, which a spreadsheet never runs as a formula.
fn fill(sheet: &mut Worksheet, table: &Table) -> Result<(), XlsxError> {
    let fitting = |text: &str| text.chars().take(MAX_LETTERS_IN_CELL).collect::<String>();
    let bold = Format::new().set_bold();
    for (column, name) in (0..=u16::MAX).zip(&table.columns) {
        sheet.write_string_with_format(0, column, fitting(name), &bold)?;
        let texts = table
            .rows
            .iter()
            .take(100)
            .filter_map(|row| row.get(usize::from(column))?.text());
        let longest = texts
            .chain([name.as_str()])
            .map(|text| text.chars().count())
            .max();
        sheet.set_column_width(column, (longest.unwrap_or(0) + 2).clamp(11, 70) as f64)?;
    }
    for (row, cells) in (1..).zip(&table.rows) {
        for (column, cell) in (0..=u16::MAX).zip(cells) {
            match cell {
                Cell::Number(number) => sheet.write_number(row, column, *number)?,
                Cell::Text(text) => sheet.write_string(row, column, fitting(text))?,
                _ => continue,
            };
        }
    }
    sheet.set_freeze_panes(1, 0).map(drop)
}
