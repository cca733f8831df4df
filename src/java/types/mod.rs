//! Java's types, and the relations between them.

mod context;
mod functions;
mod lattice;
mod projection;

use std::sync::Arc;

pub use self::context::Types;
pub use self::functions::FunctionType;
use super::limits::MAX_TYPE_PARTS;

pub type Name = Arc<str>;

/// A class of one [`Program`](super::Program). The numbers depend on thread timing, so they have no order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClassId(pub(super) u32);

/// A method or a constructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MethodId {
    pub(super) class: ClassId,
    pub(super) index: u32,
}

/// What declares a type parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Generic {
    Class(ClassId),
    Method(MethodId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Boolean,
    Byte,
    Short,
    Char,
    Int,
    Long,
    Float,
    Double,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// With the name that was not found, if that is the cause.
    Unknown(Option<Name>),
    Void,
    Null,
    Primitive(Primitive),
    /// The class's own arguments come first, then those of the classes that it is an inner member of.
    /// A raw type has none.
    Class(ClassId, Option<Arc<[Type]>>),
    Array(Arc<Type>),
    Variable(Generic, u32),
    /// Only as a type argument.
    Wildcard(Wildcard),
    /// A fresh type variable, which has a meaning only in the analysis that made it.
    Captured(u32),
    Intersection(Arc<[Type]>),
    /// Only during inference.
    Inference(u32),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Wildcard {
    Any,
    Extends(Arc<Type>),
    Super(Arc<Type>),
}

const PRIMITIVES: [(Primitive, &str, &str, char); 8] = [
    (Primitive::Boolean, "boolean", "Boolean", 'Z'),
    (Primitive::Byte, "byte", "Byte", 'B'),
    (Primitive::Short, "short", "Short", 'S'),
    (Primitive::Char, "char", "Character", 'C'),
    (Primitive::Int, "int", "Integer", 'I'),
    (Primitive::Long, "long", "Long", 'J'),
    (Primitive::Float, "float", "Float", 'F'),
    (Primitive::Double, "double", "Double", 'D'),
];

impl Primitive {
    pub fn all() -> [Self; 8] {
        PRIMITIVES.map(|row| row.0)
    }

    pub fn from_keyword(keyword: &str) -> Option<Self> {
        Self::all().into_iter().find(|primitive| primitive.keyword() == keyword)
    }

    /// Identity or widening (JLS 4.10.1).
    pub fn widens_to(self, other: Self) -> bool {
        self == other || (self != Self::Boolean && (self as u8) < (other as u8) && other != Self::Char)
    }

    /// Binary numeric promotion (JLS 5.6).
    pub fn promoted_with(self, other: Self) -> Self {
        [Self::Double, Self::Float, Self::Long].into_iter().find(|&it| it == self || it == other).unwrap_or(Self::Int)
    }

    pub fn keyword(self) -> &'static str {
        PRIMITIVES[self as usize].1
    }

    /// The simple name of the wrapper class.
    pub fn box_name(self) -> &'static str {
        PRIMITIVES[self as usize].2
    }

    pub fn descriptor(self) -> char {
        PRIMITIVES[self as usize].3
    }
}

impl Type {
    pub(super) const UNKNOWN: Self = Self::Unknown(None);
    pub(super) const ANY: Self = Self::Wildcard(Wildcard::Any);
    pub(super) const BOOLEAN: Self = Self::Primitive(Primitive::Boolean);
    pub(super) const INT: Self = Self::Primitive(Primitive::Int);

    pub(super) fn missing(name: &str) -> Self {
        Self::Unknown(Some(name.into()))
    }

    pub(super) fn raw(class: ClassId) -> Self {
        Self::Class(class, None)
    }

    pub(super) fn parameterized(class: ClassId, arguments: Vec<Self>) -> Self {
        Self::Class(class, (!arguments.is_empty()).then(|| arguments.into()))
    }

    pub(super) fn variables(owner: Generic, count: usize) -> impl Iterator<Item = Self> {
        (0..count as u32).map(move |index| Self::Variable(owner, index))
    }

    pub(super) fn array(self) -> Self {
        Self::Array(Arc::new(self))
    }

    pub(super) fn extending(bound: Self) -> Self {
        Self::Wildcard(Wildcard::Extends(Arc::new(bound)))
    }

