//! The variables that formulas name, and the animals that a model cannot tell apart.

use rustc_hash::FxHashMap;

use super::Formula;
use crate::study::{Covariate, Histories, Record};
use crate::{Error, Result, words};

/// A variable with no missing values.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Variable {
    pub name: String,
    /// The numbers, or for a factor the places in `levels`.
    pub values: Vec<f64>,
    /// A factor's categories, the baseline first; `None` for a number.
    pub levels: Option<Vec<String>>,
}

impl Variable {
    pub fn number(name: &str, values: impl IntoIterator<Item = f64>) -> Self {
        Self {
            name: name.to_owned(),
            values: values.into_iter().collect(),
            levels: None,
        }
    }

    /// A factor whose levels are numbers, such as those of occasions; the least is the baseline.
    pub fn factor(name: &str, numbers: impl IntoIterator<Item = f64>) -> Self {
        Self::number(name, numbers).categorised()
    }

    /// The value in a row, as text.
    pub fn label(&self, row: usize) -> String {
        self.spell(self.values[row])
    }

    fn spell(&self, value: f64) -> String {
        match &self.levels {
            Some(levels) => levels[value as usize].clone(),
            None => value.to_string(),
        }
    }

    /// The variable as a factor of the values that occur.
    pub(super) fn categorised(&self) -> Self {
        let mut distinct = self.values.clone();
        distinct.sort_unstable_by(f64::total_cmp);
        distinct.dedup();
        let place = |value: &f64| distinct.partition_point(|other| other < value) as f64;
        Self {
            name: self.name.clone(),
            values: self.values.iter().map(place).collect(),
            levels: Some(distinct.iter().map(|&value| self.spell(value)).collect()),
        }
    }

    /// A covariate's value for every record, unless one is missing.
    fn complete(name: &str, covariate: &Covariate) -> Result<Self> {
        let (values, levels): (Vec<Option<f64>>, _) = match covariate {
            Covariate::Number(numbers) => (numbers.clone(), None),
            Covariate::Factor { levels, codes } => (
                codes.iter().map(|code| code.map(f64::from)).collect(),
                Some(levels.clone()),
            ),
        };
        if let Some(first) = values.iter().position(Option::is_none) {
            let missing = values.iter().filter(|value| value.is_none()).count();
            return Err(Error::data(format!(
                "the formula needs \"{name}\", which is missing for {} of the {} histories",
                words::count(missing as u64),
                words::count(values.len() as u64),
            ))
            .in_column(name)
            .at_record(first)
            .with_remedy(
                "Fill in the values, or leave it out of the formula. Dropping those animals \
                 would bias the estimates.",
            ));
        }
        Ok(Self {
            levels,
            // Adding 0 makes one number of 0 and −0.
            ..Self::number(name, values.into_iter().flatten().map(|value| value + 0.0))
        })
    }
}

/// The different combinations of the covariates that some formulas use, in order of appearance.
/// With no covariates there is one.
#[derive(Debug, Clone)]
pub(crate) struct Profiles {
    /// The covariates used, each with a value for every profile.
    variables: Vec<Variable>,
    /// The names of all the covariates, used or not.
    pub(super) known: Vec<String>,
    of_record: Vec<usize>,
    count: usize,
}

/// The animals that share a profile, a history and a fate.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pattern<'a> {
    pub profile: usize,
    /// One of their records, for the history and the fate but not the count.
    pub record: Record<'a>,
    pub count: f64,
}

