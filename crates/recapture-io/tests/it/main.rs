//! Tests through the public interface, in one binary to keep linking quick.

mod closed;
mod convert;
mod evidence;
mod figures;
mod input;
mod lists;
mod open;
mod overview;
mod plan;
mod removal;
mod report;
mod robustness;
mod simulate;
mod stored;
mod stratified;
mod support;
