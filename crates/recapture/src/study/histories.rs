//! Individual capture histories.

use super::{MAX_COUNT, Series, TwoSample};
use crate::{Cell, Error, Result, Table, words};

/// The most occasions that histories may have.
#[doc(hidden)]
pub const MAX_OCCASIONS: usize = 1000;

/// On which occasions each animal was caught. Animals that are alike may share one record.
///
/// ```
/// use recapture::study::{Covariate, Histories};
///
/// let mut voles = Histories::new(3)?;
/// voles.push([true, false, true], 4.0)?;
/// voles.push([false, true, false], 9.0)?;
/// voles.add_covariate("sex", Covariate::factor([Some("F"), Some("M")]))?;
/// assert_eq!(voles.animals(), 13.0);
/// # Ok::<(), recapture::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Histories {
    occasions: usize,
    /// One bit an occasion, the first in the lowest bit, in `words()` words a record.
    bits: Vec<u64>,
    /// Negative for animals not released after their last capture.
    counts: Vec<f64>,
    covariates: Vec<(String, Covariate)>,
    intervals: Option<Vec<f64>>,
}

/// Something known of each record of [`Histories`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Covariate {
    /// A measurement; `None` where it is missing.
    Number(Vec<Option<f64>>),
    /// A category, made by [`Covariate::factor`].
    #[non_exhaustive]
    Factor {
        /// The categories, in alphabetical order.
        levels: Vec<String>,
        /// Each record's place in `levels`; `None` where it is missing.
        codes: Vec<Option<u32>>,
    },
}

impl Covariate {
    /// A category from each record's label.
    pub fn factor<'a>(labels: impl IntoIterator<Item = Option<&'a str>>) -> Self {
        let mut first_seen = rustc_hash::FxHashMap::default();
        let mut codes: Vec<Option<u32>> = (labels.into_iter())
            .map(|label| {
                let next = first_seen.len() as u32;
                label.map(|label| *first_seen.entry(label).or_insert(next))
            })
            .collect();
        let mut levels: Vec<(&str, u32)> = first_seen.into_iter().collect();
        levels.sort_by_cached_key(|&(label, _)| (label.to_lowercase(), label));
        let mut places = vec![0; levels.len()];
        for (place, &(_, code)) in levels.iter().enumerate() {
            places[code as usize] = place as u32;
        }
        for code in codes.iter_mut().flatten() {
            *code = places[*code as usize];
        }
        Self::Factor {
            levels: levels.iter().map(|&(label, _)| label.to_owned()).collect(),
            codes,
        }
    }

    fn cell(&self, record: usize) -> Cell {
        match self {
            Self::Number(numbers) => numbers[record].into(),
            Self::Factor { levels, codes } => codes[record]
                .map(|code| levels[code as usize].as_str())
                .into(),
        }
    }
}

/// One history and the animals that share it.
#[derive(Debug, Clone, Copy)]
pub struct Record<'a> {
    bits: &'a [u64],
    count: f64,
}

impl Histories {
    /// A study of that many occasions, with no animals yet.
    ///
    /// # Errors
    ///
    /// Unless there are from 2 to 1,000 occasions.
    pub fn new(occasions: usize) -> Result<Self> {
        if occasions < 2 {
            return Err(
                Error::data("there is only one occasion, so nothing can be recaptured")
                    .with_remedy("An estimate needs at least two occasions."),
            );
        }
        if occasions > MAX_OCCASIONS {
            let (count, limit) = (
                words::count(occasions as u64),
                words::count(MAX_OCCASIONS as u64),
            );
            return Err(Error::data(format!(
                "there are {count} occasions, and the limit is {limit}"
            ))
            .with_remedy("Group dates with --occasion-by week, month or year."));
        }
        Ok(Self {
            occasions,
            bits: vec![],
            counts: vec![],
            covariates: vec![],
            intervals: None,
        })
    }

