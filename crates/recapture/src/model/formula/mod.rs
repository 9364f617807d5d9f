//! Model formulas, in the notation of Wilkinson and Rogers (1973) as R writes it.

mod parse;

use crate::{Error, Options, Result, words};

/// A set of a formula's variables, with a bit for each in order of appearance.
pub(crate) type Term = u64;

/// A formula, expanded into its terms.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Formula {
    /// The option that gave it, for messages.
    option: &'static str,
    text: String,
    variables: Vec<Name>,
    /// Main effects first, then pairs, and so on; in the order written within each.
    terms: Vec<Term>,
    intercept: bool,
}

/// A variable as a formula names it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Name {
    pub text: String,
    /// Whether it was written `factor(name)`, which makes categories of numbers.
    pub as_factor: bool,
    /// Where it first stands, in characters.
    place: usize,
}

impl Name {
    fn place_in(&self, known: &[&str]) -> Option<usize> {
        let lower = self.text.to_lowercase();
        let mut alike = (0..known.len()).filter(|&index| known[index].to_lowercase() == lower);
        let only_alike = alike.next().filter(|_| alike.next().is_none());
        let exact = known.iter().position(|&known| known == self.text);
        exact.or(only_alike)
    }
}

impl Formula {
    /// Reads `text`, the value of `--option`.
    pub fn parse(option: &'static str, text: &str) -> Result<Self> {
        parse::formula(option, text.trim())
    }

    /// The formula that `--option` gives, if it is set.
    pub fn from_options(options: &Options, option: &'static str) -> Result<Option<Self>> {
        let text = options.get(option);
        text.map(|text| Self::parse(option, text)).transpose()
    }

    /// The formula as it was written, with one `~` before it.
    pub fn label(&self) -> String {
        format!("~{}", self.text.trim_start_matches('~').trim_start())
    }

    /// The variables, in order of appearance: the first is the lowest bit of a term.
    pub fn variables(&self) -> &[Name] {
        &self.variables
    }

    /// The terms, without the intercept.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    pub fn has_intercept(&self) -> bool {
        self.intercept
    }

    /// Whether a term holds the variable of exactly this name.
    pub fn uses(&self, name: &str) -> bool {
        let mut variables = self.variables.iter().enumerate();
        variables.any(|(index, variable)| variable.text == name && self.holds(index))
    }

    /// Whether a term holds that variable; `a + b - b` names `b` but does not hold it.
    pub(super) fn holds(&self, variable: usize) -> bool {
        self.terms.iter().any(|term| term >> variable & 1 == 1)
    }

    /// The places in `known` of the variables that a term holds, matched as by `locate`.
    pub(super) fn held_among(&self, known: &[&str]) -> Vec<usize> {
        let held = self
            .variables
            .iter()
            .enumerate()
            .filter(|&(index, _)| self.holds(index));
        held.filter_map(|(_, name)| name.place_in(known)).collect()
    }

    /// Each variable's place in `known`. Case is ignored where that leaves only one choice.
    pub fn locate(&self, known: &[&str]) -> Result<Vec<usize>> {
        let find = |name: &Name| {
            name.place_in(known).ok_or_else(|| {
                let message = format!("the data have no \"{}\"", name.text);
                fault(self.option, &self.text, name.place, &message)
                    .with_remedy(words::suggest(&name.text, known.iter().copied()))
            })
        };
        self.variables.iter().map(find).collect()
    }

    /// An error in the formula as a whole.
    pub fn refuse(&self, message: &str) -> Error {
        Error::usage(format!("in --{}, {message}", self.option)).with_excerpt(&self.text)
    }
}

/// An error that points at a character of the formula.
fn fault(option: &str, text: &str, place: usize, message: &str) -> Error {
    const CONTEXT: usize = 60;
    let skipped = place.saturating_sub(CONTEXT);
    let shown = text.chars().skip(skipped).take(2 * CONTEXT);
    let shown: String = shown
        .map(|letter| if letter.is_control() { ' ' } else { letter })
        .collect();
    Error::usage(format!("in --{option}, {message}"))
        .with_excerpt(format!("{shown}\n{}^", " ".repeat(place - skipped)))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::numeric::seeded;

    fn expanded(text: &str) -> String {
        let formula = Formula::parse("p", text).unwrap();
        let label = |&term: &Term| {
            let names = formula.variables.iter().enumerate();
            let held = names.filter(|(index, _)| term >> index & 1 == 1);
            let held: Vec<&str> = held.map(|(_, name)| name.text.as_str()).collect();
            held.join(":")
        };
        let intercept = formula.intercept.then(|| "1".to_owned());
        let terms = intercept.into_iter().chain(formula.terms.iter().map(label));
        terms.collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn terms_expand_as_in_r() {
        for (text, terms) in [
            ("~1", "1"),
            ("A*B + C", "1 A B C A:B"),
            ("~ (A+B+C)^2", "1 A B C A:B A:C B:C"),
            ("~a*b*c - a:b:c", "1 a b c a:b a:c b:c"),
            ("~-1 + time", "time"),
            ("~0 + a:(b + c)", "a:b a:c"),
            ("~a - 1 + 1", "1 a"),
            ("~b:a + a + a", "1 a b:a"),
            ("~a/b", "1 a a:b"),
            ("`body mass` * größe", "1 body mass größe body mass:größe"),
            ("2019 * 2020", "1 2019 2020 2019:2020"),
        ] {
            assert_eq!(expanded(text), terms, "{text}");
        }
    }

    #[test]
    fn an_error_points_at_its_place() {
        let formula = Formula::parse("p", "~time + wieght").unwrap();
        assert_eq!(
            formula.locate(&["time", "weight"]).unwrap_err().to_string(),
            "in --p, the data have no \"wieght\"\n  ~time + wieght\n          ^\n\
             Did you mean \"weight\"?"
        );
    }

    #[test]
    fn case_matters_only_where_it_must() {
        let locate = |text| Formula::parse("p", text)?.locate(&["time", "Time", "Sex"]);
        assert_eq!(locate("sex + Time + time"), Ok(vec![2, 1, 0]));
        assert!(locate("TIME").is_err());
    }

    #[test]
    fn broken_and_explosive_formulas_are_refused() {
        let names: Vec<String> = (0..40).map(|index| format!("x{index}")).collect();
        let explosive = [
            names.join("*"),
            format!("({})^40", names.join("+")),
            "(".repeat(1000),
        ];
        let broken = [
            "", "~", "a +", "a b", "(a", "a)", "`a", "y ~ a", "log(a)", "a^b", "a^0", "a|b", "a:0",
        ];
        for text in explosive.iter().map(String::as_str).chain(broken) {
            assert!(Formula::parse("p", text).is_err(), "{text}");
        }
    }

    proptest! {
        #![proptest_config(seeded(2000))]
        #[test]
        fn no_text_panics(text in "([abé012 ~+*:^()`/-]|factor\\(){0,14}") {
            if let Ok(formula) = Formula::parse("p", &text) {
                prop_assert!(formula.terms.iter().all(|&term| term != 0));
            }
        }
    }
}
