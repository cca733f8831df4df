//! What all network logs have in common.

use std::borrow::Cow;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::net::Ipv6Addr;

use lasco_policy::Value;

use super::sink::Sink;
use crate::logs::packed::{Cell, Head};
use crate::logs::record::BadLine;
use crate::logs::vocabulary::{Slots, Uses};
use crate::logs::{Time, Vocabulary};

/// The attributes that are spelt alike for every sensor. They hide a sensor's own fields of the same names.
pub(super) const COMMON_KEYS: [&str; 5] = ["src_port", "dst_port", "proto", "service", "services"];

pub(super) struct CommonUses<'v>([Uses<'v>; COMMON_KEYS.len()]);

pub(super) struct Connection<'a> {
    pub start: Time,
    pub hosts: [&'a str; 2],
    pub ports: [Option<u16>; 2],
    pub proto: Option<&'a str>,
    /// Several are parted by commas.
    pub service: Option<&'a str>,
    /// The whole line, if it is one of several things that a connection did, such as a DNS query.
    pub activity: Option<&'a str>,
}

impl<'v> CommonUses<'v> {
    pub fn new(vocabulary: &'v Vocabulary) -> Self {
        Self(COMMON_KEYS.map(|key| vocabulary.events.uses(key)))
    }
}

impl Connection<'_> {
    /// Starts its record, and gives the slots for the sensor's own fields.
    pub fn add_to<'v>(&self, sink: &mut Sink<'v>) -> &'v Slots {
        let (proto, service) = (self.proto.map(lower_case), self.service.map(lower_case));
        let (source, target) = (canonical(self.hosts[0]), canonical(self.hosts[1]));
        let (source, target) = (Some(Cell::Text(&source)), Cell::Text(&target));
        let connection = Some(self.identity(proto.as_deref().unwrap_or_default()));
        let slots =
            sink.record(&Head { time: self.start, source, target, id: None, connection, happened: true, shown: true });
        sink.vocabulary.meet_hosts();

        let [_, _, _, service_uses, services_uses] = sink.common.0;
        if !service_uses.is_empty() && self.service.is_some_and(|service| service.bytes().any(|byte| byte == b',')) {
            sink.notes.several_services.get_or_insert(sink.position);
        }
        // Zeek marks with a minus a service that it suspected and then ruled out.
        let services = service.iter().flat_map(|list| list.split(',')).filter(|name| !name.starts_with('-'));
        let services = (!services_uses.is_empty()).then(|| services.map(Value::from).collect::<Value>().json());
        let port = |end: usize| self.ports[end].map(|port| Cell::Integer(port.into()));
        let [proto, service] = [&proto, &service].map(|text| text.as_deref().map(Cell::Text));
        let cells = [port(0), port(1), proto, service, services.as_deref().map(Cell::Json)];
        for (index, cell) in cells.into_iter().enumerate() {
            if let (Some(cell), uses @ [_, ..]) = (cell, sink.common.0[index]) {
                // Only a value that came as JSON can be refused.
                let _ = sink.attribute(slots, uses, cell);
            }
        }
        slots
    }

    fn identity(&self, proto: &str) -> u64 {
        if let Some(line) = self.activity {
            let mut hasher = DefaultHasher::new();
            line.hash(&mut hasher);
            return hasher.finish();
        }
        let proto = proto.bytes().fold(0u32, |sum, byte| sum.wrapping_mul(131).wrapping_add(byte.into()));
        self.ports.iter().fold(proto.into(), |sum, port| sum << 16 | u64::from(port.unwrap_or(0)))
    }
}

/// Tools that pass a log on may write `80` as `"80"` or `80.0`.
#[inline]
pub(super) fn port(text: &str) -> Result<u16, BadLine<'_>> {
    let port = text.parse().or_else(|_| text.trim_matches('"').trim_end_matches(".0").parse());
    port.map_err(|_| BadLine::new(text, "this is not a port", "write a number from 0 to 65535"))
}

/// Whether the `#path` or `_path` of a Zeek log says that each line is a whole connection.
pub(super) fn lists_connections(path: &str) -> bool {
    path.starts_with("conn")
}

/// For a Zeek log that does not say which it is: whether a field shows that it is not the connection log.
pub(super) fn marks_activity(field: &str) -> bool {
    matches!(field, "trans_id" | "trans_depth" | "fuid" | "note" | "notice")
}

/// Suricata writes out every zero of an IPv6 address, and Zeek none that it can leave out.
fn canonical(host: &str) -> Cow<'_, str> {
    let address = host.bytes().take(5).any(|byte| byte == b':').then(|| host.parse::<Ipv6Addr>().ok()).flatten();
    address.map_or(host.into(), |address| address.to_canonical().to_string().into())
}

fn lower_case(text: &str) -> Cow<'_, str> {
    if text.bytes().any(|byte| byte.is_ascii_uppercase()) { text.to_ascii_lowercase().into() } else { text.into() }
}
