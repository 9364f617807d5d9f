//! What a table that no shape claims is most like.

use std::cmp::Reverse;

use recapture::{Design, Error, words};

use super::arbiter::shapes_for;
use super::call::offer;
use super::claim::Shape;
use super::shapes::USUAL;
use super::source::Source;
use super::table::Column;
use super::values::{Labels, natural_order, stem};
use super::vocabulary::PLACES;
use super::vocabulary::passes::{PASS, PASS_WORDS, SITES};

/// The error for a table whose passes are among the values of a column with another name.
pub(super) fn passes(source: &Source) -> Option<Error> {
    let is_pass = |text: &&str| {
        stem(text).is_some_and(|word| PASS_WORDS.contains(&word.as_str()))
            && text
                .chars()
                .all(|of| of.is_alphanumeric() || " _-".contains(of))
    };
    let takes_passes = source.wanted.is_none_or(|design| design == Design::Removal);
    if !takes_passes || source.given_roles().next().is_some() {
        return None;
    }
    let has_passes = |column: &Column| Labels::of(column.sample().filter(is_pass)).names.len() > 1;
    let column = source.free().take(100).find(has_passes)?;
    let rows = &source.table.rows;
    let all = Labels::of(column.texts(rows)).names;
    let names: Vec<&str> = all.iter().copied().filter(is_pass).collect();
    let order = natural_order(&names)?;
    let mut call = source.call().column(&PASS, &[column]);
    if names.len() < all.len() {
        let quoted = Vec::from_iter(order.iter().map(|&place| format!("'{}'", names[place])));
        call = call.only(column, &format!("in ({})", quoted.join(", ")));
    }
    let is_site = |column: &Column| {
        (column.is_called(PLACES) || column.is_called(SITES))
            && Labels::of(column.sample()).names.len() > 1
    };
    if let Some(site) = source.free().find(is_site) {
        call = call.by(&[site]);
    }
    let error =
        Error::data("no column is named for the pass, but this one has passes among its values");
    let remedy = offer("If the catch of each was removed", [call]);
    Some(error.in_column(column.name()).with_remedy(remedy))
}

/// The error for a bare table of small digits, most of them 0 or 1.
pub(super) fn states(source: &Source) -> Option<Error> {
    let table = &source.table;
    let cells = || table.columns().take(100).flat_map(Column::sample);
    let is_digit = |text: &str| text.len() == 1 && text.parse::<u8>().is_ok();
    let others = cells().filter(|text| !["0", "1"].contains(text)).count();
    let is_coded = table.header.is_none()
        && table.columns().len() > 2
        && cells().all(is_digit)
        && (1..cells().count() / 2).contains(&others);
    is_coded.then(|| {
        Error::data("the cells look like histories with states, since some are above 1")
            .with_remedy("To ignore the states, write 1 for each capture and 0 for the others.")
    })
}

/// `error`, with the few layouts whose columns the table comes nearest to having.
pub(super) fn with_layouts(error: Error, source: &Source) -> Error {
    const SHOWN: usize = 4;
    let found = |shape: &Shape| -> Vec<&str> {
        let telling = shape
            .roles
            .iter()
            .filter(|role| !["covariate", "stratum"].contains(&role.name));
        let found = telling.filter(|role| source.has(role));
        found.map(|role| role.name).collect()
    };
    let mut shapes: Vec<&Shape> = shapes_for(source.wanted).collect();
    shapes.sort_by_cached_key(|shape| {
        let usual = USUAL.iter().position(|usual| usual.about == shape.about);
        (Reverse(found(shape).len()), usual.unwrap_or(USUAL.len()))
    });
    let line = |shape: &&Shape| match &found(shape)[..] {
        [] => format!("looked for {}", shape.about),
        roles => format!(
            "looked for {}, and found only {}",
            shape.about,
            roles.join(", ")
        ),
    };
    let shown = if shapes.len() > SHOWN + 1 {
        SHOWN
    } else {
        SHOWN + 1
    };
    let mut lines: Vec<String> = shapes.iter().take(shown).map(line).collect();
    if shapes.len() > shown {
        let rest = words::counted((shapes.len() - shown) as u64, "other layout");
        lines.push(format!("and for {rest}"));
    }
    let remedy = "Say which column is which with --column ROLE=NAME, or start from a file that `recapture example` prints.";
    let nearest = shapes.first().filter(|shape| !found(shape).is_empty());
    let lacking = nearest.and_then(|shape| shape.roles.first().filter(|role| !source.has(role)));
    error
        .with_excerpt(lines.join("\n"))
        .with_remedy(match lacking {
            Some(role) => offer(
                &format!("{remedy} For the first of these"),
                [source.call().unnamed(role)],
            ),
            None => remedy.to_owned(),
        })
}
