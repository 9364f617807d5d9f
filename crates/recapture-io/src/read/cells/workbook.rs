//! Workbooks: xlsx, xls and ods.

use std::io::{self, Cursor, Read};
use std::iter::repeat_with;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions, Xlsx};
use recapture::{Error, Options, Result};
use zip::ZipArchive;

use super::grid::beyond_limit;
use super::markup::Markup;
use super::scan::{self, Archive, Glance};
use super::{Grid, MAX_BYTES, Origin, ods, too_large, within_cell_limit};

/// The most cells of an xls or ods workbook, whose sheets are unpacked whole, blanks and all.
pub(super) const MAX_DENSE_CELLS: usize = 10_000_000;

/// The whole numbers that a spreadsheet program rounds to 15 digits, but its file can hold exactly.
const SIXTEEN_DIGITS: std::ops::Range<f64> = 1e15..(1_u64 << 53) as f64;

/// What stands for a formula that has no saved value.
const UNSAVED: &str = "#FORMULA?";

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub(super) fn is_one(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

/// A grid for each sheet. Hidden sheets are left out, unless `--sheet` is given.
pub(super) fn read(name: &str, bytes: &[u8], options: &Options) -> Result<Vec<Grid>> {
    // The parser indexes by what the file says, and a damaged one can make it panic.
    catch_unwind(AssertUnwindSafe(|| open(name, bytes, options)))
        .unwrap_or_else(|_| Err(damaged("its structure is broken")))
}

fn open(name: &str, bytes: &[u8], options: &Options) -> Result<Vec<Grid>> {
    let mut book = Book {
        name,
        options,
        grids: Vec::new(),
    };
    if bytes.starts_with(COMPOUND_FILE) {
        let mut limits = XlsOptions::default();
        limits.max_cells = MAX_DENSE_CELLS;
        let opened = Xls::new_with_options(Cursor::new(bytes), limits);
        let opened = opened.map_err(|cause| match cause {
            XlsError::CellLimitExceeded { .. } => beyond_limit(MAX_DENSE_CELLS, "cells"),
            cause => damaged(cause),
        })?;
        // The parser also takes files whose container is not quite in order.
        let mut sheets = scan::of_xls(bytes).unwrap_or_default();
        sheets.resize_with(opened.sheets_metadata().len(), Markup::default);
        for (place, markup) in sheets.iter_mut().enumerate() {
            for cell in opened.merge_cells_by_sheet_id(place).unwrap_or_default() {
                let rows = cell.start.0 as usize + 1..=cell.end.0 as usize + 1;
                markup.merge(rows, cell.start.1 as usize);
            }
        }
        book.add_dense(opened, sheets)?;
        return Ok(book.grids);
    }
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let marked = check_unpacked_size(&mut archive, options)?;
    if let Ok(mut content) = archive.by_name("content.xml") {
        let mut xml = Vec::new();
        content.read_to_end(&mut xml).map_err(damaged)?;
        ods::check_extent(&xml)?;
        let markup = scan::of_ods(&xml, options.watcher())?;
        drop(xml);
        book.add_dense(Ods::new(Cursor::new(bytes)).map_err(damaged)?, markup)?;
        return Ok(book.grids);
    }
    let markup = scan::of_xlsx(&mut archive, &marked, options.watcher())?;
    book.add_streamed(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, markup)?;
    Ok(book.grids)
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::data(format!("the file cannot be read as a workbook: {cause}")).with_remedy(
        "Open it in a spreadsheet program, remove any password, and save it as .xlsx or CSV.",
    )
}

/// Goes by the sizes that the archive states, and then by the true ones, since they may differ.
/// Gives the names of the parts that may hold markup.
fn check_unpacked_size(archive: &mut Archive, options: &Options) -> Result<Vec<String>> {
    let refusal = || too_large("the workbook, once unpacked,");
    if archive.decompressed_size().unwrap_or(0) > MAX_BYTES as u128 {
        return Err(refusal());
    }
    let (mut room, mut marked) = (MAX_BYTES as u64, Vec::new());
    for index in 0..archive.len() {
        options.watcher().check()?;
        let mut entry = archive.by_index(index).map_err(damaged)?.take(room + 1);
        let mut glance = Glance::default();
        let size = io::copy(&mut entry, &mut glance).map_err(damaged)?;
        room = room.checked_sub(size).ok_or_else(refusal)?;
        if glance.has_markup {
            marked.push(String::from_utf8_lossy(entry.get_ref().name_raw()).into_owned());
        }
    }
    Ok(marked)
}

struct Book<'a> {
    name: &'a str,
    options: &'a Options,
    grids: Vec<Grid>,
}

