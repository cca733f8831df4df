//! The calls and classes that schema files and schema graph files list, as sites.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::PathBuf;

use hashbrown::HashMap;
use lasco_policy::{Attribute, Kind, Place, Policy};

use super::trial::{Trial, ends_agree, scopes};
use crate::diagnostic::Diagnostic;
use crate::java::schema_files;
use crate::java::source::SourceFile;
use crate::java::{Primitive, Program};
use crate::plan::estimate::Estimate;
use crate::plan::{Declared, FileReport, Known, Note, NoteKind, Object, Piece, Planner, Sighting};
use crate::schema::{self, Call, Class, Graph, Location, Parameter};
use crate::text::TextFile;
use crate::wrap::Job;

/// Code that is known only from its schema.
#[derive(Default)]
pub struct Description {
    graph: Graph,
    files: Vec<SourceFile>,
}

/// One of the files, while its lines are planned.
struct Listing<'a> {
    job: &'a Job,
    planner: &'a Planner<'a>,
    source: &'a SourceFile,
    /// The span of each line, without its indentation.
    lines: Vec<Range<usize>>,
    report: FileReport,
}

impl Description {
    pub fn read(paths: &[PathBuf]) -> Result<Self, Vec<Diagnostic>> {
        let graph = schema_files::load(paths)?;
        let read = |path: &PathBuf| {
            let file = TextFile::read(path, SourceFile::MAX_BYTES as usize)?;
            Ok(SourceFile::from_text(&path.display().to_string(), &file.text))
        };
        Ok(Self { graph, files: paths.iter().map(read).collect::<Result<_, Diagnostic>>()? })
    }

    /// A class whose source is among the inputs is left to that.
    pub(super) fn plan<'a>(&'a self, job: &'a Job, planner: &'a Planner) -> Vec<(&'a SourceFile, FileReport)> {
        let mut listings: Vec<Listing> = self.files.iter().map(|it| Listing::new(job, planner, it)).collect();
        let names: Vec<String> = self.files.iter().map(|it| it.path.display().to_string()).collect();
        let find = |class: &str, at: &Option<Location>| {
            let has_source = job.program.class_named(class).is_some_and(|it| job.program.class(it).in_sources);
            let file = at.as_ref().and_then(|at| names.iter().position(|it| *it == *at.file));
            (!has_source).then_some((file.unwrap_or(0), at.as_ref().map_or(1, |at| at.line)))
        };
        let mut edges = HashMap::new();
        for call in &self.graph.calls {
            let edges = edges.entry(&call.name).or_insert_with(|| planner.edges_for(&call.name));
            if let Some((file, line)) = (!edges.is_empty()).then(|| find(&call.source, &call.at)).flatten() {
                edges.iter().for_each(|&edge| listings[file].add_call(call, line, edge));
            }
        }
        for class in self.graph.classes.values() {
            if let Some((file, line)) = find(&class.name, &class.at) {
                listings[file].add_class(class, line);
            }
        }
        if let Some(first) = listings.first_mut() {
            let fields =
                |name| self.graph.classes.get(name).into_iter().flat_map(|it| &it.fields).map(|it| it.name.clone());
            let classes = self.graph.class_names().into_iter().map(|name| (name.to_owned(), fields(name).collect()));
            first.report.described_classes.extend(classes);
        }
        listings.into_iter().map(|it| (it.source, it.report)).collect()
    }
}

impl<'a> Listing<'a> {
    fn new(job: &'a Job, planner: &'a Planner<'a>, source: &'a SourceFile) -> Self {
        let mut start = 0;
        let lines = source.text.split_inclusive('\n').map(|line| {
            let first = start + line.len() - line.trim_start().len();
            start += line.len();
            first..first + line.trim().len()
        });
        Self { job, planner, source, lines: lines.collect(), report: FileReport::default() }
    }

    fn span(&self, line: usize) -> Range<usize> {
        self.lines.get(line.saturating_sub(1)).cloned().unwrap_or_default()
    }

