//! Compares output with its record, as a program that reads it would.
//!
//! Every recorded key, row and column must still be there with its value. Others may be added, and
//! text that is meant for people may change.

use serde_json::{Map, Value};

/// The keys that tell a row of a list from its neighbours.
const IDENTITY: &[&str] = &[
    "group",
    "scenario",
    "method",
    "model",
    "quantity",
    "at",
    "parameter",
    "given",
    "name",
    "code",
];

/// Keys and columns that must stay, but whose wording is free. So is the `version`, and whether a
/// table is a `detail`, which only chooses what a terminal shows.
const FOR_PEOPLE: &[&str] = &[
    "answer",
    "detail",
    "message",
    "notes",
    "reading",
    "reason",
    "recommendation",
    "summary",
    "title",
    "version",
    // Columns of tables.
    "condition",
    "for",
    "if",
    "meaning",
    "remark",
    "the_estimate_runs",
    "the_interval_covers",
];

/// How far a number may move: by a share of itself, and by a little more where it is nearly zero.
#[derive(Debug, Clone, Copy)]
pub struct Tolerance {
    relative: f64,
    absolute: f64,
}

impl Tolerance {
    /// For formulas, sums, roots and seeded draws, where only rounding can differ.
    pub const ROUNDING: Self = Self {
        relative: 1e-9,
        absolute: 1e-12,
    };

    /// For what an optimiser finds, whose last digits depend on where it stops.
    pub const OPTIMISER: Self = Self {
        relative: 1e-6,
        absolute: 1e-7,
    };

    /// The designs that rest on an optimiser throughout, and such methods of the other designs.
    const OPTIMISED: &[&str] = &[
        "closed",
        "lists",
        "open",
        "stratified",
        "beta-binomial",
        "min-chi-square",
        "moran",
        "zero-inflated",
    ];

    /// The tolerance within something that belongs to a design or a method.
    pub fn within(self, name: &str) -> Self {
        if Self::OPTIMISED.contains(&name) {
            Self::OPTIMISER
        } else {
            self
        }
    }

    fn allows(self, recorded: f64, now: f64) -> bool {
        (now - recorded).abs() <= self.relative * recorded.abs() + self.absolute
    }
}

/// What a reader of `recorded` would miss in `now`, each with its path.
pub fn differences(path: &str, recorded: &Value, now: &Value, tolerance: Tolerance) -> Vec<String> {
    let same = match (recorded, now) {
        (Value::Object(recorded), Value::Object(now)) => {
            return match (table(recorded), table(now)) {
                (Some(recorded), Some(now)) => objects(path, &recorded, &now, tolerance),
                _ => objects(path, recorded, now, tolerance),
            };
        }
        (Value::Array(recorded), Value::Array(now)) => {
            return lists(path, recorded, now, tolerance);
        }
        // A typed reader that takes a count refuses 3.0.
        (Value::Number(recorded), Value::Number(now)) if !recorded.is_f64() => recorded == now,
        (Value::Number(recorded), Value::Number(now)) => (recorded.as_f64().zip(now.as_f64()))
            .is_some_and(|(recorded, now)| tolerance.allows(recorded, now)),
        _ => recorded == now,
    };
    if same {
        Vec::new()
    } else {
        vec![format!("{path}: was {recorded}, is {now}")]
    }
}

fn objects(
    path: &str,
    recorded: &Map<String, Value>,
    now: &Map<String, Value>,
    tolerance: Tolerance,
) -> Vec<String> {
    let tolerance = (["design", "method"].iter())
        .filter_map(|key| recorded.get(*key)?.as_str())
        .fold(tolerance, Tolerance::within);
    let compare = |(key, recorded): (&String, &Value)| {
        let path = format!("{path}.{key}");
        match now.get(key) {
            None => vec![format!("{path}: is gone")],
            Some(now) if FOR_PEOPLE.contains(&key.as_str()) => {
                let kind = std::mem::discriminant;
                if recorded.is_null() || kind(recorded) == kind(now) {
                    Vec::new()
                } else {
                    vec![format!("{path}: was {recorded}, is {now}")]
                }
            }
            Some(now) => differences(&path, recorded, now, tolerance),
        }
    };
    recorded.iter().flat_map(compare).collect()
}

fn lists(path: &str, recorded: &[Value], now: &[Value], tolerance: Tolerance) -> Vec<String> {
    if recorded.iter().all(Value::is_object) {
        return rows(path, recorded, now, tolerance);
    }
    if recorded.len() != now.len() {
        let (was, is) = (recorded.len(), now.len());
        return vec![format!("{path}: had {was} items, has {is}")];
    }
    (recorded.iter().zip(now).enumerate())
        .flat_map(|(at, (was, is))| differences(&format!("{path}[{at}]"), was, is, tolerance))
        .collect()
}

