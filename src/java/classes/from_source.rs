//! Reads declarations from a syntax tree, and adds the members that Java declares implicitly.

use std::sync::Arc;

use super::declaration::*;
use super::outline::DEPRECATED;
use crate::java::constants::Formula;
use crate::java::syntax::{Field, Kind, Node};
use crate::java::types::{Name, Primitive, Type};

const OBJECT: &str = "java/lang/Object";

#[derive(Clone, Copy)]
pub struct Reader<'a> {
    /// The whole file, for the comments that the tree leaves out.
    pub text: &'a str,
    pub uses_lombok: bool,
}

pub fn is_class_declaration(node: Node) -> bool {
    matches!(
        node.kind(),
        Kind::ClassDeclaration
            | Kind::InterfaceDeclaration
            | Kind::EnumDeclaration
            | Kind::RecordDeclaration
            | Kind::AnnotationTypeDeclaration
    )
}

pub fn is_method_declaration(node: Node) -> bool {
    matches!(
        node.kind(),
        Kind::MethodDeclaration
            | Kind::ConstructorDeclaration
            | Kind::CompactConstructorDeclaration
            | Kind::AnnotationTypeElementDeclaration
    )
}

pub fn is_compact_file(root: Node) -> bool {
    root.child_of_kind(Kind::MethodDeclaration).is_some()
}

/// The declarations in a class body, or in a compact source file.
pub fn members(body: Node) -> impl Iterator<Item = Node> + Clone {
    body.children().chain(body.child_of_kind(Kind::EnumBodyDeclarations).into_iter().flat_map(Node::children))
}

/// The parameters of a method, a record or a lambda, each as its node and the node that has its name and brackets.
pub fn parameters(list: Node) -> impl Iterator<Item = (Node, Node)> {
    list.children().filter_map(|parameter| match parameter.kind() {
        Kind::FormalParameter => Some((parameter, parameter)),
        Kind::SpreadParameter => Some((parameter, parameter.child_of_kind(Kind::VariableDeclarator)?)),
        _ => None,
    })
}

/// The type of a variable or a parameter, or the result type of a method.
pub fn declared_type(declaration: Node, declarator: Node) -> Written {
    let base = declaration.field(Field::Type).map_or(Written::Resolved(Type::Void), Written::from_node);
    let written = base.with_dimensions(declarator);
    if declaration.kind() == Kind::SpreadParameter { Written::Array(Box::new(written)) } else { written }
}

pub fn name_of(node: Node<'_>) -> &str {
    node.field(Field::Name).map_or("", Node::text)
}

