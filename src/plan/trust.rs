//! `--trust`: code whose calls a policy remembers, and never refuses.

use std::collections::BTreeSet;
use std::str::FromStr;

use lasco_policy::{Place, Policy};

use super::{FilePlanner, Piece, Planner};
use crate::diagnostic::Diagnostic;
use crate::java::Program;
use crate::java::syntax::Node;
use crate::library;
use crate::policies::{LoadedPolicy, monitor_of};

#[derive(Clone, Debug)]
pub struct Trust {
    /// `None` for all policies.
    policy: Option<String>,
    /// A class, or a package with `.*` after it.
    code: String,
}

impl FromStr for Trust {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (policy, code) = text.rsplit_once('=').map_or((None, text), |(policy, code)| (Some(policy), code));
        let is_name = |part: &str| !part.is_empty() && part.chars().all(|c| c.is_alphanumeric() || "_$".contains(c));
        if !code.strip_suffix(".*").unwrap_or(code).split('.').all(is_name) {
            return Err("name a class, as in app.Main, or a package, as in app.admin.*");
        }
        Ok(Self { policy: policy.map(str::to_owned), code: code.to_owned() })
    }
}

impl Trust {
    pub fn unknown_policy(&self, loaded: &[LoadedPolicy]) -> Option<Diagnostic> {
        let name = self.policy.as_ref().filter(|_| !loaded.iter().any(|it| self.is_about(&it.policy)))?;
        let mut known: Vec<&str> = loaded.iter().map(|it| family(&it.policy.name)).collect();
        known.dedup();
        let error = Diagnostic::error(format!("--trust names the policy `{name}`, which is not loaded"));
        Some(error.remedy(format!("the policies are {}", known.join(", "))))
    }

    /// `described` are the classes that are checked by their schema.
    pub fn unknown_code<'d>(
        &self,
        program: &Program,
        mut described: impl Iterator<Item = &'d String>,
    ) -> Option<Diagnostic> {
        let is_own = |name: &String| program.class_named(name).is_some_and(|it| program.class(it).in_sources);
        let is_known = described.any(|name| self.covers(name))
            || program.class_names().iter().any(|name| self.covers(name) && is_own(name));
        let warning = Diagnostic::warning(format!("--trust names `{}`, which is not in the sources", self.code));
        (!is_known).then(|| warning.remedy("give a class with its package, or a package with `.*` after it"))
    }

    /// A name also stands for the policies `name/...`, and a group of the library for its members.
    fn is_about(&self, policy: &Policy) -> bool {
        self.policy.as_deref().is_none_or(|name| {
            let is_member =
                || library::find(name).is_ok_and(|all| all.iter().any(|it| it.name == family(&policy.name)));
            name == policy.name || name == family(&policy.name) || is_member()
        })
    }

    fn covers(&self, binary_name: &str) -> bool {
        match self.code.strip_suffix('*') {
            Some(package) => binary_name.starts_with(package),
            None => binary_name == self.code || binary_name.replace('$', ".") == self.code,
        }
    }
}

fn family(policy: &str) -> &str {
    policy.split('/').next().unwrap_or(policy)
}

/// Of the policies that some code is trusted for, the edges whose events the engine never remembers.
pub(super) fn forgetful_edges(policies: &[&Policy], trusts: &[Trust]) -> BTreeSet<Piece> {
    let mut forgetful = BTreeSet::new();
    for (at, &policy) in policies.iter().enumerate().filter(|it| trusts.iter().any(|trust| trust.is_about(it.1))) {
        // A policy that the engine refuses has its error already.
        if let Ok(monitor) = monitor_of(policy) {
            let edges = (0..policy.edges.len()).filter(|&edge| !monitor.may_remember(Place::Edge(edge)));
            forgetful.extend(edges.map(|index| Piece { policy: at, index }));
        }
    }
    forgetful
}

impl Planner<'_> {
    /// Whether a call is trusted for the policy at this position.
    ///
    /// `classes` gives the binary names of the classes around the call.
    pub fn trusts<I: Iterator<Item = String>>(&self, policy: usize, classes: impl Fn() -> I) -> bool {
        let mut trusts = self.trusts.iter().filter(|trust| trust.is_about(self.policies[policy]));
        trusts.any(|trust| classes().any(|class| trust.covers(&class)))
    }
}

impl<'a> FilePlanner<'a> {
    /// Those of the policies of `edges` for which the call is trusted, in order.
    pub(super) fn trusting_policies(&self, call: Node<'a>, edges: &[Piece]) -> Vec<usize> {
        let classes = || self.contexts.classes(call).filter_map(|class| self.program.class(class?).binary_name);
        let policies: BTreeSet<usize> = edges.iter().map(|edge| edge.policy).collect();
        policies.into_iter().filter(|&policy| self.planner.trusts(policy, classes)).collect()
    }
}
