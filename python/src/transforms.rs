//! From one grammar to another.

use fsc::Strings as _;
use pyo3::prelude::*;

use crate::grammar::Grammar;
use crate::language::Language;
use crate::package::export;

export!(cnf, gnf, invariants, mn_grammar, pw_unfolded_states, reduce, rtn_grammar, unfold);

/// The grammar without the rules that take part in no sentence.
#[pyfunction]
pub fn reduce(py: Python, g: &Grammar) -> PyResult<Py<Grammar>> {
    Grammar::object(py, g.ask(py, |own, _| Ok(own.reduced()))?)
}

/// Constraints that every sentence meets: counts of symbols modulo a prime, such as the parity of its brackets.
#[pyfunction]
#[pyo3(signature = (g, modulus=2))]
pub fn invariants(py: Python, g: &Grammar, modulus: usize) -> PyResult<Vec<Py<Language>>> {
    let languages = g.ask(py, move |own, context| own.invariants(modulus, context))?;
    languages.into_iter().map(|language| Language::object(py, language, g.0.is_text())).collect()
}

/// The same language, ε included, in Chomsky normal form.
#[pyfunction]
pub fn cnf(py: Python, g: &Grammar) -> PyResult<Py<Grammar>> {
    Grammar::object(py, g.ask(py, fsc::Grammar::cnf)?)
}

/// The same language, ε included, in Greibach normal form.
#[pyfunction]
pub fn gnf(py: Python, g: &Grammar) -> PyResult<Py<Grammar>> {
    Grammar::object(py, g.ask(py, fsc::Grammar::gnf)?)
}

/// The same language, by a grammar whose top `j` levels of recursion escape approximation; with `whole`, of all rules.
#[pyfunction]
#[pyo3(signature = (g, j=1, *, whole=false))]
pub fn unfold(py: Python, g: &Grammar, j: usize, whole: bool) -> PyResult<Py<Grammar>> {
    Grammar::object(py, g.ask(py, move |own, context| own.unfold(j, whole, context))?)
}

/// The grammar behind `mn`, with its weights. `A'` stands for whatever follows an `A`.
#[pyfunction]
#[pyo3(signature = (g, *, whole=false))]
pub fn mn_grammar(py: Python, g: &Grammar, whole: bool) -> PyResult<Py<Grammar>> {
    Grammar::object(py, g.ask(py, move |own, _| Ok(own.mn_grammar(whole)))?)
}

/// The grammar behind `rtn`, with a copy `B^A` of each nonterminal for each entry `A`.
#[pyfunction]
#[pyo3(signature = (g, *, whole=false))]
pub fn rtn_grammar(py: Python, g: &Grammar, whole: bool) -> PyResult<Py<Grammar>> {
    Grammar::object(py, g.ask(py, move |own, context| own.rtn_grammar(whole, context))?)
}

/// The states of Pereira and Wright's unfolded recogniser for the whole grammar, which is what `pw` costs.
#[pyfunction]
pub fn pw_unfolded_states(py: Python, g: &Grammar) -> PyResult<usize> {
    g.ask(py, fsc::Grammar::pw_unfolded_states)
}
