//! Converting the engine's explanations to the records `Explanation`, `Rejection` and `BrokenRule`.

use pyo3::prelude::*;
use pyo3::types::{PyRange, PyTuple};

use crate::package::{Any, record};
use crate::symbols;
use crate::tree::Tree;

pub fn object<'py>(py: Python<'py>, explanation: &fsc::Explanation) -> PyResult<Any<'py>> {
    let broken_rules: Vec<Any> =
        explanation.broken_rules().into_iter().map(|broken| broken_rule(py, broken)).collect::<PyResult<_>>()?;
    record(py, "Explanation")?.call1((
        explanation.rejection().map(|found| rejection(py, found)).transpose()?,
        explanation.tree().map(|tree| Tree::object(py, tree)).transpose()?,
        explanation.loss().map(|loss| rejection(py, loss)).transpose()?,
        PyTuple::new(py, broken_rules)?,
        explanation.to_string(),
    ))
}

pub fn rejection(py: Python, rejection: fsc::Rejection) -> PyResult<Any> {
    let expected = PyTuple::new(py, symbols::label_objects(py, &rejection.expected)?)?;
    let unknown = symbols::word_object(py, &rejection.unknown.into_iter().collect(), false)?;
    record(py, "Rejection")?.call1((rejection.read, expected, rejection.may_end, unknown, rejection.place))
}

fn broken_rule(py: Python, broken: fsc::BrokenRule) -> PyResult<Any> {
    let range = |range: std::ops::Range<usize>| PyRange::new(py, range.start as isize, range.end as isize);
    let rule = symbols::rule_objects(py, [broken.rule])?.pop();
    record(py, "BrokenRule")?.call1((rule, range(broken.missing)?, range(broken.span)?))
}
