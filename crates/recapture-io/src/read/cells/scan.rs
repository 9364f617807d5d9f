//! Finding a workbook's [`Markup`], which the parser of its values does not pass on.

use std::io::{self, BufRead, BufReader, Cursor, Read, Write};
use std::ops::RangeInclusive;

use memchr::memmem;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use recapture::{Monitor, Result};
use rustc_hash::FxHashMap;
use zip::ZipArchive;

use super::markup::{Markup, Merged};
use super::workbook::damaged;

pub(super) type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

impl Markup {
    pub(super) fn merge(&mut self, rows: RangeInclusive<usize>, column: usize) {
        if rows.start() < rows.end() {
            self.merged.push(Merged { rows, column });
        }
    }
}

/// A sink that notices whether the XML written to it may hold any markup. Most long sheets have
/// none, and are then parsed only once.
#[derive(Default)]
pub(super) struct Glance {
    pub has_markup: bool,
    /// The end of the last piece, since a word may lie across two.
    window: Vec<u8>,
}

impl Write for Glance {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const SIGNS: [&str; 6] = ["mergeCell", "hidden", "<f>", "<f ", ":f>", ":f "];
        if !self.has_markup {
            self.window.drain(..self.window.len().saturating_sub(8));
            self.window.extend(bytes);
            let is_found = |sign: &&str| memmem::find(&self.window, sign.as_bytes()).is_some();
            self.has_markup = SIGNS.iter().any(is_found);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn walk(xml: impl BufRead, monitor: &Monitor, mut visit: impl FnMut(&Event)) -> Result<()> {
    let (mut reader, mut buffer) = (Reader::from_reader(xml), Vec::new());
    let config = reader.config_mut();
    (config.expand_empty_elements, config.check_end_names) = (true, false);
    loop {
        monitor.check()?;
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Eof => return Ok(()),
            event => visit(&event),
        }
        buffer.clear();
    }
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let mut all = tag.attributes();
    let mut all = all.with_checks(false).map_while(Result::ok);
    let found = all.find(|attribute| attribute.key.local_name().as_ref() == name)?;
    Some(found.value.into_owned())
}

fn is_set(tag: &BytesStart, name: &str) -> bool {
    matches!(attribute(tag, name).as_deref(), Some("1" | "true"))
}

fn whole(tag: &BytesStart, name: &str) -> Option<usize> {
    Some(attribute(tag, name)?.parse::<u32>().ok()? as usize)
}

/// The row and column of `B7` or `$B$7`.
fn position(reference: &str) -> Option<(usize, usize)> {
    let (letters, digits) = reference.split_at(reference.find(|c: char| c.is_ascii_digit())?);
    let letters = letters.trim_matches('$').bytes();
    let column = letters.take(4).try_fold(0, |column, letter| {
        (letter.is_ascii_uppercase()).then(|| 26 * column + usize::from(letter - b'A') + 1)
    })?;
    Some((digits.parse::<u32>().ok()? as usize, column.checked_sub(1)?))
}

/// The markup of each sheet of an xlsx workbook, in order. Only the parts named in `marked` have any.
pub(super) fn of_xlsx(
    archive: &mut Archive,
    marked: &[String],
    monitor: &Monitor,
) -> Result<Vec<Markup>> {
    let mut part = |name: &str, visit: &mut dyn FnMut(&Event)| match archive.by_name(name) {
        Ok(entry) => walk(BufReader::new(entry), monitor, visit),
        Err(_) => Ok(()),
    };
    let (mut ids, mut is_stale, mut targets) = (Vec::new(), false, FxHashMap::default());
    part("xl/workbook.xml", &mut |event| {
        if let Event::Start(tag) = event {
            match tag.local_name().as_ref() {
                "sheet" => ids.push(attribute(tag, "id")),
                "calcPr" => is_stale = is_set(tag, "fullCalcOnLoad"),
                _ => {}
            }
        }
    })?;
    part("xl/_rels/workbook.xml.rels", &mut |event| {
        if let Event::Start(tag) = event {
            targets.extend(attribute(tag, "Id").zip(attribute(tag, "Target")));
        }
    })?;
    let mut unread = marked.to_vec();
    let sheet = |id: Option<String>| {
        let mut sheet = XlsxSheet::default();
        let target = id.and_then(|id| targets.get(&id));
        let target = target.map(|path| path.trim_start_matches('/').trim_start_matches("xl/"));
        let is_target = |name: &String| name.strip_prefix("xl/") == target;
        if let Some(place) = target.and_then(|_| unread.iter().position(is_target)) {
            part(&unread.swap_remove(place), &mut |event| sheet.visit(event))?;
        }
        // Libraries that cannot calculate save 0 for every formula, and ask for a recalculation.
        if is_stale && !sheet.has_results {
            sheet.markup.unsaved.append(&mut sheet.zeros);
        }
        sheet.markup.unsaved.sort_unstable();
        Ok(sheet.markup)
    };
    ids.into_iter().map(sheet).collect()
}

#[derive(Default)]
struct XlsxSheet {
    markup: Markup,
    /// The formulas whose saved value is 0, and whether any has another.
    zeros: Vec<(usize, usize)>,
    has_results: bool,
    row: usize,
    /// The column of the next cell, if it does not give its own.
    column: usize,
    is_text: bool,
    formula: Option<String>,
    value: Option<String>,
}

impl XlsxSheet {
    fn visit(&mut self, event: &Event) {
        match event {
            Event::Start(tag) => self.start(tag),
            Event::Text(text) if self.formula.is_some() => {
                if let Some(open) = self.value.as_mut().or(self.formula.as_mut()) {
                    open.push_str(text.xml10_content().trim());
                }
            }
            Event::End(tag) if tag.local_name().as_ref() == "c" => self.end_cell(),
            _ => {}
        }
    }

