//! Tidies a policy file. Comments, line breaks, brackets and the spelling of literals stay as they are.

use super::layout::{self, Line, code_of};
use super::token::Token;
use super::{Rule, amount, call, line, mistakes};
use crate::Problem;

/// Heads wider than this do not push the predicates of other lines to the right.
const WIDEST_ALIGNED_HEAD: usize = 30;
const COLUMN_GAP: &str = "  ";

/// The tidy form of `text`, or its syntax errors. A policy that only fails a static check is still formatted.
pub fn format(text: &str) -> Result<String, Vec<Problem>> {
    let mut problems = Vec::new();
    super::read(text, "", &mut problems);
    problems.retain(Problem::is_error);
    if !problems.is_empty() {
        return Err(problems);
    }
    let tokens = super::tokenize(text).map_err(|problem| vec![problem])?;
    let blocks: Result<Vec<String>, Problem> =
        layout::blocks(&tokens).iter().map(|block| format_block(block)).collect();
    Ok(blocks.map_err(|problem| vec![problem])?.join("\n"))
}

fn format_block(block: &[Line]) -> Result<String, Problem> {
    let is_statement = |line: &Line| line.code.first().is_some_and(|first| first.rule != Rule::directive);
    let parts = block.iter().map(|line| is_statement(line).then(|| line::split(&line.code)).transpose());
    let parts = parts.collect::<Result<Vec<_>, _>>()?;
    let widths = parts.iter().flatten().map(|parts| head(parts).chars().count());
    let width = widths.filter(|&width| width <= WIDEST_ALIGNED_HEAD).max().unwrap_or(0);
    let mut text = String::new();
    for (line, parts) in block.iter().zip(&parts) {
        let rows = match parts {
            Some(parts) => statement_rows(line, parts, width),
            None => vec![directive_row(&line.code)],
        };
        for (code, row) in rows.iter().zip(&line.rows) {
            let comment = row.iter().find(|token| token.rule == Rule::comment).map_or("", |comment| comment.text);
            let row = if code.trim().is_empty() {
                format!("{code}{comment}")
            } else {
                format!("{}{COLUMN_GAP}{comment}", code.trim_end())
            };
            if !row.trim().is_empty() {
                text += row.trim_end();
                text.push('\n');
            }
        }
    }
    Ok(text)
}

fn head(parts: &line::Parts) -> String {
    let Some(target) = parts.target else { return parts.source.text.to_owned() };
    let no = if parts.no.is_some() { "no " } else { "" };
    format!("{no}{} -> {} {}", parts.source.text, target.text, amount::spelled(parts.count)).trim_end().to_owned()
}

fn directive_row(code: &[Token]) -> String {
    if let [key, operands @ ..] = code
        && amount::is_placeholder(operands)
    {
        return format!("{} {}", key.text, amount::spelled(operands));
    }
    code.iter().filter(|token| !token.is(",")).map(|token| token.text).collect::<Vec<_>>().join(" ")
}

/// The code for each row of the line. Rows without code get only their indentation.
fn statement_rows(line: &Line, parts: &line::Parts, width: usize) -> Vec<String> {
    let margin = " ".repeat(width) + COLUMN_GAP;
    let mut rows = vec![margin.clone(); line.rows.len()];
    rows[0] = format!("{:width$}{COLUMN_GAP}", head(parts));
    let row_of = |token: &Token| line.rows.partition_point(|row| row[0].start <= token.start) - 1;
    for (keyword, predicate) in [("where", parts.domain), ("require", parts.requirement)] {
        let Some(first) = predicate.first() else { continue };
        let mut row = row_of(first);
        let follows_domain = code_of(line.rows[row])
            .iter()
            .any(|token| parts.domain.last().is_some_and(|last| last.start == token.start));
        if keyword == "require" && follows_domain {
            rows[row] += COLUMN_GAP;
        }
        rows[row] += keyword;
        rows[row].push(' ');
        let mut depth = 0;
        for (index, token) in predicate.iter().enumerate() {
            depth -= usize::from(token.closes());
            if row_of(token) != row {
                row = row_of(token);
                // `&&` lines up with the end of the keyword, and each open bracket indents further.
                rows[row] += &" ".repeat(keyword.len() - 2 + 4 * depth);
            } else if index > 0 && needs_space(predicate, index) {
                rows[row].push(' ');
            }
            rows[row] += spelling(token);
            depth += usize::from(token.opens());
        }
    }
    rows
}

/// Whether a space goes before the token at `index`.
fn needs_space(tokens: &[Token], index: usize) -> bool {
    let (previous, token) = (&tokens[index - 1], &tokens[index]);
    let placeholder_at = |start: Option<usize>| {
        start.is_some_and(|start| {
            tokens[start..].first_chunk().is_some_and(mistakes::is_placeholder)
                && !mistakes::ends_operand(&tokens[..start])
        })
    };
    let is_prefix = previous.is("!") || previous.is("-") && !mistakes::ends_operand(&tokens[..index - 1]);
    let is_tight = previous.opens()
        || token.closes()
        || token.is(",")
        || is_prefix
        || token.is("(") && call::FUNCTIONS.iter().any(|(name, _)| previous.is(name))
        || placeholder_at(index.checked_sub(1))
        || placeholder_at(index.checked_sub(2));
    !is_tight
}

fn spelling<'t>(token: &Token<'t>) -> &'t str {
    match token.text {
        "==" => "=",
        "≠" => "!=",
        "≤" => "<=",
        "≥" => ">=",
        "∈" => "in",
        "⊂" => "pcont",
        "⊆" => "cont",
        "∩" => "intersect",
        "∪" => "union",
        word if word.eq_ignore_ascii_case("true") => "true",
        word if word.eq_ignore_ascii_case("false") => "false",
        other => other,
    }
}
