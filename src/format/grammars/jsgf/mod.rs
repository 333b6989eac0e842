//! The JSpeech Grammar Format.

mod link;
mod parse;
mod tokens;
mod write;

pub(in crate::format) use link::read;
pub(in crate::format) use write::write;
