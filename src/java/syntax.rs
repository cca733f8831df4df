//! Syntax trees: tree-sitter's, copied into one compact array without the comments.
//!
//! In the copy a parent is one step away, and nodes have dense numbers that other tables can be indexed by.

use std::cell::RefCell;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::LazyLock;

pub use super::kind::{Field, Kind};
use super::source::SourceFile;
use crate::diagnostic::Diagnostic;

/// Passes over a tree recurse, on threads with [`STACK_BYTES`] of stack.
pub const MAX_DEPTH: usize = 20_000;
pub const STACK_BYTES: usize = 1 << 30;

pub struct Tree {
    /// In source order, parents first.
    entries: Vec<Entry>,
    text: Box<str>,
}

struct Entry {
    kind: Kind,
    field: Field,
    start: u32,
    end: u32,
    parent: u32,
    /// The index after this node's last descendant.
    next: u32,
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a Tree,
    index: u32,
}

struct Grammar {
    language: tree_sitter::Language,
    /// None for comments.
    kinds: Vec<Option<Kind>>,
    fields: Vec<Field>,
}

static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| {
    let language = tree_sitter::Language::new(tree_sitter_java_orchard::LANGUAGE);
    let kind = |id: u16| match language.node_kind_for_id(id) {
        Some("line_comment" | "block_comment") => None,
        Some(name) if language.node_kind_is_named(id) => Some(Kind::from_grammar(name)),
        _ => Some(Kind::Token),
    };
    let field = |id: u16| language.field_name_for_id(id).map_or(Field::Unnamed, Field::from_grammar);
    let kinds = (0..language.node_kind_count() as u16).map(kind).collect();
    let fields = (0..=language.field_count() as u16).map(field).collect();
    Grammar { language, kinds, fields }
});

thread_local! {
    static PARSER: RefCell<tree_sitter::Parser> = RefCell::new(tree_sitter::Parser::new());
}

impl Tree {
    pub fn parse(source: &SourceFile) -> Result<Self, Diagnostic> {
        let mut parsed = run_parser(source.text.as_bytes());
        if parsed.as_ref().is_some_and(|tree| tree.root_node().has_error()) && !source.text.is_ascii() {
            parsed = run_parser(&with_plain_letters(&source.text));
        }
        let parsed = parsed.ok_or_else(|| Diagnostic::io("parse", &source.path, "the Java grammar did not load"))?;
        if parsed.root_node().has_error() {
            return Err(syntax_error(source, parsed.root_node()));
        }
        let entries = copy_entries(parsed.root_node()).map_err(|at| {
            let error = Diagnostic::error(format!("this code is nested more than {MAX_DEPTH} levels deep"));
            source.locate(error, at..at + 1).remedy("split the expression or statement into smaller ones")
        })?;
        Ok(Self { entries, text: source.text.as_str().into() })
    }

    pub fn root(&self) -> Node<'_> {
        self.node(0)
    }

    /// The node whose [`Node::index`] this is.
    pub fn node(&self, index: usize) -> Node<'_> {
        Node { tree: self, index: index as u32 }
    }

    pub fn node_count(&self) -> usize {
        self.entries.len()
    }
}

fn run_parser(text: &[u8]) -> Option<tree_sitter::Tree> {
    PARSER.with_borrow_mut(|parser| {
        parser.set_language(&GRAMMAR.language).ok()?;
        parser.parse(text, None)
    })
}

/// Java allows more letters in names than the grammar does, such as currency signs. Offsets stay as they are.
fn with_plain_letters(text: &str) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    for (at, c) in text.char_indices() {
        let is_sign =
            matches!(c, '¢'..='¥' | '\u{20a0}'..='\u{20c0}' | '฿' | '﷼' | '‿' | '⁀' | '＄' | '＿' | '￠'..='￦');
        if !c.is_ascii() && (c.is_alphabetic() || is_sign) {
            bytes[at..at + c.len_utf8()].fill(b'$');
        }
    }
    bytes
}

fn syntax_error(source: &SourceFile, root: tree_sitter::Node) -> Diagnostic {
    let mut cursor = root.walk();
    while cursor.goto_first_child() {
        while !cursor.node().has_error() && cursor.goto_next_sibling() {}
        if !cursor.node().has_error() {
            cursor.goto_parent();
            break;
        }
    }
    let node = cursor.node();
    let message = if node.is_missing() {
        format!("this is not valid Java: `{}` is missing", node.kind())
    } else {
        "this is not valid Java".to_owned()
    };
    let remedy = "correct it until javac accepts it: calls in a file that does not parse cannot be checked";
    source.locate(Diagnostic::error(message), node.byte_range()).remedy(remedy)
}

