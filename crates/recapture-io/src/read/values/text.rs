//! Cleaning and comparing text.

use std::borrow::Cow;

/// Accents as macOS stores them, each with the letters that take it and what they become.
const ACCENTS: [(char, &str, &str); 8] = [
    ('\u{300}', "aeiouAEIOU", "àèìòùÀÈÌÒÙ"),
    ('\u{301}', "aeiouycnszAEIOUYCNSZ", "áéíóúýćńśźÁÉÍÓÚÝĆŃŚŹ"),
    ('\u{302}', "aeiouAEIOU", "âêîôûÂÊÎÔÛ"),
    ('\u{303}', "anoANO", "ãñõÃÑÕ"),
    ('\u{308}', "aeiouyAEIOU", "äëïöüÿÄËÏÖÜ"),
    ('\u{30a}', "auAU", "åůÅŮ"),
    ('\u{30c}', "cenrszCENRSZ", "čěňřšžČĚŇŘŠŽ"),
    ('\u{327}', "csCS", "çşÇŞ"),
];

/// A cell without what cannot be seen in a spreadsheet: padding, control characters, and the
/// apostrophe that keeps a number or formula as text.
pub(crate) fn clean(text: &str) -> Cow<'_, str> {
    let text = text.trim();
    let text = match text.as_bytes() {
        [b'\'', b'0'..=b'9', .., b'\''] => &text[1..text.len() - 1],
        [b'\'', b'0'..=b'9' | b'=' | b'+' | b'-' | b'@', ..] => &text[1..],
        _ => text,
    };
    if text.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
        return text.into();
    }
    let mut cleaned = String::with_capacity(text.len());
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        match character {
            // A terminal's colour code runs to its first letter.
            '\x1b' => drop(characters.find(char::is_ascii_alphabetic)),
            '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{ad}' | '\u{fe0f}' => {}
            _ if character.is_whitespace() || character.is_control() => {
                if !cleaned.ends_with(' ') {
                    cleaned.push(' ');
                }
            }
            _ => match cleaned
                .chars()
                .next_back()
                .and_then(|last| compose(last, character))
            {
                Some(accented) => {
                    cleaned.pop();
                    cleaned.push(accented);
                }
                None => cleaned.push(character),
            },
        }
    }
    cleaned.trim().to_owned().into()
}

fn compose(letter: char, accent: char) -> Option<char> {
    let (_, plain, accented) = ACCENTS.iter().find(|(mark, ..)| *mark == accent)?;
    accented.chars().nth(plain.find(letter)?)
}

/// Text as it is compared: in lower case, with full-width and typographic forms made plain.
pub(crate) fn fold(text: &str) -> String {
    let plain = |character: char| match character {
        '！'..='～' => char::from((character as u32 - 0xfee0) as u8),
        '₀'..='₉' => char::from((character as u32 - '₀' as u32) as u8 + b'0'),
        '‐'..='―' | '−' => '-',
        '‘' | '’' => '\'',
        other => other,
    };
    text.chars()
        .map(plain)
        .flat_map(char::to_lowercase)
        .collect()
}

/// Whether `text` is one of `words`, which are in lower case, in any case and with any full stop.
pub(crate) fn is_one_of(text: &str, words: &[&str]) -> bool {
    let text = text
        .strip_suffix('.')
        .filter(|rest| !rest.is_empty())
        .unwrap_or(text);
    if text.is_ascii() {
        words.iter().any(|word| word.eq_ignore_ascii_case(text))
    } else {
        words.contains(&fold(text).as_str())
    }
}

/// Whether a cell is blank, or one of the usual spellings of "missing".
pub(crate) fn is_missing(text: &str) -> bool {
    const SPELLINGS: [&str; 19] = [
        "na", "n/a", "n.a", "#n/a", "#nv", "#n/d", "<na>", "nan", "null", "none", "nd", "n.d",
        "missing", "no data", "-", "--", "---", ".", "?",
    ];
    match text.as_bytes().first() {
        None => true,
        Some(b'0'..=b'9') => false,
        Some(_) => text.len() < 12 && is_one_of(text, &SPELLINGS),
    }
}

/// Whether a cell is what a spreadsheet, in any language, shows for a formula that failed or a
/// number that does not fit: `#REF!`, `#¿NOMBRE?`, `Err:502`, `#####`.
#[inline]
pub(crate) fn is_error_word(text: &str) -> bool {
    matches!(text.as_bytes(), [b'#' | b'E', ..]) && is_spelt_as_error(text)
}

fn is_spelt_as_error(text: &str) -> bool {
    if let Some(code) = text.strip_prefix("Err:") {
        return code.len() == 3 && code.bytes().all(|byte| byte.is_ascii_digit());
    }
    let Some(word) = text.strip_prefix('#').filter(|word| word.len() > 2) else {
        return false;
    };
    let is_capital = |letter: char| letter.is_uppercase() || "¡¿/0_".contains(letter);
    (word.strip_suffix(['!', '?'])).is_some_and(|word| word.chars().all(is_capital))
        || word.bytes().all(|byte| byte == b'#')
}

/// As much of a cell as a message should quote.
pub(crate) fn shorten(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_cannot_be_seen_is_cleaned_away() {
        assert_eq!(clean("\u{a0}Noe\u{308}l\0"), "Noël");
        assert_eq!(clean("\x1b[31mred\x1b[0m"), "red");
        assert_eq!(clean("'0056"), "0056");
        assert_eq!(clean("'t Zand"), "'t Zand");
    }

    #[test]
    fn error_words_are_known_in_any_language() {
        for word in [
            "#REF!",
            "#DIV/0!",
            "#¡VALOR!",
            "#BEZUG!",
            "#NOM?",
            "Err:502",
            "####",
        ] {
            assert!(is_error_word(word), "{word}");
        }
        for tag in ["#12", "#A", "#12?", "#RED", "REF!", "#N/A"] {
            assert!(!is_error_word(tag), "{tag}");
        }
    }
}
