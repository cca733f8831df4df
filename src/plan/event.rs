//! The attributes of a call's event: where each comes from, and what is known of it.

use std::cell::OnceCell;

use lasco_policy::{Attribute, Kind as ValueKind, Value};

use super::estimate::Estimate;
use super::object::Object;
use super::site::{Argument, FUNCTION_VALUE, Origin};
use super::usage::Declared;
use crate::java::syntax::{Kind, Node};
use crate::java::{Analysis, Call, Callee, Constant, ParameterNames, Primitive, Program, Sort, Type};

pub struct Event<'a> {
    program: &'a Program,
    analysis: &'a Analysis<'a>,
    node: Node<'a>,
    call: &'a Call,
    name: &'a str,
    /// None for a method reference whose interface is not known.
    pub arguments: Option<Vec<Argument>>,
    written: Vec<Node<'a>>,
    parameter_names: OnceCell<Vec<ParameterNames>>,
}

#[derive(Clone, PartialEq)]
pub enum Lookup {
    Found(Origin),
    Missing,
    /// The callee is known, and the names of its parameters are not.
    Nameless,
    /// It depends on which method javac picks.
    Undecided,
}

impl<'a> Event<'a> {
    pub fn new(program: &'a Program, analysis: &'a Analysis<'a>, node: Node<'a>, name: &'a str) -> Self {
        let call = analysis.call(node);
        let written: Vec<Node> = node.call_arguments().collect();
        let primitive = |sort| if let Sort::Primitive(primitive) = sort { Some(primitive) } else { None };
        let argument = |index: usize, own: Option<Sort>, is_function: bool| {
            let formal = call.decided().and_then(|callee| callee.parameter_for(index)).cloned();
            let as_passed = formal.as_ref().and_then(|ty| primitive(analysis.sort(ty)));
            Argument { primitive: as_passed.or(own.and_then(primitive)), formal, is_function }
        };
        let arguments = match node.kind() {
            Kind::MethodReference => analysis.function(node).map(|function| {
                let parameters = function.erased_parameter_sorts.iter().zip(&function.parameters);
                let arguments = parameters.skip(function.is_unbound.into()).enumerate().map(|(at, (&sort, ty))| {
                    let passed = argument(at, Some(sort), false);
                    // A box can be opened only if its class is known.
                    let is_known = primitive(sort).is_some()
                        || ty.as_ref().is_some_and(|ty| unboxed(program, analysis, ty).is_some());
                    Argument { primitive: passed.primitive.filter(|_| is_known), ..passed }
                });
                arguments.collect()
            }),
            _ => Some(Vec::from_iter(written.iter().enumerate().map(|(at, &value)| {
                argument(at, analysis.expression(value).ty.as_ref().map(|ty| analysis.sort(ty)), value.is_function())
            }))),
        };
        Self { program, analysis, node, call, name, arguments, written, parameter_names: OnceCell::new() }
    }

    /// Where the value of `result`, of an `argN` or of a parameter's name comes from, be it for a member or its size.
    pub fn lookup(&self, attribute: &Attribute) -> Lookup {
        let attribute = attribute.root();
        if *attribute == Attribute::Result {
            return if self.call.returns_void() == Some(true) {
                Lookup::Missing
            } else {
                Lookup::Found(Origin::Result)
            };
        }
        let Some(count) = self.arguments.as_ref().map(Vec::len) else { return Lookup::Undecided };
        let name = match attribute {
            Attribute::Arg(position) if *position <= count => return Lookup::Found(Origin::Argument(position - 1)),
            Attribute::Param(name) => name,
            _ => return Lookup::Missing,
        };
        let callees = &self.call.callees;
        if count == 0 && callees.iter().all(|it| !it.is_varargs) {
            return Lookup::Missing;
        }
        let names =
            self.parameter_names.get_or_init(|| callees.iter().map(|it| self.program.parameter_names(it)).collect());
        let mut lookups = callees.iter().zip(names).map(|(callee, names)| parameter(callee, names, name, count));
        match lookups.next() {
            Some(first) if self.call.complete && lookups.all(|other| other == first) => first,
            _ => Lookup::Undecided,
        }
    }

