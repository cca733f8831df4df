//! Gives each expression its type and each call its method, in the members that are asked for.
//!
//! Every node is visited once. An expression whose type depends on its target is first read as an [`Operand`], which
//! overload resolution can try against many targets, and is finished when the target is known.

mod calls;
mod creation;
mod exceptions;
mod expressions;
mod flow;
mod lambdas;
mod lookup;
mod names;
mod operands;
mod overloads;
mod patterns;
pub mod records;
mod references;
mod specificity;
mod statements;

use self::flow::Flow;
use self::operands::Operand;
use self::records::Records;
use super::classes::declaration::{Flags, Written};
use super::classes::from_source::{self, Reader};
use super::classes::{Classes, Frame, Local, Scope};
use super::constants::Value;
use super::syntax::{Field, Kind, Node, Tree};
use super::types::{ClassId, MethodId, Type, Types};

struct Attributor<'a> {
    types: &'a Types<'a>,
    classes: &'a Classes,
    reader: Reader<'a>,
    /// The indices of the wanted nodes, in order.
    wanted: Vec<usize>,
    records: Records,
    flow: Flow<'a>,
    returns: Returns<'a>,
    /// The results of each switch expression that is being read.
    yields: Vec<Vec<Operand<'a>>>,
}

/// Where the value of a `return` goes.
enum Returns<'a> {
    Method(Type),
    Lambda(Vec<Operand<'a>>),
}

/// An expression that needs no target. Its type has been captured.
#[derive(Clone)]
struct Typed {
    ty: Type,
    value: Option<Value>,
}

impl From<Type> for Typed {
    fn from(ty: Type) -> Self {
        Self { ty, value: None }
    }
}

pub fn attribute<'a>(types: &'a Types<'a>, file: usize, tree: &'a Tree, wanted: &[Node]) -> Records {
    let (classes, root) = (types.classes, tree.root());
    let mut wanted: Vec<usize> = wanted.iter().map(|node| node.index()).collect();
    wanted.sort_unstable();
    let uses_lombok = classes.units.unit(file).is_some_and(|unit| unit.uses_lombok);
    let mut attributor = Attributor {
        types,
        classes,
        reader: Reader { text: &classes.units.files[file].text, uses_lombok },
        wanted,
        records: Records::new(tree.node_count()),
        flow: Flow::new(root),
        returns: Returns::Method(Type::UNKNOWN),
        yields: Vec::new(),
    };
    attributor.records.set_scope(root, &Scope::of_file(file));
    let declarations: Vec<Node> = match from_source::is_compact_file(root) {
        true => vec![root],
        false => root.children().filter(|&node| from_source::is_class_declaration(node)).collect(),
    };
    for (index, node) in declarations.into_iter().enumerate() {
        if let Some(class) = classes.declared_in_file(file, index) {
            attributor.class(node, class);
        }
    }
    attributor.records
}

/// A class in code that has no `this` has no enclosing instance, like a static member class (JLS 8.1.3).
fn context(class: Node) -> Flags {
    let is_body = |it: Node| {
        matches!(
            it.kind(),
            Kind::ClassBody
                | Kind::InterfaceBody
                | Kind::AnnotationTypeBody
                | Kind::EnumBody
                | Kind::EnumBodyDeclarations
                | Kind::Program
        )
    };
    let Some(member) = class.ancestors().find(|it| it.parent().is_some_and(is_body)) else { return Flags::NONE };
    let delegation = member
        .child_of_kind(Kind::ConstructorBody)
        .and_then(|it| it.child_of_kind(Kind::ExplicitConstructorInvocation));
    Flags::STATIC.when(
        member.has_modifier("static")
            || matches!(member.kind(), Kind::StaticInitializer | Kind::ConstantDeclaration | Kind::EnumConstant)
            || delegation.is_some_and(|call| class.start() < call.end()),
    )
}

impl<'a> Attributor<'a> {
    fn is_wanted(&self, node: Node) -> bool {
        let first = self.wanted.partition_point(|&index| index < node.index());
        self.wanted.get(first).is_some_and(|&index| index < node.index() + node.descendants().len())
    }

    /// `node` is a declaration, the body of an anonymous class, or a compact source file.
    fn class(&mut self, node: Node<'a>, id: ClassId) {
        let scope = self.classes.body_scope(id);
        let body = node.field(Field::Body).filter(|_| from_source::is_class_declaration(node)).unwrap_or(node);
        self.records.classes.insert(node.index(), id);
        self.records.set_scope(body, &scope);
        let is_in_code = self.classes[id].internal_name.is_none();
        let (mut methods, mut classes) = (0, 0);
        for member in from_source::members(body) {
            if from_source::is_class_declaration(member) {
                if let Some(inner) = self.classes.member(id, classes).class() {
                    self.class(member, inner);
                }
                classes += 1;
            } else if is_in_code || self.is_wanted(member) {
                self.member(member, MethodId { class: id, index: methods }, &scope);
            }
            methods += u32::from(from_source::is_method_declaration(member));
        }
    }

