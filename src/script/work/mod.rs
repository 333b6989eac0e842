//! Saved work: a line that names the format, and then a record of JSON on each line.
//!
//! A record refers to earlier ones by their line numbers, so what registers share is stored once.

mod comparison;
mod plain;
mod records;
mod restore;
mod save;

pub(super) use restore::restore;
pub(super) use save::{save, saved};

use crate::error::{Error, Result};

/// No script can begin so.
const MARK: &str = "%fsc work ";
const VERSION: &str = "1";

pub(super) fn is_saved_work(text: &str) -> bool {
    text.starts_with(MARK)
}

fn damaged(why: &str) -> Error {
    Error::input(format!("the saved work is damaged: {why}"))
}

fn ensure(holds: bool, otherwise: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(damaged(otherwise)) }
}
