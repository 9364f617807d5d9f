//! Tests of `closed` through the public interface.
