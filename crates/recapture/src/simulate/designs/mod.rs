//! Each design's generator.

mod closed;
mod lists;
mod open;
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
        Design::Closed => &closed::GENERATOR,
        Design::Removal => &removal::GENERATOR,
        Design::Lists => &lists::GENERATOR,
        Design::Open => &open::GENERATOR,
    }
}
