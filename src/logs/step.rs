//! Events and states as the policies see them.

use lasco_policy::{Attribute, Value};
use serde::{Deserialize, Serialize};

use super::vocabulary::TRUSTED_SLOT;
use super::{Position, Time, Vocabulary};

/// No policy can spell it.
const HELD: &str = "(held)";

/// An event, or a state for isolated nodes.
pub struct Step<'a> {
    pub time: Time,
    pub position: Position,
    /// False if it is to be checked, but not remembered.
    pub happened: bool,
    /// `None` for a state.
    pub event: Option<Event<'a>>,
    /// The destination of an event, or the object that shows its state.
    pub target: Object<'a>,
}

pub struct Event<'a> {
    pub attributes: &'a [Option<Value>],
    pub source: Object<'a>,
}

#[derive(Clone, Copy)]
pub struct Object<'a> {
    pub id: &'a Value,
    /// Empty if it has none.
    pub(super) attributes: &'a [Option<Value>],
    /// Whether it has [`held_attribute`].
    pub is_held: bool,
}

/// Where a [`Step`] keeps an object's attribute.
#[derive(Clone, Copy)]
pub enum ObjectSlot {
    Id,
    Held,
    Attribute(usize),
}

/// What a [`Step`] says, to be kept or sent.
#[derive(Clone, Serialize, Deserialize)]
pub struct OwnedStep {
    pub happened: bool,
    /// The attributes of an event, and its source.
    pub event: Option<(Vec<Option<Value>>, OwnedObject)>,
    pub target: OwnedObject,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct OwnedObject {
    pub id: Value,
    pub attributes: Vec<Option<Value>>,
}

/// It is true of the objects whose matches a worker is to count.
pub fn held_attribute() -> Attribute {
    Attribute::Field(HELD.to_owned())
}

impl Vocabulary {
    /// The index of `attribute` in [`Event::attributes`].
    pub fn event_slot(&self, attribute: &Attribute) -> Option<usize> {
        self.events.slot(attribute)
    }

    pub fn object_slot(&self, attribute: &Attribute) -> Option<ObjectSlot> {
        match attribute {
            Attribute::Id => Some(ObjectSlot::Id),
            Attribute::Field(name) if name == HELD => Some(ObjectSlot::Held),
            _ => self.objects.slot(attribute).map(ObjectSlot::Attribute),
        }
    }
}

impl Step<'_> {
    /// The names of the policies that remember it, and for which it completes no violation.
    #[inline]
    pub fn trusted(&self) -> Vec<String> {
        let Some(Value::Set(names)) = self.event.as_ref().and_then(|it| it.attributes.get(TRUSTED_SLOT)?.as_ref())
        else {
            return Vec::new();
        };
        let text = |name: &Value| if let Value::Text(name) = name { name.as_str().map(str::to_owned) } else { None };
        names.members().iter().filter_map(text).collect()
    }
}

impl<'a> Object<'a> {
    #[inline]
    pub(super) fn new(id: &'a Value, attributes: &'a [Option<Value>]) -> Self {
        Self { id, attributes, is_held: false }
    }

    #[inline]
    pub fn get(self, slot: ObjectSlot) -> Option<&'a Value> {
        static TRUE: Value = Value::Bool(true);
        match slot {
            ObjectSlot::Id => Some(self.id),
            ObjectSlot::Held => self.is_held.then_some(&TRUE),
            ObjectSlot::Attribute(slot) => self.attributes.get(slot)?.as_ref(),
        }
    }
}

impl OwnedStep {
    pub fn of(step: &Step) -> Self {
        let own = |object: Object| OwnedObject { id: object.id.clone(), attributes: object.attributes.to_vec() };
        let event = step.event.as_ref().map(|event| (event.attributes.to_vec(), own(event.source)));
        Self { happened: step.happened, event, target: own(step.target) }
    }

    pub fn at(&self, time: Time, position: Position) -> Step<'_> {
        let event = self.event.as_ref().map(|(attributes, source)| Event { attributes, source: source.borrowed() });
        Step { time, position, happened: self.happened, event, target: self.target.borrowed() }
    }
}

impl OwnedObject {
    fn borrowed(&self) -> Object<'_> {
        Object::new(&self.id, &self.attributes)
    }
}
