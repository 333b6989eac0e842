//! A comparison, or a series of them on growing grammars, as a table, CSV, JSON or HTML.

mod cells;
mod charts;
mod data;
mod html;
mod text;

pub(super) use data::{csv, json};
pub(super) use html::html;
pub(crate) use text::table;
