//! Chains that run side by side, and can be taken further until they have converged.

use crate::numeric::random::Stream;
use crate::{Monitor, Result, parallel};

/// The state of one chain, with its own random stream.
pub(crate) trait Sampler: Send {
    /// What is kept of an iteration.
    type Draw: Send;

    /// Makes one iteration. A sampler may tune itself only in the warm-up.
    fn iterate(&mut self, is_warm_up: bool);

    fn draw(&self) -> Self::Draw;
}

/// Which iterations are kept.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Schedule {
    pub warm_up: usize,
    /// After the warm-up, one in this many is kept.
    pub thinning: usize,
}

pub(crate) struct Chains<S: Sampler> {
    chains: Vec<(S, Vec<S::Draw>)>,
    schedule: Schedule,
    /// The iterations that each chain has made, its warm-up included.
    done: usize,
}

impl<S: Sampler> Chains<S> {
    /// Chain i starts from stream i of `seed`, so threads cannot change the draws.
    pub fn new(count: usize, seed: u64, schedule: Schedule, start: impl Fn(Stream) -> S) -> Self {
        let chain = |number: usize| (start(Stream::new(seed, number as u64)), Vec::new());
        Self {
            chains: (0..count).map(chain).collect(),
            schedule,
            done: 0,
        }
    }

    /// Runs every chain until it has made `iterations` after its warm-up. Going there in several
    /// calls gives the same draws as going in one.
    pub fn run_to(self, iterations: usize, monitor: &Monitor) -> Result<Self> {
        let Schedule { warm_up, thinning } = self.schedule;
        let (from, done) = (self.done, self.done.max(warm_up + iterations));
        let run = |(mut sampler, mut draws): (S, Vec<S::Draw>)| {
            for iteration in from..done {
                monitor.check()?;
                sampler.iterate(iteration < warm_up);
                if iteration >= warm_up && (iteration - warm_up) % thinning == 0 {
                    draws.push(sampler.draw());
                }
            }
            Ok((sampler, draws))
        };
        Ok(Self {
            chains: parallel::try_map(self.chains, run)?,
            schedule: self.schedule,
            done,
        })
    }

    /// Each chain's draws of one quantity.
    pub fn traces(&self, quantity: impl Fn(&S::Draw) -> f64) -> Vec<Vec<f64>> {
        let trace = |(_, draws): &(S, Vec<S::Draw>)| draws.iter().map(&quantity).collect();
        self.chains.iter().map(trace).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    /// A random walk that stands still in its warm-up.
    struct Walk(Stream, f64);

    impl Sampler for Walk {
        type Draw = f64;

        fn iterate(&mut self, is_warm_up: bool) {
            self.1 += if is_warm_up { 0.0 } else { self.0.normal() };
        }

        fn draw(&self) -> f64 {
            self.1
        }
    }

    fn chains() -> Chains<Walk> {
        let schedule = Schedule {
            warm_up: 5,
            thinning: 3,
        };
        Chains::new(2, 7, schedule, |stream| Walk(stream, 0.0))
    }

    #[test]
    fn a_run_that_is_taken_further_has_the_draws_of_a_long_one() {
        let monitor = &Monitor::new();
        let whole = chains().run_to(30, monitor).unwrap().traces(|&at| at);
        let short = chains().run_to(10, monitor).unwrap();
        assert_eq!(short.run_to(30, monitor).unwrap().traces(|&at| at), whole);
        assert_eq!((whole.len(), whole[1].len()), (2, 10));
        assert_eq!(whole[1][0], Stream::new(7, 1).normal());
    }

    #[test]
    fn a_cancelled_run_is_an_error() {
        let monitor = Monitor::new();
        monitor.cancel();
        let error = chains().run_to(10, &monitor).err().unwrap();
        assert_eq!(error.kind(), ErrorKind::Interrupted);
    }
}
