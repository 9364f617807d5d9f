//! The variables that formulas name, and the animals that a model cannot tell apart.

use rustc_hash::FxHashMap;

use super::{Formula, Parameter};
use crate::study::Covariate;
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

/// Covariate patterns: the different combinations of the covariates that some formulas use, in
/// order of appearance. With no covariates there is one.
#[derive(Debug, Clone)]
pub(crate) struct Patterns {
    /// The covariates used, each with a value for every pattern.
    variables: Vec<Variable>,
    /// The names of all the covariates, used or not.
    pub(super) known: Vec<String>,
    of_record: Vec<usize>,
    count: usize,
}

impl Patterns {
    /// Each covariate has a value for every one of the `records`. A variable of a parameter's
    /// design data hides a covariate of the same name. Refuses unknown names and missing values.
    pub(super) fn new<'a, 'b>(
        covariates: impl Iterator<Item = (&'a str, &'a Covariate)>,
        records: usize,
        uses: impl Iterator<Item = (&'b Parameter, &'b Formula)>,
    ) -> Result<Self> {
        let covariates: Vec<(&str, &Covariate)> = covariates.collect();
        let known: Vec<&str> = covariates.iter().map(|&(name, _)| name).collect();
        let mut variables: Vec<Variable> = vec![];
        for (parameter, formula) in uses {
            let built_in = &parameter.data.names()[..];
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
        let of_record = number_combinations(&variables, records);
        let mut firsts = vec![];
        for (record, &pattern) in of_record.iter().enumerate() {
            if pattern == firsts.len() {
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

    /// The covariates used, each with a value for every pattern.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The pattern of each record.
    pub fn of_records(&self) -> &[usize] {
        &self.of_record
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
    use crate::Quantity;
    use crate::model::{DesignData, Link};
    use crate::study::Histories;

    /// Four records with the same history, the last of them not released.
    fn animals() -> Histories {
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

    pub fn patterns(text: &str) -> Result<Patterns> {
        let data = DesignData::new(0..3).with_time(0, &[1.0; 2]);
        let parameter = Parameter::new(Quantity::Capture, "p", Link::Logit, data);
        let formula = Formula::parse("p", text)?;
        Patterns::new(
            animals().covariates(),
            4,
            [(&parameter, &formula)].into_iter(),
        )
    }

    #[test]
    fn only_the_covariates_used_tell_animals_apart() {
        let numbers = |text| patterns(text).unwrap().of_record;
        assert_eq!(numbers("~time"), [0; 4]);
        assert_eq!(numbers("~sex"), [0, 1, 0, 0]);
        assert_eq!(numbers("~sex + mass"), [0, 1, 2, 0]);
    }

    #[test]
    fn a_missing_value_is_refused_by_name() {
        let error = patterns("~age").unwrap_err();
        assert_eq!((error.column(), error.record()), (Some("age"), Some(1)));
    }
}
