//! Which rows pass one comparison. Each different text of a column is judged once.

use std::cmp::Ordering;

use recapture::{Error, Options, Result, words};
use rustc_hash::FxHashSet;

use super::parse::{Comparison, Filter, Marks, Test, Word};
use crate::read::cells::Row;
use crate::read::roles::Name;
use crate::read::table::{Column, Table};
use crate::read::values::{
    Calendar, DateFormat, Decimal, Labels, Partial, fold, is_missing, is_one_of, looks_like_date,
    natural_order, shorten, tick,
};

/// What a filter calls a row's number, unless a column has that name.
pub(super) const ROW: &str = "row";
/// The name that always means a row's number.
pub(super) const ROW_NUMBER: &str = "#row";

/// Whether each row of a table passes one comparison.
#[derive(Debug)]
pub(super) struct Verdict {
    /// The column's place in the grid; `None` for the rows' numbers.
    pub column: Option<usize>,
    pub passes: Vec<bool>,
}

/// The column that a word names: by its header, however that is spaced, or as `#3`.
pub(super) fn column_named<'a>(table: &'a Table, typed: &str) -> Option<Column<'a>> {
    let name = Name::new(typed);
    let find = |test: &dyn Fn(&Column) -> bool| table.columns().find(test);
    let place = typed.strip_prefix('#').and_then(|place| place.parse().ok());
    find(&|column| !typed.is_empty() && column.name() == typed)
        .or_else(|| find(&|column| Some(column.index + 1) == place))
        .or_else(|| find(&|column| column.label.answers_to(&name)))
        .or_else(|| find(&|column| !name.key().is_empty() && column.label.key() == name.key()))
}

pub(super) struct Judge<'a> {
    pub filter: &'a Filter,
    pub table: &'a Table,
    pub options: &'a Options,
    /// Sentences on values that no row has, and on cells that could not be compared.
    pub notes: Vec<String>,
}

impl<'a> Judge<'a> {
    pub fn verdict(&mut self, comparison: &Comparison) -> Result<Verdict> {
        let Comparison { subject, test } = comparison;
        let table = self.table;
        let column = self.column(subject).filter(|_| subject.text != ROW_NUMBER);
        let passes = match (column, test) {
            (Some(column), _) => self.judge(column, test)?,
            (None, _) if is_one_of(&subject.text, &[ROW, ROW_NUMBER]) => self.by_number(test)?,
            (None, _) => {
                let turned = turned(comparison).filter(|of| self.column(&of.subject).is_some());
                return match turned.filter(|_| is_value(subject)) {
                    Some(turned) => self.verdict(&turned),
                    None => Err(self.no_such_column(subject)),
                };
            }
        };
        debug_assert_eq!(passes.len(), table.rows.len());
        Ok(Verdict {
            column: column.map(|column| column.index),
            passes,
        })
    }

