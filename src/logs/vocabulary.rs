//! The attributes that some policies read. A log reader skips all others.

use std::sync::atomic::{AtomicBool, Ordering};

use hashbrown::{HashMap, HashSet};
use lasco_policy::{Attribute, Expr, ExprKind, Place, Policy, Value};

use super::sieve::Sieve;

/// An event carries the names of the policies that trust it like an attribute, though no policy can read them.
pub(super) const TRUSTED_SLOT: usize = 0;

#[derive(Default)]
pub struct Vocabulary {
    pub(super) events: Slots,
    pub(super) objects: Slots,
    pub(super) links: Vec<Link>,
    pub(super) sieve: Sieve,
    /// Whether a policy can see an object that is the end of no event.
    pub(super) has_isolated_nodes: bool,
    /// Whether a policy takes a late record to have the latest time so far.
    pub(super) needs_order: bool,
    secrets: Vec<String>,
    /// The strings in the policies.
    strings: HashSet<String>,
    /// Whether a network log was among those read.
    met_hosts: AtomicBool,
    /// The name of each policy, and whether any event was trusted for it.
    met_trusted: Vec<(String, AtomicBool)>,
}

/// Numbers the attributes of events, or those of objects.
#[derive(Default)]
pub(super) struct Slots {
    by_attribute: HashMap<Attribute, usize>,
    by_key: HashMap<String, Vec<(usize, Use)>>,
    /// The keys whose value may be a JSON object with attributes in it.
    parents: HashSet<String>,
    /// Whether any record had the attribute.
    met: Vec<AtomicBool>,
}

/// The slots that a key bears on.
pub(super) type Uses<'v> = &'v [(usize, Use)];

/// How a key's value fills a slot. Of two uses of one slot in a record, the later sort wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Use {
    /// It holds the attribute, which goes when it is `null`.
    Parent,
    /// It is a result, so the event is a return.
    Return,
    Size,
    /// It may name an object.
    Name,
    /// It is `returned`. If that is true, the event is no call.
    NoCall,
    Value,
}

/// Finds a member, such as `arg1.owner`, in the object that an event's attribute names.
pub(super) struct Link {
    pub slot: usize,
    /// The slot of the name.
    pub start: usize,
    pub steps: Vec<Attribute>,
    pub is_size: bool,
}

impl Vocabulary {
    pub fn of<'p>(policies: impl IntoIterator<Item = &'p Policy>) -> Self {
        let (mut vocabulary, policies) = (Self::default(), Vec::from_iter(policies));
        assert_eq!(vocabulary.events.new_slot(), TRUSTED_SLOT);
        for policy in &policies {
            vocabulary.met_trusted.push((policy.name.clone(), AtomicBool::new(false)));
            vocabulary.secrets.extend(policy.secrets.iter().cloned());
            vocabulary.has_isolated_nodes |= (0..policy.nodes.len()).any(|node| policy.is_isolated(node));
            vocabulary.needs_order |= needs_order(policy);
            vocabulary.strings.extend(strings(policy));
            for place in policy.places() {
                for attribute in policy.domain(place).attributes().chain(policy.requirement(place).attributes()) {
                    match place {
                        Place::Edge(_) => vocabulary.add_to_events(attribute),
                        Place::Node(_) => _ = vocabulary.objects.add(attribute),
                    }
                }
            }
        }
        let events = &mut vocabulary.events;
        let called = events.new_slot();
        events.by_attribute.insert(Attribute::Called, called);
        events.add_use("returned", called, Use::NoCall);
        let results = events.by_key.keys().filter(|key| *Attribute::of_event(key).root() == Attribute::Result);
        let results: Vec<String> = results.cloned().collect();
        events.add(&Attribute::Returned);
        let returned = events.by_attribute[&Attribute::Returned];
        for key in results.iter().map(String::as_str).chain(["result"]) {
            events.add_use(key, returned, Use::Return);
        }
        vocabulary.sieve = Sieve::new(&policies, events, vocabulary.links.iter().map(|link| link.start));
        vocabulary
    }

    /// Whether a policy reads `attribute`, but no record that was read has it.
    pub fn is_absent(&self, attribute: &Attribute) -> bool {
        let is_linked = |slot| self.links.iter().any(|link| link.slot == slot && self.events.was_met(link.start));
        self.events.slot(attribute).is_some_and(|slot| !self.events.was_met(slot) && !is_linked(slot))
            || self.objects.slot(attribute).is_some_and(|slot| !self.objects.was_met(slot))
    }

    pub fn meet_departments(&self) {
        ["department", "departments"].into_iter().for_each(|key| self.objects.meet_key(key));
    }

    /// What the records so far have had, for another process with the same policies to [`Self::absorb`].
    pub fn met(&self) -> Vec<bool> {
        self.met_flags().map(|flag| flag.load(Ordering::Relaxed)).collect()
    }

    pub fn absorb(&self, met: &[bool]) {
        self.met_flags().zip(met).for_each(|(flag, is_met)| _ = flag.fetch_or(*is_met, Ordering::Relaxed));
    }

    pub fn has_isolated_nodes(&self) -> bool {
        self.has_isolated_nodes
    }

    /// Whether an object's attribute may be read through an event's attribute that names the object.
    pub fn is_linked(&self, slot: usize) -> bool {
        self.links.iter().flat_map(|link| &link.steps).any(|step| self.objects.slot(step) == Some(slot))
    }

    fn met_flags(&self) -> impl Iterator<Item = &AtomicBool> {
        self.events
            .met
            .iter()
            .chain(&self.objects.met)
            .chain([&self.met_hosts])
            .chain(self.met_trusted.iter().map(|(_, flag)| flag))
    }

    pub(super) fn meet_hosts(&self) {
        if !self.has_met_hosts() {
            self.met_hosts.store(true, Ordering::Relaxed);
            ["name", "type"].into_iter().for_each(|key| self.objects.meet_key(key));
        }
    }

    pub(super) fn has_met_hosts(&self) -> bool {
        self.met_hosts.load(Ordering::Relaxed)
    }

    pub(super) fn meet_trusted(&self, policies: &[String]) {
        let named = self.met_trusted.iter().filter(|(name, _)| policies.contains(name));
        named.for_each(|(_, flag)| flag.store(true, Ordering::Relaxed));
    }

    pub(super) fn has_met_trusted(&self, policy: &str) -> bool {
        self.met_trusted.iter().any(|(name, flag)| name == policy && flag.load(Ordering::Relaxed))
    }

    pub(super) fn spells(&self, string: &str) -> bool {
        self.strings.contains(string)
    }

    pub(super) fn has_secrets(&self) -> bool {
        !self.secrets.is_empty()
    }

    pub(super) fn mentions_secret(&self, line: &str) -> bool {
        self.secrets.iter().any(|secret| line.contains(secret))
    }

    fn add_to_events(&mut self, attribute: &Attribute) {
        let (measured, is_size) =
            if let Attribute::Size(whole) = attribute { (&**whole, true) } else { (attribute, false) };
        if let (Some(slot), Attribute::Member(whole, path)) = (self.events.add(attribute), measured) {
            let start = self.events.new_slot();
            keys(whole).iter().for_each(|key| self.events.add_use(key, start, Use::Name));
            let steps = Attribute::along(path);
            for step in &steps {
                self.objects.add(step);
            }
            self.links.push(Link { slot, start, steps, is_size });
        }
    }
}

