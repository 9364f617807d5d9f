//! The Jolly–Seber estimates, which let every probability differ between occasions.
//!
//! Marked animals missed on an occasion should be caught later as often as those released on it,
//! which gives the marks at large. A prime means the next occasion:
//!
//! ```text
//! M = m + (R + 1)z/(r + 1)      N = (n + 1)M/(m + 1)      p = m/M
//! S = M − m + R                 φ = M′/S                  B = N′ − φ(N − n + R)
//! ```
//!
//! n is `caught`, m `recaptured`, R `released`, r `caught_again`, z `missed`, M `marked` and S
//! `marked_after`. Jolly (1965) and Seber (1965); the variances are Jolly's, and the intervals for
//! N and φ are Manly's (1984).

use super::Precision;
use super::warnings::occasions_in_words;
use crate::interval::Limits;
use crate::study::{Occasion, OpenSummary};
use crate::{Cell, Estimate, Interval, Outcome, Quantity, Status, Table};

pub(super) const NAME: &str = "jolly-seber";

/// The only level for which Manly found his multiples.
const MANLY_LEVEL: f64 = 0.95;

/// One occasion's counts and the estimates that need no other occasion.
#[derive(Debug, Clone, Copy)]
struct Census {
    counts: Occasion,
    marked: f64,
    marked_after: f64,
    size: f64,
}

impl Census {
    fn new(counts: Occasion) -> Self {
        let unseen = (counts.released + 1.0) * counts.missed / (counts.caught_again + 1.0);
        let marked = counts.recaptured + unseen;
        let size = (counts.caught + 1.0) * marked / (counts.recaptured + 1.0);
        Self {
            counts,
            marked,
            marked_after: unseen + counts.released,
            size: size.max(counts.caught),
        }
    }

    /// M − m.
    fn marked_unseen(self) -> f64 {
        self.marked - self.counts.recaptured
    }

    /// 1/r − 1/R, with `added` put on both counts.
    fn return_error(self, added: f64) -> f64 {
        1.0 / (self.counts.caught_again + added) - 1.0 / (self.counts.released + added)
    }

    /// The squared relative error of M.
    fn marked_error(self) -> f64 {
        self.return_error(0.0) * self.marked_unseen() * self.marked_after / self.marked.powi(2)
    }

    /// (N − n)(N − M)/m, the variance that comes from the share marked.
    fn share_variance(self) -> f64 {
        (self.size - self.counts.caught) * (self.size - self.marked) / self.counts.recaptured
    }

    fn size_variance(self) -> f64 {
        let from_marks = self.return_error(0.0) * self.marked_after / self.marked;
        self.size * (self.size - self.counts.caught) * from_marks + self.share_variance()
    }

    fn manly_size(self, inflation: f64) -> Limits {
        let caught = self.counts.caught;
        let share = caught / self.size;
        let centre = self.size * (1.0 - share / 2.0 + (1.0 - share).sqrt()) / 2.0;
        let variance = self.return_error(1.0) * (self.marked_after + 1.0) / (self.marked + 1.0)
            + 1.0 / (self.counts.recaptured + 1.0)
            - 1.0 / (caught + 1.0);
        let limit = |multiple: f64| {
            let x = centre * (multiple * (inflation * variance).sqrt()).exp();
            if x < caught / 4.0 {
                caught
            } else {
                (4.0 * x + caught).powi(2) / (16.0 * x)
            }
        };
        // With no variance, rounding must not leave the estimate outside.
        Limits::new(limit(-1.6).min(self.size), limit(2.4).max(self.size))
    }

    fn size_row(self, kind: Interval, precision: Precision) -> Estimate {
        let se = precision.se(self.size_variance());
        let manly = self.manly_size(precision.inflation);
        let (kind, limits) = choose(kind, manly, self.size, se, precision);
        let row = Estimate::size(NAME, self.size).with_se(se);
        let row = row.with_limits(kind, precision.level, limits.at_least(self.counts.caught));
        if self.size > self.counts.caught {
            return row;
        }
        row.with_status(Status::Boundary, "no more than the number caught")
    }

    fn capture_row(self, precision: Precision) -> Estimate {
        if self.marked == 0.0 {
            let reason = "no marked animal is known to have been present";
            return Estimate::not_estimable(NAME, Quantity::Capture, reason);
        }
        let capture = self.counts.recaptured / self.marked;
        let errors =
            self.return_error(0.0) + 1.0 / self.counts.recaptured + 1.0 / self.counts.missed;
        let se = precision.se((capture * (1.0 - capture)).powi(2) * errors);
        let limits = Limits::normal(capture, se, precision.level).at_least(0.0);
        let limits = Limits::new(limits.lower, limits.upper.min(1.0));
        let row = Estimate::new(NAME, Quantity::Capture, capture).with_se(se);
        let row = row.with_limits(Interval::Normal, precision.level, limits);
        if self.counts.recaptured == 0.0 {
            row.with_status(Status::Boundary, "no marked animal was caught")
        } else if self.counts.missed == 0.0 {
            row.with_status(Status::Boundary, "no marked animal is known to be missed")
        } else {
            row
        }
    }
}

