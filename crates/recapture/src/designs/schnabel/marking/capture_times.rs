//! Catching a set number of animals that differ in catchability.
//!
//! Each school (an animal alone is a school of one) would be caught after an exponential time
//! whose rate is its catchability, and the sample is the first so many. Like schools form a group,
//! of which a binomial number is caught in any span of time. So a span that holds enough is drawn
//! and then cut down, in a few draws a group however large the counts are.

use crate::numeric::random::Stream;

/// Schools that are alike.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Group {
    pub schools: u64,
    /// Animals in each school.
    pub size: u64,
    /// Marked animals in each school.
    pub marked: u64,
    pub catchability: f64,
    pub was_caught: bool,
}

impl Group {
    pub fn with_schools(self, schools: u64) -> Self {
        Self { schools, ..self }
    }
}

/// What a catch must hold.
#[derive(Debug, Clone, Copy)]
pub(super) enum Quota {
    Animals(u64),
    Marked(u64),
    Unmarked(u64),
}

impl Quota {
    pub fn wanted(self) -> u64 {
        let (Self::Animals(wanted) | Self::Marked(wanted) | Self::Unmarked(wanted)) = self;
        wanted
    }

    /// How many of one school count towards it.
    pub fn worth(self, group: &Group) -> u64 {
        match self {
            Self::Animals(_) => group.size,
            Self::Marked(_) => group.marked,
            Self::Unmarked(_) => group.size - group.marked,
        }
    }
}

/// So many schools of the group at this index.
pub(super) type Part = (usize, u64);

/// The schools of each group that would be caught within `span`.
pub(super) fn caught_within(
    groups: &[Group],
    span: f64,
    stream: &mut Stream,
    parts: &mut Vec<Part>,
) {
    for (index, group) in groups.iter().enumerate() {
        let exposure = group.catchability * span;
        let count = if group.schools == 1 {
            // 1 − e⁻ˣ is below x, which settles most single schools without the exponential.
            let draw = stream.uniform();
            u64::from(draw < exposure && draw < -(-exposure).exp_m1())
        } else {
            stream.binomial(group.schools, -(-exposure).exp_m1())
        };
        parts.extend((count > 0).then_some((index, count)));
    }
}

/// Of `parts`, all caught within `span`, those caught until they are worth `wanted`; all if they
/// are worth less.
pub(super) fn earliest(
    groups: &[Group],
    mut parts: Vec<Part>,
    mut span: f64,
    (quota, mut wanted): (Quota, u64),
    stream: &mut Stream,
) -> Vec<Part> {
    let worth = |&(index, schools): &Part| schools * quota.worth(&groups[index]);
    let (mut taken, mut early, mut late) = (Vec::new(), Vec::new(), Vec::new());
    loop {
        let total: u64 = parts.iter().map(worth).sum();
        let schools: u64 = parts.iter().map(|(_, schools)| schools).sum();
        let is_just_enough = total == wanted && parts.iter().all(|part| worth(part) > 0);
        if total < wanted || is_just_enough || schools == 1 {
            taken.append(&mut parts);
            return taken;
        }
        let least = 1.0 / (schools + 1) as f64;
        let cut = (wanted as f64 / (total + 1) as f64)
            .max(least)
            .min(1.0 - least);
        for (index, schools) in parts.drain(..) {
            let count = stream.binomial(
                schools,
                chance_before(cut, groups[index].catchability * span),
            );
            early.extend((count > 0).then_some((index, count)));
            late.extend((count < schools).then_some((index, schools - count)));
        }
        let gained: u64 = early.iter().map(worth).sum();
        if gained < wanted {
            (wanted, span) = (wanted - gained, span * (1.0 - cut));
            taken.append(&mut early);
            parts.append(&mut late);
        } else {
            span *= cut;
            parts.append(&mut early);
            late.clear();
        }
    }
}

/// The chance that a capture within a span of this `exposure` comes in the share `cut` of it.
fn chance_before(cut: f64, exposure: f64) -> f64 {
    if exposure < 1e-12 {
        cut
    } else {
        (-cut * exposure).exp_m1() / (-exposure).exp_m1()
    }
}
