//! The generator of `stratified` studies.
//!
//! Animals are independent, so however they differ, a study is one multinomial draw from the
//! expected table. [`run`] and [`poster`] are two ways to make that table.

mod poster;
mod run;
mod stress;

use crate::definition::{Draw, Estimand, Generator, Mechanism, Preset, Scenario, vocabulary};
use crate::designs::stratified::Heterogeneity;
use crate::numeric::random::Stream;
use crate::study::{Recoveries, Strata};
use crate::task::Task;
use crate::{Result, Setting};

pub(super) static GENERATOR: Generator = Generator {
    keys: &[
        vocabulary::POPULATION.or("20000"),
        Setting::whole("strata", 1, 100, "Release strata").or("4"),
        Setting::reals(
            "tagging",
            0.0,
            1.0,
            "Chance of being marked, in all or each release stratum",
        )
        .or("0.1"),
        Setting::reals(
            "recovery",
            0.0,
            1.0,
            "Chance of being examined, in all or each recovery stratum",
        )
        .or("0.15"),
        Setting::choice(
            "variation",
            &["strata", "animals"],
            "Whether the two chances differ between strata, or from animal to animal",
        )
        .or("strata"),
        Setting::reals("run", 0.0, 1e12, "Relative sizes of the release strata").or("1"),
        Setting::reals(
            "delay",
            0.0,
            1e12,
            "Relative numbers that reach recovery 0, 1, 2, ... strata after release",
        )
        .or("0.7/0.3"),
        Setting::share(
            "mixing",
            "Share of the animals whose recovery stratum is unrelated to their release stratum",
        )
        .or("0"),
        Setting::real(
            "tagging-cv",
            0.0,
            0.577,
            "Coefficient of variation of the animals' chances of being marked",
        )
        .or("0.5"),
        Setting::real(
            "recovery-cv",
            0.0,
            0.577,
            "Coefficient of variation of the animals' chances of being examined",
        )
        .or("0.5"),
        Setting::real(
            "correlation",
            -1.0,
            1.0,
            "Correlation of an animal's two chances",
        )
        .or("0"),
        vocabulary::TAG_LOSS,
    ],
    is_recognised: true,
    mechanism,
    presets: &[Preset {
        name: "schaefer-petersen",
        about: "Schwarz's comparison of Schaefer's and Petersen's estimates, with Darroch's added",
        methods: "pooled-petersen,schaefer,darroch",
        replicates: 1_000,
        cases: poster::cases,
    }],
    replicates: 1_000,
    coverage: run::coverage,
    coverage_replicates: 1_000,
    stress: stress::stress,
};

#[derive(Debug, Clone)]
struct Population {
    size: u64,
    expected: Recoveries,
    /// Where the poster's approximations apply.
    heterogeneity: Option<Heterogeneity>,
}

fn mechanism(scenario: &Scenario) -> Result<Box<dyn Mechanism>> {
    let (unused, other, make): (&[&str], _, fn(&Scenario) -> _) =
        match scenario.text("variation")? {
            "animals" => (&["run", "delay", "mixing"], "strata", poster::population),
            _ => (
                &["tagging_cv", "recovery_cv", "correlation"],
                "animals",
                run::population,
            ),
        };
    if let Some(key) = unused.iter().find(|key| scenario.has(key)) {
        return Err(
            crate::Error::usage(format!("{key} has no effect on this scenario"))
                .with_remedy(format!("Leave it out, or set variation to \"{other}\".")),
        );
    }
    Ok(Box::new(
        make(scenario)?.losing_tags(scenario.real("tag_loss")?),
    ))
}

impl Population {
    fn new(size: u64, expected: Recoveries) -> Self {
        Self {
            size,
            expected,
            heterogeneity: None,
        }
    }

    /// An animal that has lost its mark is examined as an unmarked one.
    fn losing_tags(mut self, share: f64) -> Self {
        for recaptured in &mut self.expected.recaptured {
            *recaptured *= 1.0 - share;
        }
        self
    }
}

impl Mechanism for Population {
    fn draw(&self, stream: &mut Stream, draw: &mut Draw) -> Result<()> {
        let study = Strata::trusted(self.expected.draw(self.size, stream));
        draw.set(study, &[self.size as f64]);
        Ok(())
    }

    fn cost(&self) -> f64 {
        20.0 + 2.0 * (self.expected.rows() * self.expected.recaptured.len()) as f64
    }

    fn figures(&self, method: &str, _: &Task, _: &Estimand) -> Vec<(&'static str, f64)> {
        let size = self.size as f64;
        let (bias, cv) = match (self.heterogeneity, method) {
            (Some(animals), "pooled-petersen") => {
                (animals.petersen_bias(), animals.petersen_cv(size))
            }
            (Some(animals), "schaefer") => (animals.schaefer_bias(), animals.schaefer_cv(size)),
            _ => return Vec::new(),
        };
        vec![("approximate_bias", bias), ("approximate_sd", cv * size)]
    }
}