/// The step from one occasion to the next.
#[derive(Debug, Clone, Copy)]
struct Step {
    from: Census,
    to: Census,
}

impl Step {
    fn survival(self) -> f64 {
        self.to.marked / self.from.marked_after
    }

    fn survival_variance(self) -> f64 {
        let (from, survival) = (self.from, self.survival());
        let from_error = from.return_error(0.0) * from.marked_unseen() / from.marked_after;
        survival.powi(2) * (self.to.marked_error() + from_error)
            + survival * (1.0 - survival) / from.marked_after
    }

    fn manly_survival(self, inflation: f64) -> Limits {
        let (from, to) = (self.from, self.to);
        let chance = 1.0 / (to.marked + 1.0);
        let to_error = to.return_error(1.0) * (to.marked_unseen() + 1.0) * (to.marked_after + 1.0);
        let from_error = from.return_error(1.0) * (from.marked_unseen() + 1.0);
        let variance = chance + to_error * chance.powi(2) + from_error / (from.marked_after + 1.0);
        let scale = chance / variance;
        let root = (1.0 - scale * self.survival()).sqrt();
        let centre = (1.0 - root) / (1.0 + root);
        if centre == 0.0 {
            return Limits::NONE;
        }
        let limit = |multiple: f64| {
            let x = centre * (multiple * (inflation * variance).sqrt()).exp();
            let x = if x > 1.0 { 1.0 } else { x };
            4.0 * x / (scale * (1.0 + x).powi(2))
        };
        Limits::new(limit(-1.9), limit(2.1))
    }

    /// Survival for each unit of time, where the step has that `length`.
    fn survival_row(self, length: f64, kind: Interval, precision: Precision) -> Estimate {
        if self.from.marked_after == 0.0 {
            return Estimate::not_estimable(NAME, Quantity::Survival, NO_MARKS);
        }
        let (survival, se) = (self.survival(), precision.se(self.survival_variance()));
        let manly = self.manly_survival(precision.inflation);
        let (kind, limits) = choose(kind, manly, survival, se, precision);
        let limits = limits.at_least(0.0);
        let per_unit = |share: f64| share.powf(1.0 / length);
        let limits = Limits::new(per_unit(limits.lower), per_unit(limits.upper));
        Estimate::new(NAME, Quantity::Survival, per_unit(survival))
            .with_se(se * survival.powf(1.0 / length - 1.0) / length)
            .with_limits(kind, precision.level, limits)
    }

    fn recruits_row(self, precision: Precision) -> Estimate {
        let (from, to, survival) = (self.from, self.to, self.survival());
        if from.marked_after == 0.0 {
            return Estimate::not_estimable(NAME, Quantity::Recruits, NO_MARKS);
        }
        let (unseen, unmarked) = (from.size - from.counts.caught, from.size - from.marked);
        let survivors = survival * (unseen + from.counts.released);
        let recruits = to.size - survivors;
        let weight = survival * from.counts.released * unmarked / from.marked;
        let variance = recruits.powi(2) * to.marked_error()
            + from.return_error(0.0) * from.marked_unseen() * weight.powi(2) / from.marked_after
            + unseen * survivors * unmarked * (1.0 - survival) / (from.size * from.marked_after)
            + to.share_variance()
            + survival.powi(2) * from.share_variance();
        let se = precision.se(variance);
        let limits = Limits::normal(recruits, se, precision.level).at_least(0.0);
        Estimate::new(NAME, Quantity::Recruits, recruits)
            .with_se(se)
            .with_limits(Interval::Normal, precision.level, limits)
    }
}

const NO_MARKS: &str = "no marked animal was at large";

/// Manly's limits where they are wanted and defined, and else the normal ones.
fn choose(
    kind: Interval,
    manly: Limits,
    estimate: f64,
    se: f64,
    precision: Precision,
) -> (Interval, Limits) {
    if kind == Interval::Manly && precision.level.share() == MANLY_LEVEL && manly.exist() {
        (kind, manly)
    } else {
        let limits = Limits::normal(estimate, se, precision.level);
        (Interval::Normal, limits)
    }
}

/// Adds the estimates and their warnings. `lengths` are those of the steps.
pub(super) fn report(
    summary: &OpenSummary,
    lengths: &[f64],
    kind: Interval,
    precision: Precision,
    outcome: &mut Outcome,
) {
    let rows = rows(summary, lengths, kind, precision);
    let where_is = |quantity: Quantity, impossible: fn(f64) -> bool| {
        let found = rows
            .iter()
            .filter(|row| row.quantity == quantity && row.estimate.is_some_and(impossible));
        occasions_in_words(found.filter_map(|row| row.at.clone()))
    };
    if let Some(places) = where_is(Quantity::Survival, |survival| survival > 1.0 + 1e-12) {
        let message = format!(
            "The Jolly–Seber survival is above 1 after {places}. It is a ratio of two estimates \
             of the marks at large, so chance can push it past 1 when survival is high or \
             recaptures are few. Read it as near 1; cjs and popan keep survival within 0 to 1."
        );
        outcome.warn("survival-above-one", message);
    }
    if let Some(places) = where_is(Quantity::Recruits, |recruits| recruits < -1e-9) {
        let message = format!(
            "The Jolly–Seber recruitment is negative after {places}. It is the difference \
             between two estimated sizes, so chance can push it below 0 when few animals \
             arrive. Read it as near 0; popan keeps recruitment from falling below 0."
        );
        outcome.warn("negative-recruitment", message);
    }
    if kind == Interval::Manly && precision.level.share() != MANLY_LEVEL {
        let note = "Manly's intervals exist only at 95%, so jolly-seber gives normal ones, which \
                    cover the population's size less often than their level says.";
        outcome.notes.push(note.to_owned());
    }
    if outcome.recommended != NAME && lengths.len() > 1 {
        outcome.tables.push(comparison(&rows, lengths.len()));
    }
    outcome.estimates.extend(rows);
}

