//! The local file that a URL or an XML system identifier names.

use percent_encoding::percent_decode_str;

use crate::Text;

/// `None` for a remote URL, and where the JDK's readers and writers disagree. Of an archive's entry, it is the archive.
pub(crate) fn file(text: &Text) -> Option<Text> {
    let text = text.as_str()?;
    let text = text.strip_prefix("jar:").map_or(Some(text), |inner| {
        let archive = inner.split_once("!/").map_or(inner, |it| it.0);
        archive.starts_with("file:").then_some(archive)
    })?;
    let name = match text.strip_prefix("file:") {
        Some(rest) => rest.strip_prefix("//localhost").or(rest.strip_prefix("//")).map_or(Some(rest), absolute)?,
        None if has_scheme(text) => return None,
        None => text,
    };
    // A URL loses its outer blanks, its query and its fragment, while the same text as a file name keeps them.
    let is_plain = name.trim_matches(|c| c <= ' ') == name
        && !name.starts_with("//")
        && !name.contains(['?', '#'])
        && (cfg!(windows) || !name.contains('\\'))
        && name.split('%').skip(1).all(is_needed_escape);
    let name = percent_decode_str(name).decode_utf8().ok().filter(|_| is_plain)?;
    let before_drive = name.strip_prefix('/').filter(|rest| cfg!(windows) && rest.get(1..2) == Some(":"));
    Some(before_drive.unwrap_or(&name).into())
}

fn absolute(name: &str) -> Option<&str> {
    name.starts_with('/').then_some(name)
}

/// One letter before the colon is a drive.
fn has_scheme(text: &str) -> bool {
    text.split_once(':').is_some_and(|(scheme, _)| scheme.len() > 1 && !scheme.contains(['/', '\\']))
}

/// Some of the JDK decodes escapes and some does not, so none may stand for a separator, a dot or a plain letter.
fn is_needed_escape(after_percent: &str) -> bool {
    let digits = after_percent.get(..2).filter(|it| it.bytes().all(|digit| digit.is_ascii_hexdigit()));
    let byte = digits.and_then(|it| u8::from_str_radix(it, 16).ok());
    byte.is_some_and(|it| !it.is_ascii_alphanumeric() && !b"\0/\\.%-_".contains(&it))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_found_only_where_all_readers_agree() {
        let files = [
            ("data/a.xml", Some("data/a.xml")),
            ("data/12:30.xml", Some("data/12:30.xml")),
            ("file:data/a.xml", Some("data/a.xml")),
            ("file:/srv/my%20data/%C3%A4", Some("/srv/my data/ä")),
            ("file:///srv/a", Some("/srv/a")),
            ("file://localhost/srv/a", Some("/srv/a")),
            ("jar:file:/srv/a.jar!/b#runtime", Some("/srv/a.jar")),
            ("file://localhost.test/srv/a", None),
            ("file://other.test/srv/a", None),
            ("file:////other.test/a", None),
            ("//other.test/a", None),
            ("http://other.test/a", None),
            ("jar:http://other.test/a.jar!/b", None),
            ("url:file:/srv/a", None),
            ("FILE:/srv/a", None),
            (" /srv/a", None),
            ("file:/secret#/../srv/a", None),
            ("file:/secret?/../srv/a", None),
            ("file:/srv/%2e%2e/secret", None),
            ("file:/srv/a%2Fb/../../secret", None),
            ("file:/sr%76", None),
            ("file:/srv/%+1", None),
            ("file:/srv/%FF", None),
            ("file:/srv/%", None),
        ];
        for (text, expected) in files {
            assert_eq!(file(&text.into()), expected.map(Text::from), "{text}");
        }
    }
}
