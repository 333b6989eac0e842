//! The native half of the Python package `fscalc`. It only converts arguments and results, and calls the public API of
//! `fsc`.
//!
//! The doc comments of the items that Python sees are their docstrings, and `../fscalc/_native.pyi` has their types.
//! Plain data, exceptions and the conversions for other libraries are written in Python, beside that file.
//!
//! By convention, a function called `object` converts a value of the engine to a Python object, and a method called
//! `ask` runs a call of the engine on the wrapped value through `work::run`.

#![forbid(unsafe_code)]

mod approximation;
mod arguments;
mod comparison;
mod constraints;
mod explanation;
mod files;
mod filter;
mod grammar;
mod graph;
mod language;
mod language_model;
mod methods;
mod package;
mod questions;
mod session;
mod strings;
mod symbols;
mod transducer;
mod transforms;
mod tree;
mod value;
mod weighted;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    use crate::{
        approximation, comparison, constraints, files, filter, grammar, language, language_model, methods, questions,
        session, strings, transducer, transforms, tree, value, weighted,
    };

    #[pymodule_init]
    fn export_all(module: &Bound<PyModule>) -> PyResult<()> {
        let exports = [
            approximation::export,
            comparison::export,
            constraints::export,
            files::export,
            filter::export,
            grammar::export,
            language::export,
            language_model::export,
            methods::export,
            questions::export,
            session::export,
            strings::export,
            transducer::export,
            transforms::export,
            tree::export,
            value::export,
            weighted::export,
        ];
        for export in exports {
            export(module)?;
        }
        Ok(())
    }

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `fsc` command and returns its exit code. The command assumes that it has the process to itself.
    #[pyfunction]
    fn _command(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| fsc::command_line_with(arguments))
    }

    /// Panics on purpose, so that the tests can check that a fault in the engine becomes an `InternalError`.
    #[pyfunction]
    fn _panic(py: Python) -> PyResult<()> {
        crate::work::run(py, |_| panic!("on purpose"))
    }
}
