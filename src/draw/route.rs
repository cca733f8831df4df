//! The paths of arrows. They run level through each column and bend only between columns, so they cross no text.

use std::collections::BTreeMap;

use super::layout::{Area, Layout, PORT_SPACING, Point};
use super::picture::{Picture, Shape};

const HEAD_LENGTH: f64 = 9.0;

pub struct Route {
    /// The data of an SVG path.
    pub path: String,
    /// The corners of the arrow's head.
    pub head: [Point; 3],
}

/// Where an arrow touches a vertex.
#[derive(Clone, Copy, Default)]
struct Port {
    at: Point,
    /// 1 on the right side, and -1 on the left.
    side: f64,
}

/// The width of each column, by its centre.
struct Columns(BTreeMap<i64, f64>);

pub fn corner_radius(shape: Shape, area: &Area) -> f64 {
    match shape {
        Shape::Object | Shape::AnyObject => (area.height.min(area.width) / 2.0).min(18.0),
        Shape::Class | Shape::ForeignClass => 3.0,
    }
}

pub fn route(picture: &Picture, layout: &Layout) -> Vec<Route> {
    let columns = Columns::new(layout);
    let routes = picture.arrows.iter().zip(&layout.arrows).zip(ports(picture, layout));
    let routes = routes.map(|((arrow, placed), [start, end])| {
        let border = |vertex: usize, port: Port| columns.border(layout.vertices[vertex].0.centre.x, port.side);
        let mut pen = Pen { path: format!("M{:.1} {:.1}", start.at.x, start.at.y), at: start.at };
        pen.level(border(arrow.source, start));
        if arrow.source == arrow.target {
            let (label, entry) = (placed.label, columns.border(placed.label.centre.x, -1.0));
            pen.bend(Point { x: entry, y: label.top() });
            pen.turn_back(label.left() + label.width, label.top() + label.height);
            pen.level(entry);
        }
        for stop in &placed.stops {
            pen.bend(Point { x: columns.border(stop.x, -start.side), y: stop.y });
            pen.level(columns.border(stop.x, start.side));
        }
        let base = end.at.x + end.side * HEAD_LENGTH;
        pen.bend(Point { x: border(arrow.target, end), y: end.at.y });
        pen.level(base);
        let corner = |offset: f64| Point { x: base, y: end.at.y + offset };
        Route { path: pen.path, head: [end.at, corner(-4.0), corner(4.0)] }
    });
    routes.collect()
}

/// The start and the end of each arrow. Those on one side of a vertex are in the order of where they lead.
fn ports(picture: &Picture, layout: &Layout) -> Vec<[Port; 2]> {
    let mut sides: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (index, (arrow, placed)) in picture.arrows.iter().zip(&layout.arrows).enumerate() {
        let of_loop = |y: f64| Point { x: placed.label.centre.x, y };
        let first = placed.stops.first().copied().unwrap_or(of_loop(placed.label.top()));
        let last = placed.stops.last().copied().unwrap_or(of_loop(placed.label.top() + placed.label.height));
        for (end, (vertex, toward)) in [(arrow.source, first), (arrow.target, last)].into_iter().enumerate() {
            let is_right = toward.x > layout.vertices[vertex].0.centre.x;
            sides.entry((vertex, is_right)).or_default().push((toward.y, index, end));
        }
    }
    let mut ports = vec![[Port::default(); 2]; picture.arrows.len()];
    for ((vertex, is_right), mut ends) in sides {
        ends.sort_by(|one, other| one.0.total_cmp(&other.0));
        let (area, side) = (layout.vertices[vertex].0, if is_right { 1.0 } else { -1.0 });
        let radius = corner_radius(picture.vertices[vertex].shape, &area);
        let spacing = (area.height / (ends.len() + 1) as f64).min(1.5 * PORT_SPACING);
        for (position, &(_, arrow, end)) in ends.iter().enumerate() {
            let offset = (position as f64 - (ends.len() - 1) as f64 / 2.0) * spacing;
            let into_corner = (offset.abs() - (area.height / 2.0 - radius)).clamp(0.0, radius);
            let inset = radius - (radius * radius - into_corner * into_corner).sqrt();
            let at = Point { x: area.centre.x + side * (area.width / 2.0 - inset), y: area.centre.y + offset };
            ports[arrow][end] = Port { at, side };
        }
    }
    ports
}

impl Columns {
    fn new(layout: &Layout) -> Self {
        let mut widths = BTreeMap::new();
        for area in layout.vertices.iter().map(|it| it.0).chain(layout.arrows.iter().map(|it| it.label)) {
            let width: &mut f64 = widths.entry(area.centre.x.round() as i64).or_default();
            *width = width.max(area.width);
        }
        Self(widths)
    }

    /// Where arrows may begin to bend, which leaves room for a head.
    fn border(&self, centre: f64, side: f64) -> f64 {
        centre + side * (self.0.get(&(centre.round() as i64)).copied().unwrap_or_default() / 2.0 + HEAD_LENGTH)
    }
}

struct Pen {
    path: String,
    at: Point,
}

impl Pen {
    fn level(&mut self, x: f64) {
        if (x - self.at.x).abs() > 0.05 {
            self.path += &format!("H{x:.1}");
        }
        self.at.x = x;
    }

    fn bend(&mut self, to: Point) {
        if (to.y - self.at.y).abs() < 0.05 {
            return self.level(to.x);
        }
        let middle = (self.at.x + to.x) / 2.0;
        self.path += &format!("C{middle:.1} {:.1} {middle:.1} {:.1} {:.1} {:.1}", self.at.y, to.y, to.x, to.y);
        self.at = to;
    }

    /// Goes right as far as `x`, and down to `y` with round corners.
    fn turn_back(&mut self, x: f64, y: f64) {
        let radius = ((y - self.at.y) / 2.0).min(12.0);
        let corner = format!("a{radius:.1} {radius:.1} 0 0 1");
        self.level(x - radius);
        self.path += &format!("{corner} {radius:.1} {radius:.1}V{:.1}{corner} -{radius:.1} {radius:.1}", y - radius);
        self.at.y = y;
    }
}
