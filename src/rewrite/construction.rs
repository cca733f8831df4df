//! The moments at which an object, or a class, first shows its state: the end of its construction or initialisation.

use super::Rewriter;
use super::check::pieces;
use super::companion::Helper;
use super::edits::{Code, code};
use super::passage::{Overload, Passage};
use super::text::quoted;
use crate::diagnostic::Diagnostic;
use crate::java::Receiver;
use crate::java::syntax::{Field, Kind, Node};
use crate::plan::{ClassRef, StateOfClass};

impl<'a> Rewriter<'a> {
    pub(super) fn check_construction(&mut self, class: &StateOfClass<'a>) -> Option<()> {
        let body = class.body;
        let declaration = body.parent()?;
        if declaration.kind() == Kind::RecordDeclaration {
            return self.check_record(class, declaration);
        }
        let start = format!(" {{ {}(this); }}", self.helper(Helper::Constructing));
        self.add_member(body, &start, Position::First);
        let constructors: Vec<Node> = constructors(body).collect();
        if constructors.is_empty() {
            let check = self.declare_constructed(class, declaration, false);
            self.add_member(body, &format!("{{ {check}(this); }} "), Position::Last);
        }
        for &constructor in &constructors {
            let check = self.declare_constructed(class, constructor, may_be_delegate(constructor, &constructors));
            self.end_constructor_with(constructor, &format!("{check}(this);"));
        }
        Some(())
    }

