//! Numbers, lists and commands as they are written in messages, shared by this project's crates.

/// A count with thousands separators: `12,345`.
pub fn count(count: u64) -> String {
    group_digits(&count.to_string())
}

fn group_digits(digits: &str) -> String {
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// A number of animals, rounded to a whole one: `1,873`.
pub fn size(value: f64) -> String {
    let rounded = value.round();
    let sign = if rounded < 0.0 { "-" } else { "" };
    if rounded.abs() >= 1e16 {
        return format!("{value:.2e}");
    }
    format!("{sign}{}", group_digits(&format!("{:.0}", rounded.abs())))
}

/// Any number, to about three significant digits; whole and large ones as [`size`] gives them.
pub fn number(value: f64) -> String {
    let magnitude = value.abs();
    if magnitude >= 99.95 || value.fract() == 0.0 {
        size(value)
    } else if magnitude < 1e-4 {
        format!("{value:.2e}")
    } else {
        let decimals = (2.0 - magnitude.log10().floor()) as usize;
        format!("{value:.decimals$}")
    }
}

/// A share as a percentage: `12%`, `2.5%`.
pub fn percent(share: f64) -> String {
    let decimals = usize::from(share.abs() < 0.0995);
    let text = format!("{:.decimals$}", 100.0 * share);
    match text.strip_suffix(".0").unwrap_or(&text) {
        "-0" => "0%".to_owned(),
        text => format!("{text}%"),
    }
}

/// A confidence level as a percentage, unrounded: `95%`, `99.9%`.
pub fn level(level: f64) -> String {
    format!("{}%", (level * 1e8).round() / 1e6)
}

/// A test's p-value: `p = 0.42`, `p < 0.001`.
pub fn p_value(p: f64) -> String {
    if p < 0.001 {
        "p < 0.001".to_owned()
    } else if p < 0.1 {
        format!("p = {p:.3}")
    } else {
        format!("p = {p:.2}")
    }
}

/// A count with its noun: `1 sample`, `14 samples`, `3 passes`.
pub fn counted(how_many: u64, noun: &str) -> String {
    let ending = match how_many {
        1 => "",
        _ if noun.ends_with('s') || noun.ends_with("ch") => "es",
        _ => "s",
    };
    format!("{} {noun}{ending}", count(how_many))
}

/// `a, b and c`.
pub fn all_of(items: &[impl AsRef<str>]) -> String {
    join(items, "and")
}

/// `a, b or c`.
pub fn either(items: &[impl AsRef<str>]) -> String {
    join(items, "or")
}

fn join(items: &[impl AsRef<str>], conjunction: &str) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => {
            format!("{} {conjunction} {last}", rest.join(", "))
        }
        _ => items.concat(),
    }
}

/// The remedy for an unknown name: the nearest known one, or else all of them.
pub fn suggest<'a>(unknown: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let unknown: String = unknown.to_lowercase().chars().take(100).collect();
    let likeness = |name: &str| strsim::jaro_winkler(&unknown, &name.to_lowercase());
    match known
        .iter()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
    {
        Some(nearest) if likeness(nearest) > 0.8 => format!("Did you mean \"{nearest}\"?"),
        Some(_) => format!("Choose from {}.", either(&known)),
        None => "Leave it out.".to_owned(),
    }
}

/// An option with its value, ready to be copied into a shell: `--phi "~time"`.
pub fn option(name: &str, value: &str) -> String {
    format!("--{name} {}", quoted(value))
}

/// `word` as one argument in bash, zsh, PowerShell and cmd alike.
///
/// Double quotes are the only ones that cmd knows. A word that another shell would still change
/// inside them, such as one with `$` or a backtick, gets single quotes, and is then not for cmd.
pub fn quoted(word: &str) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || "-_.,/=:%+".contains(letter);
    // zsh looks up `=name`. PowerShell cuts `-a.b` in two, and takes a loose comma for a list's.
    let is_dashed = word.starts_with('-') && word.contains(['.', ':', '%', ',']);
    let is_loose = word.starts_with('=') || word.split(',').any(str::is_empty);
    if word.chars().all(is_plain) && !is_dashed && !is_loose {
        return word.to_owned();
    }
    let is_changed = word.contains(['"', '$', '`', '“', '”', '„'])
        || word.replace("!=", "").contains('!')
        || word.contains(r"\\")
        || word.ends_with('\\');
    if is_changed {
        format!("'{}'", word.replace('\'', r"'\''"))
    } else {
        format!("\"{word}\"")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_quoted_as_every_shell_needs() {
        for plain in ["pond.csv", "-", "--by", "1-3,4", "id=Tag", "90%", "Größe"] {
            assert_eq!(quoted(plain), plain);
        }
        let filter = "sex != 'M' and mass > 3";
        for word in [
            "~time",
            "#3",
            "=ls",
            "a,",
            "-0.5",
            "",
            r"C:\a b.csv",
            filter,
        ] {
            assert_eq!(quoted(word), format!("\"{word}\""));
        }
        for word in ["$x", "`a b` > 1", "wow!", r"\\host\a.csv", "5\"", "“a”"] {
            assert_eq!(quoted(word), format!("'{word}'"));
        }
        assert_eq!(option("phi", "~1"), r#"--phi "~1""#);
    }

    #[test]
    fn numbers_keep_three_digits() {
        let written = [1_300_542.4, 99.96, 12.345, 0.5, 0.000_45, -3.0, 2e-7].map(number);
        assert_eq!(
            written,
            [
                "1,300,542",
                "100",
                "12.3",
                "0.500",
                "0.000450",
                "-3",
                "2.00e-7"
            ]
        );
    }

    #[test]
    fn percentages_have_no_negative_zero() {
        assert_eq!(
            [0.123, 0.025, 0.05, -0.0001].map(percent),
            ["12%", "2.5%", "5%", "0%"]
        );
        assert_eq!([0.95, 0.999].map(level), ["95%", "99.9%"]);
    }

    #[test]
    fn a_near_name_is_suggested() {
        assert_eq!(
            suggest("chapmen", ["bailey", "chapman"]),
            "Did you mean \"chapman\"?"
        );
        assert_eq!(
            suggest("x", ["bailey", "chapman"]),
            "Choose from bailey or chapman."
        );
    }
}
