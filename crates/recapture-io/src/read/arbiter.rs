//! Ranking the shapes' claims to a table.
//!
//! The order is fixed:
//!
//! 1. the user's word: the shape serves the command, has every role that `--column` gives, and
//!    serves a design with the `--method` that is asked for;
//! 2. its rows are what the survey found the table's rows to be;
//! 3. its [`Evidence`], in which roles matched by name outrank a likeness of values;
//! 4. the number of columns that it explains.
//!
//! The next claim is kept if it is close, so that no tie is settled in silence.

use std::cmp::Reverse;

use recapture::Design;

use super::claim::{Claim, Evidence, Shape};
use super::survey::Survey;
use super::{assemble, shapes};

/// A shape and its claim.
#[derive(Clone)]
pub(super) struct Bid {
    pub shape: &'static Shape,
    pub claim: Claim,
    /// Whether it is a fair reading for the method that the user names.
    has_method: bool,
    fits_grain: bool,
}

/// The best claim to a table, and the next if it is close.
#[derive(Clone)]
pub(super) struct Verdict {
    pub best: Bid,
    pub rival: Option<Bid>,
}

impl Bid {
    fn rank(&self) -> (bool, bool, Evidence, usize) {
        (
            self.has_method,
            self.fits_grain,
            self.claim.evidence,
            self.claim.explained(),
        )
    }

    /// Whether nothing tells the two apart.
    pub fn is_level_with(&self, other: &Self) -> bool {
        self.rank() == other.rank()
    }

    /// Whether it is level with `best`, or a fair reading for another design.
    fn rivals(&self, best: &Self) -> bool {
        let is_fair = self.has_method == best.has_method
            && self.fits_grain
            && self.claim.evidence > Evidence::Slight;
        self.is_level_with(best) || (is_fair && self.claim.design != best.claim.design)
    }
}

/// The shapes that the command for `design` reads.
pub(super) fn shapes_for(design: Option<Design>) -> impl Iterator<Item = &'static Shape> + Clone {
    let is_read = move |shape: &&Shape| design.is_none_or(|design| assemble::serves(shape, design));
    shapes::ALL.iter().copied().filter(is_read)
}

pub(super) fn decide(survey: &Survey) -> Option<Verdict> {
    let source = survey.source;
    let methods = source.options.list("method");
    let has_method = |shape: &Shape| {
        let designs = Design::ALL
            .iter()
            .filter(|&&design| assemble::serves(shape, design));
        let mut own = designs.flat_map(|design| design.methods());
        !methods.is_empty() && own.any(|method| methods.contains(&method.name))
    };
    let is_told = source.given_roles().next().is_some();
    let bid = |shape: &'static Shape| {
        let fits_grain = shape.grains.is_empty() || shape.grains.contains(&survey.grain());
        let mut claim = (fits_grain || is_told).then(|| (shape.claim)(survey))??;
        claim.design = source.wanted.unwrap_or(claim.design);
        Some(Bid {
            has_method: fits_grain && claim.evidence > Evidence::Slight && has_method(shape),
            shape,
            claim,
            fits_grain,
        })
    };
    let mut bids: Vec<Bid> = shapes_for(source.wanted)
        .filter(|shape| shape.several_files == (source.files.len() > 1))
        .filter(|shape| source.given_roles().all(|name| shape.has_role(name)))
        .filter_map(bid)
        .collect();
    bids.sort_by_cached_key(|bid| Reverse(bid.rank()));
    let mut bids = bids.into_iter();
    let best = bids.next()?;
    let rival = bids.find(|bid| bid.rivals(&best));
    Some(Verdict { best, rival })
}
