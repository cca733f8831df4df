//! Edits as layers around syntax nodes, so that nested and moved edits compose and none is lost.

use std::ops::Range;

use hashbrown::{HashMap, HashSet};

use crate::java::source::SourceFile;
use crate::java::syntax::{Kind, Node, Tree};

/// Joins texts and other [`Code`] into one.
macro_rules! code {
    () => {
        $crate::rewrite::edits::Code::default()
    };
    ($($part:expr),+ $(,)?) => {{
        let mut code = $crate::rewrite::edits::Code::default();
        $(code.push($part);)*
        code
    }};
}
pub(super) use code;

/// New text mixed with pieces of the original.
#[derive(Clone, Debug, Default)]
pub struct Code(Vec<Part>);

#[derive(Clone, Debug)]
enum Part {
    Text(String),
    /// The original bytes of a range, without edits.
    Original(Range<usize>),
    /// The node that this layer is put on, with its earlier layers.
    Inner,
    /// Another node, with its first few layers.
    Moved {
        node: usize,
        layers: usize,
    },
}

impl Code {
    pub fn inner() -> Self {
        Self(vec![Part::Inner])
    }

    pub fn original(range: Range<usize>) -> Self {
        Self(vec![Part::Original(range)])
    }

    /// A second copy of a node, on one line.
    pub fn copy(node: Node) -> Self {
        if !node.text().contains('\n') {
            return Self::original(node.range());
        }
        Self::joined(node.tokens().map(|token| Self::original(token.range())), " ")
    }

    pub fn joined(items: impl IntoIterator<Item = Self>, separator: &str) -> Self {
        let mut joined = Self::default();
        for item in items {
            if !joined.is_empty() {
                joined.push(separator);
            }
            joined.push(item);
        }
        joined
    }

    /// This layer with `inner` in it.
    pub fn around(self, inner: Self) -> Self {
        let filled = |part| if matches!(part, Part::Inner) { inner.0.clone() } else { vec![part] };
        Self(self.0.into_iter().flat_map(filled).collect())
    }

    pub fn push(&mut self, more: impl Into<Self>) {
        self.0.extend(more.into().0);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl From<String> for Code {
    fn from(text: String) -> Self {
        Self(vec![Part::Text(text)])
    }
}

impl From<&str> for Code {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

/// Names a layer, so that it can be replaced.
#[derive(Clone, Copy)]
pub struct Layer {
    node: usize,
    level: usize,
}

pub struct Edits<'a> {
    source: &'a SourceFile,
    tree: &'a Tree,
    /// Innermost first.
    layers: HashMap<usize, Vec<Code>>,
    outermost: Vec<(Node<'a>, Code)>,
    /// Nodes whose preceding space and comments are written elsewhere.
    gapless: HashSet<usize>,
    /// By node index: something below the node is edited.
    holds_edit: Vec<bool>,
}

impl<'a> Edits<'a> {
    pub fn new(source: &'a SourceFile, tree: &'a Tree) -> Self {
        let holds_edit = vec![false; tree.node_count()];
        Self { source, tree, layers: HashMap::new(), outermost: Vec::new(), gapless: HashSet::new(), holds_edit }
    }

    /// Puts `code` in place of the node. [`Code::inner`] in it stands for what was there.
    pub fn wrap(&mut self, node: Node, code: impl Into<Code>) {
        self.add_layer(node, code.into());
    }

    pub fn add_layer(&mut self, node: Node, code: Code) -> Layer {
        self.mark_ancestors(node);
        let layers = self.layers.entry(node.index()).or_default();
        layers.push(code);
        Layer { node: node.index(), level: layers.len() - 1 }
    }

    pub fn replace(&mut self, layer: Layer, code: Code) {
        self.layers.entry(layer.node).and_modify(|layers| layers[layer.level] = code);
    }

    /// The node with the layers that it has now.
    pub fn so_far(&self, node: Node) -> Code {
        Code(vec![Part::Moved { node: node.index(), layers: self.layers.get(&node.index()).map_or(0, Vec::len) }])
    }

    /// Like [`Self::wrap`], around later layers too.
    pub fn wrap_outermost(&mut self, node: Node<'a>, code: Code) {
        self.outermost.push((node, code));
    }

    pub fn before(&mut self, node: Node, code: impl Into<Code>) {
        self.wrap(node, code![code, Code::inner()]);
    }

    pub fn after(&mut self, node: Node, code: impl Into<Code>) {
        self.wrap(node, code![Code::inner(), code]);
    }

    /// Leaves `stand_in` in place of the node, and gives the node, edits included, to be written elsewhere.
    pub fn take(&mut self, node: Node, stand_in: &str) -> Code {
        let taken = self.so_far(node);
        self.wrap(node, stand_in);
        taken
    }

    /// Likewise for the space and comments between two neighbours.
    pub fn take_gap(&mut self, first: Node, second: Node) -> Code {
        self.gapless.insert(second.index());
        self.mark_ancestors(second);
        Code::original(first.end()..second.start())
    }

    fn mark_ancestors(&mut self, node: Node) {
        for ancestor in node.ancestors() {
            if std::mem::replace(&mut self.holds_edit[ancestor.index()], true) {
                break;
            }
        }
    }

    /// The whole file, in its own encoding.
    pub fn apply(mut self) -> Vec<u8> {
        for (node, code) in std::mem::take(&mut self.outermost) {
            self.wrap(node, code);
        }
        let root = self.tree.root();
        let mut bytes = Vec::with_capacity(self.source.bytes().len() * 5 / 4);
        bytes.extend(self.source.preamble());
        bytes.extend(self.source.bytes_of(0..root.start()));
        self.write(root, 0, &mut bytes);
        bytes.extend(self.source.bytes_of(root.end()..self.source.text.len()));
        bytes
    }

    fn write(&self, node: Node, layers: usize, bytes: &mut Vec<u8>) {
        let Some(below) = layers.checked_sub(1) else { return self.write_children(node, bytes) };
        for part in &self.layers[&node.index()][below].0 {
            match part {
                Part::Text(text) => self.write_text(text, bytes),
                Part::Original(range) => bytes.extend(self.source.bytes_of(range.clone())),
                Part::Inner => self.write(node, below, bytes),
                Part::Moved { node, layers } => self.write(self.tree.node(*node), *layers, bytes),
            }
        }
    }

    fn write_text(&self, text: &str, bytes: &mut Vec<u8>) {
        self.source.encoding().encode_java(text, bytes);
    }

    fn write_children(&self, node: Node, bytes: &mut Vec<u8>) {
        let mut written = node.start();
        for child in node.parts().take_while(|_| self.holds_edit[node.index()]) {
            let layers = self.layers.get(&child.index()).map_or(0, Vec::len);
            if !self.gapless.contains(&child.index()) {
                bytes.extend(self.source.bytes_of(written..child.start()));
            }
            // A name of ours must not join a keyword, as in `return(x).f()`.
            let touches_word = || self.source.text[..child.start()].ends_with(char::is_alphabetic);
            if layers > 0 && child.kind() != Kind::Token && touches_word() {
                self.write_text(" ", bytes);
            }
            self.write(child, layers, bytes);
            written = child.end();
        }
        bytes.extend(self.source.bytes_of(written..node.end()));
    }
}
