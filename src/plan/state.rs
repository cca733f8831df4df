//! Where objects show their state to isolated nodes: at the end of construction, and when a field is assigned.

use std::collections::BTreeSet;
use std::sync::PoisonError;

use lasco_policy::{Attribute, Policy};

use super::context::{class_of_body, is_constructor};
use super::ends::Party;
use super::estimate::Estimator;
use super::object::Object;
use super::site::{Assignment, ClassRef, End, Piece, StateOfClass};
use super::{FilePlanner, Planner, cannot_check};
use crate::java::syntax::{Field, Kind, Node};
use crate::java::{Analysis, ClassId, Names};

pub struct IsolatedNode {
    pub piece: Piece,
    /// The fields that it reads.
    pub fields: BTreeSet<String>,
}

pub fn isolated_nodes(policies: &[&Policy]) -> Vec<IsolatedNode> {
    let nodes = policies.iter().enumerate().flat_map(|(at, policy)| {
        let isolated = policy.nodes.iter().enumerate().filter(|&(index, _)| policy.is_isolated(index));
        isolated.map(move |(index, node)| {
            let attributes = node.domain.attributes().chain(node.requirement.attributes());
            let fields = attributes
                .filter_map(|it| if let Attribute::Field(name) = it.root() { Some(name.clone()) } else { None });
            IsolatedNode { piece: Piece { policy: at, index }, fields: fields.collect() }
        })
    });
    nodes.collect()
}

impl Planner<'_> {
    /// The assignments and class bodies that may show a state.
    pub(super) fn may_show_state(&self, node: Node) -> bool {
        let field = node.assigned_variable().and_then(Node::simple_type_name);
        !self.isolated.is_empty()
            && (node.is_class_body()
                || field.is_some_and(|name| self.isolated.iter().any(|it| it.fields.contains(name.text()))))
    }
}

/// The code that must be understood to tell where a class's construction and initialisation end.
pub fn initialising_code(body: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let members = body.body_members().filter(|it| it.is_code_member() && it.kind() != Kind::MethodDeclaration);
    members.flat_map(|member| member.field(Field::Body).or(member.children().last()))
}

impl<'a> FilePlanner<'a> {
    /// The isolated nodes that the object may match, and the fields that they read.
    fn fitting_nodes(&self, object: Object, field: Option<&str>) -> (Vec<Piece>, Vec<String>) {
        let fitting = self.planner.isolated.iter().filter(|node| {
            let policy = self.planner.policies[node.piece.policy];
            let attribute = |it: &Attribute| object.attribute(self.program, it);
            let estimator = Estimator::new(self.program, policy, &attribute);
            field.is_none_or(|field| node.fields.contains(field))
                && (!self.planner.prunes || estimator.may_hold(&policy.nodes[node.piece.index].domain))
        });
        let fields: BTreeSet<&String> = fitting.clone().flat_map(|it| &it.fields).collect();
        (fitting.map(|it| it.piece).collect(), fields.into_iter().cloned().collect())
    }

    pub(super) fn plan_class(&mut self, body: Node<'a>) {
        let class = class_of_body(self.analysis, body);
        let name = class.and_then(|it| self.program.class(it).binary_name);
        let state = |object| {
            let (nodes, fields) = self.fitting_nodes(object, None);
            let class = name.clone().map_or(ClassRef::Caller, ClassRef::Named);
            (!nodes.is_empty()).then_some(StateOfClass { body, class, nodes, fields })
        };
        let has_instances = matches!(body.kind(), Kind::ClassBody | Kind::EnumBody);
        let construction = state(Object::Instance(class)).filter(|_| has_instances);
        let initialisation = state(Object::Class(class)).filter(|_| has_static_initialiser(self.analysis, body));
        let name = body.parent().and_then(|it| it.field(Field::Name).or(it.field(Field::Type))).unwrap_or(body);
        for (state, object, what) in [
            (&construction, Object::Instance(class), "construction"),
            (&initialisation, Object::Class(class), "initialisation"),
        ] {
            self.sight_state(name, object, what, state.as_ref().map_or(&[], |it| &it.nodes));
        }
        self.plan.constructions.extend(construction);
        self.plan.initialisations.extend(initialisation);
    }

