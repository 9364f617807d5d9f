//! Numbers, with either decimal mark and any thousands separator.

use super::fold;

/// A file's decimal mark. It matters only for the likes of `1,250` and `1.250`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Decimal {
    Point,
    Comma,
    /// The file does not say: `1,250` is then 1250 as a count, and 1.25 as a measurement.
    Unknown,
}

impl Decimal {
    /// The mark that `cells` show. Where they show none, semicolons between them leave it open.
    pub fn of<'a>(cells: impl Iterator<Item = &'a str>, semicolons: bool) -> Self {
        let (mut points, mut commas) = (0, 0);
        for cell in cells.filter(|cell| cell.len() < 30 && cell.contains(['.', ','])) {
            let value = parse(cell, '.');
            if value.is_some() && value == parse(cell, ',') {
                let is_grouped = |mark| cell.matches(mark).count() > 1;
                let last_is_point = cell.rfind('.') > cell.rfind(',');
                let point = is_grouped(',') || (last_is_point && !is_grouped('.'));
                *(if point { &mut points } else { &mut commas }) += 1;
            }
        }
        match (points, commas) {
            (0, 0) if semicolons => Self::Unknown,
            _ if commas > points => Self::Comma,
            _ => Self::Point,
        }
    }

    /// A measurement.
    pub fn number(self, text: &str) -> Option<f64> {
        let comma = self == Self::Comma || (self == Self::Unknown && !text.contains('.'));
        parse(text, if comma { ',' } else { '.' })
    }

    /// A number that is expected to be whole, though it need not be.
    pub fn count(self, text: &str) -> Option<f64> {
        match self {
            Self::Unknown => parse(text, if text.contains('.') { ',' } else { '.' }),
            _ => self.number(text),
        }
    }
}

pub(crate) fn is_number(text: &str) -> bool {
    parse(text, '.').is_some()
}

/// A finite number. `mark` is the decimal mark where the text could be read either way.
fn parse(text: &str, mark: char) -> Option<f64> {
    if (1..16).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit()) {
        let digits = text.bytes().map(|digit| u64::from(digit - b'0'));
        return Some(digits.fold(0, |number, digit| 10 * number + digit) as f64);
    }
    if text.len() > 400 {
        return None;
    }
    if !text.is_ascii() {
        return Some(fold(text))
            .filter(|plain| plain.is_ascii())
            .and_then(|plain| parse(&plain, mark));
    }
    let is_numeric = |byte: u8| byte.is_ascii_digit() || b"+-.,' eE".contains(&byte);
    if !text.bytes().all(is_numeric) {
        return None;
    }
    let number: f64 = if mark == '.'
        && let Ok(number) = text.parse()
    {
        number
    } else {
        let other = if mark == '.' { ',' } else { '.' };
        ungrouped(text, mark).or_else(|| ungrouped(text, other))?
    };
    number.is_finite().then_some(number)
}

/// The number, if `mark` is its decimal mark and any other separators stand between thousands.
fn ungrouped(text: &str, mark: char) -> Option<f64> {
    let (whole, fraction) = text.split_once(mark).unwrap_or((text, ""));
    let mut groups = whole.split(['.', ',', ' ', '\'']);
    let mut plain = groups.next()?.to_owned();
    let leading = plain.trim_start_matches(['+', '-']);
    let may_group = (1..=3).contains(&leading.len()) && !leading.starts_with('0');
    for group in groups {
        if !may_group || group.len() != 3 || !group.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        plain.push_str(group);
    }
    if !fraction.is_empty() {
        plain = format!("{plain}.{fraction}");
    }
    plain.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn separators_are_read_by_the_files_convention() {
        let read = |decimal: Decimal| {
            [
                "1,250", "1.250", "12,5", "1.234,5", "1 250", "1'250", "１２",
            ]
            .map(|text| decimal.count(text).unwrap())
        };
        let rest = [12.5, 1234.5, 1250.0, 1250.0, 12.0];
        for (decimal, first) in [
            (Decimal::Point, [1250.0, 1.25]),
            (Decimal::Comma, [1.25, 1250.0]),
            (Decimal::Unknown, [1250.0, 1250.0]),
        ] {
            assert_eq!(read(decimal)[..], [&first[..], &rest].concat());
        }
    }

    #[test]
    fn other_text_is_no_number() {
        for text in [
            "",
            "1O",
            "inf",
            "NaN",
            "1e999",
            "1 2",
            "10.04.2015",
            "-",
            "1,2,3",
        ] {
            assert!(!is_number(text), "{text}");
        }
    }

    #[test]
    fn the_cells_show_the_decimal_mark() {
        assert_eq!(
            Decimal::of(["1.250", "10,5"].into_iter(), false),
            Decimal::Comma
        );
        assert_eq!(
            Decimal::of(["34.000", "0.000"].into_iter(), true),
            Decimal::Point
        );
        assert_eq!(Decimal::of(["1.250"].into_iter(), true), Decimal::Unknown);
    }
}
