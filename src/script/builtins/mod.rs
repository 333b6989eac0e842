//! The table of built-in functions, which serves calls, `help`, completion and the reference in `docs/builtins.md`.
//!
//! Each submodule has the rows of one section, in a constant called `TABLE`.

mod arcs;
mod comparing;
mod constraints;
mod data;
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

/// One row of the table: a built-in function with its help.
pub(crate) struct Builtin {
    pub name: &'static str,
    /// What `help NAME` and the reference say of the function. Its line breaks are printed as they stand.
    pub(super) summary: &'static str,
    /// A script that shows the function in use. `help` prints it, and the tests run it.
    pub(super) example: &'static str,
    /// The parameters and the implementation.
    pub(super) code: Code,
}

/// The title and the rows of each section, in the order in which `help` lists them.
pub(super) const SECTIONS: &[(&str, &[Builtin])] = &[
    ("Languages", languages::TABLE),
    ("Arcs", arcs::TABLE),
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
    ("Data", data::TABLE),
];

/// Every built-in, section by section.
pub(super) fn all() -> impl Iterator<Item = &'static Builtin> {
    SECTIONS.iter().flat_map(|section| section.1)
}

pub(super) fn find(name: &str) -> Option<&'static Builtin> {
    all().find(|builtin| builtin.name == name)
}

impl Builtin {
    /// The description of this built-in that a script value holds.
    pub(super) fn heading(&self) -> Heading {
        Heading { name: self.name, parameters: self.code.parameters, summary: self.summary }
    }
}

impl From<&Builtin> for Value {
    fn from(builtin: &Builtin) -> Self {
        Self::Builtin(builtin.heading().into())
    }
}
