//! Saved work: the file that `save` writes and `use` restores.
//!
//! Its first line names the format and its version, and each further line is one record in JSON. A record refers to
//! earlier records by their line numbers, so what several registers share is stored once.

mod comparison;
mod plain;
mod records;
mod restore;
mod save;

pub(super) use restore::restore;
pub(super) use save::{save, saved};

use crate::error::{Error, Result};

/// The beginning of saved work, which the version follows. No valid script begins with it.
const MARK: &str = "%fsc work ";
const VERSION: &str = "1";

/// Whether `text` is saved work, of any version, and not a script.
pub(super) fn is_saved_work(text: &str) -> bool {
    text.starts_with(MARK)
}

/// The error for saved work that is not valid.
fn damaged(why: &str) -> Error {
    Error::input(format!("the saved work is damaged: {why}"))
}

/// Fails with [`damaged`], and `otherwise` as the reason, unless the condition `holds`.
fn ensure(holds: bool, otherwise: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(damaged(otherwise)) }
}
