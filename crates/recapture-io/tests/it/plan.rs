//! Tests of `plan` through the public interface.
