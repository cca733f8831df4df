//! Weak handles on `this`, for lambdas that need a source but must not keep it alive.

use super::Rewriter;
use super::companion::Helper;
use super::edits::{Code, code};
use crate::java::syntax::{Field, Kind, Node};

impl<'a> Rewriter<'a> {
    /// The variable that holds the handle. It is declared when the walk leaves `anchor`.
    pub(super) fn handle_at(&mut self, anchor: Node<'a>) -> String {
        if !self.handles.contains_key(&anchor) {
            let name = self.new_local("self");
            self.handles.insert(anchor, name);
        }
        self.handles[&anchor].clone()
    }

    pub(super) fn declare_handle(&mut self, anchor: Node<'a>) -> Option<()> {
        let name = self.handles.remove(&anchor)?;
        let declaration = format!("java.lang.Object {name} = {}(this);", self.helper(Helper::Weak));
        match anchor.kind() {
            Kind::LambdaExpression => {
                let body = anchor.field(Field::Body)?;
                let (before, after) = match self.analysis.function(anchor) {
                    _ if self.lambda_blocks.contains(&body) => ("", ""),
                    Some(function) if function.returns_void => ("", ";"),
                    _ => ("return ", ";"),
                };
                self.edits.wrap(body, code![format!("{{ {declaration} {before}"), Code::inner(), after, " }"]);
            }
            Kind::VariableDeclarator => self.initialise_in_block(anchor, &declaration)?,
            _ => self.edits.after(anchor.token("{")?, format!(" {declaration}")),
        }
        Some(())
    }

    /// Turns `T a = x, b = y;` into `T a; { declaration a = x; } T b = y;`, which runs in the same order.
    fn initialise_in_block(&mut self, declarator: Node<'a>, declaration: &str) -> Option<()> {
        let field = declarator.parent()?;
        let (ty, value) = (field.field(Field::Type)?, declarator.field(Field::Value)?);
        let name = declarator.field(Field::Name)?.text();
        self.edits.before(declarator.token("=")?, format!("; {{ {declaration} {name} "));
        if value.kind() == Kind::ArrayInitializer {
            let dimensions = declarator.field(Field::Dimensions).map(Code::copy).unwrap_or_default();
            self.edits.before(value, code!["new ", Code::copy(ty), dimensions, " "]);
        }
        let separator = declarator.next_sibling()?;
        let mut ending = code!["; }"];
        if separator.text() == "," {
            let header = field.child_of_kind(Kind::Modifiers).into_iter().chain([ty]).map(Code::copy);
            ending.push(code![" ", Code::joined(header, " "), " "]);
        }
        self.edits.wrap(separator, ending);
        Some(())
    }
}
