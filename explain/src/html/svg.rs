//! Lays a graph out with dagre, and writes it as SVG.

use certl_report::escape_xml;
use dagre::graph::GraphOptions;
use dagre::layout::types::LabelPos;
use dagre::{EdgeLabel, GraphLabel, LayoutOptions, NodeLabel};

use super::graph::{Caption, Graph};

/// The room for one character and one line of the drawing's monospace font, in pixels.
const CHARACTER: f64 = 7.5;
const LINE: f64 = 16.0;
const PADDING: f64 = 8.0;

/// The most characters of a line, and the most lines of facts in a state.
const MAX_COLUMNS: usize = 26;
const MAX_LINES: usize = 6;

/// The room for a mark such as `✓ rank 12`.
const MARK_COLUMNS: usize = 9;

/// How far a self-loop reaches out from its state.
const LOOP: f64 = 34.0;

pub type Point = (f64, f64);

/// The places of a graph's states and edges, in the graph's order.
pub struct Layout {
    size: Point,
    boxes: Vec<Shape>,
    curves: Vec<Curve>,
}

struct Shape {
    centre: Point,
    size: Point,
    lines: Vec<String>,
}

struct Curve {
    path: String,
    label: String,
    at: Point,
}

impl Layout {
    pub fn new(graph: &Graph, captions: &[Caption]) -> Layout {
        let options = GraphOptions { directed: true, multigraph: true, compound: true };
        let mut placed = dagre::graph::Graph::with_options(options);
        let mut boxes: Vec<Shape> = captions.iter().map(Shape::new).collect();
        for (at, shape) in boxes.iter().enumerate() {
            let (width, height) = shape.size;
            placed
                .set_node(at.to_string(), Some(NodeLabel { width, height, ..Default::default() }));
        }
        // The start of a long list of inputs says nothing, and the table has all of it.
        let label = |names: &Vec<String>| Some(names.join(", ")).filter(|text| *text == cut(text));
        let labels: Vec<String> =
            graph.edges.values().map(|names| label(names).unwrap_or_default()).collect();
        for (&(from, to), label) in graph.edges.keys().zip(&labels) {
            let width = width(label) + if from == to { LOOP } else { 0.0 };
            let height = if label.is_empty() { 0.0 } else { LINE };
            let edge =
                EdgeLabel { width, height, labelpos: LabelPos::Center, ..Default::default() };
            let (upper, lower, name) = downwards(from, to);
            placed.set_edge(upper, lower, Some(edge), Some(name));
        }
        let (nodesep, ranksep, marginx, marginy) = (36.0, 52.0, 28.0, 24.0);
        let options = LayoutOptions { nodesep, ranksep, marginx, marginy, ..Default::default() };
        dagre::layout(&mut placed, Some(options));

        for (at, shape) in boxes.iter_mut().enumerate() {
            let node = placed.node(&at.to_string());
            shape.centre = node.and_then(|node| node.x.zip(node.y)).unwrap_or_default();
        }
        let curve = |(&(from, to), label): (&(usize, usize), String)| {
            let (upper, lower, name) = downwards(from, to);
            let Some(edge) = placed.edge(&upper, &lower, Some(name)).filter(|_| from != to) else {
                return boxes[from].self_loop(label);
            };
            let mut points: Vec<Point> = edge.points.iter().map(|p| (p.x, p.y)).collect();
            if let [first, second, ..] = &mut points[..] {
                *first = boxes[from.min(to)].port(*second);
            }
            if let [.., before, last] = &mut points[..] {
                *last = boxes[from.max(to)].port(*before);
            }
            if from > to {
                points.reverse();
            }
            Curve { path: smooth(&points), label, at: edge.x.zip(edge.y).unwrap_or_default() }
        };
        let curves: Vec<Curve> = graph.edges.keys().zip(labels).map(curve).collect();
        let (width_so_far, height) =
            placed.graph_label::<GraphLabel>().map_or((0.0, 0.0), |all| (all.width, all.height));
        let right_ends =
            curves.iter().map(|curve| curve.at.0 + width(&curve.label) / 2.0 + PADDING);
        Layout { size: (right_ends.fold(width_so_far, f64::max), height), boxes, curves }
    }

