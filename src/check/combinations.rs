//! Counts the ways to give each part of a policy a site.
//!
//! Sites that differ in nothing that the other parts can see form a group. Groups are tried together, and their sizes
//! multiplied. One site may serve several parts, since a call can be made more than once.

use hashbrown::HashMap;
use lasco_policy::{Expr, Number, Place, Policy};

use super::report::{Combinations, Standing};
use super::trial::{Trial, has_variables, scopes};
use crate::java::Program;
use crate::plan::{Known, Object};

/// The most combinations of groups that are tried. Evaluating predicates costs far more than comparing types.
const MOST_TRIALS: usize = 1_000_000;
const MOST_TRIALS_WITH_VARIABLES: usize = 100_000;

/// A part, and the sites that fit it when it is taken alone.
pub struct Choices<'a> {
    pub part: Place,
    pub sites: Vec<Choice<'a>>,
}

pub struct Choice<'a> {
    /// Of the part, and of the site in it.
    pub position: (usize, usize),
    pub known: &'a Known,
    /// Whether a requirement may fail, and whether one that has no variable may.
    pub may_fail: bool,
    pub may_fail_alone: bool,
    /// A violation needs a site that may complete it, which a trusted one never does.
    pub may_complete: bool,
    pub standing: Standing,
}

#[derive(Clone, Copy, PartialEq)]
enum Detail {
    Full,
    /// The types of the nodes that parts share, and no more. It can only overcount.
    SharedNodes,
}

struct Group {
    known: Known,
    may_fail: bool,
    may_complete: bool,
    members: Vec<usize>,
}

struct Search<'a> {
    program: &'a Program,
    policy: &'a Policy,
    parts: &'a [Choices<'a>],
    groups: &'a [Vec<Group>],
    binds: bool,
    limit: usize,
    may_be: HashMap<(Object, Object), bool>,
    standings: Vec<Vec<Standing>>,
    found: Combinations,
}

/// Counts the combinations, lists up to `limit` that may violate, and sets the standing of each site.
pub fn combine(program: &Program, policy: &Policy, parts: &mut [Choices], limit: usize) -> Combinations {
    for detail in [Detail::Full, Detail::SharedNodes] {
        let groups: Vec<Vec<Group>> = parts.iter().map(|it| group(policy, it, detail)).collect();
        let binds = detail == Detail::Full && !policy.variables.is_empty();
        let trials = groups.iter().fold(1, |all: usize, it| all.saturating_mul(it.len()));
        if trials > if binds { MOST_TRIALS_WITH_VARIABLES } else { MOST_TRIALS } {
            continue;
        }
        let standings = groups.iter().map(|it| vec![Standing::Unpaired; it.len()]).collect();
        let is_exact = detail == Detail::Full;
        let (listed, listed_safe) = Default::default();
        let found = Combinations { matching: 0.into(), violating: 0.into(), is_exact, listed, listed_safe };
        let may_be = HashMap::new();
        let mut search = Search { program, policy, parts, groups: &groups, binds, limit, may_be, standings, found };
        if trials > 0 {
            search.extend(&mut Vec::new());
        }
        let Search { standings, found, .. } = search;
        for (part, (groups, standings)) in parts.iter_mut().zip(groups.iter().zip(standings)) {
            for (group, standing) in groups.iter().zip(standings) {
                group.members.iter().for_each(|&member| part.sites[member].standing = standing);
            }
        }
        return found;
    }
    without_trials(parts, limit)
}

/// The named nodes at the two ends of a part.
fn nodes(policy: &Policy, part: Place) -> [Option<usize>; 2] {
    match part {
        Place::Node(node) => [Some(node), None],
        Place::Edge(edge) => [policy.edges[edge].source, policy.edges[edge].target]
            .map(|node| policy.nodes[node].name.as_ref().map(|_| node)),
    }
}

fn group(policy: &Policy, choices: &Choices, detail: Detail) -> Vec<Group> {
    let is_full = detail == Detail::Full;
    let with_variables = |place: Place| {
        let conjuncts = policy.domain(place).conjuncts().iter().chain(policy.requirement(place).conjuncts());
        Vec::from_iter(conjuncts.filter(|it| is_full && has_variables(it)).flat_map(Expr::attributes))
    };
    let read = with_variables(choices.part);
    let nodes = nodes(policy, choices.part);
    let matters = nodes.map(|node| {
        node.is_some_and(|node| policy.edges_of(node).count() > 1 || !with_variables(Place::Node(node)).is_empty())
    });
    let mut positions = HashMap::new();
    let mut groups: Vec<Group> = Vec::new();
    for (member, site) in choices.sites.iter().enumerate() {
        let is_kept =
            |end: usize| matters[end] || (is_full && nodes[end].is_some() && site.known.ends[end].is_unique());
        let known = Known {
            ends: [0, 1].map(|end| if is_kept(end) { site.known.ends[end] } else { Object::Unknown }),
            unresolved: [0, 1].map(|end| site.known.unresolved[end].clone().filter(|_| is_kept(end))),
            is_one_object: None,
            values: site.known.values.iter().filter(|it| read.contains(&&it.0)).cloned().collect(),
        };
        let may_fail = if is_full { site.may_fail_alone } else { site.may_fail };
        let position = *positions.entry((known.clone(), may_fail, site.may_complete)).or_insert(groups.len());
        if position == groups.len() {
            groups.push(Group { known, may_fail, may_complete: site.may_complete, members: Vec::new() });
        }
        groups[position].members.push(member);
    }
    groups
}

