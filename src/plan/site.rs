//! What the planner hands to the rewriter: the places to check, and what each check must be told.

use std::ops::Range;

use super::guard::Condition;
use crate::java::syntax::Node;
use crate::java::{Callee, Primitive, Type};

/// What a lambda or a method reference is as an argument's value. Its own `toString` says no more.
pub const FUNCTION_VALUE: &str = "<function>";

/// An edge or a node, by its position among the policies of one wrap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Piece {
    pub policy: usize,
    pub index: usize,
}

#[derive(Default)]
pub struct FilePlan<'a> {
    pub calls: Vec<CallSite<'a>>,
    /// The checks that follow a call's normal return. A call with both checks has the same ends in each.
    pub returns: Vec<CallSite<'a>>,
    pub assignments: Vec<Assignment<'a>>,
    /// Classes whose instances show their state when they are constructed.
    pub constructions: Vec<StateOfClass<'a>>,
    /// Classes that show their own state when they are initialised.
    pub initialisations: Vec<StateOfClass<'a>>,
}

#[derive(Clone)]
pub struct CallSite<'a> {
    /// An invocation, a `new`, a `this(..)` or `super(..)`, a method reference or a resource.
    pub node: Node<'a>,
    pub name: String,
    pub line: usize,
    pub is_return: bool,
    /// The edges that the event may fit.
    pub edges: Vec<Piece>,
    /// The policies that never refuse it. A replay must know them all, even those that have no edge here.
    pub trusted: Vec<usize>,
    pub source: End<'a>,
    pub target: End<'a>,
    pub arguments: Vec<Argument>,
    /// The event attributes that some edge reads.
    pub values: Vec<EventValue>,
    /// When this holds, the engine need not be asked.
    pub guard: Condition,
    /// The class of the source, and of the target, can rule out every edge.
    pub filters: [bool; 2],
}

/// How a check gets at the source or the target of an event.
#[derive(Clone, Debug, PartialEq)]
pub enum End<'a> {
    /// The value of the qualifier, or the first parameter of an unbound method reference.
    Receiver,
    /// `this` or `Outer.this`, as written here.
    This(String),
    /// The instance this many classes further out than `this`, of a class that has no name.
    Enclosing(usize),
    /// `this`, which a lambda must not capture. A weak handle is declared at this block, lambda or field.
    Handle(Node<'a>),
    /// A weak handle on `this`, taken on the spot.
    WeakThis,
    Class(ClassRef),
}

#[derive(Clone, Debug, PartialEq)]
pub enum ClassRef {
    /// A binary name.
    Named(String),
    /// A class whose binary name javac chooses, as written here.
    Literal(String),
    /// Whichever class declares the static method, looking up from the one written here.
    Declaring(String),
    /// The class that holds the site, which has no name at all.
    Caller,
}

#[derive(Clone, Debug)]
pub struct Argument {
    /// The type of the parameter that takes it, if the call is decided.
    pub formal: Option<Type>,
    /// The primitive type in which the callee gets it, or in which it is written.
    pub primitive: Option<Primitive>,
    /// A lambda or a method reference, which no check can be handed without changing its type.
    pub is_function: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct EventValue {
    /// The attributes that have this value, as policies spell them.
    pub names: Vec<String>,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Origin {
    Argument(usize),
    /// The set of these variable-arity arguments.
    Trailing(Range<usize>),
    Result,
}

/// An assignment, `++` or `--` of a field that an isolated node reads.
pub struct Assignment<'a> {
    pub node: Node<'a>,
    /// The field's name or access, without parentheses.
    pub variable: Node<'a>,
    pub field: String,
    /// The binary name of the class that declares the field.
    pub owner: Option<String>,
    pub nodes: Vec<Piece>,
    pub target: End<'a>,
    /// The field is static, and its class shows its state when it has been initialised.
    pub awaits_initialisation: bool,
}

pub struct StateOfClass<'a> {
    pub body: Node<'a>,
    pub class: ClassRef,
    pub nodes: Vec<Piece>,
    /// The fields that those nodes read.
    pub fields: Vec<String>,
}

impl FilePlan<'_> {
    pub fn state_checks(&self) -> usize {
        self.assignments.len() + self.constructions.len() + self.initialisations.len()
    }
}

impl CallSite<'_> {
    pub fn reads_result(&self) -> bool {
        self.values.iter().any(|value| value.origin == Origin::Result)
    }

    /// Whether the check reads this argument.
    pub fn reads(&self, argument: usize) -> bool {
        !self.arguments[argument].is_function
            && self.values.iter().any(|value| match &value.origin {
                Origin::Argument(index) => *index == argument,
                Origin::Trailing(range) => range.contains(&argument),
                Origin::Result => false,
            })
    }
}

impl Callee {
    /// The type that the argument at `index` is converted to, if that is sure.
    pub fn parameter_for(&self, index: usize) -> Option<&Type> {
        match (self.parameters.last()?, self.spreads_varargs) {
            _ if self.is_signature_polymorphic => None,
            _ if index + 1 < self.parameters.len() => self.parameters.get(index),
            (Type::Array(component), Some(true)) => Some(component),
            (_, Some(false)) => self.parameters.get(index),
            _ => None,
        }
    }
}