/// Fails with the offset at which the tree gets too deep.
fn copy_entries(root: tree_sitter::Node) -> Result<Vec<Entry>, usize> {
    let grammar = &*GRAMMAR;
    let mut entries: Vec<Entry> = Vec::with_capacity(root.descendant_count());
    let mut open: Vec<u32> = Vec::new();
    let mut cursor = root.walk();
    loop {
        let node = cursor.node();
        if let Some(&Some(kind)) = grammar.kinds.get(usize::from(node.kind_id())) {
            let index = entries.len() as u32;
            entries.push(Entry {
                kind,
                field: cursor.field_id().map_or(Field::Unnamed, |id| grammar.fields[usize::from(id.get())]),
                start: node.start_byte() as u32,
                end: node.end_byte() as u32,
                parent: open.last().copied().unwrap_or(0),
                next: index + 1,
            });
            if kind != Kind::StringLiteral && cursor.goto_first_child() {
                open.push(index);
                if open.len() > MAX_DEPTH {
                    return Err(node.start_byte());
                }
                continue;
            }
        }
        while !cursor.goto_next_sibling() {
            let Some(finished) = open.pop() else { return Ok(entries) };
            entries[finished as usize].next = entries.len() as u32;
            cursor.goto_parent();
        }
    }
}

impl<'a> Node<'a> {
    fn entry(self) -> &'a Entry {
        &self.tree.entries[self.index as usize]
    }

    /// Nodes are numbered in source order, each before its descendants.
    pub fn index(self) -> usize {
        self.index as usize
    }

    pub fn kind(self) -> Kind {
        self.entry().kind
    }

    /// The part that this node plays in its parent.
    pub fn role(self) -> Field {
        self.entry().field
    }

    pub fn start(self) -> usize {
        self.entry().start as usize
    }

    pub fn end(self) -> usize {
        self.entry().end as usize
    }

    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    pub fn text(self) -> &'a str {
        &self.tree.text[self.range()]
    }

    pub fn parent(self) -> Option<Self> {
        (self.index != 0).then(|| Self { index: self.entry().parent, ..self })
    }

    /// From the parent up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(self.parent(), |node| node.parent())
    }

    /// The children, tokens included. A string literal has none.
    pub fn parts(self) -> impl Iterator<Item = Self> + Clone {
        let end = self.entry().next;
        let within = move |index: u32| (index < end).then_some(Self { index, ..self });
        std::iter::successors(within(self.index + 1), move |child| within(child.entry().next))
    }

    /// The children that are not tokens.
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        self.parts().filter(|child| child.kind() != Kind::Token)
    }

    /// This node and all below it, in source order, tokens included.
    pub fn descendants(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (self.index..self.entry().next).map(move |index| Self { index, ..self })
    }

    /// Whether `other` is this node or below it.
    pub fn contains(self, other: Self) -> bool {
        (self.index..self.entry().next).contains(&other.index)
    }

    pub fn field(self, field: Field) -> Option<Self> {
        self.fields(field).next()
    }

    pub fn fields(self, field: Field) -> impl Iterator<Item = Self> + Clone {
        self.parts().filter(move |child| child.role() == field)
    }

    pub fn child_of_kind(self, kind: Kind) -> Option<Self> {
        self.parts().find(|child| child.kind() == kind)
    }

    /// The first child that is this keyword, operator or punctuation.
    pub fn token(self, text: &str) -> Option<Self> {
        self.parts().find(|child| child.kind() == Kind::Token && child.text() == text)
    }

    /// Whether this declaration is written with a modifier such as `static`.
    pub fn has_modifier(self, modifier: &str) -> bool {
        self.child_of_kind(Kind::Modifiers).is_some_and(|all| all.parts().any(|one| one.text() == modifier))
    }

    /// The expression inside any parentheses.
    pub fn unparenthesized(self) -> Self {
        let mut node = self;
        while let (Kind::ParenthesizedExpression, Some(inner)) = (node.kind(), node.children().next()) {
            node = inner;
        }
        node
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index && std::ptr::eq(self.tree, other.tree)
    }
}

impl Eq for Node<'_> {}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

/// An S-expression of the kinds and fields.
impl std::fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.role() != Field::Unnamed {
            write!(f, "{:?}:", self.role())?;
        }
        if self.children().next().is_none() {
            return write!(f, "{:?}`{}`", self.kind(), self.text());
        }
        write!(f, "({:?}", self.kind())?;
        self.children().try_for_each(|child| write!(f, " {child:?}"))?;
        f.write_str(")")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Tree, Diagnostic> {
        Tree::parse(&SourceFile::from_text("A.java", text))
    }

    #[test]
    fn comments_are_left_out_and_fields_are_kept() {
        let tree = parse("class A { int €1 = /* c */ a.f(1); }").unwrap();
        let call = tree.root().descendants().find(|node| node.kind() == Kind::MethodInvocation).unwrap();
        assert_eq!(
            format!("{:?}", call.parent().unwrap()),
            "Declarator:(VariableDeclarator Name:Identifier`€1` Value:(MethodInvocation Object:Identifier`a` \
             Name:Identifier`f` Arguments:(ArgumentList DecimalIntegerLiteral`1`)))"
        );
    }

    #[test]
    fn a_syntax_error_has_its_line() {
        assert_eq!(parse("class A {\n void f() {\n g(1 2);\n }\n}").err().unwrap().place.unwrap().line, 3);
    }

    #[test]
    fn nesting_past_the_limit_is_refused() {
        let error = parse(&format!("class A {{ int a = 1{}; }}", "+1".repeat(MAX_DEPTH))).err().unwrap();
        assert!(error.message.contains("nested"));
    }
}
