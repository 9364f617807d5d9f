//! Tests of `simulate` through the public interface.
