//! Tests of `figures` through the public interface.
