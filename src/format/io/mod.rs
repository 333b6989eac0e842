//! Reading and writing bytes, whatever their format: `text` reads whole files, `stream` reads line by line, and
//! `output` writes files.

pub(super) mod output;
pub(crate) mod stream;
pub(crate) mod text;
