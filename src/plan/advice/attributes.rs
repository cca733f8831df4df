//! The declarations behind a policy's attributes, and the fields and parameters that have none.

use std::collections::BTreeSet;

use lasco_policy::{Attribute, Place};

use super::classes::demanded_classes;
use super::{Advisor, attribute_of, expressions, is_slip, measured, nearest, some_of};
use crate::diagnostic::Diagnostic;
use crate::java::ClassId;
use crate::java::syntax::{Field, Kind, Node};
use crate::plan::usage::{Declared, class_name};

/// A field that a policy reads, and the classes in which to look for it.
struct FieldRead {
    name: String,
    holders: Vec<ClassId>,
}

impl Advisor<'_> {
    /// Each with its warning, once.
    pub(super) fn unknown_attributes(&self, at: usize, place: Place) -> Vec<(Attribute, Diagnostic)> {
        let mut seen = BTreeSet::new();
        let mentions =
            expressions(self.policy(at), place).filter_map(|it| Some((measured(attribute_of(it)?), &it.span)));
        let own = mentions.filter(|(attribute, _)| !self.is_stock(at, attribute) && seen.insert(*attribute));
        let warnings = own.filter_map(|(attribute, span)| {
            let parameter = self.unknown_parameter(at, place, attribute.root());
            let (message, remedy) =
                parameter.or_else(|| self.undescribed_field(at, place, attribute)).or_else(|| {
                    self.field_reads(at, place, attribute).into_iter().find_map(|read| self.unknown_field(&read))
                })?;
            Some((attribute.root().clone(), self.warn(at, span, message, remedy)))
        });
        warnings.collect()
    }

    fn unknown_parameter(&self, at: usize, place: Place, attribute: &Attribute) -> Option<(String, String)> {
        let usage = self.usage.get(&(at, place))?;
        usage.values.get(attribute).filter(|types| types.iter().all(|it| *it == Declared::Absent))?;
        match attribute {
            Attribute::Param(name) => {
                let known = usage.parameter_names(self.program);
                let remedy = match nearest(name, known.iter().map(String::as_str), |it| it) {
                    Some(nearest) => format!("the nearest parameter is `{}`", Attribute::Param(nearest.to_owned())),
                    None if known.is_empty() => "a field belongs on the line of a node".to_owned(),
                    None => format!("the parameters are {}", some_of(known)),
                };
                Some((format!("no call that this edge is about has a parameter `{name}`"), remedy))
            }
            Attribute::Arg(_) => Some((
                format!("no call that this edge is about has an `{attribute}`"),
                "arguments count from 1, without the receiver".to_owned(),
            )),
            _ => None,
        }
    }

    /// The fields that an attribute reads, one after the other, as far as their classes are known.
    fn field_reads(&self, at: usize, place: Place, attribute: &Attribute) -> Vec<FieldRead> {
        let (mut holders, steps) = match (place, attribute) {
            (Place::Node(node), Attribute::Field(path)) if path.contains('.') => {
                (self.classes_of(at, node), Attribute::along(path))
            }
            (Place::Node(node), Attribute::Field(_)) => (self.classes_of(at, node), vec![attribute.clone()]),
            (_, Attribute::Member(whole, path)) => (classes(&self.types_of(at, place, whole)), Attribute::along(path)),
            _ => return Vec::new(),
        };
        let mut reads = Vec::new();
        for step in steps {
            let Attribute::Field(name) = step else { break };
            let read = FieldRead { name, holders };
            holders = classes(&self.field_types(&read));
            reads.push(read);
        }
        reads
    }

    /// The types that the program declares for an attribute, where it has it.
    pub(super) fn types_of(&self, at: usize, place: Place, attribute: &Attribute) -> Vec<Declared> {
        let ends_in_field = match attribute {
            Attribute::Member(_, path) => Attribute::along(path).iter().all(|it| matches!(it, Attribute::Field(_))),
            Attribute::Field(name) => !name.contains('.'),
            _ => false,
        };
        if ends_in_field {
            return self.field_reads(at, place, attribute).last().map(|it| self.field_types(it)).unwrap_or_default();
        }
        let types = self.usage.get(&(at, place)).and_then(|usage| usage.values.get(attribute));
        types.into_iter().flatten().copied().filter(|it| *it != Declared::Absent).collect()
    }

    /// In the holders, or else in the subclasses that the sources declare.
    fn field_types(&self, read: &FieldRead) -> Vec<Declared> {
        let declared = |&class: &ClassId| match self.program.has_field(class, &read.name) {
            Some(false) => None,
            _ => Some(self.program.type_of_field(class, &read.name).map_or(Declared::Unknown, |it| Declared::of(&it))),
        };
        let types: Vec<Declared> = read.holders.iter().filter_map(declared).collect();
        if types.is_empty() {
            self.subclasses(&read.holders, &read.name).iter().filter_map(declared).collect()
        } else {
            types
        }
    }

    /// Those in the files that hold `text`.
    fn subclasses(&self, holders: &[ClassId], text: &str) -> Vec<ClassId> {
        if holders.iter().all(|&it| self.program.class(it).is_final) {
            return Vec::new();
        }
        let is_below = |&class: &ClassId| self.program.class(class).supertypes.iter().any(|it| holders.contains(it));
        self.program.classes_mentioning(text).into_iter().filter(is_below).collect()
    }

    fn unknown_field(&self, read: &FieldRead) -> Option<(String, String)> {
        let FieldRead { name, holders } = read;
        if holders.is_empty() || !self.field_types(read).is_empty() || self.is_field_of_local_class(name) {
            return None;
        }
        // A subclass may inherit the field from another file.
        let family = [holders.clone(), self.subclasses(holders, "")].concat();
        if family.iter().any(|&it| self.program.has_field(it, name) != Some(false)) {
            return None;
        }
        let known: BTreeSet<&str> = family.iter().flat_map(|&it| self.program.field_names(it)).collect();
        let has_unseen_subclasses = |&class: &ClassId| {
            let class = self.program.class(class);
            !class.in_sources && !class.is_final
        };
        let remedy = match nearest(name, known.iter().copied(), |it| it) {
            Some(nearest) => format!("the nearest field is `{}`", Attribute::Field(nearest.to_owned())),
            None if holders.iter().any(has_unseen_subclasses) => return None,
            None if known.is_empty() => "only fields are attributes; a getter is not".to_owned(),
            None => format!("the fields are {}", some_of(known.into_iter().map(str::to_owned))),
        };
        let classes = some_of(holders.iter().map(|&it| class_name(self.program, it)));
        Some((format!("there is no field `{name}` in {classes}"), remedy))
    }

    /// A schema may leave fields out, so only a near miss counts.
    fn undescribed_field(&self, at: usize, place: Place, attribute: &Attribute) -> Option<(String, String)> {
        let (Place::Node(node), Attribute::Field(name)) = (place, attribute) else { return None };
        let described =
            &self.reports.iter().find(|(_, report)| !report.described_classes.is_empty())?.1.described_classes;
        let classes = demanded_classes(&self.policy(at).nodes[node].domain)?;
        let fields = classes.iter().filter_map(|&class| described.get(class)).flatten();
        let nearest = nearest(name, fields.map(String::as_str), |it| it).filter(|it| is_slip(name, it))?;
        let is_declared = self.named_classes(at, node).iter().any(|&it| self.program.has_field(it, name) == Some(true));
        (!is_declared && !described.values().flatten().any(|it| it == name)).then(|| {
            let message = format!("the schema has no field `{name}` in {}", classes.join(", "));
            (message, format!("the nearest field is `{}`", Attribute::Field(nearest.to_owned())))
        })
    }

    /// The class table has local and anonymous classes only for the code that was analysed.
    fn is_field_of_local_class(&self, name: &str) -> bool {
        let declares = |node: Node| {
            node.kind() == Kind::FieldDeclaration
                && node.fields(Field::Declarator).any(|it| it.field(Field::Name).is_some_and(|it| it.text() == name))
                && node.ancestors().any(Node::is_code_member)
        };
        let mut trees = self.program.sources_mentioning(name).filter_map(|file| self.program.tree(file).ok());
        trees.any(|tree| tree.root().descendants().any(declares))
    }
}

/// Empty if one of the types is not known. Other types have no fields.
fn classes(types: &[Declared]) -> Vec<ClassId> {
    let known = types.iter().filter(|_| !types.contains(&Declared::Unknown));
    known.filter_map(|it| if let Declared::Class(class) = it { Some(*class) } else { None }).collect()
}
