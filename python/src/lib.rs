//! The native half of the Python package `fscalc`. It converts arguments and results, over the public API of `fsc`.
//!
//! The doc comments of what Python sees are its docstrings, and `../fscalc/_native.pyi` has the types. Plain data,
//! exceptions and the conversions for other libraries are written in Python, beside that file.

#![forbid(unsafe_code)]

mod approximation;
mod arguments;
mod comparison;
mod explanation;
mod files;
mod grammar;
mod graph;
mod language;
mod methods;
mod package;
mod session;
mod strings;
mod symbols;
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

    #[pymodule_export]
    use crate::approximation::{Approximation, best, best_pattern, fit};
    #[pymodule_export]
    use crate::comparison::{Comparison, compare};
    #[pymodule_export]
    use crate::files::{corpus, read};
    #[pymodule_export]
    use crate::grammar::Grammar;
    #[pymodule_export]
    use crate::language::{Language, chars, pattern};
    #[pymodule_export]
    use crate::methods::{
        bounded, brackets, break_cycles, break_cycles_grammar, exact, exact_to, ge, lc, lookahead, lr, mn, ngram, pw,
        rtn, spine, sub,
    };
    #[pymodule_export]
    use crate::session::Session;
    #[pymodule_export]
    use crate::strings::{Difference, Strings};
    #[pymodule_export]
    use crate::transforms::{cnf, gnf, mn_grammar, pw_unfolded_states, reduce, rtn_grammar, unfold};
    #[pymodule_export]
    use crate::tree::Tree;
    #[pymodule_export]
    use crate::value::{_restore, Drawing, Value};
    #[pymodule_export]
    use crate::weighted::{Weighted, model, train, weighted};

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
