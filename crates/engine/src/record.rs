//! What callers hand to the engine.

use lasco_policy::{Attribute, Value};

/// Whose attribute is meant. The object of a state is its `Target`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Owner {
    Event,
    Source,
    Target,
}

/// An attribute that the engine needs from each record. An object is known by its `id`, which must be defined.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Input {
    pub owner: Owner,
    pub attribute: Attribute,
}

/// What is known of an attribute before any record is seen.
#[derive(Clone, Debug, PartialEq)]
pub enum Known {
    Unknown,
    /// It is always undefined.
    Missing,
    Value(Value),
}

/// An event with the states of its two objects, or a state of one object.
#[derive(Clone, Copy, Debug)]
pub struct Record<'a> {
    /// One for each input, `None` where it is undefined. They are cloned only if they must be remembered.
    pub values: &'a [Option<&'a Value>],
    /// A finite number of seconds, or `None` for the time at which the record takes effect.
    pub time: Option<&'a Value>,
    /// Comes back in violations, to say where the record is from.
    pub tag: u64,
}

/// Anything that a plan can read of one record.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Reading {
    Input(Input),
    Time,
    /// Tells records apart, and grows with each.
    Serial,
    Tag,
}

impl Reading {
    pub fn of(owner: Owner, attribute: &Attribute) -> Self {
        match attribute {
            Attribute::Time => Self::Time,
            _ => Self::Input(Input { owner, attribute: attribute.clone() }),
        }
    }

    pub fn id(owner: Owner) -> Self {
        Self::of(owner, &Attribute::Id)
    }

    /// Whether this names an object, so that it can never again give the `id` of one that was collected.
    pub fn names_object(&self) -> bool {
        matches!(self, Self::Input(input) if input.attribute.is_object_id())
    }

    /// Whether this is the `id` of one of the record's ends.
    pub fn is_id(&self) -> bool {
        matches!(self, Self::Input(Input { attribute: Attribute::Id, .. }))
    }

    pub fn is_always_defined(&self) -> bool {
        self.is_id() || !matches!(self, Self::Input(_))
    }
}