impl Slots {
    pub fn len(&self) -> usize {
        self.met.len()
    }

    pub fn slot(&self, attribute: &Attribute) -> Option<usize> {
        self.by_attribute.get(attribute).copied()
    }

    pub fn uses(&self, key: &str) -> Uses<'_> {
        self.by_key.get(key).map_or(&[], Vec::as_slice)
    }

    pub fn is_parent(&self, key: &str) -> bool {
        self.parents.contains(key)
    }

    pub fn meet_key(&self, key: &str) {
        let uses = self.uses(key).iter().filter(|(_, how)| *how != Use::Parent);
        uses.for_each(|&(slot, _)| self.meet(slot));
    }

    pub fn meet(&self, slot: usize) {
        // Reading first keeps the threads from fighting over the cache line.
        if !self.was_met(slot) {
            self.met[slot].store(true, Ordering::Relaxed);
        }
    }

    fn was_met(&self, slot: usize) -> bool {
        self.met[slot].load(Ordering::Relaxed)
    }

    /// Gives the slot if it is new.
    fn add(&mut self, attribute: &Attribute) -> Option<usize> {
        if matches!(attribute, Attribute::Time | Attribute::Id) || self.by_attribute.contains_key(attribute) {
            return None;
        }
        let slot = self.new_slot();
        self.by_attribute.insert(attribute.clone(), slot);
        keys(attribute).iter().for_each(|key| self.add_use(key, slot, Use::Value));
        if let Attribute::Size(whole) = attribute {
            keys(whole).iter().for_each(|key| self.add_use(key, slot, Use::Size));
        }
        Some(slot)
    }

    fn new_slot(&mut self) -> usize {
        self.met.push(AtomicBool::new(false));
        self.met.len() - 1
    }

    fn add_use(&mut self, key: &str, slot: usize, how: Use) {
        self.by_key.entry_ref(key).or_default().push((slot, how));
        for (dot, _) in key.match_indices('.').filter(|_| how != Use::Return) {
            self.parents.insert(key[..dot].to_owned());
            self.by_key.entry_ref(&key[..dot]).or_default().push((slot, Use::Parent));
        }
    }
}

/// A window and an absence are both measured back from the record that completes a match.
pub(super) fn needs_order(policy: &Policy) -> bool {
    policy.window.is_some() || policy.edges.iter().any(|edge| edge.is_absent)
}

fn strings(policy: &Policy) -> impl Iterator<Item = String> {
    let constants = policy.predicates().flat_map(Expr::walk).flat_map(|expr| match &expr.kind {
        ExprKind::Literal(Value::Set(set)) => set.members(),
        ExprKind::Literal(value) => std::slice::from_ref(value),
        _ => &[],
    });
    constants.filter_map(|value| if let Value::Text(text) = value { text.as_str().map(str::to_owned) } else { None })
}

/// What a record may call the attribute.
fn keys(attribute: &Attribute) -> Vec<String> {
    let bare = attribute.bare_name().into_owned();
    let (prefix, meaning_of_bare) = match (attribute, attribute.root()) {
        (Attribute::Size(_), _) => return vec![attribute.to_string()],
        (_, Attribute::Param(_)) => ("param", Attribute::of_event(&bare)),
        (_, Attribute::Field(_)) => ("field", Attribute::of_object(&bare)),
        _ => return vec![bare],
    };
    // A record's own time and name win, so attributes called `time` and `id` are `param.time` and `field.id`.
    let is_free = matches!(meaning_of_bare, Attribute::Time | Attribute::Id);
    [format!("{prefix}.{bare}")].into_iter().chain((is_free || meaning_of_bare == *attribute).then_some(bare)).collect()
}
