//! The options of single estimators: the number of terms, and the prior.

use crate::{Options, Result, Setting};

const TERMS: Setting = Setting::whole(
    "terms",
    1,
    1_000_000,
    "Terms of schnabel-series and schnabel-bound",
)
.or("5");

pub(super) const SETTINGS: &[Setting] = &[
    TERMS,
    Setting::new("prior", "NAME=VALUE,...", "Prior of poisson-gamma")
        .usually("a0=1,b0=1,s0=1,r0=1"),
];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Tuning {
    pub terms: u32,
    pub prior: Prior,
}

/// Beta(a0, b0) for an animal's chance of being in a sample, and gamma with shape s0 and rate r0
/// for a sample's expected size.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Prior {
    pub a0: f64,
    pub b0: f64,
    pub s0: f64,
    pub r0: f64,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            terms: 5,
            prior: Prior {
                a0: 1.0,
                b0: 1.0,
                s0: 1.0,
                r0: 1.0,
            },
        }
    }
}

impl Tuning {
    pub fn new(options: &Options) -> Result<Self> {
        let Self { terms, mut prior } = Self::default();
        let wanted = "like a0=1,b0=1,s0=1,r0=1, with numbers from 0 to 1e12";
        options.parse("prior", wanted, |text| {
            text.split(',').try_for_each(|pair| {
                let (name, value) = pair.split_once('=')?;
                let slot = match name.trim() {
                    "a0" => &mut prior.a0,
                    "b0" => &mut prior.b0,
                    "s0" => &mut prior.s0,
                    "r0" => &mut prior.r0,
                    _ => return None,
                };
                *slot = value
                    .trim()
                    .parse()
                    .ok()
                    .filter(|value| (0.0..=1e12).contains(value))?;
                Some(())
            })
        })?;
        Ok(Self {
            terms: options
                .whole_of(&TERMS)?
                .map_or(terms, |terms| terms as u32),
            prior,
        })
    }
}