    pub fn attribute(&self, attribute: &Attribute) -> Estimate {
        match (attribute, self.lookup(attribute)) {
            (Attribute::Name, _) => Estimate::Exactly(self.name.into()),
            (Attribute::Time, _) => Estimate::OfKind(ValueKind::Number),
            (Attribute::Returned, _) => Estimate::Exactly(true.into()),
            (Attribute::Size(whole), _) => self.attribute(whole).size(),
            (Attribute::Member(_, path), Lookup::Found(Origin::Argument(index))) => self.member(index, path),
            (Attribute::Member(..), Lookup::Found(_)) | (_, Lookup::Found(Origin::Result)) => Estimate::Unknown,
            (_, Lookup::Found(Origin::Argument(index))) => self.argument(index),
            (_, Lookup::Found(Origin::Trailing(_))) => Estimate::OfKind(ValueKind::Set),
            (_, Lookup::Missing) => Estimate::Undefined,
            (_, Lookup::Nameless | Lookup::Undecided) => Estimate::Unknown,
        }
    }

    /// Like [`Self::attribute`], and also tells what is surely defined, which no pruning depends on.
    pub fn known(&self, attribute: &Attribute) -> Estimate {
        let estimate = self.attribute(attribute);
        let index = match self.lookup(attribute) {
            _ if *attribute == Attribute::Time => return estimate.as_defined(),
            Lookup::Found(Origin::Argument(index)) if attribute.root() == attribute => index,
            Lookup::Found(Origin::Argument(index)) => return self.known_member(index, attribute).unwrap_or(estimate),
            _ => return estimate,
        };
        let primitive = self.arguments.as_ref().and_then(|all| all[index].primitive);
        let constant = self.written.get(index).and_then(|&it| self.analysis.expression(it).constant.as_ref());
        match (constant, primitive) {
            (Some(&Constant::Float(value)), Some(Primitive::Float | Primitive::Double)) => {
                Estimate::Exactly(value.into())
            }
            (Some(&Constant::Integer(value)), Some(Primitive::Float | Primitive::Double))
                if value.unsigned_abs() < 1 << f32::MANTISSA_DIGITS =>
            {
                Estimate::Exactly(value.into())
            }
            (None, None) => estimate,
            _ => estimate.as_defined(),
        }
    }

    /// A built-in attribute of an argument that cannot be null.
    fn known_member(&self, index: usize, attribute: &Attribute) -> Option<Estimate> {
        let (Attribute::Member(_, path), written) = (attribute, self.written.get(index)?.unparenthesized()) else {
            return None;
        };
        self.arguments.as_ref().filter(|all| all[index].primitive.is_none())?;
        let facts = self.analysis.expression(written);
        let class = self.analysis.erasure(facts.ty.as_ref()?)?;
        let object = match written.kind() {
            Kind::ObjectCreationExpression if written.child_of_kind(Kind::ClassBody).is_none() => {
                Object::Exactly(class)
            }
            // The only binary operator that gives an object is the concatenation of strings.
            Kind::BinaryExpression => Object::Exactly(class),
            _ if matches!(facts.constant, Some(Constant::String(_))) => Object::Exactly(class),
            _ => return None,
        };
        let [step] = &Attribute::along(path)[..] else { return None };
        Some(object.known(self.program, step))
    }

    /// The type of the argument or result that `attribute` is, or is a member of.
    pub fn declared(&self, attribute: &Attribute) -> Declared {
        let type_of = |node: Node| self.analysis.expression(node).ty.as_ref().filter(|ty| **ty != Type::Null);
        let declared = |ty: Option<&Type>| match ty {
            Some(ty @ (Type::Primitive(_) | Type::Array(_))) => Declared::of(ty),
            _ => ty.and_then(|ty| self.analysis.erasure(ty)).map_or(Declared::Unknown, Declared::Class),
        };
        match self.lookup(attribute) {
            Lookup::Missing => Declared::Absent,
            Lookup::Found(Origin::Trailing(_)) => Declared::Array,
            Lookup::Found(Origin::Argument(index)) => match self.arguments.as_ref().map(|all| &all[index]) {
                Some(Argument { primitive: Some(primitive), .. }) => Declared::Primitive(*primitive),
                Some(Argument { is_function: false, formal, .. }) => {
                    declared(self.written.get(index).and_then(|&it| type_of(it)).or(formal.as_ref()))
                }
                _ => Declared::Unknown,
            },
            Lookup::Found(Origin::Result) if self.node.kind() != Kind::MethodReference => declared(type_of(self.node)),
            _ => Declared::Unknown,
        }
    }

