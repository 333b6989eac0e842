//! The native half of the Python package `fscalc`. It converts arguments and results, over the public API of `fsc`.
//!
//! The doc comments of what Python sees are its docstrings, and `../fscalc/_native.pyi` has the types. Plain data,
//! exceptions and the conversions for other libraries are written in Python, beside that file.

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

    /// Runs the `fsc` command, which takes the process over, and gives its exit code.
    #[pyfunction]
    fn _command(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| fsc::command_line_with(arguments))
    }

    /// Lets the tests see what becomes of a fault in the engine.
    #[pyfunction]
    fn _panic(py: Python) -> PyResult<()> {
        crate::work::run(py, |_| panic!("on purpose"))
    }
}
