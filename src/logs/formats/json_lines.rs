//! Reads one line of JSON: our own format, which schemas/event-log.schema.json describes, or a sensor's.

use super::eve::Requests;
use super::json_field::Field;
use super::json_keys::Keys;
use super::json_members::{Line, Member};
use super::sink::Sink;
use super::{eve, zeek_json};
use crate::logs::Time;
use crate::logs::json;
use crate::logs::packed::{Cell, Head};
use crate::logs::record::BadLine;
use crate::logs::vocabulary::{TRUSTED_SLOT, Use};

const SHAPES: &str = r#"an event has "time", "src" and "dst"; a state has "time" and "object""#;

/// The member for each key of our own format, unless it is `null`.
type Own<'m, 'l, 'v> = [Option<&'m Member<'l, 'v>>; Field::OWN];

pub(super) fn parse<'l>(
    text: &'l str,
    keys: &mut Keys,
    requests: &mut Requests,
    sink: &mut Sink,
) -> Result<(), BadLine<'l>> {
    let mut line = Line::default();
    keys.split(text, &mut line)?;
    let mut own = Own::default();
    let read = read_own_members(&line, &mut own);
    if read.is_err() || !matches!(own, [Some(_), Some(_), ..] | [Some(_), _, Some(_), ..]) {
        let is_own =
            || [Field::Object, Field::Src, Field::Dst, Field::Attrs].iter().any(|it| own[*it as usize].is_some());
        if let Some(kind) =
            line.member(Field::EventType).filter(|_| !is_own() && line.member(Field::OrigHost).is_none())
        {
            return eve::parse(text, kind.json, &line, requests, sink);
        } else if let Some(time) = line.member(Field::Ts) {
            return zeek_json::parse(text, time.json, &line, sink);
        }
    }
    read?;
    let [time, object, source, target, id, attributes, observed, refused, remembered, site, trusted, folder] = own;
    let lacks = |what: &str| BadLine::new(text, format!("this record has no {what}"), SHAPES);
    let time = self::time(time.ok_or_else(|| lacks("`time`"))?.json, sink, Sink::time)?;
    let (source, target, id, shown) = match (object, source, target) {
        (Some(object), None, None) => (None, name(object)?, None, !flag(observed, false)?),
        (None, Some(source), Some(target)) => {
            (Some(name(source)?), name(target)?, id.map(name).transpose()?, site.is_none())
        }
        (Some(object), ..) => {
            return Err(BadLine::new(object.json, "this record is both a state and an event", SHAPES));
        }
        (None, Some(_), None) => return Err(lacks("`dst`")),
        (None, None, Some(_)) => return Err(lacks("`src`")),
        (None, None, None) => return Err(lacks("`object`, `src` or `dst`")),
    };
    let happened = !flag(refused, false)? & flag(remembered, true)?;
    if let Some(folder) = folder.and_then(Member::string) {
        sink.notes.working_folders.insert((*folder).into());
    }
    let head = Head { time, source, target, id, connection: None, happened, shown };
    sink.record(&head, |sink, slots| {
        if let Some(trusted) = trusted.filter(|_| source.is_some()) {
            trust(trusted.json, sink)?;
        }
        match attributes {
            Some(attributes) if !line.has_split_attrs => sink.json_object(slots, "", attributes.json),
            _ => line.attrs.iter().try_for_each(|member| {
                let uses = if source.is_some() { member.meaning.of_events } else { member.meaning.of_objects };
                sink.json_member(slots, uses, member)
            }),
        }
    })
}

/// Anything but a list of names is an application's own use of the key, and is ignored like any other key.
#[inline(never)]
fn trust<'l>(json: &'l str, sink: &mut Sink) -> Result<(), BadLine<'l>> {
    let Ok(policies) = serde_json::from_str::<Vec<String>>(json) else { return Ok(()) };
    sink.vocabulary.meet_trusted(&policies);
    sink.attribute(&sink.vocabulary.events, &[(TRUSTED_SLOT, Use::Value)], Cell::Json(json))
}

/// `of_number` reads one that is no string.
#[inline(always)]
pub(super) fn time<'l, 'v>(
    json: &'l str,
    sink: &mut Sink<'v>,
    of_number: impl FnOnce(&mut Sink<'v>, &str) -> Option<Time>,
) -> Result<Time, BadLine<'l>> {
    let time = match json.as_bytes() {
        [b'"', ..] => json::string(json).and_then(|text| sink.times.date(&text)),
        _ => of_number(sink, json),
    };
    let remedy = r#"write seconds as a number without quotes, or ISO 8601 such as "2024-01-02T03:04:05Z""#;
    time.ok_or_else(|| BadLine::new(json, "this is not a time", remedy))
}

/// Other keys are ignored.
#[inline]
fn read_own_members<'m, 'l, 'v>(line: &'m Line<'l, 'v>, own: &mut Own<'m, 'l, 'v>) -> Result<(), BadLine<'l>> {
    let mut met = 0u32;
    for member in &line.members {
        let Some(index) = member.meaning.field.map(|field| field as usize).filter(|&index| index < Field::OWN) else {
            continue;
        };
        if met & 1 << index != 0 {
            return Err(BadLine::new(
                member.key(),
                format!("the key {} comes twice", member.key()),
                "keep one of them",
            ));
        }
        met |= 1 << index;
        own[index] = Some(member).filter(|member| !member.is_null());
    }
    Ok(())
}

#[inline(always)]
fn name<'l>(member: &Member<'l, '_>) -> Result<Cell<'l>, BadLine<'l>> {
    match member.json.as_bytes() {
        [b'"' | b'-' | b'0'..=b'9', ..] => Ok(member.cell()),
        _ => Err(BadLine::new(member.json, "this cannot name an object or an event", "write a string or a number")),
    }
}

#[inline(always)]
fn flag<'l>(member: Option<&Member<'l, '_>>, default: bool) -> Result<bool, BadLine<'l>> {
    let Some(&Member { json, .. }) = member else { return Ok(default) };
    json.parse().map_err(|_| BadLine::new(json, "this is not a boolean", "write true or false"))
}
