//! Converting symbols, sentences, labels, rules and counts to and from Python.
//!
//! A symbol is a `str`. A sentence from Python is a sequence of symbols, or one `str`, which stands for its characters
//! if the language is text and otherwise for its words. A sentence for Python is a `str` if the language is text, and
//! otherwise a tuple.

use fsc::{Count, Item, Label, Rule, Symbol, Witness, Word};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyDict, PyFrozenSet, PyInt, PySet, PyString, PyTuple};

use crate::arguments::wrong_type;
use crate::package::{self, Any, record};
use crate::value::Value;

/// Converts a `str` or a `Structured` to a symbol. If `is_text`, a single character is marked as one of text.
pub fn symbol(given: &Any, is_text: bool) -> PyResult<Symbol> {
    let text = given.cast::<PyString>().map_err(|_| wrong_type(given, "a symbol, which is a str"))?;
    if !given.is_exact_instance_of::<PyString>() && given.is_instance(&record(given.py(), "Structured")?)? {
        let fields: Vec<String> = given.getattr("fields")?.extract()?;
        return Symbol::structured(fields.iter().map(String::as_str))
            .map_err(|failure| package::exception(given.py(), &failure));
    }
    let text = text.to_str()?;
    let mut chars = text.chars();
    Ok(match (chars.next(), chars.next()) {
        (Some(only), None) if is_text => only.into(),
        _ => text.into(),
    })
}

pub fn word(given: &Any, is_text: bool) -> PyResult<Word> {
    if let Ok(text) = given.cast::<PyString>() {
        return Ok(if is_text { Word::from_chars(text.to_str()?) } else { text.to_str()?.into() });
    }
    // These types are iterable but are no sentences: they are unordered, may be endless, or do not yield symbols.
    let is_no_sequence = given.is_instance_of::<Value>()
        || given.is_instance_of::<PySet>()
        || given.is_instance_of::<PyFrozenSet>()
        || given.is_instance_of::<PyDict>()
        || given.is_instance_of::<PyBytes>()
        || given.is_instance_of::<PyByteArray>();
    let items = given.try_iter().ok().filter(|_| !is_no_sequence);
    let items = items.ok_or_else(|| wrong_type(given, "a sentence, which is a str or a sequence of str"))?;
    items.map(|item| symbol(&item?, is_text)).collect()
}

pub fn words(given: &Any, is_text: bool) -> PyResult<Vec<Word>> {
    if given.is_instance_of::<PyString>() || given.is_instance_of::<Value>() {
        return Err(wrong_type(given, "a list of sentences"));
    }
    given.try_iter()?.map(|sentence| given.py().check_signals().and_then(|()| word(&sentence?, is_text))).collect()
}

pub fn symbol_object<'py>(py: Python<'py>, symbol: &Symbol) -> PyResult<Any<'py>> {
    match symbol.as_str() {
        Some(text) => Ok(PyString::new(py, text).into_any()),
        None => record(py, "Structured")?.call1(PyTuple::new(py, symbol.fields().unwrap_or_default())?),
    }
}

/// Converts a string to a `str` if `is_text` and all its symbols are characters, and otherwise to a tuple.
pub fn word_object<'py>(py: Python<'py>, word: &Word, is_text: bool) -> PyResult<Any<'py>> {
    let character = |symbol: Symbol| symbol.as_str()?.parse::<char>().ok();
    if is_text && let Some(text) = word.symbols().map(character).collect::<Option<String>>() {
        return Ok(PyString::new(py, &text).into_any());
    }
    let symbols = word.symbols().map(|symbol| symbol_object(py, &symbol)).collect::<PyResult<Vec<_>>>()?;
    Ok(PyTuple::new(py, symbols)?.into_any())
}

pub fn word_objects<'py>(py: Python<'py>, words: &[Word], is_text: bool) -> PyResult<Vec<Any<'py>>> {
    words.iter().map(|word| word_object(py, word, is_text)).collect()
}

/// The string that a search has found, or `None` if it found none, whether or not that was proved.
pub fn witness_object<'py>(py: Python<'py>, witness: &Witness, is_text: bool) -> PyResult<Option<Any<'py>>> {
    if let Witness::Found(word) = witness { word_object(py, word, is_text).map(Some) } else { Ok(None) }
}

