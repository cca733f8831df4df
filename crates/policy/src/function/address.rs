//! IP addresses and networks.

use std::net::IpAddr;

use ipnet::IpNet;

use crate::Text;

/// `None` unless the two are an address and a network.
pub(crate) fn is_in_subnet(address: &Text, network: &Text) -> Option<bool> {
    let (address, network) = (parse_address(address.as_str()?)?, parse_network(network)?);
    Some(network.contains(&address) || network.contains(&address.to_canonical()))
}

/// A lone address is a network of one.
pub(crate) fn parse_network(text: &Text) -> Option<IpNet> {
    let text = text.as_str()?;
    let (address, prefix) = text.split_once('/').map_or((text, None), |(address, prefix)| (address, Some(prefix)));
    let address: IpAddr = address.parse().ok()?;
    prefix.map_or(Some(address.into()), |prefix| IpNet::new(address, prefix.parse().ok()?).ok())
}

/// Also takes a port, a zone, and the `host/` that Java's `InetAddress` puts first.
fn parse_address(text: &str) -> Option<IpAddr> {
    // A URL may end in anything, so only a plain host name can come before the slash.
    let text = match text.split_once('/') {
        Some((host, address)) if !host.contains(':') || host.parse::<IpAddr>().is_ok() => address,
        _ => text,
    };
    without_zone(text).or_else(|| {
        let host = text.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(text, |(host, _)| host);
        without_zone(host.strip_prefix('[').and_then(|host| host.strip_suffix(']')).unwrap_or(host))
    })
}

/// Only an IPv6 address has a zone. In a host name, `%` may start an escape.
fn without_zone(text: &str) -> Option<IpAddr> {
    let Some((address, zone)) = text.split_once('%') else { return text.parse().ok() };
    let is_interface = zone.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '.' | '-' | '_'));
    address.parse().ok().filter(|_| is_interface).map(IpAddr::V6)
}
