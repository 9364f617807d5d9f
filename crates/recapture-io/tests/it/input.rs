//! Tests of `input` through the public interface.