    fn add_call(&mut self, call: &Call, line: usize, edge: Piece) {
        let (program, policy) = (&self.job.program, &self.job.policies[edge.policy].policy);
        let place = Place::Edge(edge.index);
        self.report.called_names.insert(call.name.clone());
        let target_is_static = call.target_is_static.or(call.is_constructor.then_some(true));
        let mut known = known_ends(program, [(&call.source, call.source_is_static), (&call.target, target_is_static)]);
        if !may_match(program, policy, place, &known) {
            return;
        }
        let attributes: BTreeSet<&Attribute> = policy.edges[edge.index].attributes().collect();
        known.values = attributes.iter().map(|&it| (it.clone(), event_attribute(program, call, it))).collect();
        let (fits, span) = (may_match(program, policy, place, &known), self.span(line));
        let types = call.parameters.iter().flatten().map(|it| it.ty.to_string()).collect::<Vec<_>>();
        let callee =
            if call.is_constructor { format!("new {}", call.target) } else { format!("{}.{}", call.target, call.name) };
        let what = format!("{callee}({})", types.join(","));
        if ends_agree(policy, place, &known) == Some(false) {
            let is_missed = fits && known.is_one_object == Some(true);
            return self.report.notes.extend(is_missed.then_some(Note {
                edge,
                kind: NoteKind::SelfCall,
                callee: what,
                span,
            }));
        }
        let usage = self.report.usage.entry((edge.policy, place)).or_default();
        usage.add_ends(known.ends, fits);
        usage.parameters.extend(call.parameters.iter().flatten().filter_map(|it| it.name.clone()));
        for attribute in attributes.into_iter().map(Attribute::root) {
            if matches!(attribute, Attribute::Arg(_) | Attribute::Param(_)) {
                usage.values.entry(attribute.clone()).or_default().insert(declared(program, call, attribute));
            }
        }
        if fits {
            let outer = call.source.match_indices('$').map(|(at, _)| &call.source[..at]);
            let is_trusted =
                self.planner.trusts(edge.policy, || outer.clone().chain([&*call.source]).map(str::to_owned));
            self.report.edges.insert(edge);
            self.report.sightings.push(Sighting { policy: edge.policy, place, span, what, known, is_trusted });
        }
    }

    fn add_class(&mut self, class: &Class, line: usize) {
        let program = &self.job.program;
        for (at, loaded) in self.job.policies.iter().enumerate() {
            for index in (0..loaded.policy.nodes.len()).filter(|&it| loaded.policy.is_isolated(it)) {
                let (place, known) = (Place::Node(index), known_ends(program, [(&class.name, None); 2]));
                if may_match(program, &loaded.policy, place, &known) {
                    let (span, what) = (self.span(line), format!("state of {}", class.name));
                    self.report.nodes.insert(Piece { policy: at, index });
                    self.report.usage.entry((at, place)).or_default().add_ends(known.ends, true);
                    self.report.sightings.push(Sighting { policy: at, place, span, what, known, is_trusted: false });
                }
            }
        }
    }
}

fn may_match(program: &Program, policy: &Policy, place: Place, known: &Known) -> bool {
    Trial::new(program, policy, scopes(policy, place, known)).may_match(|_| true)
}

/// Each end is the name of a class, and whether it is the class itself or an instance.
fn known_ends(program: &Program, ends: [(&str, Option<bool>); 2]) -> Known {
    let objects = ends.map(|(name, is_static)| match (program.class_named(name), is_static) {
        // That name also stands for a type that was not resolved.
        (_, None | Some(true)) if name == schema::OBJECT => Object::Unknown,
        (class, Some(true)) => Object::Class(class),
        (Some(class), Some(false)) => Object::instance_of(program, class),
        (None, Some(false)) => Object::Instance(None),
        (class, None) => class.map_or(Object::Unknown, Object::Either),
    });
    let is_one_object = match objects {
        [Object::Class(_), Object::Class(_)] => Some(ends[0].0 == ends[1].0),
        [source, target] => (!source.may_be(target, program)).then_some(false),
    };
    let is_unresolved = |end: usize| objects[end].class().is_none() && ends[end].0 != schema::OBJECT;
    let unresolved = [0, 1].map(|end| is_unresolved(end).then(|| ends[end].0.into()));
    Known { ends: objects, unresolved, is_one_object, values: Vec::new() }
}

fn event_attribute(program: &Program, call: &Call, attribute: &Attribute) -> Estimate {
    match (attribute, declared(program, call, attribute)) {
        (Attribute::Name, _) => Estimate::Exactly(call.name.as_str().into()),
        (Attribute::Time, _) => Estimate::Defined(Some(Kind::Number)),
        (Attribute::Returned, _) => Estimate::Exactly(true.into()),
        // A method that the callee overrides may have the name that the callee lacks.
        (Attribute::Arg(_), Declared::Absent) => Estimate::Undefined,
        (_, primitive @ Declared::Primitive(_)) => Estimate::Defined(primitive.kind(program)),
        _ => Estimate::Unknown,
    }
}

fn declared(program: &Program, call: &Call, attribute: &Attribute) -> Declared {
    let Some(parameters) = &call.parameters else { return Declared::Unknown };
    // A schema graph does not tell variable arity from an array.
    let may_spread =
        |position: usize| position >= parameters.len() && parameters.last().is_some_and(|it| it.ty.dimensions > 0);
    let found = match attribute {
        Attribute::Arg(position) if !may_spread(*position) => parameters.get(position - 1),
        Attribute::Param(name) if parameters.iter().all(|it| it.name.is_some()) => {
            parameters.iter().find(|it| it.name.as_ref() == Some(name))
        }
        _ => return Declared::Unknown,
    };
    match found {
        None => Declared::Absent,
        Some(Parameter { ty, .. }) if ty.dimensions > 0 => Declared::Array,
        Some(Parameter { ty, .. }) => match Primitive::from_keyword(&ty.name) {
            Some(primitive) => Declared::Primitive(primitive),
            None => program.class_named(&ty.name).map_or(Declared::Unknown, Declared::Class),
        },
    }
}
