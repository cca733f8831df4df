//! Decides what each place in a Java file must check, by evaluating the policies on what is known at compile time.
//!
//! An evaluation comes to "cannot fit" or "may fit", and only the first drops a check.

pub mod advice;
mod calls;
mod context;
mod ends;
pub mod estimate;
mod event;
pub mod guard;
mod names;
mod object;
mod report;
mod sighting;
mod site;
mod state;
mod trust;
mod usage;

use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Mutex;

use hashbrown::HashMap;
use lasco_policy::{Attribute, Policy};

pub use self::context::{Contexts, class_of_body, is_constructor};
use self::estimate::{Estimate, Estimator};
pub use self::event::unboxed;
use self::names::WordFilter;
pub use self::names::event_name;
pub use self::object::Object;
pub use self::report::{FileReport, Note, NoteKind};
use self::report::{describe_edge, describe_node};
pub use self::sighting::{Known, Sighting};
pub use self::site::*;
use self::state::IsolatedNode;
pub use self::trust::Trust;
pub use self::usage::Declared;
use crate::diagnostic::Diagnostic;
use crate::java::source::SourceFile;
use crate::java::syntax::{Field, Kind, Node, Tree};
use crate::java::{Analysis, ClassId, Program, Type};

pub struct Planner<'p> {
    program: &'p Program,
    policies: Vec<&'p Policy>,
    trusts: &'p [Trust],
    /// The edges at which a trusted call needs no check, since their events are never remembered.
    forgetful_edges: BTreeSet<Piece>,
    /// Each edge, and the only names that its events can have.
    edges: Vec<(Piece, Option<BTreeSet<String>>)>,
    isolated: Vec<IsolatedNode>,
    /// Whether a class has one. Finding out may take parsing another file.
    static_initialisers: Mutex<HashMap<ClassId, bool>>,
    words: WordFilter,
    prunes: bool,
    explains: bool,
    sights: bool,
}

/// A source file, and all that is known of it.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub program: &'a Program,
    pub source: &'a SourceFile,
    pub tree: &'a Tree,
    pub analysis: &'a Analysis<'a>,
}

/// What a file's syntax alone leaves open.
#[derive(Default)]
pub struct Survey<'a> {
    /// Every call, even one that no edge has the name of.
    calls: Vec<Candidate<'a>>,
    states: Vec<Node<'a>>,
}

struct Candidate<'a> {
    node: Node<'a>,
    name: &'a str,
    token: Node<'a>,
    /// The edges that allow this name.
    edges: Rc<[Piece]>,
}

struct FilePlanner<'a> {
    planner: &'a Planner<'a>,
    program: &'a Program,
    source: &'a SourceFile,
    tree: &'a Tree,
    analysis: &'a Analysis<'a>,
    contexts: Contexts<'a>,
    plan: FilePlan<'a>,
    report: FileReport,
}

impl<'p> Planner<'p> {
    /// Without `prunes`, every call is checked against every edge, with no guard.
    pub fn new(
        program: &'p Program,
        policies: Vec<&'p Policy>,
        trusts: &'p [Trust],
        prunes: bool,
        explains: bool,
    ) -> Self {
        let edges = policies.iter().enumerate().flat_map(|(policy, it)| {
            let edges = it.edges.iter().enumerate();
            edges.map(move |(index, edge)| (Piece { policy, index }, names::allowed_names(&edge.domain)))
        });
        let edges: Vec<_> = edges.collect();
        let isolated = state::isolated_nodes(&policies);
        let names = edges.iter().try_fold(BTreeSet::new(), |all, (_, names)| Some(&all | names.as_ref()?));
        let words = names.filter(|_| prunes && isolated.is_empty()).map_or(WordFilter::ANY, |it| WordFilter::new(&it));
        let static_initialisers = Mutex::default();
        let forgetful_edges = trust::forgetful_edges(&policies, trusts);
        Self {
            program,
            policies,
            trusts,
            forgetful_edges,
            edges,
            isolated,
            static_initialisers,
            words,
            prunes,
            explains,
            sights: false,
        }
    }

    /// Also reports what is known at each place that may fit, as [`FileReport::sightings`].
    pub fn with_sightings(self) -> Self {
        Self { sights: true, ..self }
    }

    /// False if the text proves that nothing in the file needs a check.
    pub fn may_matter(&self, source: &SourceFile) -> bool {
        self.words.may_match(&source.text) || uses_runtime_api(&source.text)
    }

