//! Releases and recoveries by stratum.

use super::within_limit;
use crate::{Cell, Error, Result, Table, words};

/// The most release strata, and the most recovery strata, that a study may hold.
#[doc(hidden)]
pub const MAX_STRATA: usize = 1000;

/// A two-sample study in which both samples are split by time or place.
#[derive(Debug, Clone, PartialEq)]
pub struct Strata {
    release_labels: Vec<String>,
    recovery_labels: Vec<String>,
    counts: Recoveries,
    /// Where each release stratum, and each recovery stratum, stood before they were reordered.
    former: Option<[Vec<usize>; 2]>,
}

/// The counts of a stratified study, for formulas: a row for each release stratum and a column for
/// each recovery stratum.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Recoveries {
    pub released: Vec<f64>,
    /// Marked and unmarked together.
    pub examined: Vec<f64>,
    /// Row after row.
    pub recaptured: Vec<f64>,
}

impl Strata {
    /// From each release stratum's `(label, marked animals released)`, each recovery stratum's
    /// `(label, animals examined, marked or not)`, and a row of recaptures for each release stratum.
    ///
    /// ```
    /// let study = recapture::study::Strata::new(
    ///     &[("north", 80), ("south", 90)],
    ///     &[("spring", 121), ("autumn", 179)],
    ///     &[[12, 5], [9, 24]],
    /// )?;
    /// assert_eq!(study.seen(), 420);
    /// # Ok::<(), recapture::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the rows do not match the strata, a label is repeated, or a stratum has more recaptures
    /// than animals released or examined.
    pub fn new(
        releases: &[(impl AsRef<str>, u64)],
        recoveries: &[(impl AsRef<str>, u64)],
        recaptured: &[impl AsRef<[u64]>],
    ) -> Result<Self> {
        let rows = || recaptured.iter().map(AsRef::as_ref);
        let (release_labels, released) = margin(releases, "release")?;
        let (recovery_labels, examined) = margin(recoveries, "recovery")?;
        if recaptured.len() != releases.len() || rows().any(|row| row.len() != recoveries.len()) {
            return Err(
                Error::data("the recaptures do not match the strata").with_remedy(
                    "Give a row for each release stratum, with a count for each recovery stratum.",
                ),
            );
        }
        for (index, (row, (label, released))) in rows().zip(releases).enumerate() {
            check_releases(label.as_ref(), *released, sum(row.iter().copied()))
                .map_err(|error| error.in_column("released").at_record(index))?;
        }
        for (index, (label, examined)) in recoveries.iter().enumerate() {
            check_recoveries(label.as_ref(), *examined, sum(rows().map(|row| row[index])))
                .map_err(|error| error.in_column(label.as_ref()).at_record(releases.len()))?;
        }
        within_limit(sum(releases.iter().map(|stratum| stratum.1)), "released")?;
        within_limit(sum(recoveries.iter().map(|stratum| stratum.1)), "examined")?;
        let recaptured = rows().flatten().map(|&count| count as f64).collect();
        Ok(Self {
            release_labels,
            recovery_labels,
            counts: Recoveries {
                released,
                examined,
                recaptured,
            },
            former: None,
        })
    }

    /// The study with its strata in the order of `rows` and `columns`, which hold each position
    /// from 0 once. The poolings that results show still count in the former order, so that they
    /// can be given as options with the study as it was.
    #[doc(hidden)]
    #[must_use]
    pub fn reordered(&self, rows: &[usize], columns: &[usize]) -> Self {
        fn picked<T: Clone>(all: &[T], order: &[usize]) -> Vec<T> {
            order.iter().map(|&place| all[place].clone()).collect()
        }
        let row = |&row: &usize| picked(self.counts.row(row), columns);
        Self {
            release_labels: picked(&self.release_labels, rows),
            recovery_labels: picked(&self.recovery_labels, columns),
            counts: Recoveries {
                released: picked(&self.counts.released, rows),
                examined: picked(&self.counts.examined, columns),
                recaptured: rows.iter().flat_map(row).collect(),
            },
            former: Some([rows.to_vec(), columns.to_vec()]),
        }
    }

    pub(crate) fn former_positions(&self) -> Option<&[Vec<usize>; 2]> {
        self.former.as_ref()
    }

    /// For counts that are possible by construction. The strata are labelled 1, 2, ...
    pub(crate) fn trusted(counts: Recoveries) -> Self {
        let numbers = |count: usize| (1..=count).map(|number| number.to_string()).collect();
        Self {
            release_labels: numbers(counts.rows()),
            recovery_labels: numbers(counts.columns()),
            counts,
            former: None,
        }
    }