    /// Adds `count` animals with one history, which says for each occasion whether they were
    /// caught. A negative count is of animals not released after their last capture.
    ///
    /// # Errors
    ///
    /// If the history has the wrong length or no capture, the count is 0 or too large, or
    /// covariates have been added already.
    pub fn push(&mut self, history: impl IntoIterator<Item = bool>, count: f64) -> Result<()> {
        let mut bits = [0; MAX_OCCASIONS.div_ceil(64)];
        let mut length = 0;
        for caught in history {
            if caught && length < self.occasions {
                bits[length / 64] |= 1 << (length % 64);
            }
            length += 1;
        }
        if length != self.occasions {
            let message = format!("a history has length {length}, not {}", self.occasions);
            return Err(Error::data(message).at_record(self.counts.len()));
        }
        self.push_bits(&bits[..self.words()], count)
    }

    /// As [`push`](Self::push), with one bit an occasion and the first in the lowest bit.
    #[doc(hidden)]
    pub fn push_bits(&mut self, bits: &[u64], count: f64) -> Result<()> {
        let record = Record { bits, count };
        let fault = if bits.iter().all(|&word| word == 0) {
            "a history has no capture".to_owned()
        } else if bits.len() != self.words() || record.last() >= self.occasions {
            format!("a history does not have length {}", self.occasions)
        } else if count == 0.0 || count.is_nan() || count.abs() > MAX_COUNT as f64 {
            format!("a history's count is {count}, which is not a number of animals")
        } else if !self.covariates.is_empty() {
            "a history was added after the covariates".to_owned()
        } else {
            self.bits.extend_from_slice(bits);
            self.counts.push(count);
            return Ok(());
        };
        Err(Error::data(fault).at_record(self.counts.len()))
    }

    /// Adds a covariate, after all the histories.
    ///
    /// # Errors
    ///
    /// If its name is taken, or it does not have one finite or missing value for each record.
    pub fn add_covariate(&mut self, name: &str, values: Covariate) -> Result<()> {
        let (length, sound) = match &values {
            Covariate::Number(numbers) => (
                numbers.len(),
                numbers.iter().flatten().all(|x| x.is_finite()),
            ),
            Covariate::Factor { levels, codes } => (
                codes.len(),
                codes
                    .iter()
                    .flatten()
                    .all(|&code| (code as usize) < levels.len()),
            ),
        };
        if length != self.counts.len() || !sound {
            return Err(
                Error::data("the covariate needs one value for each history").in_column(name),
            );
        }
        if self.covariate(name).is_some() {
            return Err(Error::data("two covariates have this name").in_column(name));
        }
        self.covariates.push((name.to_owned(), values));
        Ok(())
    }

    /// Sets the time from each occasion to the next.
    ///
    /// # Errors
    ///
    /// Unless there is one positive number for each step.
    pub fn set_intervals(&mut self, intervals: Vec<f64>) -> Result<()> {
        let steps = self.occasions - 1;
        if intervals.len() != steps || !intervals.iter().all(|&step| step > 0.0 && step.is_finite())
        {
            let occasions = self.occasions;
            return Err(Error::data(format!(
                "{occasions} occasions need {steps} positive intervals"
            )));
        }
        self.intervals = Some(intervals);
        Ok(())
    }

    /// The number of occasions.
    pub fn occasions(&self) -> usize {
        self.occasions
    }

    /// The number of different animals.
    pub fn animals(&self) -> f64 {
        self.counts.iter().map(|count| count.abs()).sum()
    }

