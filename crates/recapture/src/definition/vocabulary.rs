//! The simulator's one vocabulary: the keys that mean the same kind of thing in every design.
//!
//! A generator that has one of these ideas takes its key from here, and may reword it, narrow its
//! range and give it a default. `simulate --help` lists these keys, and a design's own only when
//! that design is named.

use crate::Setting;
use crate::study::{MAX_COUNT, MAX_OCCASIONS};

pub(crate) const POPULATION: Setting =
    Setting::whole("population", 1, MAX_COUNT, "Animals in the population");

pub(crate) const OCCASIONS: Setting =
    Setting::whole("occasions", 2, MAX_OCCASIONS as u64, "Occasions of capture");

pub(crate) const CAPTURE: Setting = Setting::reals(
    "capture",
    0.0,
    1.0,
    "Chance of capture, on all occasions or on each",
);

pub(crate) const SPREAD: Setting = Setting::real(
    "spread",
    0.0,
    5.0,
    "SD between animals of the log odds of capture",
)
.or("0");

pub(crate) const CATCHABILITY_CV: Setting = Setting::real(
    "catchability-cv",
    0.0,
    3.0,
    "Spread of catchability between animals, as sd / mean",
)
.or("0");

pub(crate) const TRAP_RESPONSE: Setting = Setting::real(
    "trap-response",
    0.0,
    1e3,
    "Factor on catchability once caught: above 1 trap-happy, below 1 trap-shy",
)
.or("1");

pub(crate) const TAG_LOSS: Setting =
    Setting::share("tag-loss", "Share of the marks that are lost").or("0");

pub(crate) const OVERLOOKED: Setting = Setting::share(
    "overlooked",
    "Chance that a mark on a caught animal is not seen",
)
.or("0");

pub(crate) const NOT_RELEASED: Setting = Setting::share(
    "not-released",
    "Chance that an animal caught is not released",
)
.or("0");

pub(crate) const DEPARTURES: Setting =
    Setting::share("departures", "Share of the animals that die or leave").or("0");

pub(crate) const ARRIVALS: Setting = Setting::share(
    "arrivals",
    "Animals that arrive, as a share of the population",
)
.or("0");

pub(crate) const ALL: &[Setting] = &[
    POPULATION,
    OCCASIONS,
    CAPTURE,
    SPREAD,
    CATCHABILITY_CV,
    TRAP_RESPONSE,
    TAG_LOSS,
    OVERLOOKED,
    NOT_RELEASED,
    DEPARTURES,
    ARRIVALS,
];