impl Book<'_> {
    /// The sheets to read, each with its markup.
    fn sheets(&self, sheets: &[calamine::Sheet], markup: Vec<Markup>) -> Vec<(String, Markup)> {
        let named = self.options.get("sheet").is_some();
        let markup = markup.into_iter().chain(repeat_with(Markup::default));
        (sheets.iter().zip(markup))
            .filter(|(sheet, _)| sheet.typ == SheetType::WorkSheet)
            .filter(|(sheet, _)| named || sheet.visible == SheetVisible::Visible)
            .map(|(sheet, markup)| (sheet.name.clone(), markup))
            .collect()
    }

    fn add_dense<'b, R>(&mut self, mut workbook: R, markup: Vec<Markup>) -> Result<()>
    where
        R: Reader<Cursor<&'b [u8]>>,
        R::Error: std::fmt::Display,
    {
        for (name, markup) in self.sheets(workbook.sheets_metadata(), markup) {
            let range = workbook.worksheet_range(&name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            self.add_filled(&name, markup, |sheet| {
                range.used_cells().try_for_each(|(row, column, value)| {
                    sheet.put(top as usize + row, left as usize + column, value)
                })
            })?;
        }
        Ok(())
    }

    fn add_streamed(&mut self, mut book: Xlsx<Cursor<&[u8]>>, markup: Vec<Markup>) -> Result<()> {
        let monitor = self.options.watcher();
        for (name, markup) in self.sheets(book.sheets_metadata(), markup) {
            self.add_filled(&name, markup, |sheet| {
                let mut cells = book.worksheet_cells_reader(&name).map_err(damaged)?;
                while let Some(cell) = cells.next_cell().map_err(damaged)? {
                    monitor.check()?;
                    let (row, column) = cell.get_position();
                    let value = cell.get_value().clone().into();
                    sheet.put(row as usize, column as usize, &value)?;
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    /// Adds the sheet that `fill` writes; a second time, if its long numbers prove to be exact.
    fn add_filled(
        &mut self,
        name: &str,
        markup: Markup,
        mut fill: impl FnMut(&mut Sheet) -> Result<()>,
    ) -> Result<()> {
        let mut sheet = Sheet::new(self.name, name, markup, false);
        fill(&mut sheet)?;
        if sheet.has_sixteen_digits {
            sheet = Sheet::new(self.name, name, sheet.grid.markup, true);
            fill(&mut sheet)?;
        }
        self.add(sheet)
    }

    /// The limits hold for all sheets together.
    fn add(&mut self, mut sheet: Sheet) -> Result<()> {
        self.options.watcher().check()?;
        sheet.grid.end_row(sheet.row + 1)?;
        self.grids.push(sheet.grid);
        let sizes = self.grids.iter().map(Grid::size);
        let (bytes, cells) = sizes.fold((0, 0), |sum, size| (sum.0 + size.0, sum.1 + size.1));
        if bytes > MAX_BYTES {
            return Err(too_large("the text in the cells"));
        }
        within_cell_limit(cells, 1)
    }
}

/// A grid being filled with cells in reading order.
struct Sheet {
    grid: Grid,
    row: usize,
    /// Whether a number has a 16th digit, which shows that no spreadsheet program has rounded them.
    has_sixteen_digits: bool,
}

impl Sheet {
    fn new(file: &str, name: &str, markup: Markup, has_sixteen_digits: bool) -> Self {
        let mut grid = Grid::new(file, Origin::Workbook);
        (grid.sheet, grid.markup) = (Some(name.to_owned()), markup);
        Self {
            grid,
            row: 0,
            has_sixteen_digits,
        }
    }

    fn put(&mut self, row: usize, column: usize, value: &Data) -> Result<()> {
        let unsaved = &self.grid.markup.unsaved;
        let text = match value {
            _ if unsaved.binary_search(&(row + 1, column)).is_ok() => UNSAVED.to_owned(),
            Data::Float(number) if SIXTEEN_DIGITS.contains(number) => {
                self.has_sixteen_digits |= number % 10.0 != 0.0;
                match self.has_sixteen_digits {
                    true => number.to_string(),
                    false => shown(value),
                }
            }
            _ => shown(value),
        };
        if text.trim().is_empty() {
            return Ok(());
        }
        if row > self.row {
            self.grid.end_row(self.row + 1)?;
            self.row = row;
        }
        if row < self.row || column < self.grid.pending() {
            return Err(damaged("its cells are out of order"));
        }
        while self.grid.pending() < column {
            self.grid.push_plain("")?;
        }
        self.grid.push(&text)
    }
}

/// A value as text. A spreadsheet keeps 15 digits, so a longer number is written with an exponent,
/// by which a tag or history is later known to be damaged.
fn shown(value: &Data) -> String {
    match value {
        Data::Float(number) if number.abs() >= 1e15 => format!("{number:E}").replace('E', "E+"),
        Data::Float(number) if number.fract() != 0.0 => {
            let rounded = format!("{number:.14e}").parse().unwrap_or(*number);
            rounded.to_string()
        }
        Data::Bool(true) => "TRUE".to_owned(),
        Data::Bool(false) => "FALSE".to_owned(),
        Data::DateTime(stamp) if stamp.is_datetime() && (1.0..3e6).contains(&stamp.as_f64()) => {
            let (year, month, day, hour, minute, ..) = stamp.to_ymd_hms_milli();
            let date = format!("{year:04}-{month:02}-{day:02}");
            match (hour, minute) {
                (0, 0) => date,
                _ => format!("{date} {hour:02}:{minute:02}"),
            }
        }
        other => other.to_string(),
    }
}
