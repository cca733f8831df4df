//! Reads one line that Zeek wrote as JSON.

use std::borrow::Cow;

use super::connection::{self, Connection, Subject};
use super::json_field::Field;
use super::json_lines::time;
use super::json_members::{Line, Member};
use super::sink::Sink;
use super::zeek_logs;
use crate::logs::json;
use crate::logs::record::BadLine;

pub(super) fn parse<'l>(text: &'l str, ts: &'l str, line: &Line<'l, '_>, sink: &mut Sink) -> Result<(), BadLine<'l>> {
    let (mut hosts, mut ports) = ([None; 2], [None; 2]);
    let (mut proto, mut service, mut path, mut is_activity) = (None, None, None, None);
    for member in line.members.iter().filter(|member| !member.is_null()) {
        match member.meaning.field {
            Some(Field::OrigHost) => hosts[0] = Some(member),
            Some(Field::RespHost) => hosts[1] = Some(member),
            Some(Field::OrigPort) => ports[0] = Some(connection::port(member.json)?),
            Some(Field::RespPort) => ports[1] = Some(connection::port(member.json)?),
            Some(Field::Proto) => proto = Some(member.text()?),
            Some(Field::Service) => service = Some(services(member)?),
            Some(Field::Path) => path = member.string(),
            Some(Field::ConnState) => is_activity = Some(false),
            Some(Field::MarkOfActivity) => _ = is_activity.get_or_insert(true),
            _ => {}
        }
    }
    let is_activity = path.map(|path| !zeek_logs::lists_connections(&path)).or(is_activity);
    let [Some(source), Some(target)] = hosts else {
        return without_hosts(text, hosts.iter().all(Option::is_none) && is_activity != Some(false), line, sink);
    };
    let subject = match is_activity {
        _ if ports[0].is_none() && !keys(text).contains(&"uid") => Subject::Unknown,
        Some(false) => Subject::Connection,
        None if proto.is_some() && zeek_logs::are_of_connections(keys(text).iter().copied()) => Subject::Connection,
        _ => Subject::Activity(text),
    };
    let connection = Connection {
        start: time(ts, sink, Sink::sensor_time)?,
        hosts: [&source.text()?, &target.text()?],
        ports,
        proto: proto.as_deref(),
        service: service.as_deref().filter(|service| !service.is_empty()),
        subject,
    };
    add_with_own_fields(&connection, line, sink)
}

#[inline]
pub(super) fn add_with_own_fields<'l>(
    connection: &Connection,
    line: &Line<'l, '_>,
    sink: &mut Sink,
) -> Result<(), BadLine<'l>> {
    let mut own = line.members.iter().filter(|member| !member.meaning.is_common);
    connection.add_to(sink, |sink, slots| {
        own.try_for_each(|member| {
            if member.meaning.field == Some(Field::Result) {
                sink.attribute(slots, slots.uses(connection::ESCAPED_RESULT), member.cell())?;
            }
            sink.json_member(slots, member.meaning.of_events, member)
        })
    })
}

/// Many of Zeek's lines are about no connection. An application's line that has a `ts` is not among them.
#[cold]
fn without_hosts<'l>(text: &'l str, may_be_so: bool, line: &Line, sink: &mut Sink) -> Result<(), BadLine<'l>> {
    let is_own = [Field::Time, Field::Object, Field::Attrs].into_iter().any(|field| line.member(field).is_some());
    if may_be_so && !is_own && zeek_logs::may_lack_hosts(&keys(text)) {
        sink.notes.left_out += 1;
        return Ok(());
    }
    let remedy = r#"give a Zeek log about connections, such as conn.log, or records with "time", "src" and "dst""#;
    Err(BadLine::new(text, "this record has `ts`, but not both `id.orig_h` and `id.resp_h`", remedy))
}

/// All of a line, and not only those that are read.
#[inline(never)]
fn keys(text: &str) -> Vec<&str> {
    json::members(text).iter().flatten().map(|(key, _)| key.trim_matches('"')).collect()
}

/// A few of Zeek's logs have a set in this field.
#[inline]
fn services<'l>(member: &Member<'l, '_>) -> Result<Cow<'l, str>, BadLine<'l>> {
    let as_set = || serde_json::from_str::<Vec<String>>(member.json).map(|names| names.join(",").into());
    member.text().or_else(|bad| as_set().or(Err(bad)))
}
