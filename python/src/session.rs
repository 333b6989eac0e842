//! The class `Session`, through which Python runs the script language.

use std::path::PathBuf;

use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyIterator, PyList};

use crate::package::{self, Any, export};
use crate::{value, work};

export!(; Session);

/// An interpreter of the script language, which keeps its variables, or registers, between calls.
///
/// The keyword arguments become the first registers, and `session[name]` gets or sets one. A `str` becomes the script's
/// text, a tuple of symbols a string, and a list a list.
#[pyclass(module = "fscalc")]
pub struct Session(pub fsc::Session);

impl Session {
    /// Runs `work` on a copy of the session, and returns that copy with the result. After an error or Ctrl-C, the
    /// registers of the original are therefore unchanged.
    fn on_copy<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&mut fsc::Session) -> Result<T, fsc::Error> + Send + 'static,
    ) -> PyResult<(fsc::Session, T)> {
        let mut copy = self.0.clone();
        work::run(py, move |context| {
            copy.set_context(context.clone());
            work(&mut copy).map(|result| (copy, result))
        })
    }

    /// Issues the warnings and notes of a run, adopts the session that it changed, and returns what it printed.
    fn keep(&mut self, py: Python, (changed, output): (fsc::Session, fsc::Output)) -> PyResult<String> {
        let warnings: Vec<String> = output.warnings.iter().map(ToString::to_string).collect();
        let logger = py.import("logging")?.call_method1("getLogger", ("fscalc",))?;
        for message in output.messages {
            if warnings.contains(&message) {
                package::warn(py, message)?
            } else {
                _ = logger.call_method1("info", ("%s", message))?
            }
        }
        self.0 = changed;
        Ok(output.printed)
    }
}

#[pymethods]
impl Session {
    #[new]
    #[pyo3(signature = (**registers))]
    fn new(registers: Option<&Bound<PyDict>>) -> PyResult<Self> {
        let mut session = Self(fsc::Session::new());
        for (name, value) in registers.into_iter().flatten() {
            session.__setitem__(name.extract()?, &value)?;
        }
        Ok(session)
    }

    /// Runs statements, and returns what they print. Their notes go to the logger "fscalc".
    ///
    /// After an error, all registers are as they were before the call.
    fn run(&mut self, py: Python, statements: String) -> PyResult<String> {
        self.keep(py, self.on_copy(py, move |session| session.run(&statements))?)
    }

    /// Runs a script file or loads a file that `save` has written, and returns what it prints.
    ///
    /// After an error, all registers are as they were before the call.
    fn run_file(&mut self, py: Python, path: PathBuf) -> PyResult<String> {
        self.keep(py, self.on_copy(py, move |session| session.run_file(path))?)
    }

    /// Returns the value of an expression, which may use the registers.
    fn evaluate<'py>(&self, py: Python<'py>, expression: String) -> PyResult<Any<'py>> {
        value::object(py, self.on_copy(py, move |session| session.evaluate(&expression))?.1)
    }

    /// Writes every register and `def` to a file, from which `run_file` or a script's `use` restores them.
    ///
    /// An existing file is replaced only if it holds saved work.
    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        self.on_copy(py, move |session| session.save(path)).map(drop)
    }

    fn __getitem__<'py>(&self, py: Python<'py>, name: String) -> PyResult<Any<'py>> {
        let missing = PyKeyError::new_err(name.clone());
        value::object(py, self.on_copy(py, move |session| session.get(&name))?.1.ok_or(missing)?)
    }

    fn __setitem__(&mut self, name: String, value: &Any) -> PyResult<()> {
        let converted = value::of(value)?;
        self.0 = self.on_copy(value.py(), move |session| session.set(&name, &converted))?.0;
        Ok(())
    }

    fn __contains__(&self, name: &str) -> bool {
        self.0.registers().any(|known| known == name)
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        PyList::new(py, self.0.registers().collect::<Vec<_>>())?.try_iter()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        value::reduced(py, "session", self.on_copy(py, |session| session.to_saved_work())?.1, None)
    }
}