    fn start(&mut self, tag: &BytesStart) {
        match tag.local_name().as_ref() {
            "row" => {
                (self.row, self.column) = (whole(tag, "r").unwrap_or(self.row + 1), 0);
                if is_set(tag, "hidden") {
                    self.markup.hidden.push(self.row..=self.row);
                }
            }
            "c" => {
                let given = attribute(tag, "r").and_then(|reference| position(&reference));
                (self.row, self.column) = given.unwrap_or((self.row, self.column));
                self.is_text = matches!(attribute(tag, "t").as_deref(), Some("str" | "inlineStr"));
                (self.formula, self.value) = (None, None);
            }
            "f" => self.formula = Some(String::new()),
            "v" | "is" => self.value = Some(String::new()),
            "mergeCell" => {
                let corners = attribute(tag, "ref").and_then(|range| corners(&range));
                if let Some([(top, column), (bottom, _)]) = corners {
                    self.markup.merge(top..=bottom, column);
                }
            }
            _ => {}
        }
    }

    fn end_cell(&mut self) {
        let cell = (self.row, self.column);
        self.column += 1;
        let Some(formula) = self.formula.take() else {
            return;
        };
        match self.value.as_deref() {
            None => self.markup.unsaved.push(cell),
            Some("") if !self.is_text => self.markup.unsaved.push(cell),
            Some("0") => self.zeros.push(cell),
            Some(_) => self.has_results = true,
        }
        let summed = || corners(formula.strip_prefix("SUM(")?.strip_suffix(')')?);
        if let Some([(top, left), (bottom, right)]) = summed()
            && [left, right] == [cell.1; 2]
            && (top + 1..cell.0).contains(&bottom)
        {
            self.markup.sums.push(cell.0);
        }
    }
}

fn corners(range: &str) -> Option<[(usize, usize); 2]> {
    let (first, last) = range.split_once(':')?;
    Some([position(first)?, position(last)?])
}

/// The markup of each sheet in the `content.xml` of an ods workbook, in order.
pub(super) fn of_ods(xml: &[u8], monitor: &Monitor) -> Result<Vec<Markup>> {
    let mut sheets: Vec<Markup> = Vec::new();
    let (mut row, mut next_row, mut column) = (0, 1_usize, 0_usize);
    walk(xml, monitor, |event| {
        let Event::Start(tag) = event else { return };
        match (tag.name().as_ref(), sheets.last_mut()) {
            ("table:table", _) => {
                sheets.push(Markup::default());
                next_row = 1;
            }
            ("table:table-row", Some(sheet)) => {
                (row, column) = (next_row, 0);
                next_row = row.saturating_add(whole(tag, "number-rows-repeated").unwrap_or(1));
                if attribute(tag, "visibility").is_some_and(|shown| shown != "visible") {
                    sheet.hidden.push(row..=next_row - 1);
                }
            }
            ("table:table-cell" | "table:covered-table-cell", Some(sheet)) => {
                let spanned = whole(tag, "number-rows-spanned").unwrap_or(1);
                sheet.merge(row..=row.saturating_add(spanned) - 1, column);
                column = column.saturating_add(whole(tag, "number-columns-repeated").unwrap_or(1));
            }
            _ => {}
        }
    })?;
    Ok(sheets)
}

/// The hidden rows of each sheet of an xls workbook, in order.
pub(super) fn of_xls(bytes: &[u8]) -> io::Result<Vec<Markup>> {
    const SHEET: u16 = 0x0085;
    const ROW: u16 = 0x0208;
    const HIDDEN: u8 = 0x20;
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes))?;
    let name = if file.exists("Book") && !file.exists("Workbook") {
        "Book"
    } else {
        "Workbook"
    };
    let mut stream = Vec::new();
    (file.open_stream(name)?.take(bytes.len() as u64)).read_to_end(&mut stream)?;
    let start = |(kind, data): (u16, &[u8])| {
        let start = u32::from_le_bytes(*data.first_chunk()?) as usize;
        (kind == SHEET).then_some(start)
    };
    let starts: Vec<usize> = records(&stream).filter_map(start).collect();
    let mut ends = starts.clone();
    ends.sort_unstable();
    let sheet = |&start: &usize| {
        let end = ends.get(ends.partition_point(|&other| other <= start));
        let part = stream.get(start..end.copied().unwrap_or(stream.len()));
        let mut markup = Markup::default();
        for (kind, data) in records(part.unwrap_or_default()) {
            if kind == ROW && data.get(12).is_some_and(|flags| flags & HIDDEN != 0) {
                let row = usize::from(u16::from_le_bytes([data[0], data[1]])) + 1;
                markup.hidden.push(row..=row);
            }
        }
        markup
    };
    Ok(starts.iter().map(sheet).collect())
}

/// The kind and the data of each record of an xls stream, up to the first that ends a part.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    const END: u16 = 0x000a;
    std::iter::from_fn(move || {
        let (&[a, b, c, d], rest) = stream.split_first_chunk()?;
        let (data, rest) = rest.split_at_checked(u16::from_le_bytes([c, d]).into())?;
        stream = rest;
        Some((u16::from_le_bytes([a, b]), data)).filter(|(kind, _)| *kind != END)
    })
}
