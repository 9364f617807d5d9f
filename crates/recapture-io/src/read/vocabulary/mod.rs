//! The headers that mean each role, in lower case without accents, the surest first.
//!
//! They are in English, and then in German, French, Spanish and Portuguese.

pub(super) mod aliases;
pub(super) mod animals;
mod bare;
pub(super) mod counts;
pub(super) mod lists;
pub(super) mod passes;
mod shown;
pub(super) mod strata;
pub(super) mod times;

/// The names of columns of free text, which are no labels or covariates.
pub(crate) const REMARKS: &[&str] = &[
    "notes",
    "note",
    "comments",
    "comment",
    "remarks",
    "remark",
    "observations",
    "bemerkung",
    "bemerkungen",
    "kommentar",
    "remarque",
    "remarques",
    "commentaire",
    "commentaires",
    "notas",
    "observaciones",
    "comentarios",
    "observacoes",
];

/// The names of columns that label their rows even when they hold numbers.
pub(crate) const NUMBERED: &[&str] = &[
    "site", "year", "id", "group", "station", "plot", "pond", "lake", "reach", "section",
    "stratum", "study", "trial", "sample",
];

pub(crate) const PLACES: &[&str] = &[
    "site",
    "site id",
    "site name",
    "station",
    "reach",
    "section",
    "stream",
    "river",
    "lake",
    "pond",
    "plot",
    "location",
    "transect",
    "standort",
    "gewasser",
    "teich",
    "lieu",
    "etang",
    "mare",
    "riviere",
    "sitio",
    "localidad",
    "estanque",
    "rio",
    "parcela",
    "local",
    "localidade",
    "lagoa",
];
/// Columns whose values share a site's passes.
pub(crate) const KINDS: &[&str] = &[
    "species",
    "spp",
    "sp",
    "species code",
    "taxon",
    "common name",
    "age",
    "age class",
    "size class",
    "life stage",
    "stage",
    "sex",
];
