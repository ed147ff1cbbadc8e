//! A small net, drawn as a net: circles with tokens, and bars.

use certl_model::{Net, Transition};
use certl_report::escape_xml;
use dagre::graph::GraphOptions;
use dagre::layout::types::RankDir;
use dagre::{EdgeLabel, GraphLabel, LayoutOptions, NodeLabel};

use super::svg::{Point, cut, smooth, text, width};
use crate::trace::Value;

/// The most places and transitions together, and the most arcs.
const MAX_NODES: usize = 60;
const MAX_ARCS: usize = 140;

const RADIUS: f64 = 16.0;

/// The room below a node for its name.
const CAPTION: f64 = 16.0;

/// An arc between two nodes. Places come first among those, and then transitions.
struct Arc {
    from: usize,
    to: usize,
    weight: u32,
    class: &'static str,
}

/// What stands in a place with so many tokens.
pub fn tokens(count: &Value) -> String {
    match count {
        Value::Integer(0) => String::new(),
        Value::Integer(1) => "●".to_owned(),
        count => count.to_string(),
    }
}

fn arcs(transition: &Transition, node: usize) -> Vec<Arc> {
    let towards = |place: u32, weight, class| Arc { from: place as usize, to: node, weight, class };
    let mut arcs: Vec<Arc> =
        transition.inputs.iter().map(|arc| towards(arc.place, arc.weight, "")).collect();
    arcs.extend(
        transition.inhibitors.iter().map(|arc| towards(arc.place, arc.weight, " inhibitor")),
    );
    arcs.extend(transition.resets.iter().map(|arc| towards(arc.place, 1, " reset")));
    // What a transition puts on a place is what it takes, and its effect.
    let mut outputs: std::collections::BTreeMap<u32, i64> =
        transition.effect.iter().copied().collect();
    transition
        .inputs
        .iter()
        .for_each(|arc| *outputs.entry(arc.place).or_default() += i64::from(arc.weight));
    outputs.extend(transition.resets.iter().map(|arc| (arc.place, arc.weight.into())));
    let given = outputs.into_iter().filter(|output| output.1 > 0);
    arcs.extend(given.map(|(place, weight)| Arc {
        from: node,
        to: place as usize,
        weight: weight as u32,
        class: "",
    }));
    arcs
}

/// The net with a marking, unless it is too large to read.
pub fn svg(net: &Net, marking: &[Value]) -> Option<String> {
    let places = net.places().len();
    if places + net.transitions().len() > MAX_NODES {
        return None;
    }
    let arcs: Vec<Arc> = net
        .transitions()
        .iter()
        .zip(places..)
        .flat_map(|(transition, node)| arcs(transition, node))
        .collect();
    if arcs.len() > MAX_ARCS {
        return None;
    }
    let names: Vec<&str> =
        net.places().iter().chain(net.transition_names()).map(String::as_str).collect();
    let mut placed = dagre::graph::Graph::with_options(GraphOptions {
        directed: true,
        multigraph: true,
        compound: true,
    });
    for (node, name) in names.iter().enumerate() {
        let (width, height) = (width(&cut(name)).max(2.0 * RADIUS), 2.0 * (RADIUS + CAPTION));
        placed.set_node(node.to_string(), Some(NodeLabel { width, height, ..Default::default() }));
    }
    for (number, arc) in arcs.iter().enumerate() {
        placed.set_edge(
            arc.from.to_string(),
            arc.to.to_string(),
            Some(EdgeLabel::default()),
            Some(&number.to_string()),
        );
    }
    let (nodesep, ranksep, marginx, marginy) = (12.0, 30.0, 12.0, 8.0);
    dagre::layout(
        &mut placed,
        Some(LayoutOptions {
            rankdir: RankDir::LR,
            nodesep,
            ranksep,
            marginx,
            marginy,
            ..Default::default()
        }),
    );
    let centre = |node: usize| {
        placed.node(&node.to_string()).and_then(|node| node.x.zip(node.y)).unwrap_or_default()
    };

    let (width, height) = placed.graph_label::<GraphLabel>().map(|all| (all.width, all.height))?;
    let mut svg = format!(
        "<svg role=\"img\" aria-label=\"The net; the table above has its markings\" \
         style=\"--width:{width:.0}px\" viewBox=\"0 0 {width:.0} {height:.0}\">\n"
    );
    for (number, arc) in arcs.iter().enumerate() {
        let edge =
            placed.edge(&arc.from.to_string(), &arc.to.to_string(), Some(&number.to_string()))?;
        let mut points: Vec<Point> = edge.points.iter().map(|point| (point.x, point.y)).collect();
        let last = points.len().checked_sub(1).filter(|&last| last >= 2)?;
        points[0] = rim(centre(arc.from), points[1], arc.from < places);
        points[last] = rim(centre(arc.to), points[last - 1], arc.to < places);
        svg += &format!("<path class=\"arc{}\" d=\"{}\"/>\n", arc.class, smooth(&points));
        if arc.weight != 1 {
            svg += &text("step", points[last / 2], &arc.weight.to_string());
        }
    }
    for (node, name) in names.iter().enumerate() {
        let (x, y) = centre(node);
        svg += &match marking.get(node) {
            Some(count) => format!(
                "<circle class=\"place\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{RADIUS}\"/>{}",
                text("tokens", (x, y + 5.0), &tokens(count))
            ),
            None => format!(
                "<rect class=\"transition\" data-name=\"{}\" x=\"{:.1}\" y=\"{:.1}\" width=\"{RADIUS}\" height=\"{}\"/>",
                escape_xml(name),
                x - RADIUS / 2.0,
                y - RADIUS,
                2.0 * RADIUS
            ),
        };
        svg += &text("caption", (x, y + RADIUS + CAPTION - 3.0), &cut(name));
    }
    Some(svg + "</svg>\n")
}

/// Where the line from a node's centre towards a point leaves the node.
fn rim((x, y): Point, towards: Point, is_place: bool) -> Point {
    let (dx, dy) = (towards.0 - x, towards.1 - y);
    let reach = if is_place { dx.hypot(dy) } else { (2.0 * dx.abs()).max(dy.abs()) };
    let share = RADIUS / reach.max(RADIUS);
    (x + dx * share, y + dy * share)
}
