//! The Jolly–Seber summary table.

use recapture::Design;

use super::Layout;

pub(super) const LAYOUT: Layout = Layout {
    about: "a Jolly–Seber summary table (n, m, R, r, z)",
    designs: &[Design::Open],
    roles: &[],
    settings: &[],
    several_files: false,
    private: false,
    recognise: |_| None,
    read: |_, _| Ok(Vec::new()),
};