impl Reader<'_> {
    /// `context` holds the flags that the place of the declaration implies.
    pub fn class(self, node: Node, context: Flags) -> Declaration {
        let listed = |kind| node.child_of_kind(kind).into_iter().flat_map(Node::children);
        let mut flags = modifiers(node) | context | Flags::DISCOURAGED.when(self.is_deprecated(node));
        let mut superclass = listed(Kind::Superclass).next().map(Written::from_node);
        let lists = listed(Kind::SuperInterfaces).chain(listed(Kind::ExtendsInterfaces));
        let mut supertypes: Vec<Written> = lists.flat_map(Node::children).map(Written::from_node).collect();
        let body = node.field(Field::Body).unwrap_or(node);
        match node.kind() {
            Kind::InterfaceDeclaration => flags = flags | Flags::INTERFACE | Flags::ABSTRACT | Flags::STATIC,
            Kind::AnnotationTypeDeclaration => {
                flags = flags | Flags::INTERFACE | Flags::ABSTRACT | Flags::STATIC;
                supertypes.push(Written::class("java/lang/annotation/Annotation"));
            }
            Kind::EnumDeclaration => {
                let has_subclass = |it: Node| it.kind() == Kind::EnumConstant && it.field(Field::Body).is_some();
                flags = flags | Flags::ENUM | Flags::STATIC | Flags::FINAL.when(!body.children().any(has_subclass));
                superclass = Some(Written::Binary("java/lang/Enum".into(), [Written::This].into()));
            }
            Kind::RecordDeclaration => {
                flags = flags | Flags::STATIC | Flags::FINAL;
                superclass = Some(Written::class("java/lang/Record"));
            }
            _ => {}
        }
        supertypes.insert(0, superclass.unwrap_or_else(|| Written::class(OBJECT)));
        let (name, type_parameters) = (name_of(node).into(), type_parameters(node));
        let mut class = Declaration { name, flags, type_parameters, supertypes, ..Declaration::default() };
        let header = node.field(Field::Parameters);
        for (component, declarator) in header.into_iter().flat_map(parameters) {
            let (name, ty) = (name_of(declarator).into(), declared_type(component, declarator));
            class.fields.push(FieldDeclaration { name, flags: Flags::PRIVATE | Flags::FINAL, ty, formula: None });
            class.components += 1;
        }
        self.add_members(&mut class, body, header);
        match header {
            Some(header) => add_record_members(&mut class, header),
            None => add_implicit_members(&mut class),
        }
        class
    }

    pub fn anonymous_class(self, body: Node, supertypes: Vec<Written>, context: Flags) -> Declaration {
        let mut class = Declaration { flags: Flags::FINAL | context, supertypes, ..Declaration::default() };
        self.add_members(&mut class, body, None);
        class
    }

    pub fn compact_class(self, root: Node, name: Name) -> Declaration {
        let (flags, supertypes) = (Flags::FINAL | Flags::IMPLICIT, vec![Written::class(OBJECT)]);
        let mut class = Declaration { name, flags, supertypes, ..Declaration::default() };
        self.add_members(&mut class, root, None);
        class
    }

    fn add_members(self, class: &mut Declaration, body: Node, record_header: Option<Node>) {
        let in_interface = class.flags.has(Flags::INTERFACE);
        let constant = Flags::PUBLIC | Flags::STATIC | Flags::FINAL;
        class.flags = class.flags | Flags::LOMBOK.when(self.uses_lombok);
        for member in members(body) {
            match member.kind() {
                Kind::EnumConstant => {
                    let name = name_of(member).into();
                    class.fields.push(FieldDeclaration { name, flags: constant, ty: Written::This, formula: None });
                }
                Kind::FieldDeclaration | Kind::ConstantDeclaration | Kind::LocalVariableDeclaration => {
                    let flags = modifiers(member) | constant.when(in_interface);
                    for declarator in member.fields(Field::Declarator) {
                        let value = declarator.field(Field::Value).filter(|_| flags.has(Flags::FINAL));
                        let (name, ty) = (name_of(declarator).into(), declared_type(member, declarator));
                        class.fields.push(FieldDeclaration { name, flags, ty, formula: value.and_then(Formula::of) });
                    }
                }
                _ if is_method_declaration(member) => {
                    let mut method = method(member, member.field(Field::Parameters).or(record_header));
                    if in_interface {
                        let is_abstract = member.field(Field::Body).is_none();
                        let is_public = !method.flags.has(Flags::PRIVATE);
                        method.flags = method.flags | Flags::PUBLIC.when(is_public) | Flags::ABSTRACT.when(is_abstract);
                    }
                    class.methods.push(method);
                }
                _ if is_class_declaration(member) => {
                    let inner = self.class(member, (Flags::PUBLIC | Flags::STATIC).when(in_interface));
                    let (name, flags) = (inner.name.clone(), inner.flags);
                    class.members.push(MemberClass { name, flags, source: Some(Arc::new(inner)) });
                }
                _ => {}
            }
        }
    }

    fn is_deprecated(self, class: Node) -> bool {
        let before = class.parent().into_iter().flat_map(Node::parts).take_while(|&part| part != class).last();
        let comments = self.text.get(before.map_or(0, Node::end)..class.start()).unwrap_or_default();
        let mut annotations = class.child_of_kind(Kind::Modifiers).into_iter().flat_map(Node::children).map(name_of);
        comments.contains(DEPRECATED)
            || annotations.any(|it| it.ends_with("Deprecated") || it.ends_with("PreviewFeature"))
    }
}

