//! Which model to report, and which others the data leave in the running.
//!
//! There are three families: animals alike, animals that respond to capture, and animals that
//! differ. A test says whether each needs an effect of time, and another whether it fits better than
//! the first family does. Choosing by tests makes the chosen model's own interval too narrow, so it
//! is stretched over those of its rivals.

use super::data::Data;
use super::effects::{self, Test, likelihood_ratio, variance_ratio};
use super::methods::{M0, MB, MBH, MH_CHAO, MH_NORMAL, MT, MTB_FULL, MTH_NORMAL};
use super::ranking::aicc;
use crate::{Check, Result, words};

/// The plain model stays a rival until its AICc is this far behind, which is about p = 0.003.
const PLAIN_MARGIN: f64 = 7.0;
/// Behaviour and heterogeneity, which mimic each other, stay rivals within this difference.
const RIVAL_MARGIN: f64 = 2.0;
/// A response without time stays a rival of `mt`, which can mimic it, within this difference.
const MIMIC_MARGIN: f64 = 4.0;

/// The models of a response to capture, without an effect of time and with one.
pub(super) const RESPONDING: [&str; 2] = [MB, MTB_FULL];

const NO_RESPONSE: &str = "There is no sign that capture changes the chance of being caught again";
const HAPPY: &str = "Marked animals were easier to catch than unmarked ones: they seem trap-happy";
const SHY: &str = "Marked animals were harder to catch than unmarked ones: they seem trap-shy";
const MIMICKED: &str = "Marked and unmarked animals were not equally easy to catch: differences \
                        between animals explain this better than a response to capture";

/// What the chance of capture depends on, besides the occasion.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Effect {
    None,
    Behaviour,
    Heterogeneity,
    Both,
}

/// A family's model, with or without time.
#[derive(Debug, Clone, Copy)]
struct Family {
    method: &'static str,
    time: Option<Test>,
    /// Against the model in which animals are alike.
    test: Option<Test>,
    aicc: f64,
}

type Comparison = fn(&Data, &str, &str) -> Result<Option<Test>>;

impl Family {
    fn new(data: &Data, [constant, timed]: [&'static str; 2], compare: Comparison) -> Result<Self> {
        let time = likelihood_ratio(data, constant, timed)?;
        let (method, plain) = if holds(time) {
            (timed, MT)
        } else {
            (constant, M0)
        };
        let test = match data.all.useful_occasions() {
            ..3 => None,
            _ => compare(data, plain, method)?,
        };
        Ok(Self {
            method,
            time,
            test,
            aicc: aicc(data, method)?,
        })
    }

    fn is_within(&self, margin: f64, of: &Self) -> bool {
        self.aicc < of.aicc + margin
    }
}

fn holds(test: Option<Test>) -> bool {
    test.is_some_and(Test::is_significant)
}

#[derive(Debug)]
pub(super) struct Selection {
    pub method: &'static str,
    pub effect: Effect,
    /// The methods whose intervals the default one takes in.
    pub rivals: Vec<&'static str>,
    /// The models of the effects that were tested for and not found.
    pub passed_over: Vec<&'static str>,
    pub checks: Vec<Check>,
    /// Follows "because".
    reason: String,
}

impl Selection {
    pub fn new(data: &Data) -> Result<Self> {
        let plain = Family::new(data, [M0, MT], |_, _, _| Ok(None))?;
        let responding = Family::new(data, RESPONDING, likelihood_ratio)?;
        let differing = Family::new(data, [MH_NORMAL, MTH_NORMAL], variance_ratio)?;
        let (chosen, effect) = match (holds(responding.test), holds(differing.test)) {
            (false, false) => (plain, Effect::None),
            (true, true) if differing.aicc < responding.aicc => (differing, Effect::Heterogeneity),
            (true, _) => (responding, Effect::Behaviour),
            (false, true) => (differing, Effect::Heterogeneity),
        };
        let mut selection = Self {
            method: chosen.method,
            effect,
            rivals: vec![],
            passed_over: vec![],
            checks: vec![],
            reason: String::new(),
        };
        if effect != Effect::None && plain.is_within(PLAIN_MARGIN, &chosen) {
            selection.rivals.push(plain.method);
        }
        for other in [responding, differing] {
            let margin = if effect == Effect::None {
                0.0
            } else {
                RIVAL_MARGIN
            };
            match other.test {
                Some(_) if other.method == chosen.method => {}
                Some(_) if other.is_within(margin, &chosen) && other.is_within(0.0, &plain) => {
                    selection.rivals.push(other.method);
                }
                Some(_) if effect == Effect::None => selection.passed_over.push(other.method),
                _ => {}
            }
        }
        let is_mimicked = chosen.method == MT && responding.test.is_some();
        if is_mimicked && aicc(data, MB)? < chosen.aicc + MIMIC_MARGIN {
            selection.passed_over.retain(|&method| method != MB);
            selection.rivals.retain(|&method| method != MB);
            selection.rivals.push(MB);
        }
        selection.checks.extend(chosen.time.map(|test| {
            test.check(
                "time",
                "There is no sign that the chance of capture varied between occasions",
                "The chance of capture varied between occasions",
            )
        }));
        let has_time = holds(chosen.time);
        let responds = selection.check_behaviour(data, &responding, has_time)?;
        let differ = selection.check_heterogeneity(data, &differing);
        selection.settle(data, has_time, responds && differ)?;
        Ok(selection)
    }

