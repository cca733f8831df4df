//! Statements, and the variables that they bring into scope.

use super::operands::Operand;
use super::records::Referent;
use super::{Attributor, Returns};
use crate::java::classes::from_source::{declared_type, is_class_declaration, name_of};
use crate::java::classes::{Frame, Local, Scope, Variable};
use crate::java::syntax::{Field, Kind, Node};
use crate::java::types::Type;

pub(super) fn with_variable(scope: &Scope, name: &str, ty: Type) -> Scope {
    scope.with(Frame::Local(Local { name: name.into(), ty, value: None }))
}

impl<'a> Attributor<'a> {
    pub(super) fn block(&mut self, node: Node<'a>, scope: &Scope) {
        self.records.set_scope(node, scope);
        node.children().fold(scope.clone(), |scope, statement| self.statement(statement, &scope).unwrap_or(scope));
    }

    /// Returns the scope of the statements after it, if that is another.
    fn statement(&mut self, node: Node<'a>, scope: &Scope) -> Option<Scope> {
        self.records.set_scope(node, scope);
        match node.kind() {
            Kind::LocalVariableDeclaration => {
                return Some(
                    node.fields(Field::Declarator).fold(scope.clone(), |scope, it| self.variable(node, it, &scope)),
                );
            }
            Kind::IfStatement => return self.if_statement(node, scope),
            Kind::WhileStatement | Kind::DoStatement | Kind::ForStatement => return self.loop_statement(node, scope),
            Kind::LabeledStatement => {
                return self.statement(node.parts().last()?, scope).filter(|_| !self.flow.is_left_by_break(node));
            }
            _ if is_class_declaration(node) => return Some(self.local_class(node, scope)),
            Kind::Block => self.block(node, scope),
            Kind::EnhancedForStatement => self.for_each(node, scope),
            Kind::TryStatement | Kind::TryWithResourcesStatement => self.try_statement(node, scope),
            Kind::SwitchExpression => self.switch(node, false, scope),
            Kind::ExplicitConstructorInvocation => self.constructor_invocation(node, scope),
            Kind::ReturnStatement => self.return_statement(node.children().next()?, scope),
            Kind::YieldStatement => self.yield_value(node.children().next()?, scope),
            Kind::ExpressionStatement | Kind::ThrowStatement | Kind::AssertStatement | Kind::SynchronizedStatement => {
                for child in node.children() {
                    match child.kind() {
                        Kind::Block => self.block(child, scope),
                        Kind::SwitchExpression if node.kind() == Kind::ExpressionStatement => {
                            self.switch(child, false, scope)
                        }
                        _ => _ = self.standalone(child, scope),
                    }
                }
            }
            _ => {}
        }
        None
    }

    fn substatement(&mut self, node: Node<'a>, role: Field, scope: &Scope) {
        if let Some(statement) = node.field(role) {
            self.statement(statement, scope);
        }
    }

    fn variable(&mut self, declaration: Node<'a>, declarator: Node<'a>, scope: &Scope) -> Scope {
        let (name, initializer) = (name_of(declarator), declarator.field(Field::Value));
        let (ty, value) = match initializer {
            Some(initializer) if self.is_var(declaration.field(Field::Type), scope) => {
                let typed = self.standalone(initializer, scope);
                (self.inferred_type(declaration.field(Field::Type), &typed.ty), typed.value)
            }
            _ => {
                let ty = self.classes.resolve(&declared_type(declaration, declarator), scope);
                let scope = with_variable(scope, name, ty.clone());
                match initializer.and_then(|initializer| self.assigned(initializer, &ty, &scope).value) {
                    None => return scope,
                    value => (ty, value),
                }
            }
        };
        let value = value.filter(|_| declaration.has_modifier("final"));
        let value = value.and_then(|value| self.classes.assigned_constant(value, &ty));
        scope.with(Frame::Local(Local { name: name.into(), ty, value }))
    }

    /// JLS 6.3.2.2.
    fn if_statement(&mut self, node: Node<'a>, scope: &Scope) -> Option<Scope> {
        let condition = self.condition(node.field(Field::Condition)?, scope);
        let (when_true, when_false) =
            (scope.with_locals(&condition.when_true), scope.with_locals(&condition.when_false));
        self.substatement(node, Field::Consequence, &when_true);
        self.substatement(node, Field::Alternative, &when_false);
        if condition.when_true.is_empty() && condition.when_false.is_empty() {
            return None;
        }
        match [Field::Consequence, Field::Alternative]
            .map(|role| node.field(role).is_none_or(|it| self.completes(it, scope)))
        {
            [true, false] => Some(when_true),
            [false, true] => Some(when_false),
            _ => None,
        }
    }

