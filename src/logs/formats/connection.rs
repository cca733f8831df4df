//! What all network logs have in common.

use std::borrow::Cow;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::net::Ipv6Addr;

use lasco_policy::Value;

use super::services;
use super::sink::Sink;
use crate::logs::packed::{Cell, Head};
use crate::logs::record::BadLine;
use crate::logs::scan::leading_digits;
use crate::logs::vocabulary::{Slots, Use, Uses};
use crate::logs::{Position, Time, Vocabulary};

/// The attributes that are spelt alike for every sensor. They hide a sensor's own fields of the same names.
pub(super) const COMMON_KEYS: [&str; 5] = ["src_port", "dst_port", "proto", "service", "services"];

/// How a policy can name a column `result` without asking for the return of a call.
pub(super) const ESCAPED_RESULT: &str = "param.result";

pub(super) struct CommonUses<'v> {
    by_key: [Uses<'v>; COMMON_KEYS.len()],
    /// Empty unless a policy reads `result`. Its edge sees only returns, so each connection must then count as one.
    as_return: Uses<'v>,
}

pub(super) struct Connection<'a> {
    pub start: Time,
    pub hosts: [&'a str; 2],
    pub ports: [Option<u16>; 2],
    pub proto: Option<&'a str>,
    /// Several are parted by commas.
    pub service: Option<&'a str>,
    pub subject: Subject<'a>,
}

/// What a line stands for, which decides what repeats it.
#[derive(Clone, Copy)]
pub(super) enum Subject<'a> {
    Connection,
    /// One of several things that a connection did, such as a DNS query. It has the whole line.
    Activity(&'a str),
    /// The fields that would tell two connections apart were cut away, so no line repeats another.
    Unknown,
}

impl<'v> CommonUses<'v> {
    pub fn new(vocabulary: &'v Vocabulary) -> Self {
        let of_result = vocabulary.events.uses("result");
        let as_return = of_result.chunks(1).find(|uses| uses[0].1 == Use::Return && of_result.len() > 1);
        Self { by_key: COMMON_KEYS.map(|key| vocabulary.events.uses(key)), as_return: as_return.unwrap_or_default() }
    }
}

impl Connection<'_> {
    /// `fill` adds the sensor's own fields, as for [`Sink::record`].
    #[inline]
    pub fn add_to<'l, 'v>(
        &self,
        sink: &mut Sink<'v>,
        fill: impl FnOnce(&mut Sink<'v>, &'v Slots) -> Result<(), BadLine<'l>>,
    ) -> Result<(), BadLine<'l>> {
        let proto = self.proto.map(lower_case);
        let (source, target) = (canonical(self.hosts[0]), canonical(self.hosts[1]));
        let (source, target) = (Some(Cell::Text(&source)), Cell::Text(&target));
        let connection = Some(self.identity(proto.as_deref().unwrap_or_default(), sink.position));
        sink.vocabulary.meet_hosts();
        let head = Head { time: self.start, source, target, id: None, connection, happened: true, shown: true };
        sink.record(&head, |sink, slots| {
            self.add_common_attributes(proto.as_deref(), sink, slots);
            fill(sink, slots)
        })
    }

    #[inline]
    fn add_common_attributes(&self, proto: Option<&str>, sink: &mut Sink, slots: &Slots) {
        let CommonUses { by_key: [source_port, target_port, proto_uses, service_uses, services_uses], as_return } =
            sink.common;
        let service = match self.service {
            Some(list) if !services::is_usual(list) => Some(Cow::Owned(self.unusual_service(list, sink))),
            usual => usual.map(Cow::Borrowed),
        };
        let mut add = |uses: Uses, cell: Option<Cell>| {
            if let (Some(cell), [_, ..]) = (cell, uses) {
                // Only a value that came as JSON can be refused.
                let _ = sink.attribute(slots, uses, cell);
            }
        };
        add(source_port, self.ports[0].map(|port| Cell::Integer(port.into())));
        add(target_port, self.ports[1].map(|port| Cell::Integer(port.into())));
        add(proto_uses, proto.map(Cell::Text));
        add(service_uses, service.as_deref().map(Cell::Text));
        add(as_return, Some(Cell::Bool(true)));
        if !services_uses.is_empty() {
            let services = service.as_deref().into_iter().flat_map(services::members);
            add(services_uses, Some(Cell::Json(&services.map(Value::from).collect::<Value>().json())));
        }
    }

    #[inline(never)]
    fn unusual_service(&self, list: &str, sink: &mut Sink) -> String {
        // Elsewhere the field may be no protocol. In kerberos.log it is a principal.
        let list = if matches!(self.subject, Subject::Connection) { lower_case(list) } else { list.into() };
        let list = services::renamed(&list, sink.vocabulary);
        if list.contains(',') && !sink.vocabulary.events.uses("service").is_empty() {
            sink.notes.several_services.get_or_insert(sink.position);
        }
        list
    }

    #[inline]
    fn identity(&self, proto: &str, position: Position) -> u64 {
        match self.subject {
            Subject::Connection => {}
            Subject::Activity(line) => return hash(line),
            Subject::Unknown => return hash(position),
        }
        let proto = proto.bytes().fold(0u32, |sum, byte| sum.wrapping_mul(131).wrapping_add(byte.into()));
        self.ports.iter().fold(proto.into(), |sum, port| sum << 16 | u64::from(port.unwrap_or(0)))
    }
}

#[inline(always)]
pub(super) fn port(text: &str) -> Result<u16, BadLine<'_>> {
    match leading_digits(text.as_bytes()) {
        (port @ 0..=0xFFFF, []) if (1..=5).contains(&text.len()) => Ok(port as u16),
        _ => unusual_port(text),
    }
}

/// Tools that pass a log on may write `80` as `"80"` or `80.0`.
#[cold]
fn unusual_port(text: &str) -> Result<u16, BadLine<'_>> {
    let port = text.parse().or_else(|_| text.trim_matches('"').trim_end_matches(".0").parse());
    port.map_err(|_| BadLine::new(text, "this is not a port", "write a number from 0 to 65535"))
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// Suricata writes out every zero of an IPv6 address, and Zeek none that it can leave out.
#[inline(always)]
fn canonical(host: &str) -> Cow<'_, str> {
    // An address has a colon among its first five bytes.
    let is_colonless = |start: &[u8; 5]| start.iter().all(|&byte| byte != b':');
    if host.as_bytes().first_chunk().is_some_and(is_colonless) { host.into() } else { short_form(host) }
}

#[inline(never)]
fn short_form(host: &str) -> Cow<'_, str> {
    host.parse::<Ipv6Addr>().map_or(host.into(), |address| address.to_canonical().to_string().into())
}

#[inline(always)]
fn lower_case(text: &str) -> Cow<'_, str> {
    if text.bytes().any(|byte| byte.is_ascii_uppercase()) { text.to_ascii_lowercase().into() } else { text.into() }
}
