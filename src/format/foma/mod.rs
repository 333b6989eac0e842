//! Reading the scripts of foma and xfst.
//!
//! `commands` goes through a script, and `parse` makes *nodes* of its regular expressions. Nothing is computed until
//! `evaluate` is asked for a node, so a definition that the result does not use costs nothing. A *net* is foma's word
//! for the value of a node: a language or a transducer. As in foma, commands work on a *stack* of nets.

mod commands;
mod evaluate;
mod nodes;
mod parse;
mod tokens;

use std::path::Path;

use commands::Script;
use evaluate::Evaluator;
use smol_str::SmolStr;

use super::{Context, Document};
use crate::error::{Error, Result};

/// Runs the script at `path`, and returns the net that it leaves on top of the stack.
pub(super) fn read(path: &Path, context: &Context) -> Result<Document> {
    let script = Script::run(path, context)?;
    let top = *script.stack.last().ok_or_else(|| {
        Error::input(format!("`{}` leaves nothing on the stack", path.display()))
            .hint("end it with `regex NAME;`, or bring in its definitions with `use`")
    })?;
    Evaluator::new(&script.nodes, context).document(top)
}

/// Runs the script at `path`, and returns every net that it defines, with its name. Its functions are not returned.
pub(crate) fn definitions(path: &Path, context: &Context) -> Result<Vec<(SmolStr, Document)>> {
    let script = Script::run(path, context)?;
    let mut evaluator = Evaluator::new(&script.nodes, context);
    script.names.nets.iter().map(|(name, &node)| Ok((name.clone(), evaluator.document(node)?))).collect()
}