    /// JLS 6.3.2.3 to 6.3.2.5.
    fn loop_statement(&mut self, node: Node<'a>, around: &Scope) -> Option<Scope> {
        let mut scope = around.clone();
        for init in node.fields(Field::Init) {
            match init.kind() {
                Kind::LocalVariableDeclaration => scope = self.statement(init, &scope)?,
                _ => _ = self.standalone(init, &scope),
            }
        }
        let condition = node.field(Field::Condition).map(|condition| self.condition(condition, &scope));
        if let Some(condition) = condition.as_ref().filter(|_| node.kind() != Kind::DoStatement) {
            scope = scope.with_locals(&condition.when_true);
        }
        for update in node.fields(Field::Update) {
            self.standalone(update, &scope);
        }
        self.substatement(node, Field::Body, &scope);
        let when_false = condition?.when_false;
        (!when_false.is_empty() && !self.flow.is_left_by_break(node)).then(|| around.with_locals(&when_false))
    }

    fn for_each(&mut self, node: Node<'a>, scope: &Scope) {
        let values = self.part(node, Field::Value, scope).ty;
        let ty = match self.is_var(node.field(Field::Type), scope) {
            true => self.inferred_type(node.field(Field::Type), &self.iterated(&values)),
            false => self.classes.resolve(&declared_type(node, node), scope),
        };
        self.substatement(node, Field::Body, &with_variable(scope, name_of(node), ty));
    }

    fn iterated(&self, values: &Type) -> Type {
        let iterable = self.classes.named("java/lang/Iterable").class();
        let bounds = self.types.concrete_bounds(values);
        match bounds.iter().find_map(|bound| self.types.as_super(&self.types.capture(bound), iterable?)) {
            Some(iterable) => iterable.arguments().first().cloned().unwrap_or_else(|| self.classes.object()),
            None => self.types.element(values),
        }
    }

    fn try_statement(&mut self, node: Node<'a>, scope: &Scope) {
        let resources = node.field(Field::Resources).into_iter().flat_map(Node::children);
        let inner = resources.fold(scope.clone(), |scope, resource| self.resource(resource, scope));
        self.substatement(node, Field::Body, &inner);
        for clause in node.children() {
            if let Some(parameter) = clause.child_of_kind(Kind::CatchFormalParameter) {
                let caught = self.types.lub(&self.caught_types(clause, scope));
                self.substatement(clause, Field::Body, &with_variable(scope, name_of(parameter), caught));
            } else if clause.kind() == Kind::FinallyClause {
                clause.children().for_each(|block| self.block(block, scope));
            }
        }
    }

    fn resource(&mut self, node: Node<'a>, mut scope: Scope) -> Scope {
        self.records.set_scope(node, &scope);
        let ty = if node.field(Field::Value).is_some() {
            scope = self.variable(node, node, &scope);
            self.declared_local(node, &scope).map_or(Type::UNKNOWN, |local| local.ty)
        } else {
            let variable = node.children().next().inspect(|&variable| _ = self.standalone(variable, &scope));
            variable.and_then(|it| self.records.get(it)).map_or(Type::UNKNOWN, |record| record.ty.clone())
        };
        self.close(node, &self.types.capture(&ty), &scope);
        self.records.set(node, ty, false, None, Referent::Nothing);
        scope
    }

    fn declared_local(&self, declarator: Node, scope: &Scope) -> Option<Local> {
        match self.classes.find_variable(scope, name_of(declarator))? {
            Variable::Local(local) => Some(local.clone()),
            _ => None,
        }
    }

    fn return_statement(&mut self, value: Node<'a>, scope: &Scope) {
        let operand = self.operand(value, scope);
        match &mut self.returns {
            Returns::Lambda(results) => results.push(operand),
            Returns::Method(ty) => {
                let target = ty.clone();
                self.finish(&operand, Some(&target), None);
                self.records.set_target(value, target, false);
            }
        }
    }

    fn yield_value(&mut self, value: Node<'a>, scope: &Scope) {
        let operand = self.operand(value, scope);
        match self.yields.last_mut() {
            Some(results) => results.push(operand),
            None => _ = self.finish(&operand, Some(&Type::UNKNOWN), None),
        }
    }

    pub(super) fn switch_results(&mut self, node: Node<'a>, scope: &Scope) -> Vec<Operand<'a>> {
        self.yields.push(Vec::new());
        self.switch(node, true, scope);
        self.yields.pop().unwrap_or_default()
    }

    fn switch(&mut self, node: Node<'a>, is_expression: bool, scope: &Scope) {
        let selector = self.part(node, Field::Condition, scope).ty;
        // Variables stay in scope in later groups; pattern bindings and local classes do not.
        let mut carried = scope.clone();
        for case in node.field(Field::Body).into_iter().flat_map(Node::children) {
            let mut scope = carried.clone();
            for part in case.children() {
                match (part.kind(), part.children().next()) {
                    (Kind::SwitchLabel, _) => scope = self.switch_label(part, &selector, &scope),
                    (Kind::ExpressionStatement, Some(value)) if is_expression && case.kind() == Kind::SwitchRule => {
                        self.records.set_scope(part, &scope);
                        self.yield_value(value, &scope);
                    }
                    _ => scope = self.statement(part, &scope).unwrap_or(scope),
                }
                let declared: Vec<Local> =
                    part.fields(Field::Declarator).filter_map(|it| self.declared_local(it, &scope)).collect();
                carried = carried.with_locals(&declared);
            }
        }
    }
}
