//! Whether a grammar is ambiguous, and whether two have the same language.

use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::grammar::Grammar;
use crate::package::{Any, export, record};
use crate::tree::Tree;
use crate::value::Value;
use crate::{symbols, work};

export!(ambiguity, diff);

fn rule<'py>(py: Python<'py>, rule: &fsc::WrittenRule) -> PyResult<Any<'py>> {
    record(py, "WrittenRule")?.call1((&rule.name, &rule.body, rule.line))
}

fn rules<'py>(py: Python<'py>, all: &[fsc::WrittenRule]) -> PyResult<Bound<'py, PyTuple>> {
    PyTuple::new(py, all.iter().map(|each| rule(py, each)).collect::<PyResult<Vec<_>>>()?)
}

/// Whether the symbols that `diff` compares are characters. Those of source text are its tokens.
fn has_characters(side: &Bound<Value>) -> PyResult<bool> {
    match &side.get().0 {
        fsc::Value::Grammar(grammar) => Ok(fsc::Strings::is_text(grammar)),
        fsc::Value::Approximation(approximation) if fsc::Strings::is_source_text(approximation) => Ok(false),
        _ => side.getattr_opt("is_text")?.map_or(Ok(false), |is_text| is_text.extract()),
    }
}

/// Searches `g` for a sentence with two parse trees, and for a proof that there is none. Returns an `Ambiguity`.
///
/// The question is undecidable, so the answer may be "unknown". `with fscalc.limits(effort=…)` searches further.
#[pyfunction]
fn ambiguity<'py>(py: Python<'py>, g: &Grammar) -> PyResult<Any<'py>> {
    let answer = g.ask(py, fsc::Grammar::ambiguity)?;
    let is_text = fsc::Strings::is_text(&g.0);
    let two_trees = |found: fsc::TwoTrees| {
        let [one, other] = found.trees.map(|tree| Tree::object(py, tree));
        record(py, "TwoTrees")?.call1((
            symbols::word_object(py, &found.sentence, is_text)?,
            (one?, other?),
            rules(py, &found.rules)?,
        ))
    };
    let all =
        |list: Vec<fsc::TwoTrees>| PyTuple::new(py, list.into_iter().map(two_trees).collect::<PyResult<Vec<_>>>()?);
    let verdict = answer.verdict();
    let open = all(answer.ambiguities())?;
    let settled = all(answer.settled())?;
    let doubts = rules(py, &answer.doubts())?;
    record(py, "Ambiguity")?.call1((
        verdict,
        open,
        settled,
        answer.proof(),
        doubts,
        answer.clear_below(),
        answer.to_string(),
        PyTuple::new(py, answer.left_out())?,
    ))
}

/// Searches for sentences that only one of two grammars, languages or weighted automata has, and for proofs that there
/// are none. Returns a `Diff`.
///
/// With a grammar the question is undecidable, so the answer may be "unknown". `with fscalc.limits(effort=…)` searches
/// further.
#[pyfunction]
fn diff<'py>(py: Python<'py>, old: &Bound<'py, Value>, new: &Bound<'py, Value>) -> PyResult<Any<'py>> {
    let is_text = has_characters(old)? || has_characters(new)?;
    let [old, new] = [old, new].map(|side| side.get().0.clone());
    let answer = work::run(py, move |context| old.diff(&new, context))?;
    let only_in = |only: fsc::OnlyIn| {
        let mut sentences = Vec::new();
        let mut blamed = Vec::new();
        for (sentence, made_by) in &only.sentences {
            sentences.push(symbols::word_object(py, sentence, is_text)?);
            blamed.push(made_by.as_ref().map(|written| rule(py, written)).transpose()?);
        }
        let sentences = PyTuple::new(py, sentences)?;
        let blamed = PyTuple::new(py, blamed)?;
        record(py, "OnlyIn")?.call1((sentences, blamed, only.is_proved_empty, only.clear_below, only.tried))
    };
    let verdict = answer.verdict();
    record(py, "Diff")?.call1((
        verdict,
        only_in(answer.only_old())?,
        only_in(answer.only_new())?,
        answer.to_string(),
        PyTuple::new(py, answer.left_out())?,
    ))
}
