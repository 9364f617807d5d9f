//! Compact histories: a column of the likes of `01101`, from a table or a MARK file.

use std::borrow::Cow;

use recapture::study::Histories;
use recapture::{Design, Error, Result};

use crate::read::account::Account;
use crate::read::call::offer;
use crate::read::cells::{INP_SETTINGS, Origin, Row, history_fault};
use crate::read::claim::{Claim, Evidence, Read, Shape};
use crate::read::gather::encounters::{Encounters, UNSAMPLED, is_capture};
use crate::read::gather::records::Records;
use crate::read::gather::times::Times;
use crate::read::parts::Part;
use crate::read::survey::Survey;
use crate::read::survey::history::is_spelt;
use crate::read::survey::ticks::{has_family, occasion_columns};
use crate::read::table::Column;
use crate::read::values::{Ticks, fold, is_missing, lost_digits, tick};
use crate::read::vocabulary::animals::{COVARIATE, FREQ, HISTORY, ID, STATUS};
use crate::read::vocabulary::counts::DEAD;

pub(super) const SHAPE: Shape = Shape {
    settings: INP_SETTINGS,
    ..Shape::new(
        "capture histories (ch, such as 01101)",
        &[HISTORY, FREQ, ID, DEAD, STATUS, COVARIATE],
        claim,
        Read::Encounters(read),
    )
};

fn claim(survey: &Survey) -> Option<Claim> {
    let history = survey.history()?;
    let (evidence, reason) = if survey.source.table.grid.origin == Origin::Inp {
        (Evidence::Signature, "it is a MARK file")
    } else if history.is_named {
        (Evidence::Names, "a column is named as histories")
    } else if history.is_padded {
        (Evidence::Names, "a column holds rows of 0 and 1")
    } else {
        (
            Evidence::Slight,
            "a column's numbers have only the digits 0 and 1",
        )
    };
    let claim = Claim::new(Design::Closed, evidence, reason).bind(&HISTORY, [history.column]);
    let source = survey.source;
    // Beside named histories, 0/1 columns repeat them or describe the animal.
    let beside = survey.ticked().iter().copied().filter(|_| history.is_named);
    Some(
        claim
            .bind(&COVARIATE, beside)
            .bind(&FREQ, source.candidates(&FREQ))
            .bind(&ID, source.candidates(&ID)),
    )
}

/// A column of histories, and the letters that keep each of them text in a spreadsheet: `h0110`.
#[derive(Clone, Copy)]
struct Written<'a> {
    column: Column<'a>,
    prefix: &'a str,
}

impl<'a> Written<'a> {
    fn new(column: Column<'a>) -> Self {
        let first = column.sample().next().unwrap_or_default();
        let prefix = &first[..first.find(['0', '1']).unwrap_or(0)];
        let is_shared = column.table.grid.origin != Origin::Inp
            && !prefix.contains(|letter: char| letter.is_numeric() || letter == '.')
            && column.sample().all(|text| text.starts_with(prefix))
            && column.sample().any(|text| text.contains('1'));
        let prefix = if is_shared { prefix } else { "" };
        Self { column, prefix }
    }

    /// A history without what a spreadsheet or a typist adds: `1,001`, `1001.0`, `1-0-0-1`, `YNNY`.
    fn digits(self, row: Row) -> Cow<'a, str> {
        let text = self.column.text(row);
        let text = text.strip_prefix(self.prefix).unwrap_or(text);
        let is_inp = self.column.table.grid.origin == Origin::Inp;
        if is_inp || text.bytes().all(|byte| byte.is_ascii_digit()) {
            return text.into();
        }
        let whole = text.strip_suffix(".0");
        let whole = whole.filter(|whole| whole.starts_with('1') && !whole.contains('.'));
        let text = fold(whole.unwrap_or(text))
            .replace([' ', ','], "")
            .to_uppercase();
        if is_spelt(&text) {
            text.replace('Y', "1").replace('N', "0").into()
        } else if text.split('-').all(|digit| digit.len() == 1) {
            text.replace('-', "").into()
        } else {
            text.into()
        }
    }
}

