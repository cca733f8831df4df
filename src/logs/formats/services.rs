//! Gives a protocol one name, whichever sensor has seen it.

use crate::logs::Vocabulary;

/// Whether `list` is one name that needs no change.
#[inline(always)]
pub(super) fn is_usual(list: &str) -> bool {
    !list.bytes().any(|byte| matches!(byte, b'A'..=b'Z' | b',' | b'_')) && !matches!(list, "pgsql" | "ikev2" | "jabber")
}

/// The value of `service`. A name that some policy spells in the sensor's way stays as it is.
pub(super) fn renamed(list: &str, vocabulary: &Vocabulary) -> String {
    let mut names = Vec::new();
    for name in list.split(',') {
        let name = if vocabulary.spells(name) || vocabulary.spells(list) { name } else { common_name(name) };
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names.join(",")
}

/// The members of `services`, for a list that is [`renamed`].
pub(super) fn members(list: &str) -> impl Iterator<Item = &str> {
    // Zeek marks with a minus a service that it suspected and then ruled out.
    list.split(',').filter(|name| !name.starts_with('-')).flat_map(|name| [name, common_name(name)])
}

/// Zeek's name for one of Suricata's, or `None` if Suricata could not tell.
pub(super) fn of_suricata(name: &str) -> Option<&str> {
    match name {
        "failed" | "unknown" => None,
        "tls" => Some("ssl"),
        "dcerpc" => Some("dce_rpc"),
        "krb5" => Some("krb"),
        other => Some(other),
    }
}

fn common_name(name: &str) -> &str {
    match name {
        // Zeek has an analyser for each transport of these.
        "krb_tcp" => "krb",
        "ldap_tcp" | "ldap_udp" | "spicy_ldap_tcp" | "spicy_ldap_udp" => "ldap",
        "dnp3_tcp" | "dnp3_udp" => "dnp3",
        // These are Suricata's.
        "pgsql" => "postgresql",
        "ikev2" => "ike",
        "jabber" => "xmpp",
        other => other,
    }
}
