//! Releases and recoveries by stratum.

use recapture::Design;

use super::Layout;

pub(super) const LAYOUT: Layout = Layout {
    about: "releases and recoveries by stratum (released, a column for each recovery stratum)",
    designs: &[Design::Stratified],
    roles: &[],
    settings: &[],
    several_files: false,
    private: false,
    recognise: |_| None,
    read: |_, _| Ok(Vec::new()),
};