    pub(super) fn class(&self) -> Option<ClassId> {
        if let Self::Class(class, _) = self { Some(*class) } else { None }
    }

    pub(super) fn arguments(&self) -> &[Self] {
        if let Self::Class(_, Some(arguments)) = self { arguments } else { &[] }
    }

    pub(super) fn extends_bound(&self) -> Option<&Self> {
        if let Self::Wildcard(Wildcard::Extends(bound)) = self { Some(bound) } else { None }
    }

    /// The parts of an intersection, or else the type itself.
    pub(super) fn components(&self) -> &[Self] {
        if let Self::Intersection(parts) = self { parts } else { std::slice::from_ref(self) }
    }

    pub(super) fn is_unknown(&self) -> bool {
        matches!(self, Self::Unknown(_))
    }

    pub(super) fn is_primitive(&self) -> bool {
        matches!(self, Self::Primitive(_))
    }

    /// Whether no part of it is unknown.
    pub fn is_known(&self) -> bool {
        !self.contains(&Self::is_unknown)
    }

    pub fn has_captures(&self) -> bool {
        self.contains(&|part| matches!(part, Self::Captured(_)))
    }

    pub fn has_wildcards(&self) -> bool {
        self.arguments().iter().any(|argument| matches!(argument, Self::Wildcard(_)))
    }

    pub(super) fn missing_name(&self) -> Option<Name> {
        if let Self::Unknown(name) = self { name.clone() } else { None }
    }

    /// The types directly inside this one.
    pub(super) fn parts(&self) -> &[Self] {
        match self {
            Self::Class(_, Some(parts)) | Self::Intersection(parts) => parts,
            Self::Array(part) | Self::Wildcard(Wildcard::Extends(part) | Wildcard::Super(part)) => {
                std::slice::from_ref(part)
            }
            _ => &[],
        }
    }

    pub(super) fn contains(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.contains(test))
    }

    pub(super) fn substitute(&self, variables: &[Self], values: &[Self]) -> Self {
        self.replace(&|part| match part {
            Self::Variable(..) => values.get(variables.iter().position(|variable| variable == part)?).cloned(),
            _ => None,
        })
    }

    /// Replaces each outermost part for which `change` gives a type. A type that grows too large loses its arguments.
    pub(super) fn replace(&self, change: &impl Fn(&Self) -> Option<Self>) -> Self {
        match self.changed(change) {
            None => self.clone(),
            Some(ty) if ty.room_left(MAX_TYPE_PARTS).is_some() => ty,
            Some(Self::Class(class, Some(arguments))) => {
                Self::parameterized(class, vec![Self::UNKNOWN; arguments.len()])
            }
            Some(_) => Self::UNKNOWN,
        }
    }

    /// What is left of `room` when each part of this type has taken one.
    fn room_left(&self, room: usize) -> Option<usize> {
        self.parts().iter().try_fold(room.checked_sub(1)?, |room, part| part.room_left(room))
    }

    fn changed(&self, change: &impl Fn(&Self) -> Option<Self>) -> Option<Self> {
        let all = |parts: &[Self]| {
            let (at, first) = parts.iter().enumerate().find_map(|(at, part)| Some((at, part.changed(change)?)))?;
            let rest = parts[at + 1..].iter().map(|part| part.changed(change).unwrap_or_else(|| part.clone()));
            Some(parts[..at].iter().cloned().chain([first]).chain(rest).collect())
        };
        change(self).or_else(|| match self {
            Self::Class(class, Some(arguments)) => Some(Self::Class(*class, Some(all(arguments)?))),
            Self::Intersection(parts) => Some(Self::Intersection(all(parts)?)),
            Self::Array(element) => Some(element.changed(change)?.array()),
            Self::Wildcard(Wildcard::Extends(bound)) => Some(match bound.changed(change)? {
                Self::Wildcard(Wildcard::Super(_)) => Self::ANY,
                wildcard @ Self::Wildcard(_) => wildcard,
                bound => Self::extending(bound),
            }),
            Self::Wildcard(Wildcard::Super(bound)) => Some(match bound.changed(change)? {
                Self::Wildcard(Wildcard::Extends(_)) => Self::ANY,
                wildcard @ Self::Wildcard(_) => wildcard,
                bound => Self::Wildcard(Wildcard::Super(Arc::new(bound))),
            }),
            _ => None,
        })
    }
}
