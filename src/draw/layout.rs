//! Gives every vertex and label a place, in columns from left to right. The `dagre` crate chooses ranks and order.

use dagre::graph::{Graph, GraphOptions};
use dagre::layout::types::LabelPos;
use dagre::{EdgeLabel, LayoutOptions, NodeLabel, RankDir};

use super::picture::*;

/// Sizes in pixels. The font is monospaced, so text can be measured without it.
pub const FONT_SIZE: f64 = 13.0;
pub const CHARACTER_WIDTH: f64 = 7.85;
pub const LINE_HEIGHT: f64 = 17.0;
pub const PADDING: f64 = 12.0;
/// Between an arrow and its text.
pub const LABEL_GAP: f64 = 4.0;
/// Between two arrows at the side of a vertex.
pub const PORT_SPACING: f64 = 12.0;
/// Up to this many arrows, each gets the room to run straight.
const FEW_ARROWS: usize = 12;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

#[derive(Clone, Copy, Default)]
pub struct Area {
    pub centre: Point,
    pub width: f64,
    pub height: f64,
}

/// Text with its lines broken.
#[derive(Default)]
pub struct Block {
    pub lines: Vec<Line>,
}

pub struct Layout {
    pub vertices: Vec<(Area, Block)>,
    pub arrows: Vec<PlacedArrow>,
}

pub struct PlacedArrow {
    pub above: Block,
    pub below: Block,
    pub label: Area,
    /// The height at which the arrow runs between its two texts.
    pub baseline: f64,
    /// One point in each column between the ends. A loop has none: it goes out to its label and back.
    pub stops: Vec<Point>,
}

impl Area {
    pub fn left(&self) -> f64 {
        self.centre.x - self.width / 2.0
    }

    pub fn top(&self) -> f64 {
        self.centre.y - self.height / 2.0
    }
}

impl Block {
    pub fn new(lines: &[Line], columns: usize) -> Self {
        Self { lines: wrapped(lines, columns) }
    }

    pub fn width(&self) -> f64 {
        self.lines.iter().map(Line::columns).max().unwrap_or(0) as f64 * CHARACTER_WIDTH
    }

    pub fn height(&self) -> f64 {
        self.lines.len() as f64 * LINE_HEIGHT
    }
}

pub fn lay_out(picture: &Picture) -> Layout {
    let mut layout = measure(picture);
    let mut graph = Graph::with_options(GraphOptions { directed: true, multigraph: true, compound: true });
    let node = |area: &Area| Some(NodeLabel { width: area.width, height: area.height, ..NodeLabel::default() });
    for (index, (area, _)) in layout.vertices.iter().enumerate() {
        graph.set_node(format!("v{index}"), node(area));
    }
    for (index, (arrow, placed)) in picture.arrows.iter().zip(&layout.arrows).enumerate() {
        // The crate draws loops badly, so a loop is laid out as an arrow that ends in a free spot.
        let end = end_of(index, arrow);
        if arrow.source == arrow.target {
            graph.set_node(end.clone(), node(&Area { width: 1.0, height: 1.0, ..Area::default() }));
        }
        let label = EdgeLabel {
            width: placed.label.width,
            height: placed.label.height,
            labelpos: LabelPos::Center,
            ..EdgeLabel::default()
        };
        graph.set_edge(format!("v{}", arrow.source), end, Some(label), Some(&index.to_string()));
    }
    let ranksep = (88.0 + 6.0 * picture.arrows.len() as f64).min(480.0);
    let options = LayoutOptions {
        rankdir: RankDir::LR,
        nodesep: 22.0,
        edgesep: 14.0,
        ranksep,
        tie_keep_first: true,
        ..LayoutOptions::default()
    };
    if !picture.vertices.is_empty() {
        dagre::layout(&mut graph, Some(options));
    }

    let point = |x: Option<f64>, y: Option<f64>| Point { x: x.unwrap_or_default(), y: y.unwrap_or_default() };
    for (index, (area, _)) in layout.vertices.iter_mut().enumerate() {
        area.centre = graph.node(&format!("v{index}")).map(|it| point(it.x, it.y)).unwrap_or_default();
    }
    for (index, (arrow, placed)) in picture.arrows.iter().zip(&mut layout.arrows).enumerate() {
        let edge = graph.edge(&format!("v{}", arrow.source), &end_of(index, arrow), Some(&index.to_string()));
        let Some(edge) = edge else { continue };
        placed.label.centre = point(edge.x, edge.y);
        placed.baseline += placed.label.top();
        if let ([_, between @ .., _], true) = (&edge.points[..], arrow.source != arrow.target) {
            let is_label = |x: f64| (x - placed.label.centre.x).abs() < 1.0;
            placed.stops = between
                .iter()
                .map(|it| Point { x: it.x, y: if is_label(it.x) { placed.baseline } else { it.y } })
                .collect();
        }
    }
    layout
}

fn end_of(index: usize, arrow: &Arrow) -> String {
    if arrow.source == arrow.target { format!("loop{index}") } else { format!("v{}", arrow.target) }
}

/// The sizes of everything, with each baseline taken from the top of its label.
fn measure(picture: &Picture) -> Layout {
    let vertex = |(index, vertex): (usize, &Vertex)| {
        let block = Block::new(&vertex.lines, LABEL_COLUMNS);
        let ends = picture.arrows.iter().flat_map(|it| [it.source, it.target]).filter(|&it| it == index).count();
        let height = (block.height() + 1.5 * PADDING).max((ends.min(20) + 1) as f64 * PORT_SPACING);
        (Area { width: (block.width() + 2.0 * PADDING).max(height.min(48.0)), height, ..Area::default() }, block)
    };
    let arrow = |arrow: &Arrow| {
        let (above, below) = (Block::new(&arrow.above, LABEL_COLUMNS), Block::new(&arrow.below, LABEL_COLUMNS));
        let (mut over, mut under) = (above.height() + LABEL_GAP, below.height() + LABEL_GAP);
        let mut width = above.width().max(below.width()).max(PADDING);
        if arrow.source == arrow.target {
            width += PADDING;
        } else if picture.arrows.len() <= FEW_ARROWS {
            (over, under) = (over.max(under), over.max(under));
        }
        let label = Area { width, height: over + under, ..Area::default() };
        PlacedArrow { above, below, label, baseline: over, stops: Vec::new() }
    };
    Layout {
        vertices: picture.vertices.iter().enumerate().map(vertex).collect(),
        arrows: picture.arrows.iter().map(arrow).collect(),
    }
}
