//! The scripts of foma and xfst.
//!
//! `commands` goes through a script, and `parse` makes *nodes* of its regular expressions. Nothing is computed until
//! `evaluate` is asked for a node, so a definition that the result does not use costs nothing. A *net* is what a node
//! gives: a language or a transducer.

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

/// The top of the stack.
pub(super) fn read(path: &Path, context: &Context) -> Result<Document> {
    let script = Script::run(path, context)?;
    let top = *script.stack.last().ok_or_else(|| {
        Error::input(format!("`{}` leaves nothing on the stack", path.display()))
            .hint("end it with `regex NAME;`, or bring in its definitions with `use`")
    })?;
    Evaluator::new(&script.nodes, context).document(top)
}

/// Those of languages and transducers. Functions stay within the script.
pub(crate) fn definitions(path: &Path, context: &Context) -> Result<Vec<(SmolStr, Document)>> {
    let script = Script::run(path, context)?;
    let mut evaluator = Evaluator::new(&script.nodes, context);
    script.names.nets.iter().map(|(name, &node)| Ok((name.clone(), evaluator.document(node)?))).collect()
}
