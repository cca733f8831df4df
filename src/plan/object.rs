//! What static types tell about the attributes of an object.

use lasco_policy::{Attribute, Kind, Value};

use super::estimate::Estimate;
use crate::java::{ClassId, Program};

#[derive(Clone, Copy)]
pub enum Object {
    /// The class itself, as an object.
    Class(Option<ClassId>),
    /// An instance of this class or of a subtype.
    Instance(Option<ClassId>),
    Unknown,
}

/// A class that is this one, or may also be a subtype of it.
#[derive(Clone, Copy)]
pub struct ClassBound<'p> {
    program: &'p Program,
    class: ClassId,
    is_exact: bool,
}

impl Object {
    pub fn attribute<'p>(self, program: &'p Program, attribute: &Attribute) -> Estimate<'p> {
        let (ty, bound) = match self {
            Self::Class(class) => ("class", class.map(|class| ClassBound { program, class, is_exact: true })),
            Self::Instance(class) => {
                ("instance", class.map(|class| ClassBound { program, class, is_exact: program.class(class).is_final }))
            }
            Self::Unknown => return Estimate::Unknown,
        };
        match (attribute, bound) {
            (Attribute::Size(whole), _) => self.attribute(program, whole).size(),
            (Attribute::Type, _) => Estimate::Exactly(Value::from(ty)),
            (Attribute::Class, Some(bound)) => Estimate::ClassName(bound),
            (Attribute::Classes, Some(bound)) => Estimate::ClassNames(bound),
            (Attribute::Class, None) => Estimate::OfKind(Kind::Text),
            (Attribute::Field(name), Some(bound)) if bound.is_exact => match program.has_field(bound.class, name) {
                Some(false) => Estimate::Undefined,
                _ => Estimate::Unknown,
            },
            _ => Estimate::Unknown,
        }
    }
}

impl ClassBound<'_> {
    /// Whether the class has this binary name, if that is sure.
    pub fn is(&self, name: &str) -> Option<bool> {
        if self.is_exact {
            return self.has_name(self.class, name);
        }
        let named = self.program.class(self.program.class_named(name)?);
        let is_object = self.has_name(self.class, "java.lang.Object") == Some(true);
        (named.supertypes_complete && !is_object && !named.supertypes.contains(&self.class)).then_some(false)
    }

    /// Whether the class, or one of its supertypes, has this binary name, if that is sure.
    pub fn extends(&self, name: &str) -> Option<bool> {
        let facts = self.program.class(self.class);
        if name == "java.lang.Object" {
            return (!facts.is_interface).then_some(true);
        }
        let answers: Vec<_> = facts.supertypes.iter().map(|&supertype| self.has_name(supertype, name)).collect();
        if answers.contains(&Some(true)) {
            return Some(true);
        }
        if answers.contains(&None) || !facts.supertypes_complete {
            return None;
        }
        if self.is_exact {
            return Some(false);
        }
        // Some subtype may be both, unless single inheritance or `final` forbids it.
        let named = self.program.class(self.program.class_named(name)?);
        let is_apart = named.supertypes_complete && !named.supertypes.contains(&self.class);
        (is_apart && (named.is_final || (!named.is_interface && !facts.is_interface))).then_some(false)
    }

    fn has_name(&self, class: ClassId, name: &str) -> Option<bool> {
        match self.program.class(class).binary_name {
            Some(own) => Some(own == name),
            None => (!is_numbered(name)).then_some(false),
        }
    }
}

/// Whether this could be the binary name of a local or anonymous class (JLS 13.1).
pub fn is_numbered(name: &str) -> bool {
    name.split('$').skip(1).any(|part| part.starts_with(|c: char| c.is_ascii_digit()))
}
