//! Tests of `convert` through the public interface.
