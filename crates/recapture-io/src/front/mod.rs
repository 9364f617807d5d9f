//! The page's back end, whatever carries its messages: the catalogue that its forms are built
//! from, and the calls that it makes. It is no part of the stable Rust interface.

mod call;
mod catalogue;

use recapture::Setting;
use recapture::interface::Kind;

pub use call::{Answer, Call, MAX_CALL};
pub use catalogue::catalogue;

/// No option of a call may name a file on this computer, say how many threads it gets, or ask a
/// simulation for a data file, whose size has no useful limit.
fn is_offered(setting: &Setting) -> bool {
    !["threads", "data", "estimates"].contains(&setting.name) && setting.kind != Kind::File
}
