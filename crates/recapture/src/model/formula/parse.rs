//! From a formula's text to its terms, by recursive descent. From the loosest to the tightest,
//! the operators are `+` and `-`; `*` and `/`; `:`; and `^`.

use rustc_hash::FxHashSet;

use super::{Formula, Name, Term, fault};
use crate::{Error, Result, words};

const MAX_LENGTH: usize = 10_000;
const MAX_DEPTH: usize = 32;
const MAX_TERMS: usize = 2_000;
/// The most terms that may be formed on the way, repeats included.
const MAX_WORK: usize = 2_000_000;

/// The term with no variables. Crossing it with another leaves that one.
const INTERCEPT: Term = 0;

const SYNTAX: &str = "Join names with +, * or :, and put `backquotes` round a name that has \
                      spaces or signs in it.";

pub(super) fn formula(option: &'static str, text: &str) -> Result<Formula> {
    let mut parser = Parser {
        option,
        text,
        letters: text.chars().take(MAX_LENGTH + 1).collect(),
        place: 0,
        depth: 0,
        work: 0,
        variables: vec![],
        intercept: true,
    };
    if parser.letters.len() > MAX_LENGTH {
        let limit = words::count(MAX_LENGTH as u64);
        return Err(parser.fault(&format!("the formula is longer than {limit} characters")));
    }
    parser.accept('~');
    let mut terms = parser.sum()?;
    match parser.peek() {
        None => {}
        Some('~') => {
            let error = parser.fault("nothing may stand before the ~");
            return Err(error.with_remedy("Give only the right-hand side, as in ~time."));
        }
        Some(letter) => {
            let error = parser.fault(&format!("\"{letter}\" is not expected here"));
            return Err(error.with_remedy(SYNTAX));
        }
    }
    terms.retain(|&term| term != INTERCEPT);
    terms.sort_by_key(|term| term.count_ones());
    Ok(Formula {
        option,
        text: text.to_owned(),
        variables: parser.variables,
        terms,
        intercept: parser.intercept,
    })
}

struct Parser<'a> {
    option: &'static str,
    text: &'a str,
    letters: Vec<char>,
    place: usize,
    depth: usize,
    work: usize,
    variables: Vec<Name>,
    intercept: bool,
}