    fn column(&self, word: &Word) -> Option<Column<'a>> {
        column_named(self.table, &word.text)
    }

    fn no_such_column(&self, word: &Word) -> Error {
        let names: Vec<String> = self.table.columns().take(40).map(Column::name).collect();
        let error = Error::usage(format!("there is no column \"{}\"", shorten(&word.text)));
        let error = error.with_remedy(match self.table.private {
            true => "Check the name against the file's header.".to_owned(),
            false => words::suggest(&word.text, names.iter().map(String::as_str)),
        });
        self.table.error(self.filter.point(error, word))
    }

    fn refuse(&self, word: &Word, message: String, remedy: &str) -> Error {
        let error = Error::usage(message).with_remedy(remedy);
        self.table.error(self.filter.point(error, word))
    }

    fn by_number(&self, test: &Test) -> Result<Vec<bool>> {
        let number = |word: &Word| {
            let message = || format!("\"{}\" is not a row's number", shorten(&word.text));
            let remedy = "Rows are numbered as a spreadsheet shows them.";
            (word.text.parse::<usize>()).map_err(|_| self.refuse(word, message(), remedy))
        };
        let numbers = self.table.rows.iter().map(|&row| self.table.number(row));
        Ok(match test {
            Test::Among(words) => {
                let wanted: FxHashSet<usize> = words.iter().map(number).collect::<Result<_>>()?;
                numbers.map(|number| wanted.contains(&number)).collect()
            }
            Test::Beyond { bound, .. } => {
                let bound = number(bound)?;
                numbers
                    .map(|of| test.allows(Some(of.cmp(&bound))))
                    .collect()
            }
            Test::Missing => numbers.map(|_| false).collect(),
        })
    }

    fn judge(&mut self, column: Column<'a>, test: &Test) -> Result<Vec<bool>> {
        let rows = &self.table.rows;
        let labels = Labels::of(column.texts(rows));
        if let Some(other) = self.other_column(test, &labels)? {
            let passes = |&row: &Row| test.allows(self.order(column.text(row), other.text(row)));
            return Ok(rows.iter().map(passes).collect());
        }
        let passes = match test {
            Test::Among(words) => self.among(column, &labels.names, words)?,
            Test::Beyond { bound, .. } => self.beyond(column, &labels, test, bound)?,
            Test::Missing => labels.names.iter().map(|name| is_missing(name)).collect(),
        };
        let codes = labels.codes.iter();
        Ok(codes.map(|&code| passes[code as usize]).collect())
    }

    /// The column with which `test` compares, if its word is no value.
    fn other_column(&self, test: &Test, labels: &Labels) -> Result<Option<Column<'a>>> {
        let [word] = test.words() else {
            return Ok(None);
        };
        let folded = fold(&word.text);
        let is_held = || labels.names.iter().any(|name| fold(name) == folded);
        match (word.marks, self.column(word)) {
            _ if is_value(word) => Ok(None),
            (Marks::Backticks, None) => Err(self.no_such_column(word)),
            (Marks::None, Some(_)) if is_held() => Ok(None),
            (Marks::None, None) if matches!(test, Test::Beyond { .. }) && !is_held() => {
                Err(self.no_such_column(word))
            }
            (_, column) => Ok(column),
        }
    }

    /// How two cells compare; `None` if either is missing, or only one is a number.
    fn order(&self, one: &str, other: &str) -> Option<Ordering> {
        let decimal = self.table.grid.decimal;
        match (decimal.number(one), decimal.number(other)) {
            (Some(one), Some(other)) => one.partial_cmp(&other),
            (None, None) if !is_missing(one) && !is_missing(other) => Some(text_order(one, other)),
            _ => None,
        }
    }

    fn among(&mut self, column: Column, names: &[&str], words: &[Word]) -> Result<Vec<bool>> {
        let keys = |text: &str, decimal: Option<Decimal>| {
            // A longer number is a tag, whose last digits a float would lose.
            let number = decimal
                .filter(|_| text.len() < 16)
                .and_then(|of| of.number(text));
            (fold(text), number.map(|number| (number + 0.0).to_bits()))
        };
        let (mut texts, mut numbers) = (FxHashSet::default(), FxHashSet::default());
        let (mut takes_missing, mut answers) = (false, Vec::new());
        for word in words {
            let is_bare = word.marks == Marks::None;
            let (text, number) = keys(&word.text, is_bare.then_some(Decimal::Point));
            takes_missing |= text.is_empty() || (is_bare && is_one_of(&text, &["na", "nan"]));
            answers.extend(text.parse::<bool>().ok().filter(|_| is_bare));
            texts.insert(text);
            numbers.extend(number);
        }
        let decimal = (!numbers.is_empty()).then_some(self.table.grid.decimal);
        let is_wanted = |name: &&str| {
            let (text, number) = keys(name, decimal);
            texts.contains(&text)
                || number.is_some_and(|number| numbers.contains(&number))
                || (takes_missing && is_missing(name))
                || answers.iter().any(|&answer| tick(name) == Some(answer))
        };
        let mut passes: Vec<bool> = names.iter().map(is_wanted).collect();
        let dates: Vec<&Word> = words.iter().filter(|of| is_whole_date(&of.text)).collect();
        let is_on = |day: i32, days: &[i32]| days.contains(&day);
        if !dates.is_empty()
            && let Some(dated) = self.by_date(column, names, &dates, is_on)?
        {
            (passes.iter_mut().zip(dated)).for_each(|(one, other)| *one |= other == Some(true));
        }
        self.note_unknown(column, names, words);
        Ok(passes)
    }

    /// A text that no row has is likely to be misspelt.
    fn note_unknown(&mut self, column: Column, names: &[&str], words: &[Word]) {
        let is_text = |word: &&Word| {
            word.text.contains(char::is_alphabetic)
                && !is_missing(&word.text)
                && !looks_like_date(&word.text)
                && tick(&word.text).is_none()
        };
        let mut texts = words.iter().filter(is_text).peekable();
        if texts.peek().is_none() {
            return;
        }
        let held: FxHashSet<String> = names.iter().map(|name| fold(name)).collect();
        if let Some(word) = texts.find(|word| !held.contains(&fold(&word.text))) {
            let known = names.iter().copied().filter(|name| !name.is_empty());
            let advice = match self.table.private || names.len() > 30 {
                true => "Check its spelling.".to_owned(),
                false => words::suggest(&word.text, known),
            };
            let (name, value) = (column.name(), shorten(&word.text));
            (self.notes).push(format!("No row has \"{value}\" in {name}. {advice}"));
        }
    }

    fn beyond(
        &mut self,
        column: Column,
        labels: &Labels,
        test: &Test,
        bound: &Word,
    ) -> Result<Vec<bool>> {
        let names = &labels.names;
        let (kind, passes): (_, Vec<Option<bool>>) = match Decimal::Point.number(&bound.text) {
            Some(number) => {
                let decimal = self.table.grid.decimal;
                let passes =
                    |name: &&str| Some(test.allows(decimal.number(name)?.partial_cmp(&number)));
                ("number", names.iter().map(passes).collect())
            }
            None if looks_like_date(&bound.text) => {
                let allows = |day: i32, days: &[i32]| test.allows(Some(day.cmp(&days[0])));
                let passes = self.by_date(column, names, &[bound], allows)?;
                ("date", passes.unwrap_or(vec![None; names.len()]))
            }
            None => {
                let passes = |name: &&str| Some(test.allows(Some(self.order(name, &bound.text)?)));
                ("text", names.iter().map(passes).collect())
            }
        };
        let is_odd: Vec<bool> = (names.iter().zip(&passes))
            .map(|(name, passes)| passes.is_none() && !is_missing(name))
            .collect();
        if is_odd.contains(&true) {
            let (name, value) = (column.name(), shorten(&bound.text));
            if passes.iter().all(Option::is_none) {
                let message = format!("the column {name} holds no {kind} to compare with {value}");
                let remedy = "Write the value as the column's own are, and a date in full, as \
                              '2024-05-31'.";
                return Err(self.refuse(bound, message, remedy));
            }
            let rows = self.table.rows.iter().zip(&labels.codes);
            let rows: Vec<Row> =
                (rows.filter(|of| is_odd[*of.1 as usize]).map(|of| *of.0)).collect();
            self.notes.push(format!(
                "In {}, {name} is no {kind}, and fails the comparison with {value}.",
                self.table.name_rows(&rows)
            ));
        }
        Ok(passes.into_iter().map(|of| of == Some(true)).collect())
    }

    /// What `allows` says of each name's day and those of `words`; `None` for a name that is no
    /// date, and for all if the words and the column are not written alike.
    fn by_date(
        &self,
        column: Column,
        names: &[&str],
        words: &[&Word],
        allows: impl Fn(i32, &[i32]) -> bool,
    ) -> Result<Option<Vec<Option<bool>>>> {
        let format = DateFormat::given(self.options)?;
        let dates = Labels::of(names.iter().map(|name| Calendar::without_time(name)));
        let bounds: Vec<&str> = words.iter().map(|word| word.text.as_str()).collect();
        let readings = Calendar::of_some(&dates.names, &bounds, format.as_ref());
        let judged = |reading: &Partial| -> Vec<Option<bool>> {
            let judged = |day: &Option<i32>| day.map(|day| allows(day, &reading.others));
            reading.days.iter().map(judged).collect()
        };
        let Some((first, others)) = readings.split_first() else {
            return Ok(None);
        };
        let passes = judged(first);
        if let Some(other) = others.iter().find(|other| judged(other) != passes) {
            let error = Error::data("the dates can be read two ways, which keep different rows");
            let remedy = format!(
                "Say which with --date-format {} or --date-format {}.",
                first.order, other.order
            );
            return Err((self.table).error(error.in_column(column.name()).with_remedy(remedy)));
        }
        let codes = dates.codes.iter();
        Ok(Some(codes.map(|&code| passes[code as usize]).collect()))
    }
}

