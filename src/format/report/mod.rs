//! Reports: a comparison, or a series of comparisons on growing grammars, as a text table, CSV, JSON or HTML. The
//! answers of `ambiguity` and `diff` are written as JSON here too.

mod advice;
mod answers;
mod cells;
mod charts;
mod data;
mod html;
mod text;

pub(crate) use answers::{ambiguity_json, diff_json};
pub(super) use data::{csv, json};
pub(crate) use html::{html, html_table};
pub(crate) use text::{advice, table};

/// What a report for people needs to know about where it is shown.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reader<'a> {
    /// The width of the terminal in columns, if the report is to fit it.
    pub width: Option<usize>,
    /// The command `fsc approx` with the arguments that read the grammar, if the user came from the command line.
    pub command: Option<&'a str>,
}
