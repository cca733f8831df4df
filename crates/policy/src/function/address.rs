//! Hosts, IP addresses and networks.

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

/// The host of a URL, of `host:port`, or of Java's `name/address`, in lower case. `None` where parsers could disagree.
pub(crate) fn host(text: &Text) -> Option<Text> {
    let text = text.as_str()?;
    let is_scheme = |it: &str| it.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
    let after_scheme = match text.strip_prefix("jdbc:") {
        // A driver's name may have several parts. SQL Server's settings follow the host at once.
        Some(url) => match url.split_once("://").filter(|(driver, _)| driver.split(':').all(is_scheme))? {
            ("sqlserver", rest) => rest.split(';').next(),
            (_, rest) => Some(rest),
        },
        None => text.strip_prefix("//").or(text.split_once("://").filter(|it| is_scheme(it.0)).map(|it| it.1)),
    };
    let place = match after_scheme {
        Some(rest) => {
            let authority = rest.split(['/', '?', '#']).next().filter(|it| !it.contains('\\'))?;
            authority.split_once('@').map_or(authority, |(_, place)| place)
        }
        None => match text.split_once('/') {
            Some(("", address)) => return parse_address(address).map(|it| it.to_string().as_str().into()),
            Some((name, address)) if address.starts_with("<unresolved>") || parse_address(address).is_some() => name,
            Some(_) => return None,
            None => text,
        },
    };
    if let Some(address) = parse_address(place) {
        return Some(address.to_string().as_str().into());
    }
    let name =
        place.split_once(':').filter(|(_, port)| port.bytes().all(|it| it.is_ascii_digit())).map_or(place, |it| it.0);
    let is_name = !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "-._".contains(c));
    is_name.then(|| name.to_ascii_lowercase().as_str().into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_host_is_found_only_where_it_is_plain() {
        let hosts = [
            ("https://user:pw@Docs.Test:8443/a@b?c", Some("docs.test")),
            ("http://docs.test#@evil.test", Some("docs.test")),
            ("http://[0:0::1]:80/", Some("::1")),
            ("docs.test/10.0.0.1:80", Some("docs.test")),
            ("docs.test/<unresolved>:80", Some("docs.test")),
            ("/10.0.0.1:80", Some("10.0.0.1")),
            ("/[0:0:0:0:0:0:0:1]:80", Some("::1")),
            ("docs.test:80", Some("docs.test")),
            ("//docs.test:1099/name", Some("docs.test")),
            ("jdbc:h2:tcp://docs.test:9092/a", Some("docs.test")),
            ("jdbc:sqlserver://docs.test;user=a@evil.test", Some("docs.test")),
            ("jdbc:postgresql://docs.test,evil.test/a", None),
            ("http://a@b@docs.test/", None),
            ("http://evil.test\\@docs.test/", None),
            ("jar:http://docs.test/a.jar!/", None),
            ("file:///etc/passwd", None),
            ("/tmp/socket", None),
            ("docs.test/page", None),
        ];
        for (text, expected) in hosts {
            assert_eq!(host(&text.into()), expected.map(Text::from), "{text}");
        }
    }
}