fn read<'a>(survey: &Survey<'a>, claim: &Claim, account: &mut Account) -> Result<Encounters<'a>> {
    let source = survey.source;
    let table = &source.table;
    let origin = table.grid.origin;
    if let Some(setting) = INP_SETTINGS
        .iter()
        .find(|setting| origin != Origin::Inp && source.options.get(setting.name).is_some())
    {
        return Err(
            Error::usage(format!("--{} is only for MARK .inp files", setting.name))
                .with_remedy("A table's columns are named by its header."),
        );
    }
    let column = claim.column(source, &HISTORY)?;
    account.role(&HISTORY, [column]);
    let written = Written::new(column);
    let parts = source.parts()?;

    // Groups may differ in their occasions, if each one's histories show their length.
    let shows_length = |part: &Part| {
        part.rows
            .iter()
            .any(|&row| written.digits(row).starts_with(['0', '.']))
    };
    let is_by_group = parts.len() > 1 && parts.iter().all(shows_length);
    let mut longest = 0;
    if is_by_group {
        for part in &parts {
            longest = longest.max(common_length(written, &part.rows, account)?);
        }
    } else {
        longest = common_length(written, &table.rows, account)?;
    }
    Histories::new(longest)?;
    let mut twins = occasion_columns(source, survey.ticked()).unwrap_or_default();
    if twins.len() != longest
        || !has_family(survey.ticked())
        || origin == Origin::Inp
        || !repeat(written, &twins)
    {
        twins.clear();
    }
    let ticks = Ticks::new(&twins);
    let history = |row: Row, codes: &mut Vec<u8>| {
        let text = written.digits(row);
        codes.clear();
        codes.resize(if is_by_group { 0 } else { longest - text.len() }, b'0');
        codes.extend(text.bytes());
        let mut pairs = ticks
            .row(row)
            .zip(codes.iter().map(|&code| is_capture(code)))
            .zip(&twins);
        match pairs.find(|((tick, caught), _)| tick.as_ref() == Ok(&!*caught)) {
            None => Ok(()),
            Some((_, twin)) => Err(twin
                .error(row, format!("the cell disagrees with the history {text}"))
                .with_remedy(offer(
                    "Correct the row, or take those columns as covariates",
                    [source.call().column(&COVARIATE, &twins)],
                ))),
        }
    };
    Records::find(survey, &[column], &twins, &history, account)?.encounters(
        Times::Unknown,
        &history,
        account,
    )
}

/// Whether the 0/1 `columns` say what the histories do on most rows. If not, they are covariates.
fn repeat(written: Written, columns: &[Column]) -> bool {
    let rows = &written.column.table.rows;
    let agrees = |&&row: &&Row| {
        let ticks = columns
            .iter()
            .rev()
            .map(|column| tick(column.text(row)) == Some(true));
        (ticks.zip(written.digits(row).bytes().rev())).all(|(tick, code)| tick == is_capture(code))
    };
    !columns.is_empty() && 2 * rows.iter().take(500).filter(agrees).count() > rows.len().min(500)
}

/// Checks every history, and gives their length once any lost zeros are restored.
fn common_length(written: Written, rows: &[Row], account: &mut Account) -> Result<usize> {
    let column = written.column;
    let histories = || rows.iter().map(|&row| (row, written.digits(row)));
    let may_have_lost_zeros =
        histories().all(|(_, text)| (!text.starts_with('0') && !text.contains('.')) || text == "0");
    let first = histories().next().map_or(0, |(_, text)| text.len());
    let (mut longest, mut shortest) = (first, first);
    for (row, text) in histories() {
        if is_missing(&text) {
            return Err(column
                .unexpected(row, "a history")
                .with_remedy("Fill it in, or remove the row."));
        }
        if lost_digits(column.text(row)) {
            let message = format!(
                "a spreadsheet has rounded the history {}, and its last digits are lost",
                column.text(row)
            );
            return Err(column.error(row, message).with_remedy(
                "Go back to the original file, and format the column as text before you open or \
                 paste it.",
            ));
        }
        // What letters and dots mean is for the design to say.
        let is_coded = text
            .bytes()
            .all(|code| code.is_ascii_alphanumeric() || code == UNSAMPLED);
        let length = Some(first).filter(|_| !may_have_lost_zeros);
        if (!is_coded || text.len() != first)
            && let Some((message, remedy)) = history_fault(&text, length)
        {
            return Err(column.error(row, message).with_remedy(remedy));
        }
        (longest, shortest) = (longest.max(text.len()), shortest.min(text.len()));
    }
    if shortest < longest {
        let short: Vec<Row> = histories()
            .filter(|(_, text)| text.len() < longest)
            .map(|(row, _)| row)
            .collect();
        account.warn("leading-zeros", format!(
            "No history starts with 0 and their lengths differ, as when a spreadsheet takes them for numbers. Zeros were put back in front to make {longest} occasions, in {}.",
            column.table.name_rows(&short)
        ));
    }
    Ok(longest)
}
