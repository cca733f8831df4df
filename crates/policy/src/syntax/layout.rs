//! Groups tokens into lines, with their continuations, and lines into blocks parted by blank lines.

use super::Rule;
use super::token::Token;

/// A directive, node or edge, or a comment on a line of its own.
pub(super) struct Line<'t> {
    /// Without comments and line breaks.
    pub code: Vec<Token<'t>>,
    /// The rows of text that it takes, each with its comment and line break.
    pub rows: Vec<&'t [Token<'t>]>,
}

pub(super) fn blocks<'t>(tokens: &'t [Token<'t>]) -> Vec<Vec<Line<'t>>> {
    let rows: Vec<&[Token]> = tokens.split_inclusive(|token| token.rule == Rule::newline).collect();
    let mut blocks = vec![Vec::new()];
    let mut first = 0;
    while first < rows.len() {
        let last = last_row_of_line(&rows, first);
        if is_blank(rows[first]) {
            blocks.push(Vec::new());
        } else if let Some(block) = blocks.last_mut() {
            let rows = rows[first..=last].to_vec();
            block.push(Line { code: rows.iter().flat_map(|row| code_of(row)).copied().collect(), rows });
        }
        first = last + 1;
    }
    blocks.retain(|block| !block.is_empty());
    blocks
}

fn last_row_of_line(rows: &[&[Token]], first: usize) -> usize {
    if code_of(rows[first]).first().is_none_or(|token| token.rule == Rule::directive) {
        return first;
    }
    let mut open_brackets = 0usize;
    let mut last = first;
    loop {
        for token in code_of(rows[last]) {
            open_brackets = (open_brackets + usize::from(token.opens())).saturating_sub(usize::from(token.closes()));
        }
        let Some(next) = (last + 1..rows.len()).find(|&row| !code_of(rows[row]).is_empty()) else { return last };
        let code = code_of(rows[next]);
        let continues = if open_brackets > 0 {
            !starts_new_line(code)
        } else {
            is_continuation(&code[0]) && !rows[last + 1..next].iter().any(|row| is_blank(row))
        };
        if !continues {
            return last;
        }
        last = next;
    }
}

pub(super) fn is_continuation(token: &Token) -> bool {
    token.is_clause_keyword() || token.is("&&") || token.is("||")
}

/// No predicate holds such a row, so a bracket left open does not swallow it.
fn starts_new_line(code: &[Token]) -> bool {
    code[0].rule == Rule::directive
        || code[0].is("no") && code.get(2).is_some_and(|third| third.is("->"))
        || code.get(1).is_some_and(|second| second.is("->") || second.is_clause_keyword() && code[0].is_node_name())
}

fn is_blank(row: &[Token]) -> bool {
    row[0].rule == Rule::newline
}

pub(super) fn code_of<'r, 't>(row: &'r [Token<'t>]) -> &'r [Token<'t>] {
    &row[..row.iter().position(|token| matches!(token.rule, Rule::comment | Rule::newline)).unwrap_or(row.len())]
}
