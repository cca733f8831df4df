//! The values that attributes and variables have.

mod number;
mod text;

use std::fmt;
use std::sync::Arc;

pub use number::Number;
pub use text::Text;
pub(crate) use text::is_unprintable;

/// `==` is the language's `=`. `Ord` is a total order for sorting; the language's `<` is [`crate::Order::compare`].
/// `Display` writes a literal, with control characters escaped. Cloning never allocates.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Bool(bool),
    Number(Number),
    Text(Text),
    Set(Set),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Bool,
    Number,
    Text,
    Set,
}

/// Build one with `collect`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Set(Arc<[Value]>);

impl Value {
    pub fn kind(&self) -> Kind {
        match self {
            Self::Bool(_) => Kind::Bool,
            Self::Number(_) => Kind::Number,
            Self::Text(_) => Kind::Text,
            Self::Set(_) => Kind::Set,
        }
    }

    /// The value as event logs and reports write it: a set is an array, and NaN is `{"$number":"NaN"}`.
    pub fn json(&self) -> String {
        match self {
            Self::Number(number) if !number.is_finite() => format!(r#"{{"$number":"{number}"}}"#),
            Self::Set(set) => format!("[{}]", set.members().iter().map(Self::json).collect::<Vec<_>>().join(",")),
            _ => self.to_string(),
        }
    }
}

impl Set {
    /// The members, sorted and without repeats.
    pub fn members(&self) -> &[Value] {
        &self.0
    }

    pub fn contains(&self, value: &Value) -> bool {
        self.0.binary_search(value).is_ok()
    }

    pub fn is_subset(&self, other: &Set) -> bool {
        self.0.len() <= other.0.len() && self.0.iter().all(|member| other.contains(member))
    }
}

impl FromIterator<Value> for Set {
    fn from_iter<I: IntoIterator<Item = Value>>(members: I) -> Self {
        let mut members: Vec<Value> = members.into_iter().collect();
        members.sort();
        members.dedup();
        Self(members.into())
    }
}

impl FromIterator<Value> for Value {
    fn from_iter<I: IntoIterator<Item = Value>>(members: I) -> Self {
        Self::Set(members.into_iter().collect())
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl From<i64> for Value {
    #[inline]
    fn from(value: i64) -> Self {
        Self::Number(value.into())
    }
}

impl From<f64> for Value {
    fn from(value: f64) -> Self {
        Self::Number(value.into())
    }
}

impl From<&str> for Value {
    fn from(value: &str) -> Self {
        Self::Text(value.into())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => value.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
            Self::Set(set) => {
                f.write_str("{")?;
                for (index, member) in set.members().iter().enumerate() {
                    write!(f, "{}{member}", if index == 0 { "" } else { ", " })?;
                }
                f.write_str("}")
            }
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Bool => "a boolean",
            Self::Number => "a number",
            Self::Text => "a string",
            Self::Set => "a set",
        })
    }
}
