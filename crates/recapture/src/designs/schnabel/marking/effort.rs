//! The size of each sample: fixed or Poisson, times an effort that may wander.
//!
//! Effort is log-normal with mean 1, and its logarithm is a first-order autoregression.

use crate::Result;
use crate::definition::Scenario;
use crate::numeric::random::Stream;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Effort {
    is_poisson: bool,
    /// The standard deviation of the logarithm.
    spread: f64,
    correlation: f64,
}

impl Effort {
    pub const FIXED: Self = Self {
        is_poisson: false,
        spread: 0.0,
        correlation: 0.0,
    };

    pub fn new(scenario: &Scenario) -> Result<Self> {
        let (cv, correlation) = (
            scenario.real("effort_cv")?,
            scenario.real("effort_correlation")?,
        );
        if correlation != 0.0 && !scenario.has("effort_cv") {
            return Err(
                crate::Error::usage("effort_correlation needs an effort that varies")
                    .with_remedy("Give effort_cv as well, such as 0.3."),
            );
        }
        Ok(Self {
            is_poisson: scenario.text("sampling")? == "poisson",
            spread: (cv * cv).ln_1p().sqrt(),
            correlation,
        })
    }

    pub(super) fn start(self) -> Season {
        Season {
            effort: self,
            last: None,
        }
    }
}

/// The effort through one study.
pub(super) struct Season {
    effort: Effort,
    /// The standard normal behind the last sample's effort.
    last: Option<f64>,
}

impl Season {
    #[inline]
    pub fn size(&mut self, planned: u64, stream: &mut Stream) -> u64 {
        if self.effort.is_poisson || self.effort.spread > 0.0 {
            self.varied(planned as f64, stream)
        } else {
            planned
        }
    }

    fn varied(&mut self, mut mean: f64, stream: &mut Stream) -> u64 {
        let Effort {
            is_poisson,
            spread,
            correlation,
        } = self.effort;
        if spread > 0.0 {
            let fresh = stream.normal();
            let carried =
                |last| correlation * last + (1.0 - correlation * correlation).sqrt() * fresh;
            let level = self.last.map_or(fresh, carried);
            self.last = Some(level);
            mean *= (spread * level - spread * spread / 2.0).exp();
        }
        if is_poisson {
            stream.poisson(mean)
        } else {
            mean.round() as u64
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::{assert_close, mean_and_sd};

    #[test]
    fn effort_has_its_mean_spread_and_correlation() {
        let spread = 0.09f64.ln_1p().sqrt();
        let mut season = Effort {
            is_poisson: false,
            spread,
            correlation: 0.6,
        }
        .start();
        let mut stream = Stream::new(1, 0);
        let sizes: Vec<f64> = (0..100_000)
            .map(|_| season.size(10_000, &mut stream) as f64)
            .collect();
        let (mean, sd) = mean_and_sd(&sizes);
        assert_close(mean, 10_000.0, 0.01);
        assert_close(sd / mean, 0.3, 0.02);
        let logs: Vec<f64> = sizes.iter().map(|size| size.ln()).collect();
        let (centre, sd) = mean_and_sd(&logs);
        let products = logs
            .windows(2)
            .map(|pair| (pair[0] - centre) * (pair[1] - centre));
        assert_close(products.sum::<f64>() / 1e5 / (sd * sd), 0.6, 0.02);
    }
}
