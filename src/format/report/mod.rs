//! A comparison, or a series of them on growing grammars, as a table, CSV, JSON or HTML; and answers as JSON.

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

/// What a report for people knows of its reader.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reader<'a> {
    /// The columns of the terminal.
    pub width: Option<usize>,
    /// `fsc approx` with the arguments that read the grammar, for one who came from the command line.
    pub command: Option<&'a str>,
}
