//! What a factor says that its labels do not: that numbers are categories, and their order.

use std::collections::HashMap;

use crate::Column;

/// Whether the column is a factor whose labels the reader would take for measurements.
pub(crate) fn looks_numeric(column: &Column) -> bool {
    let is_number = |level: &String| level.trim().parse::<f64>().is_ok();
    !column.levels.is_empty() && column.levels.iter().all(is_number)
}

/// `formula` with `factor(...)` round each use of these variables that lacks it.
pub(crate) fn declared(formula: &str, factors: &[String]) -> String {
    let in_name = |letter: char| letter.is_alphanumeric() || "._".contains(letter);
    let (mut done, mut rest) = (String::new(), formula);
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '`' => rest[1..].find('`').map(|end| end + 2),
            _ if in_name(first) => rest.find(|letter| !in_name(letter)),
            _ => Some(first.len_utf8()),
        };
        let (word, after) = rest.split_at(length.unwrap_or(rest.len()));
        let is_factor = factors.iter().any(|name| name == word.trim_matches('`'));
        if is_factor && !done.replace(' ', "").ends_with("factor(") {
            done.extend(["factor(", word, ")"]);
        } else {
            done.push_str(word);
        }
        rest = after;
    }
    done
}

/// Whether someone has put a factor's levels in order.
///
/// Levels in alphabetical order were most likely left so, and the reader orders those better:
/// `day 2` before `day 10`.
pub(crate) fn has_chosen_order(column: &Column) -> bool {
    let levels = &column.levels;
    let is_alphabetical =
        levels.is_sorted() || levels.is_sorted_by_key(|level| level.to_lowercase());
    !is_alphabetical && !looks_numeric(column)
}

/// Replaces a factor's labels by their places, if they have a chosen order.
pub(crate) fn number_in_order(column: &mut Column) {
    if !has_chosen_order(column) {
        return;
    }
    let levels = &column.levels;
    let places: HashMap<&String, usize> = levels.iter().zip(1..).collect();
    for cell in &mut column.cells {
        if let Some(place) = places.get(cell) {
            *cell = place.to_string();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_names_are_declared_and_only_once() {
        let factors = ["plot".to_owned(), "âge class".to_owned()];
        assert_eq!(
            declared("~plot*plot.size + `âge class` + factor( plot):`x", &factors),
            "~factor(plot)*plot.size + factor(`âge class`) + factor( plot):`x"
        );
    }

    #[test]
    fn only_a_chosen_order_is_imposed() {
        let numbered = |levels| {
            let mut column = Column::of("occasion", &["dry", "NA", "wet"], levels);
            number_in_order(&mut column);
            column.cells
        };
        assert_eq!(numbered(&["wet", "dry"]), ["2", "NA", "1"]);
        assert_eq!(numbered(&["dry", "wet"]), ["dry", "NA", "wet"]);
    }
}
