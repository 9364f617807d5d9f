//! Tests of the real binary, in one test binary to keep linking quick.

mod command;
mod docs;
mod released;
mod serve;
mod support;
