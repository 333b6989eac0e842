//! What a value knows of a built-in: its name, parameters and summary. Its code stays in the table of built-ins.

use std::fmt;

use super::Value;

#[derive(Clone, Copy)]
pub(crate) struct Heading {
    pub name: &'static str,
    pub parameters: &'static [Parameter<'static>],
    pub summary: &'static str,
}

impl Heading {
    pub fn signature(&self) -> String {
        let parameters: Vec<String> = self.parameters.iter().map(ToString::to_string).collect();
        format!("{}({})", self.name, parameters.join(", "))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Parameter<'a> {
    pub name: &'a str,
    pub kind: ParameterKind,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ParameterKind {
    Required,
    Optional,
    Default(Literal),
    /// Takes all further arguments, unevaluated.
    Rest,
}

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
