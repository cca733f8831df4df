//! Attributes of events and objects, each with one canonical spelling.

use std::borrow::Cow;
use std::fmt;

/// `Display` gives the canonical spelling, which has `field.` or `param.` only where the bare name means something else.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Attribute {
    /// An event's `name`.
    Name,
    /// An event's `time`, in seconds.
    Time,
    /// An event's `arg1`, `arg2`, ...: the position counts from 1.
    Arg(usize),
    /// Any other attribute of an event. The name may hold dots, as attributes in logs do.
    Param(String),
    /// An object's `type`.
    Type,
    /// An object's `class`.
    Class,
    /// An object's `classes`.
    Classes,
    /// An object's `id`.
    Id,
    /// Any other attribute of an object. The name may hold dots, as attributes in logs do.
    Field(String),
    /// `<name>`. Never in a policy that [`crate::parse`] returns.
    Placeholder(String),
}

impl Attribute {
    /// The event attribute that `spelling` names.
    pub fn of_event(spelling: &str) -> Self {
        match spelling {
            "name" => Self::Name,
            "time" => Self::Time,
            _ => match argument_position(spelling) {
                Some(position) => Self::Arg(position),
                None => Self::Param(spelling.strip_prefix("param.").unwrap_or(spelling).to_owned()),
            },
        }
    }

    /// The object attribute that `spelling` names.
    pub fn of_object(spelling: &str) -> Self {
        match spelling {
            "type" => Self::Type,
            "class" => Self::Class,
            "classes" => Self::Classes,
            "id" => Self::Id,
            _ => Self::Field(spelling.strip_prefix("field.").unwrap_or(spelling).to_owned()),
        }
    }

    /// The name without `field.` or `param.`.
    pub fn bare_name(&self) -> Cow<'_, str> {
        Cow::Borrowed(match self {
            Self::Name => "name",
            Self::Time => "time",
            Self::Arg(position) => return Cow::Owned(format!("arg{position}")),
            Self::Type => "type",
            Self::Class => "class",
            Self::Classes => "classes",
            Self::Id => "id",
            Self::Param(name) | Self::Field(name) | Self::Placeholder(name) => name,
        })
    }
}

impl fmt::Display for Attribute {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Param(name) if needs_prefix(name) || is_of_call(name) || Self::of_event(name) != *self => {
                write!(f, "param.{name}")
            }
            Self::Field(name) if needs_prefix(name) || Self::of_object(name) != *self => write!(f, "field.{name}"),
            Self::Placeholder(name) => write!(f, "<{name}>"),
            _ => f.write_str(&self.bare_name()),
        }
    }
}

fn argument_position(name: &str) -> Option<usize> {
    name.strip_prefix("arg").filter(|digits| digits.starts_with(|c| matches!(c, '1'..='9')))?.parse().ok()
}

/// Whether `name` is reserved for a call's result or for an attribute of one of its arguments.
pub(crate) fn is_of_call(name: &str) -> bool {
    let head = name.split('.').next().unwrap_or(name);
    name == "returned" || head == "result" || (head != name && argument_position(head).is_some())
}

fn needs_prefix(name: &str) -> bool {
    matches!(name, "where" | "require" | "in" | "cont" | "pcont" | "union" | "intersect" | "null")
        || name.eq_ignore_ascii_case("true")
        || name.eq_ignore_ascii_case("false")
        || name.starts_with(|c: char| c == '$' || c.is_ascii_digit())
        || name.starts_with("field.")
        || name.starts_with("param.")
}
