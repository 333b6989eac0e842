//! The description of a built-in: its name, parameters and summary. A script value holds only this, and the
//! implementation stays in the table of built-ins.

use std::fmt;

use super::Value;

/// The description of a built-in function.
#[derive(Clone, Copy)]
pub(crate) struct Heading {
    pub name: &'static str,
    pub parameters: &'static [Parameter<'static>],
    pub summary: &'static str,
}

impl Heading {
    /// The name with the parameters and their defaults, such as `rtn(g, d=1, whole=false)`.
    pub fn signature(&self) -> String {
        let parameters: Vec<String> = self.parameters.iter().map(ToString::to_string).collect();
        format!("{}({})", self.name, parameters.join(", "))
    }
}

/// A parameter of a built-in or of a `def`.
#[derive(Clone, Copy)]
pub(crate) struct Parameter<'a> {
    pub name: &'a str,
    pub kind: ParameterKind,
}

/// Whether a parameter needs an argument, and what happens without one.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ParameterKind {
    Required,
    /// The argument may be left out, and the function then sees that it is missing.
    Optional,
    /// The argument may be left out, and then has this value.
    Default(Literal),
    /// The parameter takes all further unnamed arguments, unevaluated.
    Rest,
}

/// The default of a built-in's parameter. Unlike a [`Value`], it can stand in a constant table.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Literal {
    False,
    Whole(usize),
    Text(&'static str),
}

impl Literal {
    pub fn value(self) -> Value {
        match self {
            Self::False => false.into(),
            Self::Whole(number) => number.into(),
            Self::Text(text) => Value::text(text),
        }
    }
}

impl fmt::Display for Parameter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.name;
        match self.kind {
            ParameterKind::Required => write!(f, "{name}"),
            ParameterKind::Optional => write!(f, "{name}=?"),
            ParameterKind::Rest => write!(f, "{name}..."),
            ParameterKind::Default(Literal::False) => write!(f, "{name}=false"),
            ParameterKind::Default(Literal::Whole(number)) => write!(f, "{name}={number}"),
            ParameterKind::Default(Literal::Text(text)) => write!(f, "{name}=\"{text}\""),
        }
    }
}
