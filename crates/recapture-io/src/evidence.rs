//! Which design `estimate` runs, where a file's shape would serve several.

use recapture::interface::Turnover;
use recapture::study::{Histories, Study};
use recapture::{Design, ErrorKind, Options, Result, words};

use crate::Request;
use crate::read::{self, Reading};

/// The most days for which a population is taken to be closed.
const YEAR: u32 = 366;
/// The fewest occasions that tell a death from a miss.
const OPEN_OCCASIONS: usize = 3;

/// What the data may show, in order of precedence: the design that it calls for, and a test that
/// gives the reason, to follow "because".
type Rule = (Design, fn(&Reading) -> Option<String>);

const RULES: [Rule; 3] = [
    (Design::Petersen, two_occasions),
    (Design::Open, years),
    (Design::Open, turnover),
];

/// Reads the files for the design that the options name, or else the one that the data call for.
pub(crate) fn read(request: &Request) -> Result<Reading> {
    let options = &request.options;
    let file = read::recognise(request, None)?;
    let plain = file.read()?;
    let (design, reason) = if names_a_design(options) {
        let serving = Design::ALL.iter().copied().filter(|&of| file.serves(of));
        let mut fitting = [plain.design].into_iter().chain(serving);
        match fitting.find(|&design| takes(design, options)) {
            Some(design) if design != plain.design => return file.read_for(design),
            _ => return Ok(plain),
        }
    } else {
        let rules = RULES.iter().filter(|(design, _)| file.serves(*design));
        let mut found = rules.filter_map(|(design, test)| Some((*design, test(&plain)?)));
        match found.next() {
            Some(found) if matches!(plain.design, Design::Closed | Design::Schnabel) => found,
            _ => return Ok(plain),
        }
    };
    let mut reading = match file.read_for(design) {
        Err(error) if error.kind() == ErrorKind::Data => return Ok(plain),
        reading => reading?,
    };
    reading.lines.push(match design {
        Design::Petersen => format!("This is `recapture {design}`, because {reason}."),
        _ => format!(
            "This is `recapture {design}`, because {reason}. To take the population as closed all \
             the same, use `recapture {}`.",
            plain.design
        ),
    });
    Ok(reading)
}

/// Whether the options have a method, or a setting that not every design takes.
fn names_a_design(options: &Options) -> bool {
    options.get("method").is_some() || !Design::ALL.iter().all(|&design| takes(design, options))
}

/// Whether `design` has every method and design's setting that the options name.
fn takes(design: Design, options: &Options) -> bool {
    let has = |design: &Design, name: &str| design.settings().iter().any(|of| of.name == name);
    let is_foreign = |name| !has(&design, name) && Design::ALL.iter().any(|of| has(of, name));
    let is_own = |name: &&str| {
        let mut known = design.methods().into_iter().map(|method| method.name);
        name.eq_ignore_ascii_case("all") || known.any(|of| of.eq_ignore_ascii_case(name))
    };
    options.list("method").iter().all(is_own) && !options.iter().any(|(name, _)| is_foreign(name))
}

fn studies(reading: &Reading) -> impl Iterator<Item = &Study> + Clone {
    (reading.groups.iter()).filter_map(|group| group.study.as_ref().ok())
}

fn histories(reading: &Reading) -> impl Iterator<Item = &Histories> {
    studies(reading).filter_map(|study| match study {
        Study::Histories(histories) => Some(histories),
        _ => None,
    })
}

fn two_occasions(reading: &Reading) -> Option<String> {
    let has_two = |study: &Study| match study {
        Study::Histories(histories) => histories.occasions() == 2,
        Study::Series(series) => matches!(series.samples(), [first, _] if first.marked() == 0),
        _ => false,
    };
    (studies(reading).next().is_some() && studies(reading).all(has_two))
        .then(|| "there are two occasions".to_owned())
}

fn years(reading: &Reading) -> Option<String> {
    let is_long = reading.span.is_some_and(|days| days > YEAR);
    (is_long && histories(reading).any(|of| of.occasions() >= OPEN_OCCASIONS)).then(|| {
        "the captures run over more than a year, in which animals are born and die".to_owned()
    })
}

fn turnover(reading: &Reading) -> Option<String> {
    let turnover = Turnover::of(histories(reading));
    turnover.p().filter(|_| turnover.is_clear()).map(|p| {
        format!(
            "animals are caught less often the longer ago they were marked ({}), as when they die \
             or leave",
            words::p_value(p)
        )
    })
}
