//! Depletion passes.

use recapture::Design;

use super::Layout;

pub(super) const LAYOUT: Layout = Layout {
    about: "removal passes (caught, or pass1, pass2, ...)",
    designs: &[Design::Removal],
    roles: &[],
    settings: &[],
    several_files: false,
    private: false,
    recognise: |_| None,
    read: |_, _| Ok(Vec::new()),
};