impl Search<'_> {
    /// `chosen` has a group for each of the first parts.
    fn extend(&mut self, chosen: &mut Vec<usize>) {
        let Some(groups) = self.groups.get(chosen.len()) else { return self.count(chosen) };
        for (at, group) in groups.iter().enumerate() {
            if self.goes_with(chosen, group) {
                chosen.push(at);
                self.extend(chosen);
                chosen.pop();
            }
        }
    }

    fn goes_with(&mut self, chosen: &[usize], next: &Group) -> bool {
        let Self { program, policy, parts, groups, .. } = *self;
        let ends = |part: usize, group: &Group| {
            let ends = nodes(policy, parts[part].part).into_iter().zip(group.known.ends);
            ends.filter_map(|(node, object)| Some((node?, object)))
        };
        let mut earlier = chosen.iter().enumerate().flat_map(|(part, &at)| ends(part, &groups[part][at]));
        earlier.all(|(node, object)| {
            ends(chosen.len(), next).all(|(other_node, other)| match node == other_node {
                true => *self.may_be.entry((object, other)).or_insert_with(|| object.may_be(other, program)),
                false => !(object == other && object.is_unique() && policy.must_differ(node, other_node)),
            })
        })
    }

    fn count(&mut self, chosen: &[usize]) {
        let groups = || chosen.iter().zip(self.groups).map(|(&at, groups)| &groups[at]);
        let mut may_fail = groups().any(|it| it.may_fail);
        if self.binds {
            let scopes =
                self.parts.iter().zip(groups()).flat_map(|(it, group)| scopes(self.policy, it.part, &group.known));
            let trial = Trial::new(self.program, self.policy, scopes);
            if !trial.may_match(has_variables) {
                return;
            }
            may_fail = may_fail || trial.may_fail(has_variables);
        }
        may_fail &= groups().any(|it| it.may_complete);
        let ways = product(groups().map(|it| it.members.len()));
        self.found.matching = self.found.matching.plus(&ways);
        if may_fail {
            self.found.violating = self.found.violating.plus(&ways);
        }
        let listed = if may_fail { &mut self.found.listed } else { &mut self.found.listed_safe };
        list(self.parts, groups().map(|it| &it.members[..]), self.limit, listed);
        for (standings, &at) in self.standings.iter_mut().zip(chosen) {
            standings[at] = standings[at].max(if may_fail { Standing::Possible } else { Standing::Safe });
        }
    }
}

/// Takes every combination for a match.
fn without_trials(parts: &mut [Choices], limit: usize) -> Combinations {
    let failing = |part: &Choices| Vec::from_iter((0..part.sites.len()).filter(|&at| part.sites[at].may_fail));
    let failing: Vec<Vec<usize>> = parts.iter().map(failing).collect();
    let ways =
        |has: &dyn Fn(&Choice) -> bool| product(parts.iter().map(|it| it.sites.iter().filter(|it| has(it)).count()));
    let matching = ways(&|_| true);
    let excused = ways(&|it| !it.may_complete).minus(&ways(&|it| !it.may_complete && !it.may_fail));
    let safe = ways(&|it| !it.may_fail).plus(&excused);
    let mut listed = Vec::new();
    if let Some(first) = failing.iter().position(|it| !it.is_empty()) {
        let mut members: Vec<Vec<usize>> = parts.iter().map(|it| (0..it.sites.len()).collect()).collect();
        members[first].clone_from(&failing[first]);
        list(parts, members.iter().map(Vec::as_slice), limit, &mut listed);
        let may_complete =
            |position| parts.iter().flat_map(|it| &it.sites).any(|it| it.position == position && it.may_complete);
        listed.retain(|way| way.iter().copied().any(may_complete));
    }
    for (at, part) in parts.iter_mut().enumerate() {
        let another_may_fail = failing.iter().enumerate().any(|(other, it)| other != at && !it.is_empty());
        for site in &mut part.sites {
            site.standing = if site.may_fail || another_may_fail { Standing::Possible } else { Standing::Safe };
        }
    }
    Combinations { violating: matching.minus(&safe), matching, is_exact: false, listed, listed_safe: Vec::new() }
}

fn product(sizes: impl Iterator<Item = usize>) -> Number {
    sizes.fold(1.into(), |all: Number, size| all.times(&(size as i64).into()))
}

/// Adds the ways to take one member for each part, until `listed` is full.
fn list<'m>(
    parts: &[Choices],
    members: impl Iterator<Item = &'m [usize]>,
    limit: usize,
    listed: &mut Vec<Vec<(usize, usize)>>,
) {
    let room = limit.saturating_sub(listed.len());
    if room == 0 {
        return;
    }
    let mut ways: Vec<Vec<(usize, usize)>> = vec![Vec::new()];
    for (part, members) in parts.iter().zip(members) {
        let longer =
            ways.iter().flat_map(|way| members.iter().map(move |&it| [way, &[part.sites[it].position][..]].concat()));
        ways = longer.take(room).collect();
    }
    listed.extend(ways);
}
