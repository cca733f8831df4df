//! Keeps checks from earning javac's `this-escape` and `varargs` warnings.

use super::Rewriter;
use super::companion::Helper;
use super::edits::{Code, code};
use crate::java::Type;
use crate::java::syntax::{Field, Kind, Node};
use crate::plan::End;

const KEY: &str = "\"this-escape\"";

impl<'a> Rewriter<'a> {
    /// A type that is inferred from a `@SafeVarargs` parameter stays marked as one, and javac warns when it is converted
    /// to a type that a check writes out. So the parameter goes into such inference as a plain array.
    pub(super) fn pass_varargs_as_arrays(&mut self, method: Node<'a>) {
        for list in method.descendants().filter(|it| it.kind() == Kind::ArgumentList) {
            let Some(call) = list.parent() else { continue };
            let is_statement = |it: &Node| matches!(it.kind(), Kind::Block | Kind::ConstructorBody);
            for (index, array) in list.children().enumerate() {
                let is_inferred = self.is_safe_varargs(array)
                    && matches!(self.formal(call, index), Some(Type::Variable(..)))
                    && list.ancestors().take_while(|it| !is_statement(it)).any(|it| self.holds_work(it));
                if let Some(ty) = is_inferred.then(|| self.spell_type_of(array)).flatten() {
                    let (retype, varargs) = (self.typed_helper(Helper::Retype, &ty), self.helper(Helper::Varargs));
                    self.edits.wrap(array, code![retype, "(", varargs, "(", Code::inner(), "))"]);
                }
            }
        }
    }

    /// A check may be handed `this` while a subclass's constructor has yet to run, and javac 21 and later cannot see that
    /// it only reads.
    pub(super) fn allow_this_escape(&mut self, top_level: Node<'a>) {
        let is_visible = |it: Node| {
            it.has_modifier("public") || it.has_modifier("protected") || it.parent().is_some_and(is_interface_body)
        };
        let is_extendable =
            |it: &Node| it.kind() == Kind::ClassDeclaration && !it.has_modifier("final") && is_visible(*it);
        let extendable = top_level.descendants().filter(|it| top_level.has_modifier("public") && is_extendable(it));
        let mut anywhere = None;
        for class in extendable {
            let Some(body) = class.field(Field::Body) else { continue };
            let members = body.children().filter(|it| it.is_code_member() && !it.is_static_member());
            let early = members.filter(|it| it.kind() != Kind::MethodDeclaration).flat_map(Node::descendants);
            let escapes = self.constructions.contains_key(&body) || early.clone().any(|it| self.passes_this(it));
            // javac follows calls into the rest of the file.
            let reaches_further = class.field(Field::Superclass).is_some() || early.clone().any(may_hand_on_this);
            let mut elsewhere =
                || *anywhere.get_or_insert_with(|| top_level.descendants().any(|it| self.passes_this(it)));
            if escapes || (reaches_further && elsewhere()) {
                self.suppress_warning(class);
            }
        }
    }

    fn suppress_warning(&mut self, class: Node<'a>) -> Option<()> {
        let Some(modifiers) = class.child_of_kind(Kind::Modifiers) else {
            self.edits.before(class, format!("@java.lang.SuppressWarnings({KEY}) "));
            return Some(());
        };
        let names_it = |it: &Node| it.field(Field::Name).is_some_and(|name| name.text().ends_with("SuppressWarnings"));
        let Some(existing) = modifiers.children().find(names_it) else {
            self.edits.before(modifiers, format!("@java.lang.SuppressWarnings({KEY}) "));
            return Some(());
        };
        let value = existing.field(Field::Arguments)?.children().next()?;
        let value = value.field(Field::Value).filter(|_| value.kind() == Kind::ElementValuePair).unwrap_or(value);
        match value.token("{") {
            Some(brace) => self.edits.after(brace, format!("{KEY}, ")),
            None => self.edits.wrap(value, code![format!("{{{KEY}, "), Code::inner(), "}"]),
        }
        Some(())
    }

    fn passes_this(&self, node: Node<'a>) -> bool {
        let is_this = |end: &End| !matches!(end, End::Class(_) | End::Receiver);
        let mut operands = node.call_qualifier().into_iter().chain(node.call_arguments());
        self.holds_work(node)
            && (self.assignments.contains_key(&node)
                || self.constructions.contains_key(&node)
                || self.any_check(node).is_some_and(|site| {
                    (node.kind() == Kind::ExplicitConstructorInvocation && self.returns.contains_key(&node))
                        || is_this(&site.source)
                        || is_this(&site.target)
                        || operands.any(|it| {
                            it.unparenthesized().kind() == Kind::This
                                || it.call_qualifier().is_some_and(|it| it.kind() == Kind::This)
                        })
                }))
    }
}

fn may_hand_on_this(node: Node) -> bool {
    let is_call = matches!(node.kind(), Kind::MethodInvocation | Kind::ObjectCreationExpression);
    let is_member_access =
        |this: Node| this.role() == Field::Object && this.parent().is_some_and(|it| it.kind() == Kind::FieldAccess);
    (is_call && node.call_qualifier().is_none())
        || (matches!(node.kind(), Kind::This | Kind::Super) && !is_member_access(node))
}

fn is_interface_body(node: Node) -> bool {
    node.kind() == Kind::InterfaceBody
}
