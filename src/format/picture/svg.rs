//! Drawings as SVG: laid out by Graphviz if it is on the PATH, and by the `layout` crate if not.

use layout::backends::svg::SVGWriter;
use layout::core::base::Orientation;
use layout::core::color::Color;
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::render::get_shape_size;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::drawing::{Drawing, Shape};
use super::graphviz;
use crate::automaton::Budget;
use crate::error::{Error, Result};
use crate::language::Regular;

// A picture beyond these limits would be unreadable. They are round figures.

/// The most nodes in the picture of an automaton or a grammar.
pub(crate) const MAX_NODES: usize = 100;
/// The most nodes in a picture of trees, which stay readable for longer because no edges cross.
const MAX_TREE_NODES: usize = 1000;
/// The most edges in the picture of an automaton or a grammar.
const MAX_EDGES: usize = 300;
/// An edge names at most this many symbols, and counts the rest.
const MAX_SYMBOLS_ON_AN_EDGE: usize = 24;

/// The size of text in the built-in layout.
const FONT_SIZE: usize = 14;
/// The least diameter of a state in the built-in layout.
const LEAST_DIAMETER: f64 = 40.0;

/// The drawing of a language. It is an error if that has too many states for a picture.
pub(in crate::format) fn drawing_of(language: &Regular, budget: &Budget) -> Result<Drawing> {
    check_size(language.states(), MAX_NODES, "states")?;
    Drawing::of_language(language, Some(MAX_SYMBOLS_ON_AN_EDGE), budget)
}

pub(in crate::format) fn of_language(language: &Regular, budget: &Budget) -> Result<String> {
    render(&drawing_of(language, budget)?, budget)
}

/// Fails if `drawing` is too large for a picture.
pub(in crate::format) fn check(drawing: &Drawing) -> Result<()> {
    if drawing.is_tree() {
        return check_size(drawing.nodes.len(), MAX_TREE_NODES, "nodes");
    }
    // The caption of an excerpt is a node too, but does not count against the limit.
    let captions =
        usize::from(drawing.start.is_some() && drawing.nodes.last().is_some_and(|node| node.shape == Shape::Box));
    check_size(drawing.nodes.len() - captions, MAX_NODES, "nodes")?;
    check_size(drawing.edges.len(), MAX_EDGES, "edges")
}

/// Lays `drawing` out, and returns its `<svg>` element without the XML header.
pub(in crate::format) fn render(drawing: &Drawing, budget: &Budget) -> Result<String> {
    check(drawing)?;
    let svg = match graphviz::run(drawing, "svg", budget)? {
        Some(bytes) => String::from_utf8_lossy(&bytes).into_owned(),
        None => {
            let drawing = drawing.clone();
            graphviz::wait_for(std::thread::spawn(move || with_layout_crate(&drawing)), budget)?
        }
    };
    Ok(svg[svg.find("<svg").unwrap_or(0)..].to_owned())
}

fn check_size(size: usize, most: usize, what: &str) -> Result<()> {
    if size <= most {
        return Ok(());
    }
    Err(Error::input(format!("too large to draw readably: {size} {what}, and a picture holds at most {most}"))
        .hint("`drawing(x)` is the part near the start, and `drawing(x, along=s)` the part along a string")
        .hint("write it as `.dot` to lay it out yourself, or as `.att`"))
}

/// Lays `drawing` out without Graphviz, and returns the text of the SVG file.
fn with_layout_crate(drawing: &Drawing) -> String {
    let direction = if drawing.start.is_some() { Orientation::LeftToRight } else { Orientation::TopToBottom };
    let mut graph = VisualGraph::new(direction);
    let style = |colour: &str| StyleAttr::new(Color::fast(colour), 1, Some(Color::fast("white")), 0, FONT_SIZE);
    let mut add_node = |shape: ShapeKind, colour: &str| {
        let is_round = matches!(shape, ShapeKind::Circle(_) | ShapeKind::DoubleCircle(_));
        let size = get_shape_size(direction, &shape, FONT_SIZE, is_round);
        let size = if is_round { Point::splat(size.x.max(LEAST_DIAMETER)) } else { size };
        graph.add_node(Element::create(shape, style(colour), direction.flip(), size))
    };
    let shapes = drawing.nodes.iter().map(|node| match node.shape {
        Shape::State => ShapeKind::new_circle(&node.label),
        Shape::FinalState => ShapeKind::new_double_circle(&node.label),
        Shape::Box | Shape::Text => ShapeKind::new_box(&node.label),
    });
    let nodes: Vec<_> = shapes.map(|shape| add_node(shape, "black")).collect();
    if let Some(start) = drawing.start {
        let nowhere = add_node(ShapeKind::new_box(""), "white");
        graph.add_edge(Arrow::simple(""), nowhere, nodes[start]);
    }
    for edge in &drawing.edges {
        graph.add_edge(
            Arrow { look: style(edge.colour.name()), ..Arrow::simple(&edge.label) },
            nodes[edge.from],
            nodes[edge.to],
        );
    }
    let mut writer = SVGWriter::new();
    graph.do_it(false, false, false, &mut writer);
    writer.finalize()
}
