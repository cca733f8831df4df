//! Reads one line of JSON: our own format, which schemas/event-log.schema.json describes, or a sensor's.

use super::sink::Sink;
use super::{eve, zeek_json};
use crate::logs::Time;
use crate::logs::json::{self, Members};
use crate::logs::packed::{Cell, Head};
use crate::logs::record::BadLine;

const SHAPES: &str = r#"an event has "time", "src" and "dst"; a state has "time" and "object""#;

pub(super) fn parse<'l>(line: &'l str, sink: &mut Sink) -> Result<(), BadLine<'l>> {
    let mut members = Members::new();
    json::read_members(line, &mut members)?;
    let known = known_members(&members);
    if !matches!(known, Ok([Some(_), Some(_), ..] | [Some(_), _, Some(_), ..])) {
        if let Some(kind) = member(&members, r#""event_type""#) {
            return eve::parse(line, kind, &mut members, sink);
        } else if let Some(time) = member(&members, r#""ts""#) {
            return zeek_json::parse(line, time, &mut members, sink);
        }
    }
    let [time, object, source, target, id, attributes, observed, refused, remembered, site, folder] = known?;
    let lacks = |what: &str| BadLine::new(line, format!("this record has no {what}"), SHAPES);
    let time = seconds(time.ok_or_else(|| lacks("`time`"))?)?;
    let (source, target, id, shown) = match (object, source, target) {
        (Some(object), None, None) => (None, name(object)?, None, !flag(observed, false)?),
        (None, Some(source), Some(target)) => {
            (Some(name(source)?), name(target)?, id.map(name).transpose()?, site.is_none())
        }
        (Some(object), ..) => return Err(BadLine::new(object, "this record is both a state and an event", SHAPES)),
        (None, Some(_), None) => return Err(lacks("`dst`")),
        (None, None, Some(_)) => return Err(lacks("`src`")),
        (None, None, None) => return Err(lacks("`object`, `src` or `dst`")),
    };
    let happened = !flag(refused, false)? & flag(remembered, true)?;
    let slots = sink.record(&Head { time, source, target, id, connection: None, happened, shown });
    if let Some(folder) = folder.and_then(json::string) {
        sink.notes.working_folders.insert((*folder).into());
    }
    attributes.map_or(Ok(()), |attributes| sink.json_object(slots, "", attributes))
}

/// The value of a key, which is given with its quotes, unless it is `null`.
pub(super) fn member<'l>(members: &[(&str, &'l str)], key: &str) -> Option<&'l str> {
    members.iter().find(|(other, json)| *other == key && *json != "null").map(|(_, json)| *json)
}

pub(super) fn seconds(json: &str) -> Result<Time, BadLine<'_>> {
    let time = json::string(json).map_or_else(|| Time::from_seconds(json), |text| Time::from_date(&text));
    let remedy = r#"write seconds as a number without quotes, or ISO 8601 such as "2024-01-02T03:04:05Z""#;
    time.ok_or_else(|| BadLine::new(json, "this is not a time", remedy))
}

/// The value of each key of the format, unless it is `null`. Other keys are ignored.
fn known_members<'l>(members: &[(&'l str, &'l str)]) -> Result<[Option<&'l str>; 11], BadLine<'l>> {
    let mut values = [None; 11];
    for &(key, value) in members {
        let index = match json::string(key).as_deref() {
            Some("time") => 0,
            Some("object") => 1,
            Some("src") => 2,
            Some("dst") => 3,
            Some("id") => 4,
            Some("attrs") => 5,
            Some("observed") => 6,
            Some("refused") => 7,
            Some("remembered") => 8,
            Some("site") => 9,
            Some("cwd") => 10,
            _ => continue,
        };
        if values[index].replace(value).is_some() {
            return Err(BadLine::new(key, format!("the key {key} comes twice"), "keep one of them"));
        }
    }
    values.iter_mut().for_each(|value| _ = value.take_if(|json| *json == "null"));
    Ok(values)
}

fn name(json: &str) -> Result<Cell<'_>, BadLine<'_>> {
    if json.starts_with(|first: char| first == '"' || first == '-' || first.is_ascii_digit()) {
        return Ok(Cell::from_json(json));
    }
    Err(BadLine::new(json, "this cannot name an object or an event", "write a string or a number"))
}

fn flag(json: Option<&str>, default: bool) -> Result<bool, BadLine<'_>> {
    json.map_or(Ok(default), |json| {
        json.parse().map_err(|_| BadLine::new(json, "this is not a boolean", "write true or false"))
    })
}
