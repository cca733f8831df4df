//! The `close` of a resource. A refused one must not run, so the statement is spelled out as JLS 14.20.3.1 defines it.

use super::Rewriter;
use super::check::{Shape, Variable};
use super::edits::{Code, code};
use crate::java::syntax::{Field, Kind, Node};
use crate::plan::End;

impl<'a> Rewriter<'a> {
    pub(super) fn check_resources(&mut self, statement: Node<'a>) -> Option<()> {
        let (list, body) = (statement.field(Field::Resources)?, statement.field(Field::Body)?);
        if !list.children().any(|resource| self.any_check(resource).is_some()) {
            return None;
        }
        if body.next_sibling().is_none() {
            self.edits.wrap(statement.token("try")?, "");
        }
        for token in list.parts().filter(|part| part.kind() == Kind::Token) {
            self.edits.wrap(token, if token.text() == "(" { "{ " } else { "" });
        }
        let endings: Vec<Code> = list.children().map(|resource| self.open_resource(resource)).collect();
        self.edits.after(body, code![Code::joined(endings.into_iter().rev(), ""), " }"]);
        Some(())
    }

    /// Makes the resource open a `try` block, and gives the code that ends that block.
    fn open_resource(&mut self, resource: Node<'a>) -> Code {
        let Some(site) = self.any_check(resource) else {
            self.edits.wrap(resource, code!["try (", Code::inner(), ") {"]);
            return " }".into();
        };
        let variable = self.resource_variable(resource);
        let [failure, thrown] = ["failure", "e"].map(|stem| self.new_local(stem));
        self.edits.after(resource, format!("; java.lang.Throwable {failure} = null; try {{"));

        let target = (site.target == End::Receiver).then(|| (Variable::target(), variable.clone()));
        let [before, after] = [self.calls.get(&resource).copied(), self.returns.get(&resource).copied()].map(|site| {
            let site = site?;
            let result = site.reads_result().then(|| (Variable::result(), "null".into()));
            Some(code![self.declare_check(site, target.iter().cloned().chain(result).collect(), Shape::Statement), ";"])
        });
        let close =
            Code::joined([before, Some(code![variable.clone(), ".close();"]), after].into_iter().flatten(), " ");
        let catch = format!("}} catch (java.lang.Throwable {thrown}) {{");
        code![
            format!(" {catch} {failure} = {thrown}; throw {thrown}; }} finally {{ if ("),
            code![
                variable,
                format!(" != null) {{ if ({failure} == null) {{ "),
                close.clone(),
                " } else { try { ",
                close
            ],
            format!(" {catch} {failure}.addSuppressed({thrown}); }} }} }} }}"),
        ]
    }

    /// Makes the resource a declaration, and gives the variable to close.
    fn resource_variable(&mut self, resource: Node<'a>) -> Code {
        match resource.field(Field::Name) {
            Some(name) if name.text() != "_" => Code::copy(name),
            Some(unnamed) => {
                let name = self.new_local("r");
                self.edits.wrap(unnamed, name.as_str());
                name.into()
            }
            None => {
                // Without a spelling for its type, the variable is read again; it is final.
                let (ty, name) = (self.spell_type_of(resource), self.new_local("r"));
                self.edits.before(resource, format!("{} {name} = ", ty.as_deref().unwrap_or("java.lang.Object")));
                if ty.is_some() { name.into() } else { Code::copy(resource) }
            }
        }
    }
}
