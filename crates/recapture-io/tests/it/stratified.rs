//! Tests of `stratified` through the public interface.
