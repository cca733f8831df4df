//! Promotion: the check becomes a statement before the one that holds the call, and whatever that statement would
//! have evaluated earlier moves into temporaries before the check (Figure 6-12 of the dissertation).

use super::Rewriter;
use super::check::Shape;
use super::edits::{Code, code};
use super::evaluation::{Pending, Slot};
use super::in_place::MAX_PASSED_OPERANDS;
use super::operand::Nature;
use super::statement::{Ending, Statement};
use crate::java::syntax::{Kind, Node};
use crate::plan::CallSite;

/// The state of promoting the calls of one statement.
struct Promotion<'a> {
    statement: Statement<'a>,
    /// What has been evaluated and not yet used: the JVM's operand stack.
    stack: Vec<Pending<'a>>,
    prelude: Vec<Line>,
    /// Temporaries that hold objects.
    references: Vec<String>,
    has_temporaries: bool,
    /// The offset of the first token that is still in the statement.
    front: usize,
}

enum Line {
    Statement(Code),
    /// Original line breaks and comments.
    Gap(Code),
}

/// An operand that is about to move into a temporary.
struct Hoist<'a> {
    node: Node<'a>,
    slot: Slot,
}

impl<'a> Rewriter<'a> {
    pub(super) fn promote_in(&mut self, statement: Statement<'a>) {
        let (expression, front) = (statement.expression, statement.anchor.start());
        let (stack, prelude, references) = Default::default();
        let mut promotion = Promotion { statement, stack, prelude, references, has_temporaries: false, front };
        self.evaluate(expression, &mut promotion);
        if !promotion.prelude.is_empty() {
            self.write_prelude(promotion);
        }
    }

    /// Follows the evaluation of an expression that is sure to run once.
    fn evaluate(&mut self, expression: Node<'a>, promotion: &mut Promotion<'a>) {
        if !self.holds_work(expression) {
            return;
        }
        let depth = promotion.stack.len();
        for step in self.evaluation_steps(expression) {
            if let Some(operand) = step.node() {
                self.evaluate(operand, promotion);
            }
            promotion.stack.push(step);
        }
        self.walk_children(expression);
        let site = self.promotable_call(expression);
        if site.is_some_and(|site| self.promote(site, promotion)) {
            self.finish_return(expression);
        } else {
            let only_return = self.returns.get(&expression).filter(|_| !self.calls.contains_key(&expression));
            if only_return.is_some_and(|site| site.node.kind() == Kind::MethodInvocation && self.needs_holder(site)) {
                self.hoists(promotion).into_iter().flatten().for_each(|hoist| self.hoist(hoist, promotion));
            }
            self.finish(expression);
        }
        self.walked[expression.index()] = true;
        promotion.stack.truncate(depth);
    }

    fn promote(&mut self, site: &CallSite<'a>, promotion: &mut Promotion<'a>) -> bool {
        let operands = self.operands(site.node);
        let needed: Vec<_> = operands.iter().filter_map(|it| Some((it.variable(site)?, it.node))).collect();
        let Some(hoists) = self.hoists(promotion).filter(|_| needed.len() <= MAX_PASSED_OPERANDS) else { return false };
        for hoist in hoists {
            self.hoist(hoist, promotion);
        }
        let span = promotion.statement.expression;
        let stable = |node: Node<'a>| if let Nature::Stable(code) = self.nature(node, span) { code } else { code![] };
        let passed = needed.into_iter().map(|(variable, node)| (variable, stable(node))).collect();
        let check = self.declare_check(site, passed, Shape::Statement);
        promotion.prelude.push(Line::Statement(code![check, ";"]));
        true
    }

