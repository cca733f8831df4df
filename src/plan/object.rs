//! What static types tell about the attributes of an object.

use lasco_policy::{Attribute, Kind, Value};

use super::estimate::Estimate;
use crate::java::{ClassFacts, ClassId, Program};

/// Classes of the JDK that are not final, yet can have no subclass: their constructors are private. The class files
/// for an earlier `--release` do not show that.
const CLOSED_CLASSES: [&str; 2] = ["java.lang.Runtime", "java.awt.Desktop"];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Object {
    /// The class itself, as an object.
    Class(Option<ClassId>),
    /// An instance of this class or of a subtype.
    Instance(Option<ClassId>),
    /// An instance of this very class, although it is not final.
    Exactly(ClassId),
    /// The class itself, or an instance of it or of a subtype. A schema graph does not tell which.
    Either(ClassId),
    Unknown,
}

/// A class that is this one, or may also be a subtype of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ClassBound {
    class: ClassId,
    is_exact: bool,
}

impl Object {
    /// An object whose static type is `class`.
    pub fn instance_of(program: &Program, class: ClassId) -> Self {
        if is_closed(program, class) { Self::Exactly(class) } else { Self::Instance(Some(class)) }
    }

    /// The class that it is, or its static type.
    pub fn class(self) -> Option<ClassId> {
        match self {
            Self::Class(class) | Self::Instance(class) => class,
            Self::Exactly(class) | Self::Either(class) => Some(class),
            Self::Unknown => None,
        }
    }

    fn bound(self, program: &Program) -> Option<ClassBound> {
        let is_exact = |class| match self {
            Self::Instance(_) => program.class(class).is_final,
            Self::Either(_) => program.class(class).is_final || is_closed(program, class),
            _ => true,
        };
        self.class().map(|class| ClassBound { class, is_exact: is_exact(class) })
    }

    pub fn attribute(self, program: &Program, attribute: &Attribute) -> Estimate {
        let ty = match self {
            Self::Class(_) => Some("class"),
            Self::Instance(_) | Self::Exactly(_) => Some("instance"),
            Self::Either(_) => None,
            Self::Unknown => return Estimate::Unknown,
        };
        match (attribute, self.bound(program)) {
            (Attribute::Size(whole), _) => self.attribute(program, whole).size(),
            (Attribute::Type, _) => ty.map_or(Estimate::Unknown, |ty| Estimate::Exactly(Value::from(ty))),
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

    /// Like [`Self::attribute`], and also tells what is surely defined, which no pruning depends on.
    pub fn known(self, program: &Program, attribute: &Attribute) -> Estimate {
        match (attribute, self.attribute(program, attribute)) {
            (_, estimate @ Estimate::ClassName(ClassBound { class, is_exact: true })) => {
                program.class(class).binary_name.map_or(estimate, |name| Estimate::Exactly(name.as_str().into()))
            }
            (Attribute::Id | Attribute::Type | Attribute::Class | Attribute::Classes, estimate) => {
                estimate.as_defined()
            }
            (_, estimate) => estimate,
        }
    }

    /// False if no object can be both.
    pub fn may_be(self, other: Self, program: &Program) -> bool {
        match (self, other) {
            _ if self == other => true,
            (Self::Unknown, _) | (_, Self::Unknown) => true,
            (Self::Either(class), other) | (other, Self::Either(class)) => {
                Self::Class(Some(class)).may_be(other, program)
                    || Self::instance_of(program, class).may_be(other, program)
            }
            (Self::Class(one), Self::Class(other)) => one.is_none() || other.is_none(),
            (Self::Class(_), _) | (_, Self::Class(_)) => false,
            _ => self.bound(program).zip(other.bound(program)).is_none_or(|(one, other)| one.overlaps(program, other)),
        }
    }

    /// Whether it is one and the same object in every run.
    pub fn is_unique(self) -> bool {
        matches!(self, Self::Class(Some(_)))
    }
}

impl ClassBound {
    /// Whether the class has this binary name, if that is sure.
    pub fn is(&self, program: &Program, name: &str) -> Option<bool> {
        if self.is_exact {
            return has_name(program, self.class, name);
        }
        let named = program.class(program.class_named(name)?);
        let is_object = has_name(program, self.class, "java.lang.Object") == Some(true);
        (named.supertypes_complete && !is_object && !named.supertypes.contains(&self.class)).then_some(false)
    }

    /// Whether the class, or one of its supertypes, has this binary name, if that is sure.
    pub fn extends(&self, program: &Program, name: &str) -> Option<bool> {
        let facts = program.class(self.class);
        if name == "java.lang.Object" {
            return (!facts.is_interface).then_some(true);
        }
        let answers: Vec<_> = facts.supertypes.iter().map(|&supertype| has_name(program, supertype, name)).collect();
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
        let named = program.class(program.class_named(name)?);
        let is_apart = named.supertypes_complete && !named.supertypes.contains(&self.class);
        (is_apart && (named.is_final || (!named.is_interface && !facts.is_interface))).then_some(false)
    }

    fn overlaps(self, program: &Program, other: Self) -> bool {
        let (own, theirs) = (program.class(self.class), program.class(other.class));
        let may_extend = |lower: &ClassFacts, upper: Self, facts: &ClassFacts| {
            let is_root = facts.binary_name.as_deref() == Some("java.lang.Object");
            !upper.is_exact && (is_root || !lower.supertypes_complete || lower.supertypes.contains(&upper.class))
        };
        self.class == other.class
            || may_extend(&own, other, &theirs)
            || may_extend(&theirs, self, &own)
            || (!self.is_exact && !other.is_exact && (own.is_interface || theirs.is_interface))
    }
}

fn is_closed(program: &Program, class: ClassId) -> bool {
    program.class(class).binary_name.is_some_and(|name| CLOSED_CLASSES.contains(&name.as_str()))
}

fn has_name(program: &Program, class: ClassId, name: &str) -> Option<bool> {
    match program.class(class).binary_name {
        Some(own) => Some(own == name),
        None => (!is_numbered(name)).then_some(false),
    }
}

/// Whether this could be the binary name of a local or anonymous class (JLS 13.1).
pub fn is_numbered(name: &str) -> bool {
    name.split('$').skip(1).any(|part| part.starts_with(|c: char| c.is_ascii_digit()))
}
