//! Built-in attributes that stand where the author probably meant a field or a parameter of the same name.

use std::collections::BTreeSet;

use lasco_policy::{Attribute, Expr, Place, Policy};

use super::{Advisor, attribute_of, constants, expressions, sides};
use crate::diagnostic::Diagnostic;
use crate::java::ClassId;
use crate::plan::estimate::text_of;
use crate::plan::names::allowed_names;
use crate::plan::usage::{Declared, Usage, class_name};

impl Advisor<'_> {
    pub(super) fn hidden_names(&self, at: usize, place: Place) -> Vec<Diagnostic> {
        let policy = self.policy(at);
        let mut warned = BTreeSet::new();
        let mut warnings = Vec::new();
        for mention in expressions(policy, place) {
            let Some(attribute) = attribute_of(mention).filter(|it| !self.is_stock(at, it)) else { continue };
            let hidden = self.hidden_field(at, place, mention, attribute);
            if let Some((message, remedy)) =
                hidden.or_else(|| self.hidden_parameter(at, place, mention, attribute.root()))
                && warned.insert(message.clone())
            {
                warnings.push(self.warn(at, &mention.span, message, remedy));
            }
        }
        warnings
    }

    fn hidden_field(&self, at: usize, place: Place, mention: &Expr, attribute: &Attribute) -> Option<(String, String)> {
        let policy = self.policy(at);
        let (built_in, prefix) = match attribute {
            Attribute::Member(whole, path) => (Attribute::of_object(path), format!("{whole}.")),
            _ => (attribute.clone(), String::new()),
        };
        let texts = || partners(policy, mention).into_iter().flat_map(constants).filter_map(text_of);
        let (is_meant, meaning) = match built_in {
            Attribute::Id => (ties_objects(policy, mention), "the identity of the object"),
            Attribute::Type => (texts().any(|it| ["class", "instance"].contains(&it)), "\"class\" or \"instance\""),
            Attribute::Classes => {
                (texts().any(|it| self.program.class_named(it).is_some()), "its class and supertypes")
            }
            _ => return None,
        };
        let holders: Vec<ClassId> = match (place, attribute) {
            _ if is_meant => return None,
            (Place::Node(node), _) => self.classes_of(at, node),
            (_, Attribute::Member(whole, _)) => {
                let class = |it| if let Declared::Class(class) = it { Some(class) } else { None };
                self.types_of(at, place, whole).into_iter().filter_map(class).collect()
            }
            _ => return None,
        };
        let name = built_in.bare_name();
        let owners = holders.into_iter().filter(|&it| self.program.has_field(it, &name) == Some(true));
        let owner = owners.map(|it| class_name(self.program, it)).min()?;
        Some((
            format!("the built-in `{name}` hides the field `{name}` of {owner}"),
            format!("`{attribute}` is {meaning}; for the field, write `{prefix}field.{name}`"),
        ))
    }

    fn hidden_parameter(
        &self,
        at: usize,
        place: Place,
        mention: &Expr,
        attribute: &Attribute,
    ) -> Option<(String, String)> {
        let policy = self.policy(at);
        // An edge that names no method meets every parameter name there is.
        let (choice, methods) =
            policy.domain(place).conjuncts().iter().find_map(|it| Some((it, allowed_names(it)?)))?;
        let others = partners(policy, mention);
        let (is_meant, meaning) = match attribute {
            Attribute::Name => {
                let mut texts = others.iter().flat_map(|it| constants(it)).filter_map(text_of).peekable();
                let narrows = texts.peek().is_some() && methods.len() > 1 && texts.all(|it| methods.contains(it));
                let is_bound = others.iter().all(|it| attribute_of(it) == Some(&Attribute::Name)) && methods.len() > 1;
                (narrows || is_bound || choice.walk().any(|it| std::ptr::eq(it, mention)), "the name of the method")
            }
            Attribute::Time => (others.iter().all(|it| constants(it).is_empty()), "the time of the call"),
            Attribute::Result => (false, "what the call returns"),
            Attribute::Returned => (false, "true once the call has returned"),
            _ => return None,
        };
        let name = attribute.bare_name();
        let parameter = Attribute::Param(name.to_string());
        if is_meant || expressions(policy, place).filter_map(attribute_of).any(|it| *it.root() == parameter) {
            return None;
        }
        let parameters = match self.usage.get(&(at, place)) {
            Some(usage) => usage.parameter_names(self.program),
            None => {
                let callees = methods.iter().flat_map(|it| self.program.source_methods(it)).collect();
                Usage { callees, ..Usage::default() }.parameter_names(self.program)
            }
        };
        parameters.contains(&*name).then(|| {
            let message = format!("the built-in `{name}` hides a parameter `{name}`");
            (message, format!("`{name}` is {meaning}; for the parameter, write `{parameter}`"))
        })
    }
}

/// What a mention is compared or combined with, directly or by way of variables.
fn partners<'p>(policy: &'p Policy, mention: &Expr) -> Vec<&'p Expr> {
    let pairs: Vec<(&Expr, &Expr)> = policy.predicates().flat_map(Expr::walk).flat_map(sides).collect();
    let mut reached: Vec<&Expr> = pairs.iter().filter(|it| std::ptr::eq(it.0, mention)).map(|it| it.1).collect();
    let (mut partners, mut followed) = (Vec::new(), BTreeSet::new());
    while let Some(expr) = reached.pop() {
        match expr.as_variable() {
            Some(variable) if followed.insert(variable) => {
                reached.extend(pairs.iter().filter(|it| it.0.as_variable() == Some(variable)).map(|it| it.1));
            }
            None if !std::ptr::eq(expr, mention) => partners.push(expr),
            _ => {}
        }
    }
    partners
}

/// Whether an `id` only says that an argument or a result is some object. Among nodes alone, their names say that.
fn ties_objects(policy: &Policy, mention: &Expr) -> bool {
    let others = partners(policy, mention);
    let ids = others.into_iter().chain([mention]).map(|it| attribute_of(it).filter(|it| it.is_object_id()));
    ids.collect::<Option<Vec<_>>>().is_some_and(|ids| ids.iter().any(|it| matches!(it, Attribute::Member(..))))
}
