//! Plays a log: keeps each object's attributes, and hands out each state and event as the policies see it.

use hashbrown::HashMap;
use lasco_policy::{Attribute, Function, Number, Value};

use super::record::{Body, Record};
use super::vocabulary::Link;
use super::{Log, Position, Vocabulary};

/// An event, or a state for isolated nodes.
pub struct Step<'a> {
    pub time: &'a Number,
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
    id: &'a Value,
    attributes: &'a [Option<Value>],
}

/// Where a [`Step`] keeps an object's attribute.
#[derive(Clone, Copy)]
pub enum ObjectSlot {
    Id,
    Attribute(usize),
}

impl Vocabulary {
    /// The index of `attribute` in [`Event::attributes`].
    pub fn event_slot(&self, attribute: &Attribute) -> Option<usize> {
        self.events.slot(attribute)
    }

    pub fn object_slot(&self, attribute: &Attribute) -> Option<ObjectSlot> {
        if *attribute == Attribute::Id {
            Some(ObjectSlot::Id)
        } else {
            self.objects.slot(attribute).map(ObjectSlot::Attribute)
        }
    }
}

impl<'a> Object<'a> {
    pub fn get(self, slot: ObjectSlot) -> Option<&'a Value> {
        match slot {
            ObjectSlot::Id => Some(self.id),
            ObjectSlot::Attribute(slot) => self.attributes[slot].as_ref(),
        }
    }
}

/// The attributes of every object, in rows of equal width.
struct Objects<'l> {
    rows: HashMap<&'l Value, usize>,
    width: usize,
    /// As edges see them.
    current: Vec<Option<Value>>,
    /// As isolated nodes see them: without what a recorded program only read for an event.
    shown: Vec<Option<Value>>,
    /// The last record that showed each object's state.
    last_shown: Vec<Option<Position>>,
}

impl Log {
    /// Calls `visit` for each step in order, until it fails.
    pub fn play<E>(&self, vocabulary: &Vocabulary, mut visit: impl FnMut(&Step) -> Result<(), E>) -> Result<(), E> {
        let width = vocabulary.objects.len();
        let mut objects =
            Objects { rows: HashMap::new(), width, current: Vec::new(), shown: Vec::new(), last_shown: Vec::new() };
        let mut attributes = vec![None; vocabulary.events.len()];
        for instant in self.records.chunk_by(|a, b| a.time == b.time) {
            instant.iter().for_each(|record| objects.update(record));
            for record in instant {
                match &record.body {
                    Body::State { object } => objects.show(object, record, &mut visit)?,
                    Body::Event { source, target, .. } => {
                        let rows = [
                            objects.introduce(source, record, &mut visit)?,
                            objects.introduce(target, record, &mut visit)?,
                        ];
                        let [source, target] = [(source, rows[0]), (target, rows[1])]
                            .map(|(id, row)| Object { id, attributes: &objects.current[row * width..][..width] });
                        attributes.fill(None);
                        assign(&mut attributes, record);
                        // A recording has every member, and its numbers are values and no names.
                        for link in vocabulary.links.iter().filter(|_| record.shown) {
                            if attributes[link.slot].is_none() {
                                attributes[link.slot] = objects.follow(link, &attributes, vocabulary);
                            }
                        }
                        visit(&step(record, Some(Event { attributes: &attributes, source }), target))?;
                    }
                }
            }
        }
        Ok(())
    }
}

impl<'l> Objects<'l> {
    fn row(&mut self, id: &'l Value) -> usize {
        let next = self.rows.len();
        let row = *self.rows.entry(id).or_insert(next);
        if row == next {
            self.current.resize((row + 1) * self.width, None);
            self.shown.resize((row + 1) * self.width, None);
            self.last_shown.push(None);
        }
        row
    }

    fn follow(&self, link: &Link, event: &[Option<Value>], vocabulary: &Vocabulary) -> Option<Value> {
        let step = |name, attribute| match vocabulary.object_slot(attribute)? {
            ObjectSlot::Id => matches!(name, &Value::Text(_) | &Value::Number(_)).then_some(name),
            ObjectSlot::Attribute(slot) => self.current[self.rows.get(name)? * self.width + slot].as_ref(),
        };
        let value = link.steps.iter().try_fold(event[link.start].as_ref()?, step)?;
        if link.is_size { Function::Size.apply(value).ok() } else { Some(value.clone()) }
    }

    fn update(&mut self, record: &'l Record) {
        if let Body::State { object } = &record.body
            && record.happened
        {
            let row = self.row(object);
            assign(&mut self.current[row * self.width..], record);
            if record.shown {
                assign(&mut self.shown[row * self.width..], record);
                self.last_shown[row] = Some(record.position);
            }
        }
    }

    /// The records of one object at one time are one state, which the last of them shows.
    fn show<E>(
        &mut self,
        id: &'l Value,
        record: &Record,
        visit: &mut impl FnMut(&Step) -> Result<(), E>,
    ) -> Result<(), E> {
        let row = self.row(id);
        let attributes = &self.shown[row * self.width..][..self.width];
        if self.last_shown[row] == Some(record.position) {
            visit(&step(record, None, Object { id, attributes }))?;
        } else if record.shown && !record.happened {
            let mut proposed = attributes.to_vec();
            assign(&mut proposed, record);
            visit(&step(record, None, Object { id, attributes: &proposed }))?;
        }
        Ok(())
    }

    /// The row of an end of an event. An object exists from its first mention, so a new one shows its empty state.
    fn introduce<E>(
        &mut self,
        id: &'l Value,
        event: &Record,
        visit: &mut impl FnMut(&Step) -> Result<(), E>,
    ) -> Result<usize, E> {
        let known = self.rows.len();
        let row = self.row(id);
        if row == known && event.shown {
            let object = Object { id, attributes: &self.shown[row * self.width..] };
            visit(&Step { happened: true, ..step(event, None, object) })?;
        }
        Ok(row)
    }
}

fn step<'a>(record: &'a Record, event: Option<Event<'a>>, target: Object<'a>) -> Step<'a> {
    Step { time: &record.time, position: record.position, happened: record.happened, event, target }
}

fn assign(attributes: &mut [Option<Value>], record: &Record) {
    for (slot, value) in &record.attributes {
        attributes[*slot].clone_from(value);
    }
}
