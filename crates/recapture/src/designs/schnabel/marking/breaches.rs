//! The ways in which a marking study can break its assumptions.

use crate::definition::{Mechanism, Scenario, Stress, vocabulary};
use crate::{Error, Result, Setting};

const MAX_CLASSES: usize = 100;

const KEYS: [Setting; 15] = [
    Setting::choice("sampling", &["fixed", "poisson"], "How sample sizes arise").or("fixed"),
    Setting::real(
        "effort-cv",
        0.0,
        3.0,
        "Spread of the effort between samples, as sd / mean",
    )
    .or("0"),
    Setting::real(
        "effort-correlation",
        -1.0,
        1.0,
        "Correlation of one sample's log effort with the next",
    )
    .or("0"),
    vocabulary::CATCHABILITY_CV,
    Setting::reals(
        "class-catchability",
        0.0,
        1e6,
        "Relative catchability of each class of animal",
    ),
    Setting::reals(
        "class-shares",
        0.0,
        1e12,
        "Relative size of each class, if not all equal",
    ),
    Setting::share(
        "uncatchable",
        "Share of the animals that can never be caught",
    )
    .or("0"),
    Setting::whole(
        "school-size",
        1,
        200,
        "Animals in a school, which is caught whole",
    )
    .or("1"),
    vocabulary::TRAP_RESPONSE,
    vocabulary::TAG_LOSS.meaning("Chance that a mark is lost between one sample and the next"),
    vocabulary::OVERLOOKED,
    Setting::share(
        "marking-deaths",
        "Chance that being marked kills an animal, unseen",
    )
    .or("0"),
    vocabulary::DEPARTURES
        .meaning("Chance of dying or leaving between one sample and the next")
        .formerly(&["deaths"]),
    vocabulary::ARRIVALS
        .meaning("Arrivals between one sample and the next, as a share of the starting population")
        .formerly(&["recruitment"]),
    Setting::whole(
        "until-recaptured",
        1,
        1_000_000_000,
        "Go on catching until there are this many recaptures",
    ),
];

/// A design's own keys, followed by those that two samples and a series share.
pub(crate) const fn with_breaches<const ALL: usize>(own: &[Setting]) -> [Setting; ALL] {
    assert!(ALL == own.len() + KEYS.len());
    let mut keys = [KEYS[0]; ALL];
    let (first, rest) = keys.split_at_mut(own.len());
    first.copy_from_slice(own);
    rest.copy_from_slice(&KEYS);
    keys
}

/// Each field is the key of the same name.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Breaches {
    pub catchability_cv: f64,
    /// Each class's share and catchability; empty if there is one class.
    pub classes: Vec<(f64, f64)>,
    pub school_size: u64,
    pub trap_response: f64,
    pub tag_loss: f64,
    pub overlooked: f64,
    pub marking_deaths: f64,
    pub deaths: f64,
    pub recruitment: f64,
}

impl Breaches {
    pub const NONE: Self = Self {
        catchability_cv: 0.0,
        classes: Vec::new(),
        school_size: 1,
        trap_response: 1.0,
        tag_loss: 0.0,
        overlooked: 0.0,
        marking_deaths: 0.0,
        deaths: 0.0,
        recruitment: 0.0,
    };

    pub fn new(scenario: &Scenario) -> Result<Self> {
        let cv = scenario.real("catchability_cv")?;
        Ok(Self {
            // A spread this small changes nothing, and its gamma shape would overflow.
            catchability_cv: if cv < 1e-6 { 0.0 } else { cv },
            classes: classes(scenario)?,
            school_size: scenario.whole("school_size")?,
            trap_response: scenario.real("trap_response")?,
            tag_loss: scenario.real("tag_loss")?,
            overlooked: scenario.real("overlooked")?,
            marking_deaths: scenario.real("marking_deaths")?,
            deaths: scenario.real("departures")?,
            recruitment: scenario.real("arrivals")?,
        })
    }

    /// About how many groups of like animals must be followed, each weighted by its work.
    pub(super) fn groups(&self, samples: f64, caught: f64) -> f64 {
        let (classes, school) = (self.classes.len().max(1) as f64, self.school_size as f64);
        let losses = [
            self.tag_loss,
            self.overlooked,
            self.marking_deaths,
            self.deaths,
        ];
        let kinds = if losses.iter().any(|&chance| chance > 0.0) {
            school
        } else {
            1.0
        };
        if self.catchability_cv > 0.0 {
            caught / school + samples * classes * kinds
        } else {
            20.0 * classes * (kinds * kinds).min(caught + kinds) * kinds.sqrt()
        }
    }

    /// `model` of each breach in turn, by an amount that is plausible over a whole study with so
    /// many `intervals` between samples.
    pub fn stress<M: Mechanism + 'static>(
        replicates: usize,
        intervals: usize,
        model: impl Fn(Self) -> M,
    ) -> Stress {
        let intervals = intervals.max(1) as f64;
        let tenth = 1.0 - 0.9f64.powf(1.0 / intervals);
        let with = |change: &dyn Fn(&mut Self)| {
            let mut breaches = Self::NONE;
            change(&mut breaches);
            model(breaches)
        };
        Stress::new(replicates, model(Self::NONE))
            .case(
                "10% of tags are lost by the end",
                with(&|all| all.tag_loss = tenth),
            )
            .case(
                "10% of marks are overlooked",
                with(&|all| all.overlooked = 0.1),
            )
            .case("marking kills 5%", with(&|all| all.marking_deaths = 0.05))
            .case(
                "marked animals are 25% easier to catch",
                with(&|all| all.trap_response = 1.25),
            )
            .case(
                "marked animals are 25% harder to catch",
                with(&|all| all.trap_response = 0.75),
            )
            .case(
                "half the animals are 3 times as catchable",
                with(&|all| all.classes = vec![(0.5, 1.0), (0.5, 3.0)]),
            )
            .case(
                "animals are caught in schools of 3",
                with(&|all| all.school_size = 3),
            )
            .case(
                "10% die or leave by the end",
                with(&|all| all.deaths = tenth),
            )
            .case(
                "10% more arrive by the end",
                with(&|all| all.recruitment = 0.1 / intervals),
            )
    }
}

/// The classes, with shares that add up to 1 and the uncatchable as one more.
fn classes(scenario: &Scenario) -> Result<Vec<(f64, f64)>> {
    let uncatchable = scenario.real("uncatchable")?;
    let mut classes = vec![(1.0, 1.0)];
    if scenario.has("class_catchability") || scenario.has("class_shares") {
        let catchabilities = scenario.reals("class_catchability")?;
        let count = catchabilities.len();
        if !(2..=MAX_CLASSES).contains(&count) {
            return Err(Error::usage(format!(
                "class_catchability needs from 2 to {MAX_CLASSES} classes"
            ))
            .with_remedy(
                "Join them with a slash, as in \"1/3\": a list with commas makes a grid.",
            ));
        }
        let shares = match scenario.has("class_shares") {
            true => scenario.each("class_shares", count, "class")?,
            false => vec![1.0; count],
        };
        classes = shares
            .into_iter()
            .zip(catchabilities.iter().copied())
            .collect();
    }
    let total: f64 = classes.iter().map(|(share, _)| share).sum();
    if total == 0.0 {
        return Err(Error::usage("class_shares are all 0").with_remedy("Give some class a share."));
    }
    for (share, _) in &mut classes {
        *share = *share / total * (1.0 - uncatchable);
    }
    classes.extend((uncatchable > 0.0).then_some((uncatchable, 0.0)));
    Ok(if classes.len() > 1 {
        classes
    } else {
        Vec::new()
    })
}
