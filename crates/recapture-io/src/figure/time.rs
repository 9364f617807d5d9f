//! The figures of groups that differ in their time: each series over it, and the latest side by side.

use recapture::{Analysis, Estimate, Outcome, Quantity};
use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::{compared, interval_name, measured, range};
use super::axis::Axis;
use super::canvas::{BLUE, Pen, RED};
use super::chart::{Chart, Mark, Plot};
use super::{Figure, MAX_PANELS};
use crate::write::keys::{self, Series};
use crate::write::view;

/// `over-time` and `sites`, of densities if there are any and else of sizes.
pub(super) fn figures(analysis: &Analysis) -> Vec<Figure> {
    let has = |quantity| (analysis.results.iter()).any(|g| view::whole(g, quantity).is_some());
    let quantities = [Quantity::Density, Quantity::Size];
    let quantity = quantities.into_iter().find(|&quantity| has(quantity));
    let (Some(time), Some(quantity)) = (&analysis.time, quantity) else {
        return Vec::new();
    };
    let groups = keys::series(analysis, &analysis.results);
    let mut sums = keys::series(analysis, &analysis.subtotals);
    if analysis.subtotals.len() >= analysis.results.len() {
        // Each is the sum of one group.
        sums.clear();
    }
    let drawing = Drawing {
        analysis,
        time,
        quantity,
        sums,
        groups,
    };
    let figures = [drawing.over_time(), drawing.sites()];
    figures.into_iter().flatten().collect()
}

struct Drawing<'a> {
    analysis: &'a Analysis,
    time: &'a str,
    quantity: Quantity,
    sums: Vec<Series<'a>>,
    groups: Vec<Series<'a>>,
}

impl<'a> Drawing<'a> {
    fn row(&self, outcome: &'a Outcome) -> Option<&'a Estimate> {
        view::whole(outcome, self.quantity)
    }

    fn over_time(&self) -> Option<Figure> {
        let sums = self.sums.iter().map(|series| match series.name.as_str() {
            "" => ("All together".to_owned(), series),
            name => (format!("{name}, all together"), series),
        });
        let groups = (self.groups.iter()).map(|series| (series.name.clone(), series));
        let headed = Vec::from_iter(sums.chain(groups).take(MAX_PANELS + 1));
        headed.iter().find(|(_, series)| series.points.len() > 1)?;
        let times = positions(headed.iter().map(|(_, series)| *series));
        let names = (times.iter()).map(|&(time, x)| (x, time.to_owned()));
        let across = Axis::new(view::capitalised(self.time)).named(names.collect());
        let places: FxHashMap<&str, f64> = times.into_iter().collect();
        let panels = headed.iter().map(|(heading, series)| {
            let rows = (series.points.iter())
                .filter_map(|&(time, outcome)| Some((*places.get(time)?, self.row(outcome)?)));
            let line = rows.clone().filter_map(|(x, row)| Some((x, row.estimate?)));
            let ranges = rows.map(|(x, row)| (x, range(row)));
            let up = measured(self.quantity, self.analysis.per.as_deref()).including([0.0]);
            let is_sum = self.sums.iter().any(|sum| std::ptr::eq(sum, *series));
            let pen = Pen::new(if is_sum { RED } else { BLUE });
            let plot = Plot::new(across.clone(), up)
                .with("", Pen { width: 0.8, ..pen }, Mark::Line(line.collect()))
                .with("", pen, Mark::Ranges(ranges.collect()));
            (heading.clone(), plot.boxed())
        });
        let caption = match self.quantity {
            Quantity::Density => "Density over time, with its interval.",
            _ => "The population over time, with its interval.",
        };
        let mut figure = Figure::new("over-time", caption, panels)?;
        figure.note = (self.notes(headed.len()).join(" ") + " " + &figure.note)
            .trim()
            .to_owned();
        Some(figure)
    }

    /// How to read so many panels.
    fn notes(&self, panels: usize) -> Vec<String> {
        let sizes = (self.analysis.results.iter()).filter_map(Outcome::population);
        let bars = interval_name(sizes).map(|name| format!("Bars are {name}s."));
        let scales = (panels > 1).then(|| "Each panel has its own scale.".to_owned());
        let is_uneven = |series: &Series| {
            (series.points.windows(2)).any(|pair| pair[0].1.summary != pair[1].1.summary)
        };
        let uneven = (self.sums.iter().any(is_uneven)).then(|| {
            format!(
                "The totals are not of the same groups in every {}.",
                self.time
            )
        });
        [bars, scales, uneven].into_iter().flatten().collect()
    }

    fn sites(&self) -> Option<Figure> {
        let (latest, _) = positions(self.groups.iter()).pop()?;
        let at_latest = |series: &Series<'a>| {
            let &(_, outcome) = series.points.iter().find(|(time, _)| *time == latest)?;
            self.row(outcome)
        };
        let estimates: Vec<(String, &Estimate)> = (self.groups.iter())
            .filter_map(|series| Some((series.name.clone(), at_latest(series)?)))
            .collect();
        let overall = match &self.sums[..] {
            [all] if self.quantity == Quantity::Density => at_latest(all),
            _ => None,
        };
        let reference = (overall.and_then(|row| row.estimate))
            .map(|density| ("all together".to_owned(), Pen::dashed(RED), density));
        let axis = measured(self.quantity, self.analysis.per.as_deref())
            .noting(Some(keys::time_name(self.analysis, latest)));
        let caption = "The groups side by side at the latest time, each with its interval.";
        compared("sites", caption, &estimates, axis, reference)
    }
}

/// Every time of these series with its place on an axis, in order. Numbers are their own places.
fn positions<'s, 'a: 's>(series: impl Iterator<Item = &'s Series<'a>>) -> Vec<(&'a str, f64)> {
    let mut series = Vec::from_iter(series);
    series.sort_by_key(|series| std::cmp::Reverse(series.points.len()));
    // A time that the longer series lack goes before the next one of its own series, or else last.
    let mut times: Vec<&str> = Vec::new();
    let mut known = FxHashSet::default();
    for series in series {
        let mut new = Vec::new();
        for &(time, _) in &series.points {
            if known.insert(time) {
                new.push(time);
            } else if !new.is_empty() {
                let next = times.iter().position(|other| *other == time);
                let next = next.unwrap_or(times.len());
                times.splice(next..next, new.drain(..));
            }
        }
        times.append(&mut new);
    }
    let numbered = times.iter().map(|&time| Some((time, keys::number(time)?)));
    let mut placed = (numbered.collect::<Option<Vec<_>>>())
        .unwrap_or_else(|| times.into_iter().zip((1_u32..).map(f64::from)).collect());
    placed.sort_by(|a, b| a.1.total_cmp(&b.1));
    placed
}
