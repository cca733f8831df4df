//! The attributes that some policies read. A log reader skips all others.

use std::sync::atomic::{AtomicBool, Ordering};

use hashbrown::HashMap;
use lasco_policy::{Attribute, Place, Policy};

#[derive(Default)]
pub struct Vocabulary {
    pub(super) events: Slots,
    pub(super) objects: Slots,
    secrets: Vec<String>,
}

/// Numbers the attributes of events, or those of objects.
#[derive(Default)]
pub(super) struct Slots {
    by_attribute: HashMap<Attribute, usize>,
    by_key: HashMap<String, usize>,
    /// Whether any record had the attribute.
    met: Vec<AtomicBool>,
}

impl Vocabulary {
    pub fn of<'p>(policies: impl IntoIterator<Item = &'p Policy>) -> Self {
        let mut vocabulary = Self::default();
        for policy in policies {
            vocabulary.secrets.extend(policy.secrets.iter().cloned());
            for place in policy.places() {
                let slots =
                    if matches!(place, Place::Edge(_)) { &mut vocabulary.events } else { &mut vocabulary.objects };
                policy
                    .domain(place)
                    .attributes()
                    .chain(policy.requirement(place).attributes())
                    .for_each(|each| slots.add(each));
            }
        }
        vocabulary
    }

    /// Whether a policy reads `attribute`, but no record that was read has it.
    pub fn is_absent(&self, attribute: &Attribute) -> bool {
        let absent = |slots: &Slots| slots.slot(attribute).is_some_and(|slot| !slots.met[slot].load(Ordering::Relaxed));
        absent(&self.events) || absent(&self.objects)
    }

    pub(super) fn mentions_secret(&self, line: &str) -> bool {
        self.secrets.iter().any(|secret| line.contains(secret))
    }
}

impl Slots {
    pub fn len(&self) -> usize {
        self.met.len()
    }

    pub fn slot(&self, attribute: &Attribute) -> Option<usize> {
        self.by_attribute.get(attribute).copied()
    }

    /// The slot of the attribute that a record calls `key`, if a policy reads it.
    pub fn meet(&self, key: &str) -> Option<usize> {
        let slot = *self.by_key.get(key)?;
        // Reading first keeps the threads from fighting over the cache line.
        if !self.met[slot].load(Ordering::Relaxed) {
            self.met[slot].store(true, Ordering::Relaxed);
        }
        Some(slot)
    }

    fn add(&mut self, attribute: &Attribute) {
        // A record's own time and name win, so attributes called `time` and `id` are `param.time` and `field.id`.
        if matches!(attribute, Attribute::Time | Attribute::Id) || self.by_attribute.contains_key(attribute) {
            return;
        }
        let slot = self.met.len();
        self.met.push(AtomicBool::new(false));
        self.by_attribute.insert(attribute.clone(), slot);
        let bare = attribute.bare_name().into_owned();
        let meaning_of_bare = match attribute {
            Attribute::Param(_) => {
                self.by_key.insert(format!("param.{bare}"), slot);
                Attribute::of_event(&bare)
            }
            Attribute::Field(_) => {
                self.by_key.insert(format!("field.{bare}"), slot);
                Attribute::of_object(&bare)
            }
            _ => attribute.clone(),
        };
        if meaning_of_bare == *attribute || matches!(meaning_of_bare, Attribute::Time | Attribute::Id) {
            self.by_key.insert(bare, slot);
        }
    }
}