impl Comparison {
    /// Whether it is about blank cells, which must then stay blank.
    pub fn asks_for_blanks(&self) -> bool {
        matches!(self.test, Test::Missing)
            || self.test.words().iter().any(|of| is_missing(&of.text))
    }

    pub fn last_word(&self) -> &Word {
        self.test.words().last().unwrap_or(&self.subject)
    }
}

impl Test {
    fn words(&self) -> &[Word] {
        match self {
            Self::Among(words) => words,
            Self::Beyond { bound, .. } => std::slice::from_ref(bound),
            Self::Missing => &[],
        }
    }

    /// Whether a cell passes that compares so with the test's one word.
    fn allows(&self, order: Option<Ordering>) -> bool {
        match *self {
            Self::Beyond { side, or_equal, .. } => {
                order.is_some_and(|order| order == side || (or_equal && order.is_eq()))
            }
            _ => order == Some(Ordering::Equal),
        }
    }
}

/// `120 <= length` as `length >= 120`.
fn turned(comparison: &Comparison) -> Option<Comparison> {
    let ([subject], value) = (comparison.test.words(), comparison.subject.clone()) else {
        return None;
    };
    let test = match comparison.test {
        Test::Beyond { side, or_equal, .. } => Test::Beyond {
            side: side.reverse(),
            or_equal,
            bound: value,
        },
        _ => Test::Among(vec![value]),
    };
    let subject = subject.clone();
    Some(Comparison { subject, test })
}

/// Whether a word is a value, whatever the columns are called.
fn is_value(word: &Word) -> bool {
    match word.marks {
        Marks::None => Decimal::Point.number(&word.text).is_some() || looks_like_date(&word.text),
        marks => marks == Marks::Quotes,
    }
}

/// Whether a text has a day, a month and a year, and so is not a label such as `1-2`.
fn is_whole_date(text: &str) -> bool {
    let readings = || Calendar::readings(&[text], None);
    looks_like_date(text) && readings().is_ok_and(|readings| readings[0].order.len() == 3)
}

/// `day 2` before `day 10` and `May` before `June`; other texts by the alphabet.
fn text_order(one: &str, other: &str) -> Ordering {
    match natural_order(&[one, other]).as_deref() {
        Some([0, 1]) => Ordering::Less,
        Some(_) => Ordering::Greater,
        None => fold(one).cmp(&fold(other)),
    }
}