    /// `method` names the member if it is a method.
    fn member(&mut self, node: Node<'a>, method: MethodId, scope: &Scope) {
        match node.kind() {
            Kind::EnumConstant => self.enum_constant(node, method.class, scope),
            Kind::FieldDeclaration | Kind::ConstantDeclaration | Kind::LocalVariableDeclaration => {
                for declarator in node.fields(Field::Declarator) {
                    if let Some(value) = declarator.field(Field::Value) {
                        let ty = self.classes.resolve(&from_source::declared_type(node, declarator), scope);
                        self.assigned(value, &ty, scope);
                    }
                }
            }
            Kind::Block => self.block(node, scope),
            Kind::StaticInitializer => node.children().for_each(|block| self.block(block, scope)),
            _ if from_source::is_method_declaration(node) => {
                let Some(body) = node.field(Field::Body) else { return };
                let (declaration, signature) = (self.classes.method(method), self.classes.signature(method));
                let parameters = declaration.parameter_names.iter().flatten().zip(&signature.parameters);
                let scope = parameters.fold(scope.with(Frame::Method(method)), |scope, (name, ty)| {
                    scope.with(Frame::Local(Local { name: name.clone(), ty: ty.clone(), value: None }))
                });
                let around = std::mem::replace(&mut self.returns, Returns::Method(signature.result.clone()));
                self.block(body, &scope);
                self.returns = around;
            }
            _ => {}
        }
    }

    fn local_class(&mut self, node: Node<'a>, scope: &Scope) -> Scope {
        let class = self.classes.add_local(self.reader.class(node, context(node)), scope);
        self.class(node, class);
        scope.with(Frame::LocalClass(class))
    }

    fn anonymous_class(&mut self, body: Node<'a>, supertype: Type, scope: &Scope) -> Type {
        let is_interface = supertype.class().is_some_and(|class| self.classes[class].is_interface());
        let supertypes = is_interface.then(|| self.classes.object()).into_iter().chain([supertype]);
        let declaration = self.reader.anonymous_class(body, supertypes.map(Written::Resolved).collect(), context(body));
        let class = self.classes.add_local(declaration, scope);
        self.class(body, class);
        Type::raw(class)
    }

    fn written_type(&self, node: Option<Node>, scope: &Scope) -> Type {
        node.map_or(Type::UNKNOWN, |node| self.classes.resolve(&Written::from_node(node), scope))
    }

    fn type_arguments(&self, node: Node, scope: &Scope) -> Vec<Type> {
        let written = node.child_of_kind(Kind::TypeArguments).into_iter().flat_map(Node::children);
        written.map(|argument| self.written_type(Some(argument), scope)).collect()
    }

    /// Whether a declaration has `var` or Lombok's `val` for its type. Before Java 10 a class may be called `var`.
    fn is_var(&self, ty: Option<Node>, scope: &Scope) -> bool {
        let name = ty.and_then(Node::simple_type_name).map(Node::text);
        if !matches!(name, Some("val" | "var")) {
            return false;
        }
        let written = self.written_type(ty, scope);
        let full_name = match written.class() {
            Some(class) => self.classes[class].internal_name.as_ref().map(|name| name.replace('/', ".")),
            None => written.missing_name().as_deref().map(str::to_owned),
        };
        matches!(full_name.as_deref(), Some("lombok.val" | "lombok.var" | "lombok.experimental.var"))
            || (ty.is_some_and(|ty| ty.text() == "var") && self.classes.find_type(scope, "var").is_none())
    }

    /// The type of a variable that has such a declaration, and takes a value of type `value`.
    fn inferred_type(&self, declared: Option<Node>, value: &Type) -> Type {
        let ty = self.types.upward(value);
        let is_javacs = declared.is_some_and(|it| it.text() == "var") && self.classes.path.release() >= 10;
        // Lombok may write the type into the source, and then picks a stand-in for one that has no name.
        let is_nameless = |part: &Type| match part {
            Type::Class(class, _) => self.classes[*class].declaration.name.is_empty(),
            _ => matches!(part, Type::Intersection(_) | Type::Null),
        };
        if is_javacs || !ty.contains(&is_nameless) { ty } else { Type::UNKNOWN }
    }

    fn this_type(&self, scope: &Scope) -> Type {
        self.classes.resolve(&Written::This, scope)
    }
}
