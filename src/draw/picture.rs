//! What a picture shows, before anything has a place.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::diagnostic::printable;

/// The columns of a label's line, and of a line above or below the graph.
pub const LABEL_COLUMNS: usize = 46;
pub const CAPTION_COLUMNS: usize = 100;
/// A value can be as long as a file.
const MOST_CHARACTERS: usize = 4000;
const INDENT: &str = "  ";

pub const INK: &str = "#1f2328";
pub const GREY: &str = "#656d76";
pub const RED: &str = "#c0262d";
pub const BLUE: &str = "#0a58b0";

#[derive(Default)]
pub struct Picture {
    pub heading: Vec<Line>,
    pub vertices: Vec<Vertex>,
    pub arrows: Vec<Arrow>,
    pub footing: Vec<Line>,
}

pub struct Vertex {
    pub lines: Vec<Line>,
    pub shape: Shape,
    /// It completes a violation.
    pub is_marked: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Object,
    AnyObject,
    Class,
    /// A class that is called and not declared.
    ForeignClass,
}

pub struct Arrow {
    /// An index into [`Picture::vertices`].
    pub source: usize,
    pub target: usize,
    pub above: Vec<Line>,
    pub below: Vec<Line>,
    pub is_dashed: bool,
    /// It completes a violation.
    pub is_marked: bool,
}

/// Text without control characters.
#[derive(Clone)]
pub struct Line {
    pub style: Style,
    text: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Name,
    Domain,
    Plain,
    Note,
    /// What a violation matched.
    Value,
    Failure,
}

impl Arrow {
    pub fn new(source: usize, target: usize) -> Self {
        Self { source, target, above: Vec::new(), below: Vec::new(), is_dashed: false, is_marked: false }
    }

    pub fn colour(&self) -> &'static str {
        if self.is_marked { RED } else { GREY }
    }
}

impl Vertex {
    pub fn colour(&self) -> &'static str {
        if self.is_marked { RED } else { GREY }
    }

    pub fn fill(&self) -> &'static str {
        if matches!(self.shape, Shape::Object | Shape::Class) { "#eef3f9" } else { "#ffffff" }
    }
}

impl Style {
    pub fn colour(self) -> &'static str {
        match self {
            Self::Domain | Self::Plain => INK,
            Self::Note => GREY,
            Self::Name | Self::Value => BLUE,
            Self::Failure => RED,
        }
    }

    pub fn is_bold(self) -> bool {
        matches!(self, Self::Name | Self::Domain)
    }
}

impl Line {
    pub fn new(style: Style, text: &str) -> Self {
        let kept = text.char_indices().nth(MOST_CHARACTERS).map(|(end, _)| format!("{}...", &text[..end]));
        let text = printable(kept.as_deref().unwrap_or(text));
        // XML has no way to write the last two.
        Self {
            style,
            text: text.replace('\t', "\\t").replace('\u{fffe}', "\\u{fffe}").replace('\u{ffff}', "\\u{ffff}"),
        }
    }

    pub fn columns(&self) -> usize {
        self.text.width()
    }

    /// The text for SVG, or for a label of DOT in angle brackets.
    pub fn escaped(&self) -> String {
        self.text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
    }
}

/// Breaks long lines, before `&&` and `||` if that fills them well enough, and indents the rest.
pub fn wrapped(lines: &[Line], columns: usize) -> Vec<Line> {
    let mut all = Vec::new();
    for line in lines {
        let (mut rest, mut indent) = (line.text.as_str(), "");
        loop {
            let (first, more) = rest.split_at(break_point(rest, columns - indent.len()));
            all.push(Line { style: line.style, text: format!("{indent}{first}") });
            (rest, indent) = (more.strip_prefix(' ').unwrap_or(more), INDENT);
            if rest.is_empty() {
                break;
            }
        }
    }
    all
}

fn break_point(text: &str, columns: usize) -> usize {
    let mut used = 0;
    let overflows = |(_, c): &(usize, char)| {
        used += c.width().unwrap_or(0);
        used > columns
    };
    let Some((limit, _)) = text.char_indices().find(overflows) else { return text.len() };
    let last = |separator: &str| text.match_indices(separator).map(|it| it.0).take_while(|&at| at <= limit).last();
    let operator = last(" && ").max(last(" || "));
    let after = |marks: &[char]| text[..limit].rfind(marks).map(|at| at + 1);
    let choices =
        [operator, last(", ").filter(|&at| at < limit).map(|at| at + 1), last(" "), after(&['|', '/', '.', '('])];
    choices.into_iter().flatten().find(|&at| at > limit / 4).unwrap_or(limit)
}
