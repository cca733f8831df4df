//! Tests of the engine through its public interface.

mod generate;
mod harness;
mod properties;
mod specification;
