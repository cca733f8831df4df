//! Splits the plain JSON objects that logs are made of, faster than a full parser. It gives up on all else, such as an
//! escape or a mistake, and leaves that to `serde_json`.

use super::json::Members;

const MAX_DEPTH: usize = 8;

/// The bytes at which a plain string ends, well or badly.
const STOPS: [bool; 256] = {
    let mut stops = [false; 256];
    let mut byte = 0;
    while byte < 256 {
        stops[byte] = byte < 0x20 || byte == b'"' as usize || byte == b'\\' as usize;
        byte += 1;
    }
    stops
};

pub(super) fn plain_members<'l>(text: &'l str, members: &mut Members<'l>) -> Option<()> {
    let mut scanner = Scanner { text, at: 0 };
    scanner.object(0, |key, value| members.push((key, value)))?;
    scanner.peek().is_none().then_some(())
}

struct Scanner<'l> {
    text: &'l str,
    at: usize,
}

impl<'l> Scanner<'l> {
    #[inline(always)]
    fn object(&mut self, depth: usize, mut member: impl FnMut(&'l str, &'l str)) -> Option<()> {
        self.expect(b'{')?;
        if self.expect(b'}').is_some() {
            return Some(());
        }
        loop {
            let key = self.spanned(Self::string)?;
            self.expect(b':')?;
            member(key, self.spanned(|scanner| scanner.value(depth))?);
            if self.expect(b',').is_none() {
                return self.expect(b'}');
            }
        }
    }

    #[inline(always)]
    fn value(&mut self, depth: usize) -> Option<()> {
        match self.byte()? {
            b'"' => self.string(),
            b'-' | b'0'..=b'9' => self.number(),
            _ => self.rarer_value(depth),
        }
    }

    fn rarer_value(&mut self, depth: usize) -> Option<()> {
        match self.byte()? {
            b'{' if depth < MAX_DEPTH => self.object(depth + 1, |_, _| ()),
            b'[' if depth < MAX_DEPTH => self.array(depth + 1),
            _ => {
                let rest = self.text.get(self.at..)?;
                self.at += ["true", "false", "null"].into_iter().find(|word| rest.starts_with(word))?.len();
                Some(())
            }
        }
    }

    fn array(&mut self, depth: usize) -> Option<()> {
        self.expect(b'[')?;
        if self.expect(b']').is_some() {
            return Some(());
        }
        loop {
            self.spanned(|scanner| scanner.value(depth))?;
            if self.expect(b',').is_none() {
                return self.expect(b']');
            }
        }
    }

    #[inline(always)]
    fn string(&mut self) -> Option<()> {
        self.take(b'"')?;
        self.at += self.text.as_bytes().get(self.at..)?.iter().position(|&byte| STOPS[usize::from(byte)])?;
        self.take(b'"')
    }

    #[inline(always)]
    fn number(&mut self) -> Option<()> {
        self.take(b'-');
        self.take(b'0').or_else(|| self.digits())?;
        if self.take(b'.').is_some() { self.digits() } else { Some(()) }
    }

    #[inline(always)]
    fn digits(&mut self) -> Option<()> {
        let count = self.text.as_bytes().get(self.at..)?.iter().take_while(|byte| byte.is_ascii_digit()).count();
        self.at += count;
        (count > 0).then_some(())
    }

    /// The text that `scan` passes over, without the spaces before it.
    #[inline(always)]
    fn spanned(&mut self, scan: impl FnOnce(&mut Self) -> Option<()>) -> Option<&'l str> {
        self.peek();
        let start = self.at;
        scan(self)?;
        self.text.get(start..self.at)
    }

    #[inline(always)]
    fn expect(&mut self, byte: u8) -> Option<()> {
        self.peek();
        self.take(byte)
    }

    #[inline(always)]
    fn take(&mut self, byte: u8) -> Option<()> {
        (self.byte()? == byte).then(|| self.at += 1)
    }

    /// Skips spaces.
    #[inline(always)]
    fn peek(&mut self) -> Option<u8> {
        while self.take(b' ').is_some() {}
        self.byte()
    }

    #[inline(always)]
    fn byte(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::super::json;
    use super::*;

    #[test]
    fn whatever_it_accepts_the_full_parser_reads_alike() {
        let sample = r#"{"a": -10.5, "b":[true, null, [], {}, 0], "é": {"c": "d e", "f": false}, "": "" }"#;
        let pieces = ["", " ", "\t", "\\", "\"", ",", ":", "{", "}", "[", "]", "0", "1", "-", ".", "e", "é", "null"];
        let mut random = fastrand::Rng::with_seed(1);
        let mut accepted = 0;
        for _ in 0..20_000 {
            let mut parts: Vec<String> = sample.chars().map(String::from).collect();
            for _ in 0..random.usize(1..3) {
                let at = random.usize(..parts.len());
                parts[at] = pieces[random.usize(..pieces.len())].to_owned();
            }
            let (text, mut members) = (parts.concat(), Members::new());
            if plain_members(&text, &mut members).is_some() {
                assert_eq!(json::any_members(&text).ok().as_ref(), Some(&members), "{text}");
                accepted += 1;
            }
        }
        assert!(accepted > 500);
    }
}
