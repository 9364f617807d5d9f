//! Headers whose meaning shows only beside the others.

use crate::read::roles::Name;
use crate::read::table::Table;

/// Words that only a German header has, beside which `Tag` is a day.
const GERMAN: &[&str] = &[
    "monat",
    "jahr",
    "tier",
    "tier id",
    "individuum",
    "ringnummer",
    "marke",
    "markierung",
    "fang",
    "fange",
    "gefangen",
    "wiederfang",
    "wiederfange",
    "markiert",
];

/// Gives each such column the name by which it is to be compared. It is still shown as written.
pub(crate) fn apply(table: &mut Table) {
    let names: Vec<&Name> = table.columns().map(|column| column.label).collect();
    let prefixed = names.iter().filter_map(|name| last_part(&name.text));
    let has_prefixes = prefixed.clone().take(50).any(|(prefix, _)| {
        let sharing = prefixed
            .clone()
            .filter(|(other, _)| *other == prefix)
            .count();
        sharing > 1 && 2 * sharing > names.len()
    });
    let is_headed = names.iter().any(|name| name.text.starts_with("H:"));
    let is_german = names.iter().any(|name| name.is(GERMAN));
    let mut by_values = super::bare::names(table).into_iter();
    for name in table.names_mut() {
        let alias = match name.text.as_str() {
            "" => by_values.next().unwrap_or_default(),
            // E-SURGE's headed format.
            "H:" if is_headed => "history",
            "S:" if is_headed => "freq",
            text if is_headed && text.starts_with("$COV:") => &text["$COV:".len()..],
            "Tag" if is_german => "day",
            text if has_prefixes => last_part(text).map_or(text, |(_, last)| last),
            _ => continue,
        };
        *name = name.known_as(alias);
    }
    let shown = super::shown::meanings(table);
    for name in table.names_mut() {
        if let Some((_, alias)) = shown.iter().find(|(text, _)| *text == name.text) {
            *name = name.meaning(alias);
        }
    }
}

/// `Encounter.year` as its prefix and its last part.
fn last_part(name: &str) -> Option<(&str, &str)> {
    let parts = name.rsplit_once(['.', ':']);
    parts.filter(|(prefix, last)| prefix.len() > 2 && last.starts_with(char::is_alphabetic))
}
