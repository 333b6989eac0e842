//! The steps of a running script, as the spinner and the error at a limit name them.

use std::fmt;
use std::sync::Arc;

use smol_str::SmolStr;

use crate::script::syntax::Span;
use crate::script::{Script, Value};

pub(super) struct Line {
    pub script: Arc<Script>,
    pub span: Span,
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at {}", self.script.source.place(self.span.clone()))
    }
}

pub(super) struct Calling {
    pub function: SmolStr,
    pub arguments: Vec<(SmolStr, Value)>,
    pub from: Line,
}

impl fmt::Display for Calling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "in `{}`, called {}", self.function, self.from)?;
        if self.arguments.is_empty() { Ok(()) } else { write!(f, " with {}", listed(&self.arguments)) }
    }
}

/// The variables of one turn of a loop.
pub(super) struct Turn(pub Vec<(SmolStr, Value)>);

impl fmt::Display for Turn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "in a loop with {}", listed(&self.0))
    }
}

pub(super) struct Operands {
    pub of: &'static str,
    pub values: Vec<Value>,
}

impl fmt::Display for Operands {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_SHOWN: usize = 6;
        let shown: Vec<String> = self.values.iter().take(MOST_SHOWN).map(Value::brief).collect();
        write!(f, "in `{}` of {}{}", self.of, shown.join(", "), if self.values.len() > MOST_SHOWN { ", …" } else { "" })
    }
}

fn listed(variables: &[(SmolStr, Value)]) -> String {
    variables.iter().map(|(name, value)| format!("{name} = {}", value.brief())).collect::<Vec<_>>().join(", ")
}
