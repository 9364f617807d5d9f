//! The three counts, typed in place of a file.

use crate::definition::Counts;
use crate::study::{MAX_COUNT, Study, TwoSample};
use crate::{Error, Options, Result, Setting};

pub(super) const COUNTS: Counts = Counts {
    settings: &[
        Setting::new(
            "marked",
            "M",
            "Animals marked and released, in place of a file",
        ),
        Setting::new("caught", "C", "Animals in the second sample, marked or not"),
        Setting::new("recaptured", "R", "Marked animals in the second sample"),
    ],
    study,
};

fn study(options: &Options) -> Result<Study> {
    let count = |name: &str| {
        options.whole(name, 0..=MAX_COUNT)?.ok_or_else(|| {
            Error::usage(format!("--{name} is missing"))
                .with_remedy("Give a file, or all of --marked, --caught and --recaptured.")
        })
    };
    let study = TwoSample::new(count("marked")?, count("caught")?, count("recaptured")?);
    // Typed counts have no column for the error to name.
    study.map(Study::from).map_err(|error| {
        Error::data(error.message()).with_remedy(error.remedy().unwrap_or_default())
    })
}
