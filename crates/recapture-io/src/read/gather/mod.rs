//! What several shapes do alike in going from cells to data.

pub(super) mod beside;
pub(super) mod catches;
pub(super) mod dated;
pub(super) mod encounters;
pub(super) mod identity;
pub(super) mod labelled;
pub(super) mod log;
pub(super) mod occasions;
pub(super) mod order;
pub(super) mod people;
pub(super) mod populations;
pub(super) mod records;
pub(super) mod schedule;
pub(super) mod studies;
pub(super) mod tag_checks;
pub(super) mod times;
