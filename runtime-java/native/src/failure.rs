//! Why a native function gives no answer.

#[derive(Debug, PartialEq)]
pub enum Failure {
    /// The call cannot be checked or is not permitted: a `SecurityException`.
    Refusal(String),
    /// A program misused `JavaLaSCO`: an `IllegalArgumentException`.
    Misuse(String),
    /// The JVM already has an exception to throw.
    Pending,
}

pub type Result<T> = std::result::Result<T, Failure>;

impl Failure {
    /// For what only a runtime that disagrees with the generated code could cause.
    pub fn internal(what: &str) -> Self {
        Self::Refusal(format!("internal error in the LaSCO runtime: {what}"))
    }
}
