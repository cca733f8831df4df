//! What the resolver tells the planner and the rewriter.
//!
//! A fact that is given is javac's. What is not sure is `None`, or is listed with its alternatives.

use super::types::{ClassId, MethodId, Primitive, Type};

#[derive(Clone, Debug)]
pub struct ClassFacts {
    /// None for a local or anonymous class, and for the classes inside one.
    pub binary_name: Option<String>,
    /// Empty for an anonymous class.
    pub simple_name: String,
    pub package: String,
    pub is_interface: bool,
    pub is_enum: bool,
    /// No subclass can exist.
    pub is_final: bool,
    /// Declared in the files that are being wrapped.
    pub in_sources: bool,
    /// The class itself, then all its superclasses and interfaces.
    pub supertypes: Vec<ClassId>,
    /// False when a supertype was not found.
    pub supertypes_complete: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ParameterNames {
    /// The method's own names, then those of what it overrides, then those of source methods that override it.
    pub lists: Vec<Vec<String>>,
    pub own_known: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Void,
    Primitive(Primitive),
    Array,
    Reference,
    Null,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub receiver: Receiver,
    /// One if the call is decided; otherwise every method that javac might pick.
    pub callees: Vec<Callee>,
    /// False when the real callee may be missing from `callees`.
    pub complete: bool,
    /// The name that was not found, if that left the call undecided.
    pub missing: Option<String>,
    /// javac would pick another overload, or none, if each function and number came with its parameter's type.
    pub has_rival: bool,
    /// More than one method of that name takes so many arguments.
    pub is_overloaded: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Receiver {
    /// `e.m()`, `e::m` or a resource. The callee may still be static.
    Value,
    /// `T.m()`, `T::m`, `new T()`, `T::new`, `this(..)` or `super(..)`, with the class named.
    Type(Option<ClassId>),
    /// `m()`, with the enclosing class in which it was found. None for a static import, or when it is not sure.
    Implicit(Option<ClassId>),
    /// `super.m()`, `I.super.m()`, `Outer.super.m()` or `super::m`, with the class whose `this` is the receiver.
    Super(Option<ClassId>),
    /// `int[]::new`.
    ArrayConstructor,
    /// A name that may be a type or a variable.
    Unclear,
}

#[derive(Clone, Debug)]
pub struct Callee {
    pub id: MethodId,
    /// The declaring class. For `new T() {}` it is `T`, even an interface; for an array's methods, `Object`.
    pub owner: ClassId,
    /// The type in which the method was looked up.
    pub site: Type,
    /// For a receiver with several bounds, the methods of the others that are this same one.
    pub twins: Vec<MethodId>,
    /// For a constructor, the simple name of `owner`.
    pub name: String,
    pub is_static: bool,
    pub is_constructor: bool,
    pub is_generic: bool,
    pub is_signature_polymorphic: bool,
    pub is_varargs: bool,
    /// The call passes its trailing arguments one by one. None when a missing type leaves that open.
    pub spreads_varargs: Option<bool>,
    /// As declared, seen as a member of the receiver's type.
    pub parameters: Vec<Type>,
    pub returns_void: bool,
}

#[derive(Clone, Debug)]
pub struct Expression {
    /// After inference, and before capture.
    pub ty: Option<Type>,
    /// The type depends on the target type, or might.
    pub is_poly: bool,
    /// The value of a constant expression (JLS 15.29).
    pub constant: Option<Constant>,
    pub names: Names,
}

/// The type that a value is passed, assigned or returned as. javac casts a generic value to its erasure.
#[derive(Clone, Debug)]
pub struct Target {
    /// After inference. It may be unknown.
    pub ty: Type,
    /// It is, or may be, inferred together with the value's own type.
    pub is_inferred: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    Boolean(bool),
    Char(u16),
    Integer(i64),
    /// A `float` is widened exactly.
    Float(f64),
    String(Vec<u16>),
}

/// What a simple or qualified name stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Names {
    /// The expression is no name, or is an array's `length`.
    Nothing,
    /// A local variable, a parameter or a pattern binding.
    Local,
    Field {
        owner: ClassId,
        name: String,
        is_static: bool,
        is_final: bool,
        /// For a simple name, the enclosing class in which it was found.
        this_of: Option<ClassId>,
    },
    Type,
    Package,
    Unknown,
}

/// The functional interface that a lambda or a method reference implements.
#[derive(Clone, Debug)]
pub struct Function {
    pub interface: ClassId,
    /// The ground target type.
    pub target: Option<Type>,
    /// The other parts of an intersection type.
    pub markers: Vec<ClassId>,
    pub method: String,
    pub method_is_generic: bool,
    pub parameters: Vec<Option<Type>>,
    /// Of the raw interface's method.
    pub erased_parameter_sorts: Vec<Sort>,
    pub returns_void: bool,
    pub is_serializable: bool,
    /// An exact method reference (JLS 15.13.1).
    pub is_exact: bool,
    /// A method reference whose first parameter is the receiver.
    pub is_unbound: bool,
}

/// The text for declaring a method that takes a type, and is generic in the variables of that type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GenericSpelling {
    /// Such as `<T, E extends java.lang.Throwable>`, or empty.
    pub type_parameters: String,
    /// Of a class. Any other type stands here whole.
    pub qualified_name: String,
    /// Such as `<T, E>`, or empty.
    pub type_arguments: String,
}

/// The text for declaring a method that implements that of a raw interface.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ErasedMethod {
    pub returns: String,
    pub parameters: Vec<String>,
    pub throws: Vec<String>,
}

impl GenericSpelling {
    pub fn plain(qualified_name: String) -> Self {
        Self { type_parameters: String::new(), qualified_name, type_arguments: String::new() }
    }
}

impl Call {
    pub const UNKNOWN: Self = Self {
        receiver: Receiver::Unclear,
        callees: Vec::new(),
        complete: false,
        missing: None,
        has_rival: false,
        is_overloaded: false,
    };

    /// Whether the callee gives no value, if that is sure. A constructor gives its object.
    pub fn returns_void(&self) -> Option<bool> {
        let mut each = self.callees.iter().map(|it| it.returns_void && !it.is_constructor);
        each.next().filter(|&first| self.complete && each.all(|other| other == first))
    }

    /// The one method that javac picks, if that is sure.
    pub fn decided(&self) -> Option<&Callee> {
        self.callees.first().filter(|_| self.complete && self.callees.len() == 1)
    }
}
