//! An estimate of how much bytecode a method takes. The JVM allows 65,535 bytes (JVMS 4.7.3).

use super::Rewriter;
use crate::diagnostic::Diagnostic;
use crate::java::syntax::{Field, Kind, Node};

/// Above this, temporaries are given up. It leaves room for the estimate's error.
const COMPACT_ABOVE: usize = 40_000;
const WARN_ABOVE: usize = 58_000;
/// The loads, the call and the cast of a check, and what temporaries add to that.
const BYTES_PER_CHECK: usize = 8;
const BYTES_PER_PROMOTION: usize = 16;
/// No code of fewer nodes comes near the limit.
const FEWEST_NODES: usize = 2000;

impl<'a> Rewriter<'a> {
    /// Whether the checks in this member must take as little code as they can. Warns if that may be too much.
    pub(super) fn needs_compact_form(&mut self, member: Node<'a>) -> bool {
        if member.descendants().len() < FEWEST_NODES {
            return false;
        }
        let (bytes, checks) = self.estimate(member);
        if matches!(member.kind(), Kind::MethodDeclaration | Kind::ConstructorDeclaration) {
            let name = member.field(Field::Name).unwrap_or(member);
            self.warn_if_large(&format!("`{}`", name.text()), name, bytes + checks * BYTES_PER_CHECK);
        }
        bytes + checks * (BYTES_PER_CHECK + BYTES_PER_PROMOTION) > COMPACT_ABOVE
    }

    /// All static initialisers of a class share one method, and so do its instance initialisers.
    pub(super) fn warn_of_large_initialisers(&mut self, body: Node<'a>) {
        for (is_static, what) in [(true, "the static initialiser"), (false, "the instance initialiser")] {
            let members = body.body_members().filter(|it| it.is_code_member() && it.is_static_member() == is_static);
            let members =
                members.filter(|it| !matches!(it.kind(), Kind::MethodDeclaration | Kind::ConstructorDeclaration));
            let members: Vec<Node> = members.collect();
            if members.iter().map(|it| it.descendants().len()).sum::<usize>() >= FEWEST_NODES {
                let (bytes, checks): (Vec<_>, Vec<_>) = members.iter().map(|&it| self.estimate(it)).unzip();
                let (bytes, checks) = (bytes.iter().sum::<usize>(), checks.iter().sum::<usize>());
                self.warn_if_large(what, members[0], if checks == 0 { 0 } else { bytes + checks * BYTES_PER_CHECK });
            }
        }
    }

    fn warn_if_large(&mut self, what: &str, at: Node, bytes: usize) {
        if bytes > WARN_ABOVE {
            let warning = Diagnostic::warning(format!("with its checks, {what} may exceed the JVM's limit of 64 KB"));
            let remedy = "if javac reports `code too large`, split it or narrow the policy";
            self.diagnostics.push(self.source.locate(warning, at.range()).remedy(remedy));
        }
    }

    /// The bytes of the original code, and the number of checks. Lambdas and classes have methods of their own.
    fn estimate(&self, node: Node) -> (usize, usize) {
        let own = match node.kind() {
            Kind::LambdaExpression | Kind::ClassBody => return (5, 0),
            Kind::MethodInvocation | Kind::CastExpression | Kind::IfStatement | Kind::TernaryExpression => 3,
            Kind::ObjectCreationExpression => 7,
            Kind::EnumConstant => 16,
            Kind::Identifier if node.role() == Field::Name => 0,
            Kind::Identifier | Kind::StringLiteral | Kind::CharacterLiteral | Kind::AssignmentExpression => 2,
            Kind::DecimalIntegerLiteral | Kind::DecimalFloatingPointLiteral | Kind::HexIntegerLiteral => 3,
            Kind::Token => usize::from(node.role() == Field::Operator || node.text() == ","),
            Kind::This | Kind::True | Kind::False | Kind::NullLiteral | Kind::ArrayAccess => 1,
            _ => 0,
        };
        let is_checked = self.calls.contains_key(&node) || self.assignments.contains_key(&node);
        let checks = usize::from(is_checked) + 2 * usize::from(self.returns.contains_key(&node));
        let parts = node.parts().map(|part| self.estimate(part));
        parts.fold((own, checks), |sum, part| (sum.0 + part.0, sum.1 + part.1))
    }
}