    /// Whether there is a response that heterogeneity does not explain.
    fn check_behaviour(&mut self, data: &Data, family: &Family, has_time: bool) -> Result<bool> {
        let is_mimicked = self.effect == Effect::Heterogeneity;
        let direct = (is_mimicked && !has_time).then(|| effects::first_captures(data));
        let (test, finding) = match direct.flatten() {
            Some(test) => (Some(test), if test.statistic > 0.0 { HAPPY } else { SHY }),
            None if is_mimicked => (family.test, MIMICKED),
            None => {
                let plain = data.fit(if holds(family.time) { MT } else { M0 })?;
                let is_happy = data.fit(family.method)?.size.extended() > plain.size.extended();
                (family.test, if is_happy { HAPPY } else { SHY })
            }
        };
        self.checks
            .extend(test.map(|test| test.check("behaviour", NO_RESPONSE, finding)));
        Ok(holds(test) && finding != MIMICKED)
    }

    /// Whether there are differences that a response does not explain.
    fn check_heterogeneity(&mut self, data: &Data, family: &Family) -> bool {
        let test = match self.effect {
            Effect::Behaviour => effects::recaptures(data),
            _ => family.test,
        };
        self.checks.extend(test.map(|test| {
            test.check(
                "heterogeneity",
                "There is no sign that some animals are easier to catch than others",
                "Some animals are easier to catch than others",
            )
        }));
        holds(test)
    }

    /// Deals with the cases that the three families do not, and words the reason.
    fn settle(&mut self, data: &Data, has_time: bool, has_both: bool) -> Result<()> {
        if has_both {
            self.effect = Effect::Both;
            if !has_time && data.fit(MBH)?.size.estimate().is_some() {
                self.prefer(MBH);
            }
        }
        let found = [
            has_time.then_some("occasions differ"),
            self.effect
                .has(Effect::Behaviour)
                .then_some("animals respond to capture"),
            self.effect
                .has(Effect::Heterogeneity)
                .then_some("animals differ in catchability"),
        ];
        let found: Vec<&str> = found.into_iter().flatten().collect();
        self.reason = match found[..] {
            _ if data.histories.is_some() && data.all.useful_occasions() < 3 => {
                self.method = MT;
                "it takes three occasions to test for anything more".to_owned()
            }
            [] => "the tests find no need for anything more than one chance of capture".to_owned(),
            _ => format!("the tests find that {}", words::all_of(&found)),
        };
        if self.effect == Effect::Heterogeneity {
            let profile = data.fit(self.method)?.profile.as_ref();
            if profile.is_some_and(|profile| profile.reaches(f64::INFINITY, data.task.level)) {
                self.reason += &format!(
                    ", and {} sets no upper limit. It is a lower bound",
                    self.method
                );
                self.prefer(MH_CHAO);
            } else {
                self.rivals.push(MH_CHAO);
            }
        }
        Ok(())
    }

    fn prefer(&mut self, method: &'static str) {
        self.rivals
            .push(std::mem::replace(&mut self.method, method));
    }

    /// Recommends `method` with its own interval, whatever the tests found.
    pub fn overrule(&mut self, method: &'static str, reason: String) {
        (self.method, self.reason) = (method, reason);
        self.rivals.clear();
    }

    /// The recommendation, given the rivals that widened the interval.
    pub fn explain(&self, widened_by: &[&str]) -> String {
        let mut text = format!("{} is recommended because {}.", self.method, self.reason);
        if !widened_by.is_empty() {
            let rivals = words::all_of(widened_by);
            text += &format!(
                " Its interval is widened to allow for {rivals}, which the data do not rule out."
            );
        }
        text
    }
}

impl Effect {
    pub fn has(self, part: Self) -> bool {
        self == part || self == Self::Both
    }
}
