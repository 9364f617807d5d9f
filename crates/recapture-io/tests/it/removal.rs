//! Tests of `removal` through the public interface.
