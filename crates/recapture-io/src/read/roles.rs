//! What a column's name says that it holds.

use super::values::fold;

/// Words of a header that say nothing of its role.
const FILLERS: &[&str] = &[
    "no",
    "nos",
    "nr",
    "nb",
    "num",
    "number",
    "numbers",
    "of",
    "the",
    "total",
    "tot",
    "n",
    "fish",
    "animals",
    "individuals",
    "birds",
    "count",
    "all",
    "anzahl",
    "der",
    "nombre",
    "numero",
    "de",
    "du",
    "des",
    "da",
    "do",
    "del",
];

/// A part that a column can play in a shape.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Role {
    /// What `--column` and the line "Read as" call it, in `snake_case`.
    pub name: &'static str,
    /// The headers that mean it, the surest first: lower case, words divided by spaces.
    pub spellings: &'static [&'static str],
}

impl Role {
    pub const fn new(name: &'static str, spellings: &'static [&'static str]) -> Self {
        Self { name, spellings }
    }
}

/// A column's name, ready to be compared whatever its case, punctuation, units and fillers.
#[derive(Debug, Clone)]
pub(crate) struct Name {
    /// As it was written.
    pub text: String,
    /// Its letters and digits: all of them; without fillers; and without what is in brackets.
    keys: [String; 3],
    /// Its words outside brackets, without fillers.
    words: Vec<String>,
}

impl Name {
    pub fn new(text: &str) -> Self {
        let short: String = text.chars().take(200).collect();
        let all = words(&short);
        let outside: Vec<&str> = (short.split([')', ']', '）']))
            .filter_map(|part| part.split(['(', '[', '（']).next())
            .collect();
        // A share or a product is worked from the counts, and is none of them.
        let is_worked = all.iter().any(|word| word == "percent");
        let bare = if is_worked {
            all.clone()
        } else {
            words(&outside.join(" "))
        };
        Self {
            text: text.to_owned(),
            keys: [all.concat(), essential(&all), essential(&bare)],
            words: (bare.into_iter())
                .filter(|word| !FILLERS.contains(&word.as_str()))
                .collect(),
        }
    }

    /// This name, to be compared as `alias`.
    pub fn known_as(&self, alias: &str) -> Self {
        Self {
            text: self.text.clone(),
            ..Self::new(alias)
        }
    }

    /// This name, to be compared as `alias`, though the user may still type it in any case.
    pub fn meaning(&self, alias: &str) -> Self {
        let mut name = self.clone();
        name.keys[1..].fill(alias.to_owned());
        name
    }

    /// Whether any of its words is one of `words`.
    pub fn has_word(&self, words: &[&str]) -> bool {
        self.words.iter().any(|word| words.contains(&word.as_str()))
    }

    /// The name's letters and digits in lower case, without fillers and units: `tag` for `Tag No.`.
    pub fn key(&self) -> &str {
        &self.keys[2]
    }

    /// How well the name fits one of `spellings`; lower is better.
    pub fn rank(&self, spellings: &[&str]) -> Option<usize> {
        let rank = |(place, spelling): (usize, &&str)| {
            let level = self.keys.iter().position(|key| is_spelt(key, spelling))?;
            Some(self.keys.len() * place + level)
        };
        spellings.iter().enumerate().find_map(rank)
    }

    /// How much of the name must be ignored for it to fit one of `spellings`; 0 for nothing.
    pub fn level(&self, spellings: &[&str]) -> Option<usize> {
        let fits = |key: &String| spellings.iter().any(|spelling| is_spelt(key, spelling));
        self.keys.iter().position(fits)
    }

    pub fn is(&self, spellings: &[&str]) -> bool {
        self.rank(spellings).is_some()
    }

    /// The words before the last, if that is one of `endings`: `left ear` for `Left ear tag`.
    pub fn before(&self, endings: &[&str]) -> Option<&[String]> {
        let (last, others) = self.words.split_last()?;
        (endings.contains(&last.as_str()) && !others.is_empty()).then_some(others)
    }

    /// What stands in the brackets at its end: `Ct` for `Snails in tray (Ct)`.
    pub fn bracketed(&self) -> Option<&str> {
        Some(self.text.strip_suffix(')')?.rsplit_once('(')?.1.trim())
    }

    /// Whether this is the name that the user typed.
    pub fn answers_to(&self, typed: &Self) -> bool {
        !typed.keys[0].is_empty() && self.keys[0] == typed.keys[0]
    }
}

fn is_spelt(key: &str, spelling: &str) -> bool {
    key.len() <= spelling.len()
        && key
            .bytes()
            .eq(spelling.bytes().filter(|&byte| byte != b' '))
}

/// The words of a name, which punctuation or a capital after a word divides.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut lower_run = 0;
    for character in name.chars() {
        match character {
            '°' | 'º' if spaced.ends_with(['n', 'N']) => spaced.push(' '),
            '%' => spaced.push_str(" percent "),
            '*' | '×' | '/' | '^' | '²' if !spaced.is_empty() && !name.ends_with('*') => {
                spaced.push_str(" by ")
            }
            _ if character.is_uppercase() && lower_run > 0 => spaced.extend([' ', character]),
            _ => spaced.push(character),
        }
        lower_run = if character.is_lowercase() {
            lower_run + 1
        } else {
            0
        };
    }
    let folded = unaccented(&spaced);
    let words = folded.split(|character: char| !character.is_alphanumeric());
    words
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

/// `text` in lower case, without the accents of Western European languages.
pub(crate) fn unaccented(text: &str) -> String {
    let plain = |letter: char| match letter {
        'à'..='å' => 'a',
        'ç' => 'c',
        'è'..='ë' => 'e',
        'ì'..='ï' => 'i',
        'ñ' => 'n',
        'ò'..='ö' => 'o',
        'ù'..='ü' => 'u',
        other => other,
    };
    fold(text).chars().map(plain).collect()
}

/// The words that matter, joined: not fillers, nor a symbol after a word, as in `Caught, C`.
fn essential(words: &[String]) -> String {
    let mut kept: Vec<&str> = words.iter().map(String::as_str).collect();
    if let [_, .., symbol] = kept[..]
        && kept
            .iter()
            .any(|word| word.len() > 4 && !FILLERS.contains(word))
        && ["c", "m", "r", "u", "ct", "mt", "rt", "ut", "ci", "mi", "ri"].contains(&symbol)
    {
        kept.pop();
    }
    kept.retain(|word| !FILLERS.contains(word));
    match kept.concat() {
        key if key.chars().count() > 2 || key == "id" => key,
        _ => words.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn case_punctuation_fillers_and_units_are_ignored() {
        for name in [
            "CAUGHT",
            "No. caught",
            "NumberCaught",
            "n_caught",
            "Total fish caught (Ct)",
            "Caught, C",
        ] {
            assert!(Name::new(name).is(&["caught"]), "{name}");
        }
    }

    #[test]
    fn worked_columns_and_symbols_keep_their_own_names() {
        for name in ["Caught (%)", "% caught", "Caught*Marked", "nM", "C/M"] {
            assert!(
                !Name::new(name).is(&["caught", "m", "cm", "caught marked"]),
                "{name}"
            );
        }
    }
}
