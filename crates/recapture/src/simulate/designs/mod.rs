//! Each design's generator. Those that share code with their design's models live in its folder.

mod petersen;
mod removal;
mod schnabel;
mod stratified;

use super::Generator;
use crate::Design;

pub(super) fn generator(design: Design) -> &'static Generator {
    match design {
        Design::Petersen => &petersen::GENERATOR,
        Design::Schnabel => &schnabel::GENERATOR,
        Design::Stratified => &stratified::GENERATOR,
        Design::Closed => &crate::closed::simulate::GENERATOR,
        Design::Removal => &removal::GENERATOR,
        Design::Lists => &crate::lists::simulate::GENERATOR,
        Design::Open => &crate::open::simulate::GENERATOR,
    }
}
