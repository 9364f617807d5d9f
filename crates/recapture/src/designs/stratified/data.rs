//! One study with its options, as every estimator is given it.

use std::cell::OnceCell;

use super::pooling::Choice;
use super::solution::Solution;
use crate::Result;
use crate::study::{Recoveries, Strata};
use crate::task::Task;

pub(super) struct Data<'a> {
    pub study: &'a Strata,
    pub task: &'a Task,
    pub choice: Choice,
    /// The counts, pooled as was asked for.
    pub table: Recoveries,
    solution: OnceCell<Solution>,
}

impl<'a> Data<'a> {
    pub fn new(study: &'a Strata, task: &'a Task) -> Result<Self> {
        let choice = Choice::new(task.own(), study.counts())?;
        Ok(Self {
            study,
            task,
            table: choice.table(study.counts()),
            choice,
            solution: OnceCell::new(),
        })
    }

    /// Darroch's model, which is fitted only once.
    pub fn solution(&self) -> Result<&Solution> {
        if let Some(solution) = self.solution.get() {
            return Ok(solution);
        }
        let solution = Solution::new(self.study.counts(), &self.choice, self.task.monitor())?;
        Ok(self.solution.get_or_init(|| solution))
    }
}
