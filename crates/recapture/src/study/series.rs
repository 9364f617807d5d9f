//! A series of samples, each examined for the marks of those before.

use super::TwoSample;
use crate::{Cell, Error, Result, Table, words};

/// The most samples that a series may hold.
const MAX_SAMPLES: usize = 10_000;

/// The counts of a series. Each sample is a [`TwoSample`] whose `marked` are the marks at large
/// just before it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Series {
    samples: Vec<TwoSample>,
}

impl Series {
    /// From each sample's `(caught, recaptured)`, where every unmarked animal was marked and
    /// released.
    ///
    /// # Errors
    ///
    /// If a sample has more recaptures than animals caught or marks at large.
    pub fn new(samples: &[(u64, u64)]) -> Result<Self> {
        let with_releases = samples
            .iter()
            .map(|&(caught, recaptured)| (caught, recaptured, caught));
        Self::with_released(&with_releases.collect::<Vec<_>>())
    }

    /// From each sample's `(caught, recaptured, newly marked)`.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new), and if more were newly marked than were caught unmarked.
    pub fn with_newly_marked(samples: &[(u64, u64, u64)]) -> Result<Self> {
        Self::accumulate(samples, |caught, recaptured, newly_marked| {
            let unmarked = caught - recaptured;
            if newly_marked <= unmarked {
                return Ok(recaptured + newly_marked);
            }
            Err(Error::data(format!(
                "{newly_marked} were newly marked, but only {unmarked} unmarked animals were caught"
            ))
            .in_column("newly_marked")
            .with_remedy(
                "If the column counts all marked animals released, old and new, call it \"released\".",
            ))
        })
    }

    /// From each sample's `(caught, recaptured, released)`, where `released` counts all the marked
    /// animals put back, old and new.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new), and if more were released than were caught.
    pub fn with_released(samples: &[(u64, u64, u64)]) -> Result<Self> {
        Self::accumulate(samples, |caught, _, released| {
            if released <= caught {
                return Ok(released);
            }
            Err(Error::data(format!(
                "{released} were released, but only {caught} were caught"
            ))
            .in_column("released")
            .with_remedy("If the column counts all marks at large, call it \"marked\"."))
        })
    }

    /// From each sample's `(caught, recaptured, marks at large just before it)`.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new).
    pub fn with_marked(samples: &[(u64, u64, u64)]) -> Result<Self> {
        check_length(samples.len())?;
        let samples = samples
            .iter()
            .enumerate()
            .map(|(index, &(caught, recaptured, marked))| {
                TwoSample::new(marked, caught, recaptured).map_err(|error| error.at_record(index))
            });
        Ok(Self {
            samples: samples.collect::<Result<_>>()?,
        })
    }

    /// Follows the marks at large; `released` gives the marked animals that a sample put back.
    fn accumulate(
        rows: &[(u64, u64, u64)],
        released: impl Fn(u64, u64, u64) -> Result<u64>,
    ) -> Result<Self> {
        check_length(rows.len())?;
        let mut samples = Vec::with_capacity(rows.len());
        let mut marked = 0;
        for (index, &(caught, recaptured, third)) in rows.iter().enumerate() {
            let locate = |error: Error| error.at_record(index);
            samples.push(TwoSample::new(marked, caught, recaptured).map_err(locate)?);
            marked = marked - recaptured + released(caught, recaptured, third).map_err(locate)?;
        }
        Ok(Self { samples })
    }

    /// The samples, in order.
    pub fn samples(&self) -> &[TwoSample] {
        &self.samples
    }

    /// The study in its canonical file layout.
    pub(crate) fn table(&self) -> Table {
        let mut table = Table::new("data", ["sample", "caught", "recaptured", "marked"]);
        for (number, sample) in (1..).zip(&self.samples) {
            let counts = [
                number,
                sample.caught(),
                sample.recaptured(),
                sample.marked(),
            ];
            table.push(counts.map(Cell::from));
        }
        table
    }

    /// For simulators, which refill one series again and again.
    pub(crate) fn samples_mut(&mut self) -> &mut Vec<TwoSample> {
        &mut self.samples
    }
}

impl From<TwoSample> for Series {
    fn from(study: TwoSample) -> Self {
        Self {
            samples: vec![TwoSample::trusted(0, study.marked(), 0), study],
        }
    }
}

fn check_length(samples: usize) -> Result<()> {
    if samples == 0 {
        return Err(Error::data("there are no samples").with_remedy("Give a row for each sample."));
    }
    if samples > MAX_SAMPLES {
        let (samples, limit) = (
            words::count(samples as u64),
            words::count(MAX_SAMPLES as u64),
        );
        return Err(Error::data(format!(
            "there are {samples} samples, and the limit is {limit}"
        ))
        .with_remedy("Add up the samples of each day or week, or separate studies with --by."));
    }
    Ok(())
}
