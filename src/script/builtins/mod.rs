//! The one table of built-ins, which also feeds help, completion and the reference.

mod comparing;
mod files;
mod grammars;
mod languages;
mod lists;
mod methods;
mod weights;

pub(crate) use comparing::compare_methods;

use super::Value;
use crate::error::Result;
use crate::script::run::call::{Call, Parameter, ParameterKind};

pub(crate) struct Builtin {
    pub name: &'static str,
    /// As help shows them: `x`, `d=1`, `only=?` for no default, `more...` for all further ones.
    parameters: &'static str,
    pub(super) summary: &'static str,
    /// A script, which the tests run.
    pub(super) example: &'static str,
    pub run: fn(&Call) -> Result<Value>,
}

pub(super) const SECTIONS: &[(&str, &[Builtin])] = &[
    ("Languages", languages::TABLE),
    ("Grammars", grammars::TABLE),
    ("Methods", methods::TABLE),
    ("Comparing", comparing::TABLE),
    ("Weights", weights::TABLE),
    ("Files", files::TABLE),
    ("Lists", lists::TABLE),
];

pub(super) fn all() -> impl Iterator<Item = &'static Builtin> {
    SECTIONS.iter().flat_map(|section| section.1)
}

pub(super) fn find(name: &str) -> Option<&'static Builtin> {
    all().find(|builtin| builtin.name == name)
}

impl Builtin {
    pub(super) fn signature(&self) -> String {
        format!("{}({})", self.name, self.parameters)
    }

    pub(super) fn parameters(&self) -> Vec<Parameter<'static>> {
        let parse = |text: &'static str| match (text.split_once('='), text.strip_suffix("...")) {
            (Some((name, "?")), _) => Parameter { name, kind: ParameterKind::Optional },
            (Some((name, default)), _) => Parameter { name, kind: ParameterKind::Default(default) },
            (None, Some(name)) => Parameter { name, kind: ParameterKind::Rest },
            (None, None) => Parameter { name: text, kind: ParameterKind::Required },
        };
        self.parameters.split(", ").map(parse).collect()
    }
}
