//! Writes pictures as one SVG image, with no script, link or outside font.

use super::layout::*;
use super::picture::*;
use super::route::{corner_radius, route};
use crate::diagnostic::Diagnostic;

/// Beyond these, the layout gets slow and nobody can follow the arrows.
const MOST_VERTICES: usize = 500;
const MOST_ARROWS: usize = 1000;
const MARGIN: f64 = 16.0;
const FONTS: &str = "'DejaVu Sans Mono', Menlo, Consolas, 'Liberation Mono', monospace";

#[derive(Default)]
struct Canvas {
    elements: String,
    width: f64,
    height: f64,
}

/// The pictures stand one below the other. Fails if one is too large.
pub fn as_svg(pictures: &[Picture]) -> Result<String, Diagnostic> {
    let mut canvas = Canvas::default();
    for (index, picture) in pictures.iter().enumerate() {
        let (vertices, arrows) = (picture.vertices.len(), picture.arrows.len());
        if vertices > MOST_VERTICES || arrows > MOST_ARROWS {
            return Err(Diagnostic::error(format!(
                "the picture would have {vertices} boxes and {arrows} arrows; the limits are {MOST_VERTICES} and {MOST_ARROWS}"
            )));
        }
        if index > 0 {
            canvas.elements +=
                &format!("<line x2=\"100%\" y1=\"{0:.1}\" y2=\"{0:.1}\" stroke=\"#d0d7de\"/>\n", canvas.height);
        }
        canvas.height += MARGIN;
        canvas.caption(&picture.heading);
        canvas.graph(picture);
        canvas.caption(&picture.footing);
    }
    let (width, height) = ((canvas.width + 2.0 * MARGIN).ceil(), canvas.height.max(MARGIN).ceil());
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"{FONTS}\" font-size=\"{FONT_SIZE}\" xml:space=\"preserve\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#ffffff\"/>\n{}</svg>\n",
        canvas.elements
    ))
}

impl Canvas {
    fn caption(&mut self, lines: &[Line]) {
        let block = Block::new(lines, CAPTION_COLUMNS);
        self.text(&block, MARGIN, self.height);
        self.width = self.width.max(block.width());
        self.height += block.height() + if lines.is_empty() { 0.0 } else { MARGIN };
    }

    fn graph(&mut self, picture: &Picture) {
        let layout = lay_out(picture);
        let Some([left, top, right, bottom]) = bounds(&layout) else { return };
        self.elements += &format!("<g transform=\"translate({:.1} {:.1})\">\n", MARGIN - left, self.height - top);
        for (arrow, route) in picture.arrows.iter().zip(route(picture, &layout)) {
            let stroke = stroke(arrow.colour(), arrow.is_marked, arrow.is_dashed);
            let head = route.head.map(|it| format!("{:.1},{:.1}", it.x, it.y)).join(" ");
            self.elements += &format!("<path d=\"{}\" fill=\"none\" {stroke}/>\n", route.path);
            self.elements += &format!("<polygon points=\"{head}\" fill=\"{}\"/>\n", arrow.colour());
        }
        for arrow in &layout.arrows {
            let gap = if arrow.stops.is_empty() { 0.0 } else { LABEL_GAP };
            self.text(&arrow.above, arrow.label.left(), arrow.baseline - gap - arrow.above.height());
            self.text(&arrow.below, arrow.label.left(), arrow.baseline + gap);
        }
        for (vertex, (area, block)) in picture.vertices.iter().zip(&layout.vertices) {
            self.elements += &format!(
                "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{:.1}\" rx=\"{:.1}\" fill=\"{}\" {}/>\n",
                area.left(),
                area.top(),
                area.width,
                area.height,
                corner_radius(vertex.shape, area),
                vertex.fill(),
                stroke(vertex.colour(), vertex.is_marked, vertex.shape == Shape::ForeignClass)
            );
            self.text(block, area.centre.x - block.width() / 2.0, area.centre.y - block.height() / 2.0);
        }
        self.elements += "</g>\n";
        self.width = self.width.max(right - left);
        self.height += bottom - top + MARGIN;
    }

    fn text(&mut self, block: &Block, left: f64, top: f64) {
        for (index, line) in block.lines.iter().enumerate() {
            let y = top + index as f64 * LINE_HEIGHT + FONT_SIZE;
            let (colour, weight) =
                (line.style.colour(), if line.style.is_bold() { " font-weight=\"bold\"" } else { "" });
            self.elements +=
                &format!("<text x=\"{left:.1}\" y=\"{y:.1}\" fill=\"{colour}\"{weight}>{}</text>\n", line.escaped());
        }
    }
}

fn stroke(colour: &str, is_marked: bool, is_dashed: bool) -> String {
    let dashes = if is_dashed { " stroke-dasharray=\"6 4\"" } else { "" };
    format!("stroke=\"{colour}\" stroke-width=\"{}\"{dashes}", if is_marked { 2.0 } else { 1.3 })
}

/// The left, top, right and bottom of all that is drawn.
fn bounds(layout: &Layout) -> Option<[f64; 4]> {
    let vertices =
        layout.vertices.iter().map(|(it, _)| [it.left(), it.top(), it.left() + it.width, it.top() + it.height]);
    let labels = layout.arrows.iter().map(|it| {
        let (left, margin) = (it.label.left(), 2.0 * LABEL_GAP);
        [
            left,
            it.baseline - it.above.height() - margin,
            left + it.label.width,
            it.baseline + it.below.height() + margin,
        ]
    });
    let stops = layout.arrows.iter().flat_map(|it| &it.stops).map(|it| [it.x, it.y, it.x, it.y]);
    vertices.chain(labels).chain(stops).reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])])
}
