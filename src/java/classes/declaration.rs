//! A class as its source or class file declares it, with no name resolved yet.

use std::ops::BitOr;
use std::sync::Arc;

use crate::java::constants::Formula;
use crate::java::syntax::{Field, Kind, Node};
use crate::java::types::{Name, Primitive, Type};

pub const CONSTRUCTOR: &str = "<init>";

/// The low bits are those of a class file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags(pub u32);

impl Flags {
    pub const NONE: Self = Self(0);
    pub const PUBLIC: Self = Self(0x1);
    pub const PRIVATE: Self = Self(0x2);
    pub const PROTECTED: Self = Self(0x4);
    pub const STATIC: Self = Self(0x8);
    pub const FINAL: Self = Self(0x10);
    pub const VARARGS: Self = Self(0x80);
    pub const NATIVE: Self = Self(0x100);
    pub const INTERFACE: Self = Self(0x200);
    pub const ABSTRACT: Self = Self(0x400);
    pub const SYNTHETIC: Self = Self(0x1000);
    pub const ENUM: Self = Self(0x4000);
    /// Naming the class earns a warning: it is deprecated, or a preview.
    pub const DISCOURAGED: Self = Self(0x1_0000);
    /// A top-level class in a file named after another.
    pub const AUXILIARY: Self = Self(0x2_0000);
    /// The class of a compact source file, which code cannot name.
    pub const IMPLICIT: Self = Self(0x4_0000);
    /// Lombok may add members that the source does not show.
    pub const LOMBOK: Self = Self(0x8_0000);
    /// Read from a description of an earlier release, which has no private members.
    pub const STUB: Self = Self(0x10_0000);
    /// Read from a schema file, so it may have more supertypes, fields and methods.
    pub const SCHEMA: Self = Self(0x20_0000);
    pub const ACCESS: Self = Self(0x7);
    pub const KEYWORDS: [(&str, Self); 7] = [
        ("public", Self::PUBLIC),
        ("private", Self::PRIVATE),
        ("protected", Self::PROTECTED),
        ("static", Self::STATIC),
        ("final", Self::FINAL),
        ("abstract", Self::ABSTRACT),
        ("native", Self::NATIVE),
    ];

    /// Whether any of `flags` is set.
    pub fn has(self, flags: Self) -> bool {
        self.0 & flags.0 != 0
    }

    pub fn only(self, flags: Self) -> Self {
        Self(self.0 & flags.0)
    }

    pub fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }
}

impl BitOr for Flags {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

#[derive(Default)]
pub struct Declaration {
    /// Empty for an anonymous class.
    pub name: Name,
    pub flags: Flags,
    pub type_parameters: Vec<TypeParameter>,
    /// The superclass, which for an interface is `Object`, then the interfaces.
    pub supertypes: Vec<Written>,
    /// A record's components come first.
    pub fields: Vec<FieldDeclaration>,
    /// In source order, then the implicit ones.
    pub methods: Vec<MethodDeclaration>,
    pub members: Vec<MemberClass>,
    /// How many components a record has.
    pub components: usize,
}

pub struct MemberClass {
    pub name: Name,
    pub flags: Flags,
    /// None when it has a class file of its own.
    pub source: Option<Arc<Declaration>>,
}

pub struct TypeParameter {
    pub name: Name,
    pub bounds: Vec<Written>,
}

pub struct FieldDeclaration {
    pub name: Name,
    pub flags: Flags,
    pub ty: Written,
    /// The initialiser of a final field, if it has the form of a constant expression.
    pub formula: Option<Formula>,
}

pub struct MethodDeclaration {
    pub name: Name,
    pub flags: Flags,
    pub type_parameters: Vec<TypeParameter>,
    pub parameters: Box<[Written]>,
    pub parameter_names: Option<Box<[Name]>>,
    pub result: Written,
    pub throws: Box<[Written]>,
}

/// A type as it is written.
#[derive(Clone, Debug)]
pub enum Written {
    Resolved(Type),
    /// The enclosing class.
    This,
    Array(Box<Written>),
    Extends(Box<Written>),
    Super(Box<Written>),
    /// A dotted name in a source, or a type variable in a class file.
    Named(Box<[Segment]>),
    /// An internal name, with arguments in the order of [`Type::Class`].
    Binary(Name, Box<[Written]>),
}

#[derive(Clone, Debug)]
pub struct Segment {
    pub name: Name,
    pub arguments: Box<[Written]>,
}

impl Written {
    pub fn class(internal_name: &str) -> Self {
        Self::Binary(internal_name.into(), Box::default())
    }

    pub fn is_class(&self, internal_name: &str) -> bool {
        matches!(self, Self::Binary(name, _) if **name == *internal_name)
    }

    pub fn from_node(node: Node) -> Self {
        let of = |child: Option<Node>| child.map_or(Self::Resolved(Type::UNKNOWN), Self::from_node);
        match node.kind() {
            Kind::VoidType => Self::Resolved(Type::Void),
            Kind::IntegralType | Kind::FloatingPointType | Kind::BooleanType => {
                Self::Resolved(Primitive::from_keyword(node.text()).map_or(Type::UNKNOWN, Type::Primitive))
            }
            Kind::AnnotatedType => of(node.children().last()),
            Kind::ArrayType => of(node.field(Field::Element)).with_dimensions(node),
            Kind::Wildcard if node.token("extends").is_some() => Self::Extends(Box::new(of(node.children().last()))),
            Kind::Wildcard if node.child_of_kind(Kind::Super).is_some() => {
                Self::Super(Box::new(of(node.children().last())))
            }
            Kind::Wildcard => Self::Resolved(Type::ANY),
            _ => {
                let mut segments = Vec::with_capacity(1);
                push_segments(node, &mut segments);
                Self::Named(segments.into())
            }
        }
    }

    /// Adds the brackets that a declarator, an array type or an array creation has.
    pub fn with_dimensions(self, node: Node) -> Self {
        (0..dimensions(node)).fold(self, |element, _| Self::Array(Box::new(element)))
    }
}

/// No array has more than 255 dimensions (JVMS 4.3.2).
pub fn dimensions(node: Node) -> usize {
    let brackets = node.fields(Field::Dimensions).flat_map(Node::parts);
    brackets.filter(|part| part.kind() == Kind::Token && part.text() == "[").take(255).count()
}

fn push_segments(node: Node, segments: &mut Vec<Segment>) {
    match node.kind() {
        Kind::TypeIdentifier | Kind::Identifier => {
            segments.push(Segment { name: node.text().into(), arguments: Box::default() });
        }
        Kind::TypeArguments => {
            if let Some(last) = segments.last_mut() {
                last.arguments = node.children().map(Written::from_node).collect();
            }
        }
        Kind::ScopedTypeIdentifier | Kind::GenericType => node.children().for_each(|it| push_segments(it, segments)),
        _ => {}
    }
}

impl FieldDeclaration {
    pub fn is_static(&self) -> bool {
        self.flags.has(Flags::STATIC)
    }
}

impl MethodDeclaration {
    pub fn is_static(&self) -> bool {
        self.flags.has(Flags::STATIC)
    }

    pub fn is_varargs(&self) -> bool {
        self.flags.has(Flags::VARARGS) && !self.parameters.is_empty()
    }

    pub fn is_constructor(&self) -> bool {
        *self.name == *CONSTRUCTOR
    }

    /// Whether a call may pass this many arguments.
    pub fn takes(&self, count: usize) -> bool {
        count == self.parameters.len() || (self.is_varargs() && count + 1 >= self.parameters.len())
    }
}
