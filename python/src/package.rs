//! What the native half takes from the modules that are written in Python.

use pyo3::call::PyCallArgs;
use pyo3::prelude::*;
use pyo3::types::PyType;

const LIMIT_FLAGS: [&str; 8] = [
    "--max-states",
    "--max-memory",
    "--timeout",
    "--effort",
    "--max-nesting",
    "--max-calls",
    "--max-repeat",
    "--max-file-size",
];

pub type Any<'py> = Bound<'py, PyAny>;

/// Gives Python the functions of a file, and after a `;` its classes.
macro_rules! export {
    ($($function:ident),* $(; $($class:ident),*)?) => {
        pub fn export(module: &Bound<PyModule>) -> PyResult<()> {
            $(module.add_function(wrap_pyfunction!($function, module)?)?;)*
            $($(module.add_class::<$class>()?;)*)?
            Ok(())
        }
    };
}
pub(crate) use export;

/// A name of the module `fscalc._MODULE`.
pub fn get<'py>(py: Python<'py>, module: &str, name: &str) -> PyResult<Any<'py>> {
    py.import(format!("fscalc._{module}"))?.getattr(name)
}

pub fn call<'py>(py: Python<'py>, module: &str, name: &str, arguments: impl PyCallArgs<'py>) -> PyResult<Any<'py>> {
    get(py, module, name)?.call1(arguments)
}

/// The class of that name in `_records.py`.
pub fn record<'py>(py: Python<'py>, name: &str) -> PyResult<Any<'py>> {
    get(py, "records", name)
}

/// An exception of that class in `_errors.py`.
pub fn error(py: Python, class: &str, message: String) -> PyErr {
    match get(py, "errors", class).and_then(|class| Ok(class.cast_into::<PyType>()?)) {
        Ok(class) => PyErr::from_type(class, message),
        Err(other) => other,
    }
}

pub fn input_error(py: Python, message: impl Into<String>) -> PyErr {
    error(py, "InputError", message.into())
}

pub fn exception(py: Python, failure: &fsc::Error) -> PyErr {
    match failure.kind() {
        fsc::ErrorKind::Limit => {
            let remedy = "in Python, `with fscalc.limits(…)` sets what these flags set";
            let names_flag = LIMIT_FLAGS.iter().any(|flag| failure.to_string().contains(flag));
            error(py, "LimitError", if names_flag { format!("{failure}\n{remedy}") } else { failure.to_string() })
        }
        fsc::ErrorKind::Assertion => error(py, "AssertionFailed", failure.to_string()),
        fsc::ErrorKind::Input => input_error(py, failure.to_string()),
        _ => error(py, "Error", failure.to_string()),
    }
}

/// It is an exception if the user's filters make it one.
pub fn warn(py: Python, message: impl ToString) -> PyResult<()> {
    let warn = py.import("warnings")?.getattr("warn")?;
    warn.call1((message.to_string(), get(py, "errors", "InputWarning")?)).map(drop)
}
