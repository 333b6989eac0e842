//! The functions that transform a grammar into another, or analyse it.

use fsc::Strings as _;
use pyo3::prelude::*;

use crate::grammar::Grammar;
use crate::language::Language;
use crate::package::export;

export!(cnf, gnf, invariants, mn_grammar, pw_unfolded_states, reduce, rtn_grammar, unfold);

/// Returns `g` without the rules that take part in no sentence.
#[pyfunction]
pub fn reduce(py: Python, g: &Grammar) -> PyResult<Py<Grammar>> {
    Grammar::object(py, g.ask(py, |grammar, _| Ok(grammar.reduced()))?)
}

/// Returns a list of languages that each contain every sentence of `g`, and so can serve as constraints.
///
/// Each checks a count of symbols modulo the prime `modulus`, such as the parity of the brackets.
#[pyfunction]
#[pyo3(signature = (g, modulus=2))]
pub fn invariants(py: Python, g: &Grammar, modulus: usize) -> PyResult<Vec<Py<Language>>> {
    let languages = g.ask(py, move |grammar, context| grammar.invariants(modulus, context))?;
    languages.into_iter().map(|language| Language::object(py, language, g.0.is_text())).collect()
}

/// Returns a grammar in Chomsky normal form with the language of `g`, including the empty string if `g` has it.
#[pyfunction]
pub fn cnf(py: Python, g: &Grammar) -> PyResult<Py<Grammar>> {
    Grammar::object(py, g.ask(py, fsc::Grammar::cnf)?)
}

/// Returns a grammar in Greibach normal form with the language of `g`, including the empty string if `g` has it.
#[pyfunction]
pub fn gnf(py: Python, g: &Grammar) -> PyResult<Py<Grammar>> {
    Grammar::object(py, g.ask(py, fsc::Grammar::gnf)?)
}

/// Returns a grammar with the language of `g`, in which the top `j` levels of each self-embedding component are copied.
///
/// A method of approximation then leaves those levels exact. With `whole=True`, the top levels of all rules are copied.
#[pyfunction]
#[pyo3(signature = (g, j=1, *, whole=false))]
pub fn unfold(py: Python, g: &Grammar, j: usize, whole: bool) -> PyResult<Py<Grammar>> {
    Grammar::object(py, g.ask(py, move |grammar, context| grammar.unfold(j, whole, context))?)
}

/// Returns the result of Mohri and Nederhof's transformation: a grammar for `mn(g, whole=whole)`.
///
/// The weights are kept. A new nonterminal `A'` stands for whatever follows an `A`.
#[pyfunction]
#[pyo3(signature = (g, *, whole=false))]
pub fn mn_grammar(py: Python, g: &Grammar, whole: bool) -> PyResult<Py<Grammar>> {
    Grammar::object(py, g.ask(py, move |grammar, _| Ok(grammar.mn_grammar(whole)))?)
}

/// Returns a grammar for `rtn(g, whole=whole)`.
///
/// The grammar has a copy `B^A` of each nonterminal `B` for each nonterminal `A` by which `B`'s component is entered.
#[pyfunction]
#[pyo3(signature = (g, *, whole=false))]
pub fn rtn_grammar(py: Python, g: &Grammar, whole: bool) -> PyResult<Py<Grammar>> {
    Grammar::object(py, g.ask(py, move |grammar, context| grammar.rtn_grammar(whole, context))?)
}

/// Returns the number of states of Pereira and Wright's unfolded recogniser for `g`, which tells how costly `pw` is.
#[pyfunction]
pub fn pw_unfolded_states(py: Python, g: &Grammar) -> PyResult<usize> {
    g.ask(py, fsc::Grammar::pw_unfolded_states)
}
