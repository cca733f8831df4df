//! The canonical text of policies and predicates, and predicates with their values filled in.

use std::fmt;

use crate::value::is_unprintable;
use crate::{BlankPlace, Environment, Expr, ExprKind, Function, MASK, Policy, Text, Value};

const UNARY_PRECEDENCE: u8 = u8::MAX;
/// The most characters of one value that [`Policy::fill_in`] shows.
const LONGEST_VALUE: usize = 200;

impl Policy {
    /// The canonical text of one of this policy's predicates, or of a part of one.
    pub fn show(&self, expr: &Expr) -> String {
        self.print(expr, &|_| None)
    }

    /// Like [`Self::show`], without the constants that a secret is tested against.
    pub fn show_masked(&self, expr: &Expr) -> String {
        self.fill_in_variables(expr, &[])
    }

    /// The text of `expr` with values in place of attributes and variables, such as `600 <= 500`.
    ///
    /// Secrets are masked, long values are cut short, and control characters are escaped.
    pub fn fill_in(&self, expr: &Expr, environment: &(impl Environment + ?Sized)) -> String {
        let secrecy = self.secrecy();
        let shown = |value: Option<Value>, hidden: bool| match value {
            None => "undefined".to_owned(),
            Some(_) if hidden => MASK.to_owned(),
            Some(value) => abbreviate(value.to_string()),
        };
        let leaf = |expr: &Expr| match &expr.kind {
            _ if environment.is_unknown(expr) => None,
            ExprKind::Attribute(name) => Some(shown(environment.attribute(name), secrecy.hides_attribute(name))),
            ExprKind::Variable(index) => Some(shown(environment.variable(*index), secrecy.hides_variable(*index))),
            ExprKind::Literal(value) => Some(abbreviate(value.to_string())),
            ExprKind::Apply(Function::Size | Function::Path(_) | Function::Host | Function::File, _)
                if !secrecy.hides_part_of(expr) =>
            {
                expr.evaluate(environment, &self.order).ok().map(|value| abbreviate(value.to_string()))
            }
            _ => None,
        };
        let masked_leaf = |expr: &Expr| match expr.kind {
            ExprKind::Literal(_) => Some(MASK.to_owned()),
            _ => leaf(expr),
        };
        self.print(expr, &|expr| if secrecy.reveals(expr) { Some(self.print(expr, &masked_leaf)) } else { leaf(expr) })
    }

    /// The text of `expr` with the values of `bindings`, whose secrets are already masked, in place of its variables.
    pub fn fill_in_variables(&self, expr: &Expr, bindings: &[(String, Value)]) -> String {
        let secrecy = self.secrecy();
        let leaf = |expr: &Expr| {
            let variable = expr.as_variable().filter(|&variable| !secrecy.hides_variable(variable))?;
            bindings
                .iter()
                .find(|(name, _)| *name == self.variables[variable])
                .map(|(_, value)| abbreviate(value.to_string()))
        };
        let masked_leaf = |expr: &Expr| matches!(expr.kind, ExprKind::Literal(_)).then(|| MASK.to_owned());
        self.print(expr, &|expr| if secrecy.reveals(expr) { Some(self.print(expr, &masked_leaf)) } else { leaf(expr) })
    }

