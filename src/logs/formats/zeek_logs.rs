//! Tells Zeek's logs apart. Only TSV with its whole header says which it is, so mostly the fields must.

/// Whether the `#path` or `_path` of a log says that each line is a whole connection.
pub(super) fn lists_connections(path: &str) -> bool {
    path.starts_with("conn")
}

/// Whether a log with these fields has a line for each connection, as against each thing that one did.
pub(super) fn are_of_connections<'f>(mut fields: impl Iterator<Item = &'f str> + Clone) -> bool {
    fields.clone().any(|field| field == "proto")
        && (fields.clone().any(is_only_of_connections) || fields.all(may_be_of_any_log))
}

/// Whether a field shows at once that its log is another than that of connections. Not each such log has one.
pub(super) fn marks_activity(field: &str) -> bool {
    matches!(field, "trans_id" | "trans_depth" | "fuid" | "note" | "notice" | "facility" | "failure_reason")
}

/// Whether the fields of a line with no hosts show that it is Zeek's all the same.
pub(super) fn may_lack_hosts(fields: &[&str]) -> bool {
    // Those of known_hosts, reporter, cluster and broker are common words, so they must come just so.
    let is_whole_log = matches!(
        fields,
        ["ts", "host"] | ["ts", "level", "message", "location"] | ["ts", "node", "message"] | ["ts", "ty", "ev", ..]
    );
    const FIELDS: [&str; 17] = [
        "_path",
        "analyzer_kind",
        "certificate.version",
        "compile_ts",
        "fuid",
        "hashAlgorithm",
        "init",
        "metric_type",
        "note",
        "notice",
        "pkts_proc",
        "port_num",
        "seen.indicator",
        "seen_indicator",
        "software_type",
        "ts_delta",
        "uids",
    ];
    is_whole_log || fields.iter().any(|field| FIELDS.contains(field))
}

fn is_only_of_connections(field: &str) -> bool {
    let counted = field.strip_prefix("orig_").or_else(|| field.strip_prefix("resp_"));
    matches!(counted, Some("bytes" | "pkts" | "ip_bytes"))
        || matches!(field, "conn_state" | "history" | "missed_bytes" | "local_resp" | "tunnel_parents")
}

fn may_be_of_any_log(field: &str) -> bool {
    // Tools that ship logs start the names of their own fields with `_` or `@`.
    ["id.", "id_", "_", "@"].iter().any(|start| field.starts_with(start))
        || matches!(field, "" | "ts" | "uid" | "proto" | "ip_proto" | "service" | "duration" | "local_orig")
        || matches!(field, "community_id" | "vlan" | "inner_vlan" | "orig_l2_addr" | "resp_l2_addr")
}
