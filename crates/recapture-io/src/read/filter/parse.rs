//! From the text of a filter to its comparisons. It is data: nothing in it is ever run.
//!
//! ```text
//! filter     = all { "or" all }
//! all        = single { "and" single }
//! single     = "not" single | "(" filter ")" | comparison
//! comparison = word operator word | word ["not"] "in" "(" words ")" | word "is" ["not"] "missing"
//! ```
//!
//! R's and Python's spellings of these are taken too.

use std::cmp::Ordering;
use std::ops::Range;

use recapture::{Error, Result, words};
use unicode_width::UnicodeWidthStr;

use crate::read::values::{clean, is_one_of};

const MAX_LENGTH: usize = 10_000;
const MAX_DEPTH: usize = 32;
const MAX_COMPARISONS: usize = 100;

/// A filter, parsed but not yet matched with a table.
#[derive(Debug)]
pub(crate) struct Filter {
    pub text: String,
    pub(super) condition: Condition,
    pub(super) comparisons: Vec<Comparison>,
}

#[derive(Debug)]
pub(super) enum Condition {
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Not(Box<Condition>),
    /// A place among the filter's comparisons.
    Comparison(usize),
}

#[derive(Debug)]
pub(super) struct Comparison {
    pub subject: Word,
    pub test: Test,
}

#[derive(Debug)]
pub(super) enum Test {
    /// Equal to one of these.
    Among(Vec<Word>),
    /// On that side of a word, or else equal to it if that is allowed.
    Beyond {
        side: Ordering,
        or_equal: bool,
        bound: Word,
    },
    Missing,
}

/// A column's name or a value.
#[derive(Debug, Clone)]
pub(super) struct Word {
    pub text: String,
    pub marks: Marks,
    /// Its bytes in the filter.
    pub span: Range<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Marks {
    /// A name or a value.
    None,
    /// A value.
    Quotes,
    /// A name.
    Backticks,
}

/// Each sign, longest first, and the sign or keyword that it stands for.
const SIGNS: [(&str, &str); 19] = [
    ("%in%", "in"),
    ("==", "=="),
    ("!=", "!="),
    ("<>", "!="),
    ("<=", "<="),
    (">=", ">="),
    ("&&", "and"),
    ("||", "or"),
    ("=", "=="),
    ("<", "<"),
    (">", ">"),
    ("&", "and"),
    ("|", "or"),
    ("!", "not"),
    ("(", "("),
    ("[", "("),
    (")", ")"),
    ("]", ")"),
    (",", ","),
];
const KEYWORDS: [&str; 5] = ["and", "or", "not", "in", "is"];
/// Each mark that opens a word and the one that closes it, with those that word processors put in.
const MARKS: [(char, char); 5] = [('\'', '\''), ('"', '"'), ('`', '`'), ('‘', '’'), ('“', '”')];

#[derive(Debug)]
enum Token {
    Sign(&'static str, Range<usize>),
    Word(Word),
}

impl Filter {
    pub(super) fn parse(text: &str) -> Result<Self> {
        if text.chars().count() > MAX_LENGTH {
            let limit = words::count(MAX_LENGTH as u64);
            let message = format!("--where is longer than the limit of {limit} characters");
            return Err(Error::usage(message).with_remedy(SHORTER));
        }
        // R passes a condition as a formula.
        let text = text.trim_start_matches('~').trim();
        let text = text.replace(char::is_control, " ");
        let mut tokens = tokens(&text)?;
        tokens.reverse();
        let mut parser = Parser {
            text: &text,
            tokens,
            comparisons: Vec::new(),
        };
        let condition = parser.any(0)?;
        if !parser.tokens.is_empty() {
            return Err(parser.expected("\"and\", \"or\" or the end"));
        }
        let comparisons = parser.comparisons;
        Ok(Self {
            text,
            condition,
            comparisons,
        })
    }

    /// The words that stand where a column's name does.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.comparisons.iter().map(|of| of.subject.text.as_str())
    }

