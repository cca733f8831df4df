//! Reads one line of the JSON Lines format, which schemas/event-log.schema.json describes.

use std::path::PathBuf;

use lasco_policy::{Number, Value};
use smallvec::SmallVec;

use super::record::{Attributes, BadLine, Body, Position, Record};
use super::vocabulary::{Slots, Use, Vocabulary};
use super::{json, time};

const KEYS: [&str; 11] =
    ["time", "object", "src", "dst", "id", "attrs", "observed", "refused", "remembered", "site", "cwd"];
const SHAPES: &str = r#"an event has "time", "src" and "dst"; a state has "time" and "object""#;

type Found = SmallVec<[(Use, usize, Option<Value>); 8]>;

pub(super) fn parse<'l>(line: &'l str, position: Position, vocabulary: &Vocabulary) -> Result<Record, BadLine<'l>> {
    let [time, object, source, target, id, attributes, observed, refused, remembered, site, folder] =
        known_members(line)?;
    let lacks = |what: &str| BadLine::new(line, format!("this record has no {what}"), SHAPES);
    let time = seconds(time.ok_or_else(|| lacks("`time`"))?)?;
    let (body, slots, shown) = match (object, source, target) {
        (Some(object), None, None) => {
            (Body::State { object: name(object)? }, &vocabulary.objects, !flag(observed, false)?)
        }
        (None, Some(source), Some(target)) => {
            let body = Body::Event { source: name(source)?, target: name(target)?, id: id.map(name).transpose()? };
            (body, &vocabulary.events, site.is_none())
        }
        (Some(object), ..) => return Err(BadLine::new(object, "this record is both a state and an event", SHAPES)),
        (None, Some(_), None) => return Err(lacks("`dst`")),
        (None, None, Some(_)) => return Err(lacks("`src`")),
        (None, None, None) => return Err(lacks("`object`, `src` or `dst`")),
    };
    let attributes = attributes.map_or(Ok(Box::default()), |attributes| wanted_attributes(attributes, slots))?;
    let happened = !flag(refused, false)? & flag(remembered, true)?;
    let working_folder = folder.and_then(json::string).map(|folder| Box::new(PathBuf::from(&*folder)));
    Ok(Record { time, position, body, attributes, happened, shown, working_folder })
}

/// The value of each of [`KEYS`], unless it is `null`. Other keys are ignored.
fn known_members(line: &str) -> Result<[Option<&str>; KEYS.len()], BadLine<'_>> {
    let mut values = [None; KEYS.len()];
    for (key, value) in json::members(line)? {
        let known = json::string(key).and_then(|key| KEYS.iter().position(|&known| known == key));
        if known.is_some_and(|index| values[index].replace(value).is_some()) {
            return Err(BadLine::new(key, format!("the key {key} comes twice"), "keep one of them"));
        }
    }
    Ok(values.map(|value| value.filter(|&json| json != "null")))
}

fn seconds(json: &str) -> Result<Number, BadLine<'_>> {
    let seconds = json::string(json).map_or_else(|| Number::parse(json), |text| time::parse_iso_8601(&text));
    let remedy = r#"write seconds as a number without quotes, or ISO 8601 such as "2024-01-02T03:04:05Z""#;
    seconds.filter(Number::is_finite).ok_or_else(|| BadLine::new(json, "this is not a time", remedy))
}

fn name(json: &str) -> Result<Value, BadLine<'_>> {
    let name = json::value(json).ok().flatten().filter(|name| matches!(name, Value::Text(_) | Value::Number(_)));
    name.ok_or_else(|| BadLine::new(json, "this cannot name an object or an event", "write a string or a number"))
}

fn flag(json: Option<&str>, default: bool) -> Result<bool, BadLine<'_>> {
    json.map_or(Ok(default), |json| {
        json.parse().map_err(|_| BadLine::new(json, "this is not a boolean", "write true or false"))
    })
}

fn wanted_attributes<'l>(object: &'l str, slots: &Slots) -> Result<Attributes, BadLine<'l>> {
    let mut found = Found::new();
    find_attributes(object, "", slots, &mut found)?;
    found.sort_by_key(|(how, ..)| *how);
    Ok(found.into_iter().map(|(_, slot, value)| (slot, value)).collect())
}

/// The keys of a nested object count as `parent.key`. Only the nesting that a policy spells out is followed.
fn find_attributes<'l>(object: &'l str, parent: &str, slots: &Slots, found: &mut Found) -> Result<(), BadLine<'l>> {
    for (key, json) in json::members(object)? {
        let Some(key) = json::string(key) else { continue };
        let key = if parent.is_empty() { key } else { format!("{parent}.{key}").into() };
        for &(slot, how) in slots.uses(&key) {
            let value = match how {
                Use::Parent if json == "null" => None,
                Use::NoCall if json == "true" => Some(false.into()),
                Use::Return => Some(true.into()),
                Use::Name if !json.starts_with(['{', '[']) => json::value(json)?,
                Use::Size => json::size(json)?,
                Use::Value => json::value(json)?,
                Use::Parent | Use::NoCall | Use::Name => continue,
            };
            slots.meet(slot);
            found.push((how, slot, value));
        }
        if json.starts_with('{') && slots.is_parent(&key) {
            find_attributes(json, &key, slots, found)?;
        }
    }
    Ok(())
}