    /// What must move so that nothing with an effect is left before the call, or None if something cannot.
    fn hoists(&self, promotion: &Promotion<'a>) -> Option<Vec<Hoist<'a>>> {
        let statement = &promotion.statement;
        let (mut hoists, mut front, mut after_fixed) = (Vec::new(), promotion.front, false);
        for (at, pending) in promotion.stack.iter().enumerate() {
            let node = match self.pending_nature(pending, statement.expression)? {
                Nature::Stable(_) | Nature::Inert => continue,
                // Only the check of the call that it belongs to may overtake it.
                Nature::Fixed if promotion.stack[at..].iter().all(|it| it.call() == pending.call()) => {
                    after_fixed = true;
                    continue;
                }
                Nature::Effectful if !after_fixed && statement.allows_temporaries && !self.is_compact => {
                    pending.node()?
                }
                _ => return None,
            };
            if node.start() <= front {
                front = node.next_sibling().map_or(front, Node::start);
            } else if !self.options.pretty && self.source.line(front) != self.source.line(node.end()) {
                return None;
            }
            let slot = self.slot(pending)?;
            if slot.is_reference && statement.ending == Ending::Body {
                return None;
            }
            hoists.push(Hoist { node, slot });
        }
        Some(hoists)
    }

    fn hoist(&mut self, Hoist { node, slot }: Hoist<'a>, promotion: &mut Promotion<'a>) {
        let name = self.new_local("t");
        let value = self.edits.take(node, &name);
        promotion.prelude.push(Line::Statement(code![format!("{} {name} = ", slot.ty), value, ";"]));
        if let Some(next) = node.next_sibling() {
            let gap = &self.source.text[node.end()..next.start()];
            let leads = node.start() <= promotion.front;
            if gap.contains('\n') && self.options.pretty && gap.trim().is_empty() {
                self.edits.take_gap(node, next);
            } else if gap.contains('\n') && leads && !self.options.pretty {
                promotion.prelude.push(Line::Gap(self.edits.take_gap(node, next)));
            }
            if leads {
                promotion.front = next.start();
            }
        }
        promotion.has_temporaries = true;
        promotion.references.extend(slot.is_reference.then(|| name.clone()));
        self.temporaries.insert(node, name);
    }

    fn write_prelude(&mut self, promotion: Promotion<'a>) {
        let Promotion { statement, prelude, references, has_temporaries, .. } = promotion;
        // A block ends the temporaries' scope, which keeps the method's frame small.
        let in_block = !statement.is_in_list || (has_temporaries && !statement.declares && !self.options.pretty);
        let (outer, inner) = match self.options.pretty {
            true => {
                let outer = self.line_break_before(statement.anchor);
                (outer.clone(), if in_block { outer + "    " } else { outer })
            }
            false => (" ".to_owned(), " ".to_owned()),
        };
        let mut layer = if in_block { code!["{", inner.as_str()] } else { code![] };
        let mut lines = prelude.into_iter().peekable();
        while let Some(line) = lines.next() {
            match line {
                Line::Statement(code) if matches!(lines.peek(), Some(Line::Gap(_))) => layer.push(code),
                Line::Statement(code) => layer.push(code![code, inner.as_str()]),
                Line::Gap(gap) => layer.push(gap),
            }
        }
        layer.push(Code::inner());
        if statement.anchor == statement.expression && !statement.anchor.is_switch_statement() {
            layer.push(";");
            self.lambda_blocks.insert(statement.anchor);
        }
        // The interpreter keeps whatever a local variable last held, even out of scope.
        for name in references.iter().filter(|_| statement.ending == Ending::FallsThrough) {
            layer.push(format!("{inner}{name} = null;"));
        }
        if in_block {
            layer.push(outer + "}");
        }
        self.edits.wrap(statement.anchor, layer);
    }

    /// A line end, and the indentation of the node's line.
    fn line_break_before(&self, node: Node) -> String {
        let line = &self.source.text[self.source.line_start(node.start())..node.start()];
        format!("{}{}", self.source.line_end(), &line[..line.len() - line.trim_start_matches([' ', '\t']).len()])
    }
}
