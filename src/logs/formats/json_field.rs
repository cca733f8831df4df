//! The keys to which some format of JSON gives a meaning.

use super::zeek_logs;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Field {
    // Our own, which are numbered from zero.
    Time,
    Object,
    Src,
    Dst,
    Id,
    Attrs,
    Observed,
    Refused,
    Remembered,
    Site,
    Trusted,
    Cwd,
    // Zeek's.
    Ts,
    OrigHost,
    RespHost,
    OrigPort,
    RespPort,
    Proto,
    Service,
    Path,
    ConnState,
    MarkOfActivity,
    Result,
    // Suricata's, with `Proto`.
    EventType,
    Flow,
    Netflow,
    SrcIp,
    DestIp,
    SrcPort,
    DestPort,
    AppProto,
    IcmpType,
    IcmpCode,
}

impl Field {
    /// How many are our own.
    pub const OWN: usize = Self::Cwd as usize + 1;

    pub fn of(key: &str) -> Option<Self> {
        Some(match key {
            "time" => Self::Time,
            "object" => Self::Object,
            "src" => Self::Src,
            "dst" => Self::Dst,
            "id" => Self::Id,
            "attrs" => Self::Attrs,
            "observed" => Self::Observed,
            "refused" => Self::Refused,
            "remembered" => Self::Remembered,
            "site" => Self::Site,
            "trusted" => Self::Trusted,
            "cwd" => Self::Cwd,
            "ts" => Self::Ts,
            "id.orig_h" | "id_orig_h" => Self::OrigHost,
            "id.resp_h" | "id_resp_h" => Self::RespHost,
            "id.orig_p" | "id_orig_p" => Self::OrigPort,
            "id.resp_p" | "id_resp_p" => Self::RespPort,
            "proto" => Self::Proto,
            "service" => Self::Service,
            "_path" => Self::Path,
            "conn_state" => Self::ConnState,
            "result" => Self::Result,
            "event_type" => Self::EventType,
            "flow" => Self::Flow,
            "netflow" => Self::Netflow,
            "src_ip" => Self::SrcIp,
            "dest_ip" => Self::DestIp,
            "src_port" => Self::SrcPort,
            "dest_port" => Self::DestPort,
            "app_proto" | "app_proto_orig" | "app_proto_ts" | "app_proto_tc" => Self::AppProto,
            "icmp_type" => Self::IcmpType,
            "icmp_code" => Self::IcmpCode,
            _ if zeek_logs::marks_activity(key) => Self::MarkOfActivity,
            _ => return None,
        })
    }
}
