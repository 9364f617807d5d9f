//! Tests of `open` through the public interface.
