//! R-hat and the effective number of draws, from split chains of normal scores (Vehtari, Gelman,
//! Simpson, Carpenter and Bürkner 2021). Scores keep a long tail from hiding a chain that is stuck.
//!
//! ```text
//! R-hat = √(all variance / variance within chains)        effective = draws / (1 + 2Σρₜ)
//! ```

use crate::numeric::distributions::normal_quantile;
use crate::numeric::{dot, mean_and_sd};
use crate::{Cell, Outcome, Table, words};

const LARGEST_R_HAT: f64 = 1.05;
const FEWEST_EFFECTIVE: f64 = 400.0;

/// How well the chains have explored one quantity.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Convergence {
    pub r_hat: f64,
    pub effective: f64,
}

impl Convergence {
    /// The chains have one length, of at least four draws.
    pub fn new(chains: &[Vec<f64>]) -> Self {
        let length = chains[0].len() / 2;
        let halves = chains.iter().flat_map(|chain| &chain[..2 * length]);
        let mut scores = normal_scores(&halves.copied().collect::<Vec<_>>());
        let mut means = Vec::new();
        for half in scores.chunks_exact_mut(length) {
            let mean = mean_and_sd(half).0;
            half.iter_mut().for_each(|score| *score -= mean);
            means.push(mean);
        }
        let count = scores.len() as f64;
        let covariance = |lag: usize| {
            let halves = scores.chunks_exact(length);
            halves.map(|half| dot(half, &half[lag..])).sum::<f64>() / count
        };
        let within = covariance(0) * length as f64 / (length - 1) as f64;
        let variance = covariance(0) + mean_and_sd(&means).1.powi(2);
        if variance < 1e-20 {
            return Self {
                r_hat: 1.0,
                effective: count,
            };
        }
        // Geyer's rule: sum the correlations two at a time, while the sums stay positive and fall.
        let correlation = |lag: usize| 1.0 - (within - covariance(lag)) / variance;
        let (mut time, mut last) = (-1.0, f64::INFINITY);
        for lag in (0..length - 1).step_by(2) {
            last = (correlation(lag) + correlation(lag + 1)).min(last);
            if last <= 0.0 {
                break;
            }
            time += 2.0 * last;
        }
        Self {
            r_hat: (variance / within.max(1e-20)).sqrt(),
            effective: count / time.max(1.0),
        }
    }

    /// Whether another seed would give much the same answer.
    pub fn is_reached(self) -> bool {
        self.r_hat <= LARGEST_R_HAT && self.effective >= FEWEST_EFFECTIVE
    }

    /// Both figures, for a sentence.
    pub fn in_words(self) -> String {
        let effective = words::size(self.effective);
        format!("R-hat {:.3}, {effective} effective draws", self.r_hat)
    }

    /// Adds the table `sampler`, and a warning unless convergence was reached.
    pub fn report(self, method: &str, chains: usize, iterations: usize, outcome: &mut Outcome) {
        let columns = ["chains", "iterations", "r_hat", "effective_draws"];
        let mut table =
            Table::new("sampler", columns).in_detail(format!("The sampler of {method}"));
        table.push([
            Cell::from(chains),
            iterations.into(),
            self.r_hat.into(),
            self.effective.into(),
        ]);
        outcome.tables.push(table);
        if !self.is_reached() {
            let message = format!(
                "The sampler of {method} has not converged ({}), so another seed would give \
                 another answer. Raise --iterations until R-hat is under {LARGEST_R_HAT}, with at \
                 least {FEWEST_EFFECTIVE} effective draws.",
                self.in_words()
            );
            outcome.warn("not-converged", message);
        }
    }
}

/// The normal quantile of each draw's rank; equal draws share their mean rank.
fn normal_scores(draws: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..draws.len()).collect();
    order.sort_unstable_by(|&a, &b| draws[a].total_cmp(&draws[b]));
    let mut scores = vec![0.0; draws.len()];
    let mut below = 0.0;
    for equal in order.chunk_by(|&a, &b| draws[a] == draws[b]) {
        let rank = below + (equal.len() + 1) as f64 / 2.0;
        let score = normal_quantile((rank - 0.375) / (draws.len() as f64 + 0.25));
        equal.iter().for_each(|&draw| scores[draw] = score);
        below += equal.len() as f64;
    }
    scores
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;
    use crate::numeric::random::Stream;

    fn autoregressive(chain: u64, shift: f64) -> Vec<f64> {
        let (mut stream, mut value) = (Stream::new(1, chain), 0.0);
        let next = |_| {
            value = 0.8 * value + stream.normal();
            value + shift
        };
        (0..10_000).map(next).collect()
    }

    #[test]
    fn a_correlation_of_four_fifths_leaves_one_draw_in_nine() {
        let found = Convergence::new(&[0, 1, 2, 3].map(|chain| autoregressive(chain, 0.0)));
        assert_close(found.effective, 40_000.0 / 9.0, 0.1);
        assert_close(found.r_hat, 1.0, 0.005);
    }

    #[test]
    fn chains_that_stay_apart_are_caught() {
        let found = Convergence::new(&[autoregressive(0, 0.0), autoregressive(1, 3.0)]);
        assert!(found.r_hat > 1.3 && found.effective < 10.0);
    }
}