    pub(super) fn plan_assignment(&mut self, node: Node<'a>) -> Option<()> {
        let variable = node.assigned_variable()?;
        let (owner, field, is_static, this_of) = match &self.analysis.expression(variable).names {
            Names::Field { is_final: false, owner, name, is_static, this_of } => (*owner, name, *is_static, *this_of),
            Names::Unknown => {
                let error =
                    cannot_check(self.source, self.analysis, variable, "the field that it assigns is not known");
                self.report.diagnostics.push(error);
                return None;
            }
            _ => return None,
        };
        let target =
            if is_static { self.class_party(Some(owner), node) } else { self.assigned_object(variable, this_of)? };
        let (nodes, _) = self.fitting_nodes(target.object, Some(field));
        if nodes.is_empty() || self.is_initialising(node, variable, &target) {
            return None;
        }
        self.sight_state(variable, target.object, &format!("assignment to {field}"), &nodes);
        let target = match target.end {
            Ok(end) => end,
            Err(reason) => {
                self.report.diagnostics.push(cannot_check(self.source, self.analysis, variable, reason));
                return None;
            }
        };
        let awaits_initialisation = is_static && self.shows_initialisation(owner);
        let (field, owner) = (field.clone(), self.program.class(owner).binary_name);
        self.plan.assignments.push(Assignment { node, variable, field, owner, nodes, target, awaits_initialisation });
        Some(())
    }

    fn assigned_object(&self, variable: Node<'a>, this_of: Option<ClassId>) -> Option<Party<'a>> {
        let Some(object) = variable.field(Field::Object) else { return Some(self.instance_party(this_of?, variable)) };
        if object.kind() == Kind::Super {
            return Some(self.instance_party(self.contexts.class(variable)?, variable));
        }
        if variable.child_of_kind(Kind::Super).is_some() {
            return Some(Party {
                object: Object::Instance(None),
                end: Ok(End::This(format!("{}.this", object.text()))),
            });
        }
        let class = self.analysis.expression(object).ty.as_ref().and_then(|ty| self.analysis.erasure(ty));
        Some(Party { object: Object::Instance(class), end: Ok(End::Receiver) })
    }

    /// Whether the assignment is part of constructing its own object, or of initialising its own class.
    fn is_initialising(&self, node: Node<'a>, variable: Node<'a>, target: &Party) -> bool {
        let member = self.contexts.members(node).next().filter(|_| self.contexts.lambdas(node).next().is_none());
        let Some(member) = member.filter(|it| it.kind() != Kind::MethodDeclaration) else { return false };
        match target.object {
            Object::Class(class) => member.is_static_member() && class == self.contexts.class(node),
            _ => {
                let on_this = variable.field(Field::Object).is_some_and(|it| it.unparenthesized().kind() == Kind::This);
                (is_constructor(member) || !member.is_static_member())
                    && (on_this || target.end == Ok(End::This("this".into())))
            }
        }
    }

    /// Whether [`Self::plan_class`] gives this class a check at the end of its initialisation.
    fn shows_initialisation(&self, class: ClassId) -> bool {
        let known = || self.planner.static_initialisers.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&answer) = known().get(&class) {
            return answer;
        }
        let here = || {
            let mut bodies = self.tree.root().descendants().filter(|it| it.is_class_body());
            let body = bodies.find(|&body| class_of_body(self.analysis, body) == Some(class))?;
            Some(has_static_initialiser(self.analysis, body))
        };
        let elsewhere = || {
            let (file, index) = self.program.declaration(class)?;
            let tree = self.program.tree(file).ok()?;
            let body = tree.node(index).field(Field::Body)?;
            let analysis = self.program.analyse(file, &tree, &initialising_code(body).collect::<Vec<_>>());
            Some(has_static_initialiser(&analysis, body))
        };
        let answer = here().or_else(elsewhere).unwrap_or(false);
        known().insert(class, answer);
        answer
    }
}

/// Whether javac gives the class a `<clinit>` as it is. Gaining one would change its serial version.
fn has_static_initialiser(analysis: &Analysis, body: Node) -> bool {
    body.kind() == Kind::EnumBody
        || body.body_members().filter(|it| it.is_code_member() && it.is_static_member()).any(|member| {
            let is_final = member.has_modifier("final") || member.kind() == Kind::ConstantDeclaration;
            let ty = member.field(Field::Type).filter(|_| is_final);
            let may_be_constant = ty.is_some_and(|it| it.simple_type_name().is_none_or(|name| name.text() == "String"));
            let mut values = member.fields(Field::Declarator).filter_map(|it| it.field(Field::Value));
            member.kind() == Kind::StaticInitializer
                || values.any(|value| !may_be_constant || analysis.expression(value).constant.is_none())
        })
}
