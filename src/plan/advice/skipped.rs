//! Calls that an edge skips, or cannot check, for a reason that its author may not have thought of.

use std::collections::BTreeMap;

use hashbrown::HashSet;
use lasco_policy::Attribute;

use super::Advisor;
use crate::diagnostic::Diagnostic;
use crate::java::source::SourceFile;
use crate::plan::Piece;
use crate::plan::report::{Note, NoteKind, describe_edge};

impl Advisor<'_> {
    /// `unknown` has, by policy, the attributes that already have a warning of their own.
    pub(super) fn skipped_calls(&self, unknown: &HashSet<(usize, Attribute)>) -> Vec<Diagnostic> {
        let mut groups: BTreeMap<(Piece, &NoteKind), Vec<(&SourceFile, &Note)>> = BTreeMap::new();
        for (source, report) in self.reports {
            report
                .notes
                .iter()
                .for_each(|note| groups.entry((note.edge, &note.kind)).or_default().push((source, note)));
        }
        groups.retain(|(edge, kind), _| match kind {
            NoteKind::Missing(it) => !self.is_stock(edge.policy, it) && !unknown.contains(&(edge.policy, it.clone())),
            NoteKind::SelfCall => !self.policies[edge.policy].is_built_in(),
            NoteKind::Nameless(_) => true,
        });
        let locate = |sites: Vec<(&SourceFile, &Note)>| {
            let (source, first) = sites[0];
            source.locate(self.describe(first, sites.len() - 1), first.span.clone())
        };
        groups.into_values().map(locate).collect()
    }

    fn describe(&self, note: &Note, others: usize) -> Diagnostic {
        let Note { edge, callee, .. } = note;
        let described = describe_edge(&self.planner.policies, *edge);
        let calls = if others == 0 { "this call".to_owned() } else { format!("this call and {others} more") };
        match &note.kind {
            NoteKind::Missing(attribute) => {
                Diagnostic::warning(format!("{described} skips {calls}, only because there is no `{attribute}`"))
                    .remedy(format!("it calls {callee}; `wrap --explain` lists every such call"))
            }
            NoteKind::SelfCall => {
                let policy = self.policy(edge.policy);
                let ends = &policy.edges[edge.index];
                let [source, target] = [ends.source, ends.target].map(|node| policy.nodes[node].label());
                Diagnostic::warning(format!("{described} skips {calls}, only because the object calls itself"))
                    .remedy(format!("to cover such calls, add `@may-equal {source} {target}`, or make one end `*`"))
            }
            NoteKind::Nameless(attribute) => {
                let message = format!("{described} needs `{attribute}`, but parameter names are not known for {calls}");
                // An edge that names the method is about this very call. Another would meet all of the JDK.
                let is_aimed =
                    self.planner.prunes && self.planner.edges.iter().any(|it| it.0 == *edge && it.1.is_some());
                let remedy = format!(
                    "name the argument of {callee} by its position, as `arg1`, or supply sources or a class compiled with -g or -parameters"
                );
                if is_aimed { Diagnostic::error(message) } else { Diagnostic::warning(message) }.remedy(remedy)
            }
        }
    }
}
