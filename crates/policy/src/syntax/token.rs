//! The words and symbols of a policy file.

use pest::Parser;

use super::{Grammar, Rule};
use crate::{Problem, Span};

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'t> {
    pub rule: Rule,
    pub text: &'t str,
    pub start: usize,
    /// The spaces and tabs just before it.
    pub gap: &'t str,
}

pub(super) fn tokenize(text: &str) -> Result<Vec<Token<'_>>, Problem> {
    let body = Grammar::parse(Rule::tokens, text)
        .map_err(|error| Problem::error(0..0, error.variant.message(), "check that this is a policy file"))?;
    let mut previous_end = 0;
    let tokens = body.flat_map(|body| body.into_inner()).map(|pair| {
        let span = pair.as_span();
        let gap = &text[std::mem::replace(&mut previous_end, span.end())..span.start()];
        Token { rule: pair.as_rule(), text: span.as_str(), start: span.start(), gap }
    });
    Ok(tokens.collect())
}

/// From the first token to the last.
pub(super) fn span_of(tokens: &[Token]) -> Span {
    tokens.first().map_or(0, |first| first.start)..tokens.last().map_or(0, |last| last.span().end)
}

impl Token<'_> {
    pub fn span(&self) -> Span {
        self.start..self.start + self.text.len()
    }

    pub fn is(&self, text: &str) -> bool {
        self.text == text && self.rule != Rule::free_text
    }

    pub fn opens(&self) -> bool {
        self.is("(") || self.is("{")
    }

    pub fn closes(&self) -> bool {
        self.is(")") || self.is("}")
    }

    pub fn is_clause_keyword(&self) -> bool {
        self.is("where") || self.is("require")
    }

    pub fn is_string_test(&self) -> bool {
        self.is("matches") || self.is("startswith") || self.is("endswith")
    }

    pub fn is_node_name(&self) -> bool {
        matches!(self.rule, Rule::word | Rule::number)
            && !self.text.contains(['.', '+', '-'])
            && !self.is_clause_keyword()
    }

    /// Whether this is an operand by itself.
    pub fn is_atom(&self) -> bool {
        match self.rule {
            Rule::word => {
                !self.is_clause_keyword() && !matches!(self.text, "in" | "cont" | "pcont" | "union" | "intersect")
            }
            rule => matches!(rule, Rule::string | Rule::number | Rule::variable),
        }
    }

    /// The text for a message: quoted, and short.
    pub fn quoted(&self) -> String {
        match self.text.char_indices().nth(40) {
            Some((cut, _)) => format!("`{}...`", &self.text[..cut]),
            None => format!("`{}`", self.text),
        }
    }
}
