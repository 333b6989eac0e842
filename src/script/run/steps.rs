//! Descriptions of what a running script is doing. The progress spinner shows them, and so does the error at a limit.

use std::fmt;
use std::sync::Arc;

use smol_str::SmolStr;

use crate::script::syntax::Span;
use crate::script::{Script, Value};

/// The step of running the statement or call at `span`.
pub(super) struct Line {
    pub script: Arc<Script>,
    pub span: Span,
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at {}", self.script.source.place(self.span.clone()))
    }
}

/// The step of running a function that a `def` has defined.
pub(super) struct Calling {
    pub function: SmolStr,
    pub arguments: Vec<(SmolStr, Value)>,
    /// Where the function was called.
    pub from: Line,
}

impl fmt::Display for Calling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "in `{}`, called {}", self.function, self.from)?;
        if self.arguments.is_empty() { Ok(()) } else { write!(f, " with {}", listed(&self.arguments)) }
    }
}

/// The step of running one iteration of a `for` loop, with the values of its variables.
pub(super) struct Turn(pub Vec<(SmolStr, Value)>);

impl fmt::Display for Turn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "in a loop with {}", listed(&self.0))
    }
}

/// The step of applying an operator or a built-in, with the operands whose sizes are to be shown.
pub(super) struct Operands {
    /// The name of the built-in, or a form of the operator, such as `x y`.
    pub operation: &'static str,
    pub values: Vec<Value>,
}

impl fmt::Display for Operands {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// The most operands that are described. It is a round figure that keeps the description to one line.
        const MOST_SHOWN: usize = 6;
        let shown: Vec<String> = self.values.iter().take(MOST_SHOWN).map(Value::brief).collect();
        write!(
            f,
            "in `{}` of {}{}",
            self.operation,
            shown.join(", "),
            if self.values.len() > MOST_SHOWN { ", …" } else { "" }
        )
    }
}

/// The variables as `name = value`, separated by commas.
fn listed(variables: &[(SmolStr, Value)]) -> String {
    variables.iter().map(|(name, value)| format!("{name} = {}", value.brief())).collect::<Vec<_>>().join(", ")
}
