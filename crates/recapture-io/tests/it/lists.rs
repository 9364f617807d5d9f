//! Tests of `lists` through the public interface.
