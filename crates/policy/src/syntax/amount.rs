//! The numbers outside predicates: the count of an edge, and the seconds of a window.

use super::token::{Token, span_of};
use super::{Rule, mistakes};
use crate::limits::MAX_COUNT;
use crate::{Number, Problem};

/// `tokens` are the braces and what is between them: a sum of whole numbers. `None` if it has a placeholder.
pub(super) fn count(tokens: &[Token]) -> Result<Option<usize>, Problem> {
    let error = |message: &str, remedy: &str| Problem::error(span_of(tokens), message, remedy);
    let mut total = Some(0usize);
    for term in tokens[1..tokens.len() - 1].split(|token| token.is("+")) {
        match term {
            [digits] if digits.text.bytes().all(|byte| byte.is_ascii_digit()) => {
                total = total.map(|total| total.saturating_add(digits.text.parse().unwrap_or(usize::MAX)));
            }
            _ if is_placeholder(term) => total = None,
            _ => return Err(error("a count must be a whole number", "write `a -> b {4}`, for at least four events")),
        }
    }
    match total {
        Some(0) => Err(error("a count must be at least 1", "for the absence of an event, write `no a -> b`")),
        Some(total) if total > MAX_COUNT => {
            Err(error(&format!("this count is past the limit of {MAX_COUNT}"), "use a smaller one"))
        }
        _ => Ok(total),
    }
}

/// `code` is a whole `@within` line. `None` if it has a placeholder.
pub(super) fn seconds(code: &[Token]) -> Result<Option<Number>, Problem> {
    mistakes::in_characters(code)?;
    let seconds = match &code[1..] {
        [number] if number.rule == Rule::number => Number::parse(number.text).filter(Number::is_finite),
        operands if is_placeholder(operands) => return Ok(None),
        _ => None,
    };
    let span = span_of(if code.len() > 1 { &code[1..] } else { code });
    let remedy = "write `@within 60` for a minute, or `@within 0.5`; there are no units";
    seconds.map(Some).ok_or_else(|| Problem::error(span, "`@within` needs a number of seconds", remedy))
}

pub(super) fn is_placeholder(tokens: &[Token]) -> bool {
    tokens.try_into().is_ok_and(mistakes::is_placeholder)
}

/// With one space around each `+`, and no other.
pub(super) fn spelled(tokens: &[Token]) -> String {
    tokens.iter().map(|token| if token.is("+") { " + " } else { token.text }).collect()
}
