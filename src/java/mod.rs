//! Java sources and class files, read into types and resolved calls.

pub mod encoding;
mod kind;
mod lexical;
mod parser;
pub mod source;
pub mod syntax;