    /// `error`, showing the filter with a mark under `word`.
    pub(super) fn point(&self, error: Error, word: &Word) -> Error {
        point(error, &self.text, word.span.clone())
    }
}

const SHORTER: &str = "Add a column that says which rows to keep, and filter by that.";

fn point(error: Error, text: &str, span: Range<usize>) -> Error {
    const AROUND: usize = 50;
    let (before, rest) = text.split_at(span.start);
    let start = before.char_indices().rev().nth(AROUND).map(|at| at.0);
    let before = start.map_or(before.to_owned(), |at| format!("…{}", &before[at..]));
    let end = rest.char_indices().nth(2 * AROUND).map(|at| at.0);
    let rest = end.map_or(rest.to_owned(), |at| format!("{}…", &rest[..at]));
    let marks = "^".repeat(text[span].width().clamp(1, AROUND));
    let indent = " ".repeat(before.width());
    error.with_excerpt(format!("{before}{rest}\n{indent}{marks}"))
}

fn sign_at(text: &str) -> Option<(&'static str, &'static str)> {
    SIGNS.into_iter().find(|(sign, _)| text.starts_with(sign))
}

fn tokens(text: &str) -> Result<Vec<Token>> {
    let (mut tokens, mut end) = (Vec::new(), 0);
    loop {
        let rest = text[end..].trim_start();
        let start = text.len() - rest.len();
        if rest.is_empty() {
            return Ok(tokens);
        }
        if let Some((sign, meaning)) = sign_at(rest) {
            end = start + sign.len();
            tokens.push(Token::Sign(meaning, start..end));
        } else if let Some(&(open, close)) = MARKS.iter().find(|of| rest.starts_with(of.0)) {
            let Some((inside, after)) = rest[open.len_utf8()..].split_once(close) else {
                let error = Error::usage(format!("--where opens a {open} and does not close it"));
                return Err(point(error, text, start..start + open.len_utf8()));
            };
            end = text.len() - after.len();
            tokens.push(Token::Word(Word {
                text: clean(inside).into_owned(),
                marks: match open {
                    '`' => Marks::Backticks,
                    _ => Marks::Quotes,
                },
                span: start..end,
            }));
        } else {
            let ends = |&(at, letter): &(usize, char)| {
                letter.is_whitespace() || sign_at(&rest[at..]).is_some()
            };
            end = start + rest.char_indices().find(ends).map_or(rest.len(), |at| at.0);
            add_bare(&mut tokens, text, start..end);
        }
    }
}

/// Words without marks that follow each other are one: `fork length`.
fn add_bare(tokens: &mut Vec<Token>, text: &str, mut span: Range<usize>) {
    let is_typed = |keyword: &&str| keyword.eq_ignore_ascii_case(&text[span.clone()]);
    if let Some(keyword) = KEYWORDS.into_iter().find(is_typed) {
        return tokens.push(Token::Sign(keyword, span));
    }
    let is_bare = |token: &mut Token| matches!(token, Token::Word(of) if of.marks == Marks::None);
    if let Some(Token::Word(before)) = tokens.pop_if(is_bare) {
        span.start = before.span.start;
    }
    tokens.push(Token::Word(Word {
        text: clean(&text[span.clone()]).into_owned(),
        marks: Marks::None,
        span,
    }));
}

struct Parser<'a> {
    text: &'a str,
    /// Those that are left, the next one last.
    tokens: Vec<Token>,
    comparisons: Vec<Comparison>,
}

