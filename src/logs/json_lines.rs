//! Reads one line of the JSON Lines format, which schemas/event-log.schema.json describes.

use lasco_policy::{Number, Value};

use super::record::{Attributes, BadLine, Body, Position, Record};
use super::vocabulary::{Slots, Vocabulary};
use super::{json, time};

const KEYS: [&str; 10] = ["time", "object", "src", "dst", "id", "attrs", "observed", "refused", "remembered", "site"];
const SHAPES: &str = r#"an event has "time", "src" and "dst"; a state has "time" and "object""#;

pub(super) fn parse<'l>(line: &'l str, position: Position, vocabulary: &Vocabulary) -> Result<Record, BadLine<'l>> {
    let [time, object, source, target, id, attributes, observed, refused, remembered, site] = known_members(line)?;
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
    Ok(Record { time, position, body, attributes, happened, shown })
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
    let mut attributes = Vec::new();
    for (key, value) in json::members(object)? {
        if let Some(slot) = json::string(key).and_then(|key| slots.meet(&key)) {
            attributes.push((slot, json::value(value)?));
        }
    }
    Ok(attributes.into())
}