pub fn label(given: &Any, is_text: bool) -> PyResult<Label> {
    let py = given.py();
    if given.is_instance_of::<PyString>() {
        symbol(given, is_text).map(Label::Symbol)
    } else if given.is_instance(&record(py, "Chars")?)? {
        let ranges: Vec<(char, char)> = given.getattr("ranges")?.extract()?;
        Ok(Label::Chars(ranges.into_iter().map(|(first, last)| first..=last).collect()))
    } else if given.is_instance(&record(py, "Wildcard")?)? {
        Ok(given.getattr("fields")?.extract::<Option<_>>()?.map_or(Label::Any, Label::Pattern))
    } else {
        Err(wrong_type(given, "a str, Chars or Wildcard"))
    }
}

pub fn label_object<'py>(py: Python<'py>, label: &Label) -> PyResult<Any<'py>> {
    match label {
        Label::Symbol(symbol) => symbol_object(py, symbol),
        Label::Chars(ranges) => {
            record(py, "Chars")?.call1((PyTuple::new(py, ranges.iter().map(|range| (range.start(), range.end())))?,))
        }
        Label::Pattern(fields) => record(py, "Wildcard")?.call1((PyTuple::new(py, fields)?,)),
        Label::Any => record(py, "Wildcard")?.call0(),
        other => Err(package::error(py, "InternalError", format!("{other:?} has no form in Python"))),
    }
}

pub fn label_objects<'py, 'a>(py: Python<'py>, labels: impl IntoIterator<Item = &'a Label>) -> PyResult<Vec<Any<'py>>> {
    labels.into_iter().map(|label| label_object(py, label)).collect()
}

pub fn rule(given: &Any, is_text: bool) -> PyResult<Rule> {
    let nonterminal = record(given.py(), "Nonterminal")?;
    let item = |item: Any| {
        if item.is_instance(&nonterminal)? {
            item.getattr("name")?.extract().map(Item::Nonterminal)
        } else {
            label(&item, is_text).map(Item::Terminal)
        }
    };
    if !given.is_instance(&record(given.py(), "Rule")?)? {
        return Err(wrong_type(given, "a Rule"));
    }
    let rhs = given.getattr("rhs")?;
    if rhs.is_instance_of::<PyString>() {
        return Err(wrong_type(&rhs, "a sequence of symbols for `rhs`"));
    }
    let rhs = rhs.try_iter()?.map(|each| item(each?)).collect::<PyResult<_>>()?;
    Ok(Rule::new(given.getattr("lhs")?.extract::<String>()?, rhs, given.getattr("weight")?.extract()?))
}

pub fn rule_objects<'py>(py: Python<'py>, rules: impl IntoIterator<Item = Rule>) -> PyResult<Vec<Any<'py>>> {
    let class = record(py, "Rule")?;
    let nonterminal = record(py, "Nonterminal")?;
    let item = |item: &Item| match item {
        Item::Terminal(label) => label_object(py, label),
        Item::Nonterminal(name) => nonterminal.call1((name,)),
    };
    let convert = |rule: Rule| {
        let rhs = PyTuple::new(py, rule.rhs.iter().map(item).collect::<PyResult<Vec<_>>>()?)?;
        class.call1((rule.lhs, rhs, rule.weight))
    };
    rules.into_iter().map(convert).collect()
}

/// Converts a count to an `int`. It goes by way of bytes, since Python refuses to parse a number of very many digits.
pub fn count_object<'py>(py: Python<'py>, count: &Count) -> PyResult<Any<'py>> {
    py.get_type::<PyInt>().call_method1("from_bytes", (PyBytes::new(py, &count.to_le_bytes()), "little"))
}

/// The absolute value of a Python `int`.
pub fn count(whole: &Any) -> PyResult<Count> {
    let length = whole.call_method0("bit_length")?.extract::<usize>()?.div_ceil(8);
    let bytes = whole.abs()?.call_method1("to_bytes", (length, "little"))?;
    Ok(Count::from_le_bytes(bytes.cast::<PyBytes>()?.as_bytes()))
}