fn modifiers(node: Node) -> Flags {
    let flag = |word: Node| Flags::KEYWORDS.iter().find(|it| it.0 == word.text()).map_or(Flags::NONE, |it| it.1);
    let words = node.child_of_kind(Kind::Modifiers).into_iter().flat_map(Node::parts);
    words.fold(Flags::NONE, |flags, word| flags | flag(word))
}

fn type_parameters(node: Node) -> Vec<TypeParameter> {
    let read = |parameter: Node| {
        let name = parameter.child_of_kind(Kind::TypeIdentifier).map_or("", Node::text).into();
        let bounds = parameter.child_of_kind(Kind::TypeBound).into_iter().flat_map(Node::children);
        TypeParameter { name, bounds: bounds.map(Written::from_node).collect() }
    };
    node.child_of_kind(Kind::TypeParameters).into_iter().flat_map(Node::children).map(read).collect()
}

fn method(node: Node, list: Option<Node>) -> MethodDeclaration {
    let name = if node.field(Field::Type).is_some() { name_of(node) } else { CONSTRUCTOR };
    let throws = node.child_of_kind(Kind::Throws).into_iter().flat_map(Node::children);
    MethodDeclaration {
        type_parameters: type_parameters(node),
        throws: throws.map(Written::from_node).collect(),
        ..plain_method(name, modifiers(node), list, declared_type(node, node))
    }
}

fn plain_method(name: &str, flags: Flags, list: Option<Node>, result: Written) -> MethodDeclaration {
    let all = || list.into_iter().flat_map(parameters);
    MethodDeclaration {
        name: name.into(),
        flags: flags | Flags::VARARGS.when(all().any(|(parameter, _)| parameter.kind() == Kind::SpreadParameter)),
        type_parameters: Vec::new(),
        parameters: all().map(|(parameter, declarator)| declared_type(parameter, declarator)).collect(),
        parameter_names: Some(all().map(|(_, declarator)| name_of(declarator).into()).collect()),
        result,
        throws: Box::default(),
    }
}

fn with_parameter(method: MethodDeclaration, name: &str, class: &str) -> MethodDeclaration {
    MethodDeclaration {
        parameters: [Written::class(class)].into(),
        parameter_names: Some([name.into()].into()),
        ..method
    }
}

/// JLS 8.8.9 and 8.9.3.
fn add_implicit_members(class: &mut Declaration) {
    if !class.flags.has(Flags::INTERFACE) && class.methods.iter().all(|method| &*method.name != CONSTRUCTOR) {
        let access = class.flags.only(Flags::ACCESS);
        class.methods.push(plain_method(CONSTRUCTOR, access, None, Written::Resolved(Type::Void)));
    }
    if class.flags.has(Flags::ENUM) {
        let flags = Flags::PUBLIC | Flags::STATIC;
        class.methods.push(plain_method("values", flags, None, Written::Array(Box::new(Written::This))));
        let value_of = plain_method("valueOf", flags, None, Written::This);
        class.methods.push(with_parameter(value_of, "name", "java/lang/String"));
    }
}

/// JLS 8.10.3 and 8.10.4.
fn add_record_members(class: &mut Declaration, header: Node) {
    let public = |name: &str, result| plain_method(name, Flags::PUBLIC, None, result);
    let primitive = |primitive| Written::Resolved(Type::Primitive(primitive));
    let mut implicit = vec![
        plain_method(CONSTRUCTOR, class.flags.only(Flags::ACCESS), Some(header), Written::Resolved(Type::Void)),
        public("toString", Written::class("java/lang/String")),
        public("hashCode", primitive(Primitive::Int)),
        with_parameter(public("equals", primitive(Primitive::Boolean)), "o", OBJECT),
    ];
    implicit.extend(class.fields[..class.components].iter().map(|field| public(&field.name, field.ty.clone())));
    // One that the source declares too is hidden by it when methods are listed, as types must be resolved to tell.
    class.methods.extend(implicit);
}
