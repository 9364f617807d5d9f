//! The headers of releases and recoveries by stratum.

use crate::read::roles::Role;

pub(crate) const RELEASE: Role = Role::new(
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
        "markierungswoche",
        "semaine marquage",
        "strate marquage",
        "semana marcado",
        "estrato marcado",
        "semana marcacao",
        "estrato marcacao",
    ],
);
pub(crate) const RECOVERY: Role = Role::new(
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
        "wiederfangwoche",
        "semaine recapture",
        "strate recapture",
        "semana recaptura",
        "estrato recaptura",
    ],
);

pub(crate) const MARKS_RELEASED: Role = Role::new(
    "released",
    &[
        "released",
        "releases",
        "marks released",
        "marked released",
        "tags released",
        "tagged and released",
        "marked and released",
        "tagged",
        "marked",
        "tags applied",
        "tags",
        "marks",
        "markiert",
        "freigelassen",
        "marques",
        "relaches",
        "marcados",
        "liberados",
        "n1",
        "marked estimate",
        "markierte",
        "ausgesetzt",
        "soltos",
    ],
);
pub(crate) const EXAMINED: &[&str] = &[
    "examined",
    "caught",
    "catch",
    "captured",
    "inspected",
    "checked",
    "sampled",
    "carcasses",
    "carcasses examined",
    "examined for marks",
    "untersucht",
    "gefangen",
    "examines",
    "examinados",
    "capturados",
];

pub(crate) const TAG: Role = Role::new(
    "id",
    &["id", "tag", "tag id", "pit tag", "tag code", "animal"],
);
pub(crate) const FREQUENCY: Role =
    Role::new("freq", &["freq", "frequency", "count", "n", "number"]);
pub(crate) const EVENT: Role = Role::new(
    "event",
    &[
        "event",
        "event type",
        "type",
        "sample",
        "phase",
        "occasion",
        "status",
        "action",
        "counts",
        "anzahl",
        "effectif",
        "frecuencia",
        "frequencia",
    ],
);
pub(crate) const STRATUM: Role = Role::new(
    "stratum",
    &[
        "stratum", "strata", "week", "period", "site", "reach", "area", "section", "location",
        "day", "date", "woche", "strate", "semaine", "estrato", "semana",
    ],
);

/// The labels of a row of the animals examined that had no mark.
pub(crate) const UNMARKED_ROWS: &[&str] = &[
    "unmarked",
    "untagged",
    "untagged in sample",
    "unmarked in sample",
    "unmarked in catch",
    "unmarked caught",
    "caught unmarked",
    "not marked",
    "without marks",
    "u2",
    "unmarkiert",
    "unmarkierte",
    "non marques",
    "sin marca",
    "sin marcar",
    "nao marcados",
    "sem marca",
];

/// Parts of the name of a column that divides a run in time: `jweek`.
pub(crate) const WEEK_STEMS: &[&str] = &["week", "strat", "woche", "semaine", "semana"];
