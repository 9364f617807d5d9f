//! The public way in to the estimators.

use crate::study::Study;
use crate::{Analysis, Design, Group, Options, Result};

/// Estimates the population of one study.
///
/// # Errors
///
/// If an option is wrong, or the study is not of a kind that `design` takes.
pub fn analyse(design: Design, study: &Study, options: &Options) -> Result<Analysis> {
    analyse_groups(design, &[Group::new(None, Ok(study.clone()))], options)
}

/// Estimates each group's population, in parallel. A group with impossible data gets
/// `not-estimable` rows and the warning `impossible-data`, and the others carry on.
///
/// # Errors
///
/// As [`analyse`], and if no group has possible data.
pub fn analyse_groups(design: Design, groups: &[Group], options: &Options) -> Result<Analysis> {
    crate::groups::analyse(design.definition(), groups, options)
}