    /// A primitive and a function are no objects. Any other argument may be null.
    fn member(&self, index: usize, path: &str) -> Estimate {
        let Some(argument) = self.arguments.as_ref().map(|all| &all[index]) else { return Estimate::Unknown };
        let ty = self.written.get(index).and_then(|&it| self.analysis.expression(it).ty.as_ref());
        match (ty, &Attribute::along(path)[..]) {
            _ if argument.is_function || argument.primitive.is_some() => Estimate::Undefined,
            (Some(Type::Null), _) => Estimate::Undefined,
            (Some(ty @ Type::Class(..)), [attribute]) => Estimate::Nullable(Box::new(
                Object::Instance(self.analysis.erasure(ty)).attribute(self.program, attribute),
            )),
            _ => Estimate::Unknown,
        }
    }

    fn argument(&self, index: usize) -> Estimate {
        let Some(argument) = self.arguments.as_ref().map(|all| &all[index]) else { return Estimate::Unknown };
        if argument.is_function {
            return Estimate::Exactly(FUNCTION_VALUE.into());
        }
        let facts = self.written.get(index).map(|&it| self.analysis.expression(it));
        let is_whole = |it| matches!(it, Primitive::Byte | Primitive::Short | Primitive::Int | Primitive::Long);
        // Without the callee, a number may be widened to a type that rounds it, and a `char` to a number.
        let is_decided = self.call.decided().is_some();
        match (facts.and_then(|it| it.constant.as_ref()), argument.primitive) {
            (Some(&Constant::Boolean(value)), _) => Estimate::Exactly(value.into()),
            (Some(&Constant::Integer(value)), Some(primitive)) if is_whole(primitive) => {
                Estimate::Exactly(value.into())
            }
            (Some(&Constant::Char(unit)), Some(Primitive::Char)) if is_decided => ascii(&[unit]),
            (Some(Constant::String(units)), _) => ascii(units),
            (_, Some(Primitive::Boolean)) => Estimate::OfKind(ValueKind::Bool),
            (_, Some(Primitive::Char)) => Estimate::OfKind(ValueKind::Text),
            (_, Some(_)) => Estimate::OfKind(ValueKind::Number),
            _ => match facts.and_then(|it| it.ty.as_ref()) {
                Some(Type::Null) => Estimate::Undefined,
                Some(Type::Array(_)) => Estimate::OfKind(ValueKind::Set),
                _ => Estimate::Unknown,
            },
        }
    }
}

/// Other characters depend on javac being given the same encoding as `wrap`.
fn ascii(units: &[u16]) -> Estimate {
    match String::from_utf16(units) {
        Ok(text) if text.is_ascii() => Estimate::Exactly(Value::from(text.as_str())),
        _ => Estimate::OfKind(ValueKind::Text),
    }
}

fn parameter(callee: &Callee, names: &ParameterNames, name: &str, count: usize) -> Lookup {
    let Some(position) = names.lists.iter().find_map(|list| list.iter().position(|it| it == name)) else {
        return if names.own_known { Lookup::Missing } else { Lookup::Nameless };
    };
    match callee.spreads_varargs {
        Some(true) if position + 1 == callee.parameters.len() => Lookup::Found(Origin::Trailing(position..count)),
        None if position + 1 == callee.parameters.len() => Lookup::Undecided,
        _ if position < count => Lookup::Found(Origin::Argument(position)),
        _ => Lookup::Undecided,
    }
}

/// The primitive type that a wrapper class, or a variable bounded by one, unboxes to.
pub fn unboxed(program: &Program, analysis: &Analysis, ty: &Type) -> Option<Primitive> {
    let name = program.class(analysis.erasure(ty)?).binary_name?;
    Primitive::all().into_iter().find(|it| name.strip_prefix("java.lang.") == Some(it.box_name()))
}
