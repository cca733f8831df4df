//! Reads one line of Suricata's EVE log.

use super::connection::{self, Connection};
use super::json_lines::{member, seconds};
use super::sink::Sink;
use super::zeek_json::{add_with_own_fields, text};
use crate::logs::json::{self, Members};
use crate::logs::record::BadLine;

/// The types of ICMP message that answer each other.
const ICMP_PAIRS: [(u16, u16); 5] = [(8, 0), (10, 9), (13, 14), (15, 16), (17, 18)];
const ICMP6_PAIRS: [(u16, u16); 6] = [(128, 129), (130, 131), (133, 134), (135, 136), (139, 140), (144, 145)];

pub(super) fn parse<'l>(
    line: &'l str,
    kind: &'l str,
    members: &mut Members<'l>,
    sink: &mut Sink,
) -> Result<(), BadLine<'l>> {
    if kind != r#""flow""# {
        let is_word = |name: &str| name.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_' | b'-'));
        if !json::string(kind).is_some_and(|name| !name.is_empty() && is_word(&name)) {
            return Err(BadLine::new(kind, "this is no type of EVE record", r#"a connection has the type "flow""#));
        }
        sink.notes.left_out += 1;
        return Ok(());
    }
    let lacks = |key: &str| BadLine::new(line, format!("this flow has no {key}"), "give the line as Suricata wrote it");
    let required = |key| member(members, key).ok_or_else(|| lacks(key));
    let number = |key| member(members, key).map(connection::port).transpose();
    let name = |key| member(members, key).map(text).transpose();

    // The record's own `timestamp` is when the flow was logged.
    let flow = json::members(required(r#""flow""#)?)?;
    let start = seconds(member(&flow, r#""start""#).ok_or_else(|| lacks(r#""start" in its "flow""#))?)?;
    let (source, target) = (text(required(r#""src_ip""#)?)?, text(required(r#""dest_ip""#)?)?);
    let (proto, service) = (name(r#""proto""#)?, name(r#""app_proto""#)?);
    let is_icmp6 = proto.as_deref().is_some_and(|proto| proto.eq_ignore_ascii_case("IPv6-ICMP"));
    let ports = match number(r#""icmp_type""#)? {
        Some(kind) => [Some(kind), counterpart(kind, is_icmp6).or(number(r#""icmp_code""#)?)],
        None => [number(r#""src_port""#)?, number(r#""dest_port""#)?],
    };
    let connection = Connection {
        start,
        hosts: [&source, &target],
        ports,
        proto: if is_icmp6 { Some("icmp") } else { proto.as_deref() },
        service: service.as_deref().and_then(as_zeek_names_it),
        activity: None,
    };
    add_with_own_fields(&connection, members, sink)
}

/// For the ports of ICMP, Zeek gives the type, and then the type of the answer or else the code.
fn counterpart(kind: u16, is_icmp6: bool) -> Option<u16> {
    let pairs: &[_] = if is_icmp6 { &ICMP6_PAIRS } else { &ICMP_PAIRS };
    pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).find(|(one, _)| *one == kind).map(|(_, other)| other)
}

fn as_zeek_names_it(service: &str) -> Option<&str> {
    match service {
        "failed" | "unknown" => None,
        "tls" => Some("ssl"),
        "dcerpc" => Some("dce_rpc"),
        "krb5" => Some("krb"),
        other => Some(other),
    }
}
