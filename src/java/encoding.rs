//! The character encodings of source files.

use std::str::FromStr;

use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// The web's tables read this name as windows-1252, but Java does not.
    Latin1,
    Other(&'static encoding_rs::Encoding),
}

/// A character, and the offset in the file of its first byte.
#[derive(Clone, Copy)]
pub(super) struct Located {
    pub c: char,
    pub offset: u32,
}

impl Default for Encoding {
    fn default() -> Self {
        Self::Other(UTF_8)
    }
}

impl FromStr for Encoding {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let bare = name.to_ascii_lowercase().replace(['-', '_'], "");
        let label = match bare.as_str() {
            "iso88591" | "88591" | "latin1" | "l1" => return Ok(Self::Latin1),
            "utf16" => "utf-16be",
            "ms936" => "gbk",
            "ms949" => "euc-kr",
            "ms950" => "big5",
            "macroman" | "xmacroman" => "macintosh",
            _ => name,
        };
        [label, &label.replace('_', "-")]
            .iter()
            .find_map(|label| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()))
            .filter(|&found| found.is_ascii_compatible() || found == UTF_16BE || found == UTF_16LE)
            .map(Self::Other)
            .ok_or_else(|| "not a supported encoding; try UTF-8, ISO-8859-1, windows-1252 or Shift_JIS".to_owned())
    }
}

impl Encoding {
    pub fn name(self) -> &'static str {
        match self {
            Self::Latin1 => "ISO-8859-1",
            Self::Other(encoding) => encoding.name(),
        }
    }

    /// A byte-order mark outranks the declared encoding.
    pub(super) fn for_content(self, bytes: &[u8]) -> Self {
        encoding_rs::Encoding::for_bom(bytes).map_or(self, |(marked, _)| Self::Other(marked))
    }

    pub fn is_utf16(self) -> bool {
        self == Self::Other(UTF_16BE) || self == Self::Other(UTF_16LE)
    }

    pub(super) fn reads_as_utf8(self, text: &str) -> bool {
        self == Self::Other(UTF_8) || (!self.is_utf16() && text.is_ascii())
    }

    /// Appends ASCII text, with every other character as a Unicode escape.
    pub fn encode_java(self, text: &str, bytes: &mut Vec<u8>) {
        if text.is_ascii() && !self.is_utf16() {
            return bytes.extend_from_slice(text.as_bytes());
        }
        let mut push = |byte: u8| match self {
            Self::Other(encoding) if encoding == UTF_16BE => bytes.extend([0, byte]),
            Self::Other(encoding) if encoding == UTF_16LE => bytes.extend([byte, 0]),
            _ => bytes.push(byte),
        };
        for unit in text.encode_utf16() {
            match u8::try_from(unit) {
                Ok(byte) if byte.is_ascii() => push(byte),
                _ => format!("\\u{unit:04x}").bytes().for_each(&mut push),
            }
        }
    }

    /// The characters after any byte-order mark, and the offset of the first bytes that are not in this encoding.
    pub(super) fn decode(self, bytes: &[u8]) -> (Vec<Located>, Option<u32>) {
        let start = encoding_rs::Encoding::for_bom(bytes).map_or(0, |(_, length)| length);
        let mut decoded = Vec::with_capacity(bytes.len());
        // UTF-16 with no mark is valid UTF-8, in which no name could be found.
        let looks_wide = !self.is_utf16() && bytes.iter().take(2).any(|&byte| byte == 0);
        let mut malformed = looks_wide.then_some(0);
        let encoding = if let Self::Other(encoding) = self { encoding } else { WINDOWS_1252 };
        let mut decoder = encoding.new_decoder_without_bom_handling();
        let (mut first, mut at) = (start, start);
        while let Some(&byte) = bytes.get(at) {
            let offset = first as u32;
            if first == at && (self == Self::Latin1 || (byte.is_ascii() && !self.is_utf16())) {
                decoded.push(Located { c: char::from(byte), offset });
                (first, at) = (at + 1, at + 1);
                continue;
            }
            let mut units = [0; 8];
            let (result, read, written) =
                decoder.decode_to_utf16_without_replacement(&[byte], &mut units, at + 1 == bytes.len());
            at += read;
            if matches!(result, DecoderResult::Malformed(..)) {
                malformed.get_or_insert(offset);
                decoded.push(Located { c: char::REPLACEMENT_CHARACTER, offset });
                decoder = encoding.new_decoder_without_bom_handling();
                at = at.max(first + 1);
                first = at;
            } else if written > 0 {
                let characters = char::decode_utf16(units[..written].iter().copied()).flatten();
                decoded.extend(characters.map(|c| Located { c, offset }));
                first = at;
            }
        }
        (decoded, malformed)
    }
}