/// Each recorded row needs a row of its own, with its identity. If none of those agrees with it,
/// it is compared with the first.
fn rows(path: &str, recorded: &[Value], now: &[Value], tolerance: Tolerance) -> Vec<String> {
    let mut free: Vec<&Value> = now.iter().collect();
    let mut unmatched = Vec::new();
    for (number, row) in recorded.iter().enumerate() {
        let agrees = |other: &&Value| {
            same_identity(row, other) && differences("", row, other, tolerance).is_empty()
        };
        match free.iter().position(agrees) {
            Some(at) => drop(free.remove(at)),
            None => unmatched.push((number, row)),
        }
    }
    let compare = |(number, row): (usize, &Value)| {
        let path = format!("{path}[{}]", label(row, number));
        match free.iter().position(|other| same_identity(row, other)) {
            Some(at) => differences(&path, row, free.remove(at), tolerance),
            None => vec![format!("{path}: is gone")],
        }
    };
    unmatched.into_iter().flat_map(compare).collect()
}

fn identity(row: &Value) -> impl Iterator<Item = (&'static str, &Value)> {
    let keys = IDENTITY.iter();
    keys.filter_map(|&key| Some((key, row.get(key).filter(|value| !value.is_number())?)))
}

/// A row for one sex does not stand in for the row that held for every animal.
fn same_identity(recorded: &Value, now: &Value) -> bool {
    identity(recorded).all(|(key, value)| now.get(key) == Some(value))
        && recorded["given"].is_null() == now["given"].is_null()
}

fn label(row: &Value, number: usize) -> String {
    let parts: Vec<String> = identity(row)
        .filter(|(_, value)| !value.is_null())
        .map(|(key, value)| format!("{key}={value}"))
        .collect();
    if parts.is_empty() {
        number.to_string()
    } else {
        parts.join(" ")
    }
}

/// A table whose rows have their cells under the columns' names, so that columns may be added.
fn table(object: &Map<String, Value>) -> Option<Map<String, Value>> {
    let columns: Vec<&str> = (object.get("columns")?.as_array()?.iter())
        .map(Value::as_str)
        .collect::<Option<_>>()?;
    let rows = (object.get("rows")?.as_array()?.iter())
        .map(|row| Some(named(&columns, row.as_array()?.iter().cloned())))
        .collect::<Option<_>>()?;
    let mut table = object.clone();
    table["columns"] = named(&columns, std::iter::repeat(Value::Null));
    table["rows"] = Value::Array(rows);
    Some(table)
}

fn named(columns: &[&str], cells: impl Iterator<Item = Value>) -> Value {
    let names = columns.iter().map(|name| name.to_string());
    Value::Object(names.zip(cells).collect())
}

/// CSV in the form of a table of the JSON.
pub fn csv_as_table(text: &str) -> Value {
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let columns: Vec<String> = reader.headers().unwrap().iter().map(Into::into).collect();
    let cell = |(column, text): (&String, &str)| match text.parse::<f64>() {
        Ok(number) if number.is_finite() && !IDENTITY.contains(&column.as_str()) => number.into(),
        _ if text.is_empty() => Value::Null,
        _ => Value::from(text),
    };
    let rows: Vec<Value> = (reader.records())
        .map(|row| columns.iter().zip(&row.unwrap()).map(cell).collect())
        .collect();
    serde_json::json!({"columns": columns, "rows": rows})
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn compare(recorded: &Value, now: &Value) -> Vec<String> {
        differences("", recorded, now, Tolerance::ROUNDING)
    }

    #[test]
    fn additions_and_new_wording_pass() {
        let recorded = json!({"estimates": [{"method": "a", "se": 1.0, "reason": "few"}]});
        let now = json!({"more": 1, "estimates": [
            {"method": "b", "se": 2.0},
            {"method": "a", "se": 1.000_000_000_01, "reason": "too few", "label": "May"},
        ]});
        assert_eq!(compare(&recorded, &now), [""; 0]);
        let (recorded, now) = (csv_as_table("a\n1\n"), csv_as_table("b,a\nx,2\ny,1.0\n"));
        assert_eq!(compare(&recorded, &now), [""; 0]);
    }

    #[test]
    fn a_lost_key_or_row_and_a_moved_number_are_named() {
        let recorded = json!({"estimates": [
            {"method": "a", "se": 1.0, "reason": "few", "upper": null},
            {"method": "b"},
        ]});
        let now = json!({"estimates": [
            {"method": "a", "se": 1.0000001, "upper": 9},
            {"method": "b", "given": {"sex": "F"}},
        ]});
        assert_eq!(
            compare(&recorded, &now),
            [
                r#".estimates[method="a"].se: was 1.0, is 1.0000001"#,
                r#".estimates[method="a"].reason: is gone"#,
                r#".estimates[method="a"].upper: was null, is 9"#,
                r#".estimates[method="b"]: is gone"#,
            ]
        );
    }

    #[test]
    fn a_lost_column_or_repeated_row_is_named() {
        let recorded = csv_as_table("a,b\n1,2\n1,2\n");
        let now = csv_as_table("a,b\n1,2\n");
        assert_eq!(compare(&recorded, &now), [".rows[1]: is gone"]);
        let now = csv_as_table("a\n1\n1\n");
        assert_eq!(compare(&recorded, &now)[0], ".columns.b: is gone");
    }

    #[test]
    fn an_optimiser_may_move_the_seventh_digit_but_not_the_sixth() {
        let fit = |size: f64| json!({"design": "open", "estimate": size});
        assert_eq!(compare(&fit(100.0), &fit(100.00005)), [""; 0]);
        assert_eq!(compare(&fit(100.0), &fit(100.0005)).len(), 1);
    }
}