    /// The release strata's labels, in order.
    pub fn release_labels(&self) -> &[String] {
        &self.release_labels
    }

    /// The recovery strata's labels, in order.
    pub fn recovery_labels(&self) -> &[String] {
        &self.recovery_labels
    }

    /// The different animals seen.
    pub fn seen(&self) -> u64 {
        self.counts.totals().seen()
    }

    pub(crate) fn counts(&self) -> &Recoveries {
        &self.counts
    }

    /// The study in its canonical file layout.
    pub(crate) fn table(&self) -> Table {
        let labels = self.recovery_labels.iter().map(String::as_str);
        let mut table = Table::new("data", ["release", "released"].into_iter().chain(labels));
        let mut push = |label: &str, first: Option<f64>, counts: &[f64]| {
            let counts = counts.iter().map(|&count| Cell::from(count));
            table.push([label.into(), first.into()].into_iter().chain(counts));
        };
        for (index, label) in self.release_labels.iter().enumerate() {
            push(
                label,
                Some(self.counts.released[index]),
                self.counts.row(index),
            );
        }
        push("examined", None, &self.counts.examined);
        table
    }
}

fn sum(counts: impl Iterator<Item = u64>) -> u64 {
    counts.fold(0, u64::saturating_add)
}

/// The labels and counts of one side's strata.
fn margin(strata: &[(impl AsRef<str>, u64)], side: &str) -> Result<(Vec<String>, Vec<f64>)> {
    if strata.is_empty() {
        return Err(Error::data(format!("there is no {side} stratum"))
            .with_remedy("`recapture example sockeye` prints a table to copy."));
    }
    if strata.len() > MAX_STRATA {
        let (count, limit) = (
            words::count(strata.len() as u64),
            words::count(MAX_STRATA as u64),
        );
        return Err(Error::data(format!(
            "there are {count} {side} strata, and the limit is {limit}"
        ))
        .with_remedy("Use longer periods or larger areas."));
    }
    let labels: Vec<String> = (strata.iter())
        .map(|(label, _)| label.as_ref().to_owned())
        .collect();
    if let Some(index) = (0..labels.len()).find(|&index| labels[..index].contains(&labels[index])) {
        let error = Error::data(format!(
            "two {side} strata are called \"{}\"",
            labels[index]
        ))
        .with_remedy("Give each its own label, or separate several studies with --by.");
        return Err(if side == "release" {
            error.at_record(index)
        } else {
            error
        });
    }
    Ok((
        labels,
        strata.iter().map(|stratum| stratum.1 as f64).collect(),
    ))
}

fn check_releases(label: &str, released: u64, recaptured: u64) -> Result<()> {
    within_limit(released, "released")?;
    if recaptured <= released {
        return Ok(());
    }
    Err(Error::data(format!(
        "{recaptured} from stratum \"{label}\" were recaptured, but only {released} were released"
    ))
    .with_remedy("Check the row's numbers, and that no animal was counted twice."))
}

fn check_recoveries(label: &str, examined: u64, recaptured: u64) -> Result<()> {
    within_limit(examined, "examined")?;
    if recaptured <= examined {
        return Ok(());
    }
    Err(Error::data(format!(
        "{recaptured} were recaptured in stratum \"{label}\", but only {examined} were examined"
    ))
    .with_remedy("If the last row leaves out the marked animals, label it \"unmarked\"."))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn impossible_tables_are_refused_by_stratum() {
        let refusal = |south: (&str, u64), autumn: u64, last: &[u64]| {
            let rows: [&[u64]; 2] = [&[12, 5], last];
            let recoveries = [("spring", 121), ("autumn", autumn)];
            Strata::new(&[("north", 80), south], &recoveries, &rows).unwrap_err()
        };
        let error = refusal(("south", 30), 179, &[9, 24]);
        assert_eq!(
            (error.record(), error.column()),
            (Some(1), Some("released"))
        );
        let error = refusal(("south", 90), 25, &[9, 24]);
        assert_eq!((error.record(), error.column()), (Some(2), Some("autumn")));
        assert_eq!(refusal(("north", 90), 179, &[9, 24]).record(), Some(1));
        assert!(
            refusal(("south", 90), 179, &[9])
                .message()
                .contains("match")
        );
        assert_eq!(
            refusal(("south", 90), 179, &[u64::MAX; 2]).record(),
            Some(1)
        );
    }
}
