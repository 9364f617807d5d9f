//! Tests of `report` through the public interface.
