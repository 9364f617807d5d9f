//! The generator of `removal` studies.

use crate::definition::{
    Case, Draw, Generator, Mechanism, Scenario, Stress, fitted_size, vocabulary,
};
use crate::designs::removal;
use crate::numeric::random::Stream;
use crate::setting::Kind;
use crate::study::{MAX_COUNT, Passes, Study};
use crate::task::Task;
use crate::{Design, Error, Outcome, Result, Setting};

pub(super) static GENERATOR: Generator = Generator {
    keys: &[
        vocabulary::POPULATION.or("200"),
        Setting::whole("passes", 2, 1000, "Passes made").or("3"),
        vocabulary::CAPTURE
            .meaning("Chance of capture by one unit of effort")
            .taking(Kind::Real(0.0, 1.0))
            .or("0.5"),
        Setting::reals("effort", 1e-6, 1e6, "Effort of all passes, or of each").or("1"),
        Setting::share(
            "decline",
            "Share by which catchability falls from each pass to the next",
        )
        .or("0"),
        vocabulary::CATCHABILITY_CV
            .meaning("Half the animals are this much easier to catch, and half this much harder")
            .taking(Kind::Real(0.0, 1.0))
            .formerly(&["heterogeneity"]),
        vocabulary::DEPARTURES
            .meaning("Share of the animals left that escape between passes")
            .formerly(&["emigration"]),
        vocabulary::ARRIVALS
            .meaning("Animals that enter between passes, as a share of the population")
            .formerly(&["immigration"]),
    ],
    is_recognised: true,
    mechanism,
    replicates: 2_000,
    coverage: || {
        let sizes = || Case::grid().set("population", "20,50,200,2000");
        vec![
            sizes().set("passes", "2,3,5").set("capture", "0.2,0.4,0.6"),
            sizes()
                .set("passes", 4)
                .set("capture", 0.3)
                .set("effort", "1/2/0.5/1.5"),
        ]
    },
    coverage_replicates: 4_000,
    stress,
    presets: &[],
};

/// A stretch of stream, and how it is fished.
#[derive(Debug, Clone)]
struct Depletion {
    population: u64,
    /// The hazard of capture for one unit of effort.
    catchability: f64,
    /// Passes with the efforts to use.
    template: Passes,
    decline: f64,
    heterogeneity: f64,
    emigration: f64,
    immigration: f64,
}

fn mechanism(scenario: &Scenario) -> Result<Box<dyn Mechanism>> {
    let efforts = scenario.each("effort", scenario.whole("passes")? as usize, "pass")?;
    let passes: Vec<_> = efforts.into_iter().map(|effort| (0.0, effort)).collect();
    Ok(Box::new(Depletion {
        population: scenario.whole("population")?,
        catchability: -(-scenario.real("capture")?).ln_1p(),
        template: Passes::with_effort(&passes)?,
        decline: scenario.real("decline")?,
        heterogeneity: scenario.real("catchability_cv")?,
        emigration: scenario.real("departures")?,
        immigration: scenario.real("arrivals")?,
    }))
}

impl Mechanism for Depletion {
    fn draw(&self, stream: &mut Stream, draw: &mut Draw) -> Result<()> {
        let mut passes = self.template.clone();
        let halves = |animals: u64| [animals / 2, animals - animals / 2];
        let mut left = halves(self.population);
        // Certain capture is kept finite, so that it can be multiplied by 0.
        let mut catchability = self.catchability.min(1e100);
        for (caught, effort) in passes.catches_mut().iter_mut().zip(self.template.efforts()) {
            *caught = 0.0;
            let arrivals = halves(stream.poisson(self.immigration * self.population as f64));
            for (class, side) in [-1.0, 1.0].into_iter().enumerate() {
                let hazard = catchability * effort * (1.0 + side * self.heterogeneity);
                let taken = stream.binomial(left[class], -(-hazard).exp_m1());
                let missed = left[class] - taken;
                left[class] = missed - stream.binomial(missed, self.emigration) + arrivals[class];
                *caught += taken as f64;
            }
            catchability *= 1.0 - self.decline;
        }
        draw.set(passes, &[self.population as f64]);
        Ok(())
    }

    fn cost(&self) -> f64 {
        10.0 * self.template.count()
    }
}

fn stress(study: &Study, _: &Task, outcome: &Outcome) -> Result<Stress> {
    let Study::Passes(passes) = study else {
        return Err(study.refused_by(Design::Removal, "the catch of each pass"));
    };
    if outcome.recommended == super::shared::SHARED {
        return Err(Error::data(
            "the test is of one site, and shared rests on them all (name another --method)",
        ));
    }
    if !passes.are_counts() {
        return Err(Error::data("catches by weight cannot be simulated"));
    }
    let population = fitted_size(outcome)?.min(MAX_COUNT);
    let fitted = Depletion {
        population,
        catchability: removal::catchability(passes, population as f64),
        template: passes.clone(),
        decline: 0.0,
        heterogeneity: 0.0,
        emigration: 0.0,
        immigration: 0.0,
    };
    let with = |change: fn(&mut Depletion)| {
        let mut site = fitted.clone();
        change(&mut site);
        site
    };
    let replicates = (12_000 / passes.catches().len()).clamp(50, 2_000);
    Ok(Stress::new(replicates, fitted.clone())
        .case(
            "catchability falls by 20% with each pass",
            with(|site| site.decline = 0.2),
        )
        .case(
            "half the animals are three times as easy to catch as the rest",
            with(|site| site.heterogeneity = 0.5),
        )
        .case(
            "10% of the animals left escape between passes",
            with(|site| site.emigration = 0.1),
        )
        .case(
            "5% more animals enter between passes",
            with(|site| site.immigration = 0.05),
        ))
}
