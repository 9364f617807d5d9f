//! The columns that are carried along with histories.

use recapture::Result;
use recapture::study::{Covariate, Histories};

use crate::read::account::Account;
use crate::read::cells::{Origin, Row};
use crate::read::survey::shares::MAINLY;
use crate::read::table::Column;
use crate::read::values::{Labels, fold, is_missing, is_number};

/// Adds the covariate in `column`, given its cell for each record and a row of any record.
pub(super) fn add_covariate<'a>(
    histories: &mut Histories,
    column: Column,
    cells: impl Iterator<Item = &'a str>,
    row_of: impl Fn(usize) -> Option<Row>,
    account: &mut Account,
) -> Result<()> {
    let is_inp_group = column.table.grid.origin == Origin::Inp && column.label.text == "group";
    let values = if !is_inp_group && column.share(is_number).is_some_and(|share| share >= MAINLY) {
        let mut stray = None;
        let number = |text: &'a str| {
            let number = column.table.grid.decimal.number(text);
            stray = stray.or(Some(text).filter(|text| number.is_none() && !is_missing(text)));
            number
        };
        let numbers = Covariate::Number(cells.map(number).collect());
        if let Some(&row) = stray.and_then(|stray| {
            column
                .table
                .rows
                .iter()
                .find(|&&row| column.text(row) == stray)
        }) {
            account.note(format!(
                "Text among the numbers of {} is taken as missing, as in {}.",
                column.name(),
                column.table.name_rows(&[row])
            ));
        }
        numbers
    } else {
        let labels = Labels::of(cells).without(|text| is_missing(text) && fold(text) != "none");
        Covariate::factor(
            labels
                .codes
                .iter()
                .map(|&code| labels.names.get(code as usize).copied()),
        )
    };
    let is_taken = |name: &String| histories.covariates().any(|(other, _)| other == name);
    let plain = formula_name(&column.label.text);
    let name = if is_taken(&plain) {
        format!("{plain}_{}", column.index + 1)
    } else {
        plain
    };
    if name != column.label.text {
        account.note(format!(
            "In a formula, \"{}\" is called {name}.",
            column.name()
        ));
    }
    let gap = match &values {
        Covariate::Number(numbers) => numbers.iter().position(Option::is_none),
        Covariate::Factor { codes, .. } => codes.iter().position(Option::is_none),
        _ => None,
    };
    let is_new = account.gaps.iter().all(|(other, _)| *other != name);
    let has_rows = ![Origin::Inp, Origin::Turned].contains(&column.table.grid.origin);
    if let Some(row) = gap.filter(|_| is_new && has_rows).and_then(row_of) {
        account.gaps.push((name.clone(), column.table.number(row)));
    }
    histories.add_covariate(&name, values)
}

/// A name that a formula can hold: `Fork_length` for `Fork length (mm)`.
fn formula_name(header: &str) -> String {
    let outside = header
        .split(['(', '[', '（'])
        .next()
        .filter(|text| !text.trim().is_empty())
        .unwrap_or(header);
    let words =
        outside.split(|character: char| !character.is_alphanumeric() && !"._".contains(character));
    let name = words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_");
    if name.starts_with(char::is_alphabetic) {
        name
    } else {
        format!("x{name}")
    }
}
