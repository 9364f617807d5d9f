//! The m-array: when the animals of each release were next caught.

use crate::study::{Histories, OpenSummary};
use crate::{Cell, Table};

/// Counts by occasion of release, then by occasion of the next capture.
#[derive(Debug, Clone)]
pub(super) struct MArray {
    /// Animals released after their first capture.
    pub new: Vec<Vec<f64>>,
    /// Animals released after a recapture.
    pub old: Vec<Vec<f64>>,
    /// By occasion, those released and never caught again: new, then old.
    pub vanished: Vec<[f64; 2]>,
}

impl MArray {
    pub fn new(histories: &Histories) -> Self {
        let occasions = histories.occasions();
        let square = vec![vec![0.0; occasions]; occasions];
        let (mut new, mut old) = (square.clone(), square);
        let mut vanished = vec![[0.0; 2]; occasions];
        for record in histories.records() {
            let (first, last) = (record.first(), record.last());
            for (release, next) in record.captures().zip(record.captures().skip(1)) {
                let counts = if release == first { &mut new } else { &mut old };
                counts[release][next] += record.count();
            }
            if record.released() {
                vanished[last][usize::from(last > first)] += record.count();
            }
        }
        Self { new, old, vanished }
    }

    /// When all the animals released on an occasion were next caught.
    pub fn row(&self, release: usize) -> Vec<f64> {
        let pairs = self.new[release].iter().zip(&self.old[release]);
        pairs.map(|(new, old)| new + old).collect()
    }

    pub fn table(&self, summary: &OpenSummary) -> Table {
        let occasions = summary.occasions();
        let mut columns = vec!["occasion".to_owned(), "released".to_owned()];
        columns.extend((2..=occasions.len()).map(|next| next.to_string()));
        columns.push("never".to_owned());
        let mut table = Table::new("m-array", columns);
        for (release, counts) in occasions[..occasions.len() - 1].iter().enumerate() {
            let later = self.row(release).into_iter().enumerate().skip(1);
            let mut cells = vec![(release + 1).into(), counts.released.into()];
            cells.extend(later.map(|(next, count)| Cell::from((next > release).then_some(count))));
            cells.push(counts.vanished().into());
            table.push(cells);
        }
        let title = "When the animals of each release were next caught (the m-array)";
        super::by_occasion(table, title)
    }
}
