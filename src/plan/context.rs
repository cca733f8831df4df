//! The code around a site: its member, its class and its lambdas.

use std::cell::RefCell;

use hashbrown::HashMap;

use crate::java::syntax::{Field, Kind, Node, Tree};
use crate::java::{Analysis, ClassId, Names, Receiver};

pub struct Contexts<'a> {
    tree: &'a Tree,
    analysis: &'a Analysis<'a>,
    /// By node index, the nearest lambda or member around the node, or the root.
    holders: Vec<u32>,
    captures: RefCell<HashMap<Node<'a>, bool>>,
}

impl<'a> Contexts<'a> {
    pub fn new(tree: &'a Tree, analysis: &'a Analysis<'a>) -> Self {
        let mut holders = vec![0; tree.node_count()];
        for parent in tree.root().descendants() {
            let is_holder = parent.kind() == Kind::LambdaExpression || parent.is_code_member();
            let holder = if is_holder { parent.index() as u32 } else { holders[parent.index()] };
            parent.parts().for_each(|child| holders[child.index()] = holder);
        }
        Self { tree, analysis, holders, captures: RefCell::default() }
    }

    fn holders(&self, node: Node<'a>) -> impl Iterator<Item = Node<'a>> {
        let holder =
            |node: &Node<'a>| Some(self.tree.node(self.holders[node.index()] as usize)).filter(|it| it.index() > 0);
        std::iter::successors(holder(&node), holder)
    }

    /// The lambdas between the node and its member, innermost first.
    pub fn lambdas(&self, node: Node<'a>) -> impl Iterator<Item = Node<'a>> {
        self.holders(node).take_while(|it| it.kind() == Kind::LambdaExpression)
    }

    /// The member that holds the node, then the one that holds that member's local class, and so on.
    pub fn members(&self, node: Node<'a>) -> impl Iterator<Item = Node<'a>> {
        self.holders(node).filter(|it| it.kind() != Kind::LambdaExpression)
    }

    /// The classes around the node, innermost first.
    pub fn classes(&self, node: Node<'a>) -> impl Iterator<Item = Option<ClassId>> {
        let start = self.members(node).next().unwrap_or(node);
        let bodies = start.ancestors().filter(|it| it.is_class_body() || it.kind() == Kind::Program);
        bodies.map(|body| class_of_body(self.analysis, body))
    }

    pub fn class(&self, node: Node<'a>) -> Option<ClassId> {
        self.classes(node).next().flatten()
    }

    /// Whether the lambda or method reference is sure to hold on to `this` as it is written.
    pub fn captures_this(&self, function: Node<'a>) -> bool {
        let known = self.captures.borrow().get(&function).copied();
        known.unwrap_or_else(|| {
            let captures = self.uses_this(function);
            self.captures.borrow_mut().insert(function, captures);
            captures
        })
    }

    fn uses_this(&self, node: Node<'a>) -> bool {
        let is_instance_call = || {
            let call = self.analysis.call(node);
            matches!(call.receiver, Receiver::Implicit(Some(_))) && call.decided().is_some_and(|it| !it.is_static)
        };
        let uses = match node.kind() {
            Kind::This => true,
            Kind::Super => node.parent().is_some_and(|it| it.kind() != Kind::Wildcard),
            Kind::TypeIdentifier if node.text() == "super" => true,
            // An anonymous class gets `this` as its enclosing instance. A local class is not yet created.
            Kind::ClassBody => return node.parent().is_some_and(|it| it.kind() == Kind::ObjectCreationExpression),
            Kind::EnumBody | Kind::InterfaceBody => return false,
            Kind::MethodInvocation => is_instance_call(),
            Kind::ObjectCreationExpression => node.call_qualifier().is_none() && self.creates_inner(node),
            Kind::MethodReference => self.creates_inner(node),
            Kind::Identifier | Kind::TypeIdentifier if !matches!(node.role(), Field::Name | Field::Field) => {
                let facts = self.analysis.expression(node);
                facts.constant.is_none()
                    && matches!(facts.names, Names::Field { is_static: false, this_of: Some(_), .. })
            }
            _ => false,
        };
        uses || node.children().any(|child| match child.kind() {
            Kind::LambdaExpression => self.captures_this(child),
            _ => self.uses_this(child),
        })
    }

    fn creates_inner(&self, call: Node<'a>) -> bool {
        self.analysis.call(call).decided().is_some_and(|it| it.is_constructor && self.analysis.is_inner(it.owner))
    }
}

/// The class that has this body. The root stands for the class of a compact source file.
pub fn class_of_body(analysis: &Analysis, body: Node) -> Option<ClassId> {
    let is_anonymous = |owner: &Node| matches!(owner.kind(), Kind::ObjectCreationExpression | Kind::EnumConstant);
    analysis.declared_class(body.parent().filter(|owner| !is_anonymous(owner)).unwrap_or(body))
}

pub fn is_constructor(member: Node) -> bool {
    matches!(member.kind(), Kind::ConstructorDeclaration | Kind::CompactConstructorDeclaration)
}
