//! Java's types, and the relations between them.

use std::sync::Arc;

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
