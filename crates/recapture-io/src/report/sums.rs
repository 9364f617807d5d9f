//! The part of the methods paragraph that says how sums, ratios and the like were made.

use recapture::{Analysis, Outcome, Quantity};

use crate::write::keys;

const HANKIN: &str = "Hankin (1984). Multistage sampling designs in fisheries research: applications in small streams. Canadian Journal of Fisheries and Aquatic Sciences 41, 1575–1591.";
const ZOU_AND_DONNER: &str = "Zou and Donner (2008). Construction of confidence limits about effect measures: a general approach. Statistics in Medicine 27, 1693–1702.";

/// Whether the groups' estimates rest on coefficients that they share.
pub(super) fn are_correlated(analysis: &Analysis) -> bool {
    analysis.total.iter().any(|total| {
        let mut rows = total.estimates.iter();
        rows.any(|row| row.quantity == Quantity::Coefficient && row.method == total.recommended)
    })
}

fn has<'a>(outcomes: impl Iterator<Item = &'a Outcome>, quantity: Quantity) -> bool {
    (outcomes.flat_map(|outcome| &outcome.estimates)).any(|row| row.quantity == quantity)
}

/// A sentence or two for each kind of figure that the analysis has, and the works that they cite.
pub(super) fn methods(analysis: &Analysis) -> (Vec<String>, Vec<&'static str>) {
    let sums = || keys::total(analysis).into_iter().chain(&analysis.subtotals);
    let (mut sentences, mut works) = (Vec::new(), Vec::new());
    let mut say = |sentence: &str| sentences.push(sentence.to_owned());
    if sums().next().is_some() && are_correlated(analysis) {
        say(
            "The groups' estimates were added for the totals. They share a chance of capture, so the limits of their sums and ratios allow for their correlation.",
        );
    } else if sums().next().is_some() {
        say(
            "The groups were taken to be independent. Their estimates were added for the totals, whose limits combine the groups' own (Zou and Donner 2008).",
        );
        works.push(ZOU_AND_DONNER);
    }
    if has(sums(), Quantity::Density) {
        say("The density of a total is the sum of the populations over the sum of the areas.");
    }
    if has(sums(), Quantity::ExpandedSize) {
        say(
            "That density was expanded to the whole, of which the groups were taken to be a random sample, with the variance between groups as well as within them (Hankin 1984).",
        );
        works.push(HANKIN);
    }
    if !analysis.changes.is_empty() {
        let time = analysis.time.as_deref().unwrap_or("time");
        say(&format!(
            "The change in each {time} is the ratio of its total to that of the {time} before, over the groups present in both, and the trend is the mean factor per {time}."
        ));
    }
    if has(analysis.results.iter(), Quantity::Biomass) {
        say(
            "Biomass is the population times the mean weight of the animals weighed, in the unit of those weights, and its limits allow for the error in both.",
        );
    }
    if has(analysis.results.iter(), Quantity::Completeness) {
        say(
            "Completeness is the number listed as a share of the estimated population, and its limits follow from the population's.",
        );
    }
    (sentences, works)
}
