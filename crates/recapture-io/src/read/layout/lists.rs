//! Overlapping lists.

use recapture::Design;

use super::Layout;

pub(super) const LAYOUT: Layout = Layout {
    about: "overlapping lists (a 0/1 column for each list, or id and list)",
    designs: &[Design::Lists],
    roles: &[],
    settings: &[],
    several_files: true,
    private: true,
    recognise: |_| None,
    read: |_, _| Ok(Vec::new()),
};
