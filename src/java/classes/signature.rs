//! Parses the generic signatures of class files (JVMS 4.7.9.1).

use super::declaration::{MethodDeclaration, Segment, TypeParameter, Written};
use crate::java::types::{Primitive, Type};

const MAX_NESTING: usize = 512;

struct Parser<'a>(&'a str);

/// The type parameters and the supertypes.
pub fn class(text: &str) -> Option<(Vec<TypeParameter>, Vec<Written>)> {
    let mut parser = Parser(text);
    let type_parameters = parser.type_parameters()?;
    let mut supertypes = Vec::new();
    while !parser.0.is_empty() {
        supertypes.push(parser.ty(0)?);
    }
    Some((type_parameters, supertypes))
}

pub fn field(text: &str) -> Option<Written> {
    Parser(text).ty(0)
}

pub fn method(text: &str, method: &mut MethodDeclaration) -> Option<()> {
    let mut parser = Parser(text);
    method.type_parameters = parser.type_parameters()?;
    parser.eat('(').then_some(())?;
    method.parameters = parser.types_until(')', 0)?.into();
    method.result = parser.ty(0)?;
    let mut throws = Vec::new();
    while parser.eat('^') {
        throws.push(parser.ty(0)?);
    }
    if !throws.is_empty() {
        method.throws = throws.into();
    }
    Some(())
}

impl<'a> Parser<'a> {
    fn eat(&mut self, c: char) -> bool {
        self.0.strip_prefix(c).map(|rest| self.0 = rest).is_some()
    }

    fn name(&mut self) -> Option<&'a str> {
        let name;
        (name, self.0) = self.0.split_at(self.0.find(['<', '.', ';', ':'])?);
        Some(name)
    }

    fn type_parameters(&mut self) -> Option<Vec<TypeParameter>> {
        let mut parameters = Vec::new();
        if self.eat('<') {
            while !self.eat('>') {
                let mut parameter = TypeParameter { name: self.name()?.into(), bounds: Vec::new() };
                self.0.starts_with(':').then_some(())?;
                while self.eat(':') {
                    if self.0.starts_with(['L', 'T', '[']) {
                        parameter.bounds.push(self.ty(0)?);
                    }
                }
                parameters.push(parameter);
            }
        }
        Some(parameters)
    }

    fn types_until(&mut self, end: char, depth: usize) -> Option<Vec<Written>> {
        let mut types = Vec::new();
        while !self.eat(end) {
            types.push(self.ty(depth)?);
        }
        Some(types)
    }

    fn ty(&mut self, depth: usize) -> Option<Written> {
        let first = self.0.chars().next().filter(|_| depth < MAX_NESTING)?;
        self.eat(first);
        let written = match first {
            'V' => Written::Resolved(Type::Void),
            '*' => Written::Resolved(Type::ANY),
            '[' => Written::Array(Box::new(self.ty(depth + 1)?)),
            '+' => Written::Extends(Box::new(self.ty(depth + 1)?)),
            '-' => Written::Super(Box::new(self.ty(depth + 1)?)),
            'T' => Written::Named([Segment { name: self.name()?.into(), arguments: Box::default() }].into()),
            'L' => self.class_type(depth + 1)?,
            _ => Written::Resolved(Type::Primitive(Primitive::all().into_iter().find(|it| it.descriptor() == first)?)),
        };
        (!matches!(first, 'T' | 'L') || self.eat(';')).then_some(written)
    }

    fn class_type(&mut self, depth: usize) -> Option<Written> {
        let (mut name, mut arguments) = (String::new(), Vec::new());
        loop {
            name.push_str(self.name()?);
            if self.eat('<') {
                arguments.splice(0..0, self.types_until('>', depth)?);
            }
            if !self.eat('.') {
                return Some(Written::Binary(name.into(), arguments.into()));
            }
            name.push('$');
        }
    }
}