    pub fn survey<'a>(&self, tree: &'a Tree) -> Survey<'a> {
        let mut survey = Survey::default();
        let mut by_name: HashMap<&str, Rc<[Piece]>> = HashMap::new();
        for node in tree.root().descendants() {
            if let Some((name, token)) = names::event_name(node) {
                let edges = by_name.entry(name).or_insert_with(|| self.edges_for(name)).clone();
                survey.calls.push(Candidate { node, name, token, edges });
            } else if self.may_show_state(node) {
                survey.states.push(node);
            }
        }
        survey.calls.sort_by_key(|call| call.token.start());
        survey
    }

    /// The edges that allow a call of this name.
    pub fn edges_for(&self, name: &str) -> Rc<[Piece]> {
        let attribute =
            |it: &Attribute| if *it == Attribute::Name { Estimate::Exactly(name.into()) } else { Estimate::Unknown };
        let allows = |(piece, names): &&(Piece, Option<BTreeSet<String>>)| {
            let policy = self.policies[piece.policy];
            names.as_ref().is_none_or(|names| names.contains(name))
                && Estimator::new(self.program, policy, &attribute).may_hold(&policy.edges[piece.index].domain)
        };
        self.edges.iter().filter(|edge| !self.prunes || allows(edge)).map(|edge| edge.0).collect()
    }

    pub fn plan<'a>(&'a self, subject: Subject<'a>, survey: &Survey<'a>) -> (FilePlan<'a>, FileReport) {
        let Subject { program, source, tree, analysis } = subject;
        let (plan, report, contexts) = (FilePlan::default(), FileReport::default(), Contexts::new(tree, analysis));
        let mut file = FilePlanner { planner: self, program, source, tree, analysis, contexts, plan, report };
        survey.calls.iter().for_each(|candidate| file.add_call(candidate));
        for &node in &survey.states {
            if node.is_class_body() {
                file.plan_class(node);
            } else {
                file.plan_assignment(node);
            }
        }
        file.report_states();
        file.report.unseen = self.unseen_constructors(tree);
        (file.plan, file.report)
    }
}

impl<'a> Survey<'a> {
    /// The nodes whose types the planner will ask for.
    pub fn wanted(&self) -> Vec<Node<'a>> {
        let calls = self.calls.iter().filter(|it| !it.edges.is_empty()).map(|it| it.node);
        let initialisers =
            self.states.iter().filter(|it| it.is_class_body()).flat_map(|&it| state::initialising_code(it));
        calls.chain(self.states.iter().copied()).chain(initialisers).collect()
    }
}

impl<'a> FilePlanner<'a> {
    fn add_call(&mut self, candidate: &Candidate<'a>) {
        let outcome = if candidate.edges.is_empty() { Err(Vec::new()) } else { self.plan_call(candidate) };
        self.report.calls += 1;
        if !candidate.edges.is_empty() {
            self.report.called_names.get_or_insert_with(candidate.name, str::to_owned);
        }
        if self.planner.explains {
            let edge = |&edge| describe_edge(&self.planner.policies, edge);
            let (verdict, reasons) = match &outcome {
                Ok(sites) => (
                    "checked",
                    sites.iter().flat_map(|site| &site.edges).map(|it| format!("may fit {}", edge(it))).collect(),
                ),
                Err(pruned) if pruned.is_empty() => ("pruned", vec!["no edge allows this name".to_owned()]),
                Err(pruned) => {
                    ("pruned", pruned.iter().map(|it| format!("{} for {}", it.1.describe(), edge(&it.0))).collect())
                }
            };
            let text = format!("{verdict} {} ({})", candidate.name, reasons.join("; "));
            self.report.explain(self.source, candidate.token.start(), &text);
        }
        self.report.checked += usize::from(outcome.is_ok());
        for site in outcome.into_iter().flatten() {
            self.report.edges.extend(&site.edges);
            if site.is_return { &mut self.plan.returns } else { &mut self.plan.calls }.push(site);
        }
    }

    fn report_states(&mut self) {
        let FilePlan { assignments, constructions, initialisations, .. } = &self.plan;
        let assignments = assignments.iter().map(|it| (it.node, format!("assignment of {}", it.field), &it.nodes));
        let of_class = |what: &'static str| move |it: &'_ StateOfClass<'a>| (it.body, what.to_owned());
        let constructions = constructions.iter().map(|it| (of_class("construction")(it), &it.nodes));
        let initialisations = initialisations.iter().map(|it| (of_class("initialisation")(it), &it.nodes));
        let classes = constructions.chain(initialisations).map(|((body, what), nodes)| (body, what, nodes));
        for (node, what, nodes) in assignments.chain(classes) {
            self.report.state_checks += 1;
            self.report.nodes.extend(nodes);
            if self.planner.explains {
                let nodes: Vec<_> = nodes.iter().map(|&it| describe_node(&self.planner.policies, it)).collect();
                self.report.explain(
                    self.source,
                    node.start(),
                    &format!("state at {what} (may fit {})", nodes.join("; ")),
                );
            }
        }
    }
}

/// A class that uses the runtime's API needs a companion, through which the runtime finds the compiled-in policies.
pub fn uses_runtime_api(text: &str) -> bool {
    text.contains("JavaLaSCO")
}

/// The error for a place that needs a check and cannot get one, for want of some type.
pub fn cannot_check(source: &SourceFile, analysis: &Analysis, node: Node, reason: &str) -> Diagnostic {
    let missing_in = |node: Node| match (names::event_name(node), &analysis.expression(node).ty) {
        (Some(_), _) if analysis.call(node).missing.is_some() => analysis.call(node).missing.clone(),
        (_, Some(Type::Unknown(Some(name)))) => Some(name.to_string()),
        _ => None,
    };
    let around = node.ancestors().take_while(|it| it.kind() != Kind::Block && !it.is_code_member());
    let remedy = match [node].into_iter().chain(around).find_map(missing_in) {
        _ if reason == ends::NAMELESS_CLASS => "name the class, or use this by its simple name within it".to_owned(),
        Some(name) => format!("`{name}` was not found: add it with --classpath or --sourcepath"),
        None => "give --classpath or --sourcepath all that javac is given".to_owned(),
    };
    let at = node.field(Field::Name).filter(|_| node.kind() == Kind::MethodInvocation).unwrap_or(node);
    source.locate(Diagnostic::error(format!("cannot check this: {reason}")), at.range()).remedy(remedy)
}