impl Parser<'_> {
    fn any(&mut self, depth: usize) -> Result<Condition> {
        let mut parts = vec![self.all(depth)?];
        while self.takes("or") {
            parts.push(self.all(depth)?);
        }
        Ok(Condition::Any(parts))
    }

    fn all(&mut self, depth: usize) -> Result<Condition> {
        let mut parts = vec![self.single(depth)?];
        while self.takes("and") {
            parts.push(self.single(depth)?);
        }
        Ok(Condition::All(parts))
    }

    fn single(&mut self, depth: usize) -> Result<Condition> {
        if depth > MAX_DEPTH {
            let message = format!("--where is nested deeper than the limit of {MAX_DEPTH}");
            return Err(self.here(message).with_remedy(SHORTER));
        }
        if self.takes("not") {
            return Ok(Condition::Not(Box::new(self.single(depth + 1)?)));
        }
        if self.takes("(") {
            let inner = self.any(depth + 1)?;
            self.needs(")", "a closing bracket")?;
            return Ok(inner);
        }
        if self.comparisons.len() == MAX_COMPARISONS {
            let message =
                format!("--where has more than the limit of {MAX_COMPARISONS} comparisons");
            let remedy = "List a column's values together, as in site in ('A', 'B').";
            return Err(self.here(message).with_remedy(remedy));
        }
        let mut subject = self.word("a column's name")?;
        let (is_denied, test) = if subject.text == "is.na" && self.takes("(") {
            subject = self.word("a column's name")?;
            self.needs(")", "a closing bracket")?;
            (false, Test::Missing)
        } else {
            self.test()?
        };
        let condition = Condition::Comparison(self.comparisons.len());
        self.comparisons.push(Comparison { subject, test });
        Ok(match is_denied {
            true => Condition::Not(Box::new(condition)),
            false => condition,
        })
    }

    /// What follows a column's name, and whether it is denied.
    fn test(&mut self) -> Result<(bool, Test)> {
        for (sign, is_denied) in [("==", false), ("!=", true)] {
            if self.takes(sign) {
                return Ok((is_denied, Test::Among(vec![self.word("a value")?])));
            }
        }
        for sign in ["<", "<=", ">", ">="] {
            if self.takes(sign) {
                let test = Test::Beyond {
                    side: match sign.starts_with('<') {
                        true => Ordering::Less,
                        false => Ordering::Greater,
                    },
                    or_equal: sign.ends_with('='),
                    bound: self.word("a value")?,
                };
                return Ok((false, test));
            }
        }
        if self.takes("is") {
            let is_denied = self.takes("not");
            return match self.takes_word(&["missing", "blank", "na", "null", "none"]) {
                true => Ok((is_denied, Test::Missing)),
                false => Err(self.expected("\"missing\"")),
            };
        }
        let is_denied = self.takes("not");
        self.needs("in", "a comparison such as ==, < or in")?;
        self.takes_word(&["c"]);
        self.needs("(", "a list in brackets")?;
        let mut values = vec![self.word("a value")?];
        while self.takes(",") {
            values.push(self.word("a value")?);
        }
        self.needs(")", "a comma or a closing bracket")?;
        Ok((is_denied, Test::Among(values)))
    }

    fn takes(&mut self, sign: &str) -> bool {
        let is_next = |token: &mut Token| matches!(token, Token::Sign(next, _) if *next == sign);
        self.tokens.pop_if(is_next).is_some()
    }

    fn takes_word(&mut self, words: &[&str]) -> bool {
        let is_next =
            |token: &mut Token| matches!(token, Token::Word(of) if is_one_of(&of.text, words));
        self.tokens.pop_if(is_next).is_some()
    }

    fn needs(&mut self, sign: &str, what: &str) -> Result<()> {
        match self.takes(sign) {
            true => Ok(()),
            false => Err(self.expected(what)),
        }
    }

    fn word(&mut self, what: &str) -> Result<Word> {
        match self.tokens.pop_if(|token| matches!(token, Token::Word(_))) {
            Some(Token::Word(word)) => Ok(word),
            _ => Err(self.expected(what)),
        }
    }

    fn expected(&self, what: &str) -> Error {
        let example = words::option("where", "species == 'trout' and length >= 120");
        self.here(format!("--where needs {what} here"))
            .with_remedy(format!("Write it like {example}."))
    }

    /// An error that points at the next token.
    fn here(&self, message: String) -> Error {
        let span = match self.tokens.last() {
            Some(Token::Sign(_, span) | Token::Word(Word { span, .. })) => span.clone(),
            None => self.text.len()..self.text.len(),
        };
        point(Error::usage(message), self.text, span)
    }
}
