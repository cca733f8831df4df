//! Reads one line that Zeek wrote as JSON.

use std::borrow::Cow;

use super::connection::{self, COMMON_KEYS, Connection};
use super::json_lines::seconds;
use super::sink::Sink;
use crate::logs::Time;
use crate::logs::json::{self, Members};
use crate::logs::record::BadLine;

/// In seconds, a time with more digits would be after the year 5000. Zeek can be set to write milliseconds.
const MOST_DIGITS_OF_SECONDS: usize = 11;

pub(super) fn parse<'l>(
    line: &'l str,
    time: &'l str,
    members: &mut Members<'l>,
    sink: &mut Sink,
) -> Result<(), BadLine<'l>> {
    let (mut hosts, mut ports) = ([None; 2], [None; 2]);
    let (mut proto, mut service, mut path, mut is_activity) = (None, None, None, false);
    for &(key, json) in members.iter().filter(|(_, json)| *json != "null") {
        match &key[1..key.len() - 1] {
            "id.orig_h" | "id_orig_h" => hosts[0] = Some(json),
            "id.resp_h" | "id_resp_h" => hosts[1] = Some(json),
            "id.orig_p" | "id_orig_p" => ports[0] = Some(connection::port(json)?),
            "id.resp_p" | "id_resp_p" => ports[1] = Some(connection::port(json)?),
            "proto" => proto = Some(text(json)?),
            "service" => service = Some(services(json)?),
            "_path" => path = json::string(json),
            field => is_activity |= connection::marks_activity(field),
        }
    }
    let [Some(source), Some(target)] = hosts else {
        let remedy = r#"give a Zeek log about connections, such as conn.log, or records with "time", "src" and "dst""#;
        return Err(BadLine::new(line, "this record has `ts`, but not both `id.orig_h` and `id.resp_h`", remedy));
    };
    let is_millis = time.len() > MOST_DIGITS_OF_SECONDS && time.bytes().all(|byte| byte.is_ascii_digit());
    let is_activity = path.map_or(is_activity || proto.is_none(), |path| !connection::lists_connections(&path));
    let connection = Connection {
        start: seconds(time).map(|time| if is_millis { Time(time.0 / 1000) } else { time })?,
        hosts: [&text(source)?, &text(target)?],
        ports,
        proto: proto.as_deref(),
        service: service.as_deref().filter(|service| !service.is_empty()),
        activity: is_activity.then_some(line),
    };
    add_with_own_fields(&connection, members, sink)
}

pub(super) fn add_with_own_fields<'l>(
    connection: &Connection,
    members: &mut Members<'l>,
    sink: &mut Sink,
) -> Result<(), BadLine<'l>> {
    let slots = connection.add_to(sink);
    members.retain(|(key, _)| !COMMON_KEYS.contains(&&key[1..key.len() - 1]));
    sink.json_attributes(slots, "", members)
}

pub(super) fn text(json: &str) -> Result<Cow<'_, str>, BadLine<'_>> {
    json::string(json).ok_or_else(|| BadLine::new(json, "this is not a string", "write it between double quotes"))
}

/// A few of Zeek's logs have a set in this field.
fn services(json: &str) -> Result<Cow<'_, str>, BadLine<'_>> {
    text(json).or_else(|bad| serde_json::from_str::<Vec<String>>(json).map(|names| names.join(",").into()).or(Err(bad)))
}
