//! The functions of one operand, and what the tests on paths, addresses and patterns mean.

pub(crate) mod address;
pub(crate) mod path;
mod pattern;
mod url;

use std::path::Path;
use std::sync::Arc;

pub use pattern::Pattern;
pub(crate) use pattern::{PatternBudget, PatternError};

use crate::{Outcome, Undefined, Value};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    /// Of an attribute, it is [`crate::Attribute::Size`] instead.
    Size,
    /// Relative paths start from this folder, or else from the working folder of the process.
    Path(Option<Arc<Path>>),
    Host,
    /// The local file that a URL names.
    File,
    /// `matches`, with its pattern compiled.
    Matches(Pattern),
}

impl Function {
    pub fn apply(&self, operand: &Value) -> Outcome {
        match (self, operand) {
            (Self::Size, _) => operand.size().map(|size| Value::from(size as i64)).ok_or(Undefined::WrongKind),
            (Self::Path(folder), Value::Text(text)) => Ok(Value::Text(path::absolute(text, folder.as_deref()))),
            (Self::Host, Value::Text(text)) => address::host(text).map(Value::Text).ok_or(Undefined::WrongKind),
            (Self::File, Value::Text(text)) => url::file(text).map(Value::Text).ok_or(Undefined::WrongKind),
            (Self::Matches(pattern), Value::Text(text)) => Ok(Value::Bool(pattern.matches(text))),
            _ => Err(Undefined::WrongKind),
        }
    }

    /// Whether the result is the same in every working folder.
    pub fn is_fixed_by(&self, operand: &Value) -> bool {
        !matches!((self, operand), (Self::Path(None), Value::Text(text)) if !Path::new(&*text.to_string_lossy()).is_absolute())
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Size => "size",
            Self::Path(_) => "path",
            Self::Host => "host",
            Self::File => "file",
            Self::Matches(_) => "matches",
        }
    }
}