impl Parser<'_> {
    fn sum(&mut self) -> Result<Vec<Term>> {
        let mut terms = vec![];
        let mut adding = !self.accept('-');
        loop {
            if self.accept_zero() {
                self.intercept = !adding;
            } else {
                let operand = self.product()?;
                if operand.contains(&INTERCEPT) {
                    self.intercept = adding;
                }
                if adding {
                    terms = self.distinct(terms.into_iter().chain(operand))?;
                } else {
                    terms.retain(|term| !operand.contains(term));
                }
            }
            if !self.accept('+') && self.peek() != Some('-') {
                return Ok(terms);
            }
            adding = !self.accept('-');
        }
    }

    fn product(&mut self) -> Result<Vec<Term>> {
        let mut terms = self.interaction()?;
        loop {
            let added = if self.accept('*') {
                let right = self.interaction()?;
                let crossed = self.cross(&terms, &right)?;
                [right, crossed].concat()
            } else if self.accept('/') {
                let outer = terms.iter().fold(INTERCEPT, |all, term| all | term);
                let inner = self.interaction()?;
                self.cross(&[outer], &inner)?
            } else {
                return Ok(terms);
            };
            terms = self.distinct(terms.into_iter().chain(added))?;
        }
    }

    fn interaction(&mut self) -> Result<Vec<Term>> {
        let mut terms = self.power()?;
        while self.accept(':') {
            let right = self.power()?;
            terms = self.cross(&terms, &right)?;
        }
        Ok(terms)
    }

    fn power(&mut self) -> Result<Vec<Term>> {
        let base = self.atom()?;
        if !self.accept('^') {
            return Ok(base);
        }
        let (place, digits) = self.word();
        let Some(order) = digits.parse::<u32>().ok().filter(|&order| order > 0) else {
            self.place = place;
            let error = self.fault("a whole number above 0 must follow ^");
            return Err(error.with_remedy("(A + B + C)^2 stands for all the pairs."));
        };
        if base.len() == 1 && order > 1 {
            self.place = place;
            let error = self.fault("^ crosses the terms of a sum, and does not square a number");
            return Err(error.with_remedy("Add a column of squares to the file."));
        }
        let mut terms = base.clone();
        for _ in 1..order.min(Term::BITS) {
            terms = self.cross(&base, &terms)?;
        }
        Ok(terms)
    }

    fn atom(&mut self) -> Result<Vec<Term>> {
        if self.accept('(') {
            self.depth += 1;
            if self.depth > MAX_DEPTH {
                return Err(self.fault(&format!("brackets are more than {MAX_DEPTH} deep")));
            }
            let terms = self.sum()?;
            self.depth -= 1;
            self.close()?;
            return Ok(terms);
        }
        let quoted = self.peek() == Some('`');
        let mut name = self.name()?;
        match name.text.as_str() {
            "1" if !quoted => return Ok(vec![INTERCEPT]),
            "0" if !quoted => {
                self.place = name.place;
                return Err(self.fault("0 can only be added, to leave out the intercept"));
            }
            "factor" | "as.factor" if self.accept('(') => {
                name = self.name()?;
                name.as_factor = true;
                self.close()?;
            }
            function if self.peek() == Some('(') => {
                self.place = name.place;
                let error = self.fault(&format!("there is no function \"{function}\""));
                return Err(error.with_remedy("Add a column with the values to the file."));
            }
            _ => {}
        }
        Ok(vec![self.term_of(name)?])
    }

    fn term_of(&mut self, name: Name) -> Result<Term> {
        let same = |known: &Name| known.text == name.text && known.as_factor == name.as_factor;
        let known = self.variables.iter().position(same);
        let index = known.unwrap_or(self.variables.len());
        if index >= Term::BITS as usize {
            return Err(self.fault(&format!("there are more than {} names", Term::BITS)));
        }
        if known.is_none() {
            self.variables.push(name);
        }
        Ok(1 << index)
    }

    fn name(&mut self) -> Result<Name> {
        let (place, text) = if self.accept('`') {
            let place = self.place - 1;
            let text = self.take_while(|letter| letter != '`');
            if !self.accept('`') {
                self.place = place;
                return Err(self.fault("this backquote is never closed"));
            }
            (place, text)
        } else {
            self.word()
        };
        if text.is_empty() {
            return Err(self.fault("a name is missing").with_remedy(SYNTAX));
        }
        Ok(Name {
            text,
            as_factor: false,
            place,
        })
    }

    fn cross(&mut self, left: &[Term], right: &[Term]) -> Result<Vec<Term>> {
        self.distinct(left.iter().flat_map(|a| right.iter().map(move |b| a | b)))
    }

    /// The terms without repeats, unless they are too many.
    fn distinct(&mut self, terms: impl Iterator<Item = Term>) -> Result<Vec<Term>> {
        let (mut seen, mut kept) = (FxHashSet::default(), vec![]);
        for term in terms {
            self.work += 1;
            if seen.insert(term) {
                kept.push(term);
            }
            if kept.len() > MAX_TERMS || self.work > MAX_WORK {
                let error = self.fault("the formula expands to too many terms");
                return Err(error.with_remedy("Use fewer interactions."));
            }
        }
        Ok(kept)
    }

    fn close(&mut self) -> Result<()> {
        if self.accept(')') {
            return Ok(());
        }
        Err(self.fault("a closing bracket is missing"))
    }

    fn accept_zero(&mut self) -> bool {
        let (place, word) = self.word();
        if word != "0" {
            self.place = place;
        }
        word == "0"
    }

    /// The next run of letters and digits, and where it starts.
    fn word(&mut self) -> (usize, String) {
        self.peek();
        let in_name = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '.');
        (self.place, self.take_while(in_name))
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        let rest = self.letters[self.place..].iter();
        let taken: String = rest.take_while(|&&letter| wanted(letter)).collect();
        self.place += taken.chars().count();
        taken
    }

    fn accept(&mut self, sign: char) -> bool {
        let found = self.peek() == Some(sign);
        self.place += usize::from(found);
        found
    }

    /// The next character after any spaces, which it passes.
    fn peek(&mut self) -> Option<char> {
        self.take_while(char::is_whitespace);
        self.letters.get(self.place).copied()
    }

    fn fault(&self, message: &str) -> Error {
        fault(self.option, self.text, self.place, message)
    }
}
