//! Converting automata to and from the record `Graph`.

use std::collections::HashMap;

use fsc::{Edge, Graph, Label};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::arguments::wrong_type;
use crate::package::{Any, record};
use crate::symbols;

/// Converts the engine's graph to a `Graph` record.
pub fn object<'py>(py: Python<'py>, graph: &Graph, is_text: bool) -> PyResult<Any<'py>> {
    let class = record(py, "Arc")?;
    let mut arcs = Vec::with_capacity(graph.edges.len());
    // Each distinct label is converted once, and its arcs share the Python object.
    let mut labels: HashMap<&Label, Any> = HashMap::new();
    for Edge { source, label, target, log_weight } in &graph.edges {
        py.check_signals()?;
        if let Some(label) = label.as_ref().filter(|label| !labels.contains_key(label)) {
            labels.insert(label, symbols::label_object(py, label)?);
        }
        arcs.push(class.call1((source, label.as_ref().map(|label| &labels[label]), target, log_weight))?);
    }
    let finals = PyDict::new(py);
    for (state, log_weight) in &graph.finals {
        finals.set_item(state, log_weight)?;
    }
    let exceptions = PyTuple::new(py, symbols::label_objects(py, &graph.exceptions)?)?;
    record(py, "Graph")?.call1((arcs, finals, graph.start, is_text, exceptions))
}

/// Converts a `Graph` record to the engine's graph.
pub fn of(given: &Any) -> PyResult<Graph> {
    if !given.is_instance(&record(given.py(), "Graph")?)? {
        return Err(wrong_type(given, "a Graph"));
    }
    let is_text = given.getattr("is_text")?.is_truthy()?;
    let edge = |arc: PyResult<Any>| {
        let (source, label, target, log_weight): (usize, Option<Any>, usize, f64) = arc?.extract()?;
        Ok(Edge { source, label: label.map(|label| symbols::label(&label, is_text)).transpose()?, target, log_weight })
    };
    let edges = given.getattr("arcs")?.try_iter()?.map(edge).collect::<PyResult<_>>()?;
    let finals = given.getattr("finals")?.call_method0("items")?;
    let finals = finals.try_iter()?.map(|pair| pair?.extract()).collect::<PyResult<_>>()?;
    Ok(Graph::new(given.getattr("start")?.extract()?, edges, finals))
}