/// The estimates alone, to set beside another method's.
fn comparison(rows: &[Estimate], steps: usize) -> Table {
    let quantities = [Quantity::Size, Quantity::Survival, Quantity::Recruits];
    let columns = ["occasion"]
        .into_iter()
        .chain(quantities.map(Quantity::label));
    let mut table = Table::new(NAME, columns);
    for number in 1..=steps {
        let at = Some(number.to_string());
        let estimate = |quantity: Quantity| {
            let mut rows = rows.iter();
            let row = rows.find(|row| row.quantity == quantity && row.at == at);
            Cell::from(row.and_then(|row| row.estimate))
        };
        table.push([number.into()].into_iter().chain(quantities.map(estimate)));
    }
    super::by_occasion(table, "For comparison (jolly-seber)")
}

fn rows(
    summary: &OpenSummary,
    lengths: &[f64],
    kind: Interval,
    precision: Precision,
) -> Vec<Estimate> {
    let last = summary.occasions().len() - 1;
    if last < 2 {
        let reason = "it needs at least three occasions";
        return vec![Estimate::not_estimable(NAME, Quantity::Size, reason)];
    }
    let census = |index: usize| Census::new(summary.occasions()[index]);
    let step = |index: usize| Step {
        from: census(index),
        to: census(index + 1),
    };
    let sizes = (1..last).map(|j| (j, census(j).size_row(kind, precision)));
    let survivals = (0..last - 1).map(|j| (j, step(j).survival_row(lengths[j], kind, precision)));
    let captures = (1..last).map(|j| (j, census(j).capture_row(precision)));
    let recruits = (1..last - 1).map(|j| (j, step(j).recruits_row(precision)));
    (sizes.chain(survivals).chain(captures).chain(recruits))
        .map(|(index, row)| row.at(index + 1))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;

    fn moths(lengths: &[f64], kind: Interval) -> Vec<Estimate> {
        let counts = [
            (50, 0, 49, 29),
            (59, 19, 59, 29),
            (79, 24, 74, 24),
            (90, 39, 90, 0),
        ];
        rows(
            &OpenSummary::new(&counts).unwrap(),
            lengths,
            kind,
            Precision::plain(),
        )
    }

    #[test]
    fn estimates_match_a_calculation_by_hand() {
        // z = 10 and 15, so M = 19 + 60·10/30 = 39 and M′ = 24 + 75·15/25 = 69.
        let wanted = [
            117.0,
            220.8,
            39.0 / 49.0,
            69.0 / 79.0,
            19.0 / 39.0,
            24.0 / 69.0,
            220.8 - 117.0 * 69.0 / 79.0,
        ];
        let rows = moths(&[1.0; 3], Interval::Normal);
        assert_eq!(rows.len(), wanted.len());
        for (row, wanted) in rows.iter().zip(wanted) {
            assert_close(row.estimate.unwrap(), wanted, 1e-12);
        }
        let errors: f64 = (1.0 / 29.0 - 1.0 / 59.0) * 79.0 / 39.0 + 78.0 / (117.0 * 19.0);
        assert_close(rows[0].se.unwrap(), (117.0 * 58.0 * errors).sqrt(), 1e-12);
    }

    #[test]
    fn manlys_limits_close_on_the_estimate_as_the_variance_vanishes() {
        let census = |caught, recaptured, caught_again, missed| {
            Census::new(Occasion {
                caught,
                recaptured,
                released: caught,
                caught_again,
                missed,
            })
        };
        let step = Step {
            from: census(59.0, 19.0, 29.0, 10.0),
            to: census(79.0, 24.0, 24.0, 15.0),
        };
        assert_close(step.from.manly_size(0.0).upper, step.from.size, 1e-12);
        assert_close(step.manly_survival(0.0).lower, step.survival(), 1e-12);
    }

    #[test]
    fn survival_is_for_each_unit_of_time() {
        let (whole, halved) = (
            &moths(&[1.0; 3], Interval::Manly)[2],
            &moths(&[2.0; 3], Interval::Manly)[2],
        );
        assert_close(halved.estimate.unwrap().powi(2), 39.0 / 49.0, 1e-12);
        assert_close(halved.lower.unwrap().powi(2), whole.lower.unwrap(), 1e-12);
    }
}