    /// A constructor that `this(..)` calls tells so by its caller's frame, and takes a `new` in that frame for one too.
    /// Such a `new` is therefore checked where it stands.
    pub(super) fn creations_in_constructors(&self, class: &StateOfClass<'a>) -> Vec<Node<'a>> {
        let constructors: Vec<Node> = constructors(class.body).collect();
        let own = Receiver::Type(class.body.parent().and_then(|it| self.analysis.declared_class(it)));
        let has_delegate = constructors.iter().any(|&it| may_be_delegate(it, &constructors));
        let members = class.body.body_members().filter(|it| has_delegate && it.is_code_member());
        let members = members.filter(|it| it.kind() != Kind::MethodDeclaration && !it.is_static_member());
        let creations = members.flat_map(|member| same_frame(member, Kind::ObjectCreationExpression));
        creations
            .filter(|&it| it.child_of_kind(Kind::ClassBody).is_none() && self.analysis.call(it).receiver == own)
            .collect()
    }

    pub(super) fn check_creation(&mut self, creation: Node<'a>, class: &StateOfClass<'a>) {
        let check = self.declare_constructed(class, creation, false);
        self.edits.wrap(creation, code![check, "(", Code::inner(), ")"]);
    }

    fn declare_constructed(&mut self, class: &StateOfClass, at: Node, is_delegate: bool) -> String {
        let delegate = if is_delegate { " delegate" } else { "" };
        let description = quoted(&format!("{} class:{}{delegate}", self.describe_state(class, at), class_token(class)));
        let companion = self.companion_with_room();
        let (index, name) = companion.new_site("constructed", "");
        let body = [format!("sites().constructed({index}, {description}, self);"), "return self;".into()];
        companion.add_method(&format!("<T> T {name}(T self)"), &body);
        format!("{}.{name}", companion.name)
    }

    fn describe_state(&self, class: &StateOfClass, at: Node) -> String {
        format!("line:{} nodes:{}", self.source.line(at.field(Field::Name).unwrap_or(at).start()), pieces(&class.nodes))
    }

    /// Runs `statement` whenever the constructor returns, after its own `finally` blocks and outside its `catch`.
    fn end_constructor_with(&mut self, constructor: Node<'a>, statement: &str) -> Option<()> {
        let body = constructor.field(Field::Body)?;
        let returns = same_frame(body, Kind::ReturnStatement);
        let completes =
            [Kind::ExpressionStatement, Kind::LocalVariableDeclaration, Kind::ExplicitConstructorInvocation];
        let mut ending = format!("{statement} ");
        if !returns.is_empty() || body.children().last().is_some_and(|last| !completes.contains(&last.kind())) {
            // With `if`, what follows is reachable even when the body always throws (JLS 14.22).
            let label = self.new_local("body");
            self.edits.after(constructor.constructor_call().or(body.token("{"))?, format!(" {label}: if (true) {{"));
            for keyword in returns.iter().filter_map(|it| it.token("return")) {
                self.edits.wrap(keyword, format!("break {label}"));
            }
            ending.insert_str(0, "} ");
        }
        self.edits.before(body.token("}")?, ending);
        Some(())
    }

    /// A record gets its whole state in its canonical constructor, and may have no initialiser block.
    fn check_record(&mut self, class: &StateOfClass<'a>, record: Node<'a>) -> Option<()> {
        if let Some(canonical) = constructors(class.body).find(|it| it.constructor_call().is_none()) {
            let check = self.declare_constructed(class, canonical, false);
            return self.end_constructor_with(canonical, &format!("{check}(this);"));
        }
        let compact = class.body.child_of_kind(Kind::CompactConstructorDeclaration);
        // A compact constructor assigns the fields after its body, so their values are passed.
        let name_of = |it: Node<'a>| it.child_of_kind(Kind::VariableDeclarator).unwrap_or(it).field(Field::Name);
        let components = record.field(Field::Parameters)?.children().filter_map(name_of).map(Node::text);
        let fields: Vec<&str> = components.filter(|&it| class.fields.iter().any(|field| field == it)).collect();
        let check = match fields.is_empty() {
            true => format!("{}(this);", self.declare_constructed(class, compact.unwrap_or(record), false)),
            false => {
                let state = self.describe_state(class, compact.unwrap_or(record));
                let description = quoted(&format!("{state} field:{}", fields.join(",")));
                let companion = self.companion_with_room();
                let (index, name) = companion.new_site("constructed", "");
                let parameters: String = (0..fields.len()).map(|at| format!(", Object value{at}")).collect();
                let values: String = (0..fields.len()).map(|at| format!(".value(value{at})")).collect();
                let body = [format!("sites().assignment({index}, {description}).target(self){values}.check();")];
                companion.add_method(&format!("void {name}(Object self{parameters})"), &body);
                format!("{}.{name}(this, {});", companion.name, fields.join(", "))
            }
        };
        if let Some(compact) = compact {
            return self.end_constructor_with(compact, &check);
        }
        let in_interface =
            record.parent().is_some_and(|it| matches!(it.kind(), Kind::InterfaceBody | Kind::AnnotationTypeBody));
        let written = ["public", "protected", "private"].into_iter().find(|it| record.has_modifier(it));
        let access = written.or(in_interface.then_some("public")).map(|it| format!("{it} ")).unwrap_or_default();
        let constructor = format!("{access}{} {{ {check} }} ", record.field(Field::Name)?.text());
        self.add_member(class.body, &constructor, Position::Last)
    }

    pub(super) fn check_initialisation(&mut self, class: &StateOfClass<'a>) -> Result<(), Diagnostic> {
        let declaration = class.body.parent().unwrap_or(class.body);
        let description = format!("{} target:{}", self.describe_state(class, declaration), class_token(class));
        if matches!(class.body.kind(), Kind::InterfaceBody | Kind::AnnotationTypeBody) {
            return self.check_last_constant(class, &description);
        }
        let companion = self.companion_with_room();
        let (index, name) = companion.new_site("initialised", "");
        companion.add_method(
            &format!("void {name}()"),
            &[format!("sites().initialised({index}, {});", quoted(&description))],
        );
        let block = format!("static {{ {}.{name}(); }} ", companion.name);
        self.add_member(class.body, &block, Position::Last);
        Ok(())
    }

    /// An interface may have no initialiser block. Its initialisation ends with its last field that is no constant.
    fn check_last_constant(&mut self, class: &StateOfClass<'a>, description: &str) -> Result<(), Diagnostic> {
        let declarators = class.body.children().flat_map(|member| member.fields(Field::Declarator));
        let last = declarators.filter_map(|it| Some((it, it.field(Field::Name)?, it.field(Field::Value)?)));
        let last = last.filter(|(.., value)| self.analysis.expression(*value).constant.is_none()).last();
        let Some((declarator, field, value)) = last else { return Ok(()) };
        let ty = declarator.parent().and_then(|it| it.field(Field::Type)).unwrap_or(declarator);
        let ty = code![Code::copy(ty), declarator.field(Field::Dimensions).map(Code::copy).unwrap_or_default()];
        if value.kind() == Kind::ArrayInitializer {
            self.edits.before(value, code!["new ", ty.clone(), " "]);
        }
        let passage = match self.sort_of(value) {
            Some(crate::java::Sort::Primitive(primitive)) => Passage::Primitive(primitive),
            _ => Passage::Reference(None),
        };
        let is_declared_primitive = declarator.field(Field::Dimensions).is_none()
            && declarator.parent().and_then(|it| it.field(Field::Type)).is_some_and(|it| {
                matches!(it.kind(), Kind::IntegralType | Kind::FloatingPointType | Kind::BooleanType)
            });
        let witness = match passage {
            Passage::Reference(_) if !is_declared_primitive => code!["<", ty, ">"],
            _ => code![],
        };
        let description = quoted(&format!("{description} field:{}", field.text()));
        let companion = self.companion_with_room();
        let (index, name) = companion.new_site("initialised", "");
        let body =
            [format!("sites().assignment({index}, {description}).value(value).check();"), "return value;".into()];
        for Overload { generics, ty, .. } in passage.overloads() {
            companion.add_method(&format!("{generics}{ty} {name}({ty} value)"), &body);
        }
        let layer = code![format!("{}.", companion.name), witness, name, "(", Code::inner(), ")"];
        self.edits.wrap(value, layer);
        Ok(())
    }

    fn add_member(&mut self, body: Node<'a>, member: &str, position: Position) -> Option<()> {
        let declarations =
            if body.kind() == Kind::EnumBody { body.child_of_kind(Kind::EnumBodyDeclarations) } else { Some(body) };
        match (declarations, position) {
            (Some(declarations), Position::First) => self.edits.after(declarations.parts().next()?, member),
            (Some(_), Position::Last) => self.append_to(body, member)?,
            // An enum with nothing after its constants. A second semicolon is an empty member.
            (None, _) => self.append_to(body, &format!("; {member}"))?,
        }
        Some(())
    }

    fn append_to(&mut self, body: Node<'a>, text: &str) -> Option<()> {
        let brace = body.parts().last()?;
        let members = self.added_members.entry(brace).or_default();
        members.push_str(text);
        self.edits.wrap(brace, format!("{members}}}"));
        Some(())
    }
}

#[derive(Clone, Copy)]
enum Position {
    First,
    Last,
}

fn class_token(class: &StateOfClass) -> String {
    if let ClassRef::Named(name) = &class.class { name.clone() } else { "?".into() }
}

fn constructors(body: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    body.body_members().filter(|member| member.kind() == Kind::ConstructorDeclaration)
}

/// Whether some `this(..)` has as many arguments as this constructor can take.
fn may_be_delegate(constructor: Node, all: &[Node]) -> bool {
    let parameters = constructor.field(Field::Parameters).into_iter().flat_map(Node::children);
    let parameters = parameters.filter(|it| it.kind() != Kind::ReceiverParameter);
    let is_varargs = parameters.clone().any(|it| it.kind() == Kind::SpreadParameter);
    let calls = all.iter().filter(|&&other| other != constructor).filter_map(|it| it.constructor_call());
    let mut calls = calls.filter(|call| call.field(Field::Constructor).is_some_and(|it| it.kind() == Kind::This));
    calls.any(|call| is_varargs || call.call_arguments().count() == parameters.clone().count())
}

/// The nodes of a kind that run in the same stack frame as `within`.
fn same_frame(within: Node<'_>, kind: Kind) -> Vec<Node<'_>> {
    let inside = within.children().filter(|it| it.kind() != Kind::LambdaExpression && !it.is_class_body());
    inside
        .flat_map(|child| (child.kind() == kind).then_some(child).into_iter().chain(same_frame(child, kind)))
        .collect()
}
