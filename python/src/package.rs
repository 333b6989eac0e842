//! Access to the package's modules that are written in Python: their functions, records, exceptions and warnings.

use pyo3::call::PyCallArgs;
use pyo3::prelude::*;
use pyo3::types::PyType;

/// The command's flags that the message of a limit may name. Such a message gets a hint on Python's equivalent.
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

/// Any Python object.
pub type Any<'py> = Bound<'py, PyAny>;

/// Defines a file's `export`, which adds the listed functions, and after a `;` the listed classes, to the module.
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

/// The attribute `name` of the Python module `fscalc._{module}`.
pub fn get<'py>(py: Python<'py>, module: &str, name: &str) -> PyResult<Any<'py>> {
    py.import(format!("fscalc._{module}"))?.getattr(name)
}

/// Calls the function `name` of the Python module `fscalc._{module}`.
pub fn call<'py>(py: Python<'py>, module: &str, name: &str, arguments: impl PyCallArgs<'py>) -> PyResult<Any<'py>> {
    get(py, module, name)?.call1(arguments)
}

/// The class called `name` in `_records.py`.
pub fn record<'py>(py: Python<'py>, name: &str) -> PyResult<Any<'py>> {
    get(py, "records", name)
}

/// An exception of the class in `_errors.py` that has the name `class`.
pub fn error(py: Python, class: &str, message: String) -> PyErr {
    match get(py, "errors", class).and_then(|class| Ok(class.cast_into::<PyType>()?)) {
        Ok(class) => PyErr::from_type(class, message),
        Err(other) => other,
    }
}

pub fn input_error(py: Python, message: impl Into<String>) -> PyErr {
    error(py, "InputError", message.into())
}

/// The Python exception for an error of the engine.
pub fn exception(py: Python, failure: &fsc::Error) -> PyErr {
    match failure.kind() {
        fsc::ErrorKind::Limit => {
            let remedy = "in Python, use `with fscalc.limits(…)` in place of these flags";
            let names_flag = LIMIT_FLAGS.iter().any(|flag| failure.to_string().contains(flag));
            error(py, "LimitError", if names_flag { format!("{failure}\n{remedy}") } else { failure.to_string() })
        }
        fsc::ErrorKind::Assertion => error(py, "AssertionFailed", failure.to_string()),
        fsc::ErrorKind::Input => input_error(py, failure.to_string()),
        _ => error(py, "Error", failure.to_string()),
    }
}

/// Issues an `InputWarning`. This fails if the user's warning filters turn that into an exception.
pub fn warn(py: Python, message: impl ToString) -> PyResult<()> {
    let warn = py.import("warnings")?.getattr("warn")?;
    warn.call1((message.to_string(), get(py, "errors", "InputWarning")?)).map(drop)
}
