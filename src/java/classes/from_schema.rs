//! Reads a declaration from a schema, which stands in for a class that is not at hand.
//!
//! A schema may be partial or out of date. So nothing in it counts as `final`, and [`Flags::SCHEMA`] tells the
//! resolver that the class may have more supertypes, fields and methods.

use super::declaration::*;
use super::from_class_file::Compiled;
use crate::java::types::{Name, Primitive, Type};
use crate::schema::{self, ClassKind, Graph};

pub fn read(graph: &Graph, internal_name: &str) -> Option<Compiled> {
    let class = graph.classes.get(&internal_name.replace('/', "."))?;
    let is_interface = class.kind? == ClassKind::Interface;
    let outer = outer_of(graph, &class.name);
    let enclosing = std::iter::successors(Some(class), |it| outer_of(graph, &it.name).map(|it| it.0));
    let variables: Vec<&str> = enclosing.flat_map(|it| &it.type_parameters).map(|it| it.name.as_str()).collect();
    let superclass = match (class.kind?, &class.superclass) {
        (ClassKind::Enum, _) => Written::Binary("java/lang/Enum".into(), [Written::This].into()),
        (_, Some(superclass)) => written(superclass, &variables),
        (_, None) => Written::class("java/lang/Object"),
    };
    let prefix = format!("{}$", class.name);
    let nested = graph.classes.range(prefix.clone()..).take_while(|(name, _)| name.starts_with(&prefix));
    let member = |(name, member): (&String, &schema::Class)| {
        let (_, name) = outer_of(graph, name).filter(|(outer, _)| outer.name == class.name)?;
        Some(MemberClass { name: name.into(), flags: class_flags(member), source: None })
    };
    let declaration = Declaration {
        name: outer.map_or(schema::without_package(&class.name), |(_, name)| name).into(),
        flags: class_flags(class),
        type_parameters: type_parameters(&class.type_parameters, &variables),
        supertypes: [superclass].into_iter().chain(class.interfaces.iter().map(|it| written(it, &variables))).collect(),
        fields: class.fields.iter().map(|it| field(it, &variables)).collect(),
        methods: class.methods.iter().map(|it| method(it, is_interface, &variables)).collect(),
        members: nested.filter_map(member).collect(),
        components: 0,
    };
    Some(Compiled { declaration, outer: outer.map(|(outer, _)| outer.name.replace('.', "/")) })
}

/// The class that this one is a member of, and its name there.
fn outer_of<'g, 'n>(graph: &'g Graph, class: &'n str) -> Option<(&'g schema::Class, &'n str)> {
    let (outer, name) = class.rsplit_once('$')?;
    let is_member = name.starts_with(|c: char| !c.is_ascii_digit()) && !name.contains('.');
    Some((graph.classes.get(outer).filter(|_| is_member)?, name))
}

fn flags(modifiers: &[&str]) -> Flags {
    let listed = Flags::KEYWORDS.into_iter().filter(|(word, flag)| modifiers.contains(word) && *flag != Flags::FINAL);
    listed.fold(Flags::NONE, |all, (_, flag)| all | flag)
}

fn class_flags(class: &schema::Class) -> Flags {
    let implied = match class.kind {
        Some(ClassKind::Interface) => Flags::INTERFACE | Flags::ABSTRACT | Flags::STATIC,
        Some(ClassKind::Enum) => Flags::ENUM | Flags::STATIC,
        _ => Flags::NONE,
    };
    flags(&class.modifiers) | implied | Flags::SCHEMA
}

fn field(field: &schema::Field, variables: &[&str]) -> FieldDeclaration {
    // The value of such a constant, which a schema lacks, can decide a type (JLS 5.2, 15.25).
    let may_narrow = field.modifiers.contains(&"final") && ["int", "short", "char"].contains(&&*field.ty.to_string());
    let ty = if may_narrow { Written::Resolved(Type::UNKNOWN) } else { written(&field.ty, variables) };
    FieldDeclaration { name: field.name.as_str().into(), flags: flags(&field.modifiers), ty, formula: None }
}

fn method(method: &schema::Method, in_interface: bool, variables: &[&str]) -> MethodDeclaration {
    let own = method.type_parameters.iter().map(|it| it.name.as_str());
    let variables: Vec<&str> = variables.iter().copied().chain(own).collect();
    let has = |words: &[&str]| words.iter().any(|it| method.modifiers.contains(it));
    let implied =
        Flags::PUBLIC.when(!has(&["private"])) | Flags::ABSTRACT.when(!has(&["private", "default", "static"]));
    let is_varargs = method.parameters.last().is_some_and(|it| it.is_varargs);
    MethodDeclaration {
        name: if method.result.is_some() { &method.name } else { CONSTRUCTOR }.into(),
        flags: flags(&method.modifiers) | implied.when(in_interface) | Flags::VARARGS.when(is_varargs),
        type_parameters: type_parameters(&method.type_parameters, &variables),
        parameters: method.parameters.iter().map(|it| written(&it.ty, &variables)).collect(),
        parameter_names: Some(method.parameters.iter().zip(0..).map(|(it, at)| it.shown_name(at).into()).collect()),
        result: method.result.as_ref().map_or(Written::Resolved(Type::Void), |it| written(it, &variables)),
        throws: method.throws.iter().map(|it| written(it, &variables)).collect(),
    }
}

fn type_parameters(all: &[schema::TypeParameter], variables: &[&str]) -> Vec<TypeParameter> {
    let read = |it: &schema::TypeParameter| TypeParameter {
        name: it.name.as_str().into(),
        bounds: it.bounds.iter().map(|bound| written(bound, variables)).collect(),
    };
    all.iter().map(read).collect()
}

fn written(ty: &schema::Type, variables: &[&str]) -> Written {
    let element = match (ty.name.as_str(), &ty.arguments[..]) {
        ("void", _) => Written::Resolved(Type::Void),
        ("?", _) => Written::Resolved(Type::ANY),
        ("? extends", [bound]) => Written::Extends(Box::new(written(bound, variables))),
        ("? super", [bound]) => Written::Super(Box::new(written(bound, variables))),
        (name, _) if variables.contains(&name) => {
            Written::Named([Segment { name: name.into(), arguments: Box::default() }].into())
        }
        (name, arguments) => match Primitive::from_keyword(name) {
            Some(primitive) => Written::Resolved(Type::Primitive(primitive)),
            None => {
                let arguments = arguments.iter().map(|it| written(it, variables)).collect();
                Written::Binary(Name::from(name.replace('.', "/")), arguments)
            }
        },
    };
    (0..ty.dimensions).fold(element, |element, _| Written::Array(Box::new(element)))
}