    /// Prints `expr`, letting `substitute` give the text of any part.
    fn print(&self, expr: &Expr, substitute: &dyn Fn(&Expr) -> Option<String>) -> String {
        let operand = |operand: &Expr, least: u8| {
            let text = self.print(operand, substitute);
            if precedence(operand) < least { format!("({text})") } else { text }
        };
        let list = |operands: &[Expr], separator: &str, least: u8| {
            operands.iter().map(|each| operand(each, least)).collect::<Vec<_>>().join(separator)
        };
        substitute(expr).unwrap_or_else(|| match &expr.kind {
            ExprKind::Literal(value) => value.to_string(),
            ExprKind::Attribute(attribute) => attribute.to_string(),
            ExprKind::Variable(variable) => format!("${}", self.variables[*variable]),
            ExprKind::Set(members) => format!("{{{}}}", list(members, ", ", 0)),
            ExprKind::Not(inner) => format!("!{}", operand(inner, UNARY_PRECEDENCE)),
            ExprKind::Negate(inner) => format!("-{}", operand(inner, UNARY_PRECEDENCE)),
            ExprKind::Defined(inner) => format!("defined({})", operand(inner, 0)),
            ExprKind::Apply(Function::Matches(pattern), inner) => {
                format!("{} matches {}", operand(inner, precedence(expr)), pattern.text())
            }
            ExprKind::Apply(function, inner) => format!("{}({})", function.name(), operand(inner, 0)),
            ExprKind::Binary(operator, left, right) if operator.is_call() => {
                format!("{}({}, {})", operator.symbol(), operand(left, 0), operand(right, 0))
            }
            ExprKind::And(operands) => list(operands, " && ", 1),
            ExprKind::Or(operands) => list(operands, " || ", 1),
            ExprKind::Binary(operator, left, right) => {
                let level = operator.precedence();
                format!("{} {} {}", operand(left, level), operator.symbol(), operand(right, level + 1))
            }
        })
    }

    fn blanks_at(&self, place: BlankPlace) -> impl Iterator<Item = String> {
        self.blanks.iter().filter(move |blank| blank.place == place).map(|blank| blank.text.clone())
    }

    fn write_line(&self, f: &mut fmt::Formatter<'_>, head: &str, domain: &Expr, requirement: &Expr) -> fmt::Result {
        f.write_str(head)?;
        for (keyword, predicate) in [("where", domain), ("require", requirement)] {
            if !predicate.is_true() {
                write!(f, " {keyword} {}", self.show(predicate))?;
            }
        }
        writeln!(f)
    }
}

impl fmt::Display for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "@name {}", quote_if_needed(&self.name))?;
        if let Some(message) = &self.message {
            writeln!(f, "@message {}", quote_if_needed(message))?;
        }
        for chain in self.order.chains() {
            writeln!(f, "@order {}", chain.iter().map(Text::to_string).collect::<Vec<_>>().join(" < "))?;
        }
        self.blanks_at(BlankPlace::Order).try_for_each(|blank| writeln!(f, "@order {blank}"))?;
        for seconds in self.blanks_at(BlankPlace::Window).chain(self.window.iter().map(ToString::to_string)) {
            writeln!(f, "@within {seconds}")?;
        }
        for &(a, b) in &self.may_equal {
            writeln!(f, "@may-equal {} {}", self.nodes[a].label(), self.nodes[b].label())?;
        }
        for secret in &self.secrets {
            writeln!(f, "@secret {}", crate::Attribute::of_object(secret))?;
        }
        for (index, edge) in self.edges.iter().enumerate() {
            let count =
                self.blanks_at(BlankPlace::Count(index)).next().or((edge.count > 1).then(|| edge.count.to_string()));
            let head = self.edge_label(index) + &count.map(|count| format!(" {{{count}}}")).unwrap_or_default();
            self.write_line(f, &head, &edge.domain, &edge.requirement)?;
        }
        for (index, node) in self.nodes.iter().enumerate() {
            if !node.domain.is_true() || !node.requirement.is_true() || self.is_isolated(index) {
                self.write_line(f, node.label(), &node.domain, &node.requirement)?;
            }
        }
        Ok(())
    }
}

fn precedence(expr: &Expr) -> u8 {
    match expr.kind {
        ExprKind::And(_) | ExprKind::Or(_) => 0,
        ExprKind::Binary(operator, ..) => operator.precedence(),
        ExprKind::Apply(Function::Matches(_), _) => crate::BinaryOp::Matches.precedence(),
        _ => UNARY_PRECEDENCE,
    }
}

/// The text as it is written after `@name` or `@message`.
pub fn quote_if_needed(text: &str) -> String {
    let plain =
        !text.is_empty() && text.trim() == text && !text.contains(|c| c == '#' || c == '"' || is_unprintable(c));
    if plain { text.to_owned() } else { Text::from(text).to_string() }
}

fn abbreviate(mut text: String) -> String {
    if let Some((cut, _)) = text.char_indices().nth(LONGEST_VALUE) {
        text.replace_range(cut.., "...");
    }
    text
}
