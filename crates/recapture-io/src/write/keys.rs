//! Outcomes by their keys: the columns that tell them apart, and their series over time.

use recapture::{Analysis, Outcome};

/// Times that are numbers under this are no years, and need their column's name beside them.
const FIRST_YEAR: f64 = 1000.0;

/// The columns that tell some outcomes apart. Outcomes without keys have one, `group`.
pub(crate) struct Keys<'a>(Vec<&'a str>);

impl<'a> Keys<'a> {
    /// Those of `outcomes`: any that are not among `--by`, and then the others in its order.
    pub fn of(analysis: &Analysis, outcomes: &'a [Outcome]) -> Self {
        let keys = outcomes.iter().take(1).flat_map(|first| first.keys.keys());
        let mut names: Vec<&str> = keys.map(String::as_str).collect();
        names.sort_by_key(|name| analysis.by.iter().position(|by| by == name));
        Self(names)
    }

    pub fn headings(&self) -> Vec<&'a str> {
        match self.0[..] {
            [] => vec!["group"],
            _ => self.0.clone(),
        }
    }

    /// An outcome's value under each heading.
    pub fn values<'o>(&self, outcome: &'o Outcome) -> Vec<&'o str> {
        if self.0.is_empty() {
            return vec![outcome.group.as_deref().unwrap_or_default()];
        }
        let value = |name: &&str| outcome.keys.get(*name).map_or("", String::as_str);
        self.0.iter().map(value).collect()
    }
}

/// The outcomes that differ only in their time, in its order.
pub(crate) struct Series<'a> {
    /// The values of their other keys, which may be none.
    pub name: String,
    pub points: Vec<(&'a str, &'a Outcome)>,
}

/// `outcomes` as series; none if the analysis has no time.
pub(crate) fn series<'a>(analysis: &Analysis, outcomes: &'a [Outcome]) -> Vec<Series<'a>> {
    let Some(time) = &analysis.time else {
        return Vec::new();
    };
    let mut others = Keys::of(analysis, outcomes).0;
    others.retain(|name| name != time);
    let points =
        (outcomes.iter()).filter_map(|outcome| Some((outcome.keys.get(time)?.as_str(), outcome)));
    let name = |(_, outcome): &(&str, &Outcome)| {
        let values = others.iter().filter_map(|name| outcome.keys.get(*name));
        Vec::from_iter(values.map(String::as_str)).join(" / ")
    };
    let in_order = |(name, mut points): (String, Vec<(&'a str, &'a Outcome)>)| {
        if points.iter().all(|(time, _)| number(time).is_some()) {
            let value = |time: &str| number(time).unwrap_or_default();
            points.sort_by(|a, b| value(a.0).total_cmp(&value(b.0)));
        }
        Series { name, points }
    };
    gathered(points, name).into_iter().map(in_order).collect()
}

/// The number that a key spells, if any.
pub(crate) fn number(key: &str) -> Option<f64> {
    key.parse().ok().filter(|number: &f64| number.is_finite())
}

/// A time as it stands in a sentence: `2024`, `spring`, `session 3`.
pub(crate) fn time_name(analysis: &Analysis, time: &str) -> String {
    match &analysis.time {
        Some(column) if number(time).is_some_and(|time| time < FIRST_YEAR) => {
            format!("{column} {time}")
        }
        _ => time.to_owned(),
    }
}

/// The total over all groups, unless it counts one population at several times.
pub(crate) fn total(analysis: &Analysis) -> Option<&Outcome> {
    analysis.total.as_ref().filter(|_| analysis.time.is_none())
}

/// `items` gathered by their keys, in the order in which the keys first appear.
pub(crate) fn gathered<T>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> String,
) -> Vec<(String, Vec<T>)> {
    let mut places = rustc_hash::FxHashMap::default();
    let mut groups: Vec<(String, Vec<T>)> = Vec::new();
    for item in items {
        let place = *places.entry(key(&item)).or_insert_with_key(|key| {
            groups.push((key.clone(), Vec::new()));
            groups.len() - 1
        });
        groups[place].1.push(item);
    }
    groups
}
