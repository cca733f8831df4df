//! Regular expressions that match whole strings, in linear time.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use regex_automata::meta::Regex;
use regex_syntax::hir::{Hir, Look};

use crate::Text;

/// Two patterns are equal if their texts are.
#[derive(Clone)]
pub struct Pattern {
    text: Text,
    regex: Arc<Regex>,
}

impl Pattern {
    /// Fails with the reason.
    pub fn new(text: &Text) -> Result<Self, String> {
        let parsed = regex_syntax::parse(&text.to_string_lossy()).map_err(|error| match error {
            regex_syntax::Error::Parse(error) => error.kind().to_string(),
            regex_syntax::Error::Translate(error) => error.kind().to_string(),
            other => other.to_string(),
        })?;
        let whole = Hir::concat(vec![Hir::look(Look::Start), parsed, Hir::look(Look::End)]);
        let regex = Regex::builder().build_from_hir(&whole).map_err(|_| "it is too large".to_owned())?;
        Ok(Self { text: text.clone(), regex: Arc::new(regex) })
    }

    pub fn text(&self) -> &Text {
        &self.text
    }

    pub fn matches(&self, text: &Text) -> bool {
        self.regex.is_match(&*text.to_string_lossy())
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Eq for Pattern {}

impl Hash for Pattern {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.text.hash(state);
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(f)
    }
}
