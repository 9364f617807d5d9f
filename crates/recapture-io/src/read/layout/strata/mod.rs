//! Releases and recoveries by stratum: a labelled [`matrix`], [`spas`]'s bare one, or a tag [`log`].

mod log;
mod matrix;
mod spas;

use recapture::Design;

use super::Layout;
use crate::read::roles::Role;

pub(super) const LAYOUT: Layout = Layout {
    about: "releases and recoveries by stratum (released, a column for each recovery stratum, and \
            a last row examined)",
    designs: &[Design::Stratified],
    roles: &[
        matrix::RELEASED,
        RELEASE,
        RECOVERY,
        log::STRATUM,
        log::EVENT,
        log::TAG,
        log::FREQUENCY,
    ],
    settings: &[],
    several_files: false,
    private: false,
    recognise: |source| {
        let fit = matrix::recognise(source)
            .max(spas::recognise(source))
            .max(log::recognise(source));
        Some((Design::Stratified, fit?))
    },
    read: |source, account| {
        if spas::recognise(source).is_some() {
            spas::read(source, account)
        } else if log::recognise(source) > matrix::recognise(source) {
            log::read(source, account)
        } else {
            matrix::read(source, account)
        }
    },
};

const RELEASE: Role = Role::new(
    "release",
    &[
        "release stratum",
        "tagging stratum",
        "marking stratum",
        "tag stratum",
        "mark stratum",
        "stratum at release",
        "stratum released",
        "release",
        "release week",
        "tagging week",
        "week tagged",
    ],
);
const RECOVERY: Role = Role::new(
    "recovery",
    &[
        "recovery stratum",
        "recapture stratum",
        "recap stratum",
        "stratum at recovery",
        "stratum recovered",
        "recovery",
        "recovery week",
        "recapture week",
        "week recovered",
    ],
);
