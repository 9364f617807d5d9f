//! A methods paragraph with its references, from the design's method table.

use recapture::{Analysis, Design, Estimate, Interval, Method, Outcome, words};

use super::document::Document;
use super::sums;
use crate::write::keys::gathered;

pub(super) fn write(document: &mut Document, analysis: &Analysis) {
    let outcomes = || analysis.results.iter();
    let chosen = used(
        analysis.design,
        outcomes().map(|outcome| outcome.recommended.as_str()),
    );
    let rows = outcomes().flat_map(|outcome| &outcome.estimates);
    let mut others = used(analysis.design, rows.map(|row| row.method.as_str()));
    others.retain(|other| chosen.iter().all(|method| method.name != other.name));

    let several = match analysis.results.len() {
        ..=1 => "",
        _ if sums::are_correlated(analysis) => " for each group",
        _ => " separately for each group",
    };
    let names = match cited(&chosen) {
        names if names.is_empty() => format!(
            "the {} method",
            outcomes().next().map_or("", |first| &first.recommended)
        ),
        names => words::either(&names),
    };
    let mut sentences = vec![format!(
        "Population size was estimated{several} with {names}."
    )];
    if let [only] = &analysis.results[..] {
        sentences.insert(0, format!("The data were: {}.", only.summary));
        sentences.extend(
            answer(only)
                .and_then(|row| row.model.as_ref())
                .map(|model| format!("The model was {model}.")),
        );
        sentences.extend(only.recommendation.clone());
    }
    sentences.extend(intervals(analysis));
    let (across, works) = sums::methods(analysis);
    sentences.extend(across);
    if !others.is_empty() {
        sentences.push(format!(
            "For comparison we also applied {}.",
            words::all_of(&cited(&others))
        ));
    }
    sentences.extend(checks(analysis));
    sentences.push(format!(
        "Calculations were made with recapture {}.",
        analysis.version
    ));
    document.lesser_section("Methods", |section| {
        section.paragraph(&sentences.join(" "));
        describe(section, analysis.design, &[chosen, others].concat(), &works);
    });
}

/// The lines of the method table that `names` mention.
pub(super) fn used<'a>(design: Design, names: impl Iterator<Item = &'a str>) -> Vec<Method> {
    let names: rustc_hash::FxHashSet<&str> = names.collect();
    let mut methods = design.methods();
    methods.retain(|method| names.contains(method.name));
    methods
}

/// What each method is, and the works that they cite, with `works`.
pub(super) fn describe(
    document: &mut Document,
    design: Design,
    methods: &[Method],
    works: &[&'static str],
) {
    let lines = methods
        .iter()
        .map(|method| format!("{}: {}", method.name, method.description));
    document.list(&lines.collect::<Vec<_>>());
    let mut references = design.references().to_vec();
    references.retain(|reference| {
        methods
            .iter()
            .any(|method| cites(method.citation, reference))
    });
    references.extend(works);
    references.sort_unstable();
    if !references.is_empty() {
        document.section("References", |section| section.list(&references));
    }
}

/// Whether a citation, of one work or several, has the first author and the year of `reference`.
fn cites(citation: &str, reference: &str) -> bool {
    let mut parts = reference.split(|letter: char| !letter.is_alphanumeric());
    let is_year = |part: &&str| part.len() >= 4 && part.starts_with(['1', '2']);
    let (author, year) = (parts.next(), parts.find(is_year));
    author
        .zip(year)
        .is_some_and(|(author, year)| citation.contains(author) && citation.contains(year))
}

/// `the chapman method (Chapman 1951)`.
fn cited(methods: &[Method]) -> Vec<String> {
    let phrase = |method: &Method| match method.citation.replace(['(', ')'], "").as_str() {
        "" => format!("the {} method", method.name),
        citation => format!("the {} method ({citation})", method.name),
    };
    methods.iter().map(phrase).collect()
}

fn answer(outcome: &Outcome) -> Option<&Estimate> {
    outcome
        .population()
        .or(outcome.sizes().find(|row| row.interval.is_some()))
}

fn intervals(analysis: &Analysis) -> Option<String> {
    let rows = || analysis.results.iter().filter_map(answer);
    let level = words::level(rows().find_map(|row| row.level)?);
    let kinds = gathered(rows().filter_map(|row| row.interval), |kind| {
        in_words(*kind)
    });
    let kinds: Vec<String> = kinds.into_iter().map(|(kind, _)| kind).collect();
    Some(format!(
        "Limits are {level} {} intervals.",
        words::either(&kinds)
    ))
}

fn in_words(kind: Interval) -> String {
    match kind {
        Interval::Credible => "Bayesian credible".to_owned(),
        Interval::Poisson | Interval::PoissonQuantile | Interval::Manly => {
            format!(
                "{} confidence",
                crate::write::view::capitalised(kind.name())
            )
        }
        _ => format!("{} confidence", kind.name()),
    }
}

fn checks(analysis: &Analysis) -> Option<String> {
    let checks = analysis.results.iter().flat_map(|outcome| &outcome.checks);
    let names: Vec<String> = gathered(checks, |check| check.name.clone())
        .into_iter()
        .map(|(name, _)| name)
        .collect();
    let noun = if names.len() == 1 { "test" } else { "tests" };
    (!names.is_empty()).then(|| {
        format!(
            "Assumptions were examined with the {} {noun}.",
            words::all_of(&names)
        )
    })
}
