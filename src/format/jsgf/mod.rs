//! The JSpeech Grammar Format.

mod link;
mod parse;
mod tokens;
mod write;

pub(super) use link::read;
pub(super) use write::write;
