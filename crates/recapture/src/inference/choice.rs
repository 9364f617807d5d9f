//! The choice of interval: the kind asked for, else the first that exists.

use crate::interval::{Level, Limits};
use crate::task::Task;
use crate::{Interval, Result};

/// Limits that exist, with what they are.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct IntervalEstimate {
    pub kind: Interval,
    pub level: Level,
    pub limits: Limits,
}

impl IntervalEstimate {
    pub fn new(kind: Interval, level: Level, limits: Limits) -> Option<Self> {
        limits.exist().then_some(Self {
            kind,
            level,
            limits,
        })
    }
}

/// The kinds of interval to try, in order.
#[derive(Debug, Clone, Copy)]
pub(crate) struct IntervalChoice<'a> {
    level: Level,
    is_wanted: bool,
    asked: Option<Interval>,
    otherwise: &'a [Interval],
}

impl<'a> IntervalChoice<'a> {
    /// For a method that offers these kinds, its usual one first. Asking for any other is like
    /// asking for none. No kind is tried if the task has no use for limits.
    pub fn new(task: &Task, offered: &'a [Interval]) -> Self {
        Self {
            level: task.level,
            is_wanted: task.wants_limits(),
            asked: task.interval.filter(|kind| offered.contains(kind)),
            otherwise: offered,
        }
    }

    /// Falls back on `kinds`, for a method that offers some intervals only to be compared with.
    pub fn otherwise(self, kinds: &'a [Interval]) -> Self {
        Self {
            otherwise: kinds,
            ..self
        }
    }

    /// For a design whose warnings rest on the limits, and so need them in every replicate.
    pub fn always(self) -> Self {
        Self {
            is_wanted: true,
            ..self
        }
    }

    pub fn kinds(self) -> impl Iterator<Item = Interval> {
        let others = self.otherwise.iter().copied();
        let others = others.filter(move |&kind| Some(kind) != self.asked);
        (self.asked.into_iter().chain(others)).filter(move |_| self.is_wanted)
    }

    /// The first kind whose `limits` exist.
    pub fn first(
        self,
        mut limits: impl FnMut(Interval) -> Result<Limits>,
    ) -> Result<Option<IntervalEstimate>> {
        for kind in self.kinds() {
            if let Some(found) = IntervalEstimate::new(kind, self.level, limits(kind)?) {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Interval::{Exact, Likelihood, LogNormal, Normal};

    fn choice(asked: Option<Interval>) -> IntervalChoice<'static> {
        IntervalChoice {
            level: Level::new(0.95),
            is_wanted: true,
            asked,
            otherwise: &[Likelihood, LogNormal, Normal],
        }
    }

    #[test]
    fn the_kind_asked_for_is_tried_first_and_only_once() {
        let kinds = |choice: IntervalChoice| choice.kinds().collect::<Vec<_>>();
        let asked = choice(Some(LogNormal));
        assert_eq!(kinds(asked), [LogNormal, Likelihood, Normal]);
        assert_eq!(kinds(asked.otherwise(&[Exact])), [LogNormal, Exact]);
    }

    #[test]
    fn a_kind_that_does_not_exist_gives_way_to_the_next() {
        let found = choice(None).first(|kind| match kind {
            Likelihood => Ok(Limits::NONE),
            LogNormal => Ok(Limits::new(1.0, f64::INFINITY)),
            _ => unreachable!("an earlier kind exists"),
        });
        assert_eq!(found.unwrap().map(|found| found.kind), Some(LogNormal));
        assert_eq!(choice(None).first(|_| Ok(Limits::NONE)), Ok(None));
    }
}
