//! Writes JSON from pieces that are JSON already. A general library would lose exact numbers and lone surrogates.

use std::fmt;

use lasco_policy::Text;

#[derive(Clone, Default)]
pub struct Object(String);

impl Object {
    /// Adds a member whose value prints as JSON.
    pub fn with(mut self, key: &str, value: impl fmt::Display) -> Self {
        let comma = if self.0.is_empty() { "" } else { "," };
        self.0 += &format!("{comma}{}:{value}", string(key));
        self
    }

    pub fn with_optional(self, key: &str, value: Option<impl fmt::Display>) -> Self {
        match value {
            Some(value) => self.with(key, value),
            None => self,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<K: AsRef<str>, V: fmt::Display> FromIterator<(K, V)> for Object {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(members: I) -> Self {
        members.into_iter().fold(Self::default(), |object, (key, value)| object.with(key.as_ref(), value))
    }
}

impl fmt::Display for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{{{}}}", self.0)
    }
}

pub fn string(text: &str) -> Text {
    text.into()
}

pub fn array(elements: impl Iterator<Item = impl fmt::Display>) -> String {
    format!("[{}]", elements.map(|element| element.to_string()).collect::<Vec<_>>().join(","))
}
