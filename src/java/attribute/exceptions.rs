//! The exceptions that a function's body throws (JLS 11.2), from which its `throws` clause is inferred (JLS 18.2.5).

use super::Attributor;
use crate::java::classes::Scope;
use crate::java::classes::from_source::{is_class_declaration, name_of};
use crate::java::infer::Inference;
use crate::java::syntax::{Field, Kind, Node};
use crate::java::types::Type;

impl Attributor<'_> {
    pub(super) fn constrain_thrown(&self, thrown: &[Type], declared: &[Type], inference: &mut Inference) {
        let (mut allowed, open): (Vec<Type>, Vec<Type>) =
            declared.iter().cloned().partition(|ty| inference.is_proper(ty));
        if open.is_empty() {
            return;
        }
        allowed.extend(["java/lang/RuntimeException", "java/lang/Error"].map(|name| self.classes.named(name)));
        for variable in &open {
            for ty in thrown {
                if !allowed
                    .iter()
                    .any(|it| self.types.is_subtype(&inference.instantiate(ty), &inference.instantiate(it)))
                {
                    inference.subtype(ty, variable);
                }
            }
            inference.mark_thrown(variable);
        }
    }

    pub(super) fn caught_types(&self, clause: Node, scope: &Scope) -> Vec<Type> {
        let list = clause.child_of_kind(Kind::CatchFormalParameter).and_then(|it| it.child_of_kind(Kind::CatchType));
        list.into_iter().flat_map(Node::children).map(|ty| self.written_type(Some(ty), scope)).collect()
    }

    /// The code must have been attributed.
    pub(super) fn thrown_by(&self, node: Node) -> Vec<Type> {
        let mut thrown = Vec::new();
        self.collect_thrown(node, &mut Vec::new(), &mut thrown);
        thrown
    }

    /// `rethrown` has the name of each enclosing catch parameter that is never assigned, and what it can hold.
    fn collect_thrown<'n>(&self, node: Node<'n>, rethrown: &mut Vec<(&'n str, Vec<Type>)>, thrown: &mut Vec<Type>) {
        match node.kind() {
            Kind::LambdaExpression | Kind::MethodDeclaration => return,
            _ if is_class_declaration(node) => return,
            Kind::TryStatement | Kind::TryWithResourcesStatement => {
                return self.collect_from_try(node, rethrown, thrown);
            }
            Kind::ThrowStatement => {
                let value = node.children().next();
                match rethrown.iter().find(|(name, _)| value.is_some_and(|it| it.unparenthesized().text() == *name)) {
                    Some((_, precise)) => thrown.extend(precise.iter().cloned()),
                    None => thrown.push(self.recorded_type(value)),
                }
            }
            _ => thrown.extend(self.records.thrown.get(&node.index()).into_iter().flatten().cloned()),
        }
        node.children().for_each(|child| self.collect_thrown(child, rethrown, thrown));
    }

    fn collect_from_try<'n>(&self, node: Node<'n>, rethrown: &mut Vec<(&'n str, Vec<Type>)>, thrown: &mut Vec<Type>) {
        let Some(scope) = self.records.scope_at(node) else { return };
        let mut uncaught = Vec::new();
        for part in node.children() {
            if let Some(parameter) = part.child_of_kind(Kind::CatchFormalParameter) {
                let caught = self.caught_types(part, scope);
                let is_caught = |ty: &Type| caught.iter().any(|it| self.types.is_subtype(ty, it));
                let (mut precise, rest): (Vec<Type>, Vec<Type>) = uncaught.into_iter().partition(is_caught);
                precise.extend(caught.iter().filter(|it| rest.iter().any(|ty| self.types.is_subtype(it, ty))).cloned());
                uncaught = rest;
                let name = name_of(parameter);
                let assigns = |it: Node| {
                    it.kind() == Kind::AssignmentExpression && it.field(Field::Left).is_some_and(|it| it.text() == name)
                };
                rethrown.push((if part.descendants().any(assigns) { "" } else { name }, precise));
                self.collect_thrown(part, rethrown, thrown);
                rethrown.pop();
            } else {
                self.collect_thrown(
                    part,
                    rethrown,
                    if part.kind() == Kind::FinallyClause { thrown } else { &mut uncaught },
                );
            }
        }
        thrown.extend(uncaught);
    }
}
