//! The one table of built-ins, which also feeds help, completion and the reference.

mod comparing;
mod constraints;
mod explaining;
mod files;
mod fitting;
mod grammars;
mod languages;
mod lists;
mod methods;
mod questions;
pub(super) mod signature;
mod transducers;
mod weights;

pub(crate) use comparing::entrants_of_text;

use super::Value;
use super::value::heading::Heading;
use signature::{Arg, Call, Code, Optional, code};

pub(crate) struct Builtin {
    pub name: &'static str,
    pub(super) summary: &'static str,
    /// A script, which the tests run.
    pub(super) example: &'static str,
    pub(super) code: Code,
}

pub(super) const SECTIONS: &[(&str, &[Builtin])] = &[
    ("Languages", languages::TABLE),
    ("Transducers", transducers::TABLE),
    ("Grammars", grammars::TABLE),
    ("Methods", methods::TABLE),
    ("Constraints", constraints::TABLE),
    ("Fitting", fitting::TABLE),
    ("Comparing", comparing::TABLE),
    ("Explaining", explaining::TABLE),
    ("Questions", questions::TABLE),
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
    pub(super) fn heading(&self) -> Heading {
        Heading { name: self.name, parameters: self.code.parameters, summary: self.summary }
    }
}

impl From<&Builtin> for Value {
    fn from(builtin: &Builtin) -> Self {
        Self::Builtin(builtin.heading().into())
    }
}