    /// The drawing. `marks` has a class and a sign for each state, and `thick` lists edges.
    pub fn svg(&self, graph: &Graph, marks: &[(&str, String)], thick: &[usize]) -> String {
        let (width, height) = self.size;
        let mut svg = format!(
            "<svg role=\"img\" aria-label=\"The states and their edges; the table below has the \
             same facts\" style=\"--width:{width:.0}px\" viewBox=\"0 0 {width:.0} {height:.0}\">\n"
        );
        for (at, curve) in self.curves.iter().enumerate() {
            let class = if thick.contains(&at) { " thick" } else { "" };
            svg += &format!("<path class=\"edge{class}\" d=\"{}\"/>\n", curve.path);
        }
        for Curve { label, at: (x, y), .. } in self.curves.iter().filter(|c| !c.label.is_empty()) {
            svg += &text("step", (*x, y + LINE / 4.0), label);
        }
        for (at, (shape, (class, sign))) in self.boxes.iter().zip(marks).enumerate() {
            let ((x, y), (width, height)) = (shape.centre, shape.size);
            let (left, top) = (x - width / 2.0, y - height / 2.0);
            svg += &format!(
                "<g class=\"state\" data-value=\"{class}\"><rect x=\"{left:.1}\" y=\"{top:.1}\" \
                 width=\"{width:.1}\" height=\"{height:.1}\" rx=\"8\"/>\n"
            );
            let baseline = |line: usize| (x, top + PADDING / 2.0 + LINE * (line + 1) as f64);
            for (line, words) in shape.lines.iter().enumerate() {
                svg += &text(if line == 0 { "name" } else { "fact" }, baseline(line), words);
            }
            svg += &text("mark", baseline(shape.lines.len()), sign);
            if at < graph.initial {
                svg += &format!(
                    "<path class=\"start\" d=\"M{:.1} {:.1}l18 18\"/>",
                    left - 17.0,
                    top - 17.0
                );
            }
            if !graph.is_closed[at] {
                svg += &text("fact", (left + width - PADDING, top + height - 4.0), "…");
            }
            svg += "</g>\n";
        }
        svg + "</svg>\n"
    }
}

impl Shape {
    fn new(caption: &Caption) -> Shape {
        let mut lines: Vec<String> = Vec::new();
        for fact in &caption.facts {
            match lines.last_mut() {
                Some(line) if columns(line) + 2 + columns(fact) <= MAX_COLUMNS => {
                    *line += &format!(", {fact}");
                }
                _ => lines.push(cut(fact)),
            }
        }
        if lines.len() > MAX_LINES {
            lines.truncate(MAX_LINES - 1);
            lines.push("(more in the table)".to_owned());
        }
        lines.insert(0, cut(&caption.name));
        let widest = lines.iter().map(|line| columns(line)).fold(MARK_COLUMNS, usize::max);
        let size = (widest as f64 * CHARACTER, (lines.len() + 1) as f64 * LINE);
        Shape { centre: (0.0, 0.0), size: (size.0 + 2.0 * PADDING, size.1 + 2.0 * PADDING), lines }
    }

    /// Where an edge from a point above or below meets the state. dagre aims at the centre, and so
    /// lets a flat edge pass behind the neighbours.
    fn port(&self, (x, y): Point) -> Point {
        let reach = self.size.0 / 2.0 - PADDING;
        let offset = (x - self.centre.0) / reach;
        (
            self.centre.0 + reach * offset / (1.0 + offset.abs()),
            self.centre.1 + (self.size.1 / 2.0).copysign(y - self.centre.1),
        )
    }

    /// dagre keeps room for it to the right of the state.
    fn self_loop(&self, label: String) -> Curve {
        let (x, y, reach) = (self.centre.0 + self.size.0 / 2.0, self.centre.1, LOOP * 1.2);
        let path = format!("M{x:.1} {:.1}c{reach:.1} -22 {reach:.1} 42 0 20", y - 10.0);
        Curve { path, at: (x + LOOP + width(&label) / 2.0, y), label }
    }
}

/// An edge as dagre gets it: from the state that was found first to the other. Left to itself, dagre
/// breaks cycles depth first, which makes a drawing tall and its layout slow.
fn downwards(from: usize, to: usize) -> (String, String, &'static str) {
    (from.min(to).to_string(), from.max(to).to_string(), if from > to { "up" } else { "down" })
}

/// A curve along some points that rounds each corner.
pub fn smooth(points: &[Point]) -> String {
    let [(x, y), .., (last_x, last_y)] = points else { return String::new() };
    let mut path = format!("M{x:.1} {y:.1}");
    for corner in points.windows(3) {
        let [before, (x, y), after] = [corner[0], corner[1], corner[2]];
        let halfway =
            |other: Point| format!("{:.1} {:.1}", (x + other.0) / 2.0, (y + other.1) / 2.0);
        path += &format!("L{}Q{x:.1} {y:.1} {}", halfway(before), halfway(after));
    }
    path + &format!("L{last_x:.1} {last_y:.1}")
}

pub fn text(class: &str, (x, y): Point, words: &str) -> String {
    format!("<text class=\"{class}\" x=\"{x:.1}\" y=\"{y:.1}\">{}</text>\n", escape_xml(words))
}

/// East Asian characters are twice as wide as Latin letters.
fn columns(text: &str) -> usize {
    text.chars()
        .map(|c| if c >= '\u{2e80}' || ('\u{1100}'..'\u{1200}').contains(&c) { 2 } else { 1 })
        .sum()
}

pub fn width(text: &str) -> f64 {
    columns(text) as f64 * CHARACTER
}

pub fn cut(text: &str) -> String {
    let text = certl_model::printable(text);
    match text.char_indices().nth(MAX_COLUMNS) {
        Some(_) => text.chars().take(MAX_COLUMNS - 1).chain(['…']).collect(),
        None => text.into_owned(),
    }
}
