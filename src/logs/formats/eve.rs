//! Reads one line of Suricata's EVE log.

use std::borrow::Cow;
use std::hash::Hash;

use hashbrown::HashSet;

use super::connection::{self, Connection, Subject};
use super::json_field::Field;
use super::json_lines::time;
use super::json_members::{Line, Member};
use super::services;
use super::sink::Sink;
use super::zeek_json::add_with_own_fields;
use crate::logs::record::BadLine;
use crate::logs::repeats::Fingerprints;
use crate::logs::{Time, json};

pub(super) const NETFLOW: &str = r#""netflow""#;
const FLOW: &str = r#""flow""#;
/// The types of record up to Suricata 8. One of a later type is known by its `flow_id`.
const OTHER_TYPES: &str = "alert anomaly arp bittorrent_dht dcerpc dhcp dnp3 dns drop engine enip fileinfo frame ftp \
    ftp_data http http2 ike ikev2 krb5 ldap mdns metadata modbus mqtt nfs packet pgsql pop3 quic rdp rfb sip smb smtp \
    snmp ssh stats stream_tcp tftp tls websocket";
/// The two records of a flow are written one after the other, but other threads may write in between.
const RECENT_NETFLOWS: usize = 50_000;

/// The types of ICMP message that answer each other.
const ICMP_PAIRS: [(u16, u16); 5] = [(8, 0), (10, 9), (13, 14), (15, 16), (17, 18)];
const ICMP6_PAIRS: [(u16, u16); 6] = [(128, 129), (130, 131), (133, 134), (135, 136), (139, 140), (144, 145)];

/// The latest `netflow` records from clients. Only the order of the lines tells them from those from servers.
#[derive(Clone, Default)]
pub(super) struct Requests {
    fingerprints: Fingerprints,
    newer: HashSet<u128>,
    older: HashSet<u128>,
}

impl Requests {
    /// Tells whether a record is the way back of an earlier one, and otherwise remembers it.
    fn is_answer(&mut self, start: Time, proto: Option<&str>, [from, to]: [impl Hash; 2]) -> bool {
        let reverse = self.fingerprints.long(&(start, proto, &to, &from));
        if self.newer.contains(&reverse) || self.older.contains(&reverse) {
            return true;
        } else if self.newer.len() == RECENT_NETFLOWS {
            self.older = std::mem::take(&mut self.newer);
        }
        self.newer.insert(self.fingerprints.long(&(start, proto, &from, &to)));
        false
    }
}

pub(super) fn parse<'l>(
    text: &'l str,
    kind: &'l str,
    line: &Line<'l, '_>,
    requests: &mut Requests,
    sink: &mut Sink,
) -> Result<(), BadLine<'l>> {
    let details = match kind {
        FLOW => Field::Flow,
        NETFLOW => Field::Netflow,
        _ => return leave_out(text, kind, sink),
    };
    let lacks = |key: &str| BadLine::new(text, format!("this flow has no {key}"), "give the line as Suricata wrote it");
    let required = |field, key| line.member(field).ok_or_else(|| lacks(key));
    let number = |field| line.member(field).map(|member| connection::port(member.json)).transpose();

    // The record's own `timestamp` is when the flow was logged.
    let flow = json::members(required(details, kind)?.json)?;
    let start = flow.iter().find(|&&(key, json)| key == r#""start""# && json != "null");
    let start = time(start.ok_or_else(|| lacks(&format!(r#""start" in its {kind}"#)))?.1, sink, Sink::sensor_time)?;
    let source = required(Field::SrcIp, r#""src_ip""#)?.text()?;
    let target = required(Field::DestIp, r#""dest_ip""#)?.text()?;
    let (proto, service) = (line.member(Field::Proto).map(Member::text).transpose()?, service(line)?);
    let (proto, is_icmp6) = match proto.as_deref() {
        // Suricata gives the number if the system has no name for it.
        Some(name) if name.eq_ignore_ascii_case("IPv6-ICMP") || matches!(name, "58" | "058") => (Some("icmp"), true),
        Some("1" | "001") => (Some("icmp"), false),
        Some("6" | "006") => (Some("tcp"), false),
        Some("17" | "017") => (Some("udp"), false),
        other => (other, false),
    };
    let ports = [number(Field::SrcPort)?, number(Field::DestPort)?];
    if details == Field::Netflow && requests.is_answer(start, proto, [(&source, ports[0]), (&target, ports[1])]) {
        sink.notes.left_out += 1;
        return Ok(());
    }
    let ports = match number(Field::IcmpType)? {
        Some(kind) => [Some(kind), counterpart(kind, is_icmp6).or(number(Field::IcmpCode)?)],
        None => ports,
    };
    let (hosts, service) = ([&*source, &*target], service.as_deref());
    add_with_own_fields(&Connection { start, hosts, ports, proto, service, subject: Subject::Connection }, line, sink)
}

fn leave_out<'l>(text: &str, kind: &'l str, sink: &mut Sink) -> Result<(), BadLine<'l>> {
    let name = json::string(kind).unwrap_or_default();
    let is_word = !name.is_empty() && name.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_' | b'-'));
    if is_word && (text.contains(r#""flow_id""#) || OTHER_TYPES.split(' ').any(|other| other == name)) {
        sink.notes.left_out += 1;
        return Ok(());
    }
    let remedy = r#"a connection has the type "flow"; an event of another source has "time", "src" and "dst""#;
    Err(BadLine::new(kind, "this is no type of EVE record", remedy))
}

/// Like Zeek, it lists all that the flow has been, as when mail turns to TLS.
#[inline]
fn service<'l>(line: &Line<'l, '_>) -> Result<Option<Cow<'l, str>>, BadLine<'l>> {
    let mut list: Option<Cow<str>> = None;
    for member in line.members.iter().filter(|it| it.meaning.field == Some(Field::AppProto) && !it.is_null()) {
        let name = match member.text()? {
            Cow::Borrowed(name) => services::of_suricata(name).map(Cow::Borrowed),
            Cow::Owned(name) => services::of_suricata(&name).map(|name| name.to_owned().into()),
        };
        list = match (list, name) {
            (Some(list), Some(name)) if member.key() == r#""app_proto_orig""# => Some(format!("{name},{list}").into()),
            (Some(list), Some(name)) => Some(format!("{list},{name}").into()),
            (list, name) => list.or(name),
        };
    }
    Ok(list)
}

/// For the ports of ICMP, Zeek gives the type, and then the type of the answer or else the code.
fn counterpart(kind: u16, is_icmp6: bool) -> Option<u16> {
    let pairs: &[_] = if is_icmp6 { &ICMP6_PAIRS } else { &ICMP_PAIRS };
    pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).find(|(one, _)| *one == kind).map(|(_, other)| other)
}
