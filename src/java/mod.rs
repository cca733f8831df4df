//! Java sources and class files, read into types and resolved calls.

pub mod classpath;
pub mod encoding;
mod facts;
mod kind;
mod lexical;
mod parser;
mod program;
pub mod source;
pub mod syntax;
mod types;

pub use facts::*;
pub use program::{Analysis, Program};
pub use types::{ClassId, MethodId, Primitive, Type};