    /// The records, in the order added.
    pub fn records(&self) -> impl ExactSizeIterator<Item = Record<'_>> + Clone {
        let bits = self.bits.chunks_exact(self.words());
        bits.zip(&self.counts)
            .map(|(bits, &count)| Record { bits, count })
    }

    /// The covariates, with their names.
    pub fn covariates(&self) -> impl Iterator<Item = (&str, &Covariate)> {
        self.covariates
            .iter()
            .map(|(name, values)| (name.as_str(), values))
    }

    pub(crate) fn covariate(&self, name: &str) -> Option<&Covariate> {
        self.covariates()
            .find(|(known, _)| *known == name)
            .map(|(_, values)| values)
    }

    /// The time from each occasion to the next, if it is known.
    pub fn intervals(&self) -> Option<&[f64]> {
        self.intervals.as_deref()
    }

    fn words(&self) -> usize {
        self.occasions.div_ceil(64)
    }

    /// Each occasion's `(caught, recaptured, released)`.
    ///
    /// # Errors
    ///
    /// If a count is not whole.
    #[doc(hidden)]
    pub fn tally(&self) -> Result<Vec<(u64, u64, u64)>> {
        let mut tally = vec![(0u64, 0u64, 0u64); self.occasions];
        for (index, record) in self.records().enumerate() {
            if record.count.fract() != 0.0 {
                return Err(Error::data(format!(
                    "{} is not a whole number of animals",
                    record.count
                ))
                .at_record(index));
            }
            let (count, first, last) = (record.count() as u64, record.first(), record.last());
            for occasion in record.captures() {
                let (caught, recaptured, released) = &mut tally[occasion];
                *caught = caught.saturating_add(count);
                *recaptured = recaptured.saturating_add(count * u64::from(occasion > first));
                let put_back = occasion < last || record.released();
                *released = released.saturating_add(count * u64::from(put_back));
            }
        }
        Ok(tally)
    }

    /// The counts of each occasion.
    pub(crate) fn to_series(&self) -> Result<Series> {
        Series::with_released(&self.tally()?)
    }

    /// The counts of a study with two occasions.
    pub(crate) fn to_two_sample(&self) -> Result<TwoSample> {
        match self.to_series()?.samples() {
            &[_, second] => Ok(second),
            samples => Err(Error::data(format!(
                "petersen needs two occasions, but the histories have {}",
                samples.len()
            ))
            .with_remedy("Use `recapture closed` or `recapture schnabel`.")),
        }
    }
}

impl<'a> Record<'a> {
    /// How many animals share the history.
    pub fn count(self) -> f64 {
        self.count.abs()
    }

    /// Whether they were released alive after their last capture.
    pub fn released(self) -> bool {
        self.count > 0.0
    }

    /// The occasions on which they were caught, counted from 0.
    pub fn captures(self) -> impl Iterator<Item = usize> + Clone + 'a {
        self.bits.iter().enumerate().flat_map(|(index, &word)| {
            let nonzero = |word: u64| (word != 0).then_some(word);
            std::iter::successors(nonzero(word), move |word| nonzero(word & (word - 1)))
                .map(move |word| 64 * index + word.trailing_zeros() as usize)
        })
    }

    #[doc(hidden)]
    pub fn caught(self, occasion: usize) -> bool {
        self.bits[occasion / 64] >> (occasion % 64) & 1 == 1
    }

    /// The history as a key, for collapsing equal ones.
    pub(crate) fn bits(self) -> &'a [u64] {
        self.bits
    }

    pub(crate) fn times(self) -> usize {
        self.bits
            .iter()
            .map(|word| word.count_ones() as usize)
            .sum()
    }

    pub(crate) fn first(self) -> usize {
        self.captures().next().unwrap_or(0)
    }

    pub(crate) fn last(self) -> usize {
        let index = self.bits.iter().rposition(|&word| word != 0);
        index.map_or(0, |index| 64 * index + self.bits[index].ilog2() as usize)
    }
}

impl Histories {
    /// The study in its canonical file layout.
    pub(crate) fn table(&self) -> Table {
        let names = self.covariates().map(|(name, _)| name);
        let mut table = Table::new("data", ["ch", "freq"].into_iter().chain(names));
        for (index, record) in self.records().enumerate() {
            let digit = |occasion| if record.caught(occasion) { '1' } else { '0' };
            let history: String = (0..self.occasions).map(digit).collect();
            let values = self.covariates().map(|(_, values)| values.cell(index));
            table.push(
                [history.into(), record.count.into()]
                    .into_iter()
                    .chain(values),
            );
        }
        table
    }
}