impl Profiles {
    /// `built_in` names the variables that the design supplies, which hide covariates of the
    /// same name. Refuses unknown names and missing values.
    pub fn new(histories: &Histories, formulas: &[&Formula], built_in: &[&str]) -> Result<Self> {
        let covariates: Vec<(&str, &Covariate)> = histories.covariates().collect();
        let known: Vec<&str> = covariates.iter().map(|&(name, _)| name).collect();
        let mut variables: Vec<Variable> = vec![];
        for formula in formulas {
            let places = formula.locate(&[built_in, &known].concat())?;
            for (index, place) in places.into_iter().enumerate() {
                let Some(place) = place.checked_sub(built_in.len()) else {
                    continue;
                };
                let (name, covariate) = covariates[place];
                if formula.holds(index) && variables.iter().all(|used| used.name != name) {
                    variables.push(Variable::complete(name, covariate)?);
                }
            }
        }
        let of_record = number_combinations(&variables, histories.records().len());
        let mut firsts = vec![];
        for (record, &profile) in of_record.iter().enumerate() {
            if profile == firsts.len() {
                firsts.push(record);
            }
        }
        for variable in &mut variables {
            variable.values = firsts.iter().map(|&first| variable.values[first]).collect();
        }
        Ok(Self {
            variables,
            known: known.into_iter().map(str::to_owned).collect(),
            of_record,
            count: firsts.len().max(1),
        })
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// The covariates used, each with a value for every profile.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The profile of each record.
    pub fn of_records(&self) -> &[usize] {
        &self.of_record
    }

    /// The histories with identical ones merged, in order of profile. Animals that were released
    /// are kept apart from those that were not.
    pub fn collapse<'a>(&self, histories: &'a Histories) -> Vec<Pattern<'a>> {
        let mut places = FxHashMap::default();
        let mut patterns: Vec<Pattern> = vec![];
        for (record, &profile) in histories.records().zip(&self.of_record) {
            let key = (profile, record.bits(), record.released());
            let place = *places.entry(key).or_insert_with(|| {
                patterns.push(Pattern {
                    profile,
                    record,
                    count: 0.0,
                });
                patterns.len() - 1
            });
            patterns[place].count += record.count();
        }
        patterns.sort_by_key(|pattern| pattern.profile);
        patterns
    }
}

/// Numbers each record's combination of values from 0, in order of appearance.
fn number_combinations(variables: &[Variable], records: usize) -> Vec<usize> {
    let mut numbers = vec![0; records];
    for variable in variables {
        let mut seen = FxHashMap::default();
        for (number, value) in numbers.iter_mut().zip(&variable.values) {
            let next = seen.len();
            *number = *seen.entry((*number, value.to_bits())).or_insert(next);
        }
    }
    numbers
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    /// Four records with the same history, the last of them not released.
    pub fn animals() -> Histories {
        let mut histories = Histories::new(2).unwrap();
        for count in [1.0, 2.0, 4.0, -8.0] {
            histories.push([true, false], count).unwrap();
        }
        let numbers = |values: [Option<f64>; 4]| Covariate::Number(values.to_vec());
        for (name, values) in [
            ("sex", Covariate::factor(["M", "F", "M", "M"].map(Some))),
            ("mass", numbers([10.0, 9.0, 30.0, 10.0].map(Some))),
            ("age", numbers([Some(1.0), None, Some(2.0), None])),
        ] {
            histories.add_covariate(name, values).unwrap();
        }
        histories
    }

    fn profiles(text: &str) -> Result<Profiles> {
        Profiles::new(&animals(), &[&Formula::parse("p", text)?], &["time"])
    }

    #[test]
    fn only_the_covariates_used_tell_animals_apart() {
        let counts = |text| -> Vec<f64> {
            let histories = animals();
            let patterns = profiles(text).unwrap().collapse(&histories);
            patterns.iter().map(|pattern| pattern.count).collect()
        };
        assert_eq!(counts("~time"), [7.0, 8.0]);
        assert_eq!(counts("~sex"), [5.0, 8.0, 2.0]);
        assert_eq!(counts("~sex + mass"), [1.0, 8.0, 2.0, 4.0]);
    }

    #[test]
    fn a_missing_value_is_refused_by_name() {
        let error = profiles("~age").unwrap_err();
        assert_eq!((error.column(), error.record()), (Some("age"), Some(1)));
    }
}
